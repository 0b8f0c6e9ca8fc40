/**
 * Keeps an exception with the connection that it belongs to. A listener, a timer or a watch that is set up while a
 * connection is being served belongs to that connection. Whatever it throws later ends that connection and nothing
 * else, whoever has caused the call.
 */

let serving: Blame | undefined;

export class Blame {
  /** Replace `fail` once the connection has gone, so that a callback that outlives it does not keep it in memory. */
  constructor(public fail: (error: unknown) => void) {}

  run(work: () => void): void {
    const outer = serving;
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- It is the module's state, not a name for `this`.
    serving = this;
    try {
      work();
    } catch (error) {
      this.fail(error);
    } finally {
      serving = outer;
    }
  }
}

/** Ties `callback` to the connection that is being served now, if one is. */
export function blamed<Args extends unknown[]>(callback: (...args: Args) => void): (...args: Args) => void {
  const blame = serving;
  if (!blame) return callback;
  return (...args) => (serving === blame ? callback(...args) : blame.run(() => callback(...args)));
}
