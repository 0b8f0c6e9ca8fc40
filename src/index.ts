/** `waygate`: the launcher, for a compositor that starts trusted clients of its own. */
import { fstatSync } from 'node:fs';
import { definedEntries, locate } from './exec/child.js';
import { launchClient } from './exec/launcher.js';
import { findIdentity } from './policy/accounts.js';
import { unwrap, WaygateError } from './sys/errors.js';

export { WaygateError };

export interface LaunchOptions {
  /** The program and its arguments. A name without a slash is looked up in `env.PATH`, or in the system's folders. */
  readonly argv: readonly (string | Uint8Array)[];
  /** The whole environment, to which only WAYLAND_SOCKET is added. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** From each number in the child to an fd of this process, which stays open. Unset 0, 1 and 2 are /dev/null. */
  readonly fds?: Readonly<Record<number, number>>;
  /** The default is `/`. */
  readonly cwd?: string;
  /** A name or a uid to run as, with that account's groups. The default is this process's user. */
  readonly user?: string | number;
  /** The default is true. */
  readonly noNewPrivs?: boolean;
}

export interface Launched {
  readonly pid: number;
  /** The fd of the server's end of the connection, as `wl_client_create` takes it. Closing it is up to you. */
  readonly socket: number;
  /** The exit code, or 128+N for signal N. If the program could not be executed: 127 if it is missing, or else 126. */
  readonly exit: Promise<number>;
  /** Signals the child's process group, with SIGTERM by default. False once the child has ended. */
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

/** Starts a Wayland client in a new session, with default signals and exactly these fds and variables. */
export function launch(options: LaunchOptions): Launched {
  const { argv, env = {}, fds = {}, cwd = '/', noNewPrivs = true } = options;
  const user = options.user === undefined ? undefined : findIdentity(String(options.user));
  if (options.user !== undefined && !user)
    throw new WaygateError('exec.unknown-user', `There is no user ${options.user}.`);

  const { child, socket } = launchClient({
    file: unwrap(locate(argv[0], env.PATH)),
    argv,
    env: definedEntries(env),
    fds: new Map(Object.entries(fds).map(([number, fd]) => [Number(number), checkOpen(fd)])),
    cwd,
    user: user?.uid === process.geteuid!() ? undefined : user,
    noNewPrivs,
  });
  return {
    pid: child.pid,
    socket: socket.release(),
    exit: child.exited.then(({ status }) => status),
    kill: (signal = 'SIGTERM') => child.kill(signal),
  };
}
