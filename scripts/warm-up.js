// Does what a short `waygate run`, `sandbox` and `ctl` do, and saves the code that V8 has compiled on the way.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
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

if (process.argv[2] === 'sandboxed') {
  await visit(`${process.env.XDG_RUNTIME_DIR}/${process.env.WAYLAND_DISPLAY}`);
} else if (process.argv[2] === 'sandbox') {
  // Where bubblewrap is missing or forbidden, this only gets less far.
  const program = [process.execPath, import.meta.filename, 'sandboxed'];
  await load('sandbox.cjs').main(['sandbox', '--read', `${import.meta.dirname}/..`, '--', ...program]);
} else if (process.argv[2] === 'client') {
  spawnSync(process.execPath, [import.meta.filename, 'sandbox']);
  // Without libxkbcommon the display hangs up, and the caches hold a little less.
  await visit(String(process.env.WAYLAND_DISPLAY)).catch(() => {});
  await load('ctl.cjs').main(['ctl', 'move', '1', '1']);
  await load('ctl.cjs').main(['ctl', 'wait', '--gone']);
} else {
  await load('main.cjs').main([
    'run',
    '--log-level',
    'silent',
    '--',
    process.execPath,
    import.meta.filename,
    'client',
  ]);
}
for (const [name, { script }] of chunks) writeFileSync(cachePath(name), script.createCachedData());
