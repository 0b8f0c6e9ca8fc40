// Mipmaps, the kinds of texture, comparison samplers and copies, by exact texels.
import t from 'tap';
import { f32, ivec3, sampled, storage, storageTexture, u32, vec2, vec3, vec4 } from '../../dist/gpu/index.js';
import { openToolkit } from '../support/toolkit.js';

const gpu = openToolkit(t, { staged: true });
const gray = (options, values) =>
  gpu.texture({ format: 'r8unorm', ...options, data: values && Uint8Array.from(values) });
const bytes = async (texture) => [...(await texture.read())];

/** Runs `probe` in a compute shader. Each number that it returns comes back times `scale`. */
async function probed(layout, args, probe, scale = 255) {
  const out = gpu.buffer(f32, 16);
  let length;
  const main = (bindings, invocation) =>
    (length = probe(bindings, invocation).map((x, i) => bindings.out.at(i).set(f32(x))).length);
  await gpu
    .program({ layout: { ...layout, out: storage(f32) }, main })
    .run({ ...args, out }, { invocations: 1 });
  return [...(await out.read({ length }))].map((x) => Math.round(x * scale));
}

t.test('mip levels are box-filtered, follow every write, and are picked by size', async (t) => {
  const picture = gray({ width: 4, height: 2, mipmaps: true }, [0, 40, 100, 100, 80, 120, 200, 240]);
  const levels = () => Promise.all([1, 2].map((level) => bytes(picture.view({ level }))));
  t.same([picture.levels, await levels()], [3, [[60, 160], [110]]]);
  picture.write(Uint8Array.of(80), { x: 0, y: 0, width: 1, height: 1 });
  t.same(await levels(), [[80, 160], [120]]);
  const layout = { picture: sampled(), near: sampled({ filter: 'nearest' }) };
  const probe = ({ picture, near }) => [
    picture.sampleLevel([0.25, 0.5], 1).r,
    picture.sampleLevel([0.25, 0.5], 1.5).r,
    near.sampleLevel([0.25, 0.5], 1.6).r,
    picture.load([1, 0], 1).r,
    picture.load([9, 9], 9).r,
    f32(picture.levels).div(255),
  ];
  t.same(await probed(layout, { picture, near: picture }, probe), [80, 100, 120, 160, 120, 3]);

  await gpu.submit((commands) => commands.render(picture, [], { clear: [0.2, 0, 0, 1] }));
  t.same(await levels(), [[51, 51], [51]], 'after a pass');
  picture.view({ level: 0 }).write(new Uint8Array(8).fill(9));
  t.same(await levels(), [[51, 51], [51]], 'a view of one level leaves the others');
  await gpu.submit((commands) => commands.generateMipmaps(picture));
  t.same(await levels(), [[9, 9], [9]]);

  const stripes = gray({ width: 8, height: 8, mipmaps: true });
  for (const level of [0, 1, 2, 3])
    stripes.view({ level }).write(new Uint8Array(64 >> (2 * level)).fill(10 * level + 10));
  const show = gpu.renderPipeline({
    layout: { one: sampled({ filter: 'nearest' }), many: sampled({ filter: 'nearest', count: 2 }) },
    fragment: ({ uv }, { one, many }, { coord }) =>
      vec4(one.sample(uv).r, many.at(u32(coord.x).and(1)).sample(uv).r, 0, 1),
  });
  for (const [side, value] of [
    [8, 10],
    [4, 20],
    [2, 30],
  ]) {
    const target = gpu.texture({ width: side, height: side, format: 'rgba8unorm' });
    await gpu.submit((commands) =>
      commands.render(target, [show.drawable({ one: stripes, many: [stripes, stripes] })]),
    );
    t.same(
      (await bytes(target)).slice(0, 8),
      [value, value, 0, 255, value, value, 0, 255],
      `${side} pixels across`,
    );
  }

  const srgb = gpu.texture({
    width: 2,
    height: 1,
    mipmaps: 2,
    data: Uint8Array.of(0, 0, 0, 255, 255, 255, 255, 255),
  });
  t.ok(Math.abs((await bytes(srgb.view({ level: 1 })))[0] - 188) <= 1, 'sRGB is averaged as light');
  t.same(
    await probed({ a: sampled({ anisotropy: 16 }) }, { a: picture }, ({ a }) => [a.sample([0.5, 0.5]).r]),
    [9],
  );
});

