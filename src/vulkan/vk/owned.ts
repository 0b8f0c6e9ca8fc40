/** The owning form of a Vulkan handle. */
import { disposed } from '../../sys/errors.js';
import { disposable, dispose } from '../../sys/scope.js';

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
  /** Of an instance or a device: what it has, by type and handle. */
  #known: Map<string, Owned<bigint>> | undefined;
  /** Its owner, each child that is not yet destroyed, and each call on another thread. */
  #users = 1;
  readonly #parent: Owned<bigint> | undefined;
  readonly #destroy: () => void;

  /** @internal */
  constructor(handle: H, parent: Owned<bigint> | undefined, destroy: () => void) {
    this.#handle = handle;
    this.#parent = parent;
    this.#destroy = destroy;
    if (parent) {
      (parent.#children ??= new Set()).add(this);
      parent.#users++;
    }
    live++;
  }

  /** The plain handle, to pass to a command. Throws once the object is destroyed. */
  get(): H {
    if (this.#handle === undefined) throw disposed('A Vulkan object');
    return this.#handle;
  }

  /** @internal Makes an object that `find` knows until it is disposed. It ends with `parent`. */
  adopt<Child extends bigint>(
    type: string,
    handle: Child,
    destroy?: () => void,
    parent: Owned<bigint> = this,
  ): Owned<Child> {
    const [known, key] = [(this.#known ??= new Map<string, Owned<bigint>>()), type + handle];
    const child: Owned<Child> = new Owned(handle, parent, () => {
      if (known.get(key) === child) known.delete(key);
      destroy?.();
    });
    known.set(key, child);
    return child;
  }

  /** @internal The owner of a plain handle that this instance or device can take. */
  find(type: string, handle: bigint): Owned<bigint> | undefined {
    const found = this.#known?.get(type + handle);
    return found && found.#handle !== undefined ? found : undefined;
  }

  /** @internal Puts off the object's destruction, while another thread uses it. */
  hold(): Disposable {
    this.get();
    this.#users++;
    return disposable(() => this.#release());
  }

  /** @internal */
  disposeChildren(): void {
    if (this.#children) [...this.#children].reverse().forEach(dispose);
  }

  /** Destroys the object. The device must have finished with it. */
  [Symbol.dispose](): void {
    if (this.#handle === undefined) return;
    this.disposeChildren();
    if (this.#parent) this.#parent.#children?.delete(this);
    this.#handle = undefined;
    this.#release();
  }

  #release(): void {
    if (--this.#users > 0) return;
    live--;
    try {
      this.#destroy();
    } finally {
      if (this.#parent) this.#parent.#release();
    }
  }
}
