/** A two-dimensional image on the device: a texture, a storage image or an attachment. */
import { dispose, Scope } from '../sys/scope.js';
import { checkCount, invalid, unsupported } from './checks.js';
import type { Context } from './context.js';
import { DEPTH_FORMAT, formatOf, type ImageFormat, type ImageUsage, needsOf } from './format.js';
import { UNTOUCHED } from './hazards.js';
import { Resource } from './resource.js';
import { copyRows, type Rect, type Rows } from '../graphics/rows.js';
import { bytesOf } from './vk/foreign.js';
import * as Vk from './vk/generated/api.js';

export type { ImageFormat, ImageUsage };

export interface ImageOptions {
  readonly width: number;
  readonly height: number;
  readonly format: ImageFormat;
  readonly usage: readonly ImageUsage[];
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

/** Checks the options, and describes an image that has them. */
export function imageInfo(
  context: Context,
  { width, height, format, usage }: ImageOptions,
): Vk.ImageCreateInfo {
  context.assertUsable();
  checkCount("An image's width", width, context.limits.maxImageDimension2D, 1);
  checkCount("An image's height", height, context.limits.maxImageDimension2D, 1);
  checkCount(
    "An image's size in bytes",
    width * height * formatOf(format).pixelBytes,
    context.allocator.maxSize,
  );
  return {
    imageType: Vk.ImageType.TYPE_2D,
    format: formatOf(format).code,
    extent: { width, height, depth: 1 },
    mipLevels: 1,
    arrayLayers: 1,
    samples: Vk.SampleCount.COUNT_1,
    usage: needsOf(format, usage).usage,
  };
}

export class Image implements ImageOptions, Disposable {
  readonly width: number;
  readonly height: number;
  readonly format: ImageFormat;
  readonly usage: readonly ImageUsage[];
  readonly pixelBytes: number;
  readonly handle: Vk.Image;
  readonly view: Vk.ImageView | undefined;
  readonly range: Vk.ImageSubresourceRange;
  /** Whether a sampler can mix its pixels. */
  readonly filters: boolean;
  /** The pixels themselves, if the CPU can reach them. Safe to touch only while the resource is idle. */
  readonly mapped: Rows | undefined;
  readonly shared: boolean;
  readonly resource: Resource;

  /** It starts transparent black, or at the far plane, unless `zeroed` is off. */
  static create(context: Context, options: ImageOptions, { zeroed = true } = {}): Image {
    const { vk, instance, physical } = context;
    const { format, usage } = options;
    const info = imageInfo(context, options);
    const needed = needsOf(format, usage).features;
    const offered = instance.vk.getPhysicalDeviceFormatProperties(physical.handle, formatOf(format).code);
    const linear =
      context.software && format !== DEPTH_FORMAT && (offered.linearTilingFeatures & needed) === +needed;
    const features = linear ? offered.linearTilingFeatures : offered.optimalTilingFeatures;
    if ((features & needed) !== +needed)
      throw unsupported(`${context.info.name} cannot use the format ${format} as ${usage.join(' and ')}.`);

    using parts = new Scope();
    const layout = linear ? Vk.ImageLayout.PREINITIALIZED : Vk.ImageLayout.UNDEFINED;
    const tiling = linear ? Vk.ImageTiling.LINEAR : Vk.ImageTiling.OPTIMAL;
    const handle = parts.use(vk.createImage({ ...info, tiling, initialLayout: layout })).get();
    const needs = vk.getImageMemoryRequirements(handle);
    const piece = parts.use(context.allocator.allocate(needs, linear ? 'host' : 'device', !linear));
    vk.bindImageMemory(handle, piece.memory, piece.offset);
    let mapped: Rows | undefined;
    if (piece.bytes) {
      const { offset, rowPitch } = vk.getImageSubresourceLayout(handle, { aspectMask: Vk.ImageAspect.COLOR });
      mapped = { bytes: piece.bytes.subarray(offset), stride: rowPitch };
    }
    const image = new Image(context, options, { handle, parts, features, layout, mapped });
    if (zeroed && !mapped?.bytes.fill(0)) context.queue.post((commands) => commands.clear(image));
    return image;
  }

  constructor(
    readonly context: Context,
    { width, height, format, usage }: ImageOptions,
    { handle, parts, features, layout, mapped, shared = false }: Backing,
  ) {
    const { code, pixelBytes } = formatOf(format);
    const aspectMask = format === DEPTH_FORMAT ? Vk.ImageAspect.DEPTH : Vk.ImageAspect.COLOR;
    this.width = width;
    this.height = height;
    this.format = format;
    this.usage = [...usage];
    this.pixelBytes = pixelBytes;
    this.handle = handle;
    this.filters = (features & Vk.FormatFeature.SAMPLED_IMAGE_FILTER_LINEAR) !== 0;
    this.mapped = mapped;
    this.shared = shared;
    this.range = { aspectMask, levelCount: 1, layerCount: 1 };
    const view = {
      image: handle,
      viewType: Vk.ImageViewType.TYPE_2D,
      format: code,
      subresourceRange: this.range,
    };
    if (usage.length > 0) this.view = parts.use(context.vk.createImageView(view)).get();
    this.resource = new Resource(context, 'An image', parts);
    this.resource.history = { ...UNTOUCHED, layout };
  }

  get rect(): Rect {
    return { x: 0, y: 0, width: this.width, height: this.height };
  }

  /** Throws unless `rect` is some whole pixels of the image. */
  checkRect({ x, y, width, height }: Rect): void {
    const whole = [x, y, width - 1, height - 1].every((value) => Number.isInteger(value) && value >= 0);
    if (!whole || x + width > this.width || y + height > this.height)
      throw invalid(
        `${width}x${height} pixels at ${x},${y} are not within an image of ${this.width}x${this.height}.`,
      );
  }

  checkUsage(use: ImageUsage): void {
    if (!this.usage.includes(use)) throw invalid(`This image was made without the usage '${use}'.`);
  }

  /** `data` holds the rows of `rect` with no gaps. It may be changed as soon as this returns. */
  write(data: ArrayBufferView, rect = this.rect): void {
    const rows = this.#tightRows(data, rect);
    this.context.queue.post((commands) => commands.writeImage(this, rect, rows));
  }

  /** The rows, with no gaps. */
  async read(
    into: Uint8Array = new Uint8Array(this.width * this.height * this.pixelBytes),
  ): Promise<Uint8Array> {
    const to = this.#tightRows(into, this.rect);
    await this.context.queue.submit((commands) =>
      commands.readImage(this, this.rect, (from) => copyRows(from, to, to.stride, this.height)),
    );
    return into;
  }

  #tightRows(data: ArrayBufferView, rect: Rect): Rows {
    this.checkRect(rect);
    const stride = rect.width * this.pixelBytes;
    if (data.byteLength !== stride * rect.height) {
      const pixels = `${rect.width}x${rect.height} pixels of ${this.format}`;
      throw invalid(`${pixels} take ${stride * rect.height} bytes, not ${data.byteLength}.`);
    }
    return { bytes: bytesOf(data), stride };
  }

  [Symbol.dispose](): void {
    dispose(this.resource);
  }
}
