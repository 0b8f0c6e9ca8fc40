import { join } from 'node:path';
import { PNG } from 'pngjs';
import t from 'tap';
import {
  Camera,
  discard,
  f32,
  mat4,
  push,
  sampled,
  storage,
  struct,
  transform,
  u32,
  uniform,
  vec2,
  vec3,
  vec4,
  when,
} from '../../dist/gpu/index.js';
import { openToolkit } from '../support/toolkit.js';

// As on a discrete GPU, images change layout and need staging. The examples' tests take the other path.
const gpu = openToolkit(t, { staged: true });
const [RED, GREEN, BLUE, BLACK] = [
  [1, 0, 0, 1],
  [0, 1, 0, 1],
  [0, 0, 1, 1],
  [0, 0, 0, 1],
];
const bytes = (color) => color.map((x) => x * 255);
const canvas = (format = 'rgba8unorm', side = 32) => gpu.texture({ width: side, height: side, format });

async function pixels(texture) {
  const data = await texture.read();
  const at = (x, y) => [...data.subarray((y * texture.width + x) * 4).subarray(0, 4)];
  const lit = data.filter((_, i) => i % 4 === 0 && data[i] + data[i + 1] + data[i + 2] > 0).length;
  return { at, lit };
}

async function draw(draws, options, target = canvas()) {
  await gpu.submit((commands) => commands.render(target, draws, options));
  return pixels(target);
}

const Flat = struct({ position: vec2 });
const [triangle, quad, hexagon] = ['triangle', 'quad', 'hexagon'].map((shape) => gpu.mesh(Flat, shape));
const flat = gpu.renderPipeline({
  vertices: Flat,
  layout: { color: push(vec4), z: uniform(f32) },
  vertex: ({ position }, { z }) => ({ position: vec4(position.mul(2), z, 1) }),
  fragment: (_, { color }) => color,
});
const shape = (mesh, color, { z = 0, state = {}, ...geometry } = {}) =>
  flat.with(state).drawable({ color, z }, { mesh, ...geometry });
const show = gpu.renderPipeline({
  layout: { picture: sampled({ filter: 'nearest' }) },
  fragment: ({ uv }, { picture }) => picture.sample(uv),
});

t.test('shapes face the viewer, with y up', async (t) => {
  const { at, lit } = await draw([shape(triangle, RED, { state: { cull: 'back' } })]);
  t.same([at(2, 30), at(2, 2), lit], [bytes(RED), bytes(BLACK), 512]);
  t.equal((await draw([shape(quad, RED, { state: { cull: 'front' } })])).lit, 0);
  t.ok(Math.abs((await draw([shape(hexagon, RED)])).lit - 1.5 * Math.sqrt(3) * 256) < 12);
  const wire = await draw([shape(triangle, RED, { state: { wireframe: true } })]);
  t.ok(wire.lit > 50 && wire.lit < 110 && wire.at(16, 20)[0] === 0, `a wireframe of ${wire.lit} pixels`);
  t.equal((await draw([shape(quad, RED, { count: 3 })])).lit > 480, true);
  t.equal((await draw([shape(quad, RED, { count: 0 })])).lit, 0);
});

t.test('depth, blending, viewport, scissor and sRGB', async (t) => {
  const layers = (state) => [shape(quad, RED, { z: 0.2, state }), shape(quad, GREEN, { z: 0.7, state })];
  t.same((await draw(layers({}))).at(5, 5), bytes(GREEN));
  t.same((await draw(layers({ depth: true }))).at(5, 5), bytes(RED));
  t.same((await draw(layers({ depth: { write: false } }))).at(5, 5), bytes(GREEN));
  t.same((await draw([...layers({ depth: true }), shape(quad, BLUE, { z: 0.9 })])).at(5, 5), bytes(BLUE));
  for (const [blend, expected] of Object.entries({
    alpha: [51, 0, 204],
    premultiplied: [255, 0, 204],
    add: [255, 0, 255],
  })) {
    const { at } = await draw([shape(quad, [1, 0, 0, 0.2], { state: { blend } })], { clear: BLUE });
    t.same(at(5, 5), [...expected, 255], blend);
  }
  const corner = { x: 16, y: 0, width: 16, height: 8 };
  const target = canvas();
  const first = await draw([shape(triangle, RED, { viewport: corner })], {}, target);
  t.same([first.lit, first.at(24, 6)], [64, bytes(RED)]);
  const second = await draw([shape(quad, GREEN, { scissor: { ...corner, y: 8 } })], { clear: false }, target);
  t.same([second.lit, second.at(24, 8)], [64 + 128, bytes(GREEN)]);
  t.same(
    (await draw([shape(quad, [0.2159, 0, 1, 1])], {}, canvas('bgra8srgb'))).at(0, 0),
    [255, 0, 128, 255],
  );
});

