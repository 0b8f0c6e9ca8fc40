// A launch with `share_grants`, whose helpers hand their connections to the test.
import { joinStrings } from '../../dist/exec/arguments.js';
import { READABLE, Watch } from '../../dist/sys/poller.js';
import { dispose } from '../../dist/sys/scope.js';
import { receive, send, socketPair } from '../../dist/sys/socket.js';
import { App } from '../support/app.js';
import { waitFor } from '../support/wait.js';

const commandFor = (grants) => ['/usr/bin/python3', '-IS', `${import.meta.dirname}/launched.py`, ...grants];

/** The config's rule that allows a `SharedLaunch` with these grants. */
export function sharingRule(grants) {
  const [program, ...args] = commandFor(grants);
  return `[[allow]]
program = "${program}"
args = ${JSON.stringify(args)}
fds = [3]
grant = ${JSON.stringify(grants)}
share_grants = true
no_new_privs = false
`;
}

/** Resolves to undefined if the server hangs up. */
export const tryToJoin = (target) => App.connect(target).catch(() => undefined);

/** Disposing it lets the program exit. */
export class SharedLaunch {
  /** Of the launch's socket. It is set once a helper has connected. */
  path;
  #control;

  static async start(caller, grants) {
    const launch = new SharedLaunch();
    const [near, far] = socketPair();
    const handle = caller.the('zwlr_exec_manager_v1').execProcess(joinStrings(commandFor(grants)));
    handle.fd(far, 3);
    handle.exec();
    dispose(far);
    launch.#control = near;
    const [pid] = await handle.next('pid');
    return Object.assign(launch, { handle, pid, grants });
  }

  /** Resolves to the connection of a new helper of that kind, unless it is refused or the program has ended. */
  async join(kind) {
    send(this.#control, Buffer.from(`${kind}\n`));
    let watch;
    await waitFor(
      'a line from the launch',
      (resolve) => (watch = new Watch(this.#control.get(), READABLE, resolve)),
    );
    dispose(watch);
    const [bytes, fds] = [Buffer.alloc(256), []];
    const size = receive(this.#control, bytes, 0, fds);
    if (size <= 0) return undefined;
    this.path = bytes.toString('utf8', 0, size);
    const [connection, release] = fds;
    return tryToJoin(connection).finally(() => dispose(release));
  }

  [Symbol.dispose]() {
    dispose(this.#control);
  }
}
