/** Frames in ordinary memory, and copying them into a display's. */
import { copyRows, type Rows, rowsAt } from '../graphics/rows.js';
import { MemoryBuffer } from '../graphics/buffer.js';
import type { Pixels } from '../graphics/canvas.js';
import { BYTES_PER_PIXEL, type PixelFormat } from '../graphics/format.js';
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

export function heapBuffer(size: Size, format: PixelFormat): { buffer: MemoryBuffer; pixels: Pixels } {
  const stride = size.width * BYTES_PER_PIXEL;
  const bytes = frameMemory(stride * size.height);
  return {
    buffer: new MemoryBuffer(size, format, stride, (use) => use(bytes)),
    pixels: { size, stride, bytes },
  };
}

/** `rows` start at the first pixel of `rect`. */
export function storeRows({ stride, access }: MemoryBuffer, rect: Rect, rows: Rows): void {
  access((bytes) =>
    copyRows(
      rows,
      rowsAt({ bytes, stride }, rect, BYTES_PER_PIXEL),
      rect.width * BYTES_PER_PIXEL,
      rect.height,
    ),
  );
}
