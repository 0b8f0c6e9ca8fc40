/** Follows what the first output shows, at no cost while that stays the same. */
import type { DisplayServer } from '../../daemon/display.js';
import type { Pixels } from '../../graphics/canvas.js';
import { DamageTracker } from '../../graphics/damage.js';

export class FrameSampler {
  readonly #tracker = new DamageTracker();

  constructor(private readonly display: DisplayServer) {}

  /** Lends `read` the picture with the pointer in it, unless it is that of the last call or there is no output. */
  async next<T>(read: (pixels: Pixels) => T): Promise<T | undefined> {
    const { scene, outputs } = this.display.compositor;
    scene.settle();
    const output = outputs.first;
    if (!output || this.#tracker.advance(output.drawList({ cursor: true, upright: true })).empty)
      return undefined;
    return this.display.capture(read, output, { cursor: true });
  }
}
