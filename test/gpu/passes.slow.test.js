// Depth, stencil, multisampling, indirect draws, queries and the optional stages, by exact pixels.
import t from 'tap';
import * as toolkit from '../../dist/gpu/index.js';
import { openToolkit } from '../support/toolkit.js';

const { discard, earlyReturn, f32, push, storage, struct, u32, vec2, vec4, when } = toolkit;

const gpu = openToolkit(t, { staged: true });
const canvas = (options) => gpu.texture({ width: 4, height: 1, format: 'r8unorm', ...options });
const depths = async (texture) => [...new Float32Array((await texture.read()).buffer)];

async function draw(draws, options, target = canvas()) {
  await gpu.submit((commands) => commands.render(target, draws, options));
  return [...(await [target].flat()[0].read())];
}

const Flat = struct({ position: vec2 });
const quad = gpu.mesh(Flat, 'quad');
const stages = {
  vertices: Flat,
  layout: { value: push(f32), z: push(f32) },
  vertex: ({ position }, { z }) => ({ position: vec4(position.mul(2), z, 1) }),
};
const flat = gpu.renderPipeline({ ...stages, fragment: (_, { value }) => vec4(value.div(255)) });
/** Paints `value` from column `x` on. */
const paint = (value, { z = 0.5, x = 0, from = flat, ...state } = {}) =>
  from.with(state).drawable({ value, z }, { mesh: quad, scissor: { x, y: 0, width: 9, height: 9 } });

t.test('depth starts where the comparison needs it, or where it is told', async (t) => {
  const depth = { compare: 'greater' };
  const layers = [
    paint(1, { z: 0.5, depth }),
    paint(2, { z: 0.75, x: 2, depth }),
    paint(3, { z: 0.25, depth }),
  ];
  t.same(await draw(layers), [1, 1, 2, 2]);
  t.same(await draw(layers, { clearDepth: 0.6 }), [0, 0, 2, 2]);
  const xray = paint(9, { z: 0.75, x: 3, depth: { compare: 'greater', write: false } });
  t.same(await draw([paint(1, { depth: true }), xray]), [1, 1, 1, 9], 'those that write decide');

  const graph = gpu.graph({
    attachments: { depth: 'depth32float' },
    passes: {
      sky: { writes: ['target'], draw: () => [paint(7)] },
      scene: { writes: ['target', 'depth'], draw: () => [layers[1]] },
    },
  });
  const target = canvas();
  await gpu.submit((commands) => commands.renderGraph(graph, target));
  t.same([...(await target.read())], [7, 7, 2, 2]);
});

t.test('a depth-only pass, however it is written', async (t) => {
  const holes = (_, __, { coord }) => when(coord.x.lt(1), discard);
  const ways = {
    'no fragment shader': [gpu.renderPipeline(stages), 0.5],
    'an empty one': [gpu.renderPipeline({ ...stages, fragment() {} }), 0.5],
    'no colours': [gpu.renderPipeline({ ...stages, fragment: () => [], depth: true }), 0.5],
    'the pipeline for colour': [flat.with({ depth: true }), 0.5],
    'one that discards': [gpu.renderPipeline({ ...stages, fragment: holes }), 1],
  };
  for (const [way, [from, first]] of Object.entries(ways)) {
    const target = canvas({ format: 'depth32float' });
    await draw([paint(1, { from })], {}, target);
    t.same(await depths(target), [first, 0.5, 0.5, 0.5], way);
  }
  const prepass = paint(9, { from: ways['no fragment shader'][0], z: 0.25, x: 2 });
  t.same(await draw([prepass, paint(1, { depth: true })]), [1, 1, 0, 0], 'among colour');
  await t.rejects(draw([paint(1)], {}, canvas({ format: 'depth32float' })), /would draw nothing/);
});

t.test('earlyReturn in vertex and fragment shaders', async (t) => {
  const from = gpu.renderPipeline({
    ...stages,
    vertex({ position }, { z }) {
      when(z.gt(0), () => earlyReturn({ position: vec4(position.mul(2), 0, 1), gain: f32(2) }));
      return { position: vec4(0), gain: f32(0) };
    },
    fragment({ gain }, { value }, { coord }) {
      when(coord.x.lt(2), () => earlyReturn(vec4(value.mul(gain).div(255))));
      return vec4(1);
    },
  });
  t.same(await draw([paint(4, { from })]), [8, 8, 255, 255]);
});

