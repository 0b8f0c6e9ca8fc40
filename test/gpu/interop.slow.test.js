// Raw bytes, shaders from other tools, compiling ahead, disposal, and devices that lack a feature.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import * as toolkit from '../../dist/gpu/index.js';
import { liveHandles } from '../../dist/vulkan/vk/owned.js';
import { openToolkit } from '../support/toolkit.js';

const { array, f16, f32, i32, mat2, offsetOf, sampled, storage, strideOf, struct, u32, uniform, vec3, vec4 } =
  toolkit;

const gpu = openToolkit(t, { staged: true });
const read = async (buffer) => [...(await buffer.read())];
const spirv = (input, ...args) =>
  execFileSync('glslc', ['-fshader-stage=compute', ...args, '-o', '-', '-'], { input });

t.test('raw bytes go in and out in the layout of the buffer', async (t) => {
  const Body = struct({ mass: f32, position: vec3, id: u32 });
  t.same([strideOf(Body), offsetOf(Body, 'position'), offsetOf(Body, 'id')], [32, 16, 28]);
  const bytes = new ArrayBuffer(64);
  new Float32Array(bytes).set([1, 0, 0, 0, 2, 3, 4, 0, 5, 0, 0, 0, 6, 7, 8]);
  new Uint32Array(bytes)[15] = 9;
  const values = [
    { mass: 1, position: [2, 3, 4], id: 0 },
    { mass: 5, position: [6, 7, 8], id: 9 },
  ];
  const unaligned = Buffer.concat([Buffer.of(0), Buffer.from(bytes)]).subarray(1);
  for (const raw of [bytes, new DataView(bytes), unaligned])
    t.same(await gpu.buffer(Body, raw).read(), values);

  const bodies = gpu.buffer(Body, values);
  t.same([bodies.stride, bodies.byteLength], [32, 64]);
  t.same(await bodies.readBytes(), new Uint8Array(bytes));
  bodies.write(bytes.slice(32), 0);
  const into = new ArrayBuffer(32);
  t.equal(await bodies.read({ length: 1, into }), into);
  t.same(new Uint8Array(into), await bodies.readBytes({ start: 1 }));

  const heavier = gpu.fn(Body, Body, ({ mass, position, id }) => ({ mass: mass.mul(2), position, id }));
  const results = await heavier.run(bytes, new DataView(new ArrayBuffer(64)));
  t.same([results.getFloat32(0, true), results.getFloat32(32, true)], [2, 10]);
  t.throws(
    () => gpu.buffer(Body, new ArrayBuffer(20)),
    /holds 20 bytes, but each struct.* takes 32, padding/,
  );
  t.throws(() => gpu.buffer(Body, new Float32Array(8)), /raw bytes such as an ArrayBuffer/);
  await t.rejects(bodies.read({ into }), /2 elements take 64 bytes, not 32/);
});

t.test('any buffer can be a uniform, also where std140 differs', async (t) => {
  const Odd = struct({ a: f32, list: array(f32, 3), turn: mat2 });
  const out = gpu.buffer(f32, 4);
  const program = gpu.program({
    layout: {
      out: storage(f32),
      plain: uniform(vec4),
      odd: uniform(Odd),
      list: uniform(array(f32, 2)),
      one: uniform(f32),
    },
    main({ out, plain, odd, list, one }) {
      [plain.w, odd.list.at(2).add(odd.turn.at(1).y), list.at(1), one].forEach((x, i) => out.at(i).set(x));
    },
  });
  const list = gpu.buffer(f32, 2);
  const args = { out, list, plain: gpu.buffer(vec4, [[1, 2, 3, 4]]), one: gpu.buffer(f32, [7]) };
  const odd = gpu.buffer(Odd, [{ a: 0, list: [10, 20, 30], turn: [1, 2, 3, 4] }]);
  const triple = gpu.fn(f32, f32, (x) => x.mul(3));
  await gpu.submit((commands) => {
    commands.dispatch(triple.program, { input: commands.buffer(f32, [1, 2]), output: list });
    commands.dispatch(program, { ...args, odd }, { invocations: 1 });
  });
  t.same(await read(out), [4, 34, 6, 7]);
  await t.rejects(program.run({ ...args, odd: gpu.buffer(Odd, 0) }, { invocations: 1 }), /too short/);
  await t.rejects(program.run({ ...args, odd: out }, { invocations: 1 }), /odd must be a buffer of struct/);
});

