/** What can be asked of any dma-buf, whichever driver made it. */
import { addon } from './addon.js';
import type { UniqueFd } from './fd.js';
import { READABLE, readiness, WRITABLE } from './poller.js';

const native = addon as {
  isDmabuf(fd: number): number;
  bracketDmabufAccess(fd: number, write: number, end: number): number;
};

/** Unlike any other file, a dma-buf cannot shrink under a driver that has mapped it. */
export function isDmabuf(fd: UniqueFd): boolean {
  return native.isDmabuf(fd.get()) === 1;
}

export type CpuUse = 'read' | 'write';

/** Runs `use` while the CPU's caches agree with the dma-bufs. */
export function accessCoherently<T>(fds: readonly UniqueFd[], how: CpuUse, use: () => T): T {
  const [write, idle] = how === 'write' ? [1, WRITABLE] : [0, READABLE];
  // The kernel would wait for a device. Whoever still uses a buffer that it has handed over gets a torn picture instead.
  const begun = fds.filter(
    (fd) => readiness(fd.get(), idle) && native.bracketDmabufAccess(fd.get(), write, 0) === 0,
  );
  try {
    return use();
  } finally {
    for (const fd of begun) native.bracketDmabufAccess(fd.get(), write, 1);
  }
}
