import t from 'tap';
import {
  array,
  barrier,
  f32,
  i32,
  mat2,
  mat3,
  openGpu,
  push,
  repeat,
  repeatWhile,
  shared,
  storage,
  storageTexture,
  struct,
  u32,
  uniform,
  uvec3,
  variable,
  vec2,
  vec3,
  vec4,
  when,
} from '../../dist/gpu/index.js';
import { compileGlsl } from '../../dist/gpu/shader/compile.js';
import { fc } from '../support/properties.js';
import { anySchema, countingValue } from '../support/shaders.js';
import { openToolkit } from '../support/toolkit.js';

const gpu = openToolkit(t);
const read = async (buffer) => [...(await buffer.read())];
const increment = gpu.fn(u32, u32, (x, index) => x.add(index));

t.test('a function maps an array', async (t) => {
  const out = await gpu.fn(f32, f32, (x) => x.mul(2).add(10)).run(new Float32Array([1, 2]));
  t.strictSame(out, Float32Array.of(12, 14));
  const widen = gpu.fn(vec2, vec3, (v) => vec3(v.yx, v.length()));
  t.strictSame(
    await widen.run([
      [3, 4],
      [0, 1],
    ]),
    Float32Array.of(4, 3, 5, 1, 0, 1),
  );
  const into = new Float32Array(3);
  t.equal(await widen.run(Float32Array.of(6, 8), into), into);
  t.same([...into], [8, 6, 10]);
  const runs = await Promise.all([1, 2, 3].map((n) => increment.run(new Uint32Array(n).fill(n * 10))));
  t.same(
    runs.map((run) => [...run]),
    [[10], [20, 21], [30, 31, 32]],
    'runs at once do not share memory',
  );
});

t.test('any length works', async (t) => {
  const pastOneRow = 256 * 65_535 + 257;
  for (const length of [0, 1, 255, 256, 257, 1000, pastOneRow, 3]) {
    const out = await increment.run(new Uint32Array(length).fill(7));
    t.ok(out.length === length && out.every((x, i) => x === 7 + i), `${length}`);
  }
  t.throws(() => gpu.buffer(vec4, Math.floor(gpu.limits.bufferBytes / 16) + 1), {
    code: 'gpu.limit',
    message: /too long/,
  });
});

t.test('each invocation of a folded dispatch runs once', async (t) => {
  const count = gpu.program({
    layout: { seen: storage(u32) },
    workgroupSize: 1,
    main: ({ seen }, { groupId }) => seen.at(groupId.x).atomicAdd(1),
  });
  const seen = gpu.buffer(u32, 140_000);
  await count.run({ seen }, { groups: 131_075 });
  t.ok((await seen.read()).every((x, i) => x === Number(i < 131_075)));
});

t.test('a dispatch has three dimensions', async (t) => {
  const note = gpu.program({
    layout: { out: storage(uvec3) },
    workgroupSize: [2, 2, 2],
    main: ({ out }, { id }) => out.at(id.z.mul(9).add(id.y.mul(3)).add(id.x)).set(id.add(1)),
  });
  const out = gpu.buffer(uvec3, 30);
  await note.run({ out }, { invocations: [3, 3, 3] });
  const cell = (_, i) =>
    i < 27 ? [(i % 3) + 1, (Math.floor(i / 3) % 3) + 1, Math.floor(i / 9) + 1] : [0, 0, 0];
  t.same(await read(out), Array.from({ length: 30 }, cell).flat());
});

t.test('values of any schema reach the shader and come back', async (t) => {
  for (const inner of fc.sample(anySchema, 6)) {
    const schema = struct({ inner });
    const [a, b, c] = [1, 1000, 2000].map((next) => countingValue(schema, { next }));
    const copy = gpu.program({
      layout: { data: storage(schema), given: uniform(schema) },
      main({ data, given }) {
        data.at(1).set(data.at(0));
        data.at(2).set(given);
        data.at(3).set(c);
      },
    });
    const data = gpu.buffer(schema, [a, b, b, b]);
    await copy.run({ data, given: b }, { invocations: 1 });
    t.strictSame(await data.read(), [a, a, b, c]);
  }
});

