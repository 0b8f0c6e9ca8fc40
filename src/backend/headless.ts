/** A screen that is only a frame clock. Pixels move when someone captures it, not here. */
import type { DrawList } from '../graphics/draw-list.js';
import { NO_SIZE } from '../graphics/geometry.js';
import type { Mode, Pace, Presentation, Screen, ScreenState } from '../graphics/screen.js';
import type { Clock } from '../sys/clock.js';
import { err, ok, type Result, WaygateError } from '../sys/errors.js';
import { disposable, dispose, Slot } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { MAX_SIDE } from '../sys/size.js';

export class HeadlessScreen implements Screen, Disposable {
  readonly make = 'waygate';
  readonly model = 'headless';
  readonly physicalSize = NO_SIZE;
  readonly modes = [];
  /** Takes any ramps, so that a night light can run here. There is no display for them to change. */
  readonly gamma = { size: 256, set: (): boolean => true };
  readonly changed = new Signal();
  readonly frame = new Signal<[time?: number]>();
  state: ScreenState;
  readonly #timer = new Slot();
  #pace: Pace = 'real';
  #lastBlank = -Infinity;
  /** What the last frame's callbacks were told. */
  #frameTime = 0;
  /** How far steps have taken that time ahead of the clock. It must never go back. */
  #lead = 0;
  #sequence = 0;

  constructor(
    readonly name: string,
    mode: Mode,
    private readonly clock: Clock,
  ) {
    this.state = { mode, on: true };
  }

  test({ mode: { width, height, refresh } }: ScreenState): Result<void> {
    if (Math.min(width, height, refresh) > 0 && Math.max(width, height) <= MAX_SIDE) return ok(undefined);
    const limits = `sides from 1 to ${MAX_SIDE} and a refresh rate above 0`;
    return err(
      new WaygateError(
        'backend.bad-mode',
        `A screen needs ${limits}, not ${width}x${height}@${refresh / 1000}.`,
      ),
    );
  }

  commit(state: ScreenState): Result<void> {
    const result = this.test(state);
    if (result.ok) this.state = state;
    return result;
  }

  set pace(pace: Pace) {
    this.#pace = pace;
    this.#timer.set(undefined);
    this.requestFrame();
  }

  requestFrame(): void {
    if (this.#timer.value || !this.state.on || this.#pace === 'stepped') return;
    const now = this.clock.now();
    // Blanks keep their rhythm while frames keep coming, and the first frame after a pause does not wait.
    const blank = this.#pace === 'fast' ? now : Math.max(this.#lastBlank + this.#period, now);
    const fire = (): void => {
      this.#timer.set(undefined);
      this.#lastBlank = blank;
      this.#emit(this.clock.now() + this.#lead);
    };
    this.#timer.set(this.#pace === 'fast' ? soon(fire) : this.clock.after(blank - now, fire));
  }

  /** One frame, exactly one period after the last. */
  step(): void {
    const time = (this.#frameTime || this.clock.now()) + this.#period;
    this.#lead = Math.max(time - this.clock.now(), 0);
    if (this.state.on) this.#emit(time);
  }

  get #period(): number {
    return 1e6 / this.state.mode.refresh;
  }

  #emit(time: number): void {
    this.#frameTime = time;
    this.frame.emit(time);
  }

  present(_list: DrawList, done: (presentation: Presentation) => void): void {
    // Mesa takes its rhythm from these times, and a timer's jitter would make it skip frames.
    const time = this.#pace === 'real' ? this.#lastBlank : this.clock.now();
    done({ time, sequence: ++this.#sequence, hardware: false });
  }

  [Symbol.dispose](): void {
    dispose(this.#timer);
  }
}

/** Once the loop has served every socket. A timer would take a millisecond. */
function soon(callback: () => void): Disposable {
  const immediate = setImmediate(callback);
  return disposable(() => clearImmediate(immediate));
}
