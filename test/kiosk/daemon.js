// `waygate serve` or `waygate guard` as a process, with an administrator who has every grant and watches the screen.
import { readFileSync } from 'node:fs';
import { joinStrings } from '../../dist/exec/arguments.js';
import { memoryFile } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { receive, socketPair } from '../../dist/sys/socket.js';
import { GRANTS } from '../../dist/wire/access.js';
import { withFile } from '../guard/guard.js';
import { App, BTN_LEFT } from '../support/app.js';
import { startWaygate } from '../support/cli.js';
import { scratch } from '../support/gate.js';
import { awaitPicture, decode } from '../support/hosts.js';

const EVERYTHING = `args = "any"\ngrant = ${JSON.stringify(GRANTS)}\n`;
const ADMINISTRATOR = `[[allow]]\nprogram = "/bin/sh"\n${EVERYTHING}share_grants = true
[[allow]]\nprogram = "/usr/bin/python3"\n${EVERYTHING}`;
const KEYMAP = `xkb_keymap { xkb_keycodes { include "evdev" }; xkb_types { include "complete" };
  xkb_compat { include "complete" }; xkb_symbols { include "pc+us" }; };\0`;
const HAND_BACK = 'import socket; socket.send_fds(socket.socket(fileno=1), [b"x"], [3])';

/** `args` are the command and its options. The config is empty until `configure`. It all ends with the test. */
export async function startDaemon(t, args, variables = {}) {
  const files = scratch(t);
  const config = files.write('waygate.toml', ADMINISTRATOR);
  const socket = `${files.path}/display`;
  const daemon = startWaygate([...args, '--socket', 'display', '--config', config], {
    cwd: files.path,
    env: { XDG_RUNTIME_DIR: files.path, LANG: 'C.UTF-8', ...variables },
  });
  const log = () => daemon.output.stderr;
  const clients = [];
  t.teardown(async () => {
    clients.forEach(dispose);
    await daemon.stop();
    if (!t.passing()) t.comment(log().replace(/^\[ *\d.*\n/gm, ''));
  });
  await daemon.printed(/"listening"/);

  const connect = async (target = socket) => clients[clients.push(await App.connect(target)) - 1];
  const caller = await connect();
  async function exec(command, stdout) {
    const handle = caller.the('zwlr_exec_manager_v1').execProcess(joinStrings(command));
    handle.fd(stdout, 1);
    handle.exec();
    return (await handle.next('exit'))[0];
  }

  /** Runs a script with every grant, and resolves with its output. */
  async function sh(script) {
    const output = memoryFile(0);
    const status = await exec(['sh', '-c', script], output);
    const bytes = readFileSync(`/proc/self/fd/${output.get()}`);
    dispose(output);
    if (status !== 0) throw new Error(`This ended with status ${status}: ${script}\n${bytes}`);
    return bytes;
  }

  /** A pointer and a keyboard. Headless sway has neither otherwise. */
  async function plugDevices() {
    const [ends, fds] = [socketPair(), []];
    await exec(['/usr/bin/python3', '-c', HAND_BACK], ends[1]);
    receive(ends[0], Buffer.alloc(1), 0, fds);
    ends.forEach(dispose);
    const client = await connect(fds[0]);
    const keyboard = client
      .the('zwp_virtual_keyboard_manager_v1')
      .createVirtualKeyboard(client.the('wl_seat'));
    withFile(KEYMAP, (fd) => keyboard.keymap(1, fd, KEYMAP.length));
    const pointer = client.the('zwlr_virtual_pointer_manager_v1').createVirtualPointer(null);
    await client.roundtrip();
    const send = (request, ...values) => {
      pointer[request](0, ...values);
      pointer.frame();
      return client.roundtrip();
    };
    const move = (x, y) => send('motionAbsolute', x, y, 640, 480);
    const button = (state) => send('button', BTN_LEFT, state);
    // wvkbd takes its position from a motion, and not from the entry.
    const click = (x, y) => Promise.all([move(x - 1, y), move(x, y), button(1), button(0)]);
    return { client, move, button, click };
  }

  let reloads = 0;
  return {
    ...{ files, connect, sh, plugDevices },
    printed: daemon.printed,
    log,
    async configure(toml) {
      files.write('waygate.toml', `${toml}\n${ADMINISTRATOR}`);
      daemon.kill('SIGHUP');
      const [, verdict] = await daemon.printed(
        new RegExp(`(?:[^]*?"(reloaded|The old config[^\\n]*)){${++reloads}}`, 'y'),
      );
      if (verdict !== 'reloaded') throw new Error(verdict);
    },
    /** Resolves with the first screenshot that fits. */
    shows: (fits, output = 'HEADLESS-1') =>
      awaitPicture({ screenshot: async () => decode(await sh(`grim -l 0 -o ${output} -`)) }, fits),
  };
}
