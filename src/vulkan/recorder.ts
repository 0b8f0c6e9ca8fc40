/** The commands of one submission. Each checks its arguments, and gets the barriers that it needs. */
import { disposed } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import type { Batch } from './batch.js';
import { type BufferBinding, type Invocation, prepare } from './bindings.js';
import type { DeviceBuffer } from './device-buffer.js';
import { checkCount, invalid, unsupported } from './checks.js';
import { DEPTH_FORMAT } from './format.js';
import { layoutFor, USES } from './hazards.js';
import type { Use } from './resource.js';
import type { DeviceImage } from './device-image.js';
import { type RenderPass, recordPass } from './pass.js';
import { copyRows, type Rect, type Rows, rowsAt } from '../graphics/rows.js';
import type { Slice } from './staging.js';
import { importSyncFd } from './sync-fd.js';
import { bytesOf } from './vk/foreign.js';
import * as Vk from './vk/generated/api.js';
import { WHOLE_SIZE } from './vk/types.js';

export interface Dispatch extends Invocation {
  /** How many workgroups, or where the device finds those three numbers. */
  readonly groups: readonly [x: number, y: number, z: number] | Omit<BufferBinding, 'size'>;
}

export interface BufferCopy {
  readonly fromOffset?: number;
  readonly toOffset?: number;
  readonly size?: number;
}

/**
 * Usable only within the callback of `Queue.submit`. Where the CPU can reach a resource that no work is
 * using, reads and writes happen on the spot.
 */
export class Recorder implements Disposable {
  readonly #vk: Vk.DeviceCommands;
  #open: Batch | undefined;

  constructor(batch: Batch) {
    this.#vk = batch.device.vk;
    this.#open = batch;
  }

  get #batch(): Batch {
    if (!this.#open) throw disposed('A recording');
    return this.#open;
  }

  /** Disposes `resource` when the device has finished with this submission. */
  keep(resource: Disposable): void {
    this.#batch.scope.use(resource);
  }

