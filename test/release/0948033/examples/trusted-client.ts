/**
 * A trusted GPU client: it has the daemon launch it, renders with Vulkan and presents by dma-buf or shm.
 * Its pixels are exact, so a screenshot can be checked: the top row of squares spells the frame's number in binary.
 */
import { ensureTrusted, openApp } from 'waygate/client';
import { f32, push, u32, uvec2, uvec3, vec3, vec4 } from 'waygate/gpu';

await ensureTrusted();
using app = await openApp({ title: 'Trusted client', args: process.argv.slice(2) });
console.log(`Presenting by ${app.presentation} from ${app.gpu.info.name}`);

const squares = app.gpu.renderPipeline({
  layout: { frame: push(u32) },
  fragment(_, { frame }, { coord }) {
    const { x, y } = uvec2(coord.xy);
    const counter = vec3(f32(frame.shr(x.shr(4).min(31)).and(1)));
    const color = x.add(frame).shr(5).add(y.shr(4).mul(3));
    const sliding = vec3(uvec3(color).shr([2, 1, 0]).and(1));
    return vec4(y.lt(16).select(counter, sliding), 1);
  },
});
const picture = squares.drawable({ frame: 0 });

app.on('key', ({ key, pressed, repeat }) => {
  if (key === 'Escape') app.close();
  if (key === 'space' && pressed && !repeat) app.paused = !app.paused;
});
await app.run((frame) => frame.draw([picture.set({ frame: frame.index })]));
