/** [[bind]]: recognises the config's key chords among the keys of the seat. */
import type { Seat } from '../compositor/seat/seat.js';
import type { Binding } from '../policy/rules.js';
import { type Key, shortcutOf } from '../sys/key-names.js';
import { dispose } from '../sys/scope.js';
import { ChordReader } from './chords.js';

export class Bindings implements Disposable {
  #bindings: readonly Binding[] = [];
  readonly #chords = new ChordReader();

  constructor(
    private readonly seat: Seat,
    run: (binding: Binding) => void,
  ) {
    seat.keyboard.takesShortcut = (device, key) => {
      // A client must not be able to launch a program by sending keys.
      if (device.owner || !this.#active) return false;
      const binding = this.#bindings.find(({ shortcut }) => this.#chords.matches(shortcut, device, key));
      if (binding) run(binding);
      return binding !== undefined;
    };
  }

  set(bindings: readonly Binding[]): void {
    this.#bindings = bindings;
  }

  /** Whether a [[bind]] has these keys, and would act on them now. */
  has(keys: readonly Key[]): boolean {
    const shortcut = JSON.stringify(shortcutOf(keys));
    return this.#active && this.#bindings.some((binding) => JSON.stringify(binding.shortcut) === shortcut);
  }

  get #active(): boolean {
    return !this.seat.focus.locked && !this.seat.shortcutsInhibited;
  }

  [Symbol.dispose](): void {
    this.seat.keyboard.takesShortcut = undefined;
    dispose(this.#chords);
  }
}
