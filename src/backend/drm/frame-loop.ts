/** Takes a lit screen from one frame to the next: asks for a draw list, has it drawn, flips, and waits for the blank. */
import type { DrawList } from '../../graphics/draw-list.js';
import type { Mode, Presentation } from '../../graphics/screen.js';
import { messageOf, SystemError } from '../../sys/errors.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import { CursorPlane } from './cursor-plane.js';
import type { CardContext } from './hardware.js';
import type { Pipe, KmsPlane } from './pipe.js';
import { type PlaneUpdate, PrimaryPlane } from './primary-plane.js';

/** After a fault, in milliseconds. */
const RETRY_DELAY = 1000;

/** What is built on a renderer, and lost with it. */
interface Planes extends Disposable {
  readonly primary: PrimaryPlane;
  readonly cursor: CursorPlane | undefined;
}

/** Lasts from one modeset to the next, and keeps alive the buffers that the screen shows. */
export class FrameLoop implements Disposable {
  readonly #planes = new Slot<Planes>();
  readonly #timer = new Slot();
  /** The lease on what each plane shows, or showed last. */
  readonly #shown = new Map<KmsPlane, Disposable>();
  #state: 'idle' | 'busy' | 'stopped' | 'disposed' = 'idle';
  #wanted = false;
  #nextFrame = 0;
  #sequence = 0;
  /** The card refused a flip that had passed its tests, so everything is composed from then on. */
  #cautious = false;
  #lastFault = '';

  /** Takes over `first`, the lease on what the modeset showed. `frame` must call `present`. */
  constructor(
    private readonly context: CardContext,
    private readonly name: string,
    private readonly pipe: Pipe,
    private readonly mode: Mode,
    first: Disposable,
    private readonly frame: () => void,
  ) {
    this.#shown.set(pipe.primary, first);
  }

  request(): void {
    this.#wanted = true;
    this.#schedule();
  }

  present(list: DrawList, done: (presentation?: Presentation) => void): void {
    const planes = this.#planes.value;
    if (!planes || this.#state !== 'idle') return done();
    let presentation: Presentation | undefined;
    this.#work(
      async () => void (presentation = await this.#show(planes, list)),
      () => done(presentation),
    );
  }

  /** Draws no more, but keeps what is on the screen. */
  stop(): void {
    if (this.#state !== 'disposed') this.#state = 'stopped';
    dispose(this.#timer);
    dispose(this.#planes);
  }

  #schedule(): void {
    if (!this.#wanted || this.#state !== 'idle' || this.#timer.value) return;
    const { clock } = this.context;
    const due = Math.max(this.#nextFrame, clock.now());
    const timer = clock.after(due - clock.now(), () => {
      dispose(this.#timer);
      if (!this.#planes.value) return this.#work(() => this.#build());
      // Without a flip, or on a display that has no blank to wait for, the clock keeps the pace.
      this.#nextFrame = due + 1e6 / this.mode.refresh;
      this.#wanted = false;
      this.frame();
    });
    this.#timer.set(timer);
  }

  #work(job: () => Promise<void>, after?: () => void): void {
    this.#state = 'busy';
    void job()
      .catch((error) => this.#recover(error))
      .then(() => {
        if (this.#state === 'busy') this.#state = 'idle';
        after?.();
        this.#schedule();
      });
  }

  async #build(): Promise<void> {
    const renderer = await this.context.renderers.get();
    if (this.#state !== 'busy') return;
    const { pipe } = this;
    const hardware = { ...this.context, pipe, renderer };
    const { width, height } = this.mode;
    const scope = new Scope();
    const primary = scope.use(new PrimaryPlane(hardware, { width, height }, !this.#cautious));
    const cursor = pipe.cursor && scope.use(new CursorPlane(hardware, pipe.cursor));
    // The loss may come to light in the middle of a frame that is still using the planes.
    scope.use(renderer.lost.on(() => queueMicrotask(() => dispose(this.#planes))));
    this.#planes.set({ primary, cursor, [Symbol.dispose]: () => dispose(scope) });
    hardware.log.info(`${this.name} is drawn by ${renderer.name} in ${primary.swapchain.kind}`);
  }

  /** Reads `list` before it first waits. */
  async #show({ primary, cursor }: Planes, list: DrawList): Promise<Presentation | undefined> {
    const { device, clock } = this.context;
    const top = list.items.at(-1);
    const lifted = top && !this.#cautious && cursor?.takes(top) ? top : undefined;
    const below = lifted ? { ...list, items: list.items.slice(0, -1) } : list;
    const updates = [primary.update(below), cursor?.update(lifted)].filter((update) => update !== undefined);
    const { zeroCopy } = primary;
    if (updates.length === 0)
      return { time: clock.now(), sequence: this.#sequence, hardware: false, zeroCopy };

    using unused = new Scope();
    for (const { content } of updates) if (content) unused.use(content.lease);
    await Promise.all(updates.map(async ({ content }) => content?.ready));
    if (this.#state !== 'busy') return undefined;
    const flip = await device.flip(updates.map(({ plane, values }) => [plane, values]));
    if (!flip || this.#disposed()) return undefined;
    unused.move();
    this.#keep(updates);

    const hardware = flip.sequence !== 0;
    if (hardware) this.#nextFrame = 0;
    this.#sequence = flip.sequence;
    this.#lastFault = '';
    return { ...flip, hardware, zeroCopy };
  }

  #disposed(): boolean {
    return this.#state === 'disposed';
  }

  #keep(updates: readonly PlaneUpdate[]): void {
    for (const { plane, content } of updates) {
      if (!content) continue;
      dispose(this.#shown.get(plane));
      this.#shown.set(plane, content.lease);
    }
  }

  /** Starts again with new buffers, since what the old ones hold is no longer known. */
  #recover(error: unknown): void {
    if (this.#state !== 'busy') return;
    const { clock, log } = this.context;
    const errno = error instanceof SystemError ? error.errno : undefined;
    dispose(this.#planes);
    this.#wanted = true;
    if (errno === 'EBUSY') return;
    this.#nextFrame = clock.now() + RETRY_DELAY;
    // On a VT switch, the card is taken away just before the seat says so.
    if (errno === 'EACCES') return;
    if (errno) this.#cautious = true;
    if (messageOf(error) !== this.#lastFault) log.warn(`${this.name} will try again. ${messageOf(error)}`);
    this.#lastFault = messageOf(error);
  }

  [Symbol.dispose](): void {
    this.stop();
    this.#state = 'disposed';
    for (const lease of this.#shown.values()) dispose(lease);
  }
}
