/**
 * Shows an OBJ, glTF or GLB file with its textures, a shadow and smooth edges: `model-viewer.js [FILE] [FLAGS]`.
 * Drag to turn the camera, scroll to zoom, and use the panel for the rest.
 */
import { openApp } from 'waygate/client';
import {
  Camera,
  f32,
  mat3,
  mat4,
  push,
  sampled,
  struct,
  transform,
  uniform,
  vec2,
  vec3,
  vec4,
} from 'waygate/gpu';

const args = process.argv.slice(2);
const file =
  args[0]?.startsWith('--') === false
    ? args.shift()!
    : new URL('../../examples/models/house.obj', import.meta.url);
using app = await openApp({ title: 'Model viewer', args });
const { gpu } = app;

const Vertex = struct({ position: vec3, normal: vec3, uv: vec2, color: vec3 });
const mesh = await gpu.loadMesh(Vertex, file);
const floor = gpu.mesh(Vertex, 'quad', ({ uv }) => ({ uv: [uv[0] * 12, uv[1] * 12], color: [1, 1, 1] }));

const tiles = Uint8Array.from({ length: 64 * 64 * 4 }, (_, i) =>
  i % 4 === 3 || ((i >> 7) ^ (i >> 13)) & 1 ? 255 : 190,
);
const chequers = gpu.texture({ width: 64, height: 64, data: tiles, mipmaps: true });
const white = gpu.texture({ width: 1, height: 1, data: Uint8Array.of(255, 255, 255, 255) });
const pictures = await Promise.all(
  mesh.parts.map(async ({ texture }) => (texture ? gpu.loadTexture(texture, { mipmaps: true }) : white)),
);

// Whatever its own size, the model stands on the floor, and is one unit across.
const { min, max } = mesh.bounds;
const scale = 1 / Math.max(max[0] - min[0], max[1] - min[1], max[2] - min[2]);
const fitted = transform({
  scale,
  translate: [(-scale * (min[0] + max[0])) / 2, -scale * min[1], (-scale * (min[2] + max[2])) / 2],
});
const flat = transform({ rotate: [-Math.PI / 2, 0, 0], scale: 4 });

const shadowMap = gpu.texture({ width: 1024, height: 1024, format: 'depth32float' });
const shadow = await gpu.renderPipelineAsync({
  vertices: Vertex,
  layout: { model: push(mat4), light: push(mat4) },
  vertex: ({ position }, { model, light }) => ({ position: light.mul(model).mul(vec4(position, 1)) }),
  depthBias: { constant: 2, slope: 3 },
});

const Scene = struct({ view: mat4, light: mat4, toLight: vec3, shadows: f32 });
const lit = await gpu.renderPipelineAsync({
  vertices: Vertex,
  layout: {
    model: push(mat4),
    tint: push(vec4),
    scene: uniform(Scene),
    picture: sampled({ wrap: 'repeat' }),
    shadowMap: sampled({ compare: 'less-equal' }),
  },
  vertex({ position, normal, uv, color }, { model, scene }) {
    const world = model.mul(vec4(position, 1));
    return {
      position: scene.view.mul(world),
      fromLight: scene.light.mul(world),
      normal: mat3(model).mul(normal),
      uv,
      color,
    };
  },
  fragment({ fromLight, normal, uv, color }, { tint, scene, picture, shadowMap }) {
    const seen = fromLight.xyz.div(fromLight.w);
    const reached = shadowMap.compare(seen.xy.mul([0.5, -0.5]).add(0.5), seen.z.min(1));
    const direct = normal
      .normalize()
      .dot(scene.toLight.normalize())
      .max(0)
      .mul(f32(1).mix(reached, scene.shadows));
    return vec4(picture.sample(uv).rgb.mul(color).mul(tint.rgb).mul(direct.mul(0.8).add(0.2)), 1);
  },
  depth: true,
});
await Promise.all([shadow.prepare(shadowMap), lit.prepare('bgra8srgb', { samples: 4 })]);

const home = { position: [1.3, 1.2, 2.2], target: [-0.2, 0.35, 0] } as const;
let camera = new Camera(home);
let held: { x: number; y: number } | undefined;
app.on('button', (event) => (held = event.pressed ? event : undefined));
app.on('pointer', (at) => {
  if (held) camera.orbit((held.x - at.x) / 200, (at.y - held.y) / 200);
  held &&= at;
});
app.on('scroll', ({ y }) => camera.orbit(0, 0, 1.005 ** y));

let [sun, shadows, smooth] = [-45, true, true];
await app.run(({ overlay, commands, draw, width, height }) => {
  sun = overlay.slider('Sun', sun, { min: -180, max: 180, step: 5 });
  shadows = overlay.checkbox('Shadow', shadows);
  smooth = overlay.checkbox('Multisampling', smooth);
  if (overlay.button('Reset camera')) camera = new Camera(home);
  overlay.text(`${mesh.indices!.length / 3} triangles`);
  if (!app.paused) overlay.frameTimes();

  const angle = (sun * Math.PI) / 180;
  const toLight = [4 * Math.sin(angle), 4, 4 * Math.cos(angle)] as const;
  const light = new Camera({
    position: toLight,
    target: [0, 0.4, 0],
    fov: 0.4,
    near: 3,
    far: 10,
  }).viewProjection(1);
  commands.render(shadowMap, [shadow.drawable({ model: fitted, light }, { mesh })]);

  const scene = { view: camera.viewProjection(width / height), light, toLight, shadows: Number(shadows) };
  const ground = lit.drawable(
    { model: flat, tint: [0.6, 0.6, 0.6, 1], scene, picture: chequers, shadowMap },
    { mesh: floor },
  );
  const parts = mesh.parts.map(({ color, first, count }, i) =>
    lit.drawable(
      { model: fitted, tint: color, scene, picture: pictures[i]!, shadowMap },
      { mesh, first, count },
    ),
  );
  draw([ground, ...parts], { clear: [0.25, 0.4, 0.65, 1], samples: smooth ? 4 : 1 });
});
