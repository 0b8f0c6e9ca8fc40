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
/** How often SIGKILL is sent before giving up. A stranger could go on making processes that seem to be members. */
const MAX_KILL_ROUNDS = 200;
/** The longest wait after each of those rounds, in milliseconds. */
const KILL_PAUSE = 50;

let listing: ProcessEntry[] | undefined;

/** Groups that end in the same turn of the loop share one search of /proc. */
function otherProcesses(): ProcessEntry[] {
  if (!listing) queueMicrotask(() => (listing = undefined));
  return (listing ??= numbersIn().flatMap((pid) => (pid !== process.pid && entryOf(pid)) || []));
}

/** The processes that `isRoot` picks, and their descendants. */
export class ProcessGroup {
  /** When each member that is being ended has started. It stays a member when the parent that made it one has gone. */
  readonly #ending = new Map<number, number>();

  constructor(private readonly isRoot: (entry: ProcessEntry) => boolean) {}

  /** Takes a process's `lineageOf`. */
  contains(lineage: readonly ProcessEntry[]): boolean {
    return lineage.some(this.isRoot);
  }

  members(): ProcessEntry[] {
    const all = otherProcesses();
    const family = new Set(
      all.filter((entry) => this.#ending.get(entry.pid) === entry.started || this.isRoot(entry)),
    );
    if (family.size === 0) return [];
    const children = new Map<number, ProcessEntry[]>(all.map(({ pid }) => [pid, []]));
    for (const entry of all) children.get(entry.parent)?.push(entry);
    for (const { pid } of family) for (const child of children.get(pid)!) family.add(child);
    return [...family];
  }

  /** Sends SIGTERM, and SIGKILL after `grace`. A process that this one may not signal is not waited for. */
  async end(clock: Clock = systemClock, grace = GRACE): Promise<void> {
    const deadline = clock.now() + grace;
    for (let kills = 0; kills < MAX_KILL_ROUNDS;) {
      using scope = new Scope();
      const left = deadline - clock.now();
      if (left <= 0) kills++;
      const exits: Promise<void>[] = [];
      for (const member of this.members()) {
        using pidfd = signal(member, left <= 0 ? SIGKILL : this.#ending.has(member.pid) ? 0 : SIGTERM);
        this.#ending.set(member.pid, member.started);
        if (pidfd && exits.length < MAX_AWAITED)
          exits.push(whenReady(scope.use(pidfd.move()).get(), READABLE, scope));
      }
      if (exits.length === 0) return;
      // Even SIGKILL does not end a process that waits for a dead file system.
      const timeUp = new Promise<void>((resolve) =>
        scope.use(left > 0 ? clock.after(left, resolve) : systemClock.after(KILL_PAUSE, resolve)),
      );
      await Promise.race([Promise.all(exits), timeUp]);
    }
  }

  /** Sends SIGKILL, and blocks until the members have gone. It is for a process that serves nobody yet. */
  killNow(): void {
    for (let round = 0; round < MAX_KILL_ROUNDS; round++) {
      listing = undefined;
      const killed = this.members().filter((member) => {
        using pidfd = signal(member, SIGKILL);
        return pidfd !== undefined;
      });
      if (killed.length === 0) return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, KILL_PAUSE / 10);
    }
  }
}

/** Also wakes the process if it is stopped. Returns a pidfd for it, if the signal was sent. */
function signal({ pid, started }: ProcessEntry, number: number): UniqueFd | undefined {
  using pidfd = new UniqueFd(native.openPidfd(pid));
  // The pid may have passed to another process since the listing.
  if (!pidfd.valid || entryOf(pid)?.started !== started) return undefined;
  if (native.signalPidfd(pidfd.get(), number) < 0) return undefined;
  native.signalPidfd(pidfd.get(), SIGCONT);
  return pidfd.move();
}
