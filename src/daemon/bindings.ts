/** [[bind]]: recognises the config's key chords among the keys of the seat. */
import { readFileSync } from 'node:fs';
import type { KeyboardDevice, Keymap } from '../compositor/seat/keymap.js';
import type { Seat } from '../compositor/seat/seat.js';
import type { Binding } from '../policy/rules.js';
import { ALT, ALT_GRAPH, CONTROL, type Key, SHIFT, shortcutOf, SUPER } from '../sys/key-names.js';
import { dispose, Slot } from '../sys/scope.js';
import { NO_MODIFIERS, XkbState } from '../sys/xkb.js';

/** The first pick a key's symbol, and the second are free for chords. Caps Lock and Num Lock play no part. */
const [LEVELS, COMMANDS] = [SHIFT | ALT_GRAPH, CONTROL | ALT | SUPER];

export class Bindings implements Disposable {
  #bindings: readonly Binding[] = [];
  /** The compiled keymap of the device that was used last. */
  readonly #xkb = new Slot<XkbState>();
  #keymap: Keymap | undefined;

  constructor(
    private readonly seat: Seat,
    run: (binding: Binding) => void,
  ) {
    seat.keyboard.takesShortcut = (device, key) => {
      // A virtual keyboard's keymap is its client's, which the daemon never compiles.
      if (device.owner || !this.#active) return false;
      const binding = this.#bindings.find((one) => this.#matches(one, device, key));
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

  #matches({ shortcut: { modifiers, key } }: Binding, device: KeyboardDevice, code: number): boolean {
    const { depressed, latched, group } = device.modifiers;
    const held = (depressed | latched) & (LEVELS | COMMANDS);
    if ('code' in key) return key.code === code && held === (modifiers | (key.mask & SHIFT));
    if ((held & COMMANDS) !== (modifiers & COMMANDS)) return false;

    const xkb = this.#compile(device.keymap);
    const gives = (level: number, layout: number): boolean => {
      xkb.modifiers = { ...NO_MODIFIERS, depressed: level, group: layout };
      const { name, text } = xkb.meaning(code);
      return key.text ? text === key.text : name === key.name;
    };
    // Control+Shift+1 and Control+! are the same chord. A Latin letter still works while another layout is chosen.
    const shifted = (layout: number): boolean =>
      (held & modifiers) === modifiers && !gives(0, layout) && gives(held & ~COMMANDS, layout);
    return [group, 0].some((layout) => (held === modifiers && gives(0, layout)) || shifted(layout));
  }

  #compile(keymap: Keymap): XkbState {
    if (keymap !== this.#keymap) {
      this.#xkb.set(new XkbState(readFileSync(`/proc/self/fd/${keymap.file.get()}`, 'utf8')));
      this.#keymap = keymap;
    }
    return this.#xkb.value!;
  }

  [Symbol.dispose](): void {
    this.seat.keyboard.takesShortcut = undefined;
    dispose(this.#xkb);
  }
}
