// The daemon as guest/faults.js runs it: imports that no client can see, and failures that QEMU cannot stage.
import t from 'tap';
import { pattern } from './guest/pattern.js';
import { startKiosk, WITH_FAULTS } from './kiosk.js';
import { shows } from './screen.js';

const kiosk = await startKiosk(t, { options: '--renderer vulkan --validate', dropIn: WITH_FAULTS });
await kiosk.logged(/Virtual-1 is drawn/);

await t.test("each of a client's dma-bufs is imported once, and never copied", async (t) => {
  const before = await kiosk.count(/Vulkan imports/);
  const window = await kiosk.openWindow('heap');
  t.teardown(() => window.close());
  for (let frame = 1; frame < 6; frame++) await window.draw();
  await shows(t, 'the sixth frame', pattern(5));
  t.equal(window.last.buffers, 2, 'two buffers take turns');
  t.equal((await kiosk.count(/Vulkan imports/)) - before, 2);
  t.equal(await kiosk.count(/pixels are copied/), 0);

  await t.test('a lost device is rebuilt under it', async (t) => {
    await kiosk.arm('lost-device');
    await window.draw();
    await kiosk.logged(/Virtual-1 is drawn/);
    t.ok((await window.draw()).presented);
    await shows(t, 'a later frame', pattern(7));
    t.match(await kiosk.complaints(), { length: 2, 0: /DEVICE_LOST/, 1: /will try again.*DEVICE_LOST/ });
  });
});

await t.test('a buffer that was scanned out directly is composed when the card refuses', async (t) => {
  const window = await kiosk.openWindow('card');
  t.equal(window.last.zeroCopy, true);
  await kiosk.arm('refused-test');
  t.equal((await window.draw()).zeroCopy, false, 'the test commit');
  await shows(t, 'composed', pattern(1));

  await kiosk.arm('busy-flip');
  t.equal((await window.draw()).presented, undefined, 'a flip that came too soon is discarded');
  await shows(t, 'and made again', pattern(2));
  t.equal((await window.draw()).zeroCopy, true);

  await kiosk.arm('failed-flip');
  await window.draw();
  await kiosk.logged(/will try again.*EINVAL/);
  t.equal((await window.draw()).zeroCopy, false, 'the flip itself');
  await shows(t, 'composed for good', pattern(5));
});
