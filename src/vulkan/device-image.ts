/** A two-dimensional image on the device: a texture, a storage image or an attachment. */
import { dispose, type Scope } from '../sys/scope.js';
import { checkCount, invalid } from './checks.js';
import type { LogicalDevice } from './logical-device.js';
import { DEPTH_FORMAT, formatOf, type ImageFormat, type ImageUsage, needsOf } from './format.js';
import { GpuResource, UNTOUCHED } from './resource.js';
import type { Rect, Rows } from '../graphics/rows.js';
import * as Vk from './vk/generated/api.js';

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
  device: LogicalDevice,
  { width, height, format, usage }: ImageOptions,
): Vk.ImageCreateInfo {
  device.assertUsable();
  checkCount("An image's width", width, device.limits.maxImageDimension2D, 1);
  checkCount("An image's height", height, device.limits.maxImageDimension2D, 1);
  checkCount(
    "An image's size in bytes",
    width * height * formatOf(format).pixelBytes,
    device.allocator.maxSize,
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

export class DeviceImage implements ImageOptions, Disposable {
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
  readonly resource: GpuResource;

  constructor(
    device: LogicalDevice,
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
    if (usage.length > 0) this.view = parts.use(device.vk.createImageView(view)).get();
    this.resource = new GpuResource(device, 'An image', parts);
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

  [Symbol.dispose](): void {
    dispose(this.resource);
  }
}