t.test('math that random expressions leave out', async (t) => {
  const cases = [
    [(x) => x.pow(3), 0.125],
    [(x) => x.sub(3).mod(2), 1.5],
    [(x) => x.add(2).round(), 2],
    [(x) => x.neg().sub(1.25).fract(), 0.25],
    [(x) => x.mix(1.5, 0.25), 0.75],
    [(x) => x.smoothstep(0, 2), 0.15625],
    [(x) => x.atan2(-1), Math.atan2(0.5, -1)],
    [(x) => x.inverseSqrt(), Math.SQRT2],
    [(x) => x.exp2(), Math.SQRT2],
    ...'tan asin acos atan sinh cosh tanh log'.split(' ').map((name) => [(x) => x[name](), Math[name](0.5)]),
    [(x) => vec2(x, 1).reflect([0, 1]).y, -1],
    [(x) => vec2(x, 0).distance([3.5, 4]), 5],
    [(x) => vec2(x, 0).normalize().x, 1],
    [(x) => mat2(vec2(x, 2), [3, 4]).determinant(), -4],
    [(x) => mat2([1, 2, 3, 4]).mul(vec2(x, 1)).y, 5],
    [(x) => mat2([1, 2, 3, 4]).transpose().mul(x).at(0).y, 1.5],
    [
      (x) =>
        mat3(mat2([2, 0, 0, 4]).inverse())
          .at(1)
          .y.add(x),
      0.75,
    ],
    [(x) => x.lt(Infinity).select(-1e-20, 1).mul(1e20), -1],
    [
      (x) =>
        f32(
          i32(x)
            .add(-(2 ** 31))
            .shr(28),
        ),
      -8,
    ],
  ];
  const results = array(f32, cases.length);
  const [found] = await gpu.fn(f32, results, (x) => cases.map(([body]) => body(x))).run([0.5]);
  for (const [i, [body, expected]] of cases.entries()) {
    t.ok(Math.abs(found[i] - expected) < 2e-3, `${body}: ${found[i]}`);
  }
});

t.test('loops, branches and variables', async (t) => {
  const Result = struct({ steps: u32, odd: i32, swapped: vec2, clamped: f32 });
  const run = gpu.fn(u32, Result, (start) => {
    const [n, steps, odd] = [variable(u32, start), variable(u32, 0), variable(i32, 0)];
    repeatWhile(
      () => n.gt(1),
      () => {
        when(
          n.and(1).eq(0),
          () => n.set(n.div(2)),
          () => n.set(n.mul(3).add(1)),
        );
        steps.set(steps.add(1));
      },
    );
    repeat(i32(100), (i, loop) => {
      when(i.gt(i32(start)), loop.break);
      when(i.rem(2).eq(0), loop.continue);
      odd.set(odd.add(i));
    });
    const swapped = variable(vec2, [1, 2]);
    const x = swapped.x.get();
    swapped.x.set(swapped.y);
    swapped.y.set(x);
    return { steps, odd, swapped, clamped: array(f32, 3)([1, 2, 3]).at(start) };
  });
  t.same(await run.run([1, 27]), [
    { steps: 0, odd: 1, swapped: [2, 1], clamped: 2 },
    { steps: 111, odd: 196, swapped: [2, 1], clamped: 3 },
  ]);
});

t.test('atomics, in storage and in workgroup memory', async (t) => {
  const tally = gpu.program({
    layout: { out: storage(u32) },
    workgroupSize: 16,
    main({ out }, { index, localIndex }) {
      const total = shared(u32);
      when(localIndex.eq(0), () => total.set(0));
      barrier();
      total.atomicAdd(localIndex);
      barrier();
      out.at(0).atomicExchange(total);
      out.at(1).atomicMin(index.add(5));
      out.at(2).atomicOr(u32(1).shl(index));
      out.at(3).atomicAnd(u32(1).shl(localIndex).not());
      out.at(4).atomicXor(index.eq(3).select(u32(6), 0));
      when(out.at(5).atomicCompareExchange(0, 1).eq(0), () => out.at(6).atomicAdd(1));
    },
  });
  const out = gpu.buffer(u32, [0, 99, 0, 0xfffff, 3, 0, 0]);
  await tally.run({ out }, { groups: 2 });
  t.same(await read(out), [120, 5, 0xffffffff, 0xf0000, 5, 1, 1]);
  await t.rejects(tally.run({ out }, { invocations: 17 }), /whole workgroups of 16x1x1/);
});

