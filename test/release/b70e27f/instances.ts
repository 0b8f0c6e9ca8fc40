/** Instances of the release's generic types, which have no members to compare until they are given arguments. */
/* eslint-disable @typescript-eslint/unbound-method -- only their types are used */
import type { AppEvents } from 'waygate/client';
import * as g from 'waygate/gpu';

const gpu = await g.openGpu();
export declare const events: AppEvents;

export const Particle = g.struct({ at: g.vec3, age: g.u32, turn: g.mat3, trail: g.array(g.vec2, 4) });
export const buffers = {
  f32: gpu.buffer<typeof g.f32>,
  ivec2: gpu.buffer<typeof g.ivec2>,
  mat4: gpu.buffer<typeof g.mat4>,
  struct: gpu.buffer<typeof Particle>,
};
export const fn = gpu.fn<typeof Particle, typeof g.f32>;
export const variables = { i32: g.variable<typeof g.i32>, vec2: g.variable<typeof g.vec2> };
export const shared = g.shared<typeof g.u32>;

export const layout = {
  particles: g.storage(Particle),
  gain: g.uniform(g.f32),
  tint: g.push(g.vec4),
  picture: g.sampled(),
  canvas: g.storageTexture('rgba8unorm'),
};
export const program = gpu.program<typeof layout>;
export const pipeline = gpu.pipeline<typeof layout>;
export const mesh = gpu.mesh<typeof Particle.fields>;
export const renderPipeline = gpu.renderPipeline<typeof layout, typeof Particle.fields>;
export const graph = gpu.graph<'scene'>;
