/** One client's copies of one source: when each is made, and what has changed since the one before. */
import type { DmabufBuffer, MemoryBuffer } from '../../graphics/buffer.js';
import type { Canvas } from '../../graphics/canvas.js';
import { DamageTracker } from '../../graphics/damage.js';
import type { DrawList } from '../../graphics/draw-list.js';
import * as geometry from '../../graphics/geometry.js';
import type { PointIn, Transform } from '../../graphics/geometry.js';
import { Region } from '../../graphics/region.js';
import { messageOf, WaygateError } from '../../sys/errors.js';
import { Scope } from '../../sys/scope.js';
import type { Compositor } from '../compositor.js';
import type { CaptureSource } from './source.js';

export interface CopyRequest {
  /** It must last until `signal` aborts. */
  readonly target: MemoryBuffer | DmabufBuffer;
  /** The source's pixel that goes in the target's corner. */
  readonly corner?: PointIn<'frame'>;
  readonly cursor: boolean;
  /** Whether to wait until something that the target shows has changed. */
  readonly awaitDamage: boolean;
  readonly signal: AbortSignal;
}

export interface CopiedFrame {
  /** In the target's pixels. */
  readonly damage: Region;
  readonly transform: Transform;
  readonly time: number;
}

export class CaptureSession {
  readonly #tracker = new DamageTracker();
  #damage = Region.EMPTY;
  #lastCopy = -Infinity;

  constructor(
    private readonly compositor: Compositor,
    readonly source: CaptureSource,
    private readonly canvas: Canvas,
  ) {}

  /** Resolves with nothing if it fails or is aborted, or if the source changes its size meanwhile. */
  async copy(request: CopyRequest): Promise<CopiedFrame | undefined> {
    const { target, corner = geometry.ORIGIN, cursor, awaitDamage, signal } = request;
    const { source } = this;
    const { clock, log } = this.compositor;
    const [{ size }, area] = [source, geometry.rectOf(target.size, corner)];
    let taken = Region.EMPTY;
    let moment: Omit<CopiedFrame, 'damage'>;
    const scene = (): DrawList => {
      const list = this.#look(cursor);
      if (!geometry.sameSize(list.size, size))
        throw new WaygateError('compositor.resized', 'Its size has changed.');
      taken = taken.cover(this.#damage.intersect(area));
      this.#damage = this.#damage.subtract(area);
      moment = { time: clock.now(), transform: source.transform };
      return list;
    };
    const changed = (): boolean =>
      !geometry.sameSize(this.#look(cursor).size, size) || !this.#damage.intersect(area).empty;

    try {
      // A copy after a pause is made at once, and those that follow it closely keep to the output's rate.
      if (clock.now() - this.#lastCopy < this.#period) await this.#nextFrame(signal, true);
      while (awaitDamage && !changed()) await this.#nextFrame(signal, false);
      this.#lastCopy = clock.now();
      await this.canvas.paintInto(target, corner, scene, signal);
      signal.throwIfAborted();
      return {
        ...moment!,
        damage: taken.mapExactly((rect) => geometry.moved(rect, geometry.minus(geometry.ORIGIN, corner))),
      };
    } catch (error) {
      this.#damage = this.#damage.cover(taken);
      const expected =
        error instanceof WaygateError && ['compositor.resized', 'render.import'].includes(error.code);
      if (!signal.aborted) log[expected ? 'info' : 'error'](`A capture failed. ${messageOf(error)}`);
      return undefined;
    }
  }

  #look(cursor: boolean): DrawList {
    const list = this.source.drawList(cursor);
    this.#damage = this.#damage.cover(this.#tracker.advance(list));
    return list;
  }

  get #period(): number {
    return 1e6 / (this.source.output?.screen.state.mode.refresh ?? 60_000);
  }

  /** With `demand`, it asks for that frame, and makes do without it on a screen that is off or stepped. */
  async #nextFrame(signal: AbortSignal, demand: boolean): Promise<void> {
    const { captures, clock } = this.compositor;
    signal.throwIfAborted();
    using waiting = new Scope();
    await new Promise<void>((resolve) => {
      const done = (): void => resolve();
      signal.addEventListener('abort', done);
      waiting.defer(() => signal.removeEventListener('abort', done));
      waiting.use(captures.framed.on((output) => output === (this.source.output ?? output) && done()));
      if (!demand) return;
      waiting.use(clock.after(2 * this.#period, done));
      this.source.output?.screen.requestFrame();
    });
    signal.throwIfAborted();
  }
}