t.test('array, cube and 3D textures', async (t) => {
  const stack = gray({ width: 1, height: 1, layers: 3 }, [10, 20, 30]);
  const cube = gray({ width: 1, height: 1, cube: true }, [1, 2, 3, 4, 5, 6]);
  const volume = gray({ width: 2, height: 1, depth: 2, mipmaps: true }, [0, 40, 80, 120]);
  await gpu.submit((commands) => commands.render(cube.view({ layer: 4 }), [], { clear: [0.2, 0, 0, 1] }));
  stack.view({ layer: 2 }).write(Uint8Array.of(33));
  const layout = {
    stack: sampled({ dimension: '2d-array' }),
    cube: sampled({ dimension: 'cube' }),
    volume: sampled({ dimension: '3d' }),
    face: sampled(),
  };
  const directions = [
    [1, 0, 0],
    [-1, 0, 0],
    [0, 1, 0],
    [0, -1, 0],
    [0, 0, 1],
    [0, 0, -1],
  ];
  const probe = ({ stack, cube, volume, face }) => [
    ...directions.map((direction) => cube.sample(direction).r),
    stack.sample([0.5, 0.5, 1]).r,
    stack.load([0, 0, 7]).r,
    f32(stack.size.z).div(255),
    volume.sample([0.25, 0.5, 0.5]).r,
    volume.load([1, 0, 1]).r,
    face.sample([0.5, 0.5]).r,
  ];
  const args = { stack, cube, volume, face: cube.view({ layer: 1 }) };
  t.same(await probed(layout, args, probe), [1, 2, 3, 4, 51, 6, 20, 33, 3, 40, 120, 2]);
  t.same([await bytes(volume.view({ layer: 1 })), await bytes(volume.view({ level: 1 }))], [[80, 120], [60]]);

  for (const [dimension, shape] of [
    ['3d', { depth: 2 }],
    ['2d-array', { layers: 2 }],
    ['2d-array', { cube: true }],
  ]) {
    const image = gpu.texture({ width: 2, height: 2, format: 'r32float', mipmaps: true, ...shape });
    const fill = gpu.program({
      layout: { image: storageTexture('r32float', { dimension }) },
      over: 'image',
      main: ({ image }, { id }) => image.store(ivec3(id), vec4(vec3(id).dot([1, 2, 4]))),
    });
    await fill.run({ image });
    const floats = async (texture) => [...new Float32Array((await texture.read()).buffer)];
    t.same(
      await floats(image),
      Array.from({ length: 4 * image.layers }, (_, i) => i),
      `${Object.keys(shape)} is stored to`,
    );
    t.equal((await floats(image.view({ level: 1 })))[0], shape.depth ? 3.5 : 1.5);
  }
  await t.rejects(
    probed({ a: sampled() }, { a: cube }, () => []),
    /a must be a 2d texture, not a cube one/,
  );
  await t.rejects(
    gpu.submit((commands) => commands.render(stack, [])),
    /Pick one layer with view/,
  );
});

t.test('an array of textures takes an index that differs between invocations', async (t) => {
  const pictures = [1, 2, 3].map((side) => gray({ width: side, height: 1 }, Array(side).fill(side * 51)));
  const out = gpu.buffer(vec2, 4);
  const pick = gpu.program({
    layout: { pictures: sampled({ count: 3 }), out: storage(vec2) },
    over: 'out',
    main: ({ pictures, out }, { index }) =>
      out.at(index).set(vec2(pictures.at(index).sample([0, 0]).r.mul(5).round(), pictures.at(index).size.x)),
  });
  await pick.run({ pictures, out });
  t.same([...(await out.read())], [1, 1, 2, 2, 3, 3, 3, 3]);
  await t.rejects(pick.run({ pictures: pictures.slice(1), out }), /array of 3 textures/);
});

