/** `waygate/vulkan`: typed bindings for Vulkan 1.3, with owning handles. See docs/vulkan.md. */
import { inspect } from 'node:util';
import { invalid } from './checks.js';
import { checkArguments } from './vk/check.js';
import { globalCommands } from './vk/commands.js';
import type { ExtensionProperties, LayerProperties } from './vk/generated/api.js';
import type { Filled } from './vk/types.js';

export { DMABUF_EXTENSIONS } from './device/devices.js';
export {
  createInstance,
  type DeviceMethods,
  type GpuDevice,
  type InstanceOptions,
  type MemoryMapping,
  type VulkanDevice,
  type VulkanInstance,
} from './device/handles.js';
export * from './dmabuf/sharing.js';
export { VulkanError } from './vk/error.js';
export * from './vk/generated/api.js';
export type { Owned } from './vk/owned.js';
export * from './vk/types.js';

/** `vkEnumerateInstanceVersion` */
export function enumerateInstanceVersion(): number {
  return globalCommands().enumerateInstanceVersion();
}

/** `vkEnumerateInstanceLayerProperties` */
export function enumerateInstanceLayerProperties(): Filled<LayerProperties>[] {
  return globalCommands().enumerateInstanceLayerProperties();
}

/** `vkEnumerateInstanceExtensionProperties` */
export function enumerateInstanceExtensionProperties(layerName?: string): Filled<ExtensionProperties>[] {
  checkArguments('enumerateInstanceExtensionProperties', [layerName]);
  return globalCommands().enumerateInstanceExtensionProperties(layerName);
}

/** Combines 64-bit flags. Those above bit 30 are bigints, which JavaScript's `|` does not mix with numbers. */
export function flags(...bits: (number | bigint)[]): bigint {
  if (!bits.every((bit) => typeof bit === 'bigint' || Number.isInteger(bit)))
    throw invalid(`flags() takes whole numbers, not ${inspect(bits)}.`);
  return bits.reduce<bigint>((all, bit) => all | BigInt(bit), 0n);
}
