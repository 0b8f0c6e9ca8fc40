// Shader functions, early returns and the newer operations, each against plain JavaScript.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { mat3 as wgpuMat3 } from 'wgpu-matrix';
import * as toolkit from '../../dist/gpu/index.js';
import { fromHalf, toHalf } from '../../dist/gpu/schema/half.js';
import { compileGlsl } from '../../dist/gpu/shader/compile.js';
import { openToolkit } from '../support/toolkit.js';

const { array, earlyReturn, f16, f32, fn, hvec3, i32, mat3, offsetOf, push, repeat, shared, storage } =
  toolkit;
const { strideOf, struct, subgroupElect, u32, uniform, uvec2, variable, vec2, vec3, vec4, when } = toolkit;

const gpu = openToolkit(t);
const range = (length) => Array.from({ length }, (_, i) => i);
const near = (found, expected, error = 1e-5) => expected.every((x, i) => Math.abs(found[i] - x) <= error);

t.test("JavaScript's return in a block is an error that shows the right form", async (t) => {
  // prettier-ignore
  const mistakes = [
    (x) => when(x.lt(0), () => { return f32(0); }),
    (x) => when(x.lt(0), () => { return 0; }),
    (x) => when(x.lt(0), () => f32(0)),
    (x) => when(x.lt(0), () => { return; }),
    (x) => when(x.lt(0), () => {}, () => { return { a: [x] }; }),
    (x, v) => when(x.lt(0), () => { v.set(1); return x; }),
    (x, v) => when(x.lt(0), function () { v.set(1); return; /* done */ }),
    (x) => repeat(3, () => { return x; }),
    (x) => repeat(3, () => when(x.lt(0), () => { return true; })),
  ];
  const source = readFileSync(import.meta.filename, 'utf8').split('\n');
  for (const mistake of mistakes) {
    const line = source.findIndex((text) => text.includes(`${mistake},`)) + 1;
    const make = () => gpu.fn(f32, f32, (x) => (mistake(x, variable(f32, 0)), x));
    const message = new RegExp(`earlyReturn\\(value\\)[^]*language.slow.test.js:${line}:`);
    t.throws(make, { code: 'gpu.shader', message }, `${mistake}`);
  }
});

t.test('callbacks that return by accident go on working', async (t) => {
  const counts = gpu.buffer(u32, 1);
  const [seen, quiet] = [[], false];
  await gpu
    .program({
      layout: { counts: storage(u32) },
      main({ counts }, { index }) {
        const add = (n) => counts.at(0).atomicAdd(n).add(n);
        when(index.eq(0), () => counts.at(0).set(1));
        when(index.eq(0), () => counts.at(0).atomicAdd(2));
        when(index.eq(0), () => add(4));
        when(index.eq(0), () => [8, 16].map(add));
        when(index.eq(0), () => seen.push(1));
        when(index.eq(0), () => {
          return counts.at(0).atomicAdd(32);
        });
        when(index.eq(0), () => {
          add(64);
          if (quiet) return;
        });
      },
    })
    .run({ counts }, { invocations: 1 });
  t.same([...(await counts.read())], [127]);
});

const firstFactor = fn([u32], u32, (n) => {
  repeat(n, (i) => when(i.ge(2).and(n.rem(i.max(1)).eq(0)), () => earlyReturn(i)));
  return n;
});

t.test('earlyReturn leaves a function, a loop in it, or the shader', async (t) => {
  const Pair = struct({ factor: u32, rest: u32 });
  const split = fn([u32], Pair, (n) => ({ factor: firstFactor(n), rest: n.div(firstFactor(n)) }));
  const numbers = range(60).map((i) => i + 2);
  const expected = numbers.map((n) => range(n + 1).find((i) => i >= 2 && n % i === 0));
  const pairs = await gpu.fn(u32, Pair, (n) => split(n)).run(numbers);
  t.same(
    pairs,
    numbers.map((n, i) => ({ factor: expected[i], rest: n / expected[i] })),
  );

  const relu = gpu.fn(f32, f32, (x) => {
    when(x.lt(0), () => earlyReturn(0));
    return x;
  });
  t.same([...(await relu.run([-1, 2]))], [0, 2]);

  const out = gpu.buffer(u32, 4);
  const odd = gpu.program({
    layout: { out: storage(u32), scale: push(u32) },
    over: 'out',
    main({ out, scale }, { index }) {
      const store = fn([u32], (value) => out.at(index).set(value.mul(scale)));
      when(index.and(1).eq(0), earlyReturn);
      store(index);
    },
  });
  await odd.run({ out, scale: 10 });
  t.same([...(await out.read())], [0, 10, 0, 30]);

  const forever = fn([u32], u32, (n) => forever(n));
  const refuses = (body, message) => t.throws(() => gpu.fn(u32, u32, body), { code: 'gpu.shader', message });
  refuses((n) => forever(n), /cannot call itself/);
  refuses((n) => fn([], u32, () => n)(), /outside the shader function.*pass it as an argument/);
  refuses((n) => firstFactor(f32(n)), /argument 1 must be u32, not f32/);
  refuses(() => firstFactor(), /takes 1 arguments, not 0/);
  refuses((n) => (earlyReturn(), n), /result must be u32, not undefined/);
  t.throws(() => fn(u32, u32, (n) => n), { code: 'gpu.invalid', message: /array of schemas/ });
});

