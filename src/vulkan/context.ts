/** An open Vulkan device, and the owner of last resort of everything that is made from it. */
import { disposed, ok, type Result } from '../sys/errors.js';
import { dispose } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import {
  chooseDevice,
  type DeviceChoice,
  type DeviceInfo,
  DMABUF_EXTENSIONS,
  type PhysicalDevice,
  physicalDevices,
} from './devices.js';
import { Instance } from './instance.js';
import { Allocator } from './memory.js';
import { Pipelines } from './pipeline.js';
import { Queue } from './queue.js';
import { SYNC_FD_EXTENSION, supportsSyncFds } from './sync-fd.js';
import { deviceCommands } from './vk/commands.js';
import type * as Vk from './vk/generated/api.js';
import type { Owned } from './vk/owned.js';
import type { Filled } from './vk/types.js';

export interface ContextOptions extends DeviceChoice {
  /** Turns on the Khronos validation layer, with its synchronization checks. */
  readonly validate?: boolean;
  /** Takes the layer's messages, which otherwise become process warnings. */
  readonly onMessage?: (text: string) => void;
  /** Treats any device as a discrete GPU, so that tests reach those paths without one. */
  readonly staged?: boolean;
}

/** Each is on if the device has it. */
const FEATURES = [
  'robustBufferAccess',
  'fillModeNonSolid',
  'fragmentStoresAndAtomics',
  'vertexPipelineStoresAndAtomics',
  'independentBlend',
] as const;

export type Features = Readonly<Record<(typeof FEATURES)[number], boolean>>;

export class Context implements Disposable {
  readonly vk: Vk.DeviceCommands;
  readonly info: DeviceInfo;
  readonly limits: Filled<Vk.PhysicalDeviceLimits>;
  readonly features: Features;
  /** The device is the CPU, so staging a copy for it would be waste. */
  readonly software: boolean;
  readonly syncFds: boolean;
  readonly allocator: Allocator;
  readonly pipelines: Pipelines;
  readonly queue: Queue;
  /** The device was reset or removed. All that is left to do is to dispose the context. */
  readonly lost = new Signal<[error: Error]>();
  /** Whatever is still here when the context ends is disposed with it. */
  readonly children = new Set<Disposable>();
  #disposed = false;
  #loss: Error | undefined;

  /** A device that does not fit is a result. A missing loader, driver or layer throws. */
  static open(options: ContextOptions = {}): Result<Context> {
    const { validate, onMessage = (text) => process.emitWarning(text, 'VulkanValidation') } = options;
    const instance = new Instance(validate ? onMessage : undefined);
    let context: Context | undefined;
    try {
      const device = chooseDevice(physicalDevices(instance), options);
      return device.ok ? ok((context = new Context(instance, device.value, options))) : device;
    } finally {
      if (!context) dispose(instance);
    }
  }

  private constructor(
    readonly instance: Instance,
    readonly physical: PhysicalDevice,
    { staged }: ContextOptions,
  ) {
    const offered = instance.vk.getPhysicalDeviceFeatures(physical.handle);
    this.features = Object.fromEntries(FEATURES.map((name) => [name, offered[name]])) as Features;
    this.info = physical.info;
    this.limits = physical.limits;
    this.software = physical.info.type === 'cpu' && !staged;
    this.syncFds = supportsSyncFds(instance, physical);
    this.vk = deviceCommands(this.#createDevice(), instance.report);
    this.allocator = new Allocator(this);
    this.pipelines = new Pipelines(this);
    this.queue = new Queue(this);
  }

  #createDevice(): Owned<Vk.Device> {
    return this.instance.vk.createDevice(this.physical.handle, {
      queueCreateInfos: [{ queueFamilyIndex: this.physical.queueFamily, queuePriorities: [1] }],
      enabledExtensionNames: [
        ...(this.info.dmabuf ? DMABUF_EXTENSIONS : []),
        ...(this.syncFds ? [SYNC_FD_EXTENSION] : []),
      ],
      enabledFeatures: this.features,
      next: {
        physicalDeviceVulkan12Features: { timelineSemaphore: true },
        physicalDeviceVulkan13Features: {
          synchronization2: true,
          dynamicRendering: true,
          maintenance4: true,
        },
      },
    });
  }

  get disposed(): boolean {
    return this.#disposed;
  }

  assertUsable(): void {
    if (this.#loss) throw this.#loss;
    if (this.#disposed) throw disposed('The GPU');
  }

  lose(error: Error): void {
    if (this.#loss) return;
    this.#loss = error;
    this.lost.emit(error);
  }

  /** Never waits: if work is in flight, the device goes when that has finished. */
  [Symbol.dispose](): void {
    if (this.#disposed) return;
    this.#disposed = true;
    this.queue.whenIdle(() => {
      [...this.children].reverse().forEach(dispose);
      dispose(this.instance);
    });
  }
}
