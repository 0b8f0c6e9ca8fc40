/** Reads a keyboard's keys through its keymap, and recognises chords among them. */
import { readFileSync } from 'node:fs';
import type { KeyboardDevice, Keymap } from '../compositor/seat/keymap.js';
import { ALT, ALT_GRAPH, CONTROL, FIXED_KEYS, SHIFT, type Shortcut, SUPER } from '../sys/key-names.js';
import { dispose, Slot } from '../sys/scope.js';
import { type Keysym, NO_MODIFIERS, XkbState } from '../sys/xkb.js';

/** The first pick a key's symbol, and the second are free for chords. Caps Lock and Num Lock play no part. */
export const [LEVELS, COMMANDS] = [SHIFT | ALT_GRAPH, CONTROL | ALT | SUPER];

export class ChordReader implements Disposable {
  /** The compiled keymap of the device that was used last. */
  readonly #xkb = new Slot<XkbState>();
  #keymap: Keymap | undefined;

  /** What a key means on that device now. */
  meaning({ keymap, modifiers }: KeyboardDevice, code: number): Keysym {
    const xkb = this.#compile(keymap);
    xkb.modifiers = modifiers;
    return xkb.meaning(code);
  }

  matches({ modifiers, key }: Shortcut, device: KeyboardDevice, code: number): boolean {
    const { depressed, latched, locked, group } = device.modifiers;
    const held = ((depressed | latched) & LEVELS) | ((depressed | latched | locked) & COMMANDS);
    if ('code' in key) {
      // A virtual keyboard may put any symbol on any code.
      const fixed = device.owner && FIXED_KEYS.find((one) => one.code === key.code);
      const same = fixed ? fixed.keysyms.includes(this.meaning(device, code).name) : key.code === code;
      return same && held === (modifiers | (key.mask & SHIFT));
    }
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
    dispose(this.#xkb);
  }
}