t.test('a function is compiled once, and the source can be read', async (t) => {
  const body = (x) => range(40).reduce((sum, i) => sum.mul(0.5).add(x.add(i).sin()), x);
  const [inlined, called] = [body, fn([f32], f32, body)].map((step) =>
    gpu.fn(f32, f32, (x) => range(26).reduce((value) => step(value), x)),
  );
  t.equal(called.source.match(/\bsin\(/g).length, 40);
  const [large, small] = [inlined, called].map(({ source }) => compileGlsl(source, 'compute').byteLength);
  t.ok(small * 15 < large, `${small} bytes of SPIR-V, and ${large} without the function`);
  const once = gpu.fn(f32, f32, fn([f32, u32], f32, body));
  const expected = range(40).reduce((sum, i) => sum * 0.5 + Math.sin(0.25 + i), 0.25);
  t.ok(near(await once.run([0.25]), [expected], 1e-3));
});

t.test('bits: casts, counts and packing', async (t) => {
  const words = [0, 1, 0x80000000, 0xffffffff, 0x00f0f000, 0x3f800000, 0x12345678];
  const Counts = struct({ ones: u32, leading: u32, trailing: u32, reversed: u32, signed: i32, pair: uvec2 });
  const counts = await gpu
    .fn(u32, Counts, (x) => ({
      ones: x.countOneBits(),
      leading: x.countLeadingZeros(),
      trailing: x.countTrailingZeros(),
      reversed: x.reverseBits(),
      signed: x.bitcast(i32).countLeadingZeros(),
      pair: uvec2(x, x.not()).countOneBits(),
    }))
    .run(words);
  const expected = words.map((x) => {
    const bits = [...x.toString(2).padStart(32, '0')];
    const [ones, reversed] = [bits.filter((bit) => bit === '1').length, parseInt(bits.reverse().join(''), 2)];
    const leading = Math.clz32(x);
    return {
      ones,
      leading,
      trailing: Math.clz32(reversed),
      reversed,
      signed: leading,
      pair: [ones, 32 - ones],
    };
  });
  t.same(counts, expected);

  const floats = Float32Array.of(1.5, -0, Math.PI, -1e30);
  const cast = gpu.fn(vec2, uvec2, (v) => v.bitcast(uvec2).bitcast(vec2).bitcast(uvec2));
  t.same(await cast.run(floats), new Uint32Array(floats.buffer));
  t.throws(() => gpu.fn(vec2, u32, (v) => v.bitcast(u32)), /as many 32-bit numbers/);

  const v = [0.2, -0.6, 1, 0.4];
  const wordOf = (List, values) => new Uint32Array(List.from(values).buffer)[0];
  const packed = {
    Unorm4x8: wordOf(Uint8Array, [51, 0, 255, 102]),
    Snorm4x8: wordOf(Int8Array, [25, -76, 127, 51]),
    Unorm2x16: wordOf(Uint16Array, [13107, 0]),
    Snorm2x16: wordOf(Int16Array, [6553, -19660]),
    Half2x16: wordOf(Uint16Array, [0x3c00, 0xb800]),
  };
  const inputs = (v) => [v, v, v.xy, v.xy, vec2(v.z, -0.5)];
  const names = Object.keys(packed);
  const pack = gpu.fn(vec4, array(u32, 5), (v) => inputs(v).map((each, i) => each[`pack${names[i]}`]()));
  t.same(await pack.run([v]), [Object.values(packed)]);
  const unpack = gpu.fn(array(u32, 5), array(vec4, 5), (words) =>
    names.map((name, i) =>
      i < 2 ? words.at(i)[`unpack${name}`]() : vec4(words.at(i)[`unpack${name}`](), 0, 0),
    ),
  );
  const [unpacked] = await unpack.run([Object.values(packed)]);
  t.ok(
    near(
      unpacked.flat(),
      [0.2, 0, 1, 0.4, 25 / 127, -76 / 127, 1, 51 / 127, 0.2, 0, 0, 0, 0.2, -0.6, 0, 0, 1, -0.5, 0, 0],
      1e-4,
    ),
  );
});

t.test('vectors compare, select, refract and have their swizzles set', async (t) => {
  const rows = [
    [1, 2, 3],
    [2, 2, 2],
    [5, 0, 2],
  ];
  const tests = {
    lt: (a) => a < 2,
    le: (a) => a <= 2,
    gt: (a) => a > 2,
    ge: (a) => a >= 2,
    eq: (a) => a === 2,
    ne: (a) => a !== 2,
  };
  const Result = struct({ picked: vec3, any: u32, all: u32, both: vec3 });
  const found = await gpu
    .fn(vec3, array(Result, 6), (v) =>
      Object.keys(tests).map((name) => {
        const holds = v[name](2);
        const both = holds
          .not()
          .and(v.gt([0, 0, 2]))
          .or(v.eq(5));
        return {
          picked: holds.select(v, -1),
          any: u32(holds.any()),
          all: u32(holds.all()),
          both: vec3(both),
        };
      }),
    )
    .run(rows);
  const expected = rows.map((v) =>
    Object.values(tests).map((test) => ({
      picked: v.map((a) => (test(a) ? a : -1)),
      any: +v.some(test),
      all: +v.every(test),
      both: v.map((a, i) => +((!test(a) && a > [0, 0, 2][i]) || a === 5)),
    })),
  );
  t.same(found, expected);
  t.throws(() => gpu.fn(vec3, f32, (v) => (v.lt(0) ? v.x : v.y)), /condition is never used/);

  const bent = await gpu.fn(f32, vec2, (eta) => vec2(0.6, -0.8).refract([0, 1], eta)).run([0.5, 2]);
  t.ok(near(bent, [0.3, -Math.sqrt(1 - 0.09), 0, 0]), "Snell's law, and total reflection");

  const swapped = gpu.fn(vec4, vec4, (given) => {
    const v = variable(vec4, given);
    v.xy.set(v.yx);
    v.ab.set([8, 9]);
    return v;
  });
  t.same([...(await swapped.run([[1, 2, 3, 4]]))], [2, 1, 9, 8]);
  t.throws(() => gpu.fn(vec2, vec2, (v) => variable(vec2, v).xx.set(v)), /each component once/);
});

t.test('a choice between plain numbers takes the kind that it meets', async (t) => {
  const Result = struct({
    sum: u32,
    first: i32,
    exact: u32,
    shifted: u32,
    nested: u32,
    float: f32,
    early: u32,
  });
  const choose = gpu.fn(u32, Result, (n) => {
    const big = n.gt(5);
    const flag = variable(toolkit.bool, big);
    const early = flag.select(1, 0);
    flag.set(big.not());
    return {
      sum: n.add(big.select(1, 0)),
      first: big.select(-1, 1).mul(i32(n)),
      exact: u32(big.select(16777217, 0)),
      shifted: big.select(1, 2).shl(4),
      nested: big.select(7, n.eq(0).select(8, 9)),
      float: big.select(1, 0).div(2),
      early,
    };
  });
  t.same(await choose.run([9, 3]), [
    { sum: 10, first: -9, exact: 16777217, shifted: 16, nested: 7, float: 0.5, early: 1 },
    { sum: 3, first: 3, exact: 0, shifted: 32, nested: 9, float: 0, early: 0 },
  ]);
  t.throws(() => gpu.fn(u32, u32, (n) => n.add(n.gt(0).select(0.5, 0))), /must be u32, not f32/);
});

t.test('subgroups', async (t) => {
  const names = 'size lane sum max before upTo first next xor any all votes elected'.split(' ');
  const Row = struct(Object.fromEntries(names.map((name) => [name, u32])));
  const values = range(64).map((i) => (i * 37) % 11);
  const rows = gpu.buffer(Row, 64);
  await gpu
    .program({
      layout: { values: storage(u32), rows: storage(Row) },
      over: 'rows',
      main({ values, rows }, { index, subgroupSize, subgroupLane }) {
        const x = values.at(index).get();
        rows.at(index).set({
          size: subgroupSize,
          lane: subgroupLane,
          sum: x.subgroupAdd(),
          max: u32(f32(x).subgroupMax()),
          before: x.subgroupExclusiveAdd(),
          upTo: x.subgroupInclusiveAdd(),
          first: x.subgroupBroadcastFirst(),
          next: x.subgroupShuffle(subgroupLane.add(1).rem(subgroupSize)),
          xor: x.subgroupShuffleXor(1),
          any: u32(x.eq(10).subgroupAny()),
          all: u32(x.gt(0).subgroupAll()),
          votes: x.gt(5).subgroupBallot().x.countOneBits(),
          elected: u32(subgroupElect()),
        });
      },
    })
    .run({ values: gpu.buffer(u32, values), rows });
  const found = await rows.read();
  const [{ size }] = found;
  const total = (list) => list.reduce((a, b) => a + b, 0);
  const expected = values.map((_, i) => {
    const lane = i % size;
    const group = values.slice(i - lane, i - lane + size);
    return {
      size,
      lane,
      sum: total(group),
      max: Math.max(...group),
      before: total(group.slice(0, lane)),
      upTo: total(group.slice(0, lane + 1)),
      first: group[0],
      next: group[(lane + 1) % size],
      xor: group[lane ^ 1],
      any: +group.includes(10),
      all: +group.every((x) => x > 0),
      votes: group.slice(0, 32).filter((x) => x > 5).length,
      elected: +(lane === 0),
    };
  });
  t.same(found, expected);
});

t.test('f16 has half the size and half the precision', async (t) => {
  t.ok(
    range(0x7c01).every(
      (bits) => toHalf(fromHalf(bits)) === bits && toHalf(-fromHalf(bits)) === (bits | 0x8000),
    ),
  );
  t.same(
    [2049, 2051, 65519, 65520, 2 ** -25, 0.1].map((x) => fromHalf(toHalf(x))),
    [2048, 2052, 65504, Infinity, 0, 0.0999755859375],
  );
  const Light = struct({ a: f16, color: hvec3, b: f16, wide: f32 });
  t.same(
    [strideOf(f16), strideOf(Light), ...['color', 'b', 'wide'].map((name) => offsetOf(Light, name))],
    [2, 24, 8, 14, 16],
  );

  t.same([...(await gpu.fn(f16, f16, (x) => x.add(1)).run(Float32Array.of(0.5, 2048, -3)))], [1.5, 2048, -2]);
  const lights = gpu.buffer(Light, [{ a: 2, color: [1, 2, 3], b: 0, wide: 0 }]);
  const shade = gpu.program({
    layout: { lights: storage(Light), gain: push(f16), bias: uniform(f16) },
    over: 'lights',
    main({ lights, gain, bias }) {
      const light = lights.at(0);
      const scratch = shared(f16);
      scratch.set(light.color.dot(light.color));
      light.b.set(scratch.add(bias));
      light.color.set(light.color.mul(light.a).mul(gain));
      // A half holds this exactly. A driver may keep more precision than a half has until the value is stored.
      light.wide.set(f32(f16(f32(2050))));
    },
  });
  await shade.run({ lights, gain: 0.25, bias: 0.5 });
  t.same(await lights.read(), [{ a: 2, color: [0.5, 1, 1.5], b: 14.5, wide: 2050 }]);
});

t.test('a mat3 from wgpu-matrix is a value, a constant and data', async (t) => {
  const matrix = wgpuMat3.create(1, 2, 3, 4, 5, 6, 7, 8, 9);
  const nine = range(9).map((i) => i + 1);
  t.same([...(await gpu.buffer(mat3, [matrix]).read())], nine);
  t.same([...(await gpu.buffer(mat3, matrix).read())], nine);
  const out = gpu.buffer(mat3, 3);
  const main = ({ out, a, b }) => [a, b, mat3(matrix)].forEach((each, i) => out.at(i).set(each));
  const layout = { out: storage(mat3), a: uniform(mat3), b: push(mat3) };
  await gpu.program({ layout, main }).run({ out, a: matrix, b: matrix }, { invocations: 1 });
  t.same([...(await out.read())], [...nine, ...nine, ...nine]);
});
