/** Submits work, keeps what it uses alive, and tells when it has finished without ever blocking the loop. */
import { WaygateError } from '../../sys/errors.js';
import type { UniqueFd } from '../../sys/fd.js';
import { dispose } from '../../sys/scope.js';
import { Batch } from '../commands/batch.js';
import { Recorder } from '../commands/recorder.js';
import { createExportable, exportSyncFd, signalled } from '../dmabuf/sync-fd.js';
import * as Vk from '../vk/generated/api.js';
import { FOREVER, waitInSlices } from '../vk/waits.js';
import type { LogicalDevice } from './logical-device.js';

interface Submission {
  readonly batch: Batch;
  /** The value that the timeline reaches when it has finished. */
  readonly serial: bigint;
  readonly fence: UniqueFd | undefined;
  readonly callbacks: ((error?: Error) => void)[];
}

const SPARE_BATCHES = 4;

export class Queue {
  readonly handle: Vk.Queue;
  readonly #timeline: Vk.Semaphore;
  /** If there is one, the loop polls a sync fd for each submission. Otherwise a pool thread does the waiting. */
  #exportable: Vk.Semaphore | undefined;
  readonly #inFlight: Submission[] = [];
  readonly #spare: Batch[] = [];
  #serial = 0n;
  #busy = 0;
  #onIdle: (() => void) | undefined;

  constructor(private readonly device: LogicalDevice) {
    const { vk } = device;
    this.handle = vk.getDeviceQueue(device.physical.queueFamily, 0);
    const semaphoreTypeCreateInfo = { semaphoreType: Vk.SemaphoreType.TIMELINE };
    this.#timeline = vk.createSemaphore({ next: { semaphoreTypeCreateInfo } }).get();
    // Software drivers make a sync fd by finishing all their work on the spot.
    if (device.syncFds && !device.software) this.#exportable = createExportable(vk).get();
  }

  /** Calls `record` at once. If that throws, so does this, and nothing is submitted. */
  submit(record: (commands: Recorder) => void): Promise<void> {
    const submission = this.#start(record);
    return new Promise((resolve, reject) => {
      if (submission) submission.callbacks.push((error) => (error ? reject(error) : resolve()));
      else resolve();
    });
  }

  /** For work that nobody waits for. Later work still comes after it. */
  post(record: (commands: Recorder) => void): void {
    this.#start(record);
  }

  /** Calls back when the work that has been submitted so far has ended, in whatever way. */
  whenDone(callback: () => void): void {
    const last = this.#inFlight.at(-1);
    if (last) last.callbacks.push(() => callback());
    else queueMicrotask(callback);
  }

  /** Puts off the device's end until `work`, which uses it from another thread, has ended. */
  async hold<T>(work: () => Promise<T>): Promise<T> {
    this.#busy++;
    try {
      return await work();
    } finally {
      if (--this.#busy === 0) this.#onIdle?.();
    }
  }

  /** For the device's end: calls back as soon as nothing is being recorded or run. */
  whenIdle(callback: () => void): void {
    if (this.#busy === 0) callback();
    else this.#onIdle = callback;
  }

  #start(record: (commands: Recorder) => void): Submission | undefined {
    this.device.assertUsable();
    const batch = this.#spare.pop() ?? new Batch(this.device);
    let submission: Submission | undefined;
    this.#busy++;
    try {
      {
        using recorder = new Recorder(batch);
        record(recorder);
      }
      const commands = batch.end();
      return (submission = commands && this.#send(batch, commands));
    } catch (error) {
      if (error instanceof WaygateError && error.code === 'gpu.device-lost') this.device.lose(error);
      throw error;
    } finally {
      batch.hazards.close(submission !== undefined);
      if (!submission) this.#recycle(batch);
      else if (this.#inFlight.push(submission) === 1) void this.#follow();
    }
  }

  #send(batch: Batch, commandBuffer: Vk.CommandBuffer): Submission {
    const { vk } = this.device;
    const serial = this.#serial + 1n;
    const stageMask = Vk.PipelineStage2.ALL_COMMANDS;
    const signalSemaphoreInfos: Vk.SemaphoreSubmitInfo[] = [
      { semaphore: this.#timeline, value: serial, stageMask },
    ];
    if (this.#exportable) signalSemaphoreInfos.push({ semaphore: this.#exportable, stageMask });
    const work = {
      waitSemaphoreInfos: batch.waits,
      commandBufferInfos: [{ commandBuffer }],
      signalSemaphoreInfos,
    };
    vk.queueSubmit2(this.handle, [work], undefined);
    this.#serial = serial;
    return { batch, serial, fence: this.#takeFence(), callbacks: [] };
  }

  #takeFence(): UniqueFd | undefined {
    try {
      return this.#exportable && exportSyncFd(this.device.vk, this.#exportable);
    } catch {
      // Out of fds, most likely. The work is under way, and the semaphore cannot be signalled again.
      return (this.#exportable = undefined);
    }
  }

  async #follow(): Promise<void> {
    const { vk } = this.device;
    for (let submission = this.#inFlight[0]; submission;) {
      const { batch, serial, callbacks } = submission;
      let failure: Error | undefined;
      try {
        using fence = submission.fence;
        if (fence) await signalled(fence);
        if (!fence || vk.getSemaphoreCounterValue(this.#timeline) < serial)
          await waitInSlices(FOREVER, (slice) =>
            vk.waitSemaphores({ semaphores: [this.#timeline], values: [serial] }, slice),
          );
      } catch (error) {
        this.device.lose((failure = error as Error));
      }
      try {
        if (!failure) for (const readback of batch.readbacks) readback();
      } catch (error) {
        failure = error as Error;
      }
      // Work that is submitted from here on starts its own follower if this was the last submission.
      this.#inFlight.shift();
      submission = this.#inFlight[0];
      this.#recycle(batch);
      for (const callback of callbacks) callback(failure);
    }
  }

  #recycle(batch: Batch): void {
    try {
      batch.reset();
      if (this.#spare.length < SPARE_BATCHES) this.#spare.push(batch);
      else dispose(batch);
    } finally {
      if (--this.#busy === 0) this.#onIdle?.();
    }
  }
}
