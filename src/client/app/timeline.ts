/** An app's own time, which can stand still or move in fixed steps. */

export class Timeline {
  #time = 0;
  #steps = 0;
  /** When the last frame began, unless time has stood still since. */
  #last: number | undefined;
  #paused = false;

  constructor(private readonly step: number | undefined) {}

  get paused(): boolean {
    return this.#paused;
  }

  set paused(paused: boolean) {
    this.#paused = paused;
    if (paused) this.#last = undefined;
  }

  /** The time of a frame that begins `now`, in seconds. `now` is in milliseconds. */
  advance(now: number): { time: number; delta: number } {
    const last = this.#last;
    if (!this.#paused) this.#last = now;
    if (last === undefined) return { time: this.#time, delta: 0 };
    const delta = this.step ?? (now - last) / 1000;
    // A product, unlike a sum, does not drift.
    this.#time = this.step ? ++this.#steps * this.step : this.#time + delta;
    return { time: this.#time, delta };
  }
}
