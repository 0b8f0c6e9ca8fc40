/** The lifetime of a buffer or an image: it lasts until its owner has let go and no submitted work uses it. */
import { disposed } from '../sys/errors.js';
import { disposable, dispose, type Scope } from '../sys/scope.js';
import { invalid } from './checks.js';
import type { Context } from './context.js';
import { type History, UNTOUCHED } from './hazards.js';

export class Resource implements Disposable {
  /** How the work that has been submitted leaves it. */
  history: History = UNTOUCHED;
  /** Whether a recording that is still open has used it. */
  recording = false;
  readonly #free: Disposable;
  #users = 0;
  #owned = true;

  /** `what` is the subject of a sentence. Takes over `parts`. */
  constructor(
    private readonly context: Context,
    private readonly what: string,
    parts: Scope,
  ) {
    const owned = parts.move();
    this.#free = disposable(() => {
      context.children.delete(this.#free);
      dispose(owned);
    });
    context.children.add(this.#free);
  }

  /** If so, the CPU may touch its memory. */
  get idle(): boolean {
    return this.#users === 0;
  }

  assertUsable(context = this.context): void {
    if (!this.#owned) throw disposed(this.what);
    if (context !== this.context)
      throw invalid(`${this.what} was used with another GPU than it was made on.`);
    context.assertUsable();
  }

  retain(): void {
    this.#users++;
  }

  release(): void {
    if (--this.#users === 0 && !this.#owned) dispose(this.#free);
  }

  [Symbol.dispose](): void {
    this.#owned = false;
    if (this.idle) dispose(this.#free);
  }
}
