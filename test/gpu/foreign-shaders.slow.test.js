// Blocks, images and constants as glslang's GLSL and HLSL declare them, and numbers that Vulkan leaves undefined.
import { execFileSync } from 'node:child_process';
import t from 'tap';
import * as toolkit from '../../dist/gpu/index.js';
import { openToolkit } from '../support/toolkit.js';
import { nextEvent } from '../support/wait.js';

const { array, f32, mat4, repeat, sampled, storage, struct, u32, uniform, variable, vec2, vec4 } = toolkit;

const gpu = openToolkit(t);
const read = async (buffer) => [...(await buffer.read())];
const glsl = (text) => ({ glsl: `#version 450\nlayout(local_size_x = 1) in;\n${text}` });
const hlsl = (input) => ({
  spirv: execFileSync('glslc', ['-fshader-stage=compute', '-x', 'hlsl', '-o', '-', '-'], { input }),
});
const OUT = 'layout(binding = 0) buffer Out { vec4 result; };';

/** What the shader leaves in the vec4 at binding 0. */
async function resultOf(main, layout, args) {
  const out = gpu.buffer(vec4, 1);
  await gpu.program({ layout: { out: storage(vec4), ...layout }, main }).run({ out, ...args }, { groups: 1 });
  return read(out);
}

/** The entry that the error offers for the shader's binding 1, or for its push constants. */
function offeredFor(main) {
  try {
    gpu.program({ layout: { out: storage(vec4) }, main });
  } catch ({ message }) {
    const [, entry] = /fits[^:]*: (.*)/.exec(message);
    return new Function(...Object.keys(toolkit), `return ${entry}`)(...Object.values(toolkit));
  }
}

