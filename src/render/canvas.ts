/** A canvas on whichever renderer is current. */
import type { Canvas, Pixels } from '../graphics/canvas.js';
import { DamageTracker } from '../graphics/damage.js';
import type { DrawList } from '../graphics/draw-list.js';
import { sameSize, type Size } from '../graphics/geometry.js';
import { disposed, WaygateError } from '../sys/errors.js';
import { dispose, Slot } from '../sys/scope.js';
import type { Offscreen, Renderer } from './renderer.js';

/** The last frame, and what it showed. */
interface Sheet extends Disposable {
  readonly renderer: Renderer;
  readonly size: Size;
  readonly target: Offscreen;
  readonly tracker: DamageTracker;
}

/** A device that is lost this many times in one paint is not coming back. */
const MAX_ATTEMPTS = 3;

export class RenderedCanvas implements Canvas {
  readonly #sheet = new Slot<Sheet>();
  #turn: Promise<unknown> = Promise.resolve();
  #open = true;

  constructor(private readonly currentRenderer: () => Promise<Renderer>) {}

  paint<T>(scene: () => DrawList, read: (pixels: Pixels) => T): Promise<T> {
    const painted = this.#turn.then(async () => read((await this.#compose(scene)).pixels));
    this.#turn = painted.catch(() => {});
    return painted;
  }

  async #compose(scene: () => DrawList, attempt = 1): Promise<Offscreen> {
    this.#assertOpen();
    const renderer = await this.currentRenderer();
    this.#assertOpen();
    const list = scene();
    try {
      const { target, tracker } = this.#sheetFor(renderer, list.size);
      await target.render(list, tracker.advance(list));
      this.#assertOpen();
      return target;
    } catch (error) {
      dispose(this.#sheet);
      const lost = error instanceof WaygateError && error.code === 'gpu.device-lost';
      if (!lost || attempt === MAX_ATTEMPTS) throw error;
      return this.#compose(scene, attempt + 1);
    }
  }

  #sheetFor(renderer: Renderer, size: Size): Sheet {
    const last = this.#sheet.value;
    if (last?.renderer === renderer && sameSize(last.size, size)) return last;
    const target = renderer.createOffscreen(size);
    const sheet = {
      renderer,
      size,
      target,
      tracker: new DamageTracker(),
      [Symbol.dispose]: () => dispose(target),
    };
    this.#sheet.set(sheet);
    return sheet;
  }

  #assertOpen(): void {
    if (!this.#open) throw disposed('A canvas');
  }

  [Symbol.dispose](): void {
    this.#open = false;
    dispose(this.#sheet);
  }
}
