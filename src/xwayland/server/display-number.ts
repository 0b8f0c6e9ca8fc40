/** Claims an X display number, with its lock file and its two sockets, as X servers do among themselves. */
import {
  chmodSync,
  constants,
  linkSync,
  lstatSync,
  mkdirSync,
  readSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { messageOf, succeeds, SystemError, WaygateError } from '../../sys/errors.js';
import { UniqueFd } from '../../sys/fd.js';
import { entryOf } from '../../sys/proc.js';
import { dispose, Scope } from '../../sys/scope.js';
import { connect, listen } from '../../sys/socket.js';

const SOCKET_DIRECTORY = '/tmp/.X11-unix';
/** A display's TCP port is 6000 plus its number. */
const MAX_DISPLAY_NUMBER = 65535 - 6000;

/** Disposing it closes the sockets and removes the files. */
export interface DisplayNumber extends Disposable {
  readonly number: number;
  readonly listeners: readonly UniqueFd[];
  /** Closes the sockets and keeps the lock, for an X server that makes its own. */
  stopListening(): void;
}

/** Where clients look for a display, in the order that they try. The first is an abstract address. */
export function addressesOf(number: number): [abstract: string, path: string] {
  const path = `${SOCKET_DIRECTORY}/X${number}`;
  return [`\0${path}`, path];
}

/** Claims the lowest free number from `first` on. */
export function claimFreeNumber(first: number): DisplayNumber {
  for (let number = first; number <= MAX_DISPLAY_NUMBER; number++) {
    const claimed = claimNumber(number);
    if (claimed) return claimed;
  }
  throw new WaygateError('xwayland.display-in-use', `Every X display from :${first} on is in use.`);
}

/** Undefined if another server has it. What a dead server has left behind is removed. */
export function claimNumber(number: number): DisplayNumber | undefined {
  const [abstract, path] = addressesOf(number);
  const lock = `/tmp/.X${number}-lock`;
  // Another kind of server takes the lock first, and would fail if we had its address even for a moment.
  if (isHeld(lock)) return undefined;
  using scope = new Scope();
  const sockets = new Scope();
  using _unclaimed = sockets;
  const listeners: UniqueFd[] = [];
  try {
    // One process at a time can have this address, and loses it when it dies. So two never remove the same stale lock.
    listeners.push(sockets.use(listen(abstract)));
    if (isHeld(lock) || answers(path) || !removed(lock) || !removed(path)) return undefined;
    writeLock(lock);
    scope.defer(() => [path, lock].forEach(removed));
    if (!lstatSync(SOCKET_DIRECTORY, { throwIfNoEntry: false })) makeSocketDirectory();
    listeners.push(...listenIfAllowed(path).map((fd) => sockets.use(fd)));
  } catch (cause) {
    const errno = cause instanceof SystemError ? cause.errno : (cause as NodeJS.ErrnoException).code;
    if (errno === 'EADDRINUSE' || errno === 'EEXIST') return undefined;
    const message = `An X display needs to write to /tmp: ${messageOf(cause)}`;
    throw new WaygateError('xwayland.cannot-listen', message, { cause });
  }

  const listening = scope.use(sockets.move());
  const owned = scope.move();
  return {
    number,
    listeners,
    stopListening() {
      dispose(listening);
      removed(path);
    },
    [Symbol.dispose]: () => dispose(owned),
  };
}

/** Whether the lock file names a living process. Anyone may have put anything there. */
function isHeld(lock: string): boolean {
  try {
    using file = UniqueFd.open(lock, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW);
    const text = Buffer.alloc(64);
    const pid = Number(text.toString('latin1', 0, readSync(file.get(), text)));
    return pid !== process.pid && !!entryOf(pid);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ENOENT';
  }
}

/** A server in another container may share the directory, and nothing else. */
function answers(path: string): boolean {
  try {
    dispose(connect(path));
    return true;
  } catch (error) {
    return (error as SystemError).errno === 'EAGAIN';
  }
}

/** False if the file is another user's. */
function removed(path: string): boolean {
  return succeeds(() => rmSync(path, { force: true }));
}

/** The file appears whole, since other servers take a short one for stale. */
function writeLock(lock: string): void {
  const draft = `${lock}.${process.pid}`;
  removed(draft);
  writeFileSync(draft, `${String(process.pid).padStart(10)}\n`, { flag: 'wx' });
  try {
    chmodSync(draft, 0o444);
    linkSync(draft, lock);
  } finally {
    removed(draft);
  }
}

function makeSocketDirectory(): void {
  if (mkdirSync(SOCKET_DIRECTORY, { recursive: true })) chmodSync(SOCKET_DIRECTORY, 0o1777);
}

/** Containers and WSL mount the directory read-only. Clients then use the abstract address. */
function listenIfAllowed(path: string): UniqueFd[] {
  try {
    // The cookie decides who gets in, as with every X server.
    return [listen(path, 0o777)];
  } catch (error) {
    if (['EACCES', 'EROFS'].includes((error as SystemError).errno)) return [];
    throw error;
  }
}
