// A gate on a bare wire server, with real sockets and real children, and the ways to call it.
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { joinStrings } from '../../dist/exec/arguments.js';
import { Gate } from '../../dist/exec/gate.js';
import { loadConfig } from '../../dist/policy/config.js';
import { systemClock } from '../../dist/sys/clock.js';
import { unwrap } from '../../dist/sys/errors.js';
import { memoryFile } from '../../dist/sys/fd.js';
import { createLogger } from '../../dist/sys/log.js';
import { dispose, Scope } from '../../dist/sys/scope.js';
import { Signal } from '../../dist/sys/signal.js';
import { WlSeat, WlShm } from '../../dist/wire/generated/wayland.js';
import { acceptFrom, claimSocket } from '../../dist/wire/listener.js';
import { Server } from '../../dist/wire/server.js';
import { until, waitFor } from './wait.js';
import { TestClient } from './wayland-client.js';

export const NOBODY = { uid: 65534, gid: 65534 };
export const DAEMON = { uid: 1, gid: 1 };

/** A directory that every user can read and that the policy trusts. `write` returns the new file's path. */
export function scratch(t) {
  const path = realpathSync(mkdtempSync(join(tmpdir(), 'waygate-gate-')));
  chmodSync(path, 0o755);
  t.teardown(() => rmSync(path, { recursive: true, force: true }));
  function write(name, content, mode = 0o644) {
    writeFileSync(join(path, name), content);
    chmodSync(join(path, name), mode);
    return join(path, name);
  }
  return { path, write, script: (name, body) => write(name, `#!/bin/sh\n${body}\n`, 0o755) };
}

/** Builds test/exec/caller.c, which knows only libwayland and the published signatures. */
export function buildCaller(t) {
  const { path } = scratch(t);
  const here = (name) => fileURLToPath(new URL(name, import.meta.url));
  const xml = here('../../protocols/wlr-exec-secure-unstable-v1.xml');
  const run = (...argv) => execFileSync(argv[0], argv.slice(1), { cwd: path });
  run('wayland-scanner', 'client-header', xml, 'exec.h');
  run('wayland-scanner', 'private-code', xml, 'exec.c');
  run(
    'cc',
    '-Wall',
    '-Werror',
    '-I.',
    here('../exec/caller.c'),
    'exec.c',
    '-lwayland-client',
    '-o',
    'caller',
  );
  chmodSync(join(path, 'caller'), 0o755);
  return join(path, 'caller');
}

/** wl_seat stands in for a global that needs `screen-capture`, and wl_shm for one that needs `clipboard`. */
export function startGate(t, toml, { clock = systemClock, commonGrants, dropping } = {}) {
  const files = scratch(t);
  const configOf = (text) => unwrap(loadConfig(files.write('waygate.toml', text)));
  const records = [];
  const logged = new Signal();
  const log = createLogger('info', {
    write: (json) => logged.emit(records.push(JSON.parse(json))),
    dropping,
  });

  const scope = new Scope();
  const server = scope.use(new Server(log, commonGrants));
  server.addGlobal(WlSeat, 1, 'screen-capture', () => {});
  server.addGlobal(WlShm, 1, 'clipboard', () => {});
  const socket = scope.use(claimSocket('wayland-7', files.path));
  chmodSync(socket.path, 0o777);
  scope.use(acceptFrom(socket.fd, log, (fd) => server.addClient(fd)));
  const gate = scope.use(new Gate({ server, config: toml && configOf(toml), log, clock, socket }));
  async function stop() {
    await waitFor('the gate to stop', gate.stop());
    dispose(scope);
  }
  t.teardown(stop);

  const lines = (message) => records.filter(({ msg }) => msg === message);
  // A caller's connection ends by itself when the server hangs up.
  const connect = async (target = socket.path) => new Caller(await TestClient.connect(target));
  return {
    ...{ gate, server, files, records, lines, connect, stop },
    socket: socket.path,
    env: { PATH: process.env.PATH, WAYLAND_DISPLAY: socket.path },
    reload: (text) => gate.reload(configOf(text)),
    /** Resolves with the `count`th log line of that message. */
    line: (message, count = 1) =>
      until(() => lines(message)[count - 1], { on: logged, what: `log line ${count} of "${message}"` }),
  };
}

class Caller {
  #managers = {};

  constructor(client) {
    this.client = client;
  }

  #manager(name) {
    return (this.#managers[name] ??= this.client.bind(name));
  }

  /** A handle from the published manager. `command` is a list of arguments, or the raw array. */
  handle(command, manager = 'zwlr_exec_manager_v1') {
    return this.#manager(manager).execProcess(Array.isArray(command) ? joinStrings(command) : command);
  }

  /** A handle from the extension, with its control. */
  controlled(command) {
    const handle = this.handle(command, 'waygate_exec_manager_v1');
    return { handle, control: this.#manager('waygate_exec_manager_v1').getControl(handle) };
  }

  /** Runs a command to its end through the published protocol. Rejects with a protocol error. */
  async run(command, { env = {}, fds = [] } = {}) {
    const output = memoryFile(0);
    try {
      const handle = this.handle(command);
      for (const [name, value] of Object.entries(env)) handle.environment(name, value);
      for (const [number, fd] of [[1, output], ...fds]) handle.fd(fd, number);
      handle.exec();
      const [status] = await handle.next('exit');
      handle.destroy();
      const bytes = readFileSync(`/proc/self/fd/${output.get()}`);
      return { status, pid: handle.last('pid')?.[0], bytes, stdout: String(bytes) };
    } finally {
      dispose(output);
    }
  }

  /** Why the extension refuses a command, or undefined. */
  async refusal(command) {
    const { handle, control } = this.controlled(command);
    await this.client.roundtrip();
    handle.destroy();
    return control.last('refused')?.[1];
  }

  [Symbol.dispose]() {
    dispose(this.client);
  }
}
