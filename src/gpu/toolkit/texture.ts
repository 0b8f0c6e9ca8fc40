/** An image that shaders sample, store to and draw into. */
import type { Rect } from '../../graphics/geometry.js';
import { dispose, Scope } from '../../sys/scope.js';
import { invalid } from '../../vulkan/checks.js';
import type { Recorder } from '../../vulkan/commands/recorder.js';
import type { Context } from '../../vulkan/device/context.js';
import { levelsFor, type Subresource } from '../../vulkan/resources/device-image.js';
import { formatOf, hasStencil, isDepth } from '../../vulkan/resources/format.js';
import { Image, type ImageFormat, type ImageUsage } from '../../vulkan/resources/image.js';
import * as Vk from '../../vulkan/vk/generated/api.js';
import { rawBytes } from '../schema/codec.js';
import { checkChoice, checkFlag, checkInteger, checkName, checkOptions, show } from '../schema/input.js';
import { STORAGE_FORMATS, type TextureDimension } from '../shader/layout.js';

/**
 * An `srgb` format stores sRGB, while shaders read and write linear colour.
 * `depth-stencil` has at least 24 bits of depth and 8 of stencil.
 */
export type TextureFormat =
  | 'rgba8srgb'
  | 'bgra8srgb'
  | 'rgba8unorm'
  | 'bgra8unorm'
  | 'r8unorm'
  | 'rgba16float'
  | 'rgba32float'
  | 'r32float'
  | 'depth32float'
  | 'depth-stencil';

/** The options of `gpu.texture()`. `depth` goes with neither `layers` nor `cube`. */
export interface TextureOptions {
  /** In texels. */
  readonly width: number;
  /** In texels. */
  readonly height: number;
  /** The default is `rgba8srgb`. */
  readonly format?: TextureFormat;
  /** Rows from the top, without padding, one layer after another. Left out, colour is all zero and depth is 1. */
  readonly data?: ArrayBufferView | ArrayBuffer;
  /** Makes an array texture with this many layers. */
  readonly layers?: number;
  /** Makes a cube texture. Its six layers are the faces +x, -x, +y, -y, +z and -z. With `layers`, it makes an array of that many cubes. */
  readonly cube?: boolean;
  /** Makes a 3D texture with this many slices. */
  readonly depth?: number;
  /** `true` for every mip level down to one texel, or the number of levels. They follow the first by themselves. */
  readonly mipmaps?: boolean | number;
  /** Makes a multisampled texture to render into. Every device has 4. */
  readonly samples?: number;
  /** What debuggers and validation messages call it. */
  readonly name?: string;
}

/** @internal */
export const FORMATS: readonly TextureFormat[] = [
  'rgba8srgb',
  'bgra8srgb',
  'rgba8unorm',
  'bgra8unorm',
  'r8unorm',
  'rgba16float',
  'rgba32float',
  'r32float',
  'depth32float',
  'depth-stencil',
];

/** @internal */
export function imageFormatOf({ instance, physical }: Context, format: TextureFormat): ImageFormat {
  if (format !== 'depth-stencil') return format;
  const { code } = formatOf('depth32float-stencil8');
  const { optimalTilingFeatures } = instance.vk.getPhysicalDeviceFormatProperties(physical.handle, code);
  return optimalTilingFeatures & Vk.FormatFeature.DEPTH_STENCIL_ATTACHMENT
    ? 'depth32float-stencil8'
    : 'depth24unorm-stencil8';
}

/** @internal */
export function checkRect(rect: Rect, what: string): Rect {
  checkOptions(rect, what, ['x', 'y', 'width', 'height']);
  const side = (name: keyof Rect, min: number): number =>
    checkInteger(rect[name], `${what}.${name}`, min, 2 ** 15);
  return { x: side('x', 0), y: side('y', 0), width: side('width', 1), height: side('height', 1) };
}

function shapeOf({ layers, cube = false, depth }: TextureOptions): {
  dimension: TextureDimension;
  layers: number;
} {
  if ((checkFlag(cube, 'cube') || layers !== undefined) && depth !== undefined)
    throw invalid('A texture with depth takes neither layers nor cube.');
  if (cube && layers !== undefined)
    return { dimension: 'cube-array', layers: 6 * checkInteger(layers, 'layers', 1) };
  if (layers !== undefined) return { dimension: '2d-array', layers: checkInteger(layers, 'layers', 1) };
  if (depth !== undefined) return { dimension: '3d', layers: checkInteger(depth, 'depth', 1) };
  return cube ? { dimension: 'cube', layers: 6 } : { dimension: '2d', layers: 1 };
}

/** An image on the device. `gpu.texture()` and `gpu.loadTexture()` make one. */
export class Texture implements Disposable {
  /** In texels. */
  readonly width: number;
  /** In texels. */
  readonly height: number;
  /** How each texel is stored. */
  readonly format: TextureFormat;
  /** Its shape, which must match the `dimension` of the entry that it is given for. */
  readonly dimension: TextureDimension;
  /** The number of an array's layers, of a cube's faces, or of a 3D texture's slices. Otherwise 1. */
  readonly layers: number;
  /** The number of mip levels. */
  readonly levels: number;
  /** The number of samples in each texel. */
  readonly samples: number;
  /** @internal */
  readonly image: Image;
  /** @internal */
  readonly part: Subresource;
  readonly #isView: boolean;