t.test('a block with a header and an unsized array', async (t) => {
  const main = glsl(`${OUT} layout(binding = 1) buffer B { uint count; uint items[]; };
    void main() { result = vec4(count, items[0], items[2], items.length()); }`);
  const List = struct({ count: u32, items: array(u32, 3) });
  const list = gpu.buffer(List, [{ count: 3, items: [7, 8, 9] }]);
  t.same(await resultOf(main, { list: storage(List) }, { list }), [3, 7, 9, 3]);
  t.same(await resultOf(main, { list: storage(u32) }, { list: gpu.buffer(u32, [3, 7, 8, 9]) }), [3, 7, 9, 3]);
  t.throws(() => gpu.program({ layout: { out: storage(vec4), list: storage(f32) }, main }), {
    code: 'gpu.shader',
    message: /any length for its last array: storage\(struct\(\{ count: u32, items: array\(u32, 1\) \}\)/,
  });
});

t.test('a shader may declare part of a block, and matrices by rows', async (t) => {
  const Scene = struct({ m: mat4, tint: vec4, unused: vec4 });
  const scene = { m: Array.from({ length: 16 }, (_, i) => i), tint: [0, 0, 0, 100], unused: [0, 0, 0, 0] };
  const main = glsl(`${OUT} layout(binding = 1, row_major) uniform U { mat4 m; vec4 tint; };
    void main() { result = m * vec4(1, 0, 0, 0) + tint; }`);
  t.same(await resultOf(main, { scene: uniform(Scene) }, { scene }), [0, 4, 8, 112]);
  const same = hlsl(`RWStructuredBuffer<float4> o : register(u0); cbuffer U : register(b1) { float4x4 m; };
    [numthreads(1, 1, 1)] void main() { o[0] = mul(m, float4(1, 0, 0, 0)); }`);
  t.same(await resultOf(same, { scene: uniform(Scene) }, { scene }), [0, 1, 2, 3]);
});

t.test('the entry that an error offers does fit', async (t) => {
  const blocks = [
    'layout(binding = 1) uniform B { layout(offset = 72) float a; mat3x4 m; float list[3]; ivec2 b; } b;',
    'struct P { vec3 at; float a; vec2 v; }; layout(binding = 1) buffer B { vec2 a; P list[]; } b;',
    'layout(binding = 1, std140) buffer B { float list[]; } b;',
    'layout(binding = 1) buffer B { double a; dvec2 list[2]; } b;',
    'layout(push_constant) uniform B { layout(offset = 68) float a; } b;',
    'layout(binding = 1) uniform sampler2DArrayShadow b[2];',
    'layout(binding = 1, rgba16f) uniform image3D b;',
    'layout(binding = 1) uniform usamplerBuffer b;',
  ].map((block) => glsl(`${OUT} ${block} void main() { result = vec4(0); }`));
  const packed =
    hlsl(`RWStructuredBuffer<float4> o : register(u0); cbuffer U : register(b1) { float a; float3 b; };
    [numthreads(1, 1, 1)] void main() { o[0] = float4(a, b); }`);
  for (const main of [...blocks, packed])
    t.ok(gpu.program({ layout: { out: storage(vec4), entry: offeredFor(main) }, main }));
  const values = { a: 1, b0: 2, b1: 3, b2: 4 };
  t.same(await resultOf(packed, { values: offeredFor(packed) }, { values }), [1, 2, 3, 4]);
});

t.test('images and samplers that are declared apart', async (t) => {
  const data = Uint8Array.of(0, 0, 0, 255, 255, 0, 0, 255);
  const picture = gpu.texture({ width: 2, height: 1, format: 'rgba8unorm', data });
  const shader = (slot) =>
    hlsl(`RWStructuredBuffer<float4> o : register(u0); Texture2D t : register(t1); SamplerState s : register(s${slot});
    [numthreads(1, 1, 1)] void main() { o[0] = t.SampleLevel(s, float2(1.75, 0.5), 0); }`);
  t.same(await resultOf(shader(1), { picture: sampled() }, { picture }), [1, 0, 0, 1]);
  const layout = { picture: sampled(), mirror: sampled({ wrap: 'mirror' }) };
  t.same(await resultOf(shader(2), layout, { picture, mirror: picture }), [0, 0, 0, 1]);
});

t.test('a source language that the validator does not know', async (t) => {
  const { spirv } = hlsl('RWStructuredBuffer<float4> o; [numthreads(1, 1, 1)] void main() { o[0] = 2; }');
  const source = spirv.indexOf(Buffer.from(Uint32Array.of(0x30003, 5).buffer));
  spirv.writeUInt32LE(99, source + 4);
  t.same([source > 0, await resultOf({ spirv })], [true, [2, 2, 2, 2]]);
});

t.test('texel buffers', async (t) => {
  const main = glsl(`${OUT} layout(binding = 1) uniform samplerBuffer from;
    layout(binding = 2, r32ui) uniform uimageBuffer to;
    void main() { result = texelFetch(from, 1); imageStore(to, 1, uvec4(5)); }`);
  const [pairs, counts] = [gpu.buffer(vec2, Float32Array.of(1, 2, 3, 4)), gpu.buffer(u32, 2)];
  const layout = { pairs: storage(vec2), counts: storage(u32) };
  t.same(
    [await resultOf(main, layout, { pairs, counts }), await read(counts)],
    [
      [3, 4, 0, 1],
      [0, 5],
    ],
  );
});

t.test('arrays of cubes', async (t) => {
  const data = Float32Array.from({ length: 12 }, (_, i) => i);
  const args = {
    cubes: gpu.texture({ width: 1, height: 1, format: 'r32float', cube: true, layers: 2, data }),
  };
  const layout = { cubes: sampled({ dimension: 'cube-array', filter: 'nearest' }) };
  const main = glsl(`${OUT} layout(binding = 1) uniform samplerCubeArray cubes;
    void main() { result = textureLod(cubes, vec4(0, 1, 0, 1), 0); }`);
  t.same(await resultOf(main, layout, args), [8, 0, 0, 1]);
  const traced = ({ out, cubes }, { index }) => out.at(index.min(0)).set(cubes.sample([0, 0, -1, 1]));
  t.same(await resultOf(traced, layout, args), [11, 0, 0, 1]);
});

t.test('specialization constants', async (t) => {
  const main = glsl(`${OUT} layout(local_size_x_id = 0) in; layout(constant_id = 1) const int COUNT = 1;
    layout(constant_id = 2) const float SCALE = 1; layout(constant_id = 3) const bool FLIP = false;
    shared float list[COUNT * 2];
    void main() { result = vec4(gl_WorkGroupSize.x, list.length(), SCALE, FLIP); }`);
  t.same(await resultOf(main), [1, 2, 1, 0]);
  t.same(
    await resultOf({ ...main, constants: { 0: 4, COUNT: 3, SCALE: -0.5, FLIP: true } }),
    [4, 6, -0.5, 1],
  );
  await t.rejects(
    resultOf({ ...main, constants: { SIZE: 1 } }),
    /no specialization constant SIZE.*COUNT or 1/,
  );
  await t.rejects(resultOf({ ...main, constants: { COUNT: 0.5 } }), /COUNT must be i32, not 0.5/);
  await t.rejects(resultOf({ ...main, constants: { 0: 1e6 } }), { code: 'gpu.limit' });
});

t.test('pow agrees with JavaScript', async (t) => {
  const pairs = [-2, -0.5, 0, 3].flatMap((base) => [-3, -2, 0, 0.5, 2, 3].map((power) => [base, power]));
  const rounded = (values) => Array.from(values, (value) => value.toPrecision(5));
  for (const power of [(v) => v.x.pow(v.y), (v) => v.xx.pow(v.yy).y])
    t.same(rounded(await gpu.fn(vec2, f32, power).run(pairs)), rounded(pairs.map(([a, b]) => a ** b)));
});

t.test('long loops give the right sum, or are refused', async (t) => {
  const sum = (outer, inner) =>
    gpu.fn(u32, u32, (n) => {
      const s = variable(u32, 0);
      repeat(outer, () => repeat(inner, () => s.set(s.add(n))));
      return s;
    });
  t.same([...(await sum(200, 300).run([1]))], [60_000]);
  t.same([...(await sum(30_000, 4).run([1]))], [120_000]);
  if (gpu.context.loopLimit) t.throws(() => sum(300, 300), /take 90300 turns.*after 65535/);
  else t.same([...(await sum(300, 300).run([1]))], [90_000]);
});

t.test('work that goes nowhere is a warning that names its line', async (t) => {
  const bodies = [
    [/result of add\(\) is never used/, (x) => repeat(10, () => void variable(f32, 0).add(x))],
    [/block computes, but sets nothing/, (x) => repeat(10, () => void x.add(1))],
    [/returns a value, which goes nowhere/, (x) => x.add(1)],
  ];
  for (const [message, body] of bodies) {
    const warned = nextEvent(process, 'warning');
    gpu.program({ layout: { x: uniform(f32) }, main: ({ x }) => body(x) });
    const [warning] = await warned;
    t.match(warning, { code: 'gpu.no-effect', message });
    t.match(warning.message, /foreign-shaders\.slow\.test\.js:\d+/);
  }
});
