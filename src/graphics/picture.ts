/** What a surface shows, as renderers see it: a buffer that is replaced from time to time, and what changed. */
import { dispose, Scope, Slot } from '../sys/scope.js';
import { type ImageBuffer, sameShape, storageOf } from './buffer.js';
import { rectOf, transformRect } from './geometry.js';
import { Region, USEFUL_RECTS } from './region.js';

const REMEMBERED_UPDATES = 8;

export class Picture implements Disposable {
  /** Ends with the picture. A renderer that keeps a copy of its pixels hangs the clean-up here. */
  readonly scope = new Scope();
  readonly #lease = this.scope.use(new Slot());
  #buffer: ImageBuffer;
  #serial = 0;
  /** The damage of the latest updates, newest last. */
  #history: Region[] = [];
  /** Set on a snapshot. */
  #original: Picture | undefined;

  constructor(buffer: ImageBuffer) {
    this.#buffer = buffer;
    this.#lease.set(buffer.lease());
  }

  get buffer(): ImageBuffer {
    return this.#buffer;
  }

  /** Counts the updates. */
  get serial(): number {
    return this.#serial;
  }

  /** The picture to keep copies for: itself, or the one that it is a snapshot of, while that lasts. */
  get origin(): Picture {
    return this.#original && !this.#original.scope.disposed ? this.#original : this;
  }

  /** A picture that stays as this one is now, and holds its buffer until it is disposed. */
  snapshot(): Picture {
    const copy = new Picture(this.#buffer);
    copy.#serial = this.#serial;
    copy.#history = this.#history.slice();
    copy.#original = this;
    return copy;
  }

  /** `damage` is in the buffer's pixels, counted from the top of its picture. */
  update(buffer: ImageBuffer, damage: Region): void {
    const storage = storageOf(buffer);
    if (storage) damage = damage.mapExactly((rect) => transformRect(rect, storage, buffer.size));
    if (!sameShape(this.#buffer, buffer)) this.#history = [];
    else if (this.#history.push(damage) > REMEMBERED_UPDATES) this.#history.shift();
    this.#serial++;
    this.#buffer = buffer;
    this.#lease.set(buffer.lease());
  }

  /** The buffer's pixels that may differ from when `serial` was current, in `most` rectangles or fewer. */
  damageSince(serial: number, most = USEFUL_RECTS): Region {
    const first = this.#history.length - (this.#serial - serial);
    const whole = rectOf(this.#buffer.size);
    if (first < 0 || serial > this.#serial) return Region.of(whole);
    return this.#history
      .slice(first)
      .reduce((sum, damage) => sum.cover(damage.outline(most).intersect(whole), most), Region.EMPTY);
  }

  [Symbol.dispose](): void {
    dispose(this.scope);
  }
}
