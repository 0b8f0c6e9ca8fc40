/** The optional features of a device, by their Vulkan names. Each that a device has is turned on. */
import type * as Vk from '../vk/generated/api.js';
import type { PhysicalDevice } from './devices.js';
import type { Instance } from './instance.js';

/** All that the compositor's renderer asks for. */
const BASIC = [
  'robustBufferAccess',
  'fillModeNonSolid',
  'fragmentStoresAndAtomics',
  'vertexPipelineStoresAndAtomics',
  'independentBlend',
] as const;

const VULKAN_1_0 = [
  ...BASIC,
  'depthBiasClamp',
  'drawIndirectFirstInstance',
  'geometryShader',
  'imageCubeArray',
  'multiDrawIndirect',
  'occlusionQueryPrecise',
  'sampleRateShading',
  'samplerAnisotropy',
  'shaderClipDistance',
  'shaderCullDistance',
  'shaderFloat64',
  'shaderImageGatherExtended',
  'shaderInt16',
  'shaderInt64',
  'shaderResourceMinLod',
  'shaderSampledImageArrayDynamicIndexing',
  'shaderStorageImageReadWithoutFormat',
  'shaderStorageImageWriteWithoutFormat',
  'shaderTessellationAndGeometryPointSize',
  'tessellationShader',
  'wideLines',
] as const;
const VULKAN_1_1 = [
  'shaderDrawParameters',
  'storageBuffer16BitAccess',
  'storagePushConstant16',
  'uniformAndStorageBuffer16BitAccess',
  'variablePointers',
  'variablePointersStorageBuffer',
] as const;
const VULKAN_1_2 = [
  'runtimeDescriptorArray',
  'shaderFloat16',
  'shaderInt8',
  'shaderSampledImageArrayNonUniformIndexing',
  'shaderSubgroupExtendedTypes',
  'vulkanMemoryModel',
  'vulkanMemoryModelDeviceScope',
] as const;
const VULKAN_1_3 = ['shaderDemoteToHelperInvocation', 'shaderTerminateInvocation'] as const;

/** In the order of their bits in VkSubgroupFeatureFlags. */
const SUBGROUPS = [
  'subgroupBasic',
  'subgroupVote',
  'subgroupArithmetic',
  'subgroupBallot',
  'subgroupShuffle',
  'subgroupShuffleRelative',
  'subgroupClustered',
  'subgroupQuad',
] as const;

/** A feature that a device may lack. The names are Vulkan's. */
export type FeatureName =
  | (typeof VULKAN_1_0 | typeof VULKAN_1_1 | typeof VULKAN_1_2 | typeof VULKAN_1_3 | typeof SUBGROUPS)[number]
  | 'timestampComputeAndGraphics';

export interface FeatureSelection {
  readonly features: ReadonlySet<FeatureName>;
  /** The stages that can use subgroups. */
  readonly subgroupStages: Vk.ShaderStage | 0;
  /** What turns the features on. */
  readonly info: Pick<Vk.DeviceCreateInfo, 'enabledFeatures' | 'next'>;
}

const REQUIRED = {
  physicalDeviceVulkan12Features: { timelineSemaphore: true },
  physicalDeviceVulkan13Features: { synchronization2: true, dynamicRendering: true, maintenance4: true },
};

/** Without `all`, only the basic features are looked for, which is quicker. */
export function selectFeatures(
  { vk }: Instance,
  { handle, limits }: PhysicalDevice,
  all = false,
  without: readonly FeatureName[] = [],
): FeatureSelection {
  const features = new Set<FeatureName>();
  const pick = <Name extends FeatureName>(
    names: readonly Name[],
    has: (name: Name, index: number) => unknown,
  ): object => {
    const found = names.filter((name, index) => has(name, index) && !without.includes(name));
    for (const name of found) features.add(name);
    return Object.fromEntries(found.map((name) => [name, true]));
  };
  const core = vk.getPhysicalDeviceFeatures(handle);
  const enabledFeatures = pick(all ? VULKAN_1_0 : BASIC, (name) => core[name]);
  if (!all) return { features, subgroupStages: 0, info: { enabledFeatures, next: REQUIRED } };

  const { next: offered } = vk.getPhysicalDeviceFeatures2(
    handle,
    'physicalDeviceVulkan11Features',
    'physicalDeviceVulkan12Features',
    'physicalDeviceVulkan13Features',
  );
  const next = {
    physicalDeviceVulkan11Features: pick(VULKAN_1_1, (name) => offered.physicalDeviceVulkan11Features[name]),
    physicalDeviceVulkan12Features: {
      ...pick(VULKAN_1_2, (name) => offered.physicalDeviceVulkan12Features[name]),
      ...REQUIRED.physicalDeviceVulkan12Features,
    },
    physicalDeviceVulkan13Features: {
      ...pick(VULKAN_1_3, (name) => offered.physicalDeviceVulkan13Features[name]),
      ...REQUIRED.physicalDeviceVulkan13Features,
    },
  };
  const properties = vk.getPhysicalDeviceProperties2(handle, 'physicalDeviceSubgroupProperties');
  const { supportedOperations, supportedStages } = properties.next.physicalDeviceSubgroupProperties;
  pick(SUBGROUPS, (_, bit) => supportedOperations & (1 << bit));
  pick(['timestampComputeAndGraphics'], () => limits.timestampComputeAndGraphics);
  return { features, subgroupStages: supportedStages, info: { enabledFeatures, next } };
}
