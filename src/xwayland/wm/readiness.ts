/** Whether an X window has drawn what it was last asked for. X has no acknowledgement of that, so we ask and wait. */
import { systemClock } from '../../sys/clock.js';
import { dispose, Slot } from '../../sys/scope.js';
import type { X11Window } from './client-window.js';

/** In milliseconds. After this long, the window of a busy client is shown as it is. */
const PATIENCE = 1000;

export class Readiness implements Disposable {
  readonly #ping = new Slot();
  readonly #deadline = new Slot();
  #changedAgain = false;
  #holding = false;

  /** `settled` is called whenever it has become ready. */
  constructor(
    private readonly window: X11Window,
    private readonly settled: () => void,
  ) {}

  get ready(): boolean {
    return !this.#ping.value;
  }

  /** The window is being changed. */
  reset(): void {
    this.#changedAgain = true;
    if (!this.ready) return;
    const { client } = this.window.session.server;
    const giveUp = (): unknown => this.#deadline.value === timer && this.#finish();
    const timer = systemClock.after(PATIENCE, () => client.schedule(giveUp));
    this.#deadline.set(timer);
    this.#ask();
  }

  /** As `reset`, and until then Xwayland keeps the content to itself, so that nobody sees it blank. */
  holdCommits(): void {
    this.#hold(true);
    this.reset();
  }

  #ask(): void {
    this.#changedAgain = false;
    this.#ping.set(
      this.window.ping(() => (this.#changedAgain ? this.#ask() : this.#finish()), { drawn: true }),
    );
  }

  #finish(): void {
    dispose(this);
    this.settled();
  }

  #hold(holding: boolean): void {
    const { x } = this.window.session;
    if (holding === this.#holding) return;
    this.#holding = holding;
    x.setProperty(this.window.id, x.atoms._XWAYLAND_ALLOW_COMMITS, x.atoms.CARDINAL, [Number(!holding)]);
  }

  [Symbol.dispose](): void {
    dispose(this.#ping);
    dispose(this.#deadline);
    this.#hold(false);
  }
}
