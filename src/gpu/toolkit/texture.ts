/** An image that shaders sample, store to and draw into. */
import { readFile } from 'node:fs/promises';
import type { Rect } from '../../graphics/geometry.js';
import { messageOf, WaygateError } from '../../sys/errors.js';
import { dispose } from '../../sys/scope.js';
import { invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/context.js';
import { Image, type ImageFormat } from '../../vulkan/image.js';
import { checkChoice, checkInteger, checkOptions, show } from '../schema/input.js';
import { STORAGE_FORMATS } from '../shader/layout.js';

/** An `srgb` format stores sRGB, while shaders read and write linear colour. */
export type TextureFormat =
  | 'rgba8srgb'
  | 'bgra8srgb'
  | 'rgba8unorm'
  | 'bgra8unorm'
  | 'r8unorm'
  | 'rgba16float'
  | 'rgba32float'
  | 'r32float'
  | 'depth32float';

export interface TextureOptions {
  readonly width: number;
  readonly height: number;
  /** The default is `rgba8srgb`. */
  readonly format?: TextureFormat;
  /** Rows from the top, without padding. Left out, the texture is all zero. */
  readonly data?: ArrayBufferView;
}

/** @internal */
export const FORMATS: readonly (TextureFormat & ImageFormat)[] = [
  'rgba8srgb',
  'bgra8srgb',
  'rgba8unorm',
  'bgra8unorm',
  'r8unorm',
  'rgba16float',
  'rgba32float',
  'r32float',
  'depth32float',
];

/** @internal */
export function checkRect(rect: Rect, what: string): Rect {
  checkOptions(rect, what, ['x', 'y', 'width', 'height']);
  const side = (name: keyof Rect, min: number): number =>
    checkInteger(rect[name], `${what}.${name}`, min, 2 ** 15);
  return { x: side('x', 0), y: side('y', 0), width: side('width', 1), height: side('height', 1) };
}

export class Texture implements Disposable {
  readonly width: number;
  readonly height: number;
  readonly format: TextureFormat;
  /** @internal */
  readonly image: Image;

  /** @internal */
  static create(context: Context, options: TextureOptions): Texture {
    checkOptions(options, "A texture's options", ['width', 'height', 'format', 'data']);
    const format = checkChoice(options.format ?? 'rgba8srgb', "A texture's format", FORMATS);
    const texture = new Texture(
      Image.create(context, {
        width: checkInteger(options.width, "A texture's width", 1),
        height: checkInteger(options.height, "A texture's height", 1),
        format,
        usage: ['sampled', 'attachment', ...(format in STORAGE_FORMATS ? (['storage'] as const) : [])],
      }),
    );
    try {
      if (options.data !== undefined) texture.write(options.data);
      return texture;
    } catch (error) {
      dispose(texture);
      throw error;
    }
  }

  /** @internal */
  static async load(
    context: Context,
    png: string | URL | Uint8Array,
    format: TextureFormat,
  ): Promise<Texture> {
    checkChoice(format, 'The format of a texture from a PNG', ['rgba8srgb', 'rgba8unorm']);
    const { PNG } = await import('pngjs');
    let picture;
    try {
      const file = png instanceof Uint8Array ? Buffer.from(png) : await readFile(png);
      if (file.toString('latin1', 0, 4) !== '\x89PNG') throw new Error('the signature is missing');
      picture = PNG.sync.read(file);
    } catch (cause) {
      const source = png instanceof Uint8Array ? 'these bytes' : String(png);
      throw new WaygateError('gpu.bad-image', `Cannot read ${source} as a PNG: ${messageOf(cause)}.`, {
        cause,
      });
    }
    return Texture.create(context, {
      width: picture.width,
      height: picture.height,
      format,
      data: picture.data,
    });
  }

  /** @internal Takes ownership of `image`. */
  constructor(image: Image) {
    this.image = image;
    this.width = image.width;
    this.height = image.height;
    this.format = image.format as TextureFormat;
  }

  /** Replaces the texels of `rect`, or all of them. Work that is already submitted still sees the old ones. */
  write(data: ArrayBufferView, rect?: Rect): void {
    if (!ArrayBuffer.isView(data))
      throw invalid(`A texture's data must be a typed array, not ${show(data)}.`);
    this.image.write(data, rect === undefined ? undefined : checkRect(rect, 'rect'));
  }

  /** The texels' bytes, in rows from the top, once the work submitted so far is done. */
  async read(): Promise<Uint8Array> {
    return this.image.read();
  }

  /** The texture as a PNG file. */
  async png(): Promise<Uint8Array> {
    const { width, height, format } = this;
    if (!/^(rgba|bgra)8/.test(format)) {
      throw invalid(`A PNG cannot hold ${format}: draw the texture into an rgba8srgb one first.`);
    }
    const [texels, { PNG }] = await Promise.all([this.read(), import('pngjs')]);
    const picture = new PNG({ width, height });
    picture.data.set(texels);
    for (let at = 0; format.startsWith('bgra') && at < texels.length; at += 4) {
      picture.data[at] = texels[at + 2]!;
      picture.data[at + 2] = texels[at]!;
    }
    return PNG.sync.write(picture);
  }

  [Symbol.dispose](): void {
    dispose(this.image);
  }
}