t.test('a draw pack does not follow its drawable', async (t) => {
  const color = [...RED];
  const drawable = shape(quad, color);
  const pack = drawable.compile();
  color.fill(0);
  drawable.set({ color: GREEN }).setGeometry({ mesh: triangle });
  for (let turn = 0; turn < 2; turn++) {
    const { at } = await draw([pack, drawable]);
    t.same([at(1, 1), at(16, 16)], [bytes(RED), bytes(GREEN)]);
  }
});

t.test('instances, integer varyings, storage and discard', async (t) => {
  const Instance = struct({ model: mat4, id: u32 });
  const pipeline = gpu.renderPipeline({
    vertices: Flat,
    instances: Instance,
    layout: { counts: storage(u32) },
    vertex: ({ position, model, id }) => ({ position: model.mul(vec4(position, 0, 1)), id }),
    fragment({ id }, { counts }, { coord }) {
      when(coord.x.lt(4), discard);
      counts.at(id).atomicAdd(1);
      return vec4(1);
    },
  });
  const instances = gpu.buffer(Instance, [
    { model: transform({ translate: [-0.5, 0.5, 0] }), id: 1 },
    {
      model: transform({ translate: [0.5, -0.5, 0], scale: [1, 0.5, 1], rotate: [0, 0, Math.PI / 2] }),
      id: 0,
    },
  ]);
  const counts = gpu.buffer(u32, 2);
  const { at } = await draw([pipeline.drawable({ counts }, { mesh: quad, instances })]);
  t.same([...(await counts.read())], [128, 192]);
  t.same([at(24, 17)[0], at(17, 24)[0]], [255, 0]);
});

t.test('a program makes the vertices that a draw in the same submission reads', async (t) => {
  const mesh = gpu.mesh(Flat, 'quad');
  const shrink = gpu.program({
    layout: { corners: storage(Flat) },
    over: 'corners',
    main: ({ corners }, { index }) => corners.at(index).set({ position: corners.at(index).position.div(2) }),
  });
  const target = canvas();
  await gpu.submit((commands) => {
    commands.dispatch(shrink, { corners: mesh.vertices });
    commands.render(target, [shape(mesh, RED)]);
  });
  t.equal((await pixels(target)).lit, 256);
});

t.test('points and lines need no mesh', async (t) => {
  const dots = gpu.renderPipeline({
    vertex: (_, __, { vertexIndex, instanceIndex }) => ({
      position: vec4(vec2(vertexIndex, instanceIndex).mul(8).add(0.5).div(16).sub(1), 0, 1),
    }),
    fragment: () => RED,
  });
  for (const [topology, lit] of Object.entries({ points: 8, lines: 32, 'line-strip': 48 })) {
    t.equal(
      (await draw([dots.with({ topology }).drawable({}, { count: 4, instances: 2 })])).lit,
      lit,
      topology,
    );
  }
});

t.test('samplers, derivatives and several colours', async (t) => {
  const picture = gpu.texture({ width: 2, height: 1, format: 'r8unorm', data: Uint8Array.of(0, 200) });
  const [repeat, mirror] = ['repeat', 'mirror'].map((wrap) => sampled({ wrap }));
  const probe = gpu.renderPipeline({
    layout: { clamp: sampled(), repeat, mirror },
    fragment({ uv }, { clamp, repeat, mirror }, { frontFacing }) {
      const red = (texture, u) => texture.sample([u, 0.5]).r;
      return [
        vec4(red(clamp, 0.5), red(clamp, 1.75), red(repeat, 1.25), red(mirror, 1.25)),
        vec4(uv.x.dFdx().mul(32), clamp.load([9, 9]).r, f32(clamp.size.x).div(255), f32(frontFacing)),
      ];
    },
  });
  const targets = [canvas(), canvas()];
  const drawable = probe.drawable({ clamp: picture, repeat: picture, mirror: picture });
  await gpu.submit((commands) => commands.render(targets, [drawable]));
  t.same((await pixels(targets[0])).at(3, 3), [100, 200, 0, 200]);
  t.same((await pixels(targets[1])).at(3, 3), [255, 200, 2, 255]);
});

