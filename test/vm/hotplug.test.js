// Screens that come, go and are taken away, under a client that must notice nothing worse than a pause.
import t from 'tap';
import { pattern } from './guest/pattern.js';
import { sh } from './guest.js';
import { force, secondCard, SOCKET, startKiosk } from './kiosk.js';
import { difference, dumpWhen, shows } from './screen.js';

const config = `
[[output]]
name = "Virtual-1"
mode = "800x600@60"
transform = "90"
scale = 2

[[output]]
name = "Virtual-2"
mode = "640x480"
`;

const kiosk = await startKiosk(t, { options: '--renderer vulkan --validate', config });
t.teardown(async () => {
  await force('Virtual-1', 'detect');
  await force('Virtual-2', 'detect');
  await secondCard(false);
});
await kiosk.logged(/Virtual-1 is drawn/);
const pid = await kiosk.property('MainPID');
const deviceFds = () => sh(`find /proc/${pid}/fd -lname '/dev/*' -o -lname '/dmabuf*' | wc -l`);
const fdsAtFirst = await deviceFds();
const window = await kiosk.openWindow('heap');

/** The top of the window is at the left of the scanout. */
const turned = (frame) => (x, y) => pattern(frame)(599 - y, x);
const showsTurned = (t, what) => shows(t, what, turned(window.last.frame), { width: 800, height: 600 });

await t.test('an output takes its mode, rotation and scale from the configuration', async (t) => {
  await showsTurned(t, 'the first frame');
  await window.draw();
  await showsTurned(t, 'the second frame');
  t.match(await sh(`WAYLAND_DISPLAY=${SOCKET} wayland-info`), /scale: 2,/);
});

await t.test('a client lives through a switch to another terminal and back', async (t) => {
  await sh('chvt 3');
  await kiosk.logged(/Another terminal/);
  const gone = (dump) => difference(dump, turned(window.last.frame)).wrong > 100_000;
  t.ok(gone(await dumpWhen(gone)), 'the console shows');
  await window.commit();
  await sh('chvt 7');
  t.ok((await window.feedback()).presented, 'the frame that was drawn meanwhile is presented');
  await showsTurned(t, 'back');
});

await t.test(
  'a client lives through a time with no output, which comes back with its settings',
  async (t) => {
    await force('Virtual-1', 'off');
    await kiosk.logged(/Virtual-1 is disconnected/);
    t.notMatch(await sh(`WAYLAND_DISPLAY=${SOCKET} wayland-info`), /wl_output/);
    t.notMatch(await sh('cat /sys/kernel/debug/dri/0/state'), /active=1/, 'its CRTC is off');
    await window.commit();
    await force('Virtual-1', 'detect');
    t.ok((await window.feedback()).presented, 'the frame that was drawn meanwhile is presented');
    await window.draw();
    await showsTurned(t, 'back');
  },
);

await t.test('two outputs show a window each', async (t) => {
  // It is plugged in behind the daemon's back.
  await sh('chvt 3');
  await kiosk.logged(/Another terminal/);
  await force('Virtual-2', 'on');
  await sh('chvt 7');
  await kiosk.logged(/Virtual-2 is connected/);
  const second = await kiosk.openWindow('heap', 'Virtual-2');
  for (const frame of [1, 2]) {
    await Promise.all([window.draw(), second.draw()]);
    await showsTurned(t, `first output, step ${frame}`);
    await shows(t, `second output, step ${frame}`, pattern(frame), { head: 1 });
  }
  await second.close();
  await force('Virtual-2', 'detect');
  await kiosk.logged(/Virtual-2 is disconnected/);
});

await t.test('a second card comes and goes', async (t) => {
  await secondCard(true);
  await kiosk.logged(/Virtual-3 is connected identity="RHT QEMU Monitor"/);
  const second = await kiosk.openWindow('shm', 'Virtual-3');
  await second.draw();
  await shows(t, 'its window', pattern(1), { device: 'bochs' });
  await secondCard(false);
  await sh('udevadm settle');
  t.notMatch(await sh(`WAYLAND_DISPLAY=${SOCKET} wayland-info`), /Virtual-3/);
  t.ok((await second.draw()).presented, 'its window lives on');
  await second.close();
  await window.draw();
  await showsTurned(t, 'the first card');
});

await t.test('nothing went wrong, and nothing is left over', async (t) => {
  await window.close();
  await shows(t, 'black', () => 0, { width: 800, height: 600 });
  // The second screen was not there at the start.
  t.same(
    (await kiosk.complaints()).filter(
      (line) => !/not connected.*output=Virtual-2/.test(line.replaceAll('"', '')),
    ),
    [],
  );
  t.equal(await kiosk.property('MainPID'), pid);
  t.equal(await deviceFds(), fdsAtFirst);
  t.equal(
    await sh('grep -c "allocated by = node" /sys/kernel/debug/dri/0/framebuffer'),
    '2',
    'one swapchain',
  );
});
