/** An open Vulkan device with its queue and pipelines: what the renderer and the toolkit work with. */
import { ok, type Result } from '../sys/errors.js';
import { dispose } from '../sys/scope.js';
import { chooseDevice, type DeviceChoice, physicalDevices } from './devices.js';
import { Instance } from './instance.js';
import { LogicalDevice } from './logical-device.js';
import { Pipelines } from './pipeline.js';
import { Queue } from './queue.js';

export interface ContextOptions extends DeviceChoice {
  /** Turns on the Khronos validation layer, with its synchronization checks. */
  readonly validate?: boolean;
  /** Takes the layer's messages, which otherwise become process warnings. */
  readonly onMessage?: (text: string) => void;
  /** Treats any device as a discrete GPU, so that tests reach those paths without one. */
  readonly staged?: boolean;
}

export class Context extends LogicalDevice implements Disposable {
  readonly pipelines = new Pipelines(this);
  readonly queue = new Queue(this);

  /** A device that does not fit is a result. A missing loader, driver or layer throws. */
  static open(options: ContextOptions = {}): Result<Context> {
    const { validate, onMessage = (text) => process.emitWarning(text, 'VulkanValidation') } = options;
    const instance = new Instance(validate ? onMessage : undefined);
    let context: Context | undefined;
    try {
      const device = chooseDevice(physicalDevices(instance), options);
      return device.ok ? ok((context = new Context(instance, device.value, options.staged))) : device;
    } finally {
      if (!context) dispose(instance);
    }
  }

  /** Never waits: if work is in flight, the device goes when that has finished. */
  [Symbol.dispose](): void {
    if (this.closed) return;
    this.closed = true;
    this.queue.whenIdle(() => {
      [...this.children].reverse().forEach(dispose);
      dispose(this.instance);
    });
  }
}
