/** Deferred shading: one pass notes the surface under each pixel, and a second lights it. */
import { openApp } from 'waygate/client';
import { array, Camera, mat4, repeat, sampled, struct, uniform, variable, vec3, vec4 } from 'waygate/gpu';

using app = await openApp({ title: 'Deferred shading', args: process.argv.slice(2) });
const { gpu } = app;

const Vertex = struct({ position: vec3, normal: vec3 });
const Box = struct({ centre: vec3, size: vec3 });
const pillars = Array.from({ length: 25 }, (_, i) => {
  const height = 0.3 + ((i * 7) % 5) * 0.2;
  return { centre: [(i % 5) - 2, height / 2, Math.floor(i / 5) - 2], size: [0.4, height, 0.4] } as const;
});
const instances = gpu.buffer(Box, [...pillars, { centre: [0, -0.1, 0], size: [6, 0.2, 6] }]);

const surfaces = gpu.renderPipeline({
  vertices: Vertex,
  instances: Box,
  layout: { view: uniform(mat4) },
  vertex({ position, normal, centre, size }, { view }) {
    const place = position.mul(size).add(centre);
    return { position: view.mul(vec4(place, 1)), place, normal };
  },
  fragment: ({ place, normal }) => [vec4(place, 1), vec4(normal, 0)],
  depth: true,
  cull: 'back',
});

// prettier-ignore
const COLORS = [[2, 0.2, 0.1], [0.1, 1.5, 0.3], [0.2, 0.5, 2.5]] as const;
const Lamp = struct({ position: vec3, color: vec3 });
const exact = sampled({ filter: 'nearest' });

const lighting = gpu.renderPipeline({
  layout: { places: exact, normals: exact, lamps: uniform(array(Lamp, COLORS.length)) },
  fragment({ uv }, { places, normals, lamps }) {
    const [place, normal] = [places.sample(uv).xyz, normals.sample(uv).xyz];
    const light = variable(vec3, vec3(normal.length().mul(0.01)));
    repeat(lamps.length, (i) => {
      const ray = lamps.at(i).position.sub(place);
      const strength = normal.dot(ray.normalize()).max(0).div(ray.dot(ray).add(1));
      light.set(light.add(lamps.at(i).color.mul(strength)));
    });
    return vec4(light, 1);
  },
});

const camera = new Camera({ position: [3.6, 3.8, 4.8], target: [0, -0.4, 0] });
const scene = surfaces.drawable(
  { view: camera.viewProjection(1) },
  { mesh: gpu.mesh(Vertex, 'cube'), instances },
);
let time = 0;

// The passes can come in any order: what they read and write decides.
using graph = gpu.graph({
  attachments: { places: 'rgba16float', normals: 'rgba16float', depth: 'depth32float' },
  passes: {
    lighting: {
      reads: ['places', 'normals'],
      writes: ['target'],
      draw({ places, normals }) {
        const lamps = COLORS.map((color, i) => {
          const angle = time + (i * 2 * Math.PI) / COLORS.length;
          return { position: [2 * Math.cos(angle), 1.3, 2 * Math.sin(angle)], color } as const;
        });
        return [lighting.drawable({ places, normals, lamps })];
      },
    },
    surfaces: { writes: ['places', 'normals', 'depth'], draw: () => [scene] },
  },
});

await app.run((frame) => {
  time = frame.time;
  scene.set({ view: camera.viewProjection(frame.width / frame.height) });
  frame.commands.renderGraph(graph, frame.target);
});
