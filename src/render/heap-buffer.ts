/** Frames in ordinary memory, and copying them into a display's. */
import { copyRows, type Rows, rowsAt } from '../gpu/rows.js';
import { MemoryBuffer } from '../scene/buffer.js';
import type { Pixels } from '../scene/canvas.js';
import { BYTES_PER_PIXEL, type PixelFormat } from '../scene/format.js';
import type { Rect, Size } from '../scene/geometry.js';

export function heapBuffer(size: Size, format: PixelFormat): { buffer: MemoryBuffer; pixels: Pixels } {
  const stride = size.width * BYTES_PER_PIXEL;
  const bytes = new Uint8Array(stride * size.height);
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
