/** Pixels in the CPU's memory, row by row. */
import type { Point } from './geometry.js';

export interface Rows {
  /** From the first pixel of the top row. */
  readonly bytes: Uint8Array;
  readonly stride: number;
}

/** The same rows, from another first pixel. */
export function rowsAt({ bytes, stride }: Rows, { x, y }: Point, pixelBytes: number): Rows {
  return { bytes: bytes.subarray(y * stride + x * pixelBytes), stride };
}

/** A much larger memcpy goes around the cache, which is slower for pixels that are about to be read. */
const LARGEST_COPY = 256 << 10;

export function copyRows(from: Rows, to: Rows, rowBytes: number, height: number): void {
  const packed = from.stride === rowBytes && to.stride === rowBytes;
  const step = packed ? Math.ceil(LARGEST_COPY / rowBytes) : 1;
  for (let row = 0; row < height; row += step) {
    const start = row * from.stride;
    to.bytes.set(
      from.bytes.subarray(start, start + rowBytes * Math.min(step, height - row)),
      row * to.stride,
    );
  }
}
