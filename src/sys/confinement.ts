/** Detects a sandboxed process from /proc, for sandboxes that do not use a security context. */
import { linkOf, statusOf } from './proc.js';

/**
 * A sandbox has its own user or pid namespace, or has no_new_privs, which Landlock and seccomp require and children inherit.
 * A mount namespace alone is not a sign: a hardened daemon has its own, which its user's shell does not share.
 * A process that cannot be inspected counts as confined. Call this when it connects, before its pid can be reused.
 */
export function isConfined(pid: number): boolean {
  const shares = (kind: string): boolean => {
    const namespace = linkOf(pid, `ns/${kind}`);
    return namespace !== undefined && namespace === linkOf('self', `ns/${kind}`);
  };
  if (!shares('user') || !shares('pid')) return true;
  const noNewPrivs = statusOf(pid).get('NoNewPrivs');
  return (
    noNewPrivs !== '0' && (noNewPrivs !== '1' || statusOf('self').get('NoNewPrivs') !== '1' || !shares('mnt'))
  );
}
