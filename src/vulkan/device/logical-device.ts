/** A VkDevice with its features, memory and samplers, and the owner of last resort of all that is made from it. */
import { disposed } from '../../sys/errors.js';
import { Signal } from '../../sys/signal.js';
import { unsupported } from '../checks.js';
import { supportsSyncFds, SYNC_FD_EXTENSION } from '../dmabuf/sync-fd.js';
import { Samplers } from '../resources/sampler.js';
import { deviceCommands } from '../vk/commands.js';
import type * as Vk from '../vk/generated/api.js';
import type { Owned } from '../vk/owned.js';
import type { Filled } from '../vk/types.js';
import { type DeviceInfo, DMABUF_EXTENSIONS, type PhysicalDevice } from './devices.js';
import { type FeatureName, selectFeatures } from './features.js';
import type { Instance } from './instance.js';
import { Allocator } from './memory.js';

export interface DeviceOptions {
  /** Turns on every feature that the toolkit can use, and debug names. */
  readonly toolkit?: boolean;
  /** Treats any device as a discrete GPU, so that tests reach those paths without one. */
  readonly staged?: boolean;
  /** Treats the device as if it lacked these, likewise for tests. */
  readonly without?: readonly FeatureName[];
  /** A device that someone else has made. It serves for memory and images, but not for work. */
  readonly existing?: Owned<Vk.Device>;
}

export class LogicalDevice {
  readonly handle: Owned<Vk.Device>;
  readonly vk: Vk.DeviceCommands;
  readonly info: DeviceInfo;
  readonly limits: Filled<Vk.PhysicalDeviceLimits>;
  readonly features: ReadonlySet<FeatureName>;
  readonly subgroupStages: Vk.ShaderStage | 0;
  /** The device is the CPU, so staging a copy for it would be waste. */
  readonly software: boolean;
  readonly syncFds: boolean;
  /** After how many turns in all the driver ends a shader's loops, if it is known to. */
  readonly loopLimit: number | undefined;
  readonly allocator: Allocator;
  readonly samplers: Samplers;
  /** The device was reset or removed. All that is left to do is to dispose it. */
  readonly lost = new Signal<[error: Error]>();
  /** Whatever is still here when the device ends is disposed with it. */
  readonly children = new Set<Disposable>();
  protected closed = false;
  #loss: Error | undefined;

  constructor(
    readonly instance: Instance,
    readonly physical: PhysicalDevice,
    { toolkit, staged, without, existing }: DeviceOptions,
  ) {
    const { features, subgroupStages, info } = selectFeatures(instance, physical, toolkit, without);
    this.features = features;
    this.subgroupStages = subgroupStages;
    this.info = physical.info;
    this.limits = physical.limits;
    this.software = physical.info.type === 'cpu' && !staged;
    this.loopLimit = physical.info.driver.startsWith('llvmpipe Mesa 22.') ? 65535 : undefined;
    this.syncFds = supportsSyncFds(instance, physical);
    this.handle =
      existing ??
      instance.vk.createDevice(physical.handle, {
        ...info,
        queueCreateInfos: [{ queueFamilyIndex: physical.queueFamily, queuePriorities: [1] }],
        enabledExtensionNames: [
          ...(this.info.dmabuf ? DMABUF_EXTENSIONS : []),
          ...(this.syncFds ? [SYNC_FD_EXTENSION] : []),
        ],
      });
    this.vk = deviceCommands(this.handle, instance.report);
    this.allocator = new Allocator(instance, physical, this.vk);
    this.samplers = new Samplers(this.vk, this.limits.maxSamplerAnisotropy);
  }

  get disposed(): boolean {
    return this.closed;
  }

  assertUsable(): void {
    if (this.#loss) throw this.#loss;
    if (this.closed) throw disposed('The GPU');
  }

  /** `user` is the subject of "... needs". */
  require(feature: FeatureName, user: string): void {
    if (!this.features.has(feature))
      throw unsupported(`${user} needs the feature ${feature}, which ${this.info.name} lacks.`);
  }

  /** Gives an object the name that debuggers and validation messages show. */
  setName(objectType: Vk.ObjectType, objectHandle: bigint, objectName: string | undefined): void {
    if (objectName !== undefined && this.instance.debugUtils)
      this.vk.setDebugUtilsObjectNameEXT({ objectType, objectHandle, objectName });
  }

  lose(error: Error): void {
    if (this.#loss) return;
    this.#loss = error;
    this.lost.emit(error);
  }
}
