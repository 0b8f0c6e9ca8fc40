import { readSync } from 'node:fs';
import t from 'tap';
import { BLACK, BLUE, GREEN, RED } from '../support/app.js';
import { ManualClock } from '../support/clock.js';
import { openDisplay } from '../support/display.js';

function capture(recorder, ...region) {
  const [manager, output] = [recorder.the('zwlr_screencopy_manager_v1'), recorder.the('wl_output')];
  return region.length ? manager.captureOutputRegion(0, output, ...region) : manager.captureOutput(0, output);
}

for (const request of ['copy', 'copyWithDamage']) {
  t.test(`${request} in a loop keeps to the output's rate, and a single one does not wait`, async (t) => {
    const clock = new ManualClock();
    const { join, shot } = await openDisplay(t, { clock, refresh: 50 });
    const [app, recorder] = [await join(), await join({ grants: ['screen-capture'] })];
    const { surface } = await app.window();
    const [target, ...colors] = [
      recorder.buffer(200, 100),
      app.buffer(200, 100, RED),
      app.buffer(200, 100, GREEN),
    ];
    await shot();
    const times = [];
    function record() {
      const frame = capture(recorder);
      frame[request](target);
      frame.listen('ready', (_, seconds, nanoseconds) => {
        times.push(seconds * 1e3 + nanoseconds / 1e6);
        frame.destroy();
        record();
      });
    }
    record();
    for (let step = 0; step < 22; step++) {
      surface.draw(colors[step % 2]);
      await app.roundtrip();
      for (let turn = 0; turn < 3; turn++) await recorder.roundtrip();
      clock.advance(step === 0 ? 0 : 5);
    }
    t.equal(times[0], 0, 'one at once');
    t.same(times.slice(request === 'copy' ? 2 : 1), [20, 40, 60, 80, 100], 'and then one for each frame');
  });
}

t.test('copies go on while the screen is off', async (t) => {
  const clock = new ManualClock();
  const { join, outputs } = await openDisplay(t, { clock, refresh: 50, grants: ['screen-capture'] });
  const app = await join();
  outputs.configure(outputs.first, { powered: false });
  const [target, first, second] = [app.buffer(200, 100), capture(app), capture(app)];
  first.copy(target);
  await first.next('ready');
  second.copy(target);
  await app.roundtrip();
  clock.advance(40);
  await t.resolves(second.next('ready'));
});

t.test('a region is in logical coordinates, and its pixels are turned like the screen', async (t) => {
  const { join, outputs, shot } = await openDisplay(t, {
    width: 120,
    height: 60,
    grants: ['screen-capture'],
  });
  const app = await join();
  const { surface } = await app.window();
  for (const scale of [1, 1.5, 2])
    for (let transform = 0; transform < 8; transform++) {
      outputs.configure(outputs.first, { scale, transform, position: { x: 33, y: -7 } });
      const { width, height } = outputs.first.rect;
      surface.draw(width, height, (x, y) =>
        x >= 2 && x < 18 && y >= 4 && y < 14 ? (x < 10 ? RED : y < 8 ? GREEN : BLUE) : BLACK,
      );
      const frame = capture(app, 2, 4, 16, 10);
      const [, columns, rows] = await frame.next('buffer');
      const target = app.buffer(columns, rows);
      frame.copy(target);
      await frame.next('ready');
      const copied = new Uint32Array(columns * rows);
      readSync(target.file.get(), copied, 0, copied.byteLength, 0);

      // What a screenshot of the scanout shows, where it is not black for the most part.
      const whole = await shot(undefined, { upright: false });
      const expected = [];
      for (let y = 0; y < whole.height; y++)
        for (let x = 0; x < whole.width; x++)
          if (Buffer.from(Uint32Array.of(whole.at(x, y)).buffer).reduce((a, b) => a + b) > 100)
            expected.push(whole.at(x, y));
      const size = [16 * scale, 10 * scale];
      t.same([columns, rows], transform & 1 ? size.reverse() : size);
      t.ok(
        String(copied.map((pixel) => pixel & 0xffffff)) === String(expected),
        `scale ${scale}, transform ${transform}`,
      );
    }
});

t.test('a frame fails if its buffer or its output goes, and serves once', async (t) => {
  const { join, outputs } = await openDisplay(t, { grants: ['screen-capture'] });
  const app = await join();
  const first = capture(app);
  first.copy(app.buffer(200, 100));
  await first.next('ready');
  const [target, waiting, idle] = [app.buffer(200, 100), capture(app), capture(app)];
  waiting.copyWithDamage(target);
  target.destroy();
  t.same(await app.heard(waiting), ['buffer', 'buffer_done', 'failed']);
  t.same(await app.heard(capture(app, 200, 0, 5, 5)), ['failed'], 'a region beside the output');
  outputs.configure(outputs.first, { enabled: false });
  t.same(await app.heard(idle), ['buffer', 'buffer_done', 'failed']);
  first.copy(app.buffer(200, 100));
  t.match(await app.error(), { interface: 'zwlr_screencopy_frame_v1', code: 0 });
});

t.test(
  'a copy that waits for a frame has that frame, and not the commit that fifo sets free after it',
  async (t) => {
    const clock = new ManualClock();
    const { join, shot } = await openDisplay(t, { clock, refresh: 50 });
    const [app, recorder] = [await join(), await join({ grants: ['screen-capture'] })];
    const { surface } = await app.window();
    const [fifo, target] = [app.the('wp_fifo_manager_v1').getFifo(surface), recorder.buffer(200, 100)];
    await shot();
    async function copy(meanwhile) {
      const frame = capture(recorder);
      const ready = frame.next('ready');
      frame.copyWithDamage(target);
      await recorder.roundtrip();
      await meanwhile?.();
      await ready;
      const pixel = Buffer.alloc(4);
      readSync(target.file.get(), pixel, 0, 4, 0);
      return pixel.readUInt32LE() & 0xffffff;
    }
    clock.advance(0);
    await copy();
    for (const color of [RED, GREEN, BLUE]) {
      fifo.setBarrier();
      fifo.waitBarrier();
      surface.draw(200, 100, color);
    }
    const seen = [];
    while (seen.length < 3) seen.push(await copy(() => app.roundtrip().then(() => clock.advance(20))));
    t.same(seen, [RED, GREEN, BLUE]);
  },
);
