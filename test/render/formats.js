// Buffers of any pixel format, and ffmpeg's opinion of them.
import { execFileSync } from 'node:child_process';
import { MemoryBuffer } from '../../dist/graphics/buffer.js';
import { packedPlanes, PIXEL_FORMATS, rowBytes } from '../../dist/graphics/format.js';

export const FORMATS = Object.fromEntries(PIXEL_FORMATS.map((format) => [format.name, format]));
export const YCBCR_FORMATS = PIXEL_FORMATS.filter(({ model }) => model === 'ycbcr');

const FFMPEG_NAMES = {
  NV12: 'nv12',
  P010: 'p010le',
  YUV420: 'yuv420p',
  YUYV: 'yuyv422',
};

function ffmpeg(input, { width, height }, from, filters, to) {
  const args = `-v error -f rawvideo -pix_fmt ${from} -s ${width}x${height} -i - -filter_complex ${filters} -f rawvideo -pix_fmt ${to} -`;
  return execFileSync('ffmpeg', args.split(' '), { input });
}

/** From RGBA. Neither side has padding. */
export function encodeWithFfmpeg(rgba, size, format) {
  return ffmpeg(rgba, size, 'rgba', 'scale', FFMPEG_NAMES[format.name]);
}

/** An RGBA image for each of the encodings. */
export function decodeWithFfmpeg(bytes, size, format, encodings) {
  const flags = 'flags=bilinear+accurate_rnd+full_chroma_int';
  const labels = (name) => encodings.map((_, i) => `[${name}${i}]`).join('');
  const scales = encodings.map(
    ({ coefficients, range }, i) =>
      `[in${i}]scale=in_color_matrix=${coefficients}:in_range=${range}:${flags},format=rgba[out${i}]`,
  );
  const { length } = encodings;
  const filters = [`split=${length}${labels('in')}`, ...scales, `${labels('out')}vstack=${length}`].join(';');
  const stacked = ffmpeg(bytes, size, FFMPEG_NAMES[format.name], filters, 'rgba');
  return encodings.map((_, i) => ({ ...size, data: stacked.subarray((i * stacked.length) / length) }));
}

export function tightBuffer(bytes, size, format) {
  return new MemoryBuffer(size, format, rowBytes(size.width, format.planes[0]), (use) => use(bytes));
}

/**
 * `sampleAt(component, x, y)` gives Y, Cb or Cr from 0 to 255, for the first of the pixels that share it.
 * The rows are padded, and start at an odd address.
 */
export function ycbcrBuffer(width, height, format, sampleAt) {
  const stride = 4 * Math.ceil(rowBytes(width, format.planes[0]) / 4) + 8;
  const planes = packedPlanes({ width, height }, format, stride);
  const bytes = Buffer.alloc(1 + planes.at(-1).end, 0xab).subarray(1);
  for (const [component, { plane, offset, step }] of format.components.entries()) {
    const block = component === 0 ? { width: 1, height: 1 } : format.subsampling;
    for (let y = 0; y * block.height < height; y++)
      for (let x = 0; x * block.width < width; x++) {
        const at = planes[plane].offset + y * planes[plane].stride + x * step + offset;
        const sample = sampleAt(component, x * block.width, y * block.height);
        if (format.depth === 8) bytes[at] = sample;
        else bytes.writeUInt16LE(Math.round(sample * 4) << 6, at);
      }
  }
  return new MemoryBuffer({ width, height }, format, stride, (use) => use(bytes));
}

/** `colorAt(x, y)` gives red, green, blue and alpha from 0 to 255. Rows of 16-bit pixels have an odd length. */
export function packedRgbBuffer(width, height, format, colorAt) {
  const [{ bytes: step }] = format.planes;
  const stride = (width | 1) * step;
  const bytes = Buffer.alloc(stride * height);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) {
      const [red, green, blue, alpha] = colorAt(x, y);
      const channels = format.order === 'bgra' ? [blue, green, red, alpha] : [red, green, blue, alpha];
      const word = format.bits.reduceRight(
        (sum, bits, i) => sum * 2 ** bits + Math.round((channels[i] * (2 ** bits - 1)) / 255),
        0,
      );
      bytes.writeUIntLE(word, y * stride + x * step, step);
    }
  return new MemoryBuffer({ width, height }, format, stride, (use) => use(bytes));
}
