/** Claims an X display number, with its lock file and its two sockets, as X servers do among themselves. */
import {
  constants,
  fchmodSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { errnoOf, messageOf, succeeds, WaygateError } from '../../sys/errors.js';
import { UniqueFd } from '../../sys/fd.js';
import { swapRisk } from '../../sys/folders.js';
import { entryOf } from '../../sys/proc.js';
import { dispose, Scope } from '../../sys/scope.js';
import { connect, listen } from '../../sys/socket.js';

const SOCKET_DIRECTORY = '/tmp/.X11-unix';
const REMEDY = 'That folder should belong to root, and have the mode 1777.';
/** A display's TCP port is 6000 plus its number. */
const MAX_DISPLAY_NUMBER = 65535 - 6000;

/** Disposing it closes the sockets and removes the files. */
export interface DisplayNumber extends Disposable {
  readonly number: number;
  readonly listeners: readonly UniqueFd[];
  /** Why there is only the abstract address, if the folder for the socket cannot be trusted. */
  readonly warning: string | undefined;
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
  using scope = new Scope();
  const sockets = new Scope();
  using _unclaimed = sockets;
  const listeners: UniqueFd[] = [];
  let risk: string | undefined;
  try {
    // Another kind of server takes the lock first, and would fail if we had its address even for a moment.
    if (isHeld(lock)) return undefined;
    // One process at a time can have this address, and loses it when it dies. So two never remove the same stale lock.
    listeners.push(sockets.use(listen(abstract)));
    if (isHeld(lock) || answers(path) || !removed(lock)) return undefined;
    writeLock(lock);
    scope.defer(() => removed(lock));
    if (!lstatSync(SOCKET_DIRECTORY, { throwIfNoEntry: false })) makeSocketDirectory();
    risk = swapRisk(SOCKET_DIRECTORY);
    if (!risk) {
      if (!removed(path)) return undefined;
      scope.defer(() => removed(path));
      listeners.push(...listenIfAllowed(path).map((fd) => sockets.use(fd)));
    }
  } catch (cause) {
    const errno = errnoOf(cause);
    if (errno === 'EADDRINUSE' || errno === 'EEXIST') return undefined;
    const message = `Cannot claim the X display :${number} in /tmp: ${messageOf(cause)}`;
    throw new WaygateError('xwayland.cannot-listen', message, { cause });
  }

  const listening = scope.use(sockets.move());
  const owned = scope.move();
  return {
    number,
    listeners,
    warning: risk && `No X socket is made in ${SOCKET_DIRECTORY}, because ${risk}. ${REMEDY}`,
    stopListening() {
      if (risk)
        throw new WaygateError(
          'xwayland.cannot-listen',
          `Xwayland must not make a socket in ${SOCKET_DIRECTORY}, because ${risk}. ${REMEDY}`,
        );
      dispose(listening);
      removed(path);
    },
    [Symbol.dispose]: () => dispose(owned),
  };
}

/** Whether the lock file names a living process. Anyone may have put anything there. */
function isHeld(lock: string): boolean {
  const text = Buffer.alloc(64);
  try {
    using file = UniqueFd.open(lock, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW);
    readSync(file.get(), text);
  } catch (error) {
    if (['EMFILE', 'ENFILE', 'ENOMEM'].includes(errnoOf(error) ?? '')) throw error;
    return errnoOf(error) !== 'ENOENT';
  }
  const pid = parseInt(text.toString('latin1'), 10);
  return pid !== process.pid && !!entryOf(pid);
}

/** A server in another container may share the directory, and nothing else. */
function answers(path: string): boolean {
  try {
    dispose(connect(path));
    return true;
  } catch (error) {
    if (errnoOf(error) === 'EMFILE') throw error;
    return errnoOf(error) === 'EAGAIN';
  }
}

/** False if the file is another user's. */
function removed(path: string): boolean {
  return !lstatSync(path, { throwIfNoEntry: false }) || succeeds(() => unlinkSync(path));
}

/** The file appears whole, since other servers take a short one for stale. */
function writeLock(lock: string): void {
  const draft = `${lock}.${process.pid}`;
  removed(draft);
  try {
    using file = UniqueFd.open(draft, 'wx');
    fchmodSync(file.get(), 0o444);
    writeFileSync(file.get(), `${String(process.pid).padStart(10)}\n`);
    linkSync(draft, lock);
  } finally {
    removed(draft);
  }
}

function makeSocketDirectory(): void {
  if (!mkdirSync(SOCKET_DIRECTORY, { recursive: true })) return;
  using folder = UniqueFd.open(SOCKET_DIRECTORY, constants.O_DIRECTORY | constants.O_NOFOLLOW);
  fchmodSync(folder.get(), 0o1777);
}

/** Containers and WSL mount the directory read-only. Clients then use the abstract address. */
function listenIfAllowed(path: string): UniqueFd[] {
  try {
    // The cookie decides who gets in, as with every X server.
    return [listen(path, 0o777)];
  } catch (error) {
    if (['EACCES', 'EROFS'].includes(errnoOf(error) ?? '')) return [];
    throw error;
  }
}
