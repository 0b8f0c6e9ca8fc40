/** An XRGB8888 image in memory that the compositor shares. */
import { pixelBytes, XRGB8888 } from '../graphics/format.js';
import type { Size } from '../graphics/geometry.js';
import { WaygateError } from '../sys/errors.js';
import { memoryFile } from '../sys/fd.js';
import { dispose } from '../sys/scope.js';
import { Mapping } from '../sys/shm.js';
import { MAX_SIDE } from '../sys/size.js';
import { type WlBuffer, WlShm } from './generated/wayland.js';
import type { SwapImage } from './swapchain.js';

export class ShmImage implements SwapImage {
  readonly buffer: WlBuffer;
  readonly stride: number;
  readonly #mapping: Mapping;

  constructor(
    shm: WlShm,
    readonly size: Size,
  ) {
    const { width, height } = size;
    if (Math.max(width, height) > MAX_SIDE)
      throw new WaygateError(
        'client.too-large',
        `A window of ${width}x${height} has a side over ${MAX_SIDE}.`,
      );
    this.stride = width * pixelBytes(XRGB8888);
    using file = memoryFile(this.stride * height);
    this.#mapping = new Mapping(file, this.stride * height);
    using pool = shm.createPool(file, this.stride * height);
    this.buffer = pool.createBuffer(0, width, height, this.stride, WlShm.Format.xrgb8888);
  }

  get bytes(): Uint8Array {
    return this.#mapping.bytes;
  }

  [Symbol.dispose](): void {
    dispose(this.buffer);
    dispose(this.#mapping);
  }
}
