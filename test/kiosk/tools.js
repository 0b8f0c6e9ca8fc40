// Runs each row of the table in docs/tools.md, with exactly the settings that the row gives.
import { readFileSync } from 'node:fs';
import { AUDIENCES } from '../../dist/guard/audiences.js';
import { BLUE, GREEN, RED } from '../support/app.js';
import { awaitPicture, decode } from '../support/hosts.js';
import { sendSignal } from '../support/processes.js';
import { until } from '../support/wait.js';
import { page } from './manual.js';
import { viewer } from './vnc.js';

const named = (cell) => [...cell.matchAll(/`(.*?)`/g)].map(([, name]) => name);
export const ROWS = [...page('tools').matchAll(/^\| (.*) \|$/gm)].slice(2).map(([, row]) => {
  const [tool, grants, needs, serve, guard] = row.split('|').map((cell) => cell.trim());
  return { tool, grants: named(grants), needs: named(needs), serve, guard };
});

const KEY_A = 30;
const WAIT = 'wait_for() { until "$@" >/dev/null 2>&1; do sleep 0.05; done; }\n';
// A socket's file appears before its server listens, and a connection in between is refused.
const listening = (name) => `wait_for grep -q ' 00010000 .*${name}$' /proc/net/unix`;
const PIPE = `pipe-${process.pid}`;
// gdbus waits only 3 s for a method's types, and the portal overlooks a message that comes just as it takes its name.
const call = (name, path, method) =>
  `${WAIT}gdbus wait --session --timeout 60 ${name} && wait_for gdbus introspect --session -d ${name} -o ${path} && gdbus call --session -d ${name} -o ${path} -m ${method}`;
const scaled = ({ printed }) => printed(/wl_output.\d+\.scale\(2\)/);

async function vnc(t, { start, files, window }, [width, height] = [640, 480]) {
  const { keyboard, pointer } = await window(width, height);
  await start('wayvnc', '--unix-socket', `${files.path}/vnc`);
  // Until its first frame, wayvnc 0.5 gives the unrotated size, and it crashes if a viewer who was told that asks for pixels.
  async function look() {
    const candidate = await viewer(t, `${files.path}/vnc`);
    return candidate.firstWidth === width && candidate;
  }
  const remote = await until(look, { what: `wayvnc to give the width ${width}` });
  const shot = await awaitPicture(remote, (one) => one.width === width && one.at(5, 5) === RED);
  t.same([shot.height, shot.at(width - 5, height - 5)], [height, GREEN]);
  remote.click(100, 150);
  await pointer.next('button');
  const { args } = pointer.events.findLast(({ name }) => name === 'motion' || name === 'enter');
  t.ok(Math.hypot(args.at(-2) - 100, args.at(-1) - 150) < 2, `the click is at ${args.slice(-2)}`);
  remote.press(0x61);
  t.equal((await keyboard.next('key'))[2], KEY_A);
}

async function onScreenKeyboard(t, { shows, mouse }, keyboard) {
  await shows(({ at }) => at(320, 470) !== GREEN && at(320, 470) !== 0);
  const typed = keyboard.next('key');
  await mouse.click(225, 390);
  t.equal((await typed)[3], 1);
}

