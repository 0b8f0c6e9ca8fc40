/** The clock and timers, behind an interface so that tests can replace them. All timers share one timerfd. */
import { addon } from './addon.js';
import { blamed } from './blame.js';
import { check } from './errors.js';
import { EDGE, READABLE, Watch } from './poller.js';

export interface Clock {
  /** Milliseconds on CLOCK_MONOTONIC, the clock of the kernel's input and page-flip events. */
  now(): number;
  /** Calls back once. Disposing the result cancels it. */
  after(milliseconds: number, callback: () => void): Disposable;
}

const native = addon as { timerOpen(): number; timerSet(fd: number, time: number): number };
const { hrtime } = process;

/** In milliseconds. A longer delay is as good as forever, and may not fit in the kernel's timer. */
const LONGEST = 2 ** 42;

/** The timers that have not fired, with the next one last. Node's own are late by a millisecond, and cost more. */
const timers: Timer[] = [];
const fd = check(native.timerOpen(), 'make a timer');
const watch = new Watch(fd, READABLE | EDGE, fire).keepAlive(false);
/** What the timerfd is set to, or 0. It is left alone while timers fire. */
let armed: number | 'firing' = 0;

class Timer implements Disposable {
  pending = true;

  constructor(
    readonly due: number,
    readonly callback: () => void,
  ) {
    const index = countAfter(due);
    timers.splice(index, 0, this);
    if (index === timers.length - 1) arm();
  }

  [Symbol.dispose](): void {
    if (!this.pending) return;
    this.pending = false;
    const index = timers.indexOf(this, countAfter(this.due));
    timers.splice(index, 1);
    if (index === timers.length) arm();
  }
}

/** How many timers are due later than `time`. */
function countAfter(time: number): number {
  let low = 0;
  for (let high = timers.length; low < high;) {
    const middle = (low + high) >> 1;
    if (timers[middle]!.due > time) low = middle + 1;
    else high = middle;
  }
  return low;
}

function arm(): void {
  if (armed === 'firing') return;
  const due = timers.length > 0 ? timers[timers.length - 1]!.due : 0;
  if (due !== armed) native.timerSet(fd, (armed = due));
  watch.keepAlive(due > 0);
}

function fire(): void {
  const now = systemClock.now();
  armed = 'firing';
  try {
    while (timers.length > 0 && timers[timers.length - 1]!.due <= now) {
      const timer = timers.pop()!;
      timer.pending = false;
      timer.callback();
    }
  } finally {
    armed = 0;
    arm();
  }
}

export const systemClock: Clock = {
  now() {
    const time = hrtime();
    return time[0] * 1e3 + time[1] / 1e6;
  },
  after(milliseconds, callback) {
    if (milliseconds > 0)
      return new Timer(systemClock.now() + Math.min(milliseconds, LONGEST), blamed(callback));
    return setImmediate(blamed(callback));
  },
};
