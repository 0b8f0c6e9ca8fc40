/** Tells when an X client has handled its events, for the many that do not answer pings, such as xterm and Java. */
import { readdirSync, readFileSync } from 'node:fs';
import { systemClock } from '../../sys/clock.js';
import type { XConnection } from '../x11/connection.js';

/** In ticks of 10 ms. A program that never rests has had its chance after this much CPU time. */
const BUSY_TICKS = 10;
const MAX_THREADS = 64;
const PAUSE = 2;

let lastTurn = Promise.resolve();

/** However many windows are waited for, one turn of the loop looks at one process. */
function ownTurn(): Promise<void> {
  return (lastTurn = lastTurn.then(() => new Promise((resolve) => systemClock.after(0, resolve))));
}

/**
 * An event wakes its client, which then runs or waits for a reply. So one that is asleep before and after a round trip
 * has nothing left to do.
 */
export async function clientIdle(
  x: XConnection,
  pid: number,
  cancelled: () => boolean,
  ticks = BUSY_TICKS,
): Promise<void> {
  // This process would never catch itself asleep.
  if (pid === process.pid) return;
  const start = ticksOf(pid);
  let before: string | undefined;
  while (!cancelled() && ticksOf(pid) - start < ticks) {
    await ownTurn();
    const now = sleepOf(pid);
    if (now !== undefined && now === before) return;
    before = now;
    if (now === undefined) await new Promise<void>((resolve) => systemClock.after(PAUSE, resolve));
    await x.roundTrip();
  }
}

function ticksOf(pid: number): number {
  const stat = orEmpty(() => readFileSync(`/proc/${pid}/stat`, 'latin1'));
  const { 11: user = 0, 12: system = 0 } = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return Number(user) + Number(system);
}

/** Undefined while a thread is running. Otherwise a text that changes whenever one has run. */
function sleepOf(pid: number): string | undefined {
  const threads = orEmpty(() => readdirSync(`/proc/${pid}/task`).slice(0, MAX_THREADS).join(' '));
  let switches = '';
  for (const thread of threads.split(' ')) {
    const status = orEmpty(() => readFileSync(`/proc/${pid}/task/${thread}/status`, 'latin1'));
    if (/^State:\s+[RD]/m.test(status)) return undefined;
    switches += /^voluntary_ctxt_switches:.*/m.exec(status)?.[0] ?? '';
  }
  return switches;
}

/** A process that has gone, or that we may not look at, counts as idle. */
function orEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}