t.test('comparison samplers', async (t) => {
  const depth = (shape, values) =>
    gpu.texture({ width: 1, height: 1, format: 'depth32float', ...shape, data: Float32Array.from(values) });
  const layout = {
    flat: sampled({ compare: 'less' }),
    stack: sampled({ compare: 'greater', dimension: '2d-array' }),
    cube: sampled({ compare: 'less', dimension: 'cube', filter: 'nearest' }),
  };
  const args = {
    flat: depth({ width: 2 }, [0.25, 0.75]),
    stack: depth({ layers: 2 }, [0.25, 0.75]),
    cube: depth({ cube: true }, [1, 0, 1, 1, 1, 1]),
  };
  const probe = ({ flat, stack, cube }) => [
    ...[0.25, 0.5, 0.75].map((u) => flat.compare([u, 0.5], 0.5)),
    ...[0, 1].map((layer) => stack.compare([0.5, 0.5, layer], 0.5)),
    ...[1, -1].map((x) => cube.compare([x, 0, 0], 0.5)),
  ];
  t.same(await probed(layout, args, probe, 2), [0, 1, 2, 2, 0, 2, 0]);
  await t.rejects(
    probed(layout, { ...args, flat: gray({ width: 1, height: 1 }) }, probe),
    /must be a depth texture/,
  );
});

t.test('copies between textures and buffers', async (t) => {
  const source = gray({ width: 4, height: 2 }, [1, 2, 3, 4, 5, 6, 7, 8]);
  const stack = gray({ width: 4, height: 2, layers: 2 });
  const [words, whole] = [gpu.buffer(u32, 2), gray({ width: 4, height: 2, mipmaps: 2 })];
  await gpu.submit((commands) => {
    commands.copy(source, stack.view({ layer: 1 }), {
      rect: { x: 2, y: 0, width: 2, height: 2 },
      at: { x: 0, y: 0 },
    });
    commands.copy(stack.view({ layer: 1 }), stack.view({ layer: 0 }), {
      rect: { x: 0, y: 1, width: 2, height: 1 },
    });
    commands.copy(source, words);
    commands.copy(words, whole);
  });
  t.same(await bytes(stack), [0, 0, 0, 0, 7, 8, 0, 0, 3, 4, 0, 0, 7, 8, 0, 0]);
  t.same([[...(await words.readBytes())], await bytes(whole)], [await bytes(source), await bytes(source)]);
  t.ok((await bytes(whole.view({ level: 1 }))).every((x, i) => Math.abs(x - [3.5, 5.5][i]) === 0.5));

  const refuses = (message, ...args) =>
    t.rejects(
      gpu.submit((commands) => commands.copy(...args)),
      message,
    );
  await refuses(/overlap/, source, source);
  await refuses(/r8unorm cannot be copied to one of r8unorm with 2 layers/, source, stack);
  await refuses(/cannot be copied to one of rgba8srgb/, source, gpu.texture({ width: 4, height: 2 }));
  await refuses(/not within/, source, whole, { at: { x: 1, y: 0 } });
  await refuses(/16 bytes .* do not fit/, stack, words);
});

t.test('bad textures are refused by name', async (t) => {
  const make = (options) => gpu.texture({ width: 4, height: 4, ...options });
  const refusals = [
    [() => make({ cube: true, height: 2 }), /must be square/],
    [() => make({ cube: true, depth: 2 }), /neither layers nor cube/],
    [() => make({ mipmaps: 4 }), /at most 3 mip levels/],
    [() => make({ samples: 4, mipmaps: true }), /without layers or mipmaps/],
    [() => make({ depth: 2, format: 'depth32float' }), /cannot hold depth32float/],
    [() => make({ layers: 2, data: new Uint8Array(64) }), /4x4x2 pixels .* take 128 bytes/],
    [() => make({ layers: 1e6 }), { code: 'gpu.limit' }],
    [() => make({ samples: 4 }).read(), /no fixed form/],
    [() => make({ format: 'depth-stencil' }).read(), /no fixed form/],
    [() => make({ mipmaps: true }).view({ level: 3 }), /level must be a whole number from 0 to 2/],
    [() => make({ depth: 4, mipmaps: true }).view({ layer: 3 }).view({ level: 1 }), /layer must be/],
    [() => probed({ a: sampled() }, { a: make({ samples: 4 }) }, () => []), /resolve it/],
  ];
  for (const [action, message] of refusals) await t.rejects(async () => action(), message, `${action}`);
});
