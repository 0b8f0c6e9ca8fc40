/** Ownership of several resources at once. Node 20 has no `DisposableStack`. */
import { disposed } from './errors.js';

export function dispose(resource: Disposable | null | undefined): void {
  resource?.[Symbol.dispose]();
}

/** A class, because an object literal with a computed key takes V8 many times longer to make. */
class Once implements Disposable {
  constructor(private action: (() => void) | undefined) {}

  [Symbol.dispose](): void {
    const { action } = this;
    this.action = undefined;
    action?.();
  }
}

/** A disposable that runs `action` the first time that it is disposed. */
export function disposable(action: () => void): Disposable {
  return new Once(action);
}

/** Disposes what it was given in reverse order. One failure does not stop the rest. */
export class Scope implements Disposable {
  #owned: Disposable[] | undefined = [];

  /** Whether it has been disposed or moved. */
  get disposed(): boolean {
    return !this.#owned;
  }

  /** Takes ownership of `resource`, and returns it. */
  use<T extends Disposable>(resource: T): T {
    if (!this.#owned) {
      dispose(resource);
      throw disposed('A scope');
    }
    this.#owned.push(resource);
    return resource;
  }

  /** Runs `action` when the scope is disposed. */
  defer(action: () => void): void {
    this.use(new Once(action));
  }

  /** Moves everything to a new scope. A constructor calls this last, to keep what it made once nothing more can fail. */
  move(): Scope {
    if (!this.#owned) throw disposed('A scope');
    const moved = new Scope();
    moved.#owned = this.#owned;
    this.#owned = undefined;
    return moved;
  }

  /** Disposes everything that it owns, the newest first. */
  [Symbol.dispose](): void {
    const owned = this.#owned ?? [];
    this.#owned = undefined;
    const errors: unknown[] = [];
    for (const resource of owned.reverse()) {
      try {
        dispose(resource);
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 1) throw new AggregateError(errors, 'Several resources failed to close.');
    if (errors.length === 1) throw errors[0];
  }
}

/** Owns at most one resource: setting another disposes the one before. */
export class Slot<T extends Disposable = Disposable> implements Disposable {
  #value: T | undefined;

  get value(): T | undefined {
    return this.#value;
  }

  set(value: T | undefined): void {
    const old = this.#value;
    this.#value = value;
    if (old !== value) dispose(old);
  }

  [Symbol.dispose](): void {
    this.set(undefined);
  }
}
