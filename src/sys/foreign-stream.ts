/** Streams to and from an fd that a client holds too. A thread copies between that fd and a socket that only we have. */
import { Socket } from 'node:net';
import { addon } from './addon.js';
import { check } from './errors.js';
import { pipe, type UniqueFd } from './fd.js';
import { ForeignFd } from './foreign-fd.js';
import { socketPair } from './socket.js';

const native = addon as { pump(own: number, foreign: number, outward: number): number };

/** In milliseconds. A transfer in which nothing moves for this long is given up. */
export const TRANSFER_TIMEOUT = 30_000;

function pump(foreign: UniqueFd, outward: boolean): Socket {
  const ends = socketPair();
  using near = ends[0];
  using far = ends[1];
  check(native.pump(far.get(), foreign.get(), Number(outward)), 'start a transfer');
  for (const fd of [far, foreign]) fd.release();
  // A client that stops early is no fault of ours.
  return new Socket({ fd: near.release() }).on('error', () => {});
}

/**
 * What is written to the result goes to `fd`, which is borrowed and may be a file of any kind. After `end`, the result
 * closes once the client has been given everything. `destroy` gives up.
 */
export function streamTo(fd: UniqueFd): Socket {
  using copy = new ForeignFd(fd.dup().release());
  return pump(copy, true).resume();
}

/** Lends `send` the writing end of a pipe for a client. The result yields what the client writes. `destroy` gives up. */
export function streamFrom(send: (fd: UniqueFd) => void): Socket {
  const ends = pipe();
  using readEnd = new ForeignFd(ends[0].release());
  using writeEnd = new ForeignFd(ends[1].release());
  send(writeEnd);
  return pump(readEnd, false);
}
