// Other compositors to run on: headless sway and weston, each in a runtime directory of its own.
import { chownSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { spawnProcess, succeed } from './processes.js';
import { until } from './wait.js';
import { TestClient } from './wayland-client.js';

/** sway refuses to run as root. */
const USER = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};

/** A pngjs image, with `at(x, y)` for a pixel as 0xRRGGBB. */
export function decode(file) {
  const png = PNG.sync.read(file);
  return Object.assign(png, { at: (x, y) => png.data.readUIntBE(4 * (y * png.width + x), 3) });
}

/** Takes screenshots, each of a new frame, until one fits. */
export function awaitPicture(host, fits) {
  async function look() {
    const picture = await host.screenshot();
    return fits(picture) && picture;
  }
  return until(look, { what: `a screenshot that fits ${fits}` });
}

/** `setUp` gets the directory and a program that the compositor must run once it is up, and returns its command. */
async function startHost(t, variables, setUp) {
  const directory = mkdtempSync(join(tmpdir(), 'waygate-host-'));
  if (USER.uid) chownSync(directory, USER.uid, USER.gid);
  const announce = join(directory, 'announce');
  writeFileSync(announce, '#!/bin/sh\necho "ready $WAYLAND_DISPLAY $SWAYSOCK"\n', { mode: 0o755 });
  const command = setUp(directory, announce);

  const base = { PATH: process.env.PATH, LANG: 'C.UTF-8', XDG_RUNTIME_DIR: directory };
  const child = spawnProcess(command, {
    ...USER,
    cwd: directory,
    env: { ...base, HOME: directory, ...variables },
  });

  /** Resolves when the compositor and its own helpers have gone. */
  async function stop() {
    await child.stop();
    rmSync(directory, { recursive: true, force: true });
  }
  t.teardown(stop);

  const [, display, ipc] = await child.printed(/^ready (\S+) (.*)\n/m);
  const env = { ...base, WAYLAND_DISPLAY: display, ...(ipc && { SWAYSOCK: ipc }) };

  /** Runs a client to its end, and returns its output as bytes. */
  const run = async (...argv) => (await succeed(argv, { env, cwd: directory })).bytes;
  return { directory, socket: join(directory, display), env, pid: child.pid, run, stop };
}

/** Windows are tiled, without borders. `config` adds lines to sway's. The host ends with the test. */
export async function startSway(t, { width = 640, height = 480, config = '' } = {}) {
  const variables = { WLR_BACKENDS: 'headless', WLR_RENDERER: 'pixman', WLR_LIBINPUT_NO_DEVICES: '1' };
  const host = await startHost(t, variables, (directory, announce) => {
    const lines = `xwayland disable
      swaybg_command -
      swaynag_command -
      default_border none
      default_floating_border none
      output * mode ${width}x${height}
      ${config}
      exec ${announce}\n`;
    writeFileSync(join(directory, 'config'), lines);
    return ['sway', '--config', 'config'];
  });
  return {
    ...host,
    swaymsg: async (...words) => JSON.parse(await host.run('swaymsg', '--raw', '--', ...words)),
    /** Call it before a client starts, which would miss the first keys of a `wtype` that brings the only keyboard. */
    async plugKeyboard() {
      const client = await TestClient.connect(host.socket);
      t.teardown(() => client.close());
      const seat = client.bind('wl_seat');
      client.bind('zwp_virtual_keyboard_manager_v1').createVirtualKeyboard(seat);
      await client.roundtrip();
    },
    screenshot: async () => decode(await host.run('grim', '-l', '0', '-')),
  };
}

/** Windows float on black, anywhere, unless they ask for the full screen. The host ends with the test. */
export async function startWeston(t, { width = 640, height = 480, scale = 1 } = {}) {
  const host = await startHost(t, {}, (directory, announce) => {
    const ini = `[core]\nidle-time=0\n[autolaunch]\npath=${announce}\n[input-method]\npath=
[shell]\npanel-position=none\nbackground-color=0xff000000\nstartup-animation=none\nclose-animation=none\n`;
    writeFileSync(join(directory, 'weston.ini'), ini);
    // weston 10 knows only these spellings, and later ones still take them. --debug allows screenshots.
    const backend = ['--backend=headless-backend.so', '--use-pixman', '--debug'];
    const output = [`--width=${width}`, `--height=${height}`, `--scale=${scale}`];
    return ['weston', `--config=${directory}/weston.ini`, ...backend, ...output];
  });
  return {
    ...host,
    /** weston takes the junk byte of an XRGB buffer for alpha here, so draw with 0xff in it. */
    async screenshot() {
      await host.run('weston-screenshooter');
      const file = join(
        host.directory,
        readdirSync(host.directory).find((name) => name.endsWith('.png')),
      );
      const png = decode(readFileSync(file));
      rmSync(file);
      return png;
    },
  };
}
