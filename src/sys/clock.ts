/** The clock and timers, behind an interface so that tests can replace them. */
import { blamed } from './blame.js';

const { hrtime } = process;

export interface Clock {
  /** Milliseconds on CLOCK_MONOTONIC, the clock of the kernel's input and page-flip events. */
  now(): number;
  /** Calls back once. Disposing the result cancels it. */
  after(milliseconds: number, callback: () => void): Disposable;
}

export const systemClock: Clock = {
  now() {
    const time = hrtime();
    return time[0] * 1e3 + time[1] / 1e6;
  },
  after(milliseconds, callback) {
    // A timer would cost a millisecond, and a wake-up of its own.
    if (milliseconds <= 0) return setImmediate(blamed(callback));
    // setTimeout treats a delay above 2 ** 31 - 1 as one millisecond.
    return setTimeout(blamed(callback), Math.min(Math.ceil(milliseconds), 2 ** 31 - 1));
  },
};
