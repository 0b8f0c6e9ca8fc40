/** Checks what a dispatch or a draw hands to its shaders, declares the uses, and binds it. */
import { checkCount, invalid, unsupported } from '../checks.js';
import type { Batch } from '../commands/batch.js';
import { layoutFor } from '../commands/hazards.js';
import type { DeviceBuffer } from '../resources/device-buffer.js';
import type { DeviceImage, ImageDimension, Subresource } from '../resources/device-image.js';
import type { Sampler } from '../resources/sampler.js';
import * as Vk from '../vk/generated/api.js';
import { VECTOR_FORMATS } from './graphics-state.js';
import { type BindingSlot, DESCRIPTOR_TYPES, type Pipeline } from './pipeline.js';

export interface BufferBinding {
  readonly buffer: DeviceBuffer;
  readonly offset?: number;
  readonly size?: number;
}

export interface ImageBinding extends Subresource {
  readonly image: DeviceImage;
  /** What the shader declares. The default is `2d`. */
  readonly dimension?: ImageDimension;
  readonly sampler?: Sampler;
}

export type Binding = BufferBinding | ImageBinding | { readonly images: readonly ImageBinding[] };

export interface PipelineCall {
  readonly pipeline: Pipeline;
  /** One for each of the pipeline's slots, in their order. */
  readonly bindings: readonly Binding[];
  readonly push?: ArrayBufferView;
}

const { Access2: Access } = Vk;

/** Returns the function that records the binding, once the barriers are in place. */
export function prepare(
  batch: Batch,
  { pipeline, bindings, push }: PipelineCall,
): (commands: Vk.CommandBuffer) => void {
  const { vk } = batch.device;
  const { bindings: slots, pushBytes, graphics, layout, barrierStages: stages } = pipeline;
  batch.hazards.keep(pipeline.resource);
  if (bindings.length !== slots.length)
    throw invalid(`The pipeline takes ${slots.length} bindings, and was given ${bindings.length}.`);
  if ((push?.byteLength ?? 0) !== pushBytes)
    throw invalid(
      `The pipeline takes ${pushBytes} bytes of push constants, and was given ${push?.byteLength ?? 0}.`,
    );

  const sets = batch.descriptors.allocate(pipeline);
  const writes = slots.map((slot, index): Vk.WriteDescriptorSet => {
    const write = {
      dstSet: sets[slot.set ?? 0],
      dstBinding: slot.binding,
      descriptorType: DESCRIPTOR_TYPES[slot.kind],
    };
    const given = bindings[index]!;
    if (slot.texel && 'buffer' in given)
      return { ...write, texelBufferView: [useTexels(batch, slot, given, stages)] };
    const takesBuffer = slot.kind === 'storage' || slot.kind === 'uniform';
    if (takesBuffer && 'buffer' in given)
      return { ...write, bufferInfo: [useBuffer(batch, slot, given, stages)] };
    if (!takesBuffer && 'image' in given)
      return { ...write, imageInfo: [useImage(batch, slot, given, stages)] };
    if (!takesBuffer && 'images' in given && given.images.length === slot.count)
      return { ...write, imageInfo: given.images.map((each) => useImage(batch, slot, each, stages)) };
    throw invalid(`Binding ${slot.binding} takes ${takesBuffer ? 'a buffer' : 'an image'}.`);
  });
  if (sets.length > 0) vk.updateDescriptorSets(writes, []);

  const point = graphics ? Vk.PipelineBindPoint.GRAPHICS : Vk.PipelineBindPoint.COMPUTE;
  return (commands) => {
    vk.cmdBindPipeline(commands, point, pipeline.handle);
    if (sets.length > 0) vk.cmdBindDescriptorSets(commands, point, layout, 0, sets, []);
    if (push && pushBytes > 0) vk.cmdPushConstants(commands, layout, pipeline.stages, 0, push);
  };
}

function storageAccess({ write }: BindingSlot): number {
  return Access.SHADER_READ | (write ? Access.SHADER_WRITE : 0);
}

function useBuffer(
  { device: { limits }, hazards }: Batch,
  slot: BindingSlot,
  { buffer, offset = 0, size = buffer.size - offset }: BufferBinding,
  stages: number,
): Vk.DescriptorBufferInfo {
  const uniform = slot.kind === 'uniform';
  const alignment = uniform ? limits.minUniformBufferOffsetAlignment : limits.minStorageBufferOffsetAlignment;
  buffer.checkRange(offset, size);
  checkCount(
    `The size of a ${slot.kind} binding`,
    size,
    uniform ? limits.maxUniformBufferRange : limits.maxStorageBufferRange,
  );
  if (offset % alignment !== 0)
    throw invalid(`The offset of a ${slot.kind} binding must be a multiple of ${alignment}, not ${offset}.`);
  // Some validation layers count a uniform buffer's reads as the shader's own.
  hazards.use(buffer, { stages, access: storageAccess(slot) | (uniform ? Access.UNIFORM_READ : 0) });
  // No range may be empty, but a single byte holds no element either.
  return size > 0 ? { buffer: buffer.handle, offset, range: size } : { buffer: buffer.handle, range: 1 };
}

/** The view lasts as long as the submission. */
function useTexels(
  { device: { vk, limits }, hazards, scope }: Batch,
  slot: BindingSlot,
  { buffer, size = buffer.size }: BufferBinding,
  stages: number,
): Vk.BufferView {
  const { kind, size: lanes } = slot.texel!;
  buffer.checkRange(0, size);
  checkCount('The length of a texel buffer', size / (4 * lanes), limits.maxTexelBufferElements, 1);
  hazards.use(buffer, { stages, access: storageAccess(slot) });
  const format = VECTOR_FORMATS[kind][lanes - 1];
  return scope.use(vk.createBufferView({ buffer: buffer.handle, format, range: size })).get();
}

function useImage(
  { device, hazards }: Batch,
  slot: BindingSlot,
  binding: ImageBinding,
  stages: number,
): Vk.DescriptorImageInfo {
  const { image, sampler = {}, dimension = '2d', level } = binding;
  const sampled = slot.kind === 'sampled';
  const mipmaps = image.levels > 1 && level === undefined;
  if (image.samples > 1)
    throw invalid('A shader cannot read a multisampled image: resolve it into another first.');
  image.checkUsage(sampled ? 'sampled' : 'storage');
  const mixes = sampler.filter !== 'nearest' || (mipmaps && sampler.mipFilter === 'linear');
  if (sampled && mixes && !image.filters && !sampler.compare)
    throw unsupported(`${device.info.name} can sample ${image.format} only with the filter 'nearest'.`);
  const layout = sampled ? Vk.ImageLayout.SHADER_READ_ONLY_OPTIMAL : Vk.ImageLayout.GENERAL;
  hazards.use(image, { stages, access: storageAccess(slot), layout });
  return {
    sampler: sampled ? device.samplers.get(sampler, mipmaps) : undefined,
    imageView: image.viewOf(sampled ? 'sampled' : 'storage', dimension, binding),
    imageLayout: layoutFor(image, { layout }),
  };
}
