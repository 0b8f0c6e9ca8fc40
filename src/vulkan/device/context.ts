/** An open Vulkan device with its queue and pipelines: what the renderer and the toolkit work with. */
import { ok, type Result } from '../../sys/errors.js';
import { dispose } from '../../sys/scope.js';
import { chooseDevice, type DeviceChoice, physicalDevices } from './devices.js';
import { DEBUG_UTILS, Instance, warnOfMessage } from './instance.js';
import { type DeviceOptions, LogicalDevice } from './logical-device.js';
import { Pipelines } from '../pipelines/pipeline.js';
import { Queue } from './queue.js';

export interface ContextOptions extends DeviceChoice, DeviceOptions {
  /** Turns on the Khronos validation layer, with its synchronization checks. */
  readonly validate?: boolean;
  /** Takes the layer's messages, which otherwise become process warnings. */
  readonly onMessage?: (text: string) => void;
}

export class Context extends LogicalDevice implements Disposable {
  readonly pipelines: Pipelines = new Pipelines(this, (work) => this.queue.hold(work));
  #queue: Queue | undefined;

  /** A device that does not fit is a result. A missing loader, driver or layer throws. */
  static open(options: ContextOptions = {}): Result<Context> {
    const { validate, toolkit, onMessage = warnOfMessage } = options;
    const instance = new Instance(validate ? onMessage : undefined, {
      enabledExtensionNames: toolkit ? [DEBUG_UTILS] : [],
    });
    let context: Context | undefined;
    try {
      const device = chooseDevice(physicalDevices(instance), options);
      return device.ok ? ok((context = new Context(instance, device.value, options))) : device;
    } finally {
      if (!context) dispose(instance);
    }
  }

  get queue(): Queue {
    return (this.#queue ??= new Queue(this));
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
