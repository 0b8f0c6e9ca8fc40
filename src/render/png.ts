/** Frames in the forms that other programs read. */
import type * as Pngjs from 'pngjs';
import type { Pixels } from '../scene/canvas.js';
import { BYTES_PER_PIXEL } from '../scene/format.js';
import { type Rect, rectOf, type Size } from '../scene/geometry.js';
import { requireLate } from '../sys/package.js';

/** Red, green, blue and alpha, row after row with no gaps. */
export interface RgbaImage extends Size {
  readonly data: Uint8Array;
}

/** An opaque copy of `rect`, which must lie within the pixels. */
export function toRgba(
  { size, stride, bytes }: Pixels,
  { x, y, width, height }: Rect = rectOf(size),
): RgbaImage {
  const from = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  const to = new Int32Array(width * height);
  for (let row = 0; row < height; row++) {
    const start = ((y + row) * stride) / BYTES_PER_PIXEL + x;
    swapRedAndBlue(from, start, to, row * width, width);
  }
  return { width, height, data: new Uint8Array(to.buffer) };
}

function swapRedAndBlue(from: Int32Array, start: number, to: Int32Array, at: number, count: number): void {
  for (let i = 0; i < count; i++) {
    const pixel = from[start + i]!;
    to[at + i] = (0xff << 24) | ((pixel & 0xff) << 16) | (pixel & 0xff00) | ((pixel >> 16) & 0xff);
  }
}

export function encodePng({ width, height, data }: RgbaImage): Buffer {
  const { PNG } = requireLate('pngjs') as typeof Pngjs;
  const image = { width, height, data: Buffer.from(data.buffer, data.byteOffset, data.byteLength) };
  // Windows are flat colour and text, for which no filter and plain deflate are both the quickest and small.
  return PNG.sync.write(image as Pngjs.PNG, { filterType: 0, deflateLevel: 3, deflateStrategy: 0 });
}
