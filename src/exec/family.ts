/** Ending a command together with everything that it has started. */
import { readdirSync, readFileSync } from 'node:fs';
import { constants } from 'node:os';
import { addon } from '../sys/addon.js';
import { type Clock, systemClock } from '../sys/clock.js';
import { check } from '../sys/errors.js';
import { UniqueFd } from '../sys/fd.js';
import { READABLE, Watch } from '../sys/poller.js';
import { disposable, dispose, Scope } from '../sys/scope.js';
import { Child } from './child.js';

const native = addon as {
  peekZombie(): number;
  openPidfd(pid: number): number;
  signalPidfd(pidfd: number, signal: number): number;
  setSubreaper(on: number): number;
};

const { SIGTERM, SIGCONT, SIGKILL } = constants.signals;

/** How long a process has between SIGTERM and SIGKILL, in milliseconds. */
export const GRACE = 2000;

export interface ProcessEntry {
  readonly pid: number;
  readonly parent: number;
  readonly session: number;
  /** With the pid, it names a process for good. */
  readonly started: string;
}

function readOf(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return ''; // It has gone, or it is another user's.
  }
}

/** From the state on. The name before it, in brackets, may hold anything. */
function statOf(pid: number): string[] {
  const stat = readOf(pid, 'stat');
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
}

/** Undefined while an exec has dropped the old environment and not yet set up the new. */
function environmentOf(pid: number): string | undefined {
  try {
    const text = readFileSync(`/proc/${pid}/environ`, 'utf8');
    if (text) return text;
  } catch {
    return '';
  }
  const { 20: memory = '0', 47: start, 48: end } = statOf(pid);
  return memory === '0' || (start === end && end !== '0') ? '' : undefined;
}

export function entryOf(pid: number): ProcessEntry | undefined {
  const fields = statOf(pid);
  const [state, parent, , session] = fields;
  // A process whose first thread has ended shows as a zombie while its other threads run.
  if (!state || (state === 'Z' && fields[17] === '1')) return undefined;
  return { pid, parent: Number(parent), session: Number(session), started: fields[19]! };
}

/** The living processes that `isRoot` picks, and their descendants. */
function familyOf(isRoot: (entry: ProcessEntry) => boolean): ProcessEntry[] {
  const pids = readdirSync('/proc').map(Number);
  const all = pids.flatMap((pid) => (pid > 0 && pid !== process.pid && entryOf(pid)) || []);
  const family = new Set(all.filter(isRoot));
  for (const { pid } of family) for (const entry of all) if (entry.parent === pid) family.add(entry);
  return [...family];
}

/** Ends those that are there now. Returns whether there were any. */
async function endOnce(
  isRoot: (entry: ProcessEntry) => boolean,
  deadline: number,
  clock: Clock,
): Promise<boolean> {
  using scope = new Scope();
  const ends: Promise<void>[] = [];
  for (const { pid, started } of familyOf(isRoot)) {
    const pidfd = scope.use(new UniqueFd(native.openPidfd(pid)));
    // The pid may have passed to another process since the listing.
    if (!pidfd.valid || entryOf(pid)?.started !== started) continue;
    const signal = (number: number): boolean => native.signalPidfd(pidfd.get(), number) === 0;
    const left = deadline - clock.now();
    if (!signal(left > 0 ? SIGTERM : SIGKILL)) continue;
    signal(SIGCONT);
    scope.use(clock.after(Math.max(left, 0), () => signal(SIGKILL)));
    ends.push(
      new Promise((resolve) => {
        const watch = new Watch(pidfd.get(), READABLE, () => resolve(dispose(watch)));
        scope.use(watch);
      }),
    );
  }
  await Promise.all(ends);
  return ends.length > 0;
}

async function endAll(
  isRoot: (entry: ProcessEntry) => boolean,
  grace: number,
  clock = systemClock,
): Promise<void> {
  const deadline = clock.now() + grace;
  while (await endOnce(isRoot, deadline, clock));
}

/** Ends running children, their sessions and their descendants. What this process may not signal is not waited for. */
export async function endSessions(children: readonly Child[], clock: Clock): Promise<void> {
  if (children.length === 0) return;
  const roots = new Set(children.map((child) => child.pid));
  try {
    await endAll(({ pid, session }) => roots.has(pid) || roots.has(session), GRACE, clock);
  } finally {
    // /proc may be mounted to hide some, and cannot be read without an fd.
    const left = children.filter((child) => child.kill('SIGTERM'));
    using _deadline = clock.after(GRACE, () => left.forEach((child) => child.kill('SIGKILL')));
    await Promise.all(left.map((child) => child.exited));
  }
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
  return disposable(() => {
    process.off('SIGCHLD', reapAll);
    native.setSubreaper(0);
  });
}

/** Ends and reaps every descendant of a process that has called `adoptOrphans`. */
export async function endDescendants(grace = GRACE): Promise<void> {
  if (!reapAll()) return;
  await endAll(({ parent }) => parent === process.pid, grace);
  reapAll();
}

/**
 * For a process that has other children too: ends `children`, their sessions and their descendants. Orphans that have
 * left the session are known by `marker`, a `NAME=value` that only these families have in their environment.
 */
export async function endFamilies(children: readonly Child[], marker: string, grace = GRACE): Promise<void> {
  if (children.length === 0) return;
  const roots = new Set(children.filter((child) => child.running).map((child) => child.pid));
  const deadline = systemClock.now() + grace;
  let unsure: boolean;
  do {
    unsure = false;
    const marked = (pid: number): boolean => {
      const environment = environmentOf(pid);
      unsure ||= environment === undefined;
      return `\0${environment}`.includes(`\0${marker}\0`);
    };
    await endAll(({ pid, session }) => roots.has(pid) || roots.has(session) || marked(pid), grace);
    if (unsure) await new Promise<void>((resolve) => systemClock.after(1, resolve));
  } while (unsure && systemClock.now() < deadline);
  await Promise.all(children.map((child) => child.exited));
}
