/** A textured, lit, spinning cube. The arrow keys move the camera, and space pauses. */
import { openApp } from 'waygate/client';
import { Camera, mat3, mat4, push, sampled, struct, transform, uniform, vec2, vec3, vec4 } from 'waygate/gpu';

using app = await openApp({ title: 'Cube', args: process.argv.slice(2) });
const { gpu } = app;

const tiles = Array.from({ length: 16 }, (_, i) => ((i + (i >> 2)) % 2 ? [250, 130, 30] : [240, 240, 230]));
const data = Uint8Array.from(tiles.flatMap((color) => [...color, 255]));
const picture = gpu.texture({ width: 4, height: 4, data });

const Vertex = struct({ position: vec3, normal: vec3, uv: vec2 });
const mesh = gpu.mesh(Vertex, 'cube');

const lit = gpu.renderPipeline({
  vertices: Vertex,
  layout: { model: push(mat4), view: uniform(mat4), picture: sampled({ filter: 'nearest' }) },
  vertex: ({ position, normal, uv }, { model, view }) => ({
    position: view.mul(model).mul(vec4(position, 1)),
    normal: mat3(model).mul(normal),
    uv,
  }),
  fragment({ normal, uv }, { picture }) {
    const sun = normal
      .normalize()
      .dot(vec3(1, 3, 2).normalize())
      .max(0);
    return vec4(picture.sample(uv).rgb.mul(sun.add(0.1)), 1);
  },
  depth: true,
  cull: 'back',
});

const camera = new Camera({ position: [0, 1, 2.4] });
app.on('key', ({ key, pressed }) => {
  if (!pressed) return;
  if (key === 'space') app.paused = !app.paused;
  const along = (less: string, more: string): number => (key === more ? 0.2 : key === less ? -0.2 : 0);
  camera.orbit(along('Left', 'Right'), along('Down', 'Up'));
});

await app.run((frame) => {
  const model = transform({ rotate: [frame.time * 0.3, frame.time + 0.6, 0] });
  const view = camera.viewProjection(frame.width / frame.height);
  frame.draw([lit.drawable({ model, view, picture }, { mesh })], { clear: [0.01, 0.015, 0.03, 1] });
});
