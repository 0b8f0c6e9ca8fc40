// Desktop programs under `waygate sandbox`, on sway, as an ordinary user. WAYGATE_SHOTS names a folder for screenshots.
import { existsSync, writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import t from 'tap';
import { BTN_LEFT } from '../support/app.js';
import { awaitPicture, startSway } from '../support/hosts.js';
import { startProcess } from '../support/processes.js';
import { until } from '../support/wait.js';
import { TestClient } from '../support/wayland-client.js';
import { withFile } from './guard.js';
import { sandboxOn } from './sandbox.js';

const [WIDTH, HEIGHT, BTN_MIDDLE] = [640, 480, BTN_LEFT + 2];
const KEY = { enter: 28, p: 25, v: 47 };
const [SHIFT, CONTROL] = [1, 4];
const VKCUBE = existsSync('/usr/bin/vkcube-wayland') ? ['vkcube-wayland'] : ['vkcube', '--wsi', 'wayland'];
const CHROMIUM =
  'chromium --ozone-platform=wayland --disable-gpu --no-first-run --disable-background-networking'.split(' ');

const sway = await startSway(t, { width: WIDTH, height: HEIGHT });
const devices = await TestClient.connect(sway.socket);
t.teardown(() => devices.close());
const pointer = devices.bind('zwlr_virtual_pointer_manager_v1').createVirtualPointer(null);
const keyboard = devices
  .bind('zwp_virtual_keyboard_manager_v1')
  .createVirtualKeyboard(devices.bind('wl_seat'));
const keymap = `xkb_keymap { xkb_keycodes { include "evdev" }; xkb_types { include "complete" };
  xkb_compat { include "complete" }; xkb_symbols { include "pc+us" }; };\0`;
withFile(keymap, (fd) => keyboard.keymap(1, fd, keymap.length));
await devices.roundtrip();
for (const words of [['password'], ['--primary', 'selected']])
  startProcess(t, ['wl-copy', '--foreground', ...words], { env: sway.env });
await until(
  async () => String(await sway.run('sh', '-c', 'wl-paste; wl-paste -p; :')) === 'password\nselected\n',
);
const sandbox = sandboxOn(t, sway);

function press(key, modifiers = 0) {
  keyboard.modifiers(modifiers, 0, 0, 0);
  for (const state of [1, 0]) keyboard.key(0, key, state);
  keyboard.modifiers(0, 0, 0, 0);
  return devices.roundtrip();
}

async function click(button, x = WIDTH / 2, y = HEIGHT / 2) {
  pointer.motionAbsolute(0, x, y, WIDTH, HEIGHT);
  for (const state of [1, 0]) {
    pointer.button(0, button, state);
    pointer.frame();
  }
  await devices.roundtrip();
}

/** The last rows are left out, since the cursor rests there. */
const colorsIn = ({ data }) =>
  new Set(new Uint32Array(Uint8Array.from(data).buffer, 0, WIDTH * (HEIGHT - 40))).size;
const title = async () => findFocused(JSON.parse(await sway.run('swaymsg', '-t', 'get_tree')))?.name ?? '';
const findFocused = (node) =>
  node.focused ? node : [...node.nodes, ...node.floating_nodes].map(findFocused).find(Boolean);

/** Starts a program on an empty screen, and resolves once that `fits`. */
async function show(t, argv, fits = (shot) => colorsIn(shot) > 20) {
  pointer.motionAbsolute(0, WIDTH - 1, HEIGHT - 1, WIDTH, HEIGHT);
  await awaitPicture(sway, (shot) => colorsIn(shot) === 1);
  const program = sandbox(t, ['--', ...argv]);
  const shot = await awaitPicture(sway, (shot) =>
    program.running ? fits(shot) : t.fail(program.output.stderr) || true,
  );
  if (process.env.WAYGATE_SHOTS)
    writeFileSync(`${process.env.WAYGATE_SHOTS}/sandbox ${t.name}.png`, PNG.sync.write(shot));
  t.ok(program.running, 'its window is on the screen');
  return program;
}

t.test('wl-paste reads nothing', async (t) => {
  t.has(await sandbox(t, ['sh', '-c', 'wl-paste -n; wl-paste -pn']).result, { stdout: '' });
  t.has(await sandbox(t, ['--grant', 'clipboard', 'wl-paste', '-n']).result, { stdout: 'password' });
});

t.test('foot', async (t) => {
  const script = 'echo Hello; while read line; do printf "\\033]2;%s\\007" "$line/$(wl-paste -n)/"; done';
  await show(t, ['foot', 'sh', '-c', script]);
  const before = await sway.screenshot();
  await press(KEY.v, CONTROL | SHIFT);
  await awaitPicture(sway, ({ data }) => !data.equals(before.data));
  await press(KEY.enter);
  const line = await until(async () => /.*\/$/.exec(await title())?.[0]);
  t.equal(line, 'password//', 'pasting by hand works, and wl-paste does not');
});

t.test('gtk4-demo', (t) => show(t, ['gtk4-demo']));

t.test('vkcube', (t) => show(t, VKCUBE));

const FIELDS = {
  'GTK 3': `import gi; gi.require_version('Gtk', '3.0'); from gi.repository import Gtk, Gdk
w = Gtk.Window(); e = Gtk.Entry(); w.add(e); e.connect('changed', lambda e: w.set_title(e.get_text())); w.show_all(); Gtk.main()`,
  'GTK 4': `import gi; gi.require_version('Gtk', '4.0'); from gi.repository import Gtk, GLib
w = Gtk.Window(); e = Gtk.Entry(); w.set_child(e); e.connect('changed', lambda e: w.set_title(e.get_text())); w.present(); GLib.MainLoop().run()`,
  // It looks at the clipboard as soon as that changes, and so is refused before the user pastes.
  'Qt 6': `from PyQt6.QtWidgets import *
a = QApplication([]); e = QLineEdit(); e.textChanged.connect(e.setWindowTitle)
a.clipboard().dataChanged.connect(lambda: print('read', repr(a.clipboard().text()), flush=True)); e.show(); a.exec()`,
};

async function pastes(t) {
  await press(KEY.v, CONTROL);
  await t.resolves(
    until(async () => /^password/.test(await title())),
    'Ctrl+V',
  );
  await click(BTN_MIDDLE);
  await t.resolves(
    until(async () => /selected/.test(await title())),
    'a middle click',
  );
}

for (const [name, source] of Object.entries(FIELDS)) {
  t.test(name, async (t) => {
    const program = await show(t, ['/usr/bin/python3', '-c', source], (shot) => colorsIn(shot) > 1);
    if (name === 'Qt 6') await program.printed(/^read ''/);
    await pastes(t);
    if (name !== 'Qt 6') return;
    await click(BTN_LEFT + 1, 300, 20);
    await awaitPicture(sway, (shot) => shot.at(300, 100) !== shot.at(100, 100));
    await press(KEY.p);
    await t.resolves(
      until(async () => (await title()).split('password').length === 3),
      "a menu's Paste",
    );
  });
}

t.test('Chromium', async (t) => {
  const page =
    '<textarea autofocus oninput="document.title=value" style="position:fixed;inset:0;width:100%;background:lime">';
  await show(
    t,
    [...CHROMIUM, `data:text/html,${page}`],
    (shot) => shot.at(WIDTH / 2, HEIGHT / 2) === 0x00ff00,
  );
  await pastes(t);
});
