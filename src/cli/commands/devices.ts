/** `waygate devices`: what this machine can render with and show on, and what it lacks. */
import { type CardListing, firstCard, listCards } from '../../backend/drm/cards.js';
import { listNodes } from '../../render/device/nodes.js';
import { loadPixman } from '../../render/pixman/image.js';
import { openRenderer } from '../../render/renderers.js';
import { WaygateError } from '../../sys/errors.js';
import { createLogger } from '../../sys/log.js';
import { attempt } from '../../vulkan/checks.js';
import { type DeviceInfo, listDevices } from '../../vulkan/device/devices.js';
import { print } from '../print.js';

interface Report {
  readonly vulkan: readonly DeviceInfo[];
  readonly drm: readonly CardListing[];
  /** What `--renderer auto` takes. */
  readonly renderer: string | null;
  /** Why it takes none that it would prefer. */
  readonly reasons: readonly string[];
  /** A sentence for each driver or library. */
  readonly missing: readonly string[];
}

export interface DevicesFlags {
  readonly json?: boolean;
  readonly check?: boolean;
}

/** Fails only if nothing here can render, or if a check fails. */
export async function devices({ json, check }: DevicesFlags): Promise<number> {
  const vulkan = attempt(listDevices);
  const report: Report = {
    vulkan: vulkan.ok ? vulkan.value : [],
    drm: listCards(),
    ...(await automaticRenderer()),
    missing: [vulkan, attempt(loadPixman)].flatMap((result) => (result.ok ? [] : [result.error.message])),
  };
  if (check) return checkAndPrint(report, json);
  print(`${json ? JSON.stringify(report, null, 2) : describe(report).join('\n')}\n`);
  return report.renderer ? 0 : 1;
}

async function checkAndPrint(report: Report, json = false): Promise<number> {
  const { checkDisplays, describeChecks } = await import('./devices-check.js');
  const checked = await checkDisplays(describe(report));
  const advice = `The report is in ${checked.report}. Please attach it if you report a bug.`;
  const lines = [...describe(report), ...describeChecks(checked.checks), advice];
  print(`${json ? JSON.stringify({ ...report, ...checked }, null, 2) : lines.join('\n')}\n`);
  return checked.checks.some(({ result }) => result === 'failed') ? 1 : 0;
}

async function automaticRenderer(): Promise<Pick<Report, 'renderer' | 'reasons'>> {
  const reasons: string[] = [];
  const log = createLogger('debug', {
    write: (json) => void reasons.push((JSON.parse(json) as { msg: string }).msg),
  });
  try {
    using renderer = await openRenderer({ renderer: 'auto', validate: false, log }, firstCard(listNodes()));
    return { renderer: renderer.name, reasons };
  } catch (error) {
    if (error instanceof WaygateError) return { renderer: null, reasons };
    throw error;
  }
}

function describe({ vulkan, drm, renderer, reasons, missing }: Report): string[] {
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [`${title}:`, ...lines.map((line) => `  ${line}`)] : [`${title}: none`];
  return [
    ...section('Vulkan devices', vulkan.flatMap(describeDevice)),
    ...section('DRM outputs', drm.flatMap(describeCard)),
    ...(reasons.length > 0 ? section('Why no better renderer is used', [...reasons]) : []),
    `Default renderer: ${renderer ?? 'none'}`,
    ...missing,
  ];
}

function describeDevice({ index, name, type, driver, apiVersion, dmabuf, problem }: DeviceInfo): string[] {
  const abilities = `Vulkan ${apiVersion}, ${driver}, ${dmabuf ? 'with' : 'no'} dma-buf`;
  return [`${index}  ${name} (${type})`, `   ${problem ? `Cannot be used: ${problem}.` : abilities}`];
}

function describeCard({ path, driver, outputs }: CardListing): string[] {
  return outputs.map(({ name, connected, identity, modes: [preferred = 'no modes'] }) => {
    return `${name} on ${path} (${driver}): ${connected ? `connected, ${preferred}` : 'disconnected'}${identity ? `, "${identity}"` : ''}`;
  });
}