t.test('several descriptor sets, with gaps among sets and bindings', async (t) => {
  const glsl = `#version 450
    layout(local_size_x = 4) in;
    layout(set = 0, binding = 0) buffer A { int a[]; };
    layout(set = 2, binding = 4) buffer B { int b[]; };
    layout(set = 2, binding = 5) uniform C { int scale; };
    void main() { b[gl_GlobalInvocationID.x] = a[gl_GlobalInvocationID.x] * scale; }`;
  const layout = {
    to: storage(i32, { set: 2, binding: 4 }),
    from: storage(i32),
    by: uniform(i32, { set: 2 }),
  };
  const traced = ({ to, from, by }, { index }) => to.at(index).set(from.at(index).mul(by));
  for (const main of [{ glsl }, { spirv: spirv(glsl, '--target-env=vulkan1.0') }, traced]) {
    const to = gpu.buffer(i32, 4);
    await gpu.program({ layout, main, over: 'to' }).run({ from: gpu.buffer(i32, [1, 2, 3, 4]), to, by: -2 });
    t.same(await read(to), [-2, -4, -6, -8]);
  }
  t.throws(
    () => gpu.program({ layout: { from: storage(i32) }, main: { glsl } }),
    /This entry fits: storage.*\{ set: 2, binding: 4 \}/,
  );
  t.throws(
    () => gpu.program({ layout: { a: storage(i32), b: storage(i32, { binding: 0 }) }, main() {} }),
    /a and b are both binding 0/,
  );
  t.throws(() => gpu.program({ layout: { a: storage(i32, { set: 50 }) }, main() {} }), { code: 'gpu.limit' });
});

t.test('any entry point', async (t) => {
  const head = (binding) =>
    `#version 450\nlayout(local_size_x = 1) in;\nlayout(binding = ${binding}) buffer A { uint a; };\n`;
  const run = async (main, binding = 0) => {
    const out = gpu.buffer(u32, 1);
    await gpu.program({ layout: { out: storage(u32, { binding }) }, main, over: 'out' }).run({ out });
    return (await out.read())[0];
  };
  const glsl = `${head(0)}void main() { a = 1; }\nvoid other() { a = 2; }\n`;
  t.same([await run({ glsl }), await run({ glsl, entryPoint: 'other' })], [1, 2]);
  await t.rejects(run({ glsl: `${glsl}oops`, entryPoint: 'other' }), /does not compile/);

  const folder = t.testdir();
  const modules = ['first', 'second'].map((name, i) => {
    const text = execFileSync('spirv-dis', ['-'], {
      input: spirv(`${head(i)}void main() { a = ${i + 3}; }`),
    });
    const input = text
      .toString()
      .replace(/(OpEntryPoint GLCompute %\w+) "main"/, `$1 "${name}"`)
      .replace(/.*BuiltIn WorkgroupSize/, '');
    const path = join(folder, `${name}.spv`);
    writeFileSync(path, execFileSync('spirv-as', ['--target-env', 'vulkan1.0', '-o', '-', '-'], { input }));
    return path;
  });
  t.equal(await run({ spirv: readFileSync(modules[0]) }), 3, 'the only one needs no name');
  execFileSync('spirv-link', ['--target-env', 'vulkan1.0', ...modules, '-o', join(folder, 'both.spv')]);
  const both = readFileSync(join(folder, 'both.spv'));
  t.same(
    [await run({ spirv: both, entryPoint: 'first' }), await run({ spirv: both, entryPoint: 'second' }, 1)],
    [3, 4],
  );
  await t.rejects(run({ spirv: both }), /Set entryPoint to one of first, second/);
});

