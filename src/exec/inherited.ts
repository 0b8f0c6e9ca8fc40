/** Finds the fds that a shell has set up for this process, as for `<(...)` or `3>log`. */
import { lstatSync } from 'node:fs';
import { linkOf, numbersIn } from '../sys/proc.js';

interface OpenFd {
  readonly fd: number;
  readonly target: string;
  /** The link's mode, which tells a pipe's reading end from its writing end. */
  readonly mode: number;
}

function beyondStdio(): OpenFd[] {
  return numbersIn('self/fd').flatMap((fd) => {
    // The fd of the listing itself is closed by now.
    const target = fd > 2 && linkOf('self', `fd/${fd}`);
    return target ? { fd, target, mode: lstatSync(`/proc/self/fd/${fd}`).mode } : [];
  });
}

/**
 * Call it before opening any. Node has marked them all close-on-exec, so they are told from its own by kind: those are
 * anonymous inodes, and pipes of which it holds both ends. The fd in WAYLAND_SOCKET is left out, as is `except`.
 */
export function inheritedFds(except?: number): number[] {
  const open = beyondStdio();
  const isNodes = ({ target, mode }: OpenFd): boolean =>
    target.startsWith('anon_inode:') ||
    (target.startsWith('pipe:') && open.some((other) => other.target === target && other.mode !== mode));
  const fds = open.filter((one) => !isNodes(one)).map(({ fd }) => fd);
  return [0, 1, 2, ...fds.filter((fd) => fd !== except && String(fd) !== process.env.WAYLAND_SOCKET)];
}
