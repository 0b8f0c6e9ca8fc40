import { readSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { dispose } from '../../dist/sys/scope.js';
import { connect } from '../../dist/sys/socket.js';
import { XkbState } from '../../dist/sys/xkb.js';
import { App, BLUE, BTN_LEFT, GREEN, RED } from '../support/app.js';
import { startWaygate, waygate } from '../support/cli.js';
import { openDisplay } from '../support/display.js';
import { scratch } from '../support/gate.js';
import { awaitPicture, startSway, startWeston } from '../support/hosts.js';
import { nextEvent } from '../support/wait.js';

const pattern = (x, y) => 0x800000 | ((x & 0xff) << 8) | (y & 0xff);

/** A nested display on the compositor that `env` names, and a client of it. */
async function nest(t, { XDG_RUNTIME_DIR, WAYLAND_DISPLAY }, ...flags) {
  const socket = join(XDG_RUNTIME_DIR, 'nested');
  const daemon = startWaygate(['serve', '--socket', socket, '--ready-fd', '1', ...flags], {
    env: { XDG_RUNTIME_DIR, WAYLAND_DISPLAY },
  });
  t.teardown(daemon.stop);
  await daemon.printed(/nested\n/);
  const app = new App(connect(socket));
  t.teardown(() => dispose(app));
  await app.roundtrip();
  return { daemon, app };
}

/** Whether the picture holds `paint`, whole and exact, wherever its first pixel is. */
function shows({ width, height, at }, size, paint) {
  const first = Array.from({ length: width * height }).findIndex(
    (_, index) => at(index % width, Math.floor(index / width)) === paint(0, 0),
  );
  const [left, top] = [first % width, Math.floor(first / width)];
  if (first < 0 || left + size.width > width || top + size.height > height) return false;
  for (let y = 0; y < size.height; y++)
    for (let x = 0; x < size.width; x++) if (at(left + x, top + y) !== paint(x, y)) return false;
  return true;
}

/** A display of this process, as a host that can be photographed. */
function viewOf({ outputs, shot }) {
  return {
    async screenshot() {
      outputs.first.screen.requestFrame();
      await nextEvent(outputs.first.framed);
      return shot();
    },
  };
}

async function offered(window, width) {
  while (window.offer.width !== width) await window.toplevel.next('configure');
  return window.offer;
}

for (const renderer of ['pixman', 'vulkan']) {
  t.test(`on waygate, with ${renderer}, only what has changed is passed on`, async (t) => {
    const host = await openDisplay(t);
    const damage = [];
    host.display.server.trace = (_, line) => /damage_buffer/.test(line) && damage.push(line);
    const validate = renderer === 'vulkan' ? ['--validate'] : [];
    const { app, daemon } = await nest(t, host.env, '--renderer', renderer, ...validate);
    const expect = (paint) => awaitPicture(viewOf(host), (picture) => shows(picture, picture, paint));
    const { surface } = await app.window({ paint: pattern });
    await expect(pattern);

    // More changes than the swapchain has images, so each image has to catch up on several.
    damage.length = 0;
    for (let step = 1; step <= 6; step++) {
      const paint = (x, y) => (y >= 10 && y < 20 && x >= 10 && x < 10 + 10 * step ? GREEN : pattern(x, y));
      surface.attach(app.buffer(200, 100, paint), 0, 0);
      surface.damageBuffer(10 * step, 10, 10, 10);
      surface.commit();
      await expect(paint);
      t.match(damage.splice(0), [new RegExp(`\\(${10 * step}, 10, 10, 10\\)`)]);
    }
    daemon.kill();
    const { status, stderr } = await daemon.result;
    t.equal(status, 0);
    t.notMatch(stderr, /"level":"(warn|error)"/);
  });
}

t.test('on waygate, input is passed in at the scale of the display', async (t) => {
  const host = await openDisplay(t);
  const { app } = await nest(t, host.env, '--backend', 'nested', '--scale', '2');
  const { keyboard, pointer, touch } = await app.devices();
  const window = await app.window({ paint: RED });
  t.match(window.offer, { width: 200, height: 100 });
  await awaitPicture(viewOf(host), ({ at }) => at(0, 0) === RED);

  const input = (type, fields) => host.seat.input({ type, ...fields });
  input('key', { key: 42, pressed: true });
  input('position', { at: { x: 0.25, y: 0.5 } });
  input('button', { button: BTN_LEFT, pressed: true });
  input('scroll', { scroll: { source: 'wheel', y: 15, y120: 120 } });
  input('touch-down', { id: 3, at: { x: 0.5, y: 0.25 } });
  t.same((await touch.next('down')).slice(-2), [100, 25]);
  t.same(keyboard.last('key').slice(2), [42, 1]);
  t.equal(keyboard.last('modifiers')[1], 1, 'shift');
  t.same(pointer.last('enter').slice(2), [50, 50]);
  t.same(pointer.last('button').slice(2), [BTN_LEFT, 1]);
  t.same(
    [pointer.last('axis').slice(1), pointer.last('axis_value120')],
    [
      [0, 15],
      [0, 120],
    ],
  );

  input('touch-cancel', { id: 3 });
  await touch.next('cancel');
  t.same(touch.all('up'), [], 'a cancelled touch is no tap');

  const [released, unshifted] = [keyboard.next('key'), keyboard.next('modifiers')];
  await (await host.join()).window();
  t.same((await released).slice(2), [42, 0], 'a key is let go when the focus leaves');
  t.equal((await unshifted)[1], 0, 'and so is its modifier');
});

t.test(
  'on sway it follows its window, takes its keymap, runs while hidden, and ends when closed',
  async (t) => {
    const sway = await startSway(t, { width: 320, height: 240 });
    await sway.plugKeyboard();
    const { app, daemon } = await nest(t, sway.env);
    const { keyboard } = await app.devices();
    const window = await app.window({ paint: BLUE });
    await awaitPicture(sway, ({ at }) => at(160, 120) === BLUE);
    for (const [command, size] of [
      ['floating disable', { width: 320, height: 240 }],
      ['floating enable, resize set 150 90, move position 0 0', { width: 150, height: 90 }],
    ]) {
      await sway.swaymsg(`[app_id=waygate] ${command}`);
      t.match(await offered(window, size.width), size);
      window.surface.draw(size.width, size.height, pattern);
      await awaitPicture(sway, (picture) => shows(picture, size, pattern));
    }

    const typed = keyboard.next('key');
    await sway.run('wtype', 'ß');
    const code = (await typed)[2];
    const [, file, size] = keyboard.last('keymap');
    const keymap = Buffer.alloc(size - 1);
    readSync(file.get(), keymap, 0, keymap.length, 0);
    const layout = new XkbState(String(keymap));
    t.equal(layout.meaning(code).text, 'ß');
    dispose(layout);

    await sway.swaymsg('workspace elsewhere');
    for (let frame = 0; frame < 4; frame++) {
      const callback = window.surface.frame();
      window.surface.draw(150, 90, GREEN + frame);
      await callback.next('done');
    }
    await sway.swaymsg('workspace 1');
    await awaitPicture(sway, ({ at }) => at(149, 89) === GREEN + 3);

    await sway.swaymsg('[app_id=waygate] kill');
    t.match(await daemon.result, { status: 0 });
  },
);

t.test('on weston it has the size that was asked for, and says when its host has gone', async (t) => {
  const weston = await startWeston(t);
  const { app, daemon } = await nest(t, weston.env, '--size', '201x99');
  await app.window({ paint: (x, y) => 0xff000000 | pattern(x, y) });
  await awaitPicture(weston, (picture) => shows(picture, { width: 201, height: 99 }, pattern));
  await weston.stop();
  const { status, stderr } = await daemon.result;
  t.ok(status > 0);
  t.match(stderr, /The compositor has closed the connection/);
  t.notMatch(stderr, /\bat \S+ \(/, 'no stack');
});

t.test('a mode from the config resizes a floating window', async (t) => {
  const host = await openDisplay(t, { layout: 'floating' });
  const config = scratch(t).write('waygate.toml', '[[output]]\nname = "WL-1"\nmode = "90x70"');
  const { app } = await nest(t, host.env, '--size', '20x20', '--config', config);
  t.match((await app.window({ paint: pattern })).offer, { width: 90, height: 70 });
  await awaitPicture(viewOf(host), (picture) => shows(picture, { width: 90, height: 70 }, pattern));
});

t.test('with no compositor to run on, it says so', async (t) => {
  const env = { XDG_RUNTIME_DIR: t.testdir() };
  const serve = (socket) => waygate(['serve', '--backend', 'nested', '--socket', socket], { env });
  t.match((await serve('inner')).stderr, /No Wayland display answers as \\?"wayland-0/);
  t.match((await serve('wayland-0')).stderr, /names this display's own socket/);
});
