/** The table of renderers, and the choice among them. `auto` takes Vulkan on a GPU, else pixman, else Vulkan on the CPU. */
import { existsSync } from 'node:fs';
import type { RendererName } from '../graphics/renderer-names.js';
import { unwrap, WaygateError } from '../sys/errors.js';
import type { Logger } from '../sys/log.js';
import type { DeviceChoice } from '../vulkan/device/devices.js';
import type { Renderer } from './renderer.js';

/** Each is loaded only when it is tried. */
const RENDERERS = { vulkan, pixman };

export interface RendererOptions {
  readonly renderer: RendererName;
  /** The index of a Vulkan device. */
  readonly gpu?: number;
  readonly validate: boolean;
  readonly log: Logger;
}

/** Every driver of real hardware needs one of these. Without them, loading the drivers to ask is time lost. */
const GPU_NODES = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg'];

export async function openRenderer(options: RendererOptions, drmNodes: readonly bigint[]): Promise<Renderer> {
  const { renderer, gpu, log } = options;
  const name = renderer === 'auto' && gpu !== undefined ? 'vulkan' : renderer;
  if (name !== 'auto') return RENDERERS[name](options, { device: gpu, drmNodes });

  const attempts = [pixman, () => vulkan(options, { drmNodes })];
  if (GPU_NODES.some(existsSync)) attempts.unshift(() => vulkan(options, { drmNodes, hardware: true }));
  const failures: WaygateError[] = [];
  for (const attempt of attempts) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof WaygateError)) throw error;
      log.info(error.message);
      failures.push(error);
    }
  }
  // Installing pixman is the smallest remedy.
  throw failures[attempts.indexOf(pixman)]!;
}

async function pixman(): Promise<Renderer> {
  const { PixmanRenderer } = await import('./pixman/renderer.js');
  return new PixmanRenderer();
}

async function vulkan({ validate, log }: RendererOptions, choice: DeviceChoice): Promise<Renderer> {
  const [{ Context }, { VulkanRenderer }] = await Promise.all([
    import('../vulkan/device/context.js'),
    import('./vulkan/renderer.js'),
  ]);
  const context = unwrap(Context.open({ ...choice, validate, onMessage: (text) => log.error(text) }));
  return new VulkanRenderer(context, log);
}
