/** `--screenshot`: waits for a window that stays and is drawn, and takes a picture that has it in it. */
import { shoot, type Subject } from '../../automation/pictures/shot.js';
import { CallContext, NotYet } from '../../automation/server/call-context.js';
import { globalRect } from '../../compositor/windows/window.js';
import type { DisplayServer } from '../../daemon/display.js';
import { type RgbaImage, toRgba } from '../../render/rgba.js';
import { systemClock } from '../../sys/clock.js';
import { Signal } from '../../sys/signal.js';

/** In milliseconds. A splash screen, or a window that is all black, is taken only if nothing better comes in this time. */
const PATIENCE = { splash: 30_000, blank: 10_000 };
const RETRY = 250;

export interface WatchedWindow {
  readonly unmapped: Signal;
  readonly splash?: boolean;
  /** Where it is now, if on any output, and whether its program has drawn what it was asked for. */
  locate(): Promise<(Subject & { readonly ready: boolean }) | undefined>;
}

export class Screenshot implements Disposable {
  /** Taken once a window has been up for the delay. */
  readonly image: Promise<RgbaImage>;
  /** For each window that is up: when it came, and when to look at it next. */
  readonly #windows = new Map<WatchedWindow, { readonly since: number; due: number }>();
  readonly #changed = new Signal();
  #ended = false;

  /** `delay` is in milliseconds. */
  constructor(
    private readonly display: DisplayServer,
    private readonly delay: number,
  ) {
    const call = new CallContext(Infinity, new AbortController().signal, {
      changed: this.#changed,
      fatalFailure: () => (this.#ended ? { code: 'testing.closed', reason: 'The run ended' } : undefined),
      acting: () => Promise.resolve(),
    });
    this.image = call.until('a window', () => this.#look());
    // It fails when the command ends first, and then nobody waits for it.
    this.image.catch(() => {});
  }

  get hasWindow(): boolean {
    return this.#windows.size > 0;
  }

  watchDesktop(): void {
    const { desktop, pacing } = this.display.compositor;
    desktop.mapped.on((window) => {
      const { unmapped, splash, surface, view } = window;
      function locate(): ReturnType<WatchedWindow['locate']> {
        const [output] = pacing.outputsOf(surface);
        const only: Subject['only'] = (node) => node.view === view;
        return Promise.resolve(
          output && { output, rect: globalRect(window), zoom: 1, only, ready: window.ready },
        );
      }
      this.add({ unmapped, splash, locate });
    });
  }

  add(window: WatchedWindow): void {
    const since = systemClock.now();
    this.#windows.set(window, {
      since,
      due: since + Math.max(this.delay, window.splash ? PATIENCE.splash : 0),
    });
    window.unmapped.on(() => this.#windows.delete(window));
    this.#changed.emit();
  }

  async #look(): Promise<RgbaImage | NotYet> {
    const { display } = this;
    for (const [window, times] of this.#windows) {
      if (times.due > systemClock.now()) continue;
      const subject = await window.locate();
      const shot = subject && (await shoot(display, subject, {}, toRgba));
      times.due = systemClock.now() + RETRY;
      if (!subject || !shot || shot instanceof NotYet) continue;
      // LibreOffice, for one, maps an empty window seconds before it draws.
      const blank = shot.image.data.every((value, index) => value === 0 || index % 4 === 3);
      if (blank && !(subject.ready && systemClock.now() - times.since >= PATIENCE.blank)) continue;
      const image = await display.capture(toRgba, subject.output);
      if (this.#windows.has(window)) return image;
    }
    return new NotYet('none is drawn', Math.min(...[...this.#windows.values()].map(({ due }) => due)));
  }

  [Symbol.dispose](): void {
    this.#ended = true;
    this.#changed.emit();
  }
}
