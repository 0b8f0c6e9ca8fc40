/**
 * `waygate/gpu`: compute and graphics on Vulkan, with shaders written in TypeScript. See docs/gpu.md.
 * Every type that a call can return is exported, so that a library's declarations can name it.
 */
export { type DeviceInfo, type DeviceType, listDevices } from '../vulkan/device/devices.js';
export type { FeatureName } from '../vulkan/device/features.js';
export type {
  DepthBias,
  StencilFace,
  StencilOperation,
  StencilState,
} from '../vulkan/pipelines/graphics-state.js';
export type { GpuDevice } from '../vulkan/device/handles.js';
export type { Comparison } from '../vulkan/resources/sampler.js';
export { type Gpu, type GpuLimits, type GpuOptions, type GpuRegion, openGpu } from './toolkit/gpu.js';

export { offsetOf, strideOf } from './schema/packing.js';
export type {
  ArraySchema,
  Data,
  Fields,
  Kind,
  MatrixSchema,
  NumberKind,
  NumberList,
  RawBytes,
  Schema,
  StructSchema,
  Value,
  ValueLike,
  Values,
  VectorSchema,
  VectorSize,
} from './schema/schema.js';
export * from './shader/constructors.js';

export type { Bindings } from './shader/bindings.js';
export { fn, type ShaderFunction } from './shader/function.js';
export { push, sampled, storage, storageTexture, uniform } from './shader/layout.js';
export type {
  BindingLayout,
  BindingOptions,
  LayoutEntry,
  SampledEntry,
  SampledOptions,
  StorageEntry,
  StorageFormat,
  StorageTextureEntry,
  TextureDimension,
  UniformEntry,
  ValueEntry,
} from './shader/layout.js';
export type { ShaderCode } from './shader/module.js';
export type { ComputeInvocation, FragmentInvocation, VertexInvocation } from './shader/stages.js';
export * from './shader/statements.js';
export type {
  ComparisonImage,
  SampledImage,
  StorageImage,
  Texel,
  TextureCoordinates,
  TextureList,
} from './shader/textures.js';
export type * from './shader/types.js';

export type { LoadedMesh, MeshPart } from './files/mesh-file.js';
export type { LoadTextureOptions } from './files/picture.js';
export type { Arguments } from './toolkit/arguments.js';
export type { BufferOf, BufferOptions, TypedBuffer } from './toolkit/buffer.js';
export { Camera, transform, type TransformOptions } from './toolkit/camera.js';
export type { Commands } from './toolkit/commands.js';
export type { ComputePipeline, Steps } from './toolkit/compute-pipeline.js';
export type { CopyOptions } from './toolkit/copy.js';
export type { PrimitiveStages } from './toolkit/draw-shaders.js';
export type { Draw, Drawable, DrawPack, DrawRange, DrawGeometry, VertexBuffer } from './toolkit/drawable.js';
export type { ElementFunction, FunctionLayout, GpuFunction } from './toolkit/function.js';
export type { Attachment, GraphOptions, GraphPass, RenderGraph } from './toolkit/graph.js';
export type { Mesh, MeshData, VertexOf } from './toolkit/mesh.js';
export type { RenderOptions } from './toolkit/pass.js';
export type { DispatchSize, Extent, Program, ProgramOptions } from './toolkit/program.js';
export type { Query } from './toolkit/query.js';
export type {
  FullscreenVaryings,
  RenderPipeline,
  RenderPipelineOptions,
  VertexOutput,
} from './toolkit/render-pipeline.js';
export type { RenderState, Topology } from './toolkit/render-state.js';
export type { Shape, ShapeVertex } from './toolkit/shapes.js';
export type { Texture, TextureFormat, TextureOptions } from './toolkit/texture.js';
