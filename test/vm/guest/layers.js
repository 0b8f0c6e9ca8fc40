// A grey window with a "video" on it, and a translucent bar over that, for the host to steer: `layers.js SOCKET`.
// Each line on stdin is one frame: the kind of the video's buffer (dmabuf or shm), its colour, and "bar" or not.
import { createInterface } from 'node:readline';
import { XRGB8888 } from '../../../dist/graphics/format.js';
import { Mapping } from '../../../dist/sys/shm.js';
import { App, ARGB } from '../../support/app.js';
import { heapBuffer } from './dmabufs.js';

const [width, height] = [320, 240];
const app = await App.connect(process.argv[2]);
const window = await app.window({ paint: 0x404040 });
const linuxDmabuf = app.the('zwp_linux_dmabuf_v1');

function child(x, y) {
  const surface = app.surface();
  app.the('wl_subcompositor').getSubsurface(surface, window.surface).setPosition(x, y);
  return surface;
}
const [video, bar] = [child(100, 50), child(60, 200)];
const tranches = linuxDmabuf.getSurfaceFeedback(video);
// Half opaque and half clear, so that the kernel's blending rounds as a renderer's does.
const barBuffer = app.buffer(200, 20, (x) => (x % 2 ? 0xffffffff : 0), { format: ARGB });

function dmabuf(color) {
  const { fd, stride } = heapBuffer({ width, height, stride: 4 * width });
  new Uint32Array(new Mapping(fd, stride * height).bytes.buffer).fill(color);
  const params = linuxDmabuf.createParams();
  params.add(fd, 0, 0, stride, 0, 0);
  return params.createImmed(width, height, XRGB8888.fourcc, 0);
}

for await (const line of createInterface(process.stdin)) {
  const [kind, color, withBar] = line.split(' ');
  const feedback = app.the('wp_presentation').feedback(video);
  video.draw(kind === 'shm' ? app.buffer(width, height, Number(color)) : dmabuf(Number(color)));
  if (withBar !== bar.shown) bar.draw(withBar ? barBuffer : null);
  bar.shown = withBar;
  window.surface.commit();
  const flags = (await feedback.next('presented')).at(-1);
  console.log(JSON.stringify({ flags, tranches: tranches.all('tranche_flags').flat() }));
}
process.exit(0);
