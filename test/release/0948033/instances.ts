/** Instances of the generic types that this release added. ../b70e27f/instances.ts has the others. */
/* eslint-disable @typescript-eslint/unbound-method -- only their types are used */
import * as g from 'waygate/gpu';
import type * as vk from 'waygate/vulkan';

const gpu = await g.openGpu();

export const Vertex = g.struct({ position: g.vec3, weight: g.f16, tint: g.hvec4 });
export const buffers = { f16: gpu.buffer<typeof g.f16>, hvec2: gpu.buffer<typeof g.hvec2> };
export const offsetOf = g.offsetOf<typeof Vertex.fields>;
export const shaderFunction = g.fn<[typeof g.f32, typeof g.vec2], typeof g.vec3>;
export const shaderProcedure = g.fn<[typeof g.u32]>;
export const fnAsync = gpu.fnAsync<typeof Vertex, typeof g.f32>;
export const loadMesh = gpu.loadMesh<typeof Vertex.fields>;
export declare const query: g.Query<number>;

export const layout = { vertices: g.storage(Vertex), gain: g.uniform(g.f32) };
export const programAsync = gpu.programAsync<typeof layout>;
export const renderPipelineAsync = gpu.renderPipelineAsync<typeof layout, typeof Vertex.fields>;

export declare const owned: vk.Owned<vk.Buffer>;
export declare const filled: vk.Filled<vk.MemoryRequirements>;
export declare const chained: vk.Chained<vk.MemoryRequirements2, vk.LinkOf<vk.MemoryRequirements2>>;
