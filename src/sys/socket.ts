/** Unix stream sockets that carry fds. No call here blocks. */
import { constants } from 'node:os';
import { basename, dirname } from 'node:path';
import { addon } from './addon.js';
import { check } from './errors.js';
import { fdPair, UniqueFd } from './fd.js';
import { ForeignFd } from './foreign-fd.js';
import { dispose } from './scope.js';

const native = addon as {
  listen(path: string, mode: number): number;
  connect(path: string): number;
  adoptListener(fd: number): number;
  accept(fd: number): number;
  acceptShared(fd: number): number;
  socketPair(ends: Int32Array): number;
  peerCredentials(fd: number, out: Uint32Array): number;
  peerGroups(fd: number, out: Uint32Array): number;
  unreadBytes(fd: number): number;
  shutDown(fd: number): number;
  send(fd: number, bytes: Uint8Array, start: number, end: number, fds: Int32Array | undefined): number;
  receive(fd: number, bytes: Uint8Array, start: number, end: number, fds: Int32Array): number;
};

export const WOULD_BLOCK = -constants.errno.EAGAIN;
export const PEER_GONE: readonly number[] = [-constants.errno.EPIPE, -constants.errno.ECONNRESET];

/** The longest path, in bytes, that a socket's address holds. */
export const MAX_SOCKET_PATH = 107;

export interface Credentials {
  readonly pid: number;
  readonly uid: number;
  readonly gid: number;
  /** The supplementary groups. */
  readonly groups: readonly number[];
}

/** Runs `call` on a name for `path` that fits in an address, however deep its directory is. */
function withAddress(path: string, call: (address: string) => number): number {
  if (Buffer.byteLength(path) <= MAX_SOCKET_PATH) return call(path);
  using directory = UniqueFd.open(dirname(path), 'r');
  return call(`/proc/self/fd/${directory.get()}/${basename(path)}`);
}

/** Without a `mode`, the umask decides who may connect. */
export function listen(path: string, mode = -1): UniqueFd {
  const fd = withAddress(path, (address) => native.listen(address, mode));
  return new UniqueFd(check(fd, `listen on ${path}`));
}

export function connect(path: string): UniqueFd {
  const fd = withAddress(path, (address) => native.connect(address));
  return new UniqueFd(check(fd, `connect to ${path}`));
}

/** Readies a socket that another process made for `accept`. False unless it is a listening Unix stream. */
export function adoptListener(fd: UniqueFd): boolean {
  return native.adoptListener(fd.get()) === 0;
}

/** A `shared` listener is one that `adoptListener` has readied. If its maker has undone that, this may throw EINTR. */
export function accept(listener: UniqueFd, shared = false): UniqueFd | undefined {
  const fd = shared ? native.acceptShared(listener.get()) : native.accept(listener.get());
  if (fd === WOULD_BLOCK || fd === -constants.errno.ECONNABORTED) return undefined;
  return new ForeignFd(check(fd, 'accept a connection'), 'connection');
}

export function socketPair(): [UniqueFd, UniqueFd] {
  return fdPair((ends) => native.socketPair(ends), 'make a socket pair');
}

/** The peer's credentials. For a socket pair this is the process that made it, whoever holds the other end. */
export function peerCredentials(socket: UniqueFd): Credentials {
  const out = new Uint32Array(3);
  check(native.peerCredentials(socket.get(), out), "read a peer's credentials");
  const groups = new Uint32Array(
    check(native.peerGroups(socket.get(), new Uint32Array()), "count a peer's groups"),
  );
  if (groups.length > 0) check(native.peerGroups(socket.get(), groups), "read a peer's groups");
  return { pid: out[0]!, uid: out[1]!, gid: out[2]!, groups: [...groups] };
}

export function peerHasReadAll(socket: UniqueFd): boolean {
  return native.unreadBytes(socket.get()) === 0;
}

/** Returns the number of bytes sent, or -errno. If any byte was sent, so were all the fds. */
export function send(
  socket: UniqueFd,
  bytes: Uint8Array,
  start = 0,
  end = bytes.length,
  fds: readonly UniqueFd[] = [],
): number {
  const numbers = fds.length > 0 ? Int32Array.from(fds, (fd) => fd.get()) : undefined;
  return native.send(socket.get(), bytes, start, end, numbers);
}

const received = new Int32Array(1 + 253);

/** Fills `bytes` from `start` and appends to `fds`. Returns the number of bytes, 0 at the end, or -errno. */
export function receive(socket: UniqueFd, bytes: Uint8Array, start: number, fds: UniqueFd[]): number {
  received[0] = 0;
  const size = native.receive(socket.get(), bytes, start, bytes.length, received);
  for (let i = 1; i <= received[0]; i++) fds.push(new ForeignFd(received[i]!));
  return size;
}

/** Ends a connection and keeps the fd open. What the peer has sent is discarded, as closing the fd would do. */
export function hangUp(socket: UniqueFd): void {
  native.shutDown(socket.get());
  const [bytes, fds] = [Buffer.allocUnsafe(1 << 16), [] as UniqueFd[]];
  for (let size = 1; size > 0 || size === -constants.errno.EMFILE;) {
    size = receive(socket, bytes, 0, fds);
    fds.splice(0).forEach(dispose);
  }
}
