/** Tells a sandboxed process by what the kernel shows of it, for sandboxes that do not declare themselves. */
import { readFileSync, readlinkSync } from 'node:fs';
import { lazy } from './library.js';

function traitsOf(pid: number | 'self'): { user: string; pids: string; restrained: boolean } {
  return {
    user: readlinkSync(`/proc/${pid}/ns/user`),
    pids: readlinkSync(`/proc/${pid}/ns/pid`),
    restrained: /^NoNewPrivs:\s*1/m.test(readFileSync(`/proc/${pid}/status`, 'latin1')),
  };
}

const own = lazy(() => traitsOf('self'));
const mountsOf = (pid: number | 'self'): string => readlinkSync(`/proc/${pid}/ns/mnt`);

/**
 * A sandbox has a user namespace, other pids, or no_new_privs, which Landlock and seccomp ask for and no fork sheds.
 * Other mounts alone are no sign: a hardened service has its own, and its user's shell does not share them.
 * A process that cannot be looked at counts as confined. Ask as it connects, before its pid can pass to another.
 */
export function isConfined(pid: number): boolean {
  try {
    const { user, pids, restrained } = traitsOf(pid);
    if (user !== own().user || pids !== own().pids) return true;
    return restrained && (!own().restrained || mountsOf(pid) !== mountsOf('self'));
  } catch {
    return true;
  }
}
