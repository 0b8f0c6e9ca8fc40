/** Frames in the form that other programs read. */
import type { Pixels } from '../graphics/canvas.js';
import { pixelBytes, XRGB8888 } from '../graphics/format.js';
import { type Rect, rectOf, type Size } from '../graphics/geometry.js';
import { rowsAt } from '../graphics/rows.js';
import { addon } from '../sys/addon.js';
import { frameMemory } from './heap-buffer.js';

const native = addon as {
  xrgbToRgba(from: Uint8Array, stride: number, to: Uint8Array, rowBytes: number): void;
};

/** Red, green, blue and alpha, row after row with no gaps. */
export interface RgbaImage extends Size {
  readonly data: Uint8Array;
}

/** An opaque copy of `rect`, which must lie within the pixels. */
export function toRgba(pixels: Pixels, rect: Rect = rectOf(pixels.size), allocate = frameMemory): RgbaImage {
  const { width, height } = rect;
  const step = pixelBytes(XRGB8888);
  const data = allocate(width * step * height);
  native.xrgbToRgba(rowsAt(pixels, rect, step).bytes, pixels.stride, data, width * step);
  return { width, height, data };
}
