/** `off_between` in [kiosk]: follows the local time of day. */
import type { KioskConfig } from '../policy/rules.js';
import type { Clock } from '../sys/clock.js';
import { Slot } from '../sys/scope.js';

/** Timers do not follow a clock that is set, so the time is read this often, in milliseconds. It divides a minute. */
const INTERVAL = 10_000;

/** Calls back at once, and then at each opening and closing, until the result is disposed. */
export function followHours(
  { from, until }: NonNullable<KioskConfig['offBetween']>,
  clock: Clock,
  changed: (closed: boolean) => void,
): Disposable {
  const timer = new Slot();
  let wasClosed: boolean | undefined;
  function look(): void {
    const now = new Date(Date.now());
    const minute = now.getHours() * 60 + now.getMinutes();
    const closed = from < until ? minute >= from && minute < until : minute >= from || minute < until;
    timer.set(clock.after(INTERVAL - (now.getTime() % INTERVAL), look));
    if (closed !== wasClosed) changed((wasClosed = closed));
  }
  look();
  return timer;
}
