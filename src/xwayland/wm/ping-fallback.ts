/** Tells when an X client has handled its events, for the many that do not answer pings, such as xterm and Java. */
import { systemClock } from '../../sys/clock.js';
import { entryOf, numbersIn, statusOf } from '../../sys/proc.js';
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

/** A process that has gone, or that we may not look at, counts as idle. */
function ticksOf(pid: number): number {
  return entryOf(pid)?.ticks ?? 0;
}

/** Undefined while a thread is running. Otherwise a text that changes whenever one has run. */
function sleepOf(pid: number): string | undefined {
  let switches = '';
  for (const thread of numbersIn(`${pid}/task`).slice(0, MAX_THREADS)) {
    const status = statusOf(`${pid}/task/${thread}`);
    if (/^[RD]/.test(status.get('State') ?? '')) return undefined;
    switches += `${status.get('voluntary_ctxt_switches')} `;
  }
  return switches;
}
