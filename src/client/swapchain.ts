/** The buffers that a window draws in by turns. None is handed out while the compositor may be reading it. */
import { sameSize, type Size } from '../graphics/geometry.js';
import { disposed } from '../sys/errors.js';
import { dispose } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import type { WlBuffer } from './generated/wayland.js';

export interface SwapImage extends Disposable {
  readonly size: Size;
  readonly buffer: WlBuffer;
  /** If set, this says when the compositor has let go, and the buffer's own event does not count. */
  readonly released?: Signal;
}

/** One on screen, one queued for it, one that the compositor has yet to latch, and one to draw in. */
const MAX_IMAGES = 4;

export class WindowSwapchain<Image extends SwapImage> implements Disposable {
  readonly released = new Signal();
  /** Those that will be handed out again. */
  readonly images = new Set<Image>();
  readonly #busy = new Set<Image>();
  #invalid = false;
  #disposed = false;

  constructor(private readonly allocate: (size: Size) => Image | Promise<Image>) {}

  /** If so, wait for `released` before the next `acquire`. */
  get exhausted(): boolean {
    return this.images.size >= MAX_IMAGES && [...this.images].every((image) => this.#busy.has(image));
  }

  /** The image is busy until the compositor releases it, or until `release` if it is never presented. */
  async acquire(size: Size): Promise<Image> {
    if (this.#invalid || [...this.images].some((image) => !sameSize(image.size, size))) this.#retire();
    const image = [...this.images].find((one) => !this.#busy.has(one)) ?? (await this.#add(size));
    this.#busy.add(image);
    return image;
  }

  release(image: Image): void {
    this.#busy.delete(image);
    if (!this.images.has(image)) dispose(image);
    this.released.emit();
  }

  /** The next `acquire` starts afresh. */
  invalidate(): void {
    this.#invalid = true;
  }

  [Symbol.dispose](): void {
    this.#disposed = true;
    this.#retire();
    for (const image of this.#busy) dispose(image);
    this.#busy.clear();
  }

  /** Images that the compositor holds are freed when it lets go. */
  #retire(): void {
    for (const image of this.images) if (!this.#busy.has(image)) dispose(image);
    this.images.clear();
    this.#invalid = false;
  }

  async #add(size: Size): Promise<Image> {
    const image = await this.allocate(size);
    if (this.#disposed) {
      dispose(image);
      throw disposed('A swapchain');
    }
    if (image.released) image.released.on(() => this.release(image));
    else image.buffer.listen({ release: () => this.release(image) });
    this.images.add(image);
    return image;
  }
}
