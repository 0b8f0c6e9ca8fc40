/** Keyboards as the seat sees them: a keymap that clients can map, and the modifiers in force. */
import { existsSync, readFileSync } from 'node:fs';
import { sealedFile, type UniqueFd } from '../../sys/fd.js';
import { NUM_LOCK } from '../../sys/key-names.js';
import { lazy } from '../../sys/library.js';
import { packagePath } from '../../sys/package.js';
import { dispose, Slot } from '../../sys/scope.js';
import { type Lights, type Modifiers, NO_LIGHTS, NO_MODIFIERS, XkbState } from '../../sys/xkb.js';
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

export const KEYMAP_VARIABLES = ['RULES', 'MODEL', 'LAYOUT', 'VARIANT', 'OPTIONS'].map(
  (name) => `XKB_DEFAULT_${name}`,
);

/** The build leaves the default keymap here, because compiling it would be a good part of every start. */
export const DEFAULT_KEYMAP_PATH = packagePath('dist/default.xkb');

/** The keymap that the environment names. */
export function compileDefaultKeymap(): string {
  using xkb = new XkbState();
  return xkb.text;
}

const defaultKeymap = lazy(() =>
  existsSync(DEFAULT_KEYMAP_PATH) ? readFileSync(DEFAULT_KEYMAP_PATH, 'utf8') : compileDefaultKeymap(),
);

/** The backend's keyboards, which share one keymap. */
export class PhysicalKeyboard implements KeyboardDevice, Disposable {
  modifiers = NO_MODIFIERS;
  lights: Lights = NO_LIGHTS;
  readonly #keymap = new Slot<Keymap>();
  readonly #state = new Slot<XkbState>();
  /** A host compositor works the modifiers out itself. */
  #hosted = false;
  /** Compiled at once, so that a mistake in it stops the start and not the first client. */
  readonly #environmentText = KEYMAP_VARIABLES.some((name) => process.env[name])
    ? compileDefaultKeymap()
    : undefined;

  #chosenText: string | undefined;

  get #text(): string {
    return this.#chosenText ?? this.#environmentText ?? defaultKeymap();
  }

  get #xkb(): XkbState {
    if (!this.#state.value) this.#state.set(new XkbState(this.#text));
    return this.#state.value!;
  }

  get keymap(): Keymap {
    if (!this.#keymap.value) this.#keymap.set(new Keymap(this.#text));
    return this.#keymap.value!;
  }

  wouldChange(text: string | undefined): boolean {
    return !this.#hosted && text !== this.#chosenText;
  }

  /** Takes another keymap, with no modifier and no lock in force. */
  choose(text: string | undefined): void {
    this.#chosenText = text;
    this.modifiers = NO_MODIFIERS;
    this.lights = NO_LIGHTS;
    dispose(this.#keymap);
    dispose(this.#state);
  }

  /** Returns whether Num Lock was off. A host's keyboard is left alone. */
  lockNumbers(): boolean {
    if (this.#hosted || this.modifiers.locked & NUM_LOCK) return false;
    this.modifiers = this.#xkb.modifiers = { ...this.modifiers, locked: this.modifiers.locked | NUM_LOCK };
    this.lights = this.#xkb.lights;
    return true;
  }

  adoptHostKeymap(text: string): void {
    this.#hosted = true;
    this.#keymap.set(new Keymap(text));
  }

  /** Returns whether the modifiers have changed. */
  update(key: number, pressed: boolean): boolean {
    if (this.#hosted || !this.#xkb.update(key, pressed)) return false;
    this.modifiers = this.#xkb.modifiers;
    this.lights = this.#xkb.lights;
    return true;
  }

  [Symbol.dispose](): void {
    dispose(this.#keymap);
    dispose(this.#state);
  }
}
