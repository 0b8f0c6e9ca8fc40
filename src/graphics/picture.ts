/** What a surface shows, as renderers see it: a buffer that is replaced from time to time, and what changed. */
import { dispose, Scope, Slot } from '../sys/scope.js';
import { type ImageBuffer, sameShape, storageOf } from './buffer.js';
import { rectOf, transformRect } from './geometry.js';
import { Region } from './region.js';

const REMEMBERED_UPDATES = 8;

export class Picture implements Disposable {
  /** Ends with the picture. A renderer that keeps a copy of its pixels hangs the clean-up here. */
  readonly scope = new Scope();
  readonly #lease = this.scope.use(new Slot());
  #buffer: ImageBuffer;
  #serial = 0;
  /** The damage of the latest updates, newest last. */
  #history: Region[] = [];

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

  /** The buffer's pixels that may differ from when `serial` was current. */
  damageSince(serial: number): Region {
    const first = this.#history.length - (this.#serial - serial);
    const whole = rectOf(this.#buffer.size);
    if (first < 0) return Region.of(whole);
    return this.#history
      .slice(first)
      .reduce((sum, damage) => sum.cover(damage.intersect(whole)), Region.EMPTY);
  }

  [Symbol.dispose](): void {
    dispose(this.scope);
  }
}
