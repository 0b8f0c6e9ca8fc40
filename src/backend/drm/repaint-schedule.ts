/** Decides when to repaint: as late before a vertical blank as the cost of recent frames allows. All times are in milliseconds. */

/** The slowest of this many frames is the estimate for the next. */
const REMEMBERED_COSTS = 64;
/** What the kernel and the card are given between our commit and the blank. */
const MIN_MARGIN = 1.5;
/** A miss adds this much to the margin, and each frame that is on time shrinks it by that factor. */
const [BACK_OFF, RECOVERY] = [1, 0.9995];
/** Over a longer time, the display's clock drifts from ours too far to predict a blank. */
const MAX_PREDICTION = 500;

export interface Repaint {
  readonly start: number;
  /** When the frame should reach the screen. */
  readonly blank: number;
  /** Whether it was put off until its deadline, so that a miss shows the estimate to be wrong. */
  readonly late: boolean;
}

export class RepaintSchedule {
  readonly #costs: number[] = [];
  #margin = MIN_MARGIN;
  /** The last that is known. Unset until a frame has been shown, and for good if the display has no blank. */
  #blank: number | undefined;
  /** The blank that the last frame took, whether or not it changed anything. */
  #taken = -Infinity;

  /** `lastBlank` asks the card for the time of its latest blank. */
  constructor(
    readonly period: number,
    private readonly lastBlank: () => number | undefined,
  ) {}

  /** The time from a blank to the next repaint. Unset if repaints do not follow a blank. */
  get slack(): number | undefined {
    return this.#blank === undefined ? undefined : this.period - this.#lead;
  }

  /** How long before its blank a repaint starts. */
  get #lead(): number {
    return this.#costs.length === 0
      ? this.period
      : Math.min(Math.max(...this.#costs) + this.#margin, this.period);
  }

  /** Plans the frame that was asked for at `asked`. An `urgent` one starts as soon as the last frame's blank is over. */
  plan(now: number, asked: number, urgent: boolean): Repaint {
    const { period } = this;
    const known = this.#recentBlank(now);
    const earliest = Math.max(now, this.#taken);
    if (known === undefined) return { start: earliest, blank: earliest + period, late: false };

    const blankAfter = (time: number): number =>
      known + period * Math.ceil((Math.max(time, now, this.#taken + period / 2) - known) / period);
    if (urgent) return { start: earliest, blank: blankAfter(now), late: false };
    const lead = this.#lead;
    const blank = blankAfter(asked + lead);
    return { start: Math.max(blank - lead, now), blank, late: blank - lead > now };
  }

  #recentBlank(now: number): number | undefined {
    if (this.#blank === undefined) return undefined;
    if (now - this.#blank > MAX_PREDICTION) this.#blank = this.lastBlank() ?? this.#blank;
    return now - this.#blank > MAX_PREDICTION ? undefined : this.#blank;
  }

  started(repaint: Repaint): void {
    this.#taken = repaint.blank;
  }

  /** The cost counts from the planned start, so it includes a timer that was late. */
  committed(repaint: Repaint, now: number): void {
    if (this.#costs.push(now - repaint.start) > REMEMBERED_COSTS) this.#costs.shift();
  }

  /** The frame reached the screen at a blank. Returns whether that was later than planned. */
  shown(repaint: Repaint, time: number): boolean {
    this.#blank = this.#taken = time;
    const missed = time > repaint.blank + this.period / 2;
    const margin = missed && repaint.late ? this.#margin + BACK_OFF : this.#margin * RECOVERY;
    this.#margin = Math.min(Math.max(margin, MIN_MARGIN), this.period);
    return missed;
  }

  /** Puts the next repaint off until `time`. */
  postpone(time: number): void {
    this.#taken = time;
  }
}