t.test('stencil', async (t) => {
  const count = (x) => paint(99, { x, colorWrite: false, stencil: { pass: 'increment' } });
  const where = (reference, value, more) =>
    paint(value, { stencil: { compare: 'equal', reference, ...more } });
  t.same(await draw([count(1), count(2), count(2), where(1, 10), where(3, 30)]), [0, 10, 30, 30]);
  t.same(await draw([count(1), count(3), where(1, 5, { readMask: 1 })], { clearStencil: 4 }), [0, 5, 5, 0]);
  const failing = paint(99, {
    x: 2,
    z: 1,
    depth: true,
    stencil: { depthFail: 'replace', reference: 6, back: { depthFail: 'zero' } },
  });
  t.same(await draw([failing, where(6, 1)]), [0, 0, 1, 1]);

  const targets = [canvas(), canvas({ format: 'depth-stencil' })];
  await draw([count(3)], {}, targets);
  t.same(await draw([where(1, 7)], { clear: false }, targets), [0, 0, 0, 7], 'a texture keeps it');
  await t.rejects(
    draw([count(0)], {}, [canvas(), canvas({ format: 'depth32float' })]),
    /needs a depth-stencil texture/,
  );
  t.throws(() => flat.with({ stencil: { pass: 'add' } }), /stencil\.pass must be one of keep/);
});

t.test('depth bias and line width', async (t) => {
  const twice = (depthBias) => draw([paint(1, { depth: true }), paint(2, { depth: true, depthBias })]);
  t.same(
    [await twice(undefined), await twice({ constant: -4 })],
    [
      [1, 1, 1, 1],
      [2, 2, 2, 2],
    ],
  );
  const ramp = gpu.renderPipeline({
    ...stages,
    vertex: ({ position }) => ({ position: vec4(position.mul(2), position.x.add(0.5).div(2), 1) }),
  });
  for (const [depthBias, moved] of [
    [{ slope: 2 }, 0.25],
    [{ slope: 2, clamp: 0.125 }, 0.125],
  ]) {
    const target = canvas({ format: 'depth32float', height: 4 });
    await draw([paint(0, { from: ramp, depthBias })], {}, target);
    t.same(
      (await depths(target)).slice(0, 4),
      [1, 3, 5, 7].map((x) => x / 16 + moved),
    );
  }

  const mesh = {
    vertices: gpu.buffer(vec2, [
      [-0.5, 0],
      [0.5, 0],
    ]),
  };
  const line = flat.with({ topology: 'lines', lineWidth: 4 }).drawable({ value: 1, z: 0 }, { mesh });
  const rows = await draw([line], {}, canvas({ height: 8 }));
  t.same(
    rows.filter((_, i) => i % 4 === 1),
    [0, 0, 1, 1, 1, 1, 0, 0],
  );
});

t.test('multisampling', async (t) => {
  // The right edge runs down the middle of the second pixel.
  const vertices = gpu.buffer(
    Flat,
    [
      [-1, -1],
      [-0.125, -1],
      [-1, 1],
      [-0.125, 1],
    ].map((position) => ({ position })),
  );
  const half = flat
    .with({ topology: 'triangle-strip', depth: true })
    .drawable({ value: 200, z: 0.5 }, { mesh: { vertices } });
  t.same(await draw([half], { samples: 4 }), [200, 100, 0, 0]);
  const depth = canvas({ format: 'depth32float' });
  await draw([half], { samples: 4 }, [canvas(), depth]);
  t.match(await depths(depth), { 0: 0.5, 2: 1 }, 'depth is resolved too');

  const [many, resolve] = [canvas({ samples: 4 }), canvas({ mipmaps: 2 })];
  await gpu.submit((commands) => {
    commands.render(many, [half]);
    commands.render(many, [paint(40).setGeometry({ viewport: { x: 3, y: 0, width: 1, height: 1 } })], {
      clear: false,
      resolve,
    });
  });
  t.same(
    [[...(await resolve.read())], [...(await resolve.view({ level: 1 }).read())]],
    [
      [200, 100, 0, 40],
      [150, 20],
    ],
  );
  await t.rejects(draw([], { samples: 4, clear: false }), /cannot keep what the target holds/);
  await t.rejects(draw([], { resolve }), /multisampled image is resolved/);
  await t.rejects(draw([], {}, [many, depth]), /one number of samples, not 4, 1/);
});

