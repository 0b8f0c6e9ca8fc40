/** `waygate devices`: what this machine can render with and show on, and what it lacks. */
import { type CardListing, listCards } from '../../backend/drm/cards.js';
import { loadPixman } from '../../render/pixman/image.js';
import { RendererSource } from '../../render/source.js';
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
    renderer: await automaticRenderer(),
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

async function automaticRenderer(): Promise<string | null> {
  using source = new RendererSource({ renderer: 'auto', validate: false, log: createLogger('silent') });
  try {
    return (await source.get()).name;
  } catch (error) {
    if (error instanceof WaygateError) return null;
    throw error;
  }
}

function describe({ vulkan, drm, renderer, missing }: Report): string[] {
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? [`${title}:`, ...lines.map((line) => `  ${line}`)] : [`${title}: none`];
  return [
    ...section('Vulkan devices', vulkan.flatMap(describeDevice)),
    ...section('DRM outputs', drm.flatMap(describeCard)),
    `Default renderer: ${renderer ?? 'none'}`,
    ...missing,
  ];
}

function describeDevice({ index, name, type, driver, apiVersion, dmabuf, problem }: DeviceInfo): string[] {
  const abilities = `Vulkan ${apiVersion}, ${driver}, ${dmabuf ? 'with' : 'no'} dma-buf`;
  return [`${index}  ${name} (${type})`, `   ${problem ? `Cannot be used: ${problem}.` : abilities}`];
}

function describeCard({ path, driver, outputs }: CardListing): string[] {
  return outputs.map(({ name, connected, modes: [preferred = 'no modes'] }) => {
    return `${name} on ${path} (${driver}): ${connected ? `connected, ${preferred}` : 'disconnected'}`;
  });
}
