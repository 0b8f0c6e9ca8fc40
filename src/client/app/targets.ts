/** The textures that an app draws in: dma-bufs that the compositor reads in place, or else copies by shm. */
import { Context } from '../../vulkan/device/context.js';
import { exportDmabuf, type Plane } from '../../vulkan/dmabuf/images.js';
import { Image, type ImageOptions } from '../../vulkan/resources/image.js';
import { Gpu } from '../../gpu/toolkit/gpu.js';
import { Texture } from '../../gpu/toolkit/texture.js';
import { XRGB8888 } from '../../graphics/format.js';
import type { Size } from '../../graphics/geometry.js';
import { unwrap } from '../../sys/errors.js';
import { readiness, Watch, WRITABLE } from '../../sys/poller.js';
import { dispose, Scope } from '../../sys/scope.js';
import type { DisplayConnection } from '../connection.js';
import { ExplicitSync } from '../explicit-sync.js';
import { WlShm } from '../generated/wayland.js';
import { DmabufFactory } from '../linux-dmabuf.js';
import { ShmImage } from '../shm-image.js';
import { WindowSwapchain, type SwapImage } from '../swapchain.js';
import type { ClientWindow } from '../window.js';
import type { AppOptions } from './options.js';
import { OverlayPainter } from './overlay-painter.js';

export interface FrameTarget extends SwapImage {
  readonly kind: 'dma-buf' | 'shm';
  readonly texture: Texture;
  /** Runs `submit`, which draws in `texture`, and resolves when `buffer` holds the result. */
  draw(submit: () => Promise<void>): Promise<void>;
}

export class Targets implements Disposable {
  readonly gpu: Gpu;
  readonly overlayPainter: OverlayPainter;
  readonly swapchain: WindowSwapchain<FrameTarget>;
  readonly #scope: Scope;
  readonly #shm: WlShm;

  static async open(
    connection: DisplayConnection,
    window: ClientWindow,
    options: AppOptions,
  ): Promise<Targets> {
    const dmabuf = options.shm ? undefined : await DmabufFactory.open(connection, window.surface, XRGB8888);
    return new Targets(connection, dmabuf, dmabuf && ExplicitSync.open(connection, window.surface), options);
  }

  private constructor(
    private readonly connection: DisplayConnection,
    private readonly dmabuf: DmabufFactory | undefined,
    private readonly sync: ExplicitSync | undefined,
    { gpu: device, validate }: AppOptions,
  ) {
    using scope = new Scope();
    if (dmabuf) scope.use(dmabuf).changed.on(() => this.swapchain.invalidate());
    if (sync) scope.use(sync);
    const drmNodes = dmabuf?.mainDevice === undefined ? [] : [dmabuf.mainDevice];
    this.gpu = scope.use(new Gpu(unwrap(Context.open({ device, validate, drmNodes, toolkit: true }))));
    this.overlayPainter = new OverlayPainter(this.gpu);
    this.#shm = connection.bind(WlShm, 1);
    this.swapchain = scope.use(new WindowSwapchain((size) => this.#allocate(size)));
    this.#scope = scope.move();
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }

  /** Whether two devices can share a buffer is known only by trying. */
  async #allocate(size: Size): Promise<FrameTarget> {
    const options: ImageOptions = { ...size, format: 'bgra8srgb', usage: ['attachment'] };
    for (const modifiers of this.dmabuf?.tranches ?? []) {
      const target = await this.#tryDmabuf(size, options, modifiers);
      if (target) return target;
    }
    using scope = new Scope();
    const image = scope.use(Image.create(this.gpu.context, options));
    const memory = scope.use(new ShmImage(this.#shm, size));
    const draw: FrameTarget['draw'] = async (submit) => {
      // The frame may dispose the app, and with it the memory.
      const { bytes } = memory;
      await Promise.all([submit(), image.read(bytes)]);
      this.sync?.suspend();
    };
    return owning(scope, { kind: 'shm', size, buffer: memory.buffer, texture: new Texture(image), draw });
  }

  async #tryDmabuf(
    size: Size,
    options: ImageOptions,
    modifiers: readonly bigint[],
  ): Promise<FrameTarget | undefined> {
    const exported = exportDmabuf(this.gpu.context, options, modifiers);
    if (!exported.ok) return undefined;
    const { image, modifier, planes } = exported.value;
    using scope = new Scope();
    scope.use(image);
    const buffer = await this.dmabuf!.createBuffer(size, modifier, planes);
    if (!buffer) return undefined;
    scope.use(buffer);
    const { released, drawn } = this.sync?.createTimeline(scope) ?? {};
    const draw: FrameTarget['draw'] = (submit) => this.#unread(planes[0]!).then(submit).then(drawn);
    return owning(scope, { kind: 'dma-buf', size, buffer, texture: new Texture(image), draw, released });
  }

  /** A compositor may release a buffer that its GPU still reads, and leave it to the buffer's fences to say so. */
  async #unread({ fd }: Plane): Promise<void> {
    if (readiness(fd.get(), WRITABLE)) return;
    using scope = new Scope();
    const copy = scope.use(fd.dup());
    await this.connection.wait((resolve) => scope.use(new Watch(copy.get(), WRITABLE, () => resolve())));
  }
}

function owning(scope: Scope, target: Omit<FrameTarget, keyof Disposable>): FrameTarget {
  const parts = scope.move();
  return { ...target, [Symbol.dispose]: () => dispose(parts) };
}
