import t from 'tap';
import { GpuBuffer } from '../../dist/vulkan/resources/buffer.js';
import { Image } from '../../dist/vulkan/resources/image.js';
import { compileGlsl } from '../../dist/gpu/shader/compile.js';
import { openContext } from '../support/gpu.js';

const glsl = (stage, body) => compileGlsl(`#version 450\n${body}`, stage);

const add = {
  shader: glsl(
    'compute',
    `layout(binding = 0) buffer B { uint values[]; };
     layout(binding = 3) uniform U { uint factor; };
     layout(push_constant) uniform P { uint addend; };
     void main() { values[gl_GlobalInvocationID.x] = values[gl_GlobalInvocationID.x] * factor + addend; }`,
  ),
  bindings: [
    { binding: 0, kind: 'storage', write: true },
    { binding: 3, kind: 'uniform' },
  ],
  pushBytes: 4,
};

const paint = {
  vertex: glsl('vertex', 'layout(location = 0) in vec3 at; void main() { gl_Position = vec4(at, 1); }'),
  fragment: glsl(
    'fragment',
    `layout(binding = 0) uniform sampler2D paint; layout(location = 0) out vec4 color;
     void main() { color = texture(paint, vec2(0.5)); }`,
  ),
  bindings: [{ binding: 0, kind: 'sampled' }],
  vertexBuffers: [{ stride: 12, attributes: [{ location: 0, offset: 0, type: 'f32', count: 3 }] }],
  colors: ['rgba8unorm'],
  depth: {},
};

function bufferOf(context, data) {
  const buffer = new GpuBuffer(context, data.byteLength);
  buffer.write(data);
  return buffer;
}

for (const staged of [false, true]) {
  t.test(`dispatches see each other's results, staged: ${staged}`, async (t) => {
    const context = openContext(t, { staged });
    const pipeline = context.pipelines.compute(add);
    t.equal(context.pipelines.compute({ ...add, shader: add.shader.slice() }), pipeline, 'cached');
    const values = bufferOf(context, Uint32Array.of(0, 1, 2));
    const groups = bufferOf(context, Uint32Array.of(1, 0, 0));
    const step = (commands, buffer, factor, addend, groups) => {
      const bindings = [{ buffer }, commands.transient(Uint32Array.of(factor))];
      commands.dispatch({ pipeline, bindings, push: Uint32Array.of(addend), groups });
    };

    const abandoned = (commands) => {
      step(commands, values, 0, 0, [3, 1, 1]);
      step(commands, values, 0, 0, [1e9, 1, 1]);
    };
    t.throws(() => context.queue.submit(abandoned), { code: 'gpu.limit' });
    await context.queue.submit((commands) => {
      step(commands, values, 3, 100, [3, 1, 1]);
      step(commands, groups, 1, 1, [3, 1, 1]);
      for (let i = 0; i < 300; i++) step(commands, values, 1, 1, { buffer: groups });
    });
    const result = new Uint32Array(3);
    await values.read(result);
    t.same([...result], [400, 403, 106]);
  });

  t.test(`a pass draws with depth what an earlier pass made, staged: ${staged}`, async (t) => {
    const context = openContext(t, { staged });
    const pipeline = context.pipelines.graphics(paint);
    const image = (format, ...usage) => Image.create(context, { width: 2, height: 1, format, usage });
    const [red, green] = [0, 1].map(() => image('rgba8unorm', 'attachment', 'sampled'));
    const [target, depth] = [
      image('rgba8unorm', 'attachment', 'sampled'),
      image('depth32float', 'attachment'),
    ];
    const triangle = (z) => [-1, -1, z, 3, -1, z, -1, 3, z];
    const vertices = [{ buffer: bufferOf(context, Float32Array.of(...triangle(0.25), ...triangle(0.5))) }];
    const indices = { buffer: bufferOf(context, Uint16Array.of(3, 4, 5)), type: 'u16' };
    const near = {
      pipeline,
      bindings: [{ image: red }],
      vertices,
      count: 3,
      scissor: { x: 1, y: 0, width: 9, height: 9 },
    };
    const far = { pipeline, bindings: [{ image: green }], vertices, indices, count: 3 };
    const pass = (...draws) => ({ colors: [{ image: target }], depth: { image: depth, clear: 1 }, draws });

    await context.queue.submit((commands) => {
      commands.pass({
        colors: [
          { image: red, clear: [1, 0, 0, 1] },
          { image: green, clear: [0, 1, 0, 1] },
        ],
        draws: [],
      });
      commands.pass(pass(near, far));
    });
    t.same([...(await target.read())], [0, 255, 0, 255, 255, 0, 0, 255]);

    const refused = (pass, message) =>
      t.throws(() => context.queue.submit((commands) => commands.pass(pass)), message);
    refused(pass({ ...far, bindings: [{ image: target }] }), /in two ways/);
    refused(pass({ ...far, bindings: [] }), /takes 1 bindings, and was given 0/);
    refused(pass({ ...far, bindings: [{ image: depth }] }), /without the usage 'sampled'/);
    refused(pass({ ...far, count: 4 }), /do not fit/);
    refused(
      { ...pass(far), depth: undefined },
      /draws into rgba8unorm, depth32float, but the pass has rgba8unorm/,
    );
  });
}
