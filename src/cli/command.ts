/** The command that `run` or `serve` is given: an ordinary child, with all that this process has inherited. */
import { readdirSync, readlinkSync } from 'node:fs';
import { exactArguments } from '../exec/arguments.js';
import { type Child, type CommandOptions, startCommand } from '../exec/child.js';
import { unwrap } from '../sys/errors.js';
import { complain } from './complain.js';

/**
 * The fds that the shell has set up, as for `<(...)` or `3>log`. Ask before opening any. Node's own are
 * anonymous, or pipes of which it has both ends.
 */
export function inheritedFds(except: number | undefined): number[] {
  const targets = new Map<number, string>();
  try {
    for (const fd of readdirSync('/proc/self/fd').map(Number))
      if (fd > 2 && fd !== except) targets.set(fd, targetOf(fd));
  } catch {
    // Without /proc there is only stdio.
  }
  const all = [...targets.values()];
  const isNodes = (target: string): boolean =>
    target.startsWith('anon_inode:') ||
    (target.startsWith('pipe:') && all.indexOf(target) !== all.lastIndexOf(target));
  return [0, 1, 2, ...[...targets].flatMap(([fd, target]) => (target && !isNodes(target) ? fd : []))];
}

/** Empty for the fd through which the directory was listed. */
function targetOf(fd: number): string {
  try {
    return readlinkSync(`/proc/self/fd/${fd}`);
  } catch {
    return '';
  }
}

export function launch(
  command: readonly string[],
  env: CommandOptions['env'],
  fds: readonly number[],
): Child {
  const child = unwrap(
    startCommand(exactArguments(command), { env, fds: new Map(fds.map((fd) => [fd, fd])) }),
  );
  child.ended.on(({ failure }) => failure && complain(failure));
  return child;
}
