/** Converts YCbCr pixels to XRGB8888 on the CPU, with native/ycbcr.c. */
import type { DrawItem } from '../../graphics/draw-list.js';
import { encodingOf, matrixOf } from '../../graphics/encoding.js';
import { blocksOf, type YcbcrFormat } from '../../graphics/format.js';
import { minus, positionOf, type Rect } from '../../graphics/geometry.js';
import type { Rows } from '../../graphics/rows.js';
import { addon } from '../../sys/addon.js';
import { check } from '../../sys/errors.js';
import { limitsOf } from '../sampling.js';

const native = addon as { convertYcbcr(job: Int32Array, ...lumaCbCrOut: Uint8Array[]): number };

/** A channel's full value, in the 16ths of a level that the sums are in. */
const WHITE = 255 * 16;
/** Half a level, and about what the products lose by rounding down. */
const ROUNDING = 8 + 1;

/** Converts `rect` of the item's buffer, whose `planes` these are. `out` starts at the first pixel of `rect`. */
export function convertYcbcr(
  item: DrawItem,
  format: YcbcrFormat,
  planes: readonly Rows[],
  rect: Rect,
  out: Rows,
): void {
  const { subsampling, components, depth } = format;
  const encoding = encodingOf(item.picture.buffer.size, item.encoding);
  const { black, luma, crToRed, cbToGreen, crToGreen, cbToBlue } = matrixOf(encoding, depth);

  // The C code sees only what the crop leaves, so the padding of a decoder's frame never bleeds in.
  const chroma = blocksOf(limitsOf(item), subsampling);
  const corner = { x: chroma.x * subsampling.width, y: chroma.y * subsampling.height };
  const samples = components.map(({ plane, offset, step }, index) => {
    const [{ bytes, stride }, { x, y }] = [planes[plane]!, index === 0 ? corner : chroma];
    return { bytes: bytes.subarray(y * stride + x * step + offset), stride };
  });
  const { x, y } = minus(positionOf(rect), corner);
  const job = Int32Array.from(
    [
      ...[...samples, out].map(({ stride }) => stride),
      ...[Math.ceil(depth / 8), components[0].step, components[1].step],
      ...[chroma.width, chroma.height, subsampling.height],
      ...[2 * encoding.chromaLocation.x, 2 * encoding.chromaLocation.y],
      ...[x, y, rect.width, rect.height],
      ROUNDING - black * luma * WHITE,
      ...[luma, crToRed, cbToGreen, crToGreen, cbToBlue].map((factor) => 2 * WHITE * factor),
    ],
    Math.round,
  );
  check(native.convertYcbcr(job, ...samples.map(({ bytes }) => bytes), out.bytes), `convert ${format.name}`);
}
