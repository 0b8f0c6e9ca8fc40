/** Time, as something that can be replaced. */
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
    if (milliseconds <= 0) return setImmediate(callback);
    // setTimeout takes a longer delay than this for one millisecond.
    return setTimeout(callback, Math.min(Math.ceil(milliseconds), 2 ** 31 - 1));
  },
};

/** A clock that moves only when it is told to. */
export class ManualClock implements Clock {
  #now = 0;
  readonly #timers = new Set<{ due: number; callback: () => void }>();

  get pending(): number {
    return this.#timers.size;
  }

  now(): number {
    return this.#now;
  }

  after(milliseconds: number, callback: () => void): Disposable {
    const timer = { due: this.#now + Math.max(milliseconds, 0), callback };
    this.#timers.add(timer);
    return { [Symbol.dispose]: () => void this.#timers.delete(timer) };
  }

  advance(milliseconds: number): void {
    const end = this.#now + milliseconds;
    for (;;) {
      const [timer] = [...this.#timers].sort((a, b) => a.due - b.due);
      if (!timer || timer.due > end) break;
      this.#timers.delete(timer);
      this.#now = timer.due;
      timer.callback();
    }
    this.#now = end;
  }
}
