/** An image that allocates its own memory, and submits its own reads and writes. */
import { copyRows, type Rect, type Rows } from '../graphics/rows.js';
import { Scope } from '../sys/scope.js';
import { invalid, unsupported } from './checks.js';
import type { Context } from './context.js';
import { type Backing, DeviceImage, imageInfo, type ImageOptions } from './device-image.js';
import { DEPTH_FORMAT, formatOf, type ImageFormat, type ImageUsage, needsOf } from './format.js';
import { bytesOf } from './vk/foreign.js';
import * as Vk from './vk/generated/api.js';

export { type ImageFormat, imageInfo, type ImageOptions, type ImageUsage };

export class Image extends DeviceImage {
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
    options: ImageOptions,
    backing: Backing,
  ) {
    super(context, options, backing);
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
}
