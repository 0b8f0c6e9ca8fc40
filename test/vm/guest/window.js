// A window for the host to steer: `window.js SOCKET shm|heap|card [OUTPUT]`. Each line on stdin asks for a frame:
// "next", or "same" for one with no change. Frames that were presented, and input, go to stdout as JSON.
import { createInterface } from 'node:readline';
import { XRGB8888 } from '../../../dist/graphics/format.js';
import { memoryFile } from '../../../dist/sys/fd.js';
import { Mapping } from '../../../dist/sys/shm.js';
import { TestClient } from '../../support/wayland-client.js';
import { cardBuffer, heapBuffer } from './dmabufs.js';
import { pattern, square } from './pattern.js';

const [socket, kind, outputName] = process.argv.slice(2);
const report = (...event) =>
  console.log(JSON.stringify(event, (_, value) => (value?.spec ? value.id : value)));

const client = await TestClient.connect(socket);
client.onClose((error) => {
  console.error(`The window lost its connection: ${error}`);
  process.exit(1);
});
const presentation = client.bind('wp_presentation');
const source = client.bind(kind === 'shm' ? 'wl_shm' : 'zwp_linux_dmabuf_v1');
const outputs = [...client.globals.values()]
  .filter((global) => global.interface === 'wl_output')
  .map(({ name }) => client.bind('wl_output', { name }));
const seat = client.bind('wl_seat');
for (const [device, names] of [
  [seat.getKeyboard(), ['key']],
  [seat.getPointer(), ['enter', 'motion', 'button', 'axis_value120']],
  [seat.getTouch(), ['down', 'up']],
]) {
  for (const name of names) device.listen(name, (...args) => report(name, ...args));
}
await client.roundtrip();
const output = outputs.find((output) => output.last('name')[0] === outputName);
const [scale] = (output ?? outputs[0])?.last('scale') ?? [1];

const surface = client.bind('wl_compositor').createSurface();
const xdgSurface = client.bind('xdg_wm_base').getXdgSurface(surface);
const toplevel = xdgSurface.getToplevel();
xdgSurface.listen('configure', (serial) => xdgSurface.ackConfigure(serial));
toplevel.setFullscreen(output ?? null);
surface.setBufferScale(scale);
surface.commit();
await xdgSurface.next('configure');

/** Software Vulkan imports only a stride that is the next multiple of 64. */
function createBuffer(width, height) {
  const allocate = { heap: heapBuffer, card: cardBuffer }[kind];
  const { fd, stride } = allocate?.({ width, height, stride: 64 * Math.ceil(width / 16) }) ?? {
    fd: memoryFile(4 * width * height),
    stride: 4 * width,
  };
  let proxy;
  if (allocate) {
    const params = source.createParams();
    params.add(fd, 0, 0, stride, 0, 0);
    proxy = params.createImmed(width, height, XRGB8888.fourcc, 0);
  } else {
    proxy = source.createPool(fd, stride * height).createBuffer(0, width, height, stride, 1);
  }
  const pixels = new Uint32Array(new Mapping(fd, stride * height).bytes.buffer);
  const buffer = { proxy, pixels, width, height, stride, busy: false };
  proxy.listen('release', () => (buffer.busy = false));
  return buffer;
}

const buffers = [];
let frame = -1;

function draw() {
  const [width, height] = toplevel
    .last('configure')
    .slice(0, 2)
    .map((side) => side * scale || 200);
  let buffer = buffers.find((it) => !it.busy && it.width === width && it.height === height);
  if (!buffer) buffers.push((buffer = createBuffer(width, height)));
  const color = pattern(++frame);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) buffer.pixels[(y * buffer.stride) / 4 + x] = color(x, y);
  buffer.busy = true;
  surface.attach(buffer.proxy, 0, 0);
  for (const { x, y, size } of [square(frame - 1), square(frame)]) surface.damageBuffer(x, y, size, size);
}

const now = () => Number(process.hrtime.bigint()) / 1e6;

for await (const line of createInterface(process.stdin)) {
  await client.roundtrip();
  if (line === 'next') draw();
  const drawn = { frame, buffers: buffers.length, committed: now() };
  const feedback = presentation.feedback(surface);
  feedback.listen('discarded', () => report('feedback', drawn));
  feedback.listen('presented', (_, seconds, nanoseconds, period, _high, _low, flags) => {
    const presented = seconds * 1e3 + nanoseconds / 1e6;
    report('feedback', { ...drawn, presented, told: now(), period, zeroCopy: Boolean(flags & 8) });
  });
  surface.commit();
  await client.roundtrip();
  report('committed');
}
process.exit(0);
