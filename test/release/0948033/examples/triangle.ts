/** The sRGB triangle, filled on the left and as a wireframe on the right. */
import { openApp } from 'waygate/client';
import { struct, vec2, vec3, vec4 } from 'waygate/gpu';

using app = await openApp({ title: 'Triangle', width: 800, height: 400, args: process.argv.slice(2) });
const Vertex = struct({ position: vec2, color: vec3 });
const mesh = app.gpu.mesh(Vertex, 'triangle');

const filled = app.gpu.renderPipeline({
  vertices: Vertex,
  vertex: ({ position, color }) => ({ position: vec4(position.mul(1.6), 0, 1), color }),
  fragment: ({ color }) => vec4(color, 1),
});
const wireframe = filled.with({ wireframe: true });

await app.run((frame) => {
  const half = { y: 0, width: Math.ceil(frame.width / 2), height: frame.height };
  frame.draw([
    filled.drawable({}, { mesh, viewport: { ...half, x: 0 } }),
    wireframe.drawable({}, { mesh, viewport: { ...half, x: frame.width - half.width } }),
  ]);
});
