/** One typed event, whose subscriptions are resources like any other. */
export class Signal<Args extends unknown[] = []> {
  #listeners: Set<{ call: (...args: Args) => void }> | undefined;

  on(call: (...args: Args) => void): Disposable {
    const listener = { call };
    const listeners = (this.#listeners ??= new Set());
    listeners.add(listener);
    return { [Symbol.dispose]: () => void listeners.delete(listener) };
  }

  /** A listener that is added during the emit waits for the next one; one that is removed is not called. */
  emit(...args: Args): void {
    const listeners = this.#listeners;
    if (!listeners?.size) return;
    for (const listener of [...listeners]) if (listeners.has(listener)) listener.call(...args);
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
