// Desktop programs, through the guard, on real compositors. WAYGATE_SHOTS names a folder for their screenshots.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import t from 'tap';
import { dispose } from '../../dist/sys/scope.js';
import { BTN_LEFT } from '../support/app.js';
import { awaitPicture, startSway, startWeston } from '../support/hosts.js';
import { complete, startProcess } from '../support/processes.js';
import { until } from '../support/wait.js';
import { TestClient } from '../support/wayland-client.js';
import { startGuard, withFile } from './guard.js';

const VKCUBE = existsSync('/usr/bin/vkcube-wayland') ? ['vkcube-wayland'] : ['vkcube', '--wsi', 'wayland'];
const GTK_ENV = { GSK_RENDERER: 'cairo', GTK_A11Y: 'none', GSETTINGS_BACKEND: 'memory', LANG: 'C.UTF-8' };
const KEY = { enter: 28, a: 30, c: 46, v: 47, f10: 68 };
const [SHIFT, CONTROL] = [1, 4];

/** Starts a program that ends with the test. `heard` waits for the next match in its protocol trace. */
function start(t, env, argv) {
  const child = startProcess(t, argv, { env: { ...env, WAYLAND_DEBUG: '1' } });
  let unheard = '';
  for (const stream of [child.stdout, child.stderr])
    stream.prependListener('data', (text) => (unheard += text));
  function assertRunning() {
    if (!child.running)
      throw new Error(`${argv[0]} has ended:\n${unheard.replace(/^\[ *\d+\.\d+\].*\n/gm, '')}`);
  }
  async function heard(pattern) {
    await child.until(() => pattern.test(unheard), `${pattern}`);
    unheard = unheard.slice(unheard.search(pattern) + 1);
  }
  return {
    heard,
    assertRunning,
    stop: () => child.stop('SIGKILL'),
    get status() {
      return child.result.then(({ status }) => status);
    },
  };
}

async function shown(t, host, program, fits) {
  const shot = await awaitPicture(host, (shot) => program.assertRunning() ?? fits(shot));
  if (process.env.WAYGATE_SHOTS)
    writeFileSync(join(process.env.WAYGATE_SHOTS, `${t.parent.name} ${t.name}.png`), PNG.sync.write(shot));
  return shot;
}

function count({ data }, matches) {
  let pixels = 0;
  for (let at = 0; at < data.length; at += 4) pixels += matches(data[at], data[at + 1], data[at + 2]);
  return pixels;
}

const isGreen = (r, g, b) => r === 0 && g === 255 && b === 0;
const isWhite = (r, g, b) => r + g + b === 3 * 255;
const isSelected = (r, g, b) => r > 150 && g > r + 10 && b > r + 30;
const isRed = (r, g, b) => r > 200 && g < 60 && b === 0;

/** Gives sway a keyboard, and a pointer in the middle of the output. */
async function plugDevices(t, sway) {
  const client = await TestClient.connect(sway.socket);
  t.teardown(() => dispose(client));
  const keyboard = client
    .bind('zwp_virtual_keyboard_manager_v1')
    .createVirtualKeyboard(client.bind('wl_seat'));
  const keymap = `xkb_keymap { xkb_keycodes { include "evdev" }; xkb_types { include "complete" };
    xkb_compat { include "complete" }; xkb_symbols { include "pc+us" }; };\0`;
  withFile(keymap, (fd) => keyboard.keymap(1, fd, keymap.length));
  const pointer = client.bind('zwlr_virtual_pointer_manager_v1').createVirtualPointer(null);
  pointer.motionAbsolute(0, 1, 1, 2, 2);
  await client.roundtrip();
  return {
    press(key, modifiers = 0) {
      keyboard.modifiers(modifiers, 0, 0, 0);
      for (const state of [1, 0]) keyboard.key(0, key, state);
      keyboard.modifiers(0, 0, 0, 0);
      return client.roundtrip();
    },
    click() {
      pointer.motionAbsolute(0, 1, 1, 2, 2);
      for (const state of [1, 0]) {
        pointer.button(0, BTN_LEFT, state);
        pointer.frame();
      }
      return client.roundtrip();
    },
  };
}

