/** Pixels in the CPU's memory, row by row. */

export interface Rect {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface Rows {
  /** From the first pixel of the top row. */
  readonly bytes: Uint8Array;
  readonly stride: number;
}

/** The same rows, from another first pixel. */
export function rowsAt({ bytes, stride }: Rows, { x, y }: Pick<Rect, 'x' | 'y'>, pixelBytes: number): Rows {
  return { bytes: bytes.subarray(y * stride + x * pixelBytes), stride };
}

export function copyRows(from: Rows, to: Rows, rowBytes: number, height: number): void {
  if (from.stride === rowBytes && to.stride === rowBytes)
    return to.bytes.set(from.bytes.subarray(0, rowBytes * height));
  for (let row = 0, start = 0; row < height; row++, start += from.stride)
    to.bytes.set(from.bytes.subarray(start, start + rowBytes), row * to.stride);
}
