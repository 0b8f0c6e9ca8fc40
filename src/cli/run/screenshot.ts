/** `--screenshot`: waits for a window that stays and is drawn, and takes a picture that has it in it. */
import type { Subject } from '../../automation/pictures/shot.js';
import type { Compositor } from '../../compositor/compositor.js';
import { globalRect } from '../../compositor/windows/window.js';
import type { DisplayServer } from '../../daemon/display.js';
import type { RgbaImage } from '../../render/rgba.js';
import { systemClock } from '../../sys/clock.js';
import { dispose, Scope } from '../../sys/scope.js';
import type { Signal } from '../../sys/signal.js';

/** In milliseconds. A splash screen, or a window that is all black, is taken only if nothing better comes in this time. */
const PATIENCE = { splash: 30_000, blank: 10_000 };
const RETRY = 250;

export interface WatchedWindow {
  readonly unmapped: Signal;
  readonly splash?: boolean;
  /** Where it is now, if on any output, and whether its program has drawn what it was asked for. */
  locate(): Promise<(Subject & { readonly ready: boolean }) | undefined>;
}

export function watchDesktop(
  { desktop, pacing }: Compositor,
  appeared: (window: WatchedWindow) => void,
): void {
  desktop.mapped.on((window) => {
    const { unmapped, splash, surface, view } = window;
    function locate(): ReturnType<WatchedWindow['locate']> {
      const [output] = pacing.outputsOf(surface);
      const only: Subject['only'] = (node) => node.view === view;
      return Promise.resolve(
        output && { output, rect: globalRect(window), zoom: 1, only, ready: window.ready },
      );
    }
    appeared({ unmapped, splash, locate });
  });
}

export class Screenshot implements Disposable {
  /** Taken once a window has been up for the delay. */
  readonly image: Promise<RgbaImage>;
  /** For each window that is up, its timer. */
  readonly #windows = new Set<Scope>();
  #resolve!: (image: RgbaImage) => void;
  #reject!: (error: unknown) => void;
  #open = true;

  /** `delay` is in milliseconds. */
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
    const lifetime = new Scope();
    this.#windows.add(lifetime);
    lifetime.defer(() => this.#windows.delete(lifetime));
    lifetime.use(window.unmapped.on(() => dispose(lifetime)));
    this.#take(window, lifetime).catch(this.#reject);
  }

  async #take(window: WatchedWindow, lifetime: Scope): Promise<void> {
    const since = systemClock.now();
    for (
      let wait = Math.max(this.delay, window.splash ? PATIENCE.splash : 0);
      !lifetime.disposed;
      wait = RETRY
    ) {
      await new Promise<void>((resolve) => lifetime.use(systemClock.after(wait, resolve)));
      const [{ shoot }, { toRgba }] = await Promise.all([
        import('../../automation/pictures/shot.js'),
        import('../../render/rgba.js'),
      ]);
      const subject = await window.locate();
      const shot = subject && (await shoot(this.display, subject, {}, toRgba));
      if (!subject || !shot || !('image' in shot)) continue;
      // LibreOffice, for one, maps an empty window seconds before it draws.
      const blank = shot.image.data.every((value, index) => value === 0 || index % 4 === 3);
      if (blank && !(subject.ready && systemClock.now() - since >= PATIENCE.blank)) continue;
      const image = await this.display.capture(toRgba, subject.output);
      if (!lifetime.disposed) return this.#resolve(image);
    }
  }

  [Symbol.dispose](): void {
    this.#open = false;
    this.#windows.forEach(dispose);
  }
}
