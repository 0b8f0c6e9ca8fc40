// `waygate guard` as a process of its own, and a host that a test scripts for it.
import { readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { memoryFile } from '../../dist/sys/fd.js';
import { createLogger } from '../../dist/sys/log.js';
import { dispose, Scope } from '../../dist/sys/scope.js';
import { acceptFrom, claimSocket } from '../../dist/wire/listener.js';
import { Resource } from '../../dist/wire/resource.js';
import { Server } from '../../dist/wire/server.js';
import { BARE_ENV, WAYGATE } from '../support/cli.js';
import { scratch } from '../support/gate.js';
import { openFds } from '../support/leaks.js';
import { startProcess } from '../support/processes.js';
import { until } from '../support/wait.js';
import { specOf, TestClient } from '../support/wayland-client.js';

/** `host` has a `socket`. The guard ends with the test. */
export async function startGuard(t, host, toml = '') {
  const files = scratch(t);
  const config = files.write('guard.toml', toml);
  const options = ['--upstream', host.socket, '--socket', 'guarded', '--config', config, '--ready-fd', '1'];
  const base = { ...BARE_ENV, HOME: files.path, XDG_RUNTIME_DIR: files.path };
  const child = startProcess(t, [process.execPath, WAYGATE, 'guard', ...options], { env: base });
  await child.until(() => child.output.stdout, 'the name of its socket');

  const parsed = [];
  let parsedUpTo = 0;
  function records() {
    const unread = child.output.stderr.slice(parsedUpTo, child.output.stderr.lastIndexOf('\n') + 1);
    parsedUpTo += unread.length;
    for (const line of unread.split('\n').slice(0, -1))
      parsed.push(line.startsWith('{') ? JSON.parse(line) : { msg: line });
    return parsed;
  }
  child.stderr.on('data', records);

  const socket = join(files.path, 'guarded');
  const lines = (pattern) => records().filter(({ msg }) => pattern.test(msg));
  /** Resolves with the `count`th log line whose message matches. */
  const line = (pattern, count = 1) =>
    child.until(() => lines(pattern)[count - 1], `log line ${count} of ${pattern}`);
  return {
    ...{ files, socket, lines, line },
    records: records(),
    get exited() {
      return child.result.then(({ status, signal }) => status ?? signal);
    },
    pid: child.pid,
    env: { ...base, WAYLAND_DISPLAY: 'guarded' },
    connect: () => TestClient.connect(socket),
    /** Resolves with the log line that says how it went. */
    reload(text) {
      const verdict = /^reloaded|^The old config/;
      files.write('guard.toml', text);
      child.kill('SIGHUP');
      return line(verdict, lines(verdict).length + 1);
    },
  };
}

/** Connects a client that stays. `check` asserts that it is still served, and that the guard holds no more fds. */
export async function bystander(t, guard) {
  const client = await guard.connect();
  // The log opens what it needs with its first line.
  await guard.line(/^listening/);
  const before = openFds(guard.pid);
  return {
    client,
    async check() {
      await until(() => isDeepStrictEqual(openFds(guard.pid), before)).catch(() => {});
      t.equal(await client.error(), undefined, 'the bystander is still served');
      t.same(openFds(guard.pid), before, 'the guard holds no fd for those who left');
      t.same(guard.lines(/internal error/), []);
    },
  };
}

/** A bare wire server, for what no real compositor does on demand. */
export function scriptedHost(t) {
  const scope = new Scope();
  const complaints = [];
  const log = createLogger('warn', { write: (json) => complaints.push(JSON.parse(json)) });
  const server = scope.use(new Server(log));
  const { fd, path } = scope.use(claimSocket('host', scratch(t).path));
  const accept = () => acceptFrom(fd.dup(), log, (socket) => server.addClient(socket));
  let accepting = accept();
  t.teardown(() => [accepting, scope].forEach(dispose));
  return {
    server,
    complaints,
    socket: path,
    get newestPeer() {
      return [...server.clients].at(-1);
    },
    set accepting(on) {
      dispose(accepting);
      accepting = on ? accept() : undefined;
    },
  };
}

/** A class for a scripted host, whose objects and all that they make pass each request to `handle`. */
export function classOf(spec, handle = () => {}) {
  return class extends Resource {
    static spec = typeof spec === 'string' ? specOf(spec) : spec;

    childClass(name) {
      return classOf(name, handle);
    }

    dispatch(request, args) {
      handle(this, request, args);
      super.dispatch(request, args);
    }
  };
}

/** Calls `use` with an fd of a file that holds `content`, and closes it. */
export function withFile(content, use) {
  const fd = memoryFile(0);
  try {
    writeSync(fd.get(), content);
    return use(fd);
  } finally {
    dispose(fd);
  }
}

export function contentOf(fd) {
  return readFileSync(`/proc/self/fd/${fd.get()}`, 'utf8');
}
