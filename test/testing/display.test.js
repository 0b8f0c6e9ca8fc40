import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { launchDisplay } from 'waygate/testing';
import { entryOf } from '../../dist/sys/proc.js';
import { PrivateDirectory } from '../../dist/daemon/session.js';
import { BLUE, RED } from '../support/app.js';
import { WAYGATE } from '../support/cli.js';
import { openFds } from '../support/leaks.js';
import { colorAt, failure, join, launch } from './support.js';

await t.test('locators are lazy and strict, and a timeout says what was there', async (t) => {
  const display = await launch(t);
  const early = display.window({ title: /^tw/ }).info();
  const app = await join(display);
  await app.open({ title: 'one' });
  const two = await app.open({ title: 'two' });
  t.match(await early, {
    title: 'two',
    appId: 'test',
    pid: process.pid,
    width: 200,
    height: 100,
    focused: true,
  });
  await t.rejects(display.window().click(), {
    code: 'testing.ambiguous',
    message: /matches 2[^]*'one'[^]*'two'/,
  });

  const chatty = display.spawn(['sh', '-c', 'echo no fonts >&2; exec sleep 1000']);
  await chatty.waitForOutput('no fonts');
  t.match(await failure(display.window({ appId: 'tes' }).waitFor({ timeout: 10 })), {
    code: 'testing.timeout',
    message:
      /waiting for window\({ appId: 'tes' }\): nothing matches[^]*'two'[^]*sh \(pid \d+\) is running.*\n {2}no fonts/,
  });

  const gone = display.window({ title: 'two' }).waitFor({ state: 'gone' });
  two.toplevel.listen('close', () => two.toplevel.destroy());
  await display.window({ title: 'two' }).close();
  await gone;
  t.match(display.windows(), { length: 1, 0: { title: 'one' } });
});

await t.test('a program that dies fails the wait at once', async (t) => {
  for (const [script, ending] of [
    ['echo oops >&2; exit 3', /exited with status 3 while waiting for window\(\)[^]*oops/],
    ['kill -SEGV $$', /was killed by SIGSEGV/],
    ['true', /exited with status 0/],
  ]) {
    const display = await launch(t, { timeout: Infinity });
    display.spawn(['sh', '-c', script]);
    await t.rejects(display.window().type('a'), { code: 'testing.program-ended', message: ending });
  }

  const display = await launch(t);
  const launcher = display.spawn(['sh', '-c', 'foot --config=/dev/null cat &']);
  t.equal(await display.spawn(['false']).exited, 1);
  t.match(
    await display.window({ process: launcher }).info(),
    { appId: 'foot' },
    'a launcher may exit, and a known failure is none',
  );
});

await t.test('a window can be seen to go with its program, however late its socket closes', async (t) => {
  const display = await launch(t);
  const app = display.spawn(['sh', '-c', 'foot --config=/dev/null cat & wait']);
  const win = display.window({ process: app });
  const { pid } = await win.info();
  process.kill(app.pid, 'SIGKILL');
  await app.exited;
  const gone = win.waitFor({ state: 'gone' });
  process.kill(pid, 'SIGKILL');
  await t.resolves(gone);
});

await t.test('bad arguments are named', async (t) => {
  await t.rejects(launchDisplay({ size: '800' }), /size must be like '1280x720'.*not '800'/);
  await t.rejects(launchDisplay({ sise: '800x600' }), /no option sise.*size/);
  await t.rejects(launchDisplay({ config: '/nonexistent/policy.toml' }), { code: 'config.unreadable' });
  const display = await launch(t);
  t.throws(() => display.spawn('foot'), /must be a list of a program/);
  t.throws(() => display.spawn(['no-such-program']), { code: 'exec.not-found' });
  t.throws(
    () => display.spawn(['true'], { grants: ['root'] }),
    /grants must be a list, each one of 'screen-capture'/,
  );
  t.throws(() => display.window({ appid: 'a' }), /no option appid/);
  await t.rejects(display.waitForPixel({ x: 1, y: 1 }, 'red'), /like '#ff8000'/);
});

await t.test('windows are resized and maximized', async (t) => {
  const display = await launch(t, { layout: 'floating' });
  await (await join(display)).open();
  const win = display.window();
  await win.resize('60x30');
  t.match(await win.info(), { width: 60, height: 30, maximized: false });
  await win.maximize();
  t.match(await win.info(), { x: 0, y: 0, width: 200, height: 100, maximized: true });
  await win.resize('50x50');
  t.match(await win.pixels(), { width: 50, height: 50 });
});

await t.test('outputs come, change and go under a window', async (t) => {
  const display = await launch(t);
  await (await join(display)).open({ paint: (x) => (x < 10 ? RED : BLUE) });
  const win = display.window();
  await display.output().configure({ scale: 2, transform: '90' });
  t.match(await win.info(), { width: 50, height: 100 });
  const image = await display.pixels();
  t.match([image.width, image.height, colorAt(image, 5, 190), colorAt(image, 90, 5)], [100, 200, RED, BLUE]);
  await win.waitForPixel({ x: 8, y: 90 }, '#ff0000');

  const second = await display.addOutput({ size: '80x60' });
  await win.moveTo(second.name);
  t.match(await win.info(), { output: 'HEADLESS-2', x: 50, width: 80, height: 60 });
  await second.waitForPixel({ x: 70, y: 0 }, '#0000ff');
  await second.remove();
  t.match(await win.info(), { output: 'HEADLESS-1', width: 50 });
  await t.rejects(second.screenshot({ timeout: 0 }), /there is only HEADLESS-1/);
  await display.output().remove();
  await display.addOutput({ size: '30x20', transform: '270' });
  t.match(await win.info(), { output: 'HEADLESS-3', width: 20, height: 30 });
});

