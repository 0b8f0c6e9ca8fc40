/** The commands that fill, copy, read and write buffers and images. Each checks its arguments, and gets its barriers. */
import type { Rect } from '../../graphics/geometry.js';
import { copyRows, type Rows, rowsAt } from '../../graphics/rows.js';
import { disposed } from '../../sys/errors.js';
import type { Batch } from './batch.js';
import { invalid, unsupported } from '../checks.js';
import type { DeviceBuffer } from '../resources/device-buffer.js';
import type { DeviceImage, Subresource } from '../resources/device-image.js';
import { hasStencil, isDepth } from '../resources/format.js';
import { layoutFor, USES } from './hazards.js';
import type { Use } from '../resources/resource.js';
import type { Slice } from './staging.js';
import { bytesOf } from '../vk/foreign.js';
import * as Vk from '../vk/generated/api.js';
import { WHOLE_SIZE } from '../vk/types.js';

export interface BufferCopy {
  readonly fromOffset?: number;
  readonly toOffset?: number;
  readonly size?: number;
}

/** Where the CPU can reach a resource that no work is using, reads and writes happen on the spot. */
export class TransferRecorder implements Disposable {
  protected readonly vk: Vk.DeviceCommands;
  #open: Batch | undefined;

  constructor(batch: Batch) {
    this.vk = batch.device.vk;
    this.#open = batch;
  }

