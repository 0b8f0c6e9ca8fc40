/** Takes a lit screen from one frame to the next: asks for a draw list, has it drawn, flips, and waits for the blank. */
import type { DrawList } from '../../graphics/draw-list.js';
import type { Mode, Presentation } from '../../graphics/screen.js';
import { messageOf, SystemError } from '../../sys/errors.js';
import { dispose, Slot } from '../../sys/scope.js';
import type { Change, PropertyValues } from './device.js';
import type { CardContext } from './hardware.js';
import type { Pipe } from './pipe.js';
import { Planes } from './planes.js';
import { type Repaint, RepaintSchedule } from './repaint-schedule.js';

/** After a fault, in milliseconds. */
export const RETRY_DELAY = 1000;

interface Shown {
  readonly presentation: Presentation;
  /** Unset if the frame changed nothing. */
  readonly leases?: Disposable;
}

/** Lasts from one modeset to the next, and keeps alive the buffers that the screen shows. */
export class FrameLoop implements Disposable {
  /** They are built on a renderer, and lost with it. */
  readonly #planes = new Slot<Planes>();
  readonly #rendererWatch = new Slot();
  readonly #timer = new Slot();
  /** The leases on what the screen shows. */
  readonly #shown = new Slot();
  readonly #schedule: RepaintSchedule;
  #state: 'idle' | 'busy' | 'stopped' | 'disposed' = 'idle';
  /** When the next frame was first asked for. Unset while none is wanted. */
  #asked: number | undefined;
  #urgent = false;
  /** Set while `frame` runs. */
  #repaint: Repaint | undefined;
  /** The CRTC properties to set with the next flip. */
  #crtcValues: PropertyValues | undefined;
  #sequence = 0;
  /** The card refused a flip that had passed its tests, so everything is composed from then on. */
  #cautious = false;
  #lastFault = '';

  /** Takes over `first`, the lease on what the modeset showed. `frame` must call `present`. `missed` is told of a late flip. */
  constructor(
    private readonly context: CardContext,
    private readonly name: string,
    private readonly pipe: Pipe,
    private readonly mode: Mode,
    first: Disposable,
    private readonly frame: () => void,
    private readonly missed: () => void,
  ) {
    this.#shown.set(first);
    this.#schedule = new RepaintSchedule(1e6 / mode.refresh, () => context.device.lastBlank(pipe.crtc));
  }

  get slack(): number | undefined {
    return this.#schedule.slack;
  }

