/** Textures from PNG and JPEG files. The decoders load on first use. */
import { readFile } from 'node:fs/promises';
import { messageOf, WaygateError } from '../../sys/errors.js';
import type { Context } from '../../vulkan/device/context.js';
import { checkChoice, checkOptions } from '../schema/input.js';
import { Texture, type TextureOptions } from '../toolkit/texture.js';

/** The options of `gpu.loadTexture()`. */
export interface LoadTextureOptions extends Pick<TextureOptions, 'mipmaps' | 'name'> {
  /** The default is `rgba8srgb`. Use `rgba8unorm` for data that is not colour, such as normals. */
  readonly format?: 'rgba8srgb' | 'rgba8unorm';
}

/** Four bytes a pixel, in rows from the top. */
interface Decoded {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

function checkSize(width: number, height: number, limit: number): void {
  if (Math.max(width, height) <= limit) return;
  throw new WaygateError(
    'gpu.limit',
    `The picture is ${width}x${height}, and this device's limit is ${limit} a side.`,
  );
}

async function decodePng(file: Buffer, limit: number): Promise<Decoded> {
  const { PNG } = await import('pngjs');
  if (file.toString('latin1', 12, 16) === 'IHDR' && file.length >= 24)
    checkSize(file.readUInt32BE(16), file.readUInt32BE(20), limit);
  // Editors and downloads leave bytes after the last chunk, which pngjs would refuse.
  let end = 8;
  for (let type; type !== 'IEND' && end + 12 <= file.length; end += 12 + file.readUInt32BE(end))
    type = file.toString('latin1', end + 4, end + 8);
  return PNG.sync.read(file.subarray(0, end));
}

/** The EXIF orientation, from 1 to 8. `exif` is what follows "Exif\0". A damaged block means 1. */
function orientationOf(exif: Uint8Array | undefined): number {
  try {
    const tiff = new DataView(exif!.buffer, exif!.byteOffset + 1, exif!.length - 1);
    const little = tiff.getUint8(0) === 0x49;
    const directory = tiff.getUint32(4, little);
    for (let i = 0, at = directory + 2; i < tiff.getUint16(directory, little); i++, at += 12)
      if (tiff.getUint16(at, little) === 0x112) return tiff.getUint16(at + 8, little);
  } catch {
    // There is no block, or it points outside itself.
  }
  return 1;
}

/** Turns a camera's picture the way that viewers show it. */
function upright(picture: Decoded, orientation: number): Decoded {
  if (orientation < 2 || orientation > 8) return picture;
  const [swap, flipX, flipY] = [
    orientation > 4,
    [2, 3, 7, 8].includes(orientation),
    [3, 4, 6, 7].includes(orientation),
  ];
  const [width, height] = swap ? [picture.height, picture.width] : [picture.width, picture.height];
  const [from, to] = [new Uint32Array(Uint8Array.from(picture.data).buffer), new Uint32Array(width * height)];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const [u, v] = [swap ? y : x, swap ? x : y];
      to[y * width + x] =
        from[(flipY ? picture.height - 1 - v : v) * picture.width + (flipX ? picture.width - 1 - u : u)]!;
    }
  }
  return { width, height, data: new Uint8Array(to.buffer) };
}

/** Whether a JPEG holds RGB and not YCbCr, by libjpeg's rule: JFIF never does, else Adobe's marker says, else the components' names. */
function holdsRgb(file: Buffer): boolean {
  const segments = new Map<number, string>();
  for (let at = 2; at + 4 < file.length && file[at + 1] !== 0xda; at += 2 + file.readUInt16BE(at + 2))
    segments.set(file[at + 1]!, file.toString('latin1', at + 4, at + 20));
  if (segments.get(0xe0)?.startsWith('JFIF')) return false;
  if (segments.get(0xee)?.startsWith('Adobe')) return segments.get(0xee)![11] === '\0';
  return [0xc0, 0xc1, 0xc2].some((frame) => /^.{6}R..G..B/s.test(segments.get(frame) ?? ''));
}

async function decodeJpeg(file: Buffer, limit: number): Promise<Decoded> {
  const { default: jpeg } = await import('jpeg-js');
  const options = { useTArray: true, maxResolutionInMP: limit ** 2 / 1e6, maxMemoryUsageInMB: 4096 } as const;
  const picture: Decoded & { exifBuffer?: Uint8Array } = jpeg.decode(file, {
    ...options,
    ...(holdsRgb(file) && { colorTransform: false }),
  });
  return upright(picture, orientationOf(picture.exifBuffer));
}

/** @internal */
export async function loadTexture(
  context: Context,
  source: string | URL | Uint8Array,
  options: LoadTextureOptions,
): Promise<Texture> {
  checkOptions(options, 'The options of loadTexture()', ['format', 'mipmaps', 'name']);
  checkChoice(options.format ?? 'rgba8srgb', 'The format of a texture from a file', [
    'rgba8srgb',
    'rgba8unorm',
  ]);
  let picture;
  try {
    const file = source instanceof Uint8Array ? Buffer.from(source) : await readFile(source);
    const start = file.toString('latin1', 0, 4);
    const decode = start === '\x89PNG' ? decodePng : start.startsWith('\xff\xd8') ? decodeJpeg : undefined;
    if (!decode) throw new Error('the signature is missing');
    picture = await decode(file, context.limits.maxImageDimension2D);
  } catch (cause) {
    if (cause instanceof WaygateError) throw cause;
    const name = source instanceof Uint8Array ? 'these bytes' : String(source);
    throw new WaygateError('gpu.bad-image', `Cannot read ${name} as a PNG or a JPEG: ${messageOf(cause)}.`, {
      cause,
    });
  }
  return Texture.create(context, {
    ...options,
    width: picture.width,
    height: picture.height,
    data: picture.data,
  });
}
