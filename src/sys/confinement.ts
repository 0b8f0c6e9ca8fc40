/** Detects a sandboxed process from /proc, for sandboxes that do not use a security context. */
import { readFileSync, readlinkSync } from 'node:fs';
import { lazy } from './library.js';

function traitsOf(pid: number | 'self'): { user: string; pids: string; noNewPrivs: boolean } {
  return {
    user: readlinkSync(`/proc/${pid}/ns/user`),
    pids: readlinkSync(`/proc/${pid}/ns/pid`),
    noNewPrivs: /^NoNewPrivs:\s*1/m.test(readFileSync(`/proc/${pid}/status`, 'latin1')),
  };
}

const own = lazy(() => traitsOf('self'));
const mountsOf = (pid: number | 'self'): string => readlinkSync(`/proc/${pid}/ns/mnt`);

/**
 * A sandbox has its own user or pid namespace, or has no_new_privs, which Landlock and seccomp require and children inherit.
 * A mount namespace alone is not a sign: a hardened daemon has its own, which its user's shell does not share.
 * A process that cannot be inspected counts as confined. Call this when it connects, before its pid can be reused.
 */
export function isConfined(pid: number): boolean {
  try {
    const { user, pids, noNewPrivs } = traitsOf(pid);
    if (user !== own().user || pids !== own().pids) return true;
    return noNewPrivs && (!own().noNewPrivs || mountsOf(pid) !== mountsOf('self'));
  } catch {
    return true;
  }
}
