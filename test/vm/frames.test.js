// From a client's buffer to the scanout, exactly, with each renderer.
import t from 'tap';
import { readTrustedFrame } from '../support/trusted-pattern.js';
import { pattern } from './guest/pattern.js';
import { PATIENCE, sh } from './guest.js';
import { SOCKET, startKiosk, WITH_FAULTS } from './kiosk.js';
import { dumpWhen, pixelAt, save, shows } from './screen.js';

const EXAMPLE = '/opt/waygate/build/examples/trusted-client.js';
const config = `
[[allow]]
program = "/usr/local/bin/node"
args = ["${EXAMPLE}", "--validate", "--max-fps", "1"]
callers = ["root"]
user = "waygate"
`;

async function example(t, kiosk) {
  const client = kiosk.run(
    `env WAYLAND_DISPLAY=${SOCKET} waygate exec -- node ${EXAMPLE} --validate --max-fps 1`,
  );
  t.teardown(() => client.stop());
  t.match(await client.next(Boolean), /^Presenting by dma-buf/);
  t.equal(
    await sh(`ps -o user= --ppid ${await kiosk.property('MainPID')}`),
    'waygate',
    'the daemon launched it',
  );

  const read = (dump) => readTrustedFrame({ ...dump, at: (x, y) => pixelAt(dump, x, y) });
  let last = 0;
  for (const step of [1, 2, 3]) {
    const dump = await dumpWhen((dump) => read(dump).frame > last, {}, PATIENCE);
    const { frame, wrong } = read(dump);
    save(dump, `${t.parent.name} example ${step}`);
    t.same([dump.width, dump.height, frame > last, wrong], [640, 480, true, 0], `frame ${frame} is exact`);
    last = frame;
  }
  t.equal(client.errors, '', 'its validation layer is silent');
}

/** Only a square is damaged in each frame, so both scanout buffers have to catch up on what they missed. */
async function frames(t, kiosk, kind) {
  const window = await kiosk.openWindow(kind);
  t.teardown(() => window.close());
  for (let frame = 0; frame < 4; frame++) {
    const { committed, presented, told, zeroCopy } = frame === 0 ? window.last : await window.draw();
    t.ok(committed < presented && presented < told, 'its time is on the monotonic clock');
    t.equal(zeroCopy, kind === 'card');
    await shows(t, `frame ${frame}`, pattern(frame));
  }
  t.equal(window.last.buffers, 2, 'its buffers are released');
  return window;
}

async function stillness(t, kiosk, window) {
  const trace = kiosk.run(`strace -e trace=ioctl,sendto -p ${await kiosk.property('MainPID')} 2>&1`);
  t.teardown(() => trace.stop());
  const isCommit = (line) => line.includes('DRM_IOCTL_MODE_ATOMIC');
  await trace.next((line) => line.includes('attached'));
  const times = [];
  for (let i = 0; i < 5; i++) times.push((await window.draw('same')).presented);
  t.ok(times.every(Boolean), 'frames with no change are answered');
  trace.skip();
  await trace.next((line) => line.includes('WATCHDOG=1'));
  t.same(trace.records.filter(isCommit), []);
  await window.draw();
  t.ok(await trace.next(isCommit), 'and a change makes one');
}

await t.test('vulkan', async (t) => {
  const kiosk = await startKiosk(t, { options: '--renderer vulkan --validate', config });
  // Not "mapped": Vulkan draws straight into the scanout buffer.
  await kiosk.logged(/Virtual-1 is drawn by Vulkan .* in (dumb|linear GBM) buffers/);
  await shows(t, 'black before any client', () => 0);
  await t.test('the example, through the exec protocol', (t) => example(t, kiosk));
  await t.test('vulkan, shm', async (t) => {
    const window = await frames(t, kiosk, 'shm');
    await t.test('a still screen makes no commits', (t) => stillness(t, kiosk, window));
  });
  await t.test('direct scanout', (t) => frames(t, kiosk, 'card'));
  await shows(t, 'black after the last client', () => 0);
  t.match(await sh(`cat /proc/${await kiosk.property('MainPID')}/maps`), /libVkLayer_khronos_validation/);
  t.same(await kiosk.complaints(), [], 'the validation layer is silent');
});

await t.test('gles', async (t) => {
  // The card cannot turn a buffer, so even one in its own memory has to be composed.
  const config = '[[output]]\nname = "Virtual-1"\ntransform = "180"';
  const kiosk = await startKiosk(t, {
    options: '--renderer gles --config /etc/waygate/waygate.toml',
    config,
    dropIn: WITH_FAULTS,
  });
  await kiosk.logged(/Virtual-1 is drawn by OpenGL ES .* in linear GBM buffers/);
  for (const kind of ['card', 'shm']) {
    const window = await kiosk.openWindow(kind);
    for (let frame = 0; frame < 3; frame++) {
      t.equal((frame === 0 ? window.last : await window.draw()).zeroCopy, false);
      await shows(t, `${kind} frame ${frame}`, (x, y) => pattern(frame)(639 - x, 479 - y));
    }
    t.equal((await kiosk.count(/pixels are copied/)) > 0, kind === 'shm', 'only shared memory is copied');
    await window.close();
  }
  t.same(await kiosk.complaints(), []);
});

await t.test('pixman', async (t) => {
  const kiosk = await startKiosk(t, { config });
  // With no GPU, that is what --renderer auto takes.
  await kiosk.logged(/Virtual-1 is drawn by pixman/);
  await t.test('the example, through the exec protocol', (t) => example(t, kiosk));
  await t.test('pixman, shm', (t) => frames(t, kiosk, 'shm'));
  t.same(await kiosk.complaints(), []);
});