t.test('indirect draws, and ranges of a mesh', async (t) => {
  const dots = gpu.renderPipeline({
    vertices: struct({ x: f32 }),
    vertex: ({ x }, _, { instanceIndex }) => ({
      position: vec4(x, 0, 0, 1),
      value: f32(instanceIndex).add(1),
    }),
    fragment: ({ value }) => vec4(value.div(255)),
    topology: 'points',
  });
  const vertices = gpu.buffer(f32, [-0.75, -0.25, 0.25, 0.75]);
  const indexed = { vertices, indices: gpu.buffer(u32, [2, 0, 1]) };
  const shown = (geometry) => draw([dots.drawable({}, { mesh: { vertices }, ...geometry })]);
  t.same(await shown({ first: 1, count: 2 }), [0, 1, 1, 0]);
  t.same(await shown({ mesh: indexed, first: 1 }), [1, 1, 0, 0]);
  t.same(
    await shown({ indirect: gpu.buffer(u32, [9, 1, 1, 0, 0, 1, 3, 3, 0]), start: 1, drawCount: 2 }),
    [1, 0, 0, 3],
  );

  const Command = struct({ count: u32, instances: u32, first: u32, offset: u32, firstInstance: u32 });
  const [indirect, target] = [gpu.buffer(Command, 1), canvas()];
  const plan = gpu.program({
    layout: { indirect: storage(Command) },
    over: 'indirect',
    main: ({ indirect }) =>
      indirect.at(0).set({ count: 2, instances: 2, first: 0, offset: 1, firstInstance: 0 }),
  });
  await gpu.submit((commands) => {
    commands.dispatch(plan, { indirect });
    commands.render(target, [dots.drawable({}, { mesh: indexed, indirect })]);
  });
  t.same([...(await target.read())], [0, 2, 0, 2]);
  await t.rejects(shown({ mesh: indexed, indirect: gpu.buffer(u32, 4) }), /reads 5 integers/);
  t.throws(() => shown({ indirect, count: 1 }), /leave them out/);
  t.throws(() => shown({ indirect: vertices }), /buffer of u32/);
  await t.rejects(shown({ first: 3, count: 2 }), /has only 4/);
});

t.test('occlusion and time queries', async (t) => {
  const draws = [
    paint(1, { x: 1, depth: true }),
    paint(2, { z: 0.75, depth: true }),
    paint(3, { z: 0.9, depth: true }),
  ];
  t.same(await gpu.submit((commands) => commands.queryOcclusion(canvas(), draws)), [3, 1, 0]);
  t.same(await gpu.submit((commands) => commands.queryOcclusion(canvas(), [])), []);

  let [outer, inner, lost] = [];
  const [large, start] = [canvas({ width: 1024, height: 1024 }), performance.now()];
  await gpu.submit((commands) => {
    outer = commands.queryTime(() => {
      inner = commands.queryTime(() => commands.render(large, draws));
    });
  });
  const times = [await inner, await outer, performance.now() - start];
  t.ok(times[0] > 0.001 && times[0] <= times[1] && times[1] <= times[2], `${times} ms lie within each other`);
  const failing = (commands) => {
    lost = commands.queryTime(() => {});
    throw new Error('Stop');
  };
  await t.rejects(gpu.submit(failing), /Stop/);
  await t.rejects(lost.then(), { code: 'gpu.submitted' });
});

t.test('geometry and tessellation shaders', async (t) => {
  const glsl = (code) => ({ glsl: `#version 450\n${code}` });
  const ends = {
    vertex: (_, __, { vertexIndex }) => ({ position: vec4(0, 0, 0, 1), value: f32(vertexIndex).add(10) }),
    fragment: ({ value }) => vec4(value.div(255)),
  };
  const geometry = glsl(`layout(points) in; layout(triangle_strip, max_vertices = 4) out;
    layout(location = 0) in float given[]; layout(location = 0) out float value;
    void main() {
      for (int i = 0; i < 4; i++) { gl_Position = vec4(i & 1, (i & 2) - 1, 0, 1); value = given[0] * 2; EmitVertex(); }
    }`);
  const widened = gpu.renderPipeline({ ...ends, geometry, topology: 'points' });
  t.same(await draw([widened.drawable({}, { count: 1 })]), [0, 0, 20, 20]);
  t.throws(() => widened.with({ topology: 'lines' }), /does not take the topology lines/);

  const tessControl =
    glsl(`layout(vertices = 1) out; layout(location = 0) in float given[]; layout(location = 0) patch out float sum;
    void main() {
      sum = given[0] + given[1];
      gl_TessLevelOuter = float[](2, 2, 2, 2); gl_TessLevelInner = float[](2, 2);
    }`);
  // Only a vertex in the middle of the patch, which tessellation adds, can make this peak.
  const tessEvaluation =
    glsl(`layout(quads, ccw) in; layout(location = 0) patch in float sum; layout(location = 0) out float value;
    void main() { gl_Position = vec4(gl_TessCoord.xy * 2 - 1, 0, 1); value = gl_TessCoord.x == 0.5 ? sum * 4 : 0; }`);
  const divided = gpu.renderPipeline({ ...ends, tessControl, tessEvaluation, patchSize: 2, cull: 'back' });
  t.same(await draw([divided.drawable({}, { count: 2 })]), [21, 63, 63, 21]);
  t.throws(() => gpu.renderPipeline({ ...ends, tessControl }), /needs both/);
  t.throws(
    () =>
      gpu.renderPipeline({
        ...ends,
        topology: 'points',
        geometry: { glsl: geometry.glsl.replace('float given', 'int given') },
      }),
    /geometry shader reads i32 at location 0, but the vertex shader has f32/,
  );
});
