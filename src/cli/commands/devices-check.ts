/** `waygate devices --check`: tries the display path on this machine's screens, and writes a report for a bug. */
import { writeFileSync } from 'node:fs';
import { release, tmpdir } from 'node:os';
import { resolve } from 'node:path';
import type { BackendHost } from '../../backend/backend.js';
import { firstCard, listCards } from '../../backend/drm/cards.js';
import { startDrm } from '../../backend/drm/index.js';
import { planesOf } from '../../backend/drm/pipe.js';
import type { DrmScreen } from '../../backend/drm/screen.js';
import { type Finding, testScreen } from '../../backend/drm/self-test.js';
import type { FormatTable } from '../../graphics/format.js';
import { listNodes } from '../../render/device/nodes.js';
import { RendererSource } from '../../render/source.js';
import { systemClock } from '../../sys/clock.js';
import { messageOf, WaygateError } from '../../sys/errors.js';
import { createLogger, type Logger } from '../../sys/log.js';
import { packageVersion } from '../../sys/package.js';
import { Scope } from '../../sys/scope.js';
import { NO_LIGHTS } from '../../sys/xkb.js';

export interface Checked {
  readonly checks: readonly Finding[];
  /** The path of the report. */
  readonly report: string;
}

/** `devices` is what `waygate devices` prints, with which the report begins. */
export async function checkDisplays(devices: readonly string[]): Promise<Checked> {
  if (
    !listCards().some(({ outputs }) => outputs.some(({ connected, modes }) => connected || modes.length > 0))
  )
    throw new WaygateError('cli.no-display', 'There is nothing to check: no display is connected to a card.');
  const [checks, details, records]: [Finding[], string[], string[]] = [[], [], []];
  const log = createLogger('debug', { write: (json) => void records.push(json.trim()) });
  try {
    using scope = new Scope();
    const renderers = scope.use(
      new RendererSource({ renderer: 'auto', validate: false, log: log.child('Render') }),
    );
    const gles = scope.use(
      new RendererSource({ renderer: 'gles', validate: false, log: log.child('Render') }),
    );
    gles.prefer(firstCard(listNodes()));
    const screens: DrmScreen[] = [];
    scope.use(await startDrm(hostFor(screens, log), { renderers }));
    const { importFormats, targetFormats } = await renderers.get();
    details.push(...describeFormats('The renderer imports', importFormats));
    details.push(...describeFormats('The renderer draws in', targetFormats));
    for (const screen of screens) {
      details.push(...describePlanes(screen));
      checks.push(...(await testScreen(screen, gles)));
    }
    if (screens.length === 0)
      throw new WaygateError(
        'cli.no-display',
        'No output could be lit. Another program may have the screens.',
      );
  } catch (error) {
    checks.push({ output: 'This machine', check: 'Start', result: 'failed', detail: messageOf(error) });
  }
  const versions = `waygate ${packageVersion()}, Node ${process.versions.node}, Linux ${release()}, ${process.arch}`;
  const sections = [[versions], devices, describeChecks(checks), details, records];
  return { checks, report: save(`${sections.map((lines) => lines.join('\n')).join('\n\n')}\n`) };
}

export function describeChecks(checks: readonly Finding[]): string[] {
  return checks.flatMap(({ output, check, result, detail }, index) => [
    ...(output === checks[index - 1]?.output ? [] : [`${output}:`]),
    `  ${result.padEnd(6)}  ${check}${detail && `: ${detail}`}`,
  ]);
}

/** A host with no compositor, which only collects the screens. */
function hostFor(screens: DrmScreen[], log: Logger): BackendHost {
  return {
    clock: systemClock,
    log,
    addScreen: (screen) => (screens.push(screen as DrmScreen), new Scope()),
    input() {},
    shortcutsInhibited: () => false,
    keyboardLights: () => NO_LIGHTS,
    stop: (error) => log.error(messageOf(error)),
  };
}

function describePlanes({ name, pipe, gamma }: DrmScreen): string[] {
  return [
    `${name} has ${gamma ? `a gamma table of ${gamma.size} entries` : 'no gamma table'}`,
    ...planesOf(pipe).flatMap((plane) => {
      const type = plane === pipe.primary ? 'primary' : plane === pipe.cursor ? 'cursor' : 'overlay';
      const title = `${name}, ${type} plane ${plane.id} (${[...plane.properties.keys()].join(', ')})`;
      return describeFormats(title, plane.formats);
    }),
  ];
}

function describeFormats(title: string, formats: FormatTable): string[] {
  const hex = (modifier: bigint): string => `0x${modifier.toString(16)}`;
  return [
    `${title}:`,
    ...[...formats].map(([{ name }, modifiers]) => `  ${name} ${modifiers.map(hex).join(' ')}`),
  ];
}

/** In the working directory, or where that cannot be written, in the temporary one. */
function save(text: string): string {
  const name = `waygate-check-${new Date().toISOString().replace(/\D/g, '').slice(0, 14)}.txt`;
  const write = (path: string): string => (writeFileSync(path, text, { flag: 'wx' }), path);
  try {
    return write(resolve(name));
  } catch {
    return write(resolve(tmpdir(), name));
  }
}
