/** Frame times, and the report that sums them up. */

export class Benchmark {
  /** In milliseconds, from each frame's presentation to that of the next. */
  readonly #times: number[] = [];
  #last: number | undefined;

  /** Frames before `start` are the warm-up. */
  constructor(private readonly start: number) {}

  presented(now: number): void {
    if (now < this.start) return;
    if (this.#last !== undefined) this.#times.push(now - this.#last);
    this.#last = now;
  }

  /** `setting` says what was measured. With no frames, the figures are null. */
  report(setting: object): string {
    const times = this.#times;
    const sorted = times.toSorted((a, b) => a - b);
    const total = times.reduce((sum, time) => sum + time, 0);
    const rank = (fraction: number): number => sorted[Math.ceil(fraction * (sorted.length - 1))] ?? NaN;
    const report = {
      ...setting,
      count: times.length,
      fps: (1000 * times.length) / total,
      ms: { min: rank(0), mean: total / times.length, median: rank(0.5), p99: rank(0.99), max: rank(1) },
      frameMs: times,
    };
    const toMicroseconds = (_: string, value: unknown): unknown =>
      typeof value === 'number' ? Number(value.toFixed(3)) : value;
    return `${JSON.stringify(report, toMicroseconds, 2)}\n`;
  }
}
