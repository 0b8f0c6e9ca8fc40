/** What can be asked of any dma-buf, whichever driver made it. */
import { addon } from './addon.js';
import type { UniqueFd } from './fd.js';
import { READABLE, readiness } from './poller.js';

const native = addon as {
  isDmabuf(fd: number): number;
  bracketDmabufRead(fd: number, end: number): number;
};

/** Unlike any other file, a dma-buf cannot shrink under a driver that has mapped it. */
export function isDmabuf(fd: UniqueFd): boolean {
  return native.isDmabuf(fd.get()) === 1;
}

/** Runs `read` while the CPU's caches agree with the dma-buf. */
export function readCoherently<T>(fd: UniqueFd, read: () => T): T {
  // The kernel would wait for a writer. Whoever draws in a buffer that is on show gets a torn picture instead.
  const begun = readiness(fd.get(), READABLE) !== 0 && native.bracketDmabufRead(fd.get(), 0) === 0;
  try {
    return read();
  } finally {
    if (begun) native.bracketDmabufRead(fd.get(), 1);
  }
}
