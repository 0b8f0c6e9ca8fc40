/** An image that allocates its own memory, and submits its own reads and writes. */
import type { Rect } from '../../graphics/geometry.js';
import { copyRows, type Rows } from '../../graphics/rows.js';
import { Scope } from '../../sys/scope.js';
import { invalid, unsupported } from '../checks.js';
import type { Context } from '../device/context.js';
import { type Backing, DeviceImage, imageInfo, type ImageOptions, type Subresource } from './device-image.js';
import { formatOf, isDepth, type ImageFormat, type ImageUsage, needsOf } from './format.js';
import { bytesOf } from '../vk/foreign.js';
import * as Vk from '../vk/generated/api.js';

export { type ImageFormat, imageInfo, type ImageOptions, type ImageUsage };

function checkSamples(
  { instance, physical, info }: Context,
  { format, imageType, usage, samples }: Vk.ImageCreateInfo,
): void {
  const { sampleCounts } = instance.vk.getPhysicalDeviceImageFormatProperties(
    physical.handle,
    format!,
    imageType!,
    Vk.ImageTiling.OPTIMAL,
    usage!,
    0,
  );
  const offered = [1, 2, 4, 8, 16, 32, 64].filter((count) => count & sampleCounts);
  if (!offered.includes(samples!))
    throw unsupported(
      `${info.name} lacks multisampling with ${samples} samples in this format: it has ${offered.join(', ')}.`,
    );
}

export class Image extends DeviceImage {
  /** It starts transparent black, or at the far plane, unless `zeroed` is off. */
  static create(context: Context, options: ImageOptions, { zeroed = true } = {}): Image {
    const { vk, instance, physical } = context;
    const { format, usage, dimension = '2d', levels = 1, samples = 1 } = options;
    const plain = dimension === '2d' && levels === 1 && samples === 1 && !isDepth(format);
    const info = imageInfo(context, options);
    const needed = needsOf(format, usage).features;
    const offered = instance.vk.getPhysicalDeviceFormatProperties(physical.handle, formatOf(format).code);
    const linear = context.software && plain && (offered.linearTilingFeatures & needed) === +needed;
    const features = linear ? offered.linearTilingFeatures : offered.optimalTilingFeatures;
    if ((features & needed) !== +needed)
      throw unsupported(`${context.info.name} cannot use the format ${format} as ${usage.join(' and ')}.`);
    if (samples > 1) checkSamples(context, info);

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

  /** `data` holds the rows of `rect` with no gaps, layer after layer. It may be changed as soon as this returns. */
  write(data: ArrayBufferView, rect?: Rect, part: Subresource = {}): void {
    const area = rect ?? this.rectAt(part.level);
    const rows = this.#tightRows(data, area, part);
    this.context.queue.post((commands) => commands.writeImage(this, area, rows, part));
  }

  /** The rows, with no gaps, layer after layer. */
  async read(into?: Uint8Array, part: Subresource = {}): Promise<Uint8Array> {
    const rect = this.rectAt(part.level);
    const height = rect.height * this.layersOf(part);
    const to = this.#tightRows(into ?? new Uint8Array(rect.width * height * this.pixelBytes), rect, part);
    await this.context.queue.submit((commands) =>
      commands.readImage(this, rect, (from) => copyRows(from, to, to.stride, height), part),
    );
    return to.bytes;
  }

  #tightRows(data: ArrayBufferView, rect: Rect, part: Subresource): Rows {
    this.checkRect(rect, part.level);
    const [stride, layers] = [rect.width * this.pixelBytes, this.layersOf(part)];
    if (data.byteLength !== stride * rect.height * layers) {
      const pixels = `${rect.width}x${rect.height}${layers > 1 ? `x${layers}` : ''} pixels of ${this.format}`;
      throw invalid(`${pixels} take ${stride * rect.height * layers} bytes, not ${data.byteLength}.`);
    }
    return { bytes: bytesOf(data), stride };
  }
}
