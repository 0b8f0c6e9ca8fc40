/** `waygate`: the launcher, for a compositor that starts trusted clients of its own. */
import { fstatSync } from 'node:fs';
import { definedEntries, locate } from './exec/child.js';
import { Launch } from './exec/launch.js';
import { findIdentity } from './policy/accounts.js';
import { unwrap, WaygateError } from './sys/errors.js';

export { UniqueFd } from './sys/fd.js';
export { Scope } from './sys/scope.js';
export { WaygateError };

/** What {@link launch} starts, and what the new process is given. */
export interface LaunchOptions {
  /** The program and its arguments. A name without a slash is looked up in `env.PATH`, or in the system's folders. */
  readonly argv: readonly (string | Uint8Array)[];
  /** The child's whole environment. Nothing is inherited, and only `WAYLAND_SOCKET` is added. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /**
   * The child's file descriptors. Each key is a number in the child, and its value is an fd of this process, which
   * stays open. If 0, 1 or 2 is left out, it is `/dev/null`.
   */
  readonly fds?: Readonly<Record<number, number>>;
  /** The child's working directory. The default is `/`. */
  readonly cwd?: string;
  /** A name or a uid to run as, with that account's groups. The default is this process's user. */
  readonly user?: string | number;
  /** Whether to stop the child from gaining privileges through setuid programs or file capabilities. The default is true. */
  readonly noNewPrivs?: boolean;
}

/** A client that {@link launch} has started. */
export interface Launched {
  /** The child's process id, which is also the id of its session and its process group. */
  readonly pid: number;
  /** The fd of the server's end of the Wayland connection, ready for `wl_client_create`. You must close it. */
  readonly socket: number;
  /**
   * Resolves with the exit code, or with 128+N if signal N ended the child. If the program could not be executed, the
   * status is 127 for a missing file and 126 for any other cause, and `failure` says why.
   */
  readonly exit: Promise<number>;
  /** Why the program could not be executed, such as a `cwd` that does not exist. It is set by the time `exit` resolves. */
  readonly failure?: string;
  /** Sends a signal, SIGTERM by default, to the child's process group. Returns false if the child has already ended. */
  kill(signal?: NodeJS.Signals | number): boolean;
}

/** The launcher's own fds could take the number of a closed one, and would then reach the child. */
function checkOpen(fd: number): number {
  try {
    fstatSync(fd);
    return fd;
  } catch (cause) {
    throw new WaygateError('exec.invalid-argument', `Cannot pass fd ${fd}: it is not open.`, { cause });
  }
}

/**
 * Starts a Wayland client with a connection of its own, for a compositor that launches trusted clients. The child runs
 * in a new session, with default signal handling, and gets only the fds and variables that you list. No policy applies.
 *
 * @throws A {@link WaygateError} if the program or the user does not exist, or if an fd is not open.
 *
 * @example
 * ```ts
 * import { closeSync, openSync } from 'node:fs';
 * import { launch } from 'waygate';
 *
 * declare function serveClient(fd: number): void; // your compositor's wl_client_create
 *
 * const file = openSync('screen.png', 'w');
 * const grim = launch({ argv: ['grim', '-'], env: { LANG: 'C' }, fds: { 1: file } });
 * closeSync(file);
 * serveClient(grim.socket);
 * console.log(`grim exited with ${await grim.exit}`);
 * ```
 */
export function launch(options: LaunchOptions): Launched {
  const { argv, env = {}, fds = {}, cwd = '/', noNewPrivs = true } = options;
  const user = options.user === undefined ? undefined : findIdentity(String(options.user));
  if (options.user !== undefined && !user)
    throw new WaygateError('exec.unknown-user', `There is no user ${options.user}.`);

  const { child, socket } = new Launch({
    file: unwrap(locate(argv[0], env.PATH)),
    argv,
    env: definedEntries(env),
    fds: new Map(Object.entries(fds).map(([number, fd]) => [Number(number), checkOpen(fd)])),
    cwd,
    confine: { user: user?.uid === process.geteuid!() ? undefined : user, noNewPrivs },
    connected: true,
  });
  let failure: string | undefined;
  child.ended.on((exit) => (failure = exit.failure));
  return {
    get failure() {
      return failure;
    },
    pid: child.pid,
    socket: socket.release(),
    exit: child.exited.then(({ status }) => status),
    kill: (signal = 'SIGTERM') => child.kill(signal),
  };
}
