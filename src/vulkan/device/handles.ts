/** The instance and the device of `waygate/vulkan`: every command as a method, with its arguments checked. */
import { lazy } from '../../sys/library.js';
import { ANYTHING, FLAG, validator } from '../../sys/options.js';
import { dispose } from '../../sys/scope.js';
import { attempt, checkCount, invalid, unsupported } from '../checks.js';
import { checkArguments, checked } from '../vk/check.js';
import { deviceCommands } from '../vk/commands.js';
import { foreign } from '../vk/foreign.js';
import * as Vk from '../vk/generated/api.js';
import { Owned } from '../vk/owned.js';
import { FOREVER, waitInSlices } from '../vk/waits.js';
import { Context } from './context.js';
import { DMABUF_EXTENSIONS, physicalDevices } from './devices.js';
import { Instance, warnOfMessage } from './instance.js';

/** Device memory that the CPU can use. Disposing it, or the memory, unmaps it and makes `bytes` empty. */
export interface MemoryMapping extends Disposable {
  /** The memory itself, not a copy. */
  readonly bytes: Uint8Array;
}

/** What every device has: each command that takes a `VkDevice`, a `VkQueue` or a `VkCommandBuffer`, and two helpers. */
export interface DeviceMethods extends Vk.DeviceCommands {
  /** The `VkDevice`. Commands fill it in themselves. */
  readonly handle: Vk.Device;
  /** What the device was made from. */
  readonly physicalDevice: Vk.PhysicalDevice;
  /** The commands of its instance. */
  readonly instance: Omit<Vk.InstanceCommands, 'createDevice'>;
  /** The first memory type among `memoryTypeBits` that has all of `properties`. */
  findMemoryType(memoryTypeBits: number, properties: Vk.MemoryProperty | 0): number;
  /** Maps all of some host-visible memory. `mapMemory` gives only an address, which JavaScript cannot use. */
  map(memory: Owned<Vk.DeviceMemory>): MemoryMapping;
}

/** A device that you own. Disposing it destroys what was made from it: wait until it is idle first. */
export interface VulkanDevice extends DeviceMethods, Disposable {}

/** The device of a `Gpu`, which owns it. What you make from it is destroyed with the `Gpu` at the latest. */
export interface GpuDevice extends DeviceMethods {
  /** The queue that the `Gpu` submits to. */
  readonly queue: Vk.Queue;
  /** The index of that queue's family. */
  readonly queueFamily: number;
}

/** An instance, with each command that takes a `VkInstance` or a `VkPhysicalDevice`. Disposing it destroys its devices. */
export interface VulkanInstance extends Omit<Vk.InstanceCommands, 'createDevice'>, Disposable {
  /** The `VkInstance`. Commands fill it in themselves. */
  readonly handle: Vk.Instance;
  /** `vkCreateDevice` */
  createDevice(physicalDevice: Vk.PhysicalDevice, createInfo: Vk.DeviceCreateInfo): VulkanDevice;
}

/** The options of `createInstance()`. */
export interface InstanceOptions {
  /** Turns on the Khronos validation layer, with its synchronization checks. */
  readonly validate?: boolean;
  /** Takes the layer's messages, which otherwise become process warnings. */
  readonly onMessage?: (text: string) => void;
}

const { checkOptions } = validator('gpu.invalid');

const contexts = new WeakMap<DeviceMethods, () => Context>();

/** @internal The device as waygate's own dma-buf code wants it. */
export function contextOf(device: DeviceMethods): Context {
  const context = contexts.get(device);
  if (!context) throw invalid('The first argument must be a device, from createDevice() or gpu.device.');
  return context();
}

function instanceMethods({ vk, handle }: Instance): Vk.InstanceCommands {
  // Without any device, the loader fails here. The caller's own enumeration will say so.
  const found = attempt(() => vk.enumeratePhysicalDevices());
  for (const each of found.ok ? found.value : [])
    if (!handle.find('PhysicalDevice', each)) handle.adopt('PhysicalDevice', each);
  return checked(vk, handle);
}