t.test('compiling ahead leaves the event loop free, and the first frame nothing to make', async (t) => {
  /** Whether `promise` needs the event loop. A tick that a microtask asks for comes after all other microtasks. */
  const yields = async (promise) => {
    let turned = false;
    queueMicrotask(() => process.nextTick(() => (turned = true)));
    return [await promise, turned];
  };
  const [double, first] = await yields(gpu.fnAsync(f32, f32, (x) => x.mul(2.125)));
  t.same([[...(await double.run([8]))], first], [[17], true]);

  const [pipeline, second] = await yields(
    gpu.renderPipelineAsync({ fragment: () => vec4(0, 1, 0, 1), depth: true }),
  );
  t.match(pipeline.source, { vertex: /gl_Position/, fragment: /vec4\(0\.0, 1\.0/ });
  await Promise.all([pipeline.prepare('rgba8unorm'), pipeline.prepare(['rgba8unorm'])]);
  const { vk } = gpu.context;
  const made = t.capture(vk, 'createGraphicsPipelines', vk.createGraphicsPipelines);
  const target = gpu.texture({ width: 1, height: 1, format: 'rgba8unorm' });
  await gpu.submit((commands) => commands.render(target, [pipeline.drawable({})]));
  t.same([[...(await target.read())], second, made().length], [[0, 255, 0, 255], true, 0]);

  await t.rejects(
    gpu.programAsync({ layout: {}, main: { glsl: '#version 450\nnonsense' } }),
    /interop\.slow\.test\.js:\d+:\d+ does not compile/,
  );
  const damaged = spirv('#version 450\nvoid main() {}').subarray(0, -4);
  await t.rejects(gpu.programAsync({ layout: {}, main: { spirv: damaged } }), /not valid/);

  const brief = openToolkit(t);
  const preparing = brief.renderPipeline({ fragment: () => vec4(1) }).prepare('rgba8srgb');
  brief[Symbol.dispose]();
  await t.rejects(preparing, { code: 'sys.disposed' }, 'the device waits for the other thread');
});

t.test('programs and pipelines can be disposed, even while they run', async (t) => {
  const target = gpu.texture({ width: 1, height: 1, format: 'rgba8unorm' });
  const [data, output] = [gpu.buffer(u32, [1]), gpu.buffer(u32, 1)];
  const cycle = async (n) => {
    const [add, twin] = [0, 1].map(() => gpu.fn(u32, u32, (x) => x.add(n)));
    const paint = gpu.renderPipeline({ fragment: () => vec4(n / 255) });
    const [drawable, steps] = [paint.drawable({}), gpu.pipeline({}, () => {})];
    twin[Symbol.dispose]();
    twin[Symbol.dispose]();
    const running = gpu.submit((commands) => {
      commands.dispatch(add.program, { input: data, output });
      commands.render(target, [drawable]);
    });
    for (const each of [add, paint, steps]) each[Symbol.dispose]();
    await running;
    t.same([await read(output), (await target.read())[0]], [[n + 1], n]);
    for (const use of [
      () => add.run([1]),
      () => steps.run({}),
      () => gpu.submit((commands) => commands.render(target, [drawable])),
    ])
      await t.rejects(use(), { code: 'sys.disposed' });
    return liveHandles();
  };
  t.equal(await cycle(5), await cycle(6), 'nothing of them is left');
});

t.test('a device that lacks a feature names it', async (t) => {
  const fragment = () => vec4(1);
  const stage = (body) => ({ glsl: `#version 450\n${body}\nvoid main() {}` });
  const draw = (poor, geometry) => (commands) =>
    commands.render(poor.texture({ width: 1, height: 1 }), [
      poor.renderPipeline({ fragment }).drawable({}, geometry),
    ]);
  const uses = {
    shaderFloat16: (poor) => poor.fn(f32, f32, (x) => f32(f16(x).mul(2))),
    subgroupArithmetic: (poor) => poor.fn(f32, f32, (x) => x.subgroupAdd()),
    wideLines: (poor) => poor.renderPipeline({ fragment, lineWidth: 2 }),
    fillModeNonSolid: (poor) => poor.renderPipeline({ fragment }).with({ wireframe: true }),
    depthBiasClamp: (poor) => poor.renderPipeline({ fragment, depthBias: { clamp: 1 } }),
    samplerAnisotropy: (poor) => poor.renderPipeline({ fragment, layout: { a: sampled({ anisotropy: 4 }) } }),
    geometryShader: (poor) =>
      poor.renderPipeline({
        fragment,
        geometry: stage('layout(triangles) in; layout(points, max_vertices = 1) out;'),
      }),
    tessellationShader: (poor) =>
      poor.renderPipeline({
        fragment,
        tessControl: stage('layout(vertices = 3) out;'),
        tessEvaluation: stage('layout(triangles) in;'),
      }),
    shaderSampledImageArrayDynamicIndexing(poor) {
      const glsl =
        '#version 450\nlayout(binding = 0) uniform sampler2D a[2];\nvoid main() { textureSize(a[gl_WorkGroupID.x], 0); }';
      poor.program({ layout: { a: sampled({ count: 2 }) }, main: { glsl } });
    },
    multiDrawIndirect: (poor) => poor.submit(draw(poor, { indirect: poor.buffer(u32, 8), drawCount: 2 })),
    timestampComputeAndGraphics: (poor) => poor.submit((commands) => commands.queryTime(() => {})),
    occlusionQueryPrecise: (poor) =>
      poor.submit((commands) => commands.queryOcclusion(poor.texture({ width: 1, height: 1 }), [])),
  };
  const poor = openToolkit(t, { without: Object.keys(uses) });
  for (const [feature, use] of Object.entries(uses)) {
    t.notOk(poor.features.has(feature));
    await t.rejects(
      async () => use(poor),
      { code: 'gpu.unsupported', message: new RegExp(`feature ${feature},`) },
      feature,
    );
  }
  t.throws(() => gpu.texture({ width: 1, height: 1, samples: 3 }), {
    code: 'gpu.unsupported',
    message: /multisampling with 3/,
  });
});
