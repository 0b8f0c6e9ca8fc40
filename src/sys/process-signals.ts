/** Signals that are sent to this process. */
import { constants } from 'node:os';
import { addon } from './addon.js';
import { check } from './errors.js';
import { Scope } from './scope.js';

const native = addon as { ignoreFromTerminal(signal: number): number };

export function onSignals(
  signals: readonly NodeJS.Signals[],
  listener: (signal: NodeJS.Signals) => void,
): Disposable {
  const scope = new Scope();
  for (const signal of signals) {
    process.on(signal, listener);
    scope.defer(() => process.off(signal, listener));
  }
  return scope;
}

/** Ignores SIGINT and SIGQUIT when they come from the terminal. Listeners still get those that a process sends. */
export function ignoreTerminalKeys(): void {
  for (const signal of [constants.signals.SIGINT, constants.signals.SIGQUIT])
    check(native.ignoreFromTerminal(signal), 'filter a signal');
}

/** The exit status that stands for death by `signal`. */
export function statusOf(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal];
}
