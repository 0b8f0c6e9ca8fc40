/** The headless screens that automation plugs in, and the frame clock of all headless screens. */
import { HeadlessScreen } from '../../backend/headless.js';
import type { Outputs } from '../../compositor/outputs.js';
import type { Mode, Pace } from '../../graphics/screen.js';
import { systemClock } from '../../sys/clock.js';
import { dispose, Scope } from '../../sys/scope.js';

export class Screens implements Disposable {
  /** By name. Disposing one unplugs the screen. */
  readonly plugs = new Map<string, Disposable>();
  #pace: Pace = 'real';

  constructor(private readonly outputs: Outputs) {}

  /** What the next screen will be called. A name is never used twice. */
  get nextName(): string {
    const taken = new Set([...this.plugs.keys(), ...this.#headless.map(({ name }) => name)]);
    for (let number = 1; ; number++) if (!taken.has(`HEADLESS-${number}`)) return `HEADLESS-${number}`;
  }

  /** Whether a real screen or a window sets the pace of some frames. */
  get headed(): boolean {
    return this.#headless.length < this.outputs.connected.size;
  }

  get pace(): Pace {
    return this.#pace;
  }

  set pace(pace: Pace) {
    this.#pace = pace;
    for (const screen of this.#headless) screen.pace = pace;
  }

  add(mode: Mode, scale = 1): void {
    const plug = new Scope();
    const screen = plug.use(new HeadlessScreen(this.nextName, mode, systemClock));
    this.plugs.set(screen.name, plug);
    plug.use(this.outputs.plug(screen, scale));
    screen.pace = this.#pace;
  }

  step(): void {
    for (const screen of this.#headless) screen.step();
  }

  get #headless(): HeadlessScreen[] {
    return [...this.outputs.connected].flatMap(({ screen }) =>
      screen instanceof HeadlessScreen ? screen : [],
    );
  }

  [Symbol.dispose](): void {
    this.plugs.forEach(dispose);
  }
}
