// A clock that moves only when it is told to.
export class ManualClock {
  #now = 0;
  #timers = new Set();

  get pending() {
    return this.#timers.size;
  }

  now() {
    return this.#now;
  }

  after(milliseconds, callback) {
    const timer = { due: this.#now + Math.max(milliseconds, 0), callback };
    this.#timers.add(timer);
    return { [Symbol.dispose]: () => void this.#timers.delete(timer) };
  }

  advance(milliseconds) {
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