  /** @internal */
  static create(context: Context, options: TextureOptions): Texture {
    const known = [
      'width',
      'height',
      'format',
      'data',
      'layers',
      'cube',
      'depth',
      'mipmaps',
      'samples',
      'name',
    ];
    checkOptions(options, "A texture's options", known);
    const { mipmaps = false, data } = options;
    const format = checkChoice(options.format ?? 'rgba8srgb', "A texture's format", FORMATS);
    const shape = {
      width: checkInteger(options.width, "A texture's width", 1),
      height: checkInteger(options.height, "A texture's height", 1),
      samples: checkInteger(options.samples ?? 1, 'samples', 1),
      ...shapeOf(options),
    };
    if (shape.dimension === '3d' && isDepth(format)) throw invalid(`A 3d texture cannot hold ${format}.`);
    const levels =
      typeof mipmaps === 'boolean' ? (mipmaps ? levelsFor(shape) : 1) : checkInteger(mipmaps, 'mipmaps', 1);
    const usage: ImageUsage[] = [];
    if (shape.samples === 1) usage.push('sampled');
    if (shape.dimension !== '3d') usage.push('attachment');
    if (shape.samples === 1 && format in STORAGE_FORMATS) usage.push('storage');

    using scope = new Scope();
    const image = scope.use(
      Image.create(context, { ...shape, levels, usage, format: imageFormatOf(context, format) }),
    );
    context.setName(Vk.ObjectType.IMAGE, image.handle, checkName(options.name));
    const texture = new Texture(image);
    if (data !== undefined) texture.write(data);
    scope.move();
    return texture;
  }

  /** @internal Without a `part`, it takes ownership of `image`. */
  constructor(image: Image, part?: Subresource) {
    this.image = image;
    this.part = part ?? {};
    this.#isView = part !== undefined;
    ({ width: this.width, height: this.height } = image.rectAt(part?.level));
    this.format = hasStencil(image.format) ? 'depth-stencil' : (image.format as TextureFormat);
    this.dimension = part?.layer === undefined ? image.dimension : '2d';
    this.layers = image.layersOf(this.part);
    this.levels = part?.level === undefined ? image.levels : 1;
    this.samples = image.samples;
  }

  /** The `VkImage`, for use with `waygate/vulkan` inside `commands.vulkan()`. */
  get handle(): Vk.Image {
    this.image.resource.assertUsable();
    return this.image.handle;
  }

  /**
   * One mip level, or one layer, or both, as a texture that shares this one's memory and needs no disposing.
   * What is written through a view of one level leaves the other levels as they are.
   */
  view(part: { readonly level?: number; readonly layer?: number }): Texture {
    checkOptions(part, 'The options of view()', ['level', 'layer']);
    let { level, layer } = this.part;
    if (part.level !== undefined)
      level = (level ?? 0) + checkInteger(part.level, 'level', 0, this.levels - 1);
    const layers = this.image.layersOf({ level, layer });
    if (part.layer !== undefined) layer = (layer ?? 0) + checkInteger(part.layer, 'layer', 0, layers - 1);
    // A slice that was picked first may not exist at a smaller level.
    if (layer !== undefined) checkInteger(layer, 'layer', 0, this.image.layersOf({ level }) - 1);
    return new Texture(this.image, { level, layer });
  }

  /** Replaces the texels of `rect`, or all of them. Work that is already submitted still sees the old ones. */
  write(data: ArrayBufferView | ArrayBuffer, rect?: Rect): void {
    const view = ArrayBuffer.isView(data) ? data : rawBytes(data);
    if (!view) throw invalid(`A texture's data must be a typed array, not ${show(data)}.`);
    this.image.write(view, rect === undefined ? undefined : checkRect(rect, 'rect'), this.part);
    if (this.levels > 1) this.image.context.queue.post((recorder) => this.updateMipmaps(recorder));
  }

  /** @internal Follows every write, so that the smaller levels are never stale. */
  updateMipmaps(recorder: Recorder): void {
    if (this.levels > 1) recorder.generateMipmaps(this.image, this.part.layer);
  }

  /** The first level's bytes, in rows from the top and layer after layer, once the work submitted so far is done. */
  async read(): Promise<Uint8Array> {
    return this.image.read(undefined, this.part);
  }

  /** The texture as a PNG file. Its layers stand one below another. */
  async png(): Promise<Uint8Array> {
    const { width, height, layers, format } = this;
    if (!/^(rgba|bgra)8/.test(format)) {
      throw invalid(`A PNG cannot hold ${format}: draw the texture into an rgba8srgb one first.`);
    }
    const [texels, { PNG }] = await Promise.all([this.read(), import('pngjs')]);
    const picture = new PNG({ width, height: height * layers });
    picture.data.set(texels);
    for (let at = 0; format.startsWith('bgra') && at < texels.length; at += 4) {
      picture.data[at] = texels[at + 2]!;
      picture.data[at + 2] = texels[at]!;
    }
    return PNG.sync.write(picture);
  }

  /** Frees the memory once submitted work has finished with it. Disposing a view does nothing. */
  [Symbol.dispose](): void {
    if (!this.#isView) dispose(this.image);
  }
}
