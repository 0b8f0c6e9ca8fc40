import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { compileGlsl } from '../../dist/gpu/shader/compile.js';
import { array, f32, mat4, struct, u32, vec2, vec3, vec4 } from '../../dist/gpu/shader/constructors.js';
import { push, sampled, signatureOf, storage, uniform } from '../../dist/gpu/shader/layout.js';
import { loadModule } from '../../dist/gpu/shader/module.js';
import { traceCompute, traceFragment, traceVertex, withExtent } from '../../dist/gpu/shader/stages.js';
import { barrier, discard, repeat, shared, variable, when } from '../../dist/gpu/shader/statements.js';
import { fc } from '../support/properties.js';
import { watchShaders } from '../support/shaders.js';

const cache = watchShaders(t);
const signature = withExtent(signatureOf({ data: storage(f32), scale: uniform(f32) }));
const written = ({ resources }) => resources.filter(({ write }) => write).map(({ binding }) => binding);
const trace = (body) => traceCompute(signature, [64, 1, 1], body);

t.test('a mistake in a body is named, with the line that made it', async (t) => {
  const source = readFileSync(import.meta.filename, 'utf8').split('\n');
  let stray;
  trace(({ scale }) => (stray = scale));
  // prettier-ignore
  const mistakes = [
    [/f32\.add\(\) must be f32, not u32\. Convert it with f32/, ({ scale }, { index }) => scale.add(index)],
    [/must be u32, not -1/, (_, { index }) => index.add(-1)],
    [/must be vec3, not vec2/, () => vec3(1).add(vec2(1))],
    [/vec4\(\) takes 4 components, but \(vec2, 1\) has 3/, () => vec4(vec2(1), 1)],
    [/vec2 has no \.z/, () => vec2(1).z],
    [/u32 has no sin\(\)/, () => u32(1).sin()],
    [/must be bool, not bvec2\. Reduce it with \.any/, () => when(vec2(1).lt(1), () => {})],
    [/clamp\(\) takes 2 arguments, not 1/, () => f32(1).clamp(0)],
    [/mat4\.mul\(\) must be vec4, not vec3/, () => mat4(new Float32Array(16)).mul(vec3(1))],
    [/operators cannot compute/, ({ scale }) => scale * 2],
    [/condition is never used/, ({ data, scale }) => (scale.gt(0) ? data.at(0).set(1) : 0)],
    [/condition of when\(\) must be bool, not f32/, ({ scale }) => when(scale, () => {})],
    [/= cannot change a shader value/, () => (variable(vec2, [0, 0]).x = 1)],
    [/read-only/, ({ scale }) => scale.set(1)],
    [/block that has ended/, () => { let x; repeat(2, (i) => (x = i)); x.add(1); }],
    [/innermost loop/, () => repeat(2, (_, outer) => repeat(2, () => outer.break()))],
    [/belongs to another shader/, () => stray.add(1)],
    [/index 4 is past the end/, () => shared(array(f32, 4)).at(4)],
    [/only on storage and shared/, () => variable(u32, 0).atomicAdd(1)],
    [/discard\(\) works only in a fragment shader/, () => discard()],
    [/dFdx\(\) works only in a fragment shader/, ({ scale }) => scale.dFdx()],
    [/field b must be f32, not undefined/, () => struct({ a: f32, b: f32 })({ a: 1 })],
  ];
  for (const [message, body] of mistakes) {
    const line = source.findIndex((text) => text.includes(`[${message}`)) + 1;
    const error = t.throws(() => trace(body), { code: 'gpu.shader', message });
    t.match(error.message, `at ${import.meta.filename}:${line}:`);
  }
  t.throws(() => trace(async () => {}), /cannot be async/);
  t.throws(() => trace(({ data }) => (data[0] = 1)), TypeError);
  t.throws(() => f32(1), /only while a shader body runs/);
  const none = signatureOf({});
  t.throws(() => traceFragment(none, {}, () => barrier()), /only in a compute shader/);
  t.throws(() => traceFragment(none, {}, () => vec3(1)), /fragment shader returns must be vec4, not vec3/);
  t.throws(() => traceVertex(none, {}, () => vec4(1)), /must return \{ position/);
  t.throws(() => traceVertex(none, {}, () => ({ position: vec4(1), a: 1 })), /The varying a must be/);
});

t.test('a value that is used twice is computed once', async (t) => {
  const glsl = trace(({ data, scale }) => {
    let x = scale;
    for (let i = 0; i < 100; i++) x = x.add(x);
    data.at(0).set(x);
  });
  t.equal(glsl.match(/ \+ t\d+;/g).length, 99);
  t.same(written(loadModule({ glsl }, 'compute', signature)), [0]);
});

const compute = (declarations, statements = '') =>
  `#version 450\nlayout(local_size_x = 8, local_size_y = 2) in;\n${declarations}\nvoid main() { ${statements} }`;

t.test('GLSL is held against the layout', async (t) => {
  const layout = signatureOf({
    from: storage(vec3),
    to: storage(u32),
    light: uniform(struct({ power: f32, color: vec3 })),
    picture: sampled(),
    gain: push(f32),
  });
  const load = (...args) => loadModule({ glsl: compute(...args) }, 'compute', layout);
  const module = load(
    `layout(binding = 0) readonly buffer A { vec3 from[]; };
     layout(binding = 1) buffer B { uint to; };
     layout(binding = 2) uniform C { float power; vec3 color; };
     layout(binding = 3) uniform sampler2D picture;
     layout(push_constant) uniform D { float gain; };
     shared vec3 tile[10];`,
    'tile[0] = from[0] * color * gain; barrier(); to = uint(tile[0].x + texture(picture, vec2(0)).x);',
  );
  t.match(module, { workgroupSize: [8, 2, 1], sharedBytes: 160, usesBarrier: true });
  t.same(written(module), [1]);

  const refuses = (declarations, message) =>
    t.throws(() => load(declarations), { code: 'gpu.shader', message });
  refuses(
    'layout(binding = 0) buffer A { vec4 a[]; };',
    /is buffer \{ \[vec4 .* layout's from is buffer \{ \[vec3/,
  );
  refuses('layout(binding = 1, std140) buffer A { uint a[]; };', /every 16 bytes.* every 4 bytes/);
  refuses('layout(binding = 2) uniform A { vec3 a; float b; };', /uniform \{ f32 at 0, vec3 at 16 \}/);
  refuses('layout(binding = 3) uniform sampler3D a;', /is sampler3D, but the layout's picture is sampler2D/);
  refuses('layout(binding = 3) uniform sampler2D a[2];', /is sampler2D\[2\], but/);
  refuses('layout(binding = 3) uniform usampler2D a;', /is usampler2D.*No entry offers/);
  refuses('layout(binding = 1) buffer A { double a[]; };', /f64 at 0/);
  refuses('layout(binding = 4) buffer A { uint a; };', /binding 4 .* missing from the layout/);
  refuses('layout(set = 1, binding = 1) buffer A { uint a; };', /in set 1/);
  refuses('layout(binding = 1) buffer A { uint from[]; };', /named from, which is the layout's binding 0/);
  refuses('layout(push_constant) uniform A { float a; int b; };', /push constant i32 at 4/);
  refuses('#include "common.glsl"', /cannot #include/);
  t.same(load('shared double a;').features, ['shaderFloat64']);
  refuses('layout(binding = 3) uniform samplerCubeArray a;', /is samplerCubeArray.*cube-array/);
  refuses(
    'float a = nothing;',
    /shader\.slow\.test\.js:\d+:\d+ does not compile:\nline 3: .*nothing.*\n +float a = nothing;/,
  );
});

t.test('SPIR-V is validated', async (t) => {
  const glsl = compute('layout(binding = 0) buffer A { float a[]; };', 'a[0] = sin(a[1]);');
  const load = (spirv, stage = 'compute') => loadModule({ spirv }, stage, signature);
  const good = compileGlsl(glsl, 'compute');
  for (const target of ['vulkan1.0', 'vulkan1.3']) {
    const args = ['-O', `--target-env=${target}`, '-fshader-stage=compute', '-o', '-', '-'];
    const bytes = execFileSync('glslc', args, { input: glsl });
    t.match(load(Buffer.concat([Buffer.of(0), bytes]).subarray(1)), { workgroupSize: [8, 2, 1] }, target);
  }
  t.throws(() => load(Buffer.from('#version 450')), /not SPIR-V/);
  t.throws(() => load(new Uint8Array(0)), /not SPIR-V/);
  t.throws(() => load(good.subarray(0, -3)), /SPIR-V is not valid: \w+/);
  t.throws(() => load(good, 'vertex'), /no vertex entry point/);
  t.throws(() => load('shader.spv'), /must be a function, \{ glsl/);

  const word = fc.oneof(fc.nat(64), fc.nat(0xffffffff));
  const outcomes = fc.sample(fc.tuple(fc.nat(good.length - 1), word), { numRuns: 150 }).map(([at, value]) => {
    try {
      return load(good.with(at, value)) && 'accepted';
    } catch (error) {
      return error.code ?? error;
    }
  });
  t.same(
    new Set(outcomes),
    new Set(['accepted', 'gpu.shader']),
    'damage gives a clear error or a valid module',
  );
});

t.test('the disk cache spares the compiler, and damage to it is harmless', async (t) => {
  const script = `
    import { compileGlsl } from '${new URL('../../dist/gpu/shader/compile.js', import.meta.url)}';
    console.log(compileGlsl(${JSON.stringify(compute('// cached'))}, 'compute')[0].toString(16));`;
  const run = (env = process.env) =>
    execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8', env }).trim();
  const before = readdirSync(cache);
  t.equal(run(), '7230203');
  const file = join(
    cache,
    readdirSync(cache).find((name) => !before.includes(name)),
  );
  utimesSync(file, 0, 0);
  t.equal(run(), '7230203');
  t.equal(statSync(file).mtimeMs, 0, 'not compiled again');
  writeFileSync(file, readFileSync(file).fill(0, 0, 4));
  t.equal(run(), '7230203', 'damaged');
  t.equal(run({ ...process.env, XDG_CACHE_HOME: file }), '7230203', 'nowhere to write');
});