t.test('an index past the end of a buffer harms nothing', async (t) => {
  const wild = gpu.program({
    layout: { data: storage(u32), at: push(u32), length: storage(u32) },
    main({ data, at, length }) {
      data.at(at).set(data.at(at.add(1)).add(1));
      length.at(0).set(data.length);
    },
  });
  const length = gpu.buffer(u32, 1);
  for (const elements of [0, 4]) {
    const [data, neighbour] = [gpu.buffer(u32, elements), gpu.buffer(u32, 1024)];
    for (const at of [100, 2 ** 28]) await wild.run({ data, at, length }, { invocations: 1 });
    t.same(await read(length), [elements]);
    t.notOk((await neighbour.read()).some(Boolean));
  }
});

t.test('GLSL and SPIR-V run as they are', async (t) => {
  const glsl = `#version 450
    layout(local_size_x = 4) in;
    layout(binding = 0) buffer Data { float data[]; };
    layout(push_constant) uniform Push { float factor; };
    void main() { if (gl_GlobalInvocationID.x < data.length()) data[gl_GlobalInvocationID.x] *= factor; }`;
  const layout = { data: storage(f32), factor: push(f32) };
  const data = gpu.buffer(f32, [1, 2, 3, 4, 5]);
  for (const main of [{ glsl }, { spirv: compileGlsl(glsl, 'compute') }]) {
    await gpu.program({ layout, main, over: 'data' }).run({ data, factor: 2 });
  }
  t.same(await read(data), [4, 8, 12, 16, 20]);
  t.throws(() => gpu.program({ layout, main: { glsl }, workgroupSize: 4 }), /state their own workgroup size/);
  await t.rejects(
    gpu.program({ layout, main: { glsl } }).run({ data, factor: 2 }, { groups: [1, 2 ** 30] }),
    { code: 'gpu.limit' },
  );
});

t.test('a program stores to a texture', async (t) => {
  const picture = gpu.texture({
    width: 3,
    height: 2,
    format: 'r32float',
    data: new Float32Array(6).fill(100),
  });
  const paint = gpu.program({
    layout: { picture: storageTexture('r32float') },
    over: 'picture',
    main: ({ picture }, { id }) =>
      picture.store(id.xy, picture.load(id.xy).add(f32(id.y.mul(picture.size.x).add(id.x)))),
  });
  await paint.run({ picture });
  t.same([...new Float32Array((await picture.read()).slice().buffer)], [100, 101, 102, 103, 104, 105]);
  await t.rejects(
    paint.run({ picture: gpu.texture({ width: 1, height: 1 }) }),
    /texture of r32float, not of rgba8srgb/,
  );
});

t.test('pipelines nest, and a failed recording runs nothing', async (t) => {
  const layout = { input: storage(u32), output: storage(u32) };
  const twice = (step) =>
    gpu.pipeline(layout, ({ input, output }, commands) => {
      const between = commands.buffer(u32, input.length);
      commands.dispatch(step, { input, output: between });
      commands.dispatch(step, { input: between, output });
    });
  const [input, output] = [gpu.buffer(u32, [5, 5, 5]), gpu.buffer(u32, 3)];
  const fourTimes = twice(twice(increment.program));
  let kept;
  const failing = gpu.submit((commands) => {
    (kept = commands).dispatch(fourTimes, { input, output });
    throw new Error('Stop.');
  });
  await t.rejects(failing, /Stop/);
  t.same(await read(output), [0, 0, 0]);
  t.throws(() => kept.dispatch(fourTimes, { input, output }), { code: 'gpu.submitted' });
  await t.rejects(
    gpu.submit(async () => {}),
    /cannot be async/,
  );
  const running = fourTimes.run({ input, output });
  input[Symbol.dispose]();
  await running;
  t.same(await read(output), [5, 9, 13], 'submitted work keeps its buffers');
});