t.test('a cube shows its outside to a camera from every side', async (t) => {
  const Vertex = struct({ position: vec4, normal: vec3, shade: f32 });
  const mesh = gpu.mesh(Vertex, 'cube', () => ({ shade: 0.4 }));
  const normals = gpu.renderPipeline({
    vertices: Vertex,
    layout: { view: push(mat4) },
    vertex: ({ position, normal, shade }, { view }) => ({
      position: view.mul(position),
      color: normal.mul(shade).add(shade),
    }),
    fragment: ({ color }) => vec4(color, 1),
    cull: 'back',
  });
  const seen = async (camera) =>
    (await draw([normals.drawable({ view: camera.viewProjection(1) }, { mesh })])).at(16, 16);
  for (const side of [
    [1, 0, 0],
    [-1, 0, 0],
    [0, 1, 0],
    [0, -1, 0],
    [0, 0, 1],
    [0, 0, -1],
  ]) {
    t.same(await seen(new Camera({ position: side.map((x) => x * 3) })), [
      ...side.map((x) => 102 * (x + 1)),
      255,
    ]);
  }
  const camera = new Camera();
  camera.orbit(Math.PI / 2, 0, 2);
  t.same(camera.position.map(Math.round), [6, 0, 0]);
  t.throws(() => new Camera({ position: [0, 0, 0] }).view(), /position and target must differ/);
  t.throws(() => camera.orbit(NaN, 0), /two angles/);
  t.throws(() => new Camera({ fov: 60 }).projection(1), /radians/);
});

t.test('textures come from PNG files, stream, and go back', async (t) => {
  const png = new PNG({ width: 2, height: 2 });
  png.data.set([RED, GREEN, BLUE, BLACK].flatMap(bytes));
  const folder = t.testdir({ 'four.png': PNG.sync.write(png), 'text.png': 'text' });
  const picture = await gpu.loadTexture(join(folder, 'four.png'));
  const [before, after] = [canvas('bgra8srgb', 2), canvas()];
  const first = gpu.submit((commands) => commands.render(before, [show.drawable({ picture })]));
  picture.write(Uint8Array.from(bytes(GREEN)), { x: 0, y: 1, width: 1, height: 1 });
  const { at } = await draw([show.drawable({ picture })], {}, after);
  await first;
  t.same(
    PNG.sync.read(Buffer.from(await before.png())).data,
    png.data,
    'a write does not reach earlier work',
  );
  t.same([at(0, 0), at(0, 31)], [bytes(RED), bytes(GREEN)]);
  for (const side of [8, 1024, 64]) {
    const data = new Uint8Array(side * side * 4).map((_, i) => i % 251);
    const texture = gpu.texture({ width: side, height: side, data });
    t.equal(Buffer.compare(await texture.read(), data), 0, `${side} by ${side}`);
  }
  t.notOk((await canvas().read()).some(Boolean), 'a new texture is zero');
  await t.rejects(gpu.loadTexture(join(folder, 'text.png')), {
    code: 'gpu.bad-image',
    message: /text\.png as a PNG or a JPEG: the signature/,
  });
  await t.rejects(gpu.loadTexture(join(folder, 'none.png')), /ENOENT/);
});

