/** `waygate/gpu`: compute and graphics on Vulkan, with shaders written in TypeScript. See docs/gpu.md. */
export { type DeviceInfo, listDevices } from '../vulkan/devices.js';
export { type Gpu, type GpuOptions, openGpu } from './toolkit/gpu.js';

export type { Schema, Value } from './schema/schema.js';
export {
  array,
  bool,
  f32,
  i32,
  ivec2,
  ivec3,
  ivec4,
  mat2,
  mat3,
  mat4,
  struct,
  u32,
  uvec2,
  uvec3,
  uvec4,
  vec2,
  vec3,
  vec4,
} from './shader/constructors.js';
export { push, sampled, storage, storageTexture, uniform } from './shader/layout.js';
export { barrier, discard, repeat, repeatWhile, shared, variable, when } from './shader/statements.js';
export type { Expr } from './shader/types.js';

export type { TypedBuffer } from './toolkit/buffer.js';
export { Camera, transform } from './toolkit/camera.js';
export type { Commands } from './toolkit/commands.js';
export type { Draw, Drawable, DrawPack } from './toolkit/drawable.js';
export type { GpuFunction } from './toolkit/function.js';
export type { RenderGraph } from './toolkit/graph.js';
export type { Mesh } from './toolkit/mesh.js';
export type { RenderOptions } from './toolkit/pass.js';
export type { ComputePipeline } from './toolkit/compute-pipeline.js';
export type { Program } from './toolkit/program.js';
export type { RenderPipeline } from './toolkit/render-pipeline.js';
export type { Texture, TextureFormat } from './toolkit/texture.js';
