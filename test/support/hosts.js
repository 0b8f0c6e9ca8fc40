// Other compositors to run on: headless sway and weston, each in a runtime directory of its own.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { PNG } from 'pngjs';
import { TestClient } from './wayland-client.js';

/** sway refuses to run as root. */
const USER = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};

/** A pngjs image, with `at(x, y)` for a pixel as 0xRRGGBB. */
export function decode(file) {
  const png = PNG.sync.read(file);
  return Object.assign(png, { at: (x, y) => png.data.readUIntBE(4 * (y * png.width + x), 3) });
}

/** Takes screenshots, each of a new frame, until one fits. Only a failing test meets the deadline. */
export async function awaitPicture(host, fits) {
  for (const deadline = Date.now() + 25_000; Date.now() < deadline;) {
    const picture = await host.screenshot();
    if (fits(picture)) return picture;
  }
  throw new Error(`No screenshot fitted ${fits}`);
}

/** `setUp` gets the directory and a program that the compositor must run once it is up, and returns its command. */
async function startHost(t, variables, setUp) {
  const directory = mkdtempSync(join(tmpdir(), 'waygate-host-'));
  if (USER.uid) chownSync(directory, USER.uid, USER.gid);
  const announce = join(directory, 'announce');
  writeFileSync(announce, '#!/bin/sh\necho "ready $WAYLAND_DISPLAY $SWAYSOCK"\n', { mode: 0o755 });
  const [program, ...args] = setUp(directory, announce);

  const base = { PATH: process.env.PATH, LANG: 'C.UTF-8', XDG_RUNTIME_DIR: directory };
  const child = spawn('setpriv', ['--pdeathsig', 'KILL', program, ...args], {
    ...USER,
    cwd: directory,
    env: { ...base, HOME: directory, ...variables },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const closed = once(child, 'close');
  let log = '';
  child.stderr.on('data', (text) => (log += text));

  /** Resolves when the compositor and its own helpers have gone. */
  async function stop() {
    child.kill();
    await closed;
    rmSync(directory, { recursive: true, force: true });
  }
  t.teardown(stop);

  const [, display, ipc] = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => line.startsWith('ready ') && resolve(line.split(' ')));
    closed.then(() => reject(new Error(`${program} did not start:\n${log}`)), reject);
  });
  const env = { ...base, WAYLAND_DISPLAY: display, ...(ipc && { SWAYSOCK: ipc }) };

  /** Runs a client to its end, and returns its output as bytes. */
  async function run(command, ...rest) {
    const options = { env, cwd: directory, encoding: 'buffer', maxBuffer: 1 << 28 };
    return (await promisify(execFile)(command, rest, options)).stdout;
  }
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
