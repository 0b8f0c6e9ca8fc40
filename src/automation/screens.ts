/** A test display's headless screens, and the frame clock that they share. */
import type { BackendHost } from '../backend/backend.js';
import { HeadlessScreen, type Pace } from '../backend/headless.js';
import type { Mode } from '../graphics/screen.js';
import { dispose, Scope } from '../sys/scope.js';

export class Screens implements Disposable {
  /** By name. Disposing one unplugs the screen. */
  readonly plugs = new Map<string, Disposable>();
  readonly #screens = new Set<HeadlessScreen>();
  #pace: Pace = 'real';
  #count = 0;

  constructor(private readonly host: BackendHost) {}

  /** What the next screen will be called. */
  get nextName(): string {
    return `HEADLESS-${this.#count + 1}`;
  }

  get pace(): Pace {
    return this.#pace;
  }

  set pace(pace: Pace) {
    this.#pace = pace;
    for (const screen of this.#screens) screen.pace = pace;
  }

  add(mode: Mode, scale: number): void {
    const plug = new Scope();
    const screen = plug.use(new HeadlessScreen(this.nextName, mode, this.host.clock));
    this.#count++;
    this.#screens.add(screen);
    this.plugs.set(screen.name, plug);
    plug.defer(() => this.#screens.delete(screen));
    plug.use(this.host.addScreen(screen, scale));
    screen.pace = this.#pace;
  }

  step(): void {
    for (const screen of this.#screens) screen.step();
  }

  [Symbol.dispose](): void {
    this.plugs.forEach(dispose);
  }
}
