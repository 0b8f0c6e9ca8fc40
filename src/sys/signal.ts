/** One typed event, whose subscriptions are resources like any other. */
import { blamed } from './blame.js';
import { disposable } from './scope.js';

interface Listener<Args extends unknown[]> {
  /** Unset once it is removed. */
  call: ((...args: Args) => void) | undefined;
}

export class Signal<Args extends unknown[] = []> {
  #listeners: Set<Listener<Args>> | undefined;
  /** What `emit` goes through, kept until the listeners change. */
  #snapshot: Listener<Args>[] | undefined;

  on(call: (...args: Args) => void): Disposable {
    const listener: Listener<Args> = { call: blamed(call) };
    const listeners = (this.#listeners ??= new Set());
    listeners.add(listener);
    this.#snapshot = undefined;
    return disposable(() => {
      listeners.delete(listener);
      listener.call = this.#snapshot = undefined;
    });
  }

  /** A listener that is added during the emit waits for the next one; one that is removed is not called. */
  emit(...args: Args): void {
    if (!this.#listeners) return;
    const listeners = (this.#snapshot ??= [...this.#listeners]);
    for (let i = 0; i < listeners.length; i++) listeners[i]!.call?.(...args);
  }

  next(): Promise<Args> {
    return new Promise((resolve) => {
      const subscription = this.on((...args) => {
        subscription[Symbol.dispose]();
        resolve(args);
      });
    });
  }
}