function methodsOf(
  instance: Instance,
  physicalDevice: Vk.PhysicalDevice,
  handle: Owned<Vk.Device>,
  vk: Vk.DeviceCommands,
  ownQueue?: Vk.Queue,
): DeviceMethods {
  const types = lazy(() => {
    const { memoryTypes, memoryTypeCount } = instance.vk.getPhysicalDeviceMemoryProperties(physicalDevice);
    return memoryTypes.slice(0, memoryTypeCount).map(({ propertyFlags }) => propertyFlags);
  });
  const allocations = new WeakMap<Owned<Vk.DeviceMemory>, { size: number; type: number; mapped?: boolean }>();
  const commands = checked(vk, handle);
  const queues = new Set<Vk.Queue>(ownQueue && [ownQueue]);
  const note = (queue: Vk.Queue): Vk.Queue => (queues.add(queue), queue);
  /** A mistake throws at once, as it does in every other command. */
  const sliced = (command: 'waitForFences' | 'waitSemaphores', args: unknown[]): Promise<Vk.Result> => {
    checkArguments(command, args, handle);
    const wait = commands[command].bind(commands) as (...args: unknown[]) => Promise<Vk.Result>;
    return waitInSlices((args.at(-1) as bigint | undefined) ?? 0n, (slice) => wait(...args.with(-1, slice)));
  };
  /** Vulkan's own waits for idleness have no timeout, so a fence at the end of the queue stands in for them. */
  const drain = async (queue: Vk.Queue): Promise<void> => {
    using fence = vk.createFence({});
    commands.queueSubmit(queue, [], fence.get());
    await sliced('waitForFences', [[fence.get()], true, FOREVER]);
  };
  return {
    ...commands,
    handle: handle.get(),
    physicalDevice,
    instance: instanceMethods(instance),
    getDeviceQueue: (...args) => note(commands.getDeviceQueue(...args)),
    getDeviceQueue2: (...args) => note(commands.getDeviceQueue2(...args)),
    waitForFences: (...args) => sliced('waitForFences', args),
    waitSemaphores: (...args) => sliced('waitSemaphores', args),
    queueWaitIdle: (...args) => (checkArguments('queueWaitIdle', args, handle), drain(...args)),
    deviceWaitIdle: async () => void (handle.get(), await Promise.all([...queues].map(drain))),
    allocateMemory(info) {
      const memory = commands.allocateMemory(info);
      allocations.set(memory, { size: info.allocationSize ?? 0, type: info.memoryTypeIndex ?? 0 });
      return memory;
    },
    findMemoryType(bits, properties) {
      checkCount('memoryTypeBits', Number.isInteger(bits) ? bits >>> 0 : NaN);
      checkCount('properties', Number.isInteger(properties) ? properties : NaN);
      handle.get();
      const index = types().findIndex((flags, i) => bits & (1 << i) && !(properties & ~flags));
      if (index >= 0) return index;
      throw unsupported(
        `None of the memory types 0b${(bits >>> 0).toString(2)} has the properties 0x${properties.toString(16)}.`,
      );
    },
    map(memory) {
      const allocation = allocations.get(memory);
      if (!allocation) throw invalid("map() takes what this device's allocateMemory() returned.");
      if (!(types()[allocation.type]! & Vk.MemoryProperty.HOST_VISIBLE))
        throw invalid('Only HOST_VISIBLE memory can be mapped.');
      if (allocation.mapped) throw invalid('This memory is mapped already.');
      checkCount("A mapping's size", allocation.size);
      const plain = memory.get();
      const view = foreign.viewAt(vk.mapMemory(plain, 0, allocation.size, 0), allocation.size);
      allocation.mapped = true;
      const mapping = new Owned(plain, memory, () => {
        foreign.detach(view);
        allocation.mapped = false;
        vk.unmapMemory(plain);
      });
      return { bytes: new Uint8Array(view), [Symbol.dispose]: () => dispose(mapping) };
    },
  };
}

/** @internal */
export function borrowDevice(context: Context): GpuDevice {
  const { instance, physical, handle, vk, queue } = context;
  handle.adopt('Queue', queue.handle);
  const device = {
    ...methodsOf(instance, physical.handle, handle, vk, queue.handle),
    queue: queue.handle,
    queueFamily: physical.queueFamily,
  };
  contexts.set(device, () => context);
  return device;
}

function createDevice(
  instance: Instance,
  physicalDevice: Vk.PhysicalDevice,
  info: Vk.DeviceCreateInfo,
): VulkanDevice {
  checkArguments('createDevice', [physicalDevice, info], instance.handle);
  const existing = instance.vk.createDevice(physicalDevice, info);
  const methods = methodsOf(instance, physicalDevice, existing, deviceCommands(existing, instance.report));
  const device = { ...methods, [Symbol.dispose]: () => dispose(existing) };
  const absent = DMABUF_EXTENSIONS.filter((name) => !info.enabledExtensionNames?.includes(name));
  const context = lazy(() => {
    if (absent.length > 0)
      throw unsupported(`Sharing a dma-buf needs a device with the extensions ${absent.join(', ')}.`);
    const adopted = new Context(
      instance,
      physicalDevices(instance).find(({ handle }) => handle === physicalDevice)!,
      { existing },
    );
    // Shared images hold fds too, which Vulkan would not close.
    new Owned(existing.get(), existing, () => [...adopted.children].forEach(dispose));
    return adopted;
  });
  contexts.set(device, context);
  return device;
}

/**
 * Makes a Vulkan 1.3 instance.
 *
 * @example
 * ```ts
 * import { createInstance } from 'waygate/vulkan';
 *
 * using instance = createInstance();
 * for (const physicalDevice of instance.enumeratePhysicalDevices()) {
 *   console.log(instance.getPhysicalDeviceProperties(physicalDevice).deviceName);
 * }
 * ```
 */
export function createInstance(
  createInfo: Vk.InstanceCreateInfo = {},
  options: InstanceOptions = {},
): VulkanInstance {
  checkArguments('createInstance', [createInfo]);
  checkOptions(options, { validate: FLAG, onMessage: ANYTHING });
  const { validate, onMessage = warnOfMessage } = options;
  if (typeof onMessage !== 'function') throw invalid('onMessage must be a function.');
  const instance = new Instance(validate ? onMessage : undefined, createInfo);
  return {
    ...instanceMethods(instance),
    handle: instance.handle.get(),
    createDevice: (physicalDevice, info) => createDevice(instance, physicalDevice, info),
    [Symbol.dispose]: () => dispose(instance),
  };
}
