/** `--screenshot`: waits for a window that stays, and takes a picture that has it in it. */
import type { Compositor } from '../compositor/compositor.js';
import type { Output } from '../compositor/output.js';
import type { DisplayServer } from '../daemon/display.js';
import type { RgbaImage } from '../render/png.js';
import { systemClock } from '../sys/clock.js';
import { dispose, Scope } from '../sys/scope.js';
import type { Signal } from '../sys/signal.js';

/** In seconds. A window that calls itself a splash screen is taken only if no other has come in this time. */
const SPLASH_DELAY = 10;
/** In seconds: how soon a window that could not be seen is looked at again. */
const RETRY = 0.25;

export interface WatchedWindow {
  readonly unmapped: Signal;
  readonly splash?: boolean;
  /** An output on which it can be seen now. */
  output(): Output | undefined | Promise<Output | undefined>;
}

export function watchDesktop(
  { desktop, pacing }: Compositor,
  appeared: (window: WatchedWindow) => void,
): void {
  desktop.mapped.on(({ unmapped, splash, surface }) =>
    appeared({ unmapped, splash, output: () => pacing.outputsOf(surface)[0] }),
  );
}

export class Screenshot implements Disposable {
  /** Taken once a window has been up for the delay. */
  readonly image: Promise<RgbaImage>;
  /** For each window that is up, its timer. */
  readonly #windows = new Set<Scope>();
  #resolve!: (image: RgbaImage) => void;
  #reject!: (error: unknown) => void;
  #open = true;

  /** `delay` is in seconds. */
  constructor(
    private readonly display: DisplayServer,
    private readonly delay: number,
  ) {
    this.image = new Promise((resolve, reject) => ([this.#resolve, this.#reject] = [resolve, reject]));
  }

  get hasWindow(): boolean {
    return this.#windows.size > 0;
  }

  add(window: WatchedWindow): void {
    if (!this.#open) return;
    const stay = new Scope();
    this.#windows.add(stay);
    stay.defer(() => this.#windows.delete(stay));
    stay.use(window.unmapped.on(() => dispose(stay)));
    this.#take(window, stay).catch(this.#reject);
  }

  async #take(window: WatchedWindow, stay: Scope): Promise<void> {
    const first = window.splash ? Math.max(this.delay, SPLASH_DELAY) : this.delay;
    for (let seconds = first; !stay.disposed; seconds = RETRY) {
      await new Promise<void>((resolve) => stay.use(systemClock.after(seconds * 1000, resolve)));
      const output = await window.output();
      if (!output) continue;
      const { toRgba } = await import('../render/png.js');
      // The renderer takes a while to load, and the window may go meanwhile.
      const image = await this.display.capture(toRgba, output);
      if (!stay.disposed) return this.#resolve(image);
    }
  }

  [Symbol.dispose](): void {
    this.#open = false;
    this.#windows.forEach(dispose);
  }
}
