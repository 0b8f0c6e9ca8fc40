/** Detects a sandboxed process from /proc, for sandboxes that do not use a security context. */
import { lazy } from './library.js';
import { linkOf, type ProcPath, statusOf } from './proc.js';

function traitsOf(pid: ProcPath): { user?: string; pids?: string; noNewPrivs: boolean } {
  const noNewPrivs = statusOf(pid).get('NoNewPrivs') !== '0';
  return { user: linkOf(pid, 'ns/user'), pids: linkOf(pid, 'ns/pid'), noNewPrivs };
}

const own = lazy(() => traitsOf('self'));

/**
 * A sandbox has its own user or pid namespace, or has no_new_privs, which Landlock and seccomp require and children inherit.
 * A mount namespace alone is not a sign: a hardened daemon has its own, which its user's shell does not share.
 * A process that cannot be inspected counts as confined. Call this when it connects, before its pid can be reused.
 */
export function isConfined(pid: number): boolean {
  const { user, pids, noNewPrivs } = traitsOf(pid);
  if (!user || user !== own().user || pids !== own().pids) return true;
  return noNewPrivs && (!own().noNewPrivs || linkOf(pid, 'ns/mnt') !== linkOf('self', 'ns/mnt'));
}
