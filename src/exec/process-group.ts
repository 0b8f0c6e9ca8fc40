/** A set of processes that end together. */
import { constants } from 'node:os';
import { addon } from '../sys/addon.js';
import { type Clock, systemClock } from '../sys/clock.js';
import { UniqueFd } from '../sys/fd.js';
import { READABLE, whenReady } from '../sys/poller.js';
import { entryOf, numbersIn, type ProcessEntry } from '../sys/proc.js';
import { Scope } from '../sys/scope.js';

const native = addon as {
  openPidfd(pid: number): number;
  signalPidfd(pidfd: number, signal: number): number;
};

const { SIGTERM, SIGCONT, SIGKILL } = constants.signals;

/** How long a process has between SIGTERM and SIGKILL, in milliseconds. */
export const GRACE = 2000;

/** Each process that is waited for takes an fd. The others are found again once these have ended. */
const MAX_AWAITED = 64;

let listing: ProcessEntry[] | undefined;

/** Groups that end in the same turn of the loop share one search of /proc. */
function otherProcesses(): ProcessEntry[] {
  if (!listing) queueMicrotask(() => (listing = undefined));
  return (listing ??= numbersIn().flatMap((pid) => (pid !== process.pid && entryOf(pid)) || []));
}

/** The processes that `isRoot` picks, and their descendants. */
export class ProcessGroup {
  constructor(private readonly isRoot: (entry: ProcessEntry) => boolean) {}

  /** Takes a process's `lineageOf`. */
  contains(lineage: readonly ProcessEntry[]): boolean {
    return lineage.some(this.isRoot);
  }

  members(): ProcessEntry[] {
    const all = otherProcesses();
    const family = new Set(all.filter(this.isRoot));
    for (const { pid } of family) for (const entry of all) if (entry.parent === pid) family.add(entry);
    return [...family];
  }

  /** Sends SIGTERM, and SIGKILL after `grace`. A process that this one may not signal is not waited for. */
  async end(clock: Clock = systemClock, grace = GRACE): Promise<void> {
    const deadline = clock.now() + grace;
    const asked = new Set<number>();
    for (;;) {
      using scope = new Scope();
      const left = deadline - clock.now();
      const exits: Promise<void>[] = [];
      for (const { pid, started } of this.members()) {
        using pidfd = new UniqueFd(native.openPidfd(pid));
        // The pid may have passed to another process since the listing.
        if (!pidfd.valid || entryOf(pid)?.started !== started) continue;
        const signal = left <= 0 ? SIGKILL : asked.has(pid) ? 0 : SIGTERM;
        if (native.signalPidfd(pidfd.get(), signal) < 0) continue;
        native.signalPidfd(pidfd.get(), SIGCONT);
        asked.add(pid);
        if (exits.length < MAX_AWAITED) exits.push(whenReady(scope.use(pidfd.move()).get(), READABLE, scope));
      }
      if (exits.length === 0) return;
      const timeUp = new Promise<void>((resolve) => left > 0 && scope.use(clock.after(left, resolve)));
      await Promise.race([Promise.all(exits), timeUp]);
    }
  }
}
