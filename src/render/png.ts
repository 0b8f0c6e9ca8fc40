/** Frames in the forms that other programs read. */
import type * as Pngjs from 'pngjs';
import type { Pixels } from '../graphics/canvas.js';
import { pixelBytes, XRGB8888 } from '../graphics/format.js';
import { type Rect, rectOf, type Size } from '../graphics/geometry.js';
import { addon } from '../sys/addon.js';
import { requireLate } from '../sys/package.js';
import { frameMemory } from './heap-buffer.js';

const native = addon as { xrgbToRgba(from: Uint8Array, to: Uint8Array): void };

/** Red, green, blue and alpha, row after row with no gaps. */
export interface RgbaImage extends Size {
  readonly data: Uint8Array;
}

/** An opaque copy of `rect`, which must lie within the pixels. */
export function toRgba(
  { size, stride, bytes }: Pixels,
  { x, y, width, height }: Rect = rectOf(size),
  allocate = frameMemory,
): RgbaImage {
  const step = pixelBytes(XRGB8888);
  const rowBytes = width * step;
  const data = allocate(rowBytes * height);
  for (let row = 0; row < height; row++) {
    const from = bytes.subarray((y + row) * stride + x * step);
    native.xrgbToRgba(from, data.subarray(row * rowBytes, (row + 1) * rowBytes));
  }
  return { width, height, data };
}

export function encodePng({ width, height, data }: RgbaImage): Buffer {
  const { PNG } = requireLate('pngjs') as typeof Pngjs;
  const image = { width, height, data: Buffer.from(data.buffer, data.byteOffset, data.byteLength) };
  // Windows are flat colour and text, for which no filter and plain deflate are both the quickest and small.
  return PNG.sync.write(image as Pngjs.PNG, { filterType: 0, deflateLevel: 3, deflateStrategy: 0 });
}