  protected get batch(): Batch {
    if (!this.#open) throw disposed('A recording');
    return this.#open;
  }

  /** A copy of `data` that lasts for this submission, such as its uniforms. */
  transient(data: ArrayBufferView, size = data.byteLength): Slice {
    const slice = this.batch.staging.take(size);
    slice.bytes.set(bytesOf(data));
    return slice;
  }

  /** `size` bytes that last for this submission, into which the device copies some ranges of `from`. */
  gather(from: DeviceBuffer, size: number, regions: readonly Vk.BufferCopy[]): Slice {
    const slice = this.batch.staging.take(size);
    const commands = this.next([from, USES.copyFrom], [slice.buffer, USES.copyTo]);
    const placed = regions.map((region) => ({ ...region, dstOffset: slice.offset + region.dstOffset! }));
    this.vk.cmdCopyBuffer(commands, from.handle, slice.buffer.handle, placed);
    return slice;
  }

  /** Sets every 32-bit word. */
  fill(buffer: DeviceBuffer, word = 0): void {
    this.vk.cmdFillBuffer(this.next([buffer, USES.copyTo]), buffer.handle, 0, WHOLE_SIZE, word);
  }

  copyBuffer(from: DeviceBuffer, to: DeviceBuffer, range: BufferCopy = {}): void {
    const { fromOffset = 0, toOffset = 0, size = from.size - fromOffset } = range;
    from.checkRange(fromOffset, size);
    to.checkRange(toOffset, size);
    if (from === to && Math.abs(fromOffset - toOffset) < size) throw invalid('A copy cannot overlap itself.');
    if (size === 0) return;
    const commands = this.next([from, USES.copyFrom], [to, USES.copyTo]);
    this.vk.cmdCopyBuffer(commands, from.handle, to.handle, [
      { srcOffset: fromOffset, dstOffset: toOffset, size },
    ]);
  }

  writeBuffer(buffer: DeviceBuffer, data: ArrayBufferView, offset = 0): void {
    buffer.checkRange(offset, data.byteLength);
    const direct = this.#reachable(buffer);
    if (direct) return direct.set(bytesOf(data), offset);
    const slice = this.transient(data);
    this.copyBuffer(slice.buffer, buffer, { fromOffset: slice.offset, toOffset: offset, size: slice.size });
  }

  /** `into` is full by the time that the submission has finished. */
  readBuffer(buffer: DeviceBuffer, into: Uint8Array, offset = 0): void {
    buffer.checkRange(offset, into.length);
    const direct = this.#reachable(buffer);
    if (direct) return into.set(direct.subarray(offset, offset + into.length));
    const slice = this.batch.staging.take(into.length);
    this.copyBuffer(buffer, slice.buffer, { fromOffset: offset, toOffset: slice.offset, size: slice.size });
    this.batch.readbacks.push(() => into.set(slice.bytes));
  }

  /** Makes a colour image transparent black, and puts a depth image at the far plane. */
  clear(image: DeviceImage): void {
    const [commands, layout] = [this.next([image, USES.copyTo]), layoutFor(image, USES.copyTo)];
    if (isDepth(image.format))
      this.vk.cmdClearDepthStencilImage(commands, image.handle, layout, { depth: 1 }, [image.range]);
    else this.vk.cmdClearColorImage(commands, image.handle, layout, {}, [image.range]);
  }

  /** Copies `rect` of one image to the position `at` in another, or in the same one. */
  copyImage(
    from: DeviceImage,
    to: DeviceImage,
    rect = from.rect,
    at: Pick<Rect, 'x' | 'y'> = rect,
    [fromPart, toPart]: readonly [Subresource, Subresource] = [{}, {}],
  ): void {
    const target = { ...rect, x: at.x, y: at.y };
    from.checkRect(rect, fromPart.level);
    to.checkRect(target, toPart.level);
    const [had, wanted] = [kindOf(from, fromPart), kindOf(to, toPart)];
    if (had !== wanted) throw invalid(`An image of ${had} cannot be copied to one of ${wanted}.`);
    if (from === to && overlap(rect, fromPart, target, toPart))
      throw invalid('A copy cannot overlap itself.');
    const [source, destination] = [from.regionOf(rect, fromPart), to.regionOf(target, toPart)];
    const [reading, writing] =
      from === to ? [USES.copyWithin, USES.copyWithin] : [USES.copyFrom, USES.copyTo];
    const region = {
      srcSubresource: source.imageSubresource,
      srcOffset: source.imageOffset,
      dstSubresource: destination.imageSubresource,
      dstOffset: destination.imageOffset,
      extent: (to.dimension === '3d' ? destination : source).imageExtent,
    };
    const commands = this.next([from, reading], [to, writing]);
    this.vk.cmdCopyImage(commands, from.handle, layoutFor(from, reading), to.handle, layoutFor(to, writing), [
      region,
    ]);
  }

  /** Copies between `part` of an image and rows without gaps that start at `offset` in a buffer. */
  copyTexels(
    direction: 'to image' | 'to buffer',
    image: DeviceImage,
    rect: Rect,
    part: Subresource,
    { buffer, offset }: Pick<Slice, 'buffer' | 'offset'>,
  ): void {
    if (image.samples > 1 || hasStencil(image.format))
      throw invalid(`The texels of an image of ${kindOf(image, part)} have no fixed form in memory.`);
    buffer.checkRange(offset, rect.width * rect.height * image.layersOf(part) * image.pixelBytes);
    const regions = [{ ...image.regionOf(rect, part), bufferOffset: offset }];
    if (direction === 'to image') {
      const commands = this.next([buffer, USES.copyFrom], [image, USES.copyTo]);
      this.vk.cmdCopyBufferToImage(
        commands,
        buffer.handle,
        image.handle,
        layoutFor(image, USES.copyTo),
        regions,
      );
    } else {
      const commands = this.next([image, USES.copyFrom], [buffer, USES.copyTo]);
      this.vk.cmdCopyImageToBuffer(
        commands,
        image.handle,
        layoutFor(image, USES.copyFrom),
        buffer.handle,
        regions,
      );
    }
  }

  /** `rows` start at the first pixel of `rect`, layer after layer. They are read before this returns, and on this thread. */
  writeImage(image: DeviceImage, rect: Rect, rows: Rows, part: Subresource = {}): void {
    image.checkRect(rect, part.level);
    const [stride, height] = [rect.width * image.pixelBytes, rect.height * image.layersOf(part)];
    const direct = this.#reachable(image);
    if (direct) return copyRows(rows, rowsAt(direct, rect, image.pixelBytes), stride, height);
    const slice = this.batch.staging.take(stride * height);
    copyRows(rows, { bytes: slice.bytes, stride }, stride, height);
    this.copyTexels('to image', image, rect, part, slice);
  }

  /** Lends the pixels of `rect` to `read`, by the time that the submission has finished. */
  readImage(image: DeviceImage, rect: Rect, read: (rows: Rows) => void, part: Subresource = {}): void {
    image.checkRect(rect, part.level);
    const direct = this.#reachable(image);
    if (direct) return read(rowsAt(direct, rect, image.pixelBytes));
    const stride = rect.width * image.pixelBytes;
    const slice = this.batch.staging.take(stride * rect.height * image.layersOf(part));
    this.copyTexels('to buffer', image, rect, part, slice);
    this.batch.readbacks.push(() => read({ bytes: slice.bytes, stride }));
  }

  /** Makes each mip level after the first by halving the one before: in one layer, or in all. */
  generateMipmaps(image: DeviceImage, layer?: number): void {
    const blits = Vk.FormatFeature.BLIT_SRC | Vk.FormatFeature.BLIT_DST;
    if (image.levels > 1 && (image.features & blits) !== blits)
      throw unsupported(
        `${this.batch.device.info.name} cannot make mipmaps of ${image.format}: it lacks the format feature BLIT.`,
      );
    const filter = image.filters && !isDepth(image.format) ? Vk.Filter.LINEAR : Vk.Filter.NEAREST;
    const boxOf = (level: number): [Vk.ImageSubresourceLayers, Vk.Offset3D[]] => {
      const part = { level, layer: image.dimension === '3d' ? undefined : layer };
      const { imageSubresource, imageExtent } = image.regionOf(image.rectAt(level), part);
      return [imageSubresource, [{}, { x: imageExtent.width, y: imageExtent.height, z: imageExtent.depth }]];
    };
    const { layout } = USES.copyWithin;
    for (let level = 1; level < image.levels; level++) {
      const [[srcSubresource, srcOffsets], [dstSubresource, dstOffsets]] = [boxOf(level - 1), boxOf(level)];
      const regions = [{ srcSubresource, srcOffsets, dstSubresource, dstOffsets }];
      this.vk.cmdBlitImage(
        this.next([image, USES.copyWithin]),
        image.handle,
        layout,
        image.handle,
        layout,
        regions,
        filter,
      );
    }
  }

  #reachable<T extends DeviceBuffer | DeviceImage>({ resource, mapped }: T): T['mapped'] | undefined {
    resource.assertUsable(this.batch.device);
    return resource.idle ? mapped : undefined;
  }

  /** The command buffer, ready for a command with these uses. */
  protected next(...uses: [DeviceBuffer | DeviceImage, Use][]): Vk.CommandBuffer {
    for (const [target, use] of uses) this.batch.hazards.use(target, use);
    return this.batch.next();
  }

  [Symbol.dispose](): void {
    this.#open = undefined;
  }
}

/** What two images must share for a copy. */
function kindOf(image: DeviceImage, part: Subresource): string {
  const [layers, { format, samples }] = [image.layersOf(part), image];
  return `${format}${layers > 1 ? ` with ${layers} layers` : ''}${samples > 1 ? ` with ${samples} samples` : ''}`;
}

function overlap(a: Rect, aPart: Subresource, b: Rect, bPart: Subresource): boolean {
  const apart = (aPart.level ?? 0) !== (bPart.level ?? 0) || (aPart.layer ?? 0) !== (bPart.layer ?? 0);
  return !apart && Math.abs(a.x - b.x) < a.width && Math.abs(a.y - b.y) < a.height;
}