  /** Holds this submission back, on the device, until a sync fd has signalled. */
  waitFor(fence: UniqueFd): void {
    const [batch, vk] = [this.#batch, this.#vk];
    if (!batch.device.syncFds) throw unsupported(`${batch.device.info.name} cannot wait for sync fds.`);
    const semaphore = batch.scope.use(vk.createSemaphore({})).get();
    importSyncFd(vk, semaphore, fence);
    batch.waits.push({ semaphore, stageMask: Vk.PipelineStage2.ALL_COMMANDS });
    batch.next();
  }

  /** A copy of `data` that lasts for this submission, such as its uniforms. */
  transient(data: ArrayBufferView): Slice {
    const slice = this.#batch.staging.take(data.byteLength);
    slice.bytes.set(bytesOf(data));
    return slice;
  }

  dispatch(dispatch: Dispatch): void {
    const [batch, vk] = [this.#batch, this.#vk];
    const { groups } = dispatch;
    if (dispatch.pipeline.graphics) throw invalid('A graphics pipeline cannot be dispatched.');
    if ('buffer' in groups) {
      groups.buffer.checkRange(groups.offset ?? 0, 12);
      if ((groups.offset ?? 0) % 4 !== 0)
        throw invalid('Workgroup counts must start at a multiple of 4 bytes.');
      batch.hazards.use(groups.buffer, USES.indirect);
    } else {
      for (const [axis, limit] of batch.device.limits.maxComputeWorkGroupCount.entries())
        checkCount(`The number of workgroups along ${'xyz'[axis]}`, groups[axis]!, limit);
    }
    const bind = prepare(batch, dispatch);
    const commands = batch.next();
    bind(commands);
    if ('buffer' in groups) vk.cmdDispatchIndirect(commands, groups.buffer.handle, groups.offset ?? 0);
    else vk.cmdDispatch(commands, ...groups);
  }

  pass(pass: RenderPass): void {
    recordPass(this.#batch, pass);
  }

  /** Sets every 32-bit word. */
  fill(buffer: DeviceBuffer, word = 0): void {
    const vk = this.#vk;
    vk.cmdFillBuffer(this.#next([buffer, USES.copyTo]), buffer.handle, 0, WHOLE_SIZE, word);
  }

  copyBuffer(from: DeviceBuffer, to: DeviceBuffer, range: BufferCopy = {}): void {
    const { fromOffset = 0, toOffset = 0, size = from.size - fromOffset } = range;
    from.checkRange(fromOffset, size);
    to.checkRange(toOffset, size);
    if (from === to && Math.abs(fromOffset - toOffset) < size) throw invalid('A copy cannot overlap itself.');
    if (size === 0) return;
    const vk = this.#vk;
    const commands = this.#next([from, USES.copyFrom], [to, USES.copyTo]);
    vk.cmdCopyBuffer(commands, from.handle, to.handle, [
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
    const slice = this.#batch.staging.take(into.length);
    this.copyBuffer(buffer, slice.buffer, { fromOffset: offset, toOffset: slice.offset, size: slice.size });
    this.#batch.readbacks.push(() => into.set(slice.bytes));
  }

  /** Makes a colour image transparent black, and puts a depth image at the far plane. */
  clear(image: DeviceImage): void {
    const vk = this.#vk;
    const [commands, layout] = [this.#next([image, USES.copyTo]), layoutFor(image, USES.copyTo)];
    if (image.format !== DEPTH_FORMAT)
      vk.cmdClearColorImage(commands, image.handle, layout, {}, [image.range]);
    else vk.cmdClearDepthStencilImage(commands, image.handle, layout, { depth: 1 }, [image.range]);
  }

  /** Copies `rect` of one image to the position `at` in another. */
  copyImage(from: DeviceImage, to: DeviceImage, rect = from.rect, at: Pick<Rect, 'x' | 'y'> = rect): void {
    from.checkRect(rect);
    to.checkRect({ ...rect, x: at.x, y: at.y });
    if (from.format !== to.format)
      throw invalid(`An image of ${from.format} cannot be copied to one of ${to.format}.`);
    const vk = this.#vk;
    const { imageSubresource: layers, imageExtent: extent } = regionOf(from, rect);
    vk.cmdCopyImage(
      this.#next([from, USES.copyFrom], [to, USES.copyTo]),
      from.handle,
      layoutFor(from, USES.copyFrom),
      to.handle,
      layoutFor(to, USES.copyTo),
      [{ srcSubresource: layers, srcOffset: rect, dstSubresource: layers, dstOffset: at, extent }],
    );
  }

  /** `rows` start at the first pixel of `rect`. They are read before this returns, and on this thread. */
  writeImage(image: DeviceImage, rect: Rect, rows: Rows): void {
    image.checkRect(rect);
    const stride = rect.width * image.pixelBytes;
    const direct = this.#reachable(image);
    if (direct) return copyRows(rows, rowsAt(direct, rect, image.pixelBytes), stride, rect.height);
    const vk = this.#vk;
    const { buffer, offset, bytes } = this.#batch.staging.take(stride * rect.height);
    copyRows(rows, { bytes, stride }, stride, rect.height);
    const commands = this.#next([buffer, USES.copyFrom], [image, USES.copyTo]);
    const region = { ...regionOf(image, rect), bufferOffset: offset };
    vk.cmdCopyBufferToImage(commands, buffer.handle, image.handle, layoutFor(image, USES.copyTo), [region]);
  }

  /** Lends the pixels of `rect` to `read`, by the time that the submission has finished. */
  readImage(image: DeviceImage, rect: Rect, read: (rows: Rows) => void): void {
    image.checkRect(rect);
    const direct = this.#reachable(image);
    if (direct) return read(rowsAt(direct, rect, image.pixelBytes));
    const vk = this.#vk;
    const stride = rect.width * image.pixelBytes;
    const { buffer, offset, bytes } = this.#batch.staging.take(stride * rect.height);
    const commands = this.#next([image, USES.copyFrom], [buffer, USES.copyTo]);
    const region = { ...regionOf(image, rect), bufferOffset: offset };
    vk.cmdCopyImageToBuffer(commands, image.handle, layoutFor(image, USES.copyFrom), buffer.handle, [region]);
    this.#batch.readbacks.push(() => read({ bytes, stride }));
  }

  #reachable<T extends DeviceBuffer | DeviceImage>({ resource, mapped }: T): T['mapped'] | undefined {
    resource.assertUsable(this.#batch.device);
    return resource.idle ? mapped : undefined;
  }

  #next(...uses: [DeviceBuffer | DeviceImage, Use][]): Vk.CommandBuffer {
    for (const [target, use] of uses) this.#batch.hazards.use(target, use);
    return this.#batch.next();
  }

  [Symbol.dispose](): void {
    this.#open = undefined;
  }
}

function regionOf({ range }: DeviceImage, rect: Rect): Vk.BufferImageCopy {
  return {
    imageSubresource: { aspectMask: range.aspectMask, layerCount: 1 },
    imageOffset: rect,
    imageExtent: { width: rect.width, height: rect.height, depth: 1 },
  };
}