await t.test('the frame clock steps exactly, and runs as fast as a client draws', async (t) => {
  const display = await launch(t, { size: '8x8', refresh: 0.01, clock: 'stepped' });
  const app = await join(display);
  const window = await app.open();
  const times = [];
  (function draw() {
    window.surface.frame().listen('done', (time) => times.push(time) < 50 && draw());
    window.paint(times.length);
  })();
  await app.roundtrip();
  t.same(times, []);
  for (const frame of [1, 2, 3]) {
    display.clock.step();
    await display.window().waitForFrame();
    t.equal(colorAt(await display.pixels(), 0, 0), frame);
  }
  t.same([times[1] - times[0], times[2] - times[1]], [100_000, 100_000]);

  // In real time this would take more than an hour.
  display.clock.mode = 'fast';
  await display.waitForPixel({ x: 0, y: 0 }, '#000031');
  t.same(
    times,
    times.toSorted((a, b) => a - b),
    'time never goes back',
  );
  t.throws(() => display.clock.step(), /only while its mode is 'stepped'/);
});

await t.test('grants, and a policy that can be reloaded', async (t) => {
  const directory = new PrivateDirectory({});
  t.teardown(() => directory[Symbol.dispose]());
  const config = `${directory.path}/policy.toml`;
  writeFileSync(config, '', { mode: 0o600 });
  const display = await launch(t, { config });
  const [plain, trusted] = [{}, { grants: ['screen-capture'] }].map((options) =>
    display.spawn(['wayland-info'], options),
  );
  await Promise.all([plain.exited, trusted.exited]);
  t.match(trusted.stdout, /zwlr_screencopy/);
  t.notMatch(trusted.stdout, /zwp_virtual_keyboard/);
  t.notMatch(plain.stdout, /zwlr_screencopy/);

  const exec = () => display.spawn([process.execPath, WAYGATE, 'exec', '--', 'wayland-info']);
  t.equal(await exec().exited, 126);
  writeFileSync(config, '[[allow]]\nprogram = "/usr/bin/wayland-info"\ngrant = ["layer-shell"]\n');
  await display.reload();
  await exec().waitForOutput(/zwlr_layer_shell/);
});

await t.test('many displays run at once, and closing one leaves nothing', async (t) => {
  const ours = () =>
    openFds().filter((target) => /^(socket:|pipe:|\/memfd:|anon_inode:\[pidfd|pidfd)/.test(target));
  const before = ours();
  const displays = await Promise.all([1, 2, 3, 4].map(() => launchDisplay({ size: '20x20' })));
  const pids = [];
  for (const [index, display] of displays.entries()) {
    await (await join(display)).open({ title: `window ${index}` });
    await display.window({ title: `window ${index}` }).type('é');
    const daemon = display.spawn(['sh', '-c', 'setsid sleep 1000 >/dev/null 2>&1 & echo $!']);
    await daemon.exited;
    pids.push(Number(daemon.stdout), display.spawn(['sleep', '1000']).pid);
  }
  const waiting = failure(displays[0].window({ title: 'never' }).waitFor());
  await displays[0].close();
  t.match(await waiting, { code: 'testing.closed' });
  t.same(
    pids.map((pid) => !!entryOf(pid)),
    [false, false, true, true, true, true, true, true],
  );
  await Promise.all(displays.map((display) => display[Symbol.asyncDispose]()));

  // A display that is closed within moments of its launch takes a quicker way.
  const brief = await launchDisplay();
  const daemon = brief.spawn(['sh', '-c', 'setsid sleep 1000 >/dev/null 2>&1 & echo $!']);
  await daemon.exited;
  await brief.close();
  t.same([...pids, Number(daemon.stdout)].filter(entryOf), []);
  t.same(
    displays.filter(({ env }) => existsSync(env.XDG_RUNTIME_DIR)),
    [],
  );
  t.same(
    ours().filter((target) => !before.includes(target)),
    [],
  );
  t.throws(() => brief.spawn(['true']), { code: 'testing.closed' });
});

await t.test('a daemon that is still detaching itself ends with the display too', async (t) => {
  const survivors = [];
  for (let round = 0; round < 10; round++) {
    const display = await launchDisplay();
    const app = display.spawn(['sh', '-c', 'setsid env env env sleep 60 >/dev/null 2>&1 & echo $!']);
    await app.exited;
    await display.close();
    if (entryOf(Number(app.stdout))) survivors.push(app.stdout);
  }
  t.same(survivors, []);
});

await t.test('a test that exits without closing its display leaves no files', (t) => {
  const script = `const d = await (await import('waygate/testing')).launchDisplay(); console.log(d.env.XDG_RUNTIME_DIR); process.exit()`;
  const folder = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
    env: {},
    encoding: 'utf8',
  });
  t.match(folder, /waygate-/);
  t.notOk(existsSync(folder.trim()));
  t.end();
});

await t.test('a headed display is a window on another', async (t) => {
  const desktop = await launch(t, { size: '300x200' });
  const script = `
    const display = await (await import('waygate/testing')).launchDisplay({ headed: true, trace: false });
    display.spawn(['foot', '--config=/dev/null', 'sh']);
    await display.window().type('printf "\\\\033]11;#204080\\\\007"\\n');
    await display.window({ title: 'never' }).waitFor().catch((error) => console.log(error.code));`;
  const test = desktop.spawn([process.execPath, '--input-type=module', '-e', script]);
  const win = desktop.window({ appId: 'waygate' });
  await win.waitForPixel({ x: 250, y: 180 }, '#204080');
  await win.close();
  t.equal(await test.waitForExit(), 0);
  t.equal(test.stdout, 'testing.closed\n');
});
