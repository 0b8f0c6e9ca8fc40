/** A shader library, as a user would publish it. Its declarations must be able to name every type in it. */
/* eslint-disable @typescript-eslint/explicit-function-return-type -- the inferred types are what is tested */
import { openApp } from 'waygate/client';
import * as gpu from 'waygate/gpu';
import {
  array,
  earlyReturn,
  type Expr,
  f32,
  fn,
  mat3,
  sampled,
  storage,
  struct,
  u32,
  uniform,
  variable,
  vec2,
  vec3,
  vec4,
  when,
} from 'waygate/gpu';
import * as vk from 'waygate/vulkan';

export const Body = struct({ p: vec3 });
export const Trail = array(struct({ turn: mat3, half: gpu.hvec2 }), 4);
export const layout = {
  bodies: storage(Body, { set: 1 }),
  gain: uniform(f32),
  step: gpu.push(u32),
  sky: sampled({ dimension: 'cube' }),
  shadows: sampled({ compare: 'less', count: 2 }),
  out: gpu.storageTexture('r32float', { dimension: '3d' }),
};

export const relu = fn([f32], f32, (x) => {
  when(x.lt(0), () => earlyReturn(0));
  return x;
});
export const parts = (v: Expr<typeof vec3>) => ({
  compared: v.lt(0),
  chosen: v.x.lt(0).select(1, 0),
  method: v.add,
  matrix: mat3(v, v, v),
  body: Body({ p: v }),
  memory: variable(Trail, []),
  lanes: variable(vec3, v).xy,
});
export const seen = ({ bodies, sky, shadows, out }: gpu.Bindings<typeof layout>) => ({
  bodies,
  sky,
  shadows,
  out,
  one: shadows.at(0),
  body: bodies.at(0),
});

export const device = await gpu.openGpu();
export const { limits, features, info, device: raw } = device;
export const bodies = device.buffer(
  Body,
  Array.from([1, 2], (i) => ({ p: [i, 0, 0] })),
);
export const [values, bytes, handle] = [
  await bodies.read(),
  await bodies.read({ into: new ArrayBuffer(32) }),
  bodies.handle,
];
export const program = device.program({
  layout,
  main({ bodies, sky, shadows, gain }, { index }) {
    const { p } = bodies.at(index);
    let d = p.x;
    d = d.add(1);
    let whole = bodies.at(0);
    whole = Body({ p: whole.p.mul(d) });
    p.xy.set(vec2(relu(d), shadows.at(index).compare([0, 0], gain)));
    p.set(sky.sample(whole.p).rgb);
    variable(u32, index.add(d.gt(0).select(1, 0))).set(d.gt(0).select(1, 0).add(index));
    // @ts-expect-error a cube is sampled by a direction
    sky.sample([0, 0]);
    // @ts-expect-error the wrong argument
    relu(index);
    // @ts-expect-error several conditions are not one
    when(p.lt(0), () => {});
  },
});
export const twice = device.fn(Body, f32, ({ p }) => p.length());
export const steps = device.pipeline(layout, () => {});
export const depthOnly = device.renderPipeline({
  vertices: Body,
  vertex: ({ p }) => ({ position: vec4(p, 1) }),
});
export const drawables = [bodies, device.buffer(vec3, 3)].map((vertices) =>
  depthOnly.drawable({}, { mesh: { vertices } }),
);
export const model = await device.loadMesh(Body, 'model.obj');
export const { bounds, parts: materials, indices } = model;
export const time: number = await device.submit((commands) => commands.queryTime(() => {}));
export const query = (commands: gpu.Commands) => commands.queryOcclusion([], []);
export const region = device.region((made) => Promise.resolve(made));
export const frames = (await openApp()).run(({ overlay }) => overlay.button('Go'));

export const instance = vk.createInstance();
export const fence = raw.createFence({});
export const properties = instance.getPhysicalDeviceProperties2(
  raw.physicalDevice,
  'physicalDeviceIDProperties',
);
// @ts-expect-error this struct cannot stand in that chain
raw.createBuffer({ next: { memoryDedicatedAllocateInfo: {} } });
// @ts-expect-error a fence is no buffer
raw.getBufferMemoryRequirements(fence.get());
