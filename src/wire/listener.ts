/** Listening sockets: accepting from one, and claiming a name for one the way libwayland does. */
import { constants, lstatSync, unlinkSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { messageOf, succeeds, SystemError, WaygateError } from '../sys/errors.js';
import { tryLock, UniqueFd } from '../sys/fd.js';
import type { Logger } from '../sys/log.js';
import { CLOSED, READABLE, SHUT_DOWN, Watch } from '../sys/poller.js';
import { dispose, Scope, Slot } from '../sys/scope.js';
import { accept, listen } from '../sys/socket.js';

/** Hands each new connection to `connected`, which may `move` it. Takes over `listener`, which is `shared` if a client made it. */
export function acceptFrom(
  listener: UniqueFd,
  log: Logger,
  connected: (socket: UniqueFd) => void,
  { shared = false } = {},
): Disposable {
  using scope = new Scope();
  const socket = scope.use(listener.move());
  // With no fds left, a pending connection would keep the loop spinning. Closing this spare makes room to reject it.
  const spare = scope.use(new Slot());
  spare.set(socket.dup());

  function turnAway(reason: unknown): void {
    spare.set(undefined);
    try {
      dispose(accept(socket, shared));
      spare.set(socket.dup());
    } catch {
      // Something else took the free fd. The next turn tries again.
    }
    log.warn('turned a connection away', { reason: messageOf(reason) });
  }

  function admit(connection: UniqueFd): void {
    try {
      connected(connection);
    } catch (error) {
      log.warn('turned a connection away', { reason: messageOf(error) });
    }
  }

  const watch: Watch = new Watch(socket.get(), READABLE | SHUT_DOWN, (events) => {
    // Whoever else holds the listener has shut it down.
    if (events & (CLOSED | SHUT_DOWN)) return dispose(watch);
    try {
      if (!spare.value) spare.set(socket.dup());
      using connection = accept(socket, shared);
      if (connection) admit(connection);
    } catch (error) {
      if (!(error instanceof SystemError && error.errno === 'EINTR')) return turnAway(error);
      log.warn('stopped listening', { reason: 'the maker of the socket has made it blocking' });
      dispose(watch);
    }
  });
  scope.use(watch);
  return scope.move();
}

export interface NamedSocket extends Disposable {
  /** What WAYLAND_DISPLAY is to be. */
  readonly name: string;
  readonly path: string;
  readonly fd: UniqueFd;
}

/** Listens on `name`, or on the first free wayland-N. Disposing the result removes the files. */
export function claimSocket(
  name: string | undefined,
  runtimeDir: string | undefined,
  mode?: number,
): NamedSocket {
  for (const candidate of name ? [name] : Array.from({ length: 33 }, (_, index) => `wayland-${index}`)) {
    if (!isAbsolute(candidate) && !runtimeDir)
      throw new WaygateError(
        'wire.no-runtime-dir',
        'XDG_RUNTIME_DIR is not set: set it, or give --socket an absolute path.',
      );
    const path = isAbsolute(candidate) ? candidate : join(runtimeDir!, candidate);
    using scope = new Scope();
    if (!tryLock(scope.use(openLock(path)))) continue;
    scope.defer(() => succeeds(() => unlinkSync(`${path}.lock`)));

    const old = lstatSync(path, { throwIfNoEntry: false });
    if (old?.isSocket() === false)
      throw new WaygateError('wire.not-a-socket', `${path} exists and is not a socket: choose another name.`);
    if (old) unlinkSync(path);
    const fd = scope.use(listen(path, mode));
    scope.defer(() => succeeds(() => unlinkSync(path)));
    const owned = scope.move();
    return { name: candidate, path, fd, [Symbol.dispose]: () => dispose(owned) };
  }
  const taken = name ? `The socket ${name} belongs` : 'The sockets wayland-0 to wayland-32 all belong';
  throw new WaygateError('wire.socket-in-use', `${taken} to a running server: choose another name.`);
}

function openLock(path: string): UniqueFd {
  try {
    return UniqueFd.open(`${path}.lock`, constants.O_RDWR | constants.O_CREAT | constants.O_NOFOLLOW, 0o660);
  } catch (cause) {
    throw new WaygateError('wire.cannot-listen', `Cannot make the socket ${path}: ${messageOf(cause)}.`, {
      cause,
    });
  }
}