for (const [name, startHost] of Object.entries({ sway: startSway, weston: startWeston })) {
  t.test(name, async (t) => {
    const host = await startHost(t);
    const guard = await startGuard(t, host);

    t.test('vkcube', async (t) => {
      const cube = start(t, guard.env, VKCUBE);
      const onCube = (r, g, b) => g > r + 20 && b > r + 20;
      const first = await shown(t, host, cube, (shot) => count(shot, onCube) > 2000);
      await shown(t, host, cube, (shot) => !shot.data.equals(first.data));
      t.equal(await start(t, guard.env, [...VKCUBE, '--c', '10']).status, 0);
    });

    t.test('Chromium', async (t) => {
      const page = '<body style="background: #0f0; color: #f00; font-size: 90px">Hello';
      const chromium = start(t, { ...guard.env, TMPDIR: guard.files.path }, [
        'chromium',
        ...(process.getuid() === 0 ? ['--no-sandbox'] : []),
        ...[
          '--ozone-platform=wayland',
          '--disable-gpu',
          '--no-first-run',
          '--disable-quic',
          '--disable-sync',
        ],
        ...['--disable-background-networking', '--disable-component-update', '--no-proxy-server'],
        '--host-resolver-rules=MAP * ~NOTFOUND',
        `--user-data-dir=${guard.files.path}/chromium`,
        '--start-maximized',
        guard.files.write('page.html', page),
      ]);
      const shot = await shown(t, host, chromium, (shot) => count(shot, isRed) > 1000);
      t.ok(count(shot, isGreen) > 50_000);
    });
  });
}

/** Headless weston has no seat, without which foot does not start. In a window on sway it gets sway's. */
async function nestWeston(t, sway) {
  const options = [
    '--backend=wayland-backend.so',
    '--use-pixman',
    '--width=630',
    '--height=440',
    '--shell=kiosk-shell.so',
  ];
  const weston = start(t, sway.env, ['weston', '--no-config', '--socket=nested', ...options]);
  await weston.heard(/wl_keyboard.*\.enter/);
  const env = { ...sway.env, WAYLAND_DISPLAY: 'nested' };
  return { env, socket: join(sway.directory, 'nested'), screenshot: sway.screenshot };
}

for (const [name, hostOn] of Object.entries({ sway: (_, sway) => sway, weston: nestWeston })) {
  t.test(`${name} with a seat`, async (t) => {
    const sway = await startSway(t);
    const { press, click } = await plugDevices(t, sway);
    const host = await hostOn(t, sway);
    const guard = await startGuard(t, host);

    t.test('foot', async (t) => {
      const script = String.raw`printf '\033[?25l\033]11;#00ff00\a\033[38;2;255;0;0mHello'; read -r n; [ $n = ca ] && exit 2`;
      const command = ['foot', '--fullscreen', '--font=monospace:pixelsize=50', 'sh', '-c', script];
      const shots = [];
      for (const { env } of [host, guard]) {
        const foot = start(t, { ...env, LANG: 'C.UTF-8' }, command);
        await foot.heard(/wl_keyboard.*\.enter/);
        shots.push(
          await shown(t, host, foot, (shot) => count(shot, isGreen) > 200_000 && count(shot, isRed) > 500),
        );
        for (const key of [KEY.c, KEY.a, KEY.enter]) await press(key);
        t.equal(await foot.status, 2, 'it gets the keys');
      }
      const [direct, guarded] = shots.map(({ data }) => data.subarray(0, data.length / 3));
      t.ok(guarded.equals(direct), 'above the cursor, it looks as it does directly');
    });

    t.test('GTK 4', async (t) => {
      const text = 'From outside ✓';
      const copier = start(t, host.env, ['wl-copy', '--foreground', text]);
      await copier.heard(/set_selection/);
      const gtk = start(t, { ...guard.env, ...GTK_ENV }, ['gtk4-demo-application']);
      await gtk.heard(/wl_keyboard.*\.enter/);
      await shown(t, host, gtk, (shot) => count(shot, isWhite) > 150_000);
      await click();
      await press(KEY.v, CONTROL);
      // Selecting all shows when the paste has arrived.
      async function selectAll() {
        await press(KEY.a, CONTROL);
        const picture = await shown(t, host, gtk, () => true);
        return count(picture, isSelected) >= 500 && picture;
      }
      const shot = await until(selectAll, { what: 'the pasted text' });

      await press(KEY.f10, SHIFT);
      await gtk.heard(/xdg_popup.*\.configure/);
      await shown(t, host, gtk, (next) => count(next, isWhite) < count(shot, isWhite) - 2500);
      await press(KEY.enter);
      t.equal(await copier.status, 0, 'Cut, in the menu, takes the clipboard over');
      t.match(await complete(['wl-paste', '--no-newline'], { env: host.env }), { stdout: text });
    });
  });
}
