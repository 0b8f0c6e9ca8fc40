import { readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import t from 'tap';
import { openApp } from '../../dist/client/index.js';
import { dispose } from '../../dist/sys/scope.js';
import { BLUE, BTN_LEFT, GREEN, RED } from '../support/app.js';
import { openDisplay } from '../support/display.js';
import { watchVulkan } from '../support/gpu.js';
import { nextEvent, until, waitFor } from '../support/wait.js';

const [KEY_A, KEY_LEFTSHIFT] = [30, 42];
const COLORS = [RED, GREEN, BLUE];

/** An app on a display of its own. `run` clears frame N to `COLORS[N % 3]`, and lists the frames in `frames`. */
async function start(t, options, displayOptions) {
  watchVulkan(t);
  const display = await openDisplay(t, displayOptions);
  const app = await openApp({ ...options, display: `${display.env.XDG_RUNTIME_DIR}/wayland-0` });
  t.teardown(() => dispose(app));
  const frames = [];
  const run = (each) =>
    app.run((frame) => {
      const { index, time, delta, width, height, scale } = frame;
      frames.push({ index, time, delta, width, height, scale });
      frame.draw([], { clear: [0, 1, 2].map((channel) => Number(channel === index % 3)).concat(1) });
      each?.(frame);
    });
  /** Resolves when the display shows a frame of the app's for which `fits` holds. */
  function shown(fits = () => true) {
    async function look() {
      const shot = await display.shot();
      return COLORS.includes(shot.at(0, 0)) && fits(shot) && shot;
    }
    return until(look, { on: display.outputs.first.framed, what: `a frame that fits ${fits}` });
  }
  const next = (type) => waitFor(`the app's ${type} event`, (resolve) => app.on(type, resolve));
  return { app, display, frames, run, shown, next };
}

t.test('frames advance by the fixed step, and the last is on the screen and in the screenshot', async (t) => {
  const screenshot = `${t.testdir()}/last.png`;
  const { app, display, frames, run } = await start(t, {
    step: 9,
    args: ['--step=0.1', '--frames', '8'],
    screenshot,
  });
  await run();
  t.equal(app.presentation, 'shm');
  t.same(frames[0], { index: 0, time: 0, delta: 0, width: 200, height: 100, scale: 1 });
  t.same(frames.slice(7), [{ ...frames[0], index: 7, time: 7 * 0.1, delta: 0.1 }]);
  const shot = await display.shot();
  t.same([shot.at(0, 0), shot.at(199, 99)], [GREEN, GREEN]);
  const { width, height, data } = PNG.sync.read(readFileSync(screenshot));
  t.same([width, height, data.readUInt32BE(0)], [200, 100, 0x00ff00ff]);
});

t.test('a paused app draws only when it must, and its time stands still', async (t) => {
  const { app, display, frames, run, shown, next } = await start(t, { paused: true, step: 1 });
  const running = run();
  await shown();
  await app.screenshot();
  const count = frames.length;
  for (let i = 0; i < 5; i++) {
    display.outputs.first.screen.requestFrame();
    await nextEvent(display.outputs.first.framed);
  }
  t.ok(frames.length <= count + 1, 'at most the frame for its activation');

  const resized = next('resize');
  display.outputs.configure(display.outputs.first, {
    mode: { width: 300, height: 150, refresh: 240_000 },
    scale: 1.5,
  });
  await resized;
  await shown((shot) => shot.at(299, 149) === shot.at(0, 0));
  const png = PNG.sync.read(Buffer.from(await app.screenshot()));
  t.same([png.width, png.height], [300, 150]);
  t.match(frames.at(-1), { width: 300, height: 150, scale: 1.5, time: 0, delta: 0 });

  app.paused = false;
  await until(async () => (await app.screenshot()) && frames.at(-1).time >= 2);
  app.close();
  await running;
  await t.rejects(app.screenshot(), { code: 'client.closed' });
});

t.test('input arrives by name, and in the pixels of a frame', async (t) => {
  const { app, display, run, shown, next } = await start(t, { paused: true }, { scale: 2 });
  const heard = [];
  for (const type of ['key', 'pointer', 'button', 'scroll', 'touch'])
    app.on(type, (event) => event.repeat || heard.push({ type, ...event }));
  const running = run();
  await shown();
  await app.screenshot();
  const input = (type, fields) => display.seat.input({ type, ...fields });
  input('key', { key: KEY_LEFTSHIFT, pressed: true });
  input('key', { key: KEY_A, pressed: true });
  input('key', { key: KEY_LEFTSHIFT, pressed: false });
  input('key', { key: KEY_A, pressed: false });
  input('position', { at: { x: 0.35, y: 0.5 } });
  input('button', { button: BTN_LEFT, pressed: true });
  input('button', { button: BTN_LEFT, pressed: false });
  input('scroll', { scroll: { source: 'wheel', y: 15, y120: 120 } });
  input('touch-down', { id: 0, at: { x: 0.1, y: 0.2 } });
  input('touch-motion', { id: 0, at: { x: 0.2, y: 0.2 } });
  input('touch-up', { id: 0 });
  while (heard.at(-1)?.phase !== 'up') await next('touch');
  t.match(heard, [
    { key: 'Shift_L', pressed: true },
    { key: 'A', code: KEY_A, text: 'A', pressed: true, shift: true, ctrl: false },
    { key: 'Shift_L', pressed: false },
    { key: 'A', text: /^$/, pressed: false, shift: false },
    { type: 'pointer', x: 70, y: 50 },
    { button: 'left', pressed: true, x: 70, y: 50 },
    { button: 'left', pressed: false },
    { type: 'scroll', x: 0, y: 30 },
    { phase: 'down', x: 20, y: 20 },
    { phase: 'move', x: 40, y: 20 },
    { phase: 'up', x: 40, y: 20 },
  ]);

  input('key', { key: KEY_A, pressed: true });
  await next('key');
  t.match(await next('key'), { key: 'a', text: 'a', repeat: true }, 'a key that is held repeats');
  await (await display.join()).window();
  while (heard.at(-1).pressed) await next('key');
  t.match(heard.at(-1), { key: 'a', pressed: false }, 'and is let go when the focus leaves');
  app.close();
  await running;
});

t.test('frames are paced by the display and by maxFps, but not in a benchmark', async (t) => {
  await t.test('the display', async (t) => {
    const { frames, run } = await start(t, { frames: 8 }, { refresh: 20 });
    await run();
    t.ok(frames[7].time > 4 / 20);
  });
  await t.test('maxFps', async (t) => {
    const { frames, run } = await start(t, { frames: 6, maxFps: 20 });
    await run();
    t.ok(frames[5].time > 3 / 20);
  });
  await t.test('a benchmark', async (t) => {
    const benchmark = `${t.testdir()}/times.json`;
    const { run } = await start(t, { frames: 21, benchmark, warmUp: 0 }, { refresh: 0.001 });
    await run();
    const { frameMs, ms, ...report } = JSON.parse(readFileSync(benchmark));
    t.match(report, { count: 20, presentation: 'shm', width: 200, height: 100, device: String });
    t.same([frameMs.length, ms.min, ms.max], [20, Math.min(...frameMs), Math.max(...frameMs)]);
    t.ok(Math.abs(report.fps * ms.mean - 1000) < 10);
  });
});

t.test('run ends', async (t) => {
  await t.test('after its duration, even while paused', async (t) => {
    await t.resolves((await start(t, { paused: true, duration: 0.05 })).run());
  });
  await t.test('when the app is disposed in the middle of a frame', async (t) => {
    const { app, run } = await start(t);
    await t.resolves(run(() => queueMicrotask(() => dispose(app))));
    await t.rejects(run(), { code: 'sys.disposed' });
  });
  await t.test('with the error of a frame', async (t) => {
    await t.rejects(
      (await start(t)).run(() => JSON.parse('{')),
      SyntaxError,
    );
  });
  await t.test('with the error of a listener', async (t) => {
    const { app, display, run, shown } = await start(t);
    app.on('pointer', () => JSON.parse('{'));
    const failed = t.rejects(run(), SyntaxError);
    await shown();
    display.seat.input({ type: 'position', at: { x: 0.5, y: 0.5 } });
    await failed;
  });
  await t.test('with an error when the compositor goes', async (t) => {
    const { display, run, shown } = await start(t);
    const failed = t.rejects(run(), { code: 'client.disconnected' });
    await shown();
    dispose(display);
    await failed;
  });
});

t.test('a bad option is named before anything is opened', async (t) => {
  const cases = [
    [{ widht: 5 }, /options of openApp\(\): "widht" is not one of title, /],
    [{ width: 0 }, /width must be a whole number from 1 to 16384, not 0/],
    [{ step: NaN }, /step must be a number above 0, not NaN/],
    [{ args: ['--frames', 'many'] }, /frames must be a whole number from 1 up, not 'many'/],
    [{ args: ['--size', '5'] }, /written like 800x600/],
    [{ args: ['--fast'] }, /'--fast'.*The flags are --size, /],
    [{ screenshot: '/nowhere/a.png' }, /Cannot write \/nowhere\/a.png/],
    [{ benchmark: '.' }, /Cannot write \./],
    [null, /takes an object/],
  ];
  for (const [options, message] of cases)
    await t.rejects(openApp(options), { code: 'client.bad-option', message });
});

t.test('an app that is disposed inside a frame ends cleanly, though the frame draws on', async (t) => {
  for (const shm of [true, false]) {
    const { app, run, frames } = await start(t, { shm });
    const wanted = t.rejects(app.screenshot(), { code: 'client.closed' });
    await run((frame) => {
      dispose(app);
      frame.draw([]);
    });
    await wanted;
    t.equal(frames.length, 1);
  }
});
