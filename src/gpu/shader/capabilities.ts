/** Which device features a SPIR-V module needs. The numbers are the capabilities of the SPIR-V specification. */
import type { FeatureName } from '../../vulkan/device/features.js';
import type { Reflection } from './reflect.js';
import { shaderError, type ShaderStage } from './trace.js';

/** Matrix, Shader, InputAttachment, Sampled1D, Image1D, SampledBuffer, ImageBuffer, StorageImageExtendedFormats, ImageQuery and DerivativeControl. */
const ALWAYS = [0, 1, 40, 43, 44, 46, 47, 49, 50, 51];

const FEATURES: Record<number, FeatureName> = {
  2: 'geometryShader',
  3: 'tessellationShader',
  9: 'shaderFloat16',
  10: 'shaderFloat64',
  11: 'shaderInt64',
  22: 'shaderInt16',
  23: 'shaderTessellationAndGeometryPointSize',
  24: 'shaderTessellationAndGeometryPointSize',
  25: 'shaderImageGatherExtended',
  29: 'shaderSampledImageArrayDynamicIndexing',
  32: 'shaderClipDistance',
  33: 'shaderCullDistance',
  34: 'imageCubeArray',
  35: 'sampleRateShading',
  39: 'shaderInt8',
  42: 'shaderResourceMinLod',
  45: 'imageCubeArray',
  52: 'sampleRateShading',
  55: 'shaderStorageImageReadWithoutFormat',
  56: 'shaderStorageImageWriteWithoutFormat',
  61: 'subgroupBasic',
  62: 'subgroupVote',
  63: 'subgroupArithmetic',
  64: 'subgroupBallot',
  65: 'subgroupShuffle',
  66: 'subgroupShuffleRelative',
  67: 'subgroupClustered',
  68: 'subgroupQuad',
  4427: 'shaderDrawParameters',
  4433: 'storageBuffer16BitAccess',
  4434: 'uniformAndStorageBuffer16BitAccess',
  4435: 'storagePushConstant16',
  4441: 'variablePointersStorageBuffer',
  4442: 'variablePointers',
  5301: 'shaderSampledImageArrayNonUniformIndexing',
  5302: 'runtimeDescriptorArray',
  5307: 'shaderSampledImageArrayNonUniformIndexing',
  5345: 'vulkanMemoryModel',
  5346: 'vulkanMemoryModelDeviceScope',
  5379: 'shaderDemoteToHelperInvocation',
};

const EXTENSIONS = [
  'SPV_KHR_storage_buffer_storage_class',
  'SPV_KHR_non_semantic_info',
  'SPV_KHR_16bit_storage',
  'SPV_KHR_shader_draw_parameters',
  'SPV_KHR_terminate_invocation',
  'SPV_KHR_variable_pointers',
  'SPV_KHR_vulkan_memory_model',
  'SPV_EXT_demote_to_helper_invocation',
  'SPV_EXT_descriptor_indexing',
];

/** Throws for what no `Gpu` can run. */
export function featuresOf(
  { capabilities, extensions, resources, indexesSamplers }: Reflection,
  stage: ShaderStage,
): FeatureName[] {
  const optional = capabilities.filter((each) => !ALWAYS.includes(each));
  const unknown = optional.find((each) => !FEATURES[each]);
  const needed =
    extensions.find((each) => !EXTENSIONS.includes(each)) ?? (unknown && `the SPIR-V capability ${unknown}`);
  if (needed) throw shaderError(`The ${stage} shader needs ${needed}, which waygate does not turn on.`);

  const features = optional.map((each) => FEATURES[each]!);
  if (indexesSamplers) features.push('shaderSampledImageArrayDynamicIndexing');
  if (stage !== 'compute' && resources.some(({ write }) => write))
    features.push(stage === 'fragment' ? 'fragmentStoresAndAtomics' : 'vertexPipelineStoresAndAtomics');
  return features;
}
