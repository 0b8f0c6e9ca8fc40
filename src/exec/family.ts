/** This process's own descendants, for the commands that must leave none behind. */
import { addon } from '../sys/addon.js';
import { check } from '../sys/errors.js';
import { disposable } from '../sys/scope.js';
import { Child } from './child.js';
import { ProcessGroup } from './process-group.js';

const native = addon as {
  peekZombie(): number;
  setSubreaper(on: number): number;
};

let adopting = false;

/** Whether this process is certain to have no descendant, which spares a search of /proc. */
export function isChildless(): boolean {
  return adopting && native.peekZombie() < 0;
}

/** Returns whether this process still has a child. */
function reapAll(): boolean {
  let pid;
  while ((pid = native.peekZombie()) > 0) Child.reap(pid);
  return pid === 0;
}

/**
 * Makes this process the parent of every descendant that loses its own, so that none escapes `endDescendants`.
 * It reaps all children, so it is only for a process that does not use `child_process` asynchronously.
 */
export function adoptOrphans(): Disposable {
  check(native.setSubreaper(1), 'adopt orphans');
  process.on('SIGCHLD', reapAll);
  adopting = true;
  return disposable(() => {
    process.off('SIGCHLD', reapAll);
    adopting = false;
    native.setSubreaper(0);
  });
}

/** Ends and reaps every descendant of a process that has called `adoptOrphans`, except `spared` and its own. */
export async function endDescendants(grace?: number, spared?: Child): Promise<void> {
  if (!reapAll()) return;
  await new ProcessGroup(
    ({ pid, parent }) => parent === process.pid && !(spared?.running && pid === spared.pid),
  ).end(undefined, grace);
  reapAll();
}
