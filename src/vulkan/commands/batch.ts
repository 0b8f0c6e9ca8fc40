/** Everything that one submission holds while it is recorded and run. It is then emptied for the next. */
import { dispose, Scope } from '../../sys/scope.js';
import type { LogicalDevice } from '../device/logical-device.js';
import { Descriptors } from '../pipelines/descriptors.js';
import { Hazards } from './hazards.js';
import { Staging } from './staging.js';
import * as Vk from '../vk/generated/api.js';

export class Batch implements Disposable {
  readonly staging: Staging;
  readonly descriptors: Descriptors;
  hazards: Hazards;
  /** Ends when the work has finished, failed or been discarded. */
  scope = new Scope();
  /** These run if the work succeeds, while its staging memory is still intact. */
  readbacks: (() => void)[] = [];
  waits: Vk.SemaphoreSubmitInfo[] = [];
  readonly #parts = new Scope();
  readonly #pool: Vk.CommandPool;
  readonly #commands: Vk.CommandBuffer;
  #begun = false;

  constructor(readonly device: LogicalDevice) {
    const { vk, physical } = device;
    const pool = vk.createCommandPool({
      flags: Vk.CommandPoolCreate.TRANSIENT,
      queueFamilyIndex: physical.queueFamily,
    });
    this.#pool = this.#parts.use(pool).get();
    this.#commands = vk.allocateCommandBuffers({ commandPool: this.#pool, commandBufferCount: 1 })[0]!;
    this.staging = this.#parts.use(new Staging(device));
    this.descriptors = this.#parts.use(new Descriptors(vk));
    this.hazards = new Hazards(device);
  }

  /** The command buffer, ready for a command whose uses have been declared to `hazards`. */
  next(): Vk.CommandBuffer {
    if (!this.#begun)
      this.device.vk.beginCommandBuffer(this.#commands, { flags: Vk.CommandBufferUsage.ONE_TIME_SUBMIT });
    this.#begun = true;
    this.hazards.settle(this.#commands);
    return this.#commands;
  }

  /** Returns nothing if there is no work for the device. */
  end(): Vk.CommandBuffer | undefined {
    if (!this.#begun) return undefined;
    this.hazards.finish(this.#commands);
    this.device.vk.endCommandBuffer(this.#commands);
    return this.#commands;
  }

  reset(): void {
    const { scope, hazards } = this;
    this.scope = new Scope();
    this.hazards = new Hazards(this.device);
    this.readbacks = [];
    this.waits = [];
    try {
      if (this.#begun) this.device.vk.resetCommandPool(this.#pool, 0);
      this.#begun = false;
      this.descriptors.reset();
    } finally {
      hazards.release();
      this.staging.reset();
      dispose(scope);
    }
  }

  [Symbol.dispose](): void {
    dispose(this.#parts);
  }
}
