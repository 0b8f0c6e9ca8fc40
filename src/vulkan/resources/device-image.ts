/** A VkImage with its memory and its views: a texture, a storage image or an attachment. */
import type { Rect } from '../../graphics/geometry.js';
import type { Rows } from '../../graphics/rows.js';
import { dispose, Scope } from '../../sys/scope.js';
import { checkCount, invalid } from '../checks.js';
import type { LogicalDevice } from '../device/logical-device.js';
import * as Vk from '../vk/generated/api.js';
import { aspectsOf, formatOf, type ImageFormat, type ImageUsage, needsOf } from './format.js';
import { GpuResource, UNTOUCHED } from './resource.js';

const VIEW_TYPES = {
  '2d': Vk.ImageViewType.TYPE_2D,
  '2d-array': Vk.ImageViewType.TYPE_2D_ARRAY,
  cube: Vk.ImageViewType.CUBE,
  'cube-array': Vk.ImageViewType.CUBE_ARRAY,
  '3d': Vk.ImageViewType.TYPE_3D,
};

export type ImageDimension = keyof typeof VIEW_TYPES;

export interface ImageOptions {
  readonly width: number;
  readonly height: number;
  readonly format: ImageFormat;
  readonly usage: readonly ImageUsage[];
  /** The default is `2d`. */
  readonly dimension?: ImageDimension;
  /** The number of an array's layers, of a cube's faces, or of a 3D image's slices. */
  readonly layers?: number;
  readonly levels?: number;
  readonly samples?: number;
}

/** One mip level, or one layer, or both. What is left out means all of them, or the first level where only one can be used. */
export interface Subresource {
  readonly level?: number;
  readonly layer?: number;
}

/** A Vulkan image that has its memory. */
export interface Backing {
  readonly handle: Vk.Image;
  /** The image takes these over. */
  readonly parts: Scope;
  readonly features: Vk.FormatFeature;
  readonly layout: Vk.ImageLayout;
  readonly mapped?: Rows;
  /** Other processes and devices have it between our submissions. */
  readonly shared?: boolean;
}

/** The number of mip levels down to a single texel. */
export function levelsFor({
  width,
  height,
  dimension,
  layers = 1,
}: Omit<ImageOptions, 'format' | 'usage'>): number {
  return 32 - Math.clz32(Math.max(width, height, dimension === '3d' ? layers : 1));
}

/** Checks the options, and describes an image that has them. */
export function imageInfo(device: LogicalDevice, options: ImageOptions): Vk.ImageCreateInfo {
  const { width, height, format, usage, dimension = '2d', layers = 1, levels = 1, samples = 1 } = options;
  const { limits, allocator } = device;
  const [volume, cube] = [dimension === '3d', dimension.startsWith('cube')];
  const side = volume
    ? limits.maxImageDimension3D
    : cube
      ? limits.maxImageDimensionCube
      : limits.maxImageDimension2D;
  device.assertUsable();
  checkCount("An image's width", width, side, 1);
  checkCount("An image's height", height, side, 1);
  checkCount(
    volume ? "An image's depth" : "An image's number of layers",
    layers,
    volume ? side : limits.maxImageArrayLayers,
    1,
  );
  checkCount(
    "An image's size in bytes",
    width * height * layers * samples * formatOf(format).pixelBytes,
    allocator.maxSize,
  );
  if (cube && width !== height) throw invalid(`The faces of a cube must be square, not ${width}x${height}.`);
  if (levels > levelsFor(options))
    throw invalid(
      `An image of ${width}x${height} has at most ${levelsFor(options)} mip levels, not ${levels}.`,
    );
  if (samples > 1 && (levels > 1 || dimension !== '2d'))
    throw invalid('A multisampled image must be two-dimensional, without layers or mipmaps.');
  return {
    flags: cube ? Vk.ImageCreate.CUBE_COMPATIBLE : undefined,
    imageType: volume ? Vk.ImageType.TYPE_3D : Vk.ImageType.TYPE_2D,
    format: formatOf(format).code,
    extent: { width, height, depth: volume ? layers : 1 },
    mipLevels: levels,
    arrayLayers: volume ? 1 : layers,
    samples,
    usage: needsOf(format, usage).usage,
  };
}

export class DeviceImage implements ImageOptions, Disposable {
  readonly width: number;
  readonly height: number;
  readonly format: ImageFormat;
  readonly usage: readonly ImageUsage[];
  readonly dimension: ImageDimension;
  readonly layers: number;
  readonly levels: number;
  readonly samples: number;
  readonly pixelBytes: number;
  readonly handle: Vk.Image;
  /** All of the image. */
  readonly range: Vk.ImageSubresourceRange;
  readonly features: Vk.FormatFeature;
  /** The pixels themselves, if the CPU can reach them. Safe to touch only while the resource is idle. */
  readonly mapped: Rows | undefined;
  readonly shared: boolean;
  readonly resource: GpuResource;
  readonly #vk: Vk.DeviceCommands;
  readonly #views = new Map<string, Vk.ImageView>();
  readonly #viewOwner: Scope;

