/** Frames in ordinary memory, and copying them into a display's. */
import { copyRows, type Rows, rowsAt } from '../graphics/rows.js';
import { MemoryBuffer } from '../graphics/buffer.js';
import type { Pixels } from '../graphics/canvas.js';
import { pixelBytes, type RgbFormat } from '../graphics/format.js';
import type { Rect, Size } from '../graphics/geometry.js';
import { addon } from '../sys/addon.js';

const native = addon as { hugePages(size: number): ArrayBuffer | undefined };

/**
 * Zeroes. In small pages, the faults of filling a frame take many times as long as the filling.
 * Once collected, the memory is freed on the loop's next turn.
 */
export function frameMemory(size: number): Uint8Array {
  return new Uint8Array(native.hugePages(size) ?? new ArrayBuffer(size));
}

/** Frame memory to use again, until it is collected. New pages cost more than the loops that fill them. */
export class SpareMemory {
  #spare: WeakRef<ArrayBufferLike> | undefined;

  /** It may hold anything. */
  take(size: number): Uint8Array {
    const spare = this.#spare?.deref();
    this.#spare = undefined;
    return spare && spare.byteLength >= size ? new Uint8Array(spare, 0, size) : frameMemory(size);
  }

  /** Offers `bytes` to the next `take`, and returns them. */
  keep(bytes: Uint8Array): Uint8Array {
    this.#spare = new WeakRef(bytes.buffer);
    return bytes;
  }
}

export function heapBuffer(size: Size, format: RgbFormat): { buffer: MemoryBuffer; pixels: Pixels } {
  const stride = size.width * pixelBytes(format);
  const bytes = frameMemory(stride * size.height);
  return {
    buffer: new MemoryBuffer(size, format, stride, (use) => use(bytes)),
    pixels: { size, stride, bytes },
  };
}

/** For a buffer of RGB pixels. `rows` start at the first pixel of `rect`. */
export function storeRows({ format, stride, access }: MemoryBuffer, rect: Rect, rows: Rows): void {
  const [{ bytes: step }] = format.planes;
  access((bytes) => copyRows(rows, rowsAt({ bytes, stride }, rect, step), rect.width * step, rect.height));
}
