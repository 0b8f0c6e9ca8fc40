/** The owning form of a Vulkan handle. */
import { disposed } from '../../sys/errors.js';
import { dispose } from '../../sys/scope.js';

let live = 0;

/** How many Vulkan objects this thread has made and not yet destroyed. */
export function liveHandles(): number {
  return live;
}

/**
 * A handle that destroys its Vulkan object when it is disposed, as by `using`.
 * Disposing an instance or a device first destroys what was made from it, so any order is safe.
 */
export class Owned<H extends bigint> implements Disposable {
  #handle: H | undefined;
  #children: Set<Disposable> | undefined;
  readonly #parent: Owned<bigint> | undefined;
  readonly #destroy: () => void;

  /** @internal */
  constructor(handle: H, parent: Owned<bigint> | undefined, destroy: () => void) {
    this.#handle = handle;
    this.#parent = parent;
    this.#destroy = destroy;
    if (parent) (parent.#children ??= new Set()).add(this);
    live++;
  }

  /** The plain handle, to pass to a command. Throws once the object is destroyed. */
  get(): H {
    if (this.#handle === undefined) throw disposed('A Vulkan object');
    return this.#handle;
  }

  /** Destroys the object. The device must have finished with it. */
  [Symbol.dispose](): void {
    if (this.#handle === undefined) return;
    if (this.#children) [...this.#children].reverse().forEach(dispose);
    if (this.#parent) this.#parent.#children?.delete(this);
    this.#handle = undefined;
    live--;
    this.#destroy();
  }
}
