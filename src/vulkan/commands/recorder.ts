/** The commands of one submission. Each checks its arguments, and gets the barriers that it needs. */
import type { UniqueFd } from '../../sys/fd.js';
import { type BufferBinding, type PipelineCall, prepare } from '../pipelines/bindings.js';
import { checkCount, invalid, unsupported } from '../checks.js';
import type { DeviceBuffer } from '../resources/device-buffer.js';
import type { DeviceImage } from '../resources/device-image.js';
import { USES } from './hazards.js';
import { recordPass, type RenderPass } from './pass.js';
import { openQueries } from './queries.js';
import { importSyncFd } from '../dmabuf/sync-fd.js';
import { TransferRecorder } from './transfers.js';
import * as Vk from '../vk/generated/api.js';

export interface Dispatch extends PipelineCall {
  /** How many workgroups, or where the device finds those three numbers. */
  readonly groups: readonly [x: number, y: number, z: number] | Omit<BufferBinding, 'size'>;
}

/** Usable only within the callback of `Queue.submit`. */
export class Recorder extends TransferRecorder {
  /** Disposes `resource` when the device has finished with this submission. */
  keep(resource: Disposable): void {
    this.batch.scope.use(resource);
  }

  /** Holds this submission back, on the device, until a sync fd has signalled. */
  waitFor(fence: UniqueFd): void {
    const { batch, vk } = this;
    if (!batch.device.syncFds) throw unsupported(`${batch.device.info.name} cannot wait for sync fds.`);
    const semaphore = batch.scope.use(vk.createSemaphore({})).get();
    importSyncFd(vk, semaphore, fence);
    batch.waits.push({ semaphore, stageMask: Vk.PipelineStage2.ALL_COMMANDS });
    batch.next();
  }

  dispatch(dispatch: Dispatch): void {
    const { batch, vk } = this;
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
    recordPass(this.batch, pass);
  }

  /** Tells `done` how many milliseconds the device took for what `record` records. */
  time(record: () => void, done: (milliseconds: number) => void): void {
    const { batch, vk } = this;
    const { instance, physical, limits } = batch.device;
    batch.device.require('timestampComputeAndGraphics', 'Timing');
    const bits = instance.vk.getPhysicalDeviceQueueFamilyProperties(physical.handle)[physical.queueFamily]!
      .timestampValidBits;
    const pool = openQueries(batch, Vk.QueryType.TIMESTAMP, 2, ([start, end]) =>
      done((Number(BigInt.asUintN(bits, end! - start!)) * limits.timestampPeriod) / 1e6),
    );
    vk.cmdWriteTimestamp2(batch.next(), Vk.PipelineStage2.ALL_COMMANDS, pool, 0);
    record();
    vk.cmdWriteTimestamp2(batch.next(), Vk.PipelineStage2.ALL_COMMANDS, pool, 1);
  }

  /** Groups what `record` records under a name that debuggers show. */
  label(labelName: string, record: () => void): void {
    const { batch, vk } = this;
    if (!batch.device.instance.debugUtils) return record();
    vk.cmdBeginDebugUtilsLabelEXT(batch.next(), { labelName });
    try {
      record();
    } finally {
      vk.cmdEndDebugUtilsLabelEXT(batch.next());
    }
  }

  /** The command buffer, for commands that may do anything to `targets`. Images are in the general layout. */
  lend(targets: readonly (DeviceBuffer | DeviceImage)[]): Vk.CommandBuffer {
    for (const target of targets) this.batch.hazards.use(target, USES.anything);
    return this.batch.next();
  }
}
