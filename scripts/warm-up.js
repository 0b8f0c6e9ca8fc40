// Does what a short `waygate run`, `xvfb-run`, `automate`, `sandbox` and `ctl` do, and saves the code that V8 has compiled on the way.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { cachePath, chunks, load } from '../bin/load.js';

const [DISPLAY, REGISTRY] = [1, 2];
const [GET_REGISTRY, BIND, GET_KEYBOARD] = [1, 0, 1];

/** Binds every global and gets the keymap, as programs do when they start. @param {string} path */
async function visit(path) {
  const socket = connect(path);
  let id = REGISTRY;
  /** @type {(object: number, opcode: number, ...args: (number | Buffer)[]) => void} */
  const send = (object, opcode, ...args) => {
    const body = Buffer.concat(args.map((arg) => (typeof arg === 'number' ? words(arg) : arg)));
    socket.write(Buffer.concat([words(object, ((8 + body.length) << 16) | opcode), body]));
  };
  send(DISPLAY, GET_REGISTRY, REGISTRY);
  const [globals] = /** @type {[Buffer]} */ (await once(socket, 'data'));
  for (let at = 0; at < globals.length; at += globals.readUInt16LE(at + 6)) {
    // A bind has the arguments of the event, and then a new id.
    const global = globals.subarray(at + 8, at + globals.readUInt16LE(at + 6));
    send(REGISTRY, BIND, global, ++id);
    if (global.includes('wl_seat\0')) send(id, GET_KEYBOARD, ++id);
  }
  await once(socket.end().resume(), 'close');
}

/** @param {number[]} values */
function words(...values) {
  return Buffer.from(Uint32Array.from(values).buffer);
}

/** The command line that runs a step in a new process. @param {string} step */
const commandOf = (step) => [process.execPath, import.meta.filename, step];

/** Where a program such as Xwayland or bubblewrap is missing or forbidden, a step only gets less far. @param {string} step */
const take = (step) => spawnSync(process.execPath, [import.meta.filename, step]);

/** Has a new `waygate automate` do what a short test asks for. */
async function test() {
  const server = spawn(process.execPath, [import.meta.filename, 'automate'], {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const replies = createInterface(server.stdout)[Symbol.asyncIterator]();
  const call = async (/** @type {object} */ request) => {
    server.stdin.write(`${JSON.stringify(request)}\n`);
    return JSON.parse((await replies.next()).value ?? '{}').result;
  };
  server.stdin.on('error', () => {});
  const display = await call({ method: 'launch', params: { env: process.env } });
  const program = await call({ method: 'spawn', display, params: { argv: commandOf('visit') } });
  await call({ method: 'exited', display, target: [{ program }] });
  await call({ method: 'close', display });
  server.stdin.end();
}

/** @type {Record<string, () => Promise<unknown>>} */
const STEPS = {
  async all() {
    for (const step of ['run', 'config']) take(step);
    // It would make this folder, which other users' X servers trust only if it is root's.
    if (existsSync('/tmp/.X11-unix') || process.getuid?.() === 0) take('xvfb-run');
    await test();
  },
  run: () => load('displays.cjs').main(['run', '--', ...commandOf('client')]),
  'xvfb-run': () => load('displays.cjs').main(['xvfb-run', '--timeout', '10', 'true']),
  config: () =>
    load('main.cjs').main(['policy', 'check', '--config', `${import.meta.dirname}/../systemd/waygate.toml`]),
  automate: () => load('displays.cjs').main(['automate']),
  sandbox: () =>
    load('sandbox.cjs').main(['sandbox', '--read', `${import.meta.dirname}/..`, '--', ...commandOf('visit')]),
  // Without libxkbcommon the display hangs up, and the caches hold a little less.
  visit: () =>
    visit(resolve(process.env.XDG_RUNTIME_DIR ?? '', process.env.WAYLAND_DISPLAY ?? '')).catch(() => {}),
  async client() {
    for (const step of ['sandbox', 'visit']) take(step);
    await load('ctl.cjs').main(['ctl', 'move', '1', '1']);
    await load('ctl.cjs').main(['ctl', 'wait', '--gone']);
  },
};

// Each process starts from the caches that the one before has left, and adds to them.
process.on('exit', () => {
  for (const [name, { script }] of chunks) writeFileSync(cachePath(name), script.createCachedData());
});
await STEPS[process.argv[2] ?? 'all']?.();
