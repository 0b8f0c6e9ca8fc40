/** A VkDevice with its features, memory and samplers, and the owner of last resort of all that is made from it. */
import { disposed } from '../sys/errors.js';
import { Signal } from '../sys/signal.js';
import { type DeviceInfo, DMABUF_EXTENSIONS, type PhysicalDevice } from './devices.js';
import type { Instance } from './instance.js';
import { Allocator } from './memory.js';
import { Samplers } from './sampler.js';
import { SYNC_FD_EXTENSION, supportsSyncFds } from './sync-fd.js';
import { deviceCommands } from './vk/commands.js';
import type * as Vk from './vk/generated/api.js';
import type { Owned } from './vk/owned.js';
import type { Filled } from './vk/types.js';

/** Each is on if the device has it. */
const FEATURES = [
  'robustBufferAccess',
  'fillModeNonSolid',
  'fragmentStoresAndAtomics',
  'vertexPipelineStoresAndAtomics',
  'independentBlend',
] as const;

export type Features = Readonly<Record<(typeof FEATURES)[number], boolean>>;

export class LogicalDevice {
  readonly vk: Vk.DeviceCommands;
  readonly info: DeviceInfo;
  readonly limits: Filled<Vk.PhysicalDeviceLimits>;
  readonly features: Features;
  /** The device is the CPU, so staging a copy for it would be waste. */
  readonly software: boolean;
  readonly syncFds: boolean;
  readonly allocator: Allocator;
  readonly samplers: Samplers;
  /** The device was reset or removed. All that is left to do is to dispose the context. */
  readonly lost = new Signal<[error: Error]>();
  /** Whatever is still here when the context ends is disposed with it. */
  readonly children = new Set<Disposable>();
  protected closed = false;
  #loss: Error | undefined;

  /** `staged` treats any device as a discrete GPU. */
  constructor(
    readonly instance: Instance,
    readonly physical: PhysicalDevice,
    staged = false,
  ) {
    const offered = instance.vk.getPhysicalDeviceFeatures(physical.handle);
    this.features = Object.fromEntries(FEATURES.map((name) => [name, offered[name]])) as Features;
    this.info = physical.info;
    this.limits = physical.limits;
    this.software = physical.info.type === 'cpu' && !staged;
    this.syncFds = supportsSyncFds(instance, physical);
    this.vk = deviceCommands(this.#createDevice(), instance.report);
    this.allocator = new Allocator(instance, physical, this.vk);
    this.samplers = new Samplers(this.vk);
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
    return this.closed;
  }

  assertUsable(): void {
    if (this.#loss) throw this.#loss;
    if (this.closed) throw disposed('The GPU');
  }

  lose(error: Error): void {
    if (this.#loss) return;
    this.#loss = error;
    this.lost.emit(error);
  }
}