t.test('GLSL stages are held against each other', async (t) => {
  const vertex = (type) => ({
    glsl: `#version 450
      layout(location = 0) in ${type} position;
      layout(location = 0) out vec3 color;
      void main() { gl_Position = vec4(position.xy, 0, 1); color = vec3(0, 0, 1); }`,
  });
  const fragment = (type) => ({
    glsl: `#version 450
      layout(location = 0) in ${type} color;
      layout(location = 0) out vec4 result;
      void main() { result = vec4(color.rgb, 1); }`,
  });
  const build = (input, varying) =>
    gpu.renderPipeline({ vertices: Flat, vertex: vertex(input), fragment: fragment(varying) });
  const { at, lit } = await draw([build('vec2', 'vec3').drawable({}, { mesh: quad })]);
  t.same([at(16, 16), lit], [bytes(BLUE), 256]);
  t.throws(() => build('ivec2', 'vec3'), /reads ivec2 at location 0, but the vertices' schema has vec2/);
  t.throws(() => build('vec2', 'vec4'), /reads vec4 at location 0, but the vertex shader has vec3/);
});

t.test('a graph orders its passes, and follows the size of its target', async (t) => {
  const depthOnly = gpu.renderPipeline({
    vertices: Flat,
    vertex: ({ position }) => ({ position: vec4(position, 0.2, 1) }),
    fragment: () => [],
    depth: true,
  });
  const sizes = [];
  const graph = gpu.graph({
    attachments: {
      scene: 'rgba16float',
      depth: 'depth32float',
      map: { format: 'depth32float', width: 8, height: 8 },
    },
    passes: {
      present: {
        reads: ['scene'],
        writes: ['target'],
        draw: ({ scene }) => [show.drawable({ picture: scene })],
      },
      inset: {
        reads: ['map'],
        writes: ['scene'],
        draw: ({ map }) => (sizes.push(map.width), [show.drawable({ picture: map })]),
      },
      overlay: {
        writes: ['scene', 'depth'],
        draw: () => [
          shape(triangle, GREEN, { state: { depth: true }, scissor: { x: 0, y: 28, width: 32, height: 4 } }),
        ],
      },
      shadow: { writes: ['map'], draw: () => [depthOnly.drawable({}, { mesh: quad })] },
    },
  });
  t.same(graph.order, ['shadow', 'inset', 'overlay', 'present']);
  for (const side of [32, 32, 64]) {
    const target = canvas('rgba8unorm', side);
    await gpu.submit((commands) => commands.renderGraph(graph, target));
    const { at } = await pixels(target);
    t.same([at(0, 0)[0], at(side / 2, side / 2 + 1)[0], at(24, 30)], [255, 51, bytes(GREEN)]);
  }
  t.same(sizes, [8, 8, 8]);
  graph[Symbol.dispose]();
  await t.rejects(
    gpu.submit((commands) => commands.renderGraph(graph, canvas())),
    { code: 'sys.disposed' },
  );
});

t.test('a bad graph is reported by name', async (t) => {
  const pass = (reads, writes, draw = () => []) => ({ reads, writes, draw });
  const graph = (passes) => gpu.graph({ attachments: { a: 'rgba8unorm', b: 'rgba8unorm' }, passes });
  t.throws(
    () => graph({ show: pass(['a'], ['target']), blur: pass(['b'], ['a']), glow: pass(['a'], ['b']) }),
    {
      code: 'gpu.cycle',
      message: 'The render graph has a cycle: blur needs b from glow, and glow needs a from blur.',
    },
  );
  t.throws(() => graph({ echo: pass(['a'], ['a', 'target']) }), /cycle: echo needs a from echo/);
  t.throws(() => graph({ show: pass(['a'], ['target']) }), /show reads a, which no pass writes/);
  t.throws(() => graph({ show: pass(['c'], ['target']) }), /What show reads must be one of a, b, not 'c'/);
  t.throws(() => graph({ show: pass([], ['a']) }), /No pass of the graph writes target/);
  const sly = graph({ show: pass([], ['target'], ({ a }) => [a]) });
  await t.rejects(
    gpu.submit((commands) => commands.renderGraph(sly, canvas())),
    /show uses a, which is not among its reads/,
  );
});

t.test('bad input is refused by name', async (t) => {
  const target = canvas();
  const gone = gpu.mesh(Flat, 'quad');
  const stale = shape(gone, RED).compile();
  gone[Symbol.dispose]();
  const refusals = [
    [() => flat.drawable({ color: RED }, { mesh: quad }), /argument z is missing/],
    [() => flat.drawable({ color: RED, z: 0 }), /needs a \{ mesh \}/],
    [
      () => shape(gpu.mesh(struct({ position: vec3 }), 'quad'), RED),
      /must be a buffer of struct\(\{ position: vec2/,
    ],
    [() => shape(quad, [1, 0, 0]), /color must be vec4/],
    [() => draw([shape(quad, RED, { count: 7 })]), /count is 7, but the mesh has only 6/],
    [() => draw([stale]), /disposed/],
    [() => draw([flat]), /must be a drawable or a draw pack/],
    [() => draw([], { clear: 'red' }), /clear must be vec4/],
    [() => draw([shape(quad, RED)], {}, [target, canvas()]), /1 in the fragment shader, but 2 in the target/],
    [() => draw([], {}, [target, canvas('depth32float', 8)]), /size/],
    [() => draw([], {}, [target, target]), /twice/],
    [() => draw([show.drawable({ picture: target })], {}, target), { code: /^gpu\./ }],
    [
      () => draw([shape(quad, RED, { viewport: { x: 0, y: 0, width: 2 ** 15, height: 1 } })]),
      /beyond the device's limits/,
    ],
    [() => flat.with({ blend: 'multiply' }), /blend must be one of/],
    [() => flat.with({ wirefame: true }), /"wirefame" is not one of/],
    [
      () => gpu.mesh(Flat, { vertices: [{ position: [0, 0] }], indices: [0, 1] }),
      /index must be a whole number from 0 to 0, not 1/,
    ],
    [() => gpu.mesh(struct({ weight: f32 }), 'quad'), /give weight/],
    [() => gpu.mesh(Flat, 'teapot'), /must be one of triangle, quad, hexagon, cube/],
    [() => gpu.texture({ width: 2, height: 2, data: new Uint8Array(3) }), /16/],
    [() => gpu.texture({ width: gpu.limits.textureSide + 1, height: 1 }), { code: 'gpu.limit' }],
    [() => target.write(new Uint8Array(4), { x: 32, y: 0, width: 1, height: 1 }), { code: /^gpu\./ }],
    [() => canvas('r32float').png(), /PNG cannot hold r32float/],
  ];
  for (const [action, message] of refusals) await t.rejects(async () => action(), message, `${action}`);
});
