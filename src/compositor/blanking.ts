/** Turns the screens off when nobody uses them, after hours or on request, and keeps input from programs that cannot be seen. */
import { dispose, Scope, Slot } from '../sys/scope.js';
import type { Compositor } from './compositor.js';

export class Blanking implements Disposable {
  readonly #scope = new Scope();
  readonly #watch = this.#scope.use(new Slot());
  #timeout: number | undefined;
  #idle = false;
  #closed = false;
  /** Whether the last request was to turn screens off. Input does not undo that. */
  #switchedOff = false;

  constructor(private readonly compositor: Pick<Compositor, 'idle' | 'outputs' | 'seat'>) {
    this.#scope.use(compositor.outputs.poweredOn.on(() => this.setClosed(false)));
    this.#scope.use(compositor.outputs.changed.on(() => this.#updateSwallowing()));
  }

  /** In milliseconds. Without one, idleness never blanks the screens. */
  setTimeout(timeout: number | undefined): void {
    if (timeout === this.#timeout) return;
    this.#timeout = timeout;
    this.#restart();
  }

  /** While the kiosk is closed, every screen is off and input does not wake it. A request for power does. */
  setClosed(closed: boolean): void {
    this.#closed = closed;
    this.#restart();
  }

  /** For the screen of that name, or else for all. */
  setPower(on: boolean, name?: string): void {
    this.compositor.outputs.setPower(on, name);
    this.#switchedOff = !on;
    this.#updateSwallowing();
  }

  #restart(): void {
    const timeout = this.#timeout;
    const changed = (idle: boolean): void => this.#setIdle(idle);
    this.#setIdle(false);
    this.#watch.set(
      timeout ? this.compositor.idle.watch({ timeout, inhibitable: true, changed }) : undefined,
    );
  }

  #setIdle(idle: boolean): void {
    this.#idle = idle;
    this.compositor.outputs.setBlanked(idle || this.#closed);
    this.#updateSwallowing();
  }

  #updateSwallowing(): void {
    const { outputs, seat } = this.compositor;
    const dark = this.#switchedOff && outputs.enabled.every(({ screen }) => !screen.state.on);
    seat.activity.swallowing = this.#idle || this.#closed || dark;
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
