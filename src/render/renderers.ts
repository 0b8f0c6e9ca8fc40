/** The table of renderers, and the choice among them. `auto` takes Vulkan or else OpenGL ES on a GPU, and else the CPU. */
import { existsSync } from 'node:fs';
import type { RendererName } from '../graphics/renderer-names.js';
import { unwrap, WaygateError } from '../sys/errors.js';
import type { Logger } from '../sys/log.js';
import { dispose } from '../sys/scope.js';
import type { DeviceChoice } from '../vulkan/device/devices.js';
import type { Renderer } from './renderer.js';

/** Each is loaded only when it is tried. */
const RENDERERS = { vulkan, gles, pixman };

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

  const failures = new Map<string, WaygateError>();
  async function open(name: keyof typeof RENDERERS, hardware = false): Promise<Renderer | undefined> {
    try {
      return await RENDERERS[name](options, { drmNodes, hardware });
    } catch (error) {
      if (!(error instanceof WaygateError)) throw error;
      log.info(error.message);
      return void failures.set(name, error);
    }
  }
  async function onGpu(): Promise<Renderer | undefined> {
    const first = await open('vulkan', true);
    if (first && first.targetFormats.size > 0) return first;
    // As on AMD's GPUs before Vega. Every buffer would be copied by the CPU, which OpenGL ES may avoid.
    if (first) log.info(`${first.name} cannot share dma-bufs.`);
    const second = await open('gles', true);
    if (!second) return first;
    dispose(first);
    return second;
  }
  const hasGpu = GPU_NODES.some(existsSync);
  if (!hasGpu) log.debug('There is no GPU: /dev/dri does not exist.');
  const chosen = (hasGpu && (await onGpu())) || (await open('pixman')) || (await open('vulkan'));
  // Installing pixman is the smallest remedy.
  if (!chosen) throw failures.get('pixman')!;
  return chosen;
}

async function gles({ log }: RendererOptions, choice: DeviceChoice): Promise<Renderer> {
  const [{ openGlContext }, { GlesRenderer }] = await Promise.all([
    import('./gles/devices.js'),
    import('./gles/renderer.js'),
  ]);
  return new GlesRenderer(openGlContext(choice), log);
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
