/** Compares screenshots with a stored image. */
import { resolve } from 'node:path';
import type * as Zlib from 'node:zlib';
import type * as Pixelmatch from 'pixelmatch';
import type * as Pngjs from 'pngjs';
import type { Pixels } from '../../graphics/canvas.js';
import { type Rect, sameSize, type Size } from '../../graphics/geometry.js';
import { isPngOf } from '../../render/png.js';
import type { RgbaImage } from '../../render/rgba.js';
import { err, messageOf, ok, type Result, WaygateError } from '../../sys/errors.js';
import { requireLate } from '../../sys/package.js';
import { readUpTo } from '../../sys/read-file.js';
import { masked, sameImage, type Shot } from './shot.js';

export interface Tolerance {
  /** Parts to ignore. */
  readonly mask?: readonly Rect[];
  /** How far apart two colours may be and count as the same, from 0 to 1. */
  readonly threshold?: number;
  readonly maxDiffPixels?: number;
}

export interface Mismatch {
  readonly reason: string;
  readonly images: { readonly expected: RgbaImage; readonly actual: RgbaImage; readonly diff: RgbaImage };
}

const MAX_MEBIBYTES = 256;
/** As many as an 8K screen has, twice over. */
const MAX_PIXELS = 1 << 26;

/** A small file can claim any size, and pngjs allocates before it looks. It inflates an interlaced image without a bound. */
function withinLimits(png: Buffer): Buffer {
  if (png.toString('latin1', 12, 16) !== 'IHDR') return png;
  const [width, height] = [png.readUInt32BE(16), png.readUInt32BE(20)];
  if (width * height > MAX_PIXELS)
    throw new Error(`it is ${width}x${height}, and may have ${MAX_PIXELS} pixels at most`);
  const data: Buffer[] = [];
  for (let at = 33; at + 8 <= png.length; at += 12 + png.readUInt32BE(at)) {
    const type = png.toString('latin1', at + 4, at + 8);
    if (type === 'IHDR') throw new Error('it has two headers');
    if (type === 'IDAT' && png[28]) data.push(png.subarray(at + 8, at + 8 + png.readUInt32BE(at)));
  }
  const { inflateSync } = requireLate('node:zlib') as typeof Zlib;
  if (data.length > 0) inflateSync(Buffer.concat(data), { maxOutputLength: 8 * (width + 8) * (height + 8) });
  return png;
}

/** A baseline's file, as it was when a call began. */
export class Baseline {
  readonly #file: Result<Buffer>;
  #image: Result<RgbaImage> | undefined;

  constructor(private readonly path: string) {
    this.#file = this.#attempt(() => readUpTo(path, MAX_MEBIBYTES));
  }

  get image(): Result<RgbaImage> {
    const file = this.#file;
    if (!file.ok) return file;
    const { PNG } = requireLate('pngjs') as typeof Pngjs;
    return (this.#image ??= this.#attempt(() => PNG.sync.read(withinLimits(file.value))));
  }

  /** Whether waygate has written it, of exactly these pixels. That is quicker to tell than to decode it. */
  async shows(pixels: Pixels, rect: Rect): Promise<boolean> {
    return this.#file.ok && (await isPngOf(this.#file.value, pixels, rect));
  }

  #attempt<T>(read: () => T): Result<T> {
    try {
      return ok(read());
    } catch (cause) {
      const path = resolve(this.path);
      const remedy = 'To write it, run the test with WAYGATE_UPDATE_BASELINES=1.';
      if ((cause as NodeJS.ErrnoException).code === 'ENOENT')
        return err(new WaygateError('testing.no-baseline', `There is no baseline ${path}. ${remedy}`));
      const problem = `Cannot read the baseline ${path} as a PNG: ${messageOf(cause)}.`;
      return err(new WaygateError('testing.bad-baseline', `${problem} ${remedy}`, { cause }));
    }
  }
}

export function compare(
  expected: RgbaImage,
  shot: Shot,
  { mask = [], threshold = 0.02, maxDiffPixels = 0 }: Tolerance,
): Mismatch | undefined {
  const actual = shot.image;
  if (sameImage(actual, expected)) return undefined;
  const { default: pixelmatch } = requireLate('pixelmatch') as typeof Pixelmatch;
  const [width, height] = [Math.max(actual.width, expected.width), Math.max(actual.height, expected.height)];
  const masks = mask.map((rect) => shot.locate(rect));
  const prepared = (image: RgbaImage): Uint8Array => masked(padded(image, { width, height }), masks).data;
  const diff = { width, height, data: new Uint8Array(4 * width * height) };
  // Anti-aliased pixels count: a changed letter is hardly anything else.
  const options = { threshold, includeAA: true, alpha: 0.25 };
  const count = pixelmatch(prepared(expected), prepared(actual), diff.data, width, height, options);

  const images = { expected, actual, diff };
  if (!sameSize(actual, expected)) {
    const reason = `it is ${actual.width}x${actual.height} pixels, and the baseline ${expected.width}x${expected.height}`;
    return { reason, images };
  }
  const reason = `${count} of ${width * height} pixels differ, and ${maxDiffPixels} may`;
  return count > maxDiffPixels ? { reason, images } : undefined;
}

function padded(image: RgbaImage, { width, height }: Size): RgbaImage {
  const data = new Uint8Array(4 * width * height);
  const stride = 4 * image.width;
  for (let row = 0; row < image.height; row++)
    data.set(image.data.subarray(row * stride, (row + 1) * stride), 4 * row * width);
  return { width, height, data };
}