t.test('buffers are written, read, mapped, duplicated and resized', async (t) => {
  for (const memory of ['device', 'host']) {
    const buffer = gpu.buffer(vec3, Float32Array.of(1, 2, 3, 4, 5, 6), { memory });
    const twin = buffer.duplicate();
    buffer.resize(3);
    buffer.write([[7, 8, 9]], 1);
    t.same(await read(buffer), [1, 2, 3, 7, 8, 9, 0, 0, 0]);
    t.same([...(await twin.read({ start: 1 }))], [4, 5, 6]);
    t.throws(() => twin.write(new Float32Array(6), 1), /2 elements from index 1 do not fit in a buffer of 2/);
    await t.rejects(twin.read({ length: 3 }), /do not fit/);
    twin.resize(0);
    twin.resize(1);
    t.same(await read(twin), [0, 0, 0]);
  }
  const buffer = gpu.buffer(u32, 2, { memory: 'host' });
  const view = await buffer.map();
  view.set([10, 20]);
  await increment.program.run({ input: buffer, output: buffer });
  t.same([...view], [10, 21]);
  buffer[Symbol.dispose]();
  t.equal(view.length, 0);
  await t.rejects(gpu.buffer(u32, 1).map(), /host/);
});

t.test('a region frees what it made, however it ends', async (t) => {
  const made = [];
  t.same([...(await gpu.region((region) => (made[0] = region.buffer(u32, [4])).read()))], [4]);
  await t.rejects(
    gpu.region((region) => (made[1] = region.buffer(u32, 1)).write([1, 2])),
    /do not fit/,
  );
  for (const buffer of made) await t.rejects(buffer.read(), { code: 'sys.disposed' });
});

t.test('bad input is refused by name', async (t) => {
  const { program } = increment;
  const [input, output, gone] = [1, 2, 3].map(() => gpu.buffer(u32, 2));
  gone[Symbol.dispose]();
  const other = await openGpu();
  const foreign = other.buffer(u32, 2);
  const late = other.fn(u32, u32, (x, index) => x.add(index));
  const refusals = [
    [() => program.run({ input }), /argument output is missing/],
    [() => program.run({ input, output, outptu: output }), /"outptu" is not one of input, output/],
    [
      () => program.run({ input, output: gpu.buffer(f32, 2) }),
      /output must be a buffer of u32, not a buffer of f32/,
    ],
    [() => program.run({ input, output: new Uint32Array(2) }), /must be a buffer of u32, not Uint32Array/],
    [() => program.run({ input, output: gpu.buffer(u32, 1) }), /input has 2 and output has 1/],
    [() => program.run({ input, output: gone }), /disposed/],
    [() => program.run({ input, output: foreign }), /another/],
    [() => program.run({ input, output }, { groups: -1 }), /groups must be a whole number/],
    [() => program.run({ input, output }, { groups: 1, invocations: 1 }), /exactly one of/],
    [
      () => program.run({ input, output }, { indirect: input }),
      /reads 3 elements from index 0, but the buffer has 2/,
    ],
    [() => increment.run(new Float32Array(1)), /must be a Uint32Array/],
    [() => increment.run([1], new Uint32Array(2)), /must be a Uint32Array of 1/],
    [() => gpu.fn(f32, u32, (x) => x), /result must be u32, not f32/],
    [() => gpu.buffer(u32, 1.5), /length must be a whole number/],
    [() => gpu.buffer(u32, 1, { memory: 'shared' }), /memory must be one of device, host/],
    [() => gpu.program({ layout: {}, main() {} }).run({}), /needs a size/],
    [() => gpu.program({ layout: {}, main() {}, over: 'data' }), /over must name a buffer/],
    [() => gpu.program({ layout: {}, main() {}, workgroupSize: [64, 64] }), /workgroup's size is 4096/],
    [
      () =>
        gpu.program({
          layout: {},
          main: () =>
            shared(array(f32, 2 ** 16))
              .at(0)
              .set(1),
        }),
      /shared memory is 262144/,
    ],
    [() => gpu.program({ layout: { big: push(array(f32, 2048)) }, main() {} }), /push constants is 8208/],
    [() => openGpu({ device: 99 }), /99/],
    [() => openGpu({ device: 'fast' }), /fast/],
    [() => openGpu({ validation: true }), /"validation" is not one of/],
  ];
  for (const [action, message] of refusals) await t.rejects(async () => action(), message, `${message}`);
  other[Symbol.dispose]();
  for (const action of [() => foreign.read(), () => late.run([1]), () => other.buffer(u32, 1)]) {
    await t.rejects(async () => action(), { code: 'sys.disposed' });
  }
  foreign[Symbol.dispose]();
});