  constructor(
    device: LogicalDevice,
    { width, height, format, usage, dimension = '2d', layers = 1, levels = 1, samples = 1 }: ImageOptions,
    { handle, parts, features, layout, mapped, shared = false }: Backing,
  ) {
    this.width = width;
    this.height = height;
    this.format = format;
    this.usage = [...usage];
    this.dimension = dimension;
    this.layers = layers;
    this.levels = levels;
    this.samples = samples;
    this.pixelBytes = formatOf(format).pixelBytes;
    this.handle = handle;
    this.features = features;
    this.mapped = mapped;
    this.shared = shared;
    this.range = {
      aspectMask: aspectsOf(format),
      levelCount: levels,
      layerCount: dimension === '3d' ? 1 : layers,
    };
    this.#vk = device.vk;
    this.#viewOwner = parts.use(new Scope());
    this.resource = new GpuResource(device, 'An image', parts);
    this.resource.history = { ...UNTOUCHED, layout };
  }

  /** Whether a sampler can mix its pixels. */
  get filters(): boolean {
    return (this.features & Vk.FormatFeature.SAMPLED_IMAGE_FILTER_LINEAR) !== 0;
  }

  get rect(): Rect {
    return this.rectAt(0);
  }

  rectAt(level = 0): Rect {
    return { x: 0, y: 0, width: this.width >> level || 1, height: this.height >> level || 1 };
  }

  /** How many layers or slices `part` has. A 3D image's depth halves with each level. */
  layersOf({ level = 0, layer }: Subresource): number {
    if (layer !== undefined) return 1;
    return this.dimension === '3d' ? this.layers >> level || 1 : this.layers;
  }

  /** Where `rect` of `part` is, as copies want to know. */
  regionOf(
    rect: Rect,
    part: Subresource,
  ): Required<Pick<Vk.BufferImageCopy, 'imageSubresource' | 'imageOffset' | 'imageExtent'>> {
    const [{ level = 0, layer = 0 }, count, volume] = [part, this.layersOf(part), this.dimension === '3d'];
    const layers = { baseArrayLayer: volume ? 0 : layer, layerCount: volume ? 1 : count };
    return {
      imageSubresource: { aspectMask: this.range.aspectMask, mipLevel: level, ...layers },
      imageOffset: { x: rect.x, y: rect.y, z: volume ? layer : 0 },
      imageExtent: { width: rect.width, height: rect.height, depth: volume ? count : 1 },
    };
  }

  /** The view through which `part` is used. It lasts as long as the image. */
  viewOf(use: ImageUsage, dimension: ImageDimension, { level, layer }: Subresource): Vk.ImageView {
    const key = `${use} ${dimension} ${level} ${layer}`;
    let view = this.#views.get(key);
    if (view) return view;
    this.checkUsage(use);
    const own = layer === undefined ? this.dimension : '2d';
    if (layer !== undefined && this.dimension === '3d')
      throw invalid(
        'A slice of a 3d image can only be written, read and copied. Use a storage texture to fill it.',
      );
    if (own !== dimension && !(own.startsWith('cube') && dimension === '2d-array'))
      throw invalid(
        `A ${own} image was used where a ${dimension} one is needed.${dimension === '2d' && own !== '3d' ? ' Pick one layer with view({ layer }).' : ''}`,
      );
    const subresourceRange = {
      // A shader sees only the depth of an image that also has a stencil.
      aspectMask: this.range.aspectMask! & ~(use === 'sampled' ? Vk.ImageAspect.STENCIL : 0),
      baseMipLevel: level,
      levelCount: level === undefined && use === 'sampled' ? this.levels : 1,
      baseArrayLayer: layer,
      layerCount: layer === undefined ? this.range.layerCount : 1,
    };
    const info = { image: this.handle, viewType: VIEW_TYPES[dimension], format: formatOf(this.format).code };
    view = this.#viewOwner.use(this.#vk.createImageView({ ...info, subresourceRange })).get();
    this.#views.set(key, view);
    return view;
  }

  /** Throws unless `rect` is some whole pixels of the mip level. */
  checkRect({ x, y, width, height }: Rect, level = 0): void {
    const all = this.rectAt(level);
    const whole = [x, y, width - 1, height - 1].every((value) => Number.isInteger(value) && value >= 0);
    if (!whole || x + width > all.width || y + height > all.height)
      throw invalid(
        `${width}x${height} pixels at ${x},${y} are not within an image of ${all.width}x${all.height}.`,
      );
  }

  checkUsage(use: ImageUsage): void {
    if (!this.usage.includes(use)) throw invalid(`This image was made without the usage '${use}'.`);
  }

  [Symbol.dispose](): void {
    dispose(this.resource);
  }
}