const SCENARIOS = {
  async grim(t, { run, window, read }) {
    await window();
    await run('grim', 'out');
    t.equal(decode(read('out')).at(300, 200), GREEN);
  },

  async slurp(t, { start, exited, printed, shows, mouse }) {
    await start('slurp', '-b', '0000ffff');
    await shows(({ at }) => at(0, 0) === BLUE);
    await mouse.move(5, 5);
    await printed(/wl_pointer.\d+\.enter/);
    await Promise.all([mouse.move(10, 20), mouse.button(1), mouse.move(110, 70), mouse.button(0)]);
    await exited();
    t.ok(await printed(/"text":"10,20 10[01]x5[01]"/));
  },

  async 'wf-recorder'(t, { start, exited, printed, window, sh, files }) {
    await window();
    const pid = await start(
      'wf-recorder',
      '--no-damage',
      '--codec',
      'ffv1',
      '-x',
      'bgr0',
      '--file',
      'film.mkv',
    );
    await printed(/Output #0([^]*?zwlr_screencopy_frame_v1.\d+\.ready){5}/);
    sendSignal(pid, 'SIGINT');
    await exited();
    const frame = await sh(`ffmpeg -i ${files.path}/film.mkv -frames 1 -f rawvideo -pix_fmt rgb24 -`);
    t.equal(frame.readUIntBE(3 * (200 * 640 + 300), 3), GREEN);
  },

  wayvnc: vnc,

  async 'wayvnc on a portrait screen'(t, world) {
    await world.sh('wlr-randr --output HEADLESS-1 --on --transform 90');
    await vnc(t, world, [480, 640]);
  },

  async wtype(t, { run, window }) {
    const { keyboard, app } = await window();
    await run('wtype', 'a');
    await app.roundtrip();
    t.same(
      keyboard.all('key').map((key) => key[3]),
      [1, 0],
    );
  },

  async wvkbd(t, world) {
    const { keyboard } = await world.window();
    await world.start('wvkbd-mobintl', '-L', '200', '-H', '200');
    await onScreenKeyboard(t, world, keyboard);
  },

  async squeekboard(t, world) {
    const { keyboard } = await world.window();
    await world.start('squeekboard');
    await world.sh(`${call('sm.puri.OSK0', '/sm/puri/OSK0', 'sm.puri.OSK0.SetVisible')} true`);
    await onScreenKeyboard(t, world, keyboard);
  },

  async fcitx5(t, { start, window, printed, sh }) {
    await start('fcitx5');
    const { app, keyboard } = await window();
    const field = app.the('zwp_text_input_manager_v3').getTextInput(app.the('wl_seat'));
    await printed(/get_input_method/);
    // sway enters a text input only as the focus moves.
    await app.window({ width: 640, height: 480 });
    await until(async () => (await app.roundtrip(), field.last('enter')));
    field.enable();
    field.commit();
    await printed(/grab_keyboard[^]*zwp_input_method_keyboard_grab_v2.\d+\.repeat_info/);
    await sh('wtype -k Escape');
    await printed(/zwp_input_method_keyboard_grab_v2.\d+\.key\(/);
    t.ok(await until(async () => (await app.roundtrip(), keyboard.last('key'))));
  },

  async 'wl-clipboard'(t, { start, run, printed }) {
    await start('wl-copy', '--foreground', 'on the clipboard');
    await printed(/\.set_selection/);
    await run('wl-paste');
    t.ok(await printed(/"text":"on the clipboard"/));
  },

  async waybar(t, { start, shows, files }) {
    const config = files.write('bar.json', '{ "height": 30, "modules-center": ["clock"] }');
    await start('waybar', '-c', config, '-s', files.write('bar.css', 'window#waybar { background: #00f; }'));
    t.not((await shows(({ at }) => at(5, 15) === BLUE)).at(5, 40), BLUE);
  },

  async mako(t, { start, shows, sh }) {
    await start('mako', '--background-color', '#0000ff');
    const name = 'org.freedesktop.Notifications';
    const owned = `dbus-send --print-reply --dest=org.freedesktop.DBus / org.freedesktop.DBus.GetNameOwner string:${name}`;
    await sh(
      `${WAIT}wait_for ${owned}; ${call(name, '/org/freedesktop/Notifications', `${name}.Notify`)} a 0 '' Hello '' [] {} 0`,
    );
    t.not((await shows(({ at }) => at(600, 25) === BLUE)).at(5, 25), BLUE);
  },

  async fuzzel(t, { start, exited, printed, shows, sh }) {
    await start('sh', '-c', 'echo the chosen one | fuzzel --dmenu --background 0000ffff');
    await shows(({ at }) => at(320, 240) === BLUE);
    await printed(/wl_keyboard.\d+\.enter/);
    await sh('wtype -k Return');
    await exited();
    t.ok(await printed(/"text":"the chosen one"/));
  },

  async swaybg(t, { start, shows }) {
    await start('swaybg', '--color', '#0000ff');
    t.equal((await shows(({ at }) => at(0, 0) === BLUE)).at(639, 479), BLUE);
  },

  async 'swayidle with a helper'(t, world) {
    await world.start('swayidle', 'timeout', '1', 'wlr-randr --output HEADLESS-1 --on --scale 2');
    t.ok(await scaled(world));
  },

  async swaylock(t, { start, shows, window }) {
    await window();
    await start('swaylock', '--color', '0000ff');
    t.equal((await shows(({ at }) => at(0, 0) === BLUE)).at(639, 479), BLUE);
  },

  async 'wlr-randr'(t, world) {
    await world.run('wlr-randr', '--output', 'HEADLESS-1', '--on', '--scale', '2');
    t.ok(await scaled(world));
  },

  async kanshi(t, world) {
    await world.start(
      'kanshi',
      '-c',
      world.files.write('kanshi', 'profile {\n output HEADLESS-1 enable scale 2\n}\n'),
    );
    t.ok(await scaled(world));
  },

  async waypipe(t, { start, sh, files }) {
    await start('waypipe', '--no-gpu', '--socket', PIPE, 'client');
    const remote = `waypipe --no-gpu --socket ${PIPE} server -- sh -c 'wayland-info; wayland-info'`;
    const listed = String(await sh(`${WAIT}cd ${files.path}; ${listening(PIPE)}; ${remote}`));
    t.same(listed.match(/xdg_wm_base|screencopy/g), ['xdg_wm_base', 'xdg_wm_base']);
  },

  async 'waypipe for a remote grim'(t, { start, sh, files, window }) {
    await window();
    await start('waypipe', '--no-gpu', '--socket', PIPE, 'client');
    const remote = `waypipe --no-gpu --socket ${PIPE} server -- grim -`;
    t.equal(decode(await sh(`${WAIT}cd ${files.path}; ${listening(PIPE)}; ${remote}`)).at(300, 200), GREEN);
  },

  async 'xdg-desktop-portal-wlr'(t, { start, sh, window, files }) {
    await window();
    const portal = '/usr/libexec/xdg-desktop-portal-wlr';
    await start('sh', '-c', `${WAIT}pipewire & ${listening(`${files.path}/pipewire-0`)}; exec ${portal}`);
    const name = 'org.freedesktop.impl.portal.desktop.wlr';
    const method = 'org.freedesktop.impl.portal.Screenshot.Screenshot';
    const options = `"{'permission_store_checked': <true>}"`;
    // Every portal on the machine writes to the same file in /tmp, so the tests of serve and guard must take turns.
    const picture = await sh(`set -e; exec 9<${portal}; flock 9
      reply=$(${call(name, '/org/freedesktop/portal/desktop', method)} /request '' '' ${options})
      path=$(echo "$reply" | sed "s|.*file://||; s|'.*||"); cat "$path"; rm "$path"`);
    t.equal(decode(picture).at(300, 200), GREEN);
  },
};

/** `daemon` is from `startDaemon`, with a screen of 640x480 and WAYLAND_DEBUG=server. */
export async function tryTool(t, daemon, { tool, grants, needs }) {
  const { files, printed } = daemon;
  const mouse = await daemon.plugDevices();
  const watcher = await daemon.connect();
  watcher.the('wl_output');
  await watcher.roundtrip();

  let config = `[kiosk]\nsession_bus = ${needs.includes('session_bus')}\n`;
  const pids = [];
  async function start(...command) {
    const line = config.split('\n').length;
    config += `[[start]]\ncommand = ${JSON.stringify(command)}\ngrant = ${JSON.stringify(grants)}
      share_grants = ${needs.includes('share_grants')}\ncwd = "${files.path}"\nenv.HOME = "${files.path}"\n`;
    await daemon.configure(config);
    pids.push(Number((await printed(new RegExp(`"line":${line},.*"pid":(\\d+).*"started"`)))[1]));
    return pids.at(-1);
  }
  async function exited() {
    const [, status] = await printed(new RegExp(`"pid":${pids.at(-1)},.*"status":(\\d+).*"exited"`));
    t.equal(status, '0', `${tool} succeeds`);
  }

  await SCENARIOS[tool](t, {
    ...{ ...daemon, mouse, start, exited },
    run: (...command) => start(...command).then(exited),
    read: (name) => readFileSync(`${files.path}/${name}`),
    /** A green window with a red corner. It fills the screen and has the focus. */
    async window(width = 640, height = 480) {
      const app = await daemon.connect();
      const seat = app.the('wl_seat');
      const devices = { keyboard: seat.getKeyboard(), pointer: seat.getPointer() };
      await app.window({ width, height, paint: (x, y) => (x < 20 && y < 20 ? RED : GREEN) });
      await daemon.shows(({ at }) => at(5, 5) === RED);
      return { app, ...devices };
    },
  });

  const log = daemon.log();
  const sharers = [...log.matchAll(/"pid":(\d+),.*"peerPid":(\d+).*"grants shared"/g)];
  const helpers = sharers.flatMap(([, leader, peer]) => (pids.includes(Number(leader)) ? Number(peer) : []));
  const binds = [...log.matchAll(/\{(\d+)\} wl_registry.\d+\.bind\(\d+, "(\w+)"/g)];
  const used = binds.flatMap(([, pid, name]) =>
    [...pids, ...helpers].includes(Number(pid)) ? AUDIENCES.get(name) : [],
  );
  t.same(
    grants.filter((grant) => !used.includes(grant)),
    [],
    'it uses each of its grants',
  );
  if (needs.includes('share_grants')) t.ok(helpers.length > 1, 'it connects more than once');
  t.notMatch(log, /"internal error"/);
}
