/** Compiled against the published declarations, and never run. Each marked line must be a type error. */
/* eslint-disable @typescript-eslint/no-unsafe-call -- errors have no type */
import {
  array,
  type Expr,
  f32,
  i32,
  mat4,
  openGpu,
  push,
  repeat,
  sampled,
  storage,
  struct,
  u32,
  uniform,
  type Value,
  variable,
  vec2,
  vec3,
  vec4,
  when,
} from 'waygate/gpu';

function is<T>(_value: T): void {}

const gpu = await openGpu();
const Particle = struct({ position: vec3, life: f32, trail: array(vec2, 4) });
const [floats, words, particles] = [gpu.buffer(f32, 1), gpu.buffer(u32, 1), gpu.buffer(Particle, 1)];
const picture = gpu.texture({ width: 1, height: 1 });

is<Float32Array>(await gpu.fn(f32, f32, (x) => x.mul(2).add(10)).run(new Float32Array([1, 2])));
is<Int32Array>(await gpu.fn(Particle, i32, (particle) => i32(particle.life)).run([]));
is<Value<typeof Particle>[]>(await particles.read());
is<Uint32Array>(await words.map());
// @ts-expect-error the wrong typed array
await gpu.fn(f32, f32, (x) => x).run(new Int32Array(1));
// @ts-expect-error the wrong result
gpu.fn(f32, u32, (x) => x);
// @ts-expect-error the wrong typed array
gpu.buffer(u32, new Float32Array(1));
// @ts-expect-error a missing field
particles.write([{ position: [0, 0, 0], life: 1 }]);
// @ts-expect-error a short vector
gpu.buffer(vec3, [[1, 2]]);

const program = gpu.program({
  layout: { data: storage(f32), particles: storage(Particle), gain: uniform(f32) },
  over: 'data',
  main({ data, particles, gain }, { index }) {
    is<Expr<typeof vec3>>(gain.mul(particles.at(index).position));
    is<Expr<typeof vec2>>(particles.at(0).trail.at(1).yx);
    is<Expr<typeof u32>>(gain.gt(0).select(index, 0));
    particles.at(index).position.x.set(1);
    repeat(i32(4), (i) => is<Expr<typeof i32>>(i));
    repeat(data.length, (i) => is<Expr<typeof u32>>(i));
    // @ts-expect-error no implicit conversion
    gain.add(index);
    // @ts-expect-error sizes differ
    vec3(1).add(vec2(1));
    // @ts-expect-error too few components
    vec4(vec2(1), 1);
    // @ts-expect-error no such component
    is(vec2(1).z);
    // @ts-expect-error not for integers
    index.sin();
    // @ts-expect-error not for floats
    data.at(0).atomicAdd(1);
    // @ts-expect-error a uniform is read-only
    gain.set(1);
    // @ts-expect-error the wrong element
    data.at(index).set(index);
    // @ts-expect-error a float is no index
    data.at(gain);
    // @ts-expect-error a float is no condition
    when(gain, () => {});
    // @ts-expect-error JavaScript's operators
    is(gain * 2);
    // @ts-expect-error the wrong first value
    variable(vec2, vec3(1));
    // @ts-expect-error the matrix is too wide
    mat4(new Float32Array(16)).mul(vec3(1));
  },
});
await program.run({ data: floats, particles, gain: 1 });
// @ts-expect-error a missing binding
await program.run({ data: floats, particles });
// @ts-expect-error the wrong buffer
await program.run({ data: words, particles, gain: 1 });
// @ts-expect-error the wrong value
await program.run({ data: floats, particles, gain: [1, 2] });
// @ts-expect-error workgroup counts are u32
await program.run({ data: floats, particles, gain: 1 }, { indirect: floats });
// @ts-expect-error a uniform has no length
gpu.program({ layout: { gain: uniform(f32) }, over: 'gain', main() {} });

const Vertex = struct({ position: vec2 });
const mesh = gpu.mesh(Vertex, 'quad');
const pipeline = gpu.renderPipeline({
  vertices: Vertex,
  layout: { tint: push(vec4), picture: sampled() },
  vertex: ({ position }) => ({ position: vec4(position, 0, 1), uv: position }),
  fragment(varyings, { picture, tint }) {
    // @ts-expect-error the vertex shader has no such output
    is(varyings.normal);
    return picture.sample(varyings.uv).mul(tint);
  },
});
const drawable = pipeline.drawable({ tint: [1, 1, 1, 1], picture }, { mesh });
// @ts-expect-error a missing mesh
pipeline.drawable({ tint: [1, 1, 1, 1], picture });
// @ts-expect-error a mesh of other vertices
drawable.setGeometry({ mesh: gpu.mesh(struct({ position: vec3 }), 'quad') });
// @ts-expect-error a buffer is no texture
drawable.set({ picture: floats });
// @ts-expect-error a draw pack cannot change
drawable.compile().set({ picture });
// @ts-expect-error a colour has four components
gpu.renderPipeline({ fragment: ({ uv }) => uv });
// @ts-expect-error no position
gpu.renderPipeline({ vertex: () => ({ color: vec4(1) }), fragment: () => vec4(1) });

await gpu.submit((commands) => {
  commands.render(picture, [drawable, drawable.compile()]);
  // @ts-expect-error a pipeline is no draw
  commands.render(picture, [pipeline]);
  // @ts-expect-error a missing binding
  commands.dispatch(program, { data: floats, gain: 1 });
  // @ts-expect-error different elements
  commands.copy(floats, words);
});

gpu.graph({
  attachments: { scene: 'rgba16float' },
  // @ts-expect-error no such attachment
  passes: { show: { reads: ['sceen'], writes: ['target'], draw: () => [] } },
});
// @ts-expect-error the lower layers are private
is(gpu.context);
