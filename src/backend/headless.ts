/** A screen that is only a frame clock. Pixels move when someone captures it, not here. */
import type { DrawList } from '../scene/draw-list.js';
import { MAX_SIDE } from '../scene/format.js';
import { NO_SIZE } from '../scene/geometry.js';
import type { Mode, Presentation, Screen, ScreenState } from '../scene/screen.js';
import type { Clock } from '../sys/clock.js';
import { err, ok, type Result, WaygateError } from '../sys/errors.js';
import { dispose, Slot } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';

export class HeadlessScreen implements Screen, Disposable {
  readonly make = 'waygate';
  readonly model = 'headless';
  readonly physicalSize = NO_SIZE;
  readonly modes = [];
  readonly changed = new Signal();
  readonly frame = new Signal();
  state: ScreenState;
  readonly #timer = new Slot();
  #lastBlank = -Infinity;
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

  requestFrame(): void {
    if (this.#timer.value || !this.state.on) return;
    // Blanks keep their rhythm while frames keep coming, and the first frame after a pause does not wait.
    const period = 1e6 / this.state.mode.refresh;
    const now = this.clock.now();
    const blank = Math.max(this.#lastBlank + period, now);
    const timer = this.clock.after(blank - now, () => {
      this.#timer.set(undefined);
      this.#lastBlank = blank;
      this.frame.emit();
    });
    this.#timer.set(timer);
  }

  present(_list: DrawList, done: (presentation: Presentation) => void): void {
    done({ time: this.clock.now(), sequence: ++this.#sequence, hardware: false, zeroCopy: false });
  }

  [Symbol.dispose](): void {
    dispose(this.#timer);
  }
}
