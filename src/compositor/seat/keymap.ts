/** Keyboards as the seat sees them: a keymap that clients can map, and the modifiers in force. */
import { sealedFile, type UniqueFd } from '../../sys/fd.js';
import { dispose, Slot } from '../../sys/scope.js';
import { type Modifiers, NO_MODIFIERS, XkbState } from '../../sys/xkb.js';
import type { Client } from '../../wire/client.js';

export class Keymap implements Disposable {
  readonly file: UniqueFd;
  readonly size: number;

  constructor(text: string) {
    const bytes = Buffer.from(`${text}\0`);
    this.file = sealedFile(bytes);
    this.size = bytes.length;
  }

  [Symbol.dispose](): void {
    dispose(this.file);
  }
}

/** One source of keys, real or virtual. Clients get the keymap of whichever was used last. */
export interface KeyboardDevice {
  readonly keymap: Keymap;
  readonly modifiers: Modifiers;
  /** Of a virtual keyboard. */
  readonly owner?: Client;
}

/** The backend's keyboards, which share one layout. It is compiled when a client first asks for it. */
export class PhysicalKeyboard implements KeyboardDevice, Disposable {
  modifiers = NO_MODIFIERS;
  readonly #keymap = new Slot<Keymap>();
  readonly #state = new Slot<XkbState>();
  /** A host compositor works the modifiers out itself. */
  #hosted = false;

  get #xkb(): XkbState {
    if (!this.#state.value) this.#state.set(new XkbState());
    return this.#state.value!;
  }

  get keymap(): Keymap {
    if (!this.#keymap.value) this.#keymap.set(new Keymap(this.#xkb.text));
    return this.#keymap.value!;
  }

  adoptHostKeymap(text: string): void {
    this.#hosted = true;
    this.#keymap.set(new Keymap(text));
  }

  /** Returns whether the modifiers have changed. */
  update(key: number, pressed: boolean): boolean {
    if (this.#hosted || !this.#xkb.update(key, pressed)) return false;
    this.modifiers = this.#xkb.modifiers;
    return true;
  }

  [Symbol.dispose](): void {
    dispose(this.#keymap);
    dispose(this.#state);
  }
}