  request(urgent = false): void {
    this.#asked ??= this.context.clock.now();
    if (urgent && !this.#urgent) {
      this.#urgent = true;
      dispose(this.#timer);
    }
    this.#arm();
  }

  /** Changes properties of the CRTC with the next frame, since a commit of their own would block. */
  setCrtc(values: PropertyValues): void {
    this.#crtcValues = values;
    this.request();
  }

  present(list: DrawList, done: (presentation?: Presentation) => void): void {
    const [planes, repaint] = [this.#planes.value, this.#repaint];
    if (!planes || !repaint || this.#state !== 'idle') return done();
    void this.#work(
      () => this.#show(planes, list, repaint),
      (shown) => {
        // The last frame's buffers are released in the same step as `done`, so one write tells a client of both.
        if (this.#disposed()) dispose(shown?.leases);
        else if (shown?.leases) this.#shown.set(shown.leases);
        done(shown?.presentation);
      },
    );
  }

  /** Draws no more, but keeps what is on the screen. */
  stop(): void {
    if (this.#state !== 'disposed') this.#state = 'stopped';
    [this.#timer, this.#rendererWatch, this.#planes].forEach(dispose);
  }

  #arm(): void {
    if (this.#asked === undefined || this.#state !== 'idle' || this.#timer.value) return;
    const { clock } = this.context;
    const now = clock.now();
    const repaint = this.#schedule.plan(now, this.#asked, this.#urgent);
    const timer = clock.after(repaint.start - now, () => {
      dispose(this.#timer);
      if (!this.#planes.value) return void this.#work(() => this.#build());
      this.#asked = undefined;
      this.#urgent = false;
      this.#schedule.started(repaint);
      this.#repaint = repaint;
      this.frame();
      this.#repaint = undefined;
    });
    this.#timer.set(timer);
  }

  async #work<T>(job: () => Promise<T | undefined>, after?: (result?: T) => void): Promise<void> {
    this.#state = 'busy';
    let result: T | undefined;
    try {
      result = await job();
    } catch (error) {
      this.#recover(error);
    }
    if (this.#state === 'busy') this.#state = 'idle';
    after?.(result);
    this.#arm();
  }

  async #build(): Promise<void> {
    const { context, pipe } = this;
    const renderer = await context.renderers.get();
    if (this.#state !== 'busy') return;
    const { width, height } = this.mode;
    const planes = new Planes({ ...context, pipe, renderer }, { width, height }, this.#cautious);
    this.#planes.set(planes);
    // The loss may come to light in the middle of a frame that is still using the planes.
    this.#rendererWatch.set(renderer.lost.on(() => queueMicrotask(() => dispose(this.#planes))));
    context.log.info(`${this.name} is drawn by ${renderer.name} in ${planes.assigner.below.kind}`);
  }

  /** Reads `list` before it first waits. */
  async #show(planes: Planes, list: DrawList, repaint: Repaint): Promise<Shown | undefined> {
    const { device, clock } = this.context;
    const { pipe } = this;
    const update = planes.update(list);
    const { changes, drawing, scannedOut } = update;
    using leases = update.leases;
    for (const drawn of drawing) await drawn;
    if (this.#state !== 'busy') return undefined;
    const crtcValues = this.#crtcValues;
    const all: readonly Change[] = crtcValues ? [...changes, [pipe.crtc, crtcValues]] : changes;
    if (all.length === 0)
      return { presentation: { time: clock.now(), sequence: this.#sequence, hardware: false, scannedOut } };

    const flipped = device.flip(all);
    this.#crtcValues = undefined;
    // What the pointer alone costs says nothing about a client's next frame.
    if (changes.some((change) => change[0] !== pipe.cursor)) this.#schedule.committed(repaint, clock.now());
    const flip = await flipped;
    if (!flip || this.#disposed()) return undefined;

    const hardware = flip.sequence !== 0;
    if (hardware && this.#schedule.shown(repaint, flip.time)) this.missed();
    this.#sequence = flip.sequence;
    this.#lastFault = '';
    return {
      presentation: { time: flip.time, sequence: flip.sequence, hardware, scannedOut },
      leases: leases.move(),
    };
  }

  #disposed(): boolean {
    return this.#state === 'disposed';
  }

  #recover(error: unknown): void {
    if (this.#state !== 'busy') return;
    const { clock, log } = this.context;
    const errno = error instanceof SystemError ? error.errno : undefined;
    this.#asked ??= clock.now();
    // An earlier commit is still pending, or the planes have to be shared out again. The schedule holds the next try
    // back until this frame's blank is over.
    const planes = this.#planes.value;
    if (errno === 'EBUSY' || (errno && errno !== 'EACCES' && planes?.assigner.dropIfRefused()))
      return planes?.forget();

    // What the old buffers hold is no longer known.
    dispose(this.#planes);
    this.#schedule.postpone(clock.now() + RETRY_DELAY);
    // On a VT switch, the card is taken away just before the seat says so.
    if (errno === 'EACCES') return;
    if (errno) this.#cautious = true;
    if (messageOf(error) !== this.#lastFault) log.warn(`${this.name} will try again. ${messageOf(error)}`);
    this.#lastFault = messageOf(error);
  }

  [Symbol.dispose](): void {
    this.stop();
    this.#state = 'disposed';
    dispose(this.#shown);
  }
}
