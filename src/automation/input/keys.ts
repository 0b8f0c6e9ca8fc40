/** The test's keyboard as a device of the seat: which keys are down, and the keymap that the next symbol needs. */
import type { Keyboard } from '../../compositor/seat/keyboard.js';
import { type KeyboardDevice, Keymap } from '../../compositor/seat/keymap.js';
import { CAPS_LOCK, type Key, NUM_LOCK, parseKey, SHIFT, type Stroke } from '../../sys/key-names.js';
import { dispose, Slot } from '../../sys/scope.js';
import { type Keysym, NO_MODIFIERS } from '../../sys/xkb.js';
import { type KeyboardLayout, loadLayout, SPARE_CODES } from './keyboard-layout.js';

const SHIFT_KEY = parseKey('Shift') as Stroke;
const LOCKS = CAPS_LOCK | NUM_LOCK;

export class Keys implements KeyboardDevice, Disposable {
  modifiers = NO_MODIFIERS;
  readonly #keymap = new Slot<Keymap>();
  readonly #down = new Set<number>();
  /** The symbols that the layout lacks, by the spare codes that they are on. */
  readonly #extra = new Map<number, Keysym>();
  #layout = loadLayout();
  #locked = 0;

  constructor(private readonly keyboard: Keyboard) {}

  get keymap(): Keymap {
    if (!this.#keymap.value) this.#keymap.set(new Keymap(this.#layout.keymap(this.#extra)));
    return this.#keymap.value!;
  }

  /** Makes this the keyboard whose keymap clients get, with that layout. */
  use(layout: KeyboardLayout): void {
    this.#layout = layout;
    this.#extra.clear();
    this.#renewKeymap();
  }

  /** Whether `key` can be pressed without a new keymap. */
  has(key: Key): boolean {
    return !!this.#strokeFor(key);
  }

  /** Changes the keymap to have as many of `keys` as fit, from the first on. */
  learn(keys: readonly Key[]): void {
    // X11 programs look a key up long after it was pressed, so a symbol keeps its code while there is room.
    if (this.#extra.size === SPARE_CODES.length) this.#extra.clear();
    for (const key of keys)
      if (this.#extra.size < SPARE_CODES.length && !this.has(key))
        this.#extra.set(SPARE_CODES[this.#extra.size]!, key as Keysym);
    this.#renewKeymap();
  }

  down(key: Key): void {
    if (!this.has(key)) this.learn([key]);
    const { code, mask } = this.#strokeFor(key)!;
    this.#set(code, true, mask);
  }

  up(key: Key): void {
    const stroke = this.#strokeFor(key);
    if (stroke) this.#set(stroke.code, false);
  }

  /** Presses the keys in order, and lets go in reverse. Those that were down already stay down. */
  chord(keys: readonly Key[]): void {
    const before = new Set(this.#down);
    for (const key of keys) {
      if (this.#strokeFor(key)?.mask === SHIFT) this.down(SHIFT_KEY);
      this.down(key);
    }
    for (const code of [...this.#down].reverse()) if (!before.has(code)) this.#set(code, false);
  }

  /** Presses one key so that it gives its own character, even while Caps Lock is on. */
  type(key: Key): void {
    const locked = this.#locked;
    this.#locked &= ~CAPS_LOCK;
    this.chord([key]);
    this.#locked = locked;
    this.#announce(0);
  }

  #renewKeymap(): void {
    this.#keymap.set(undefined);
    this.keyboard.modifiers(this);
  }

  #strokeFor(key: Key): Stroke | undefined {
    if ('code' in key) return key;
    for (const [code, { name }] of this.#extra) if (name === key.name) return this.#layout.spareStroke(code);
    return this.#layout.strokeFor(key);
  }

  /** `level` is in force from just before this key until the next. */
  #set(code: number, pressed: boolean, level = 0): void {
    if (pressed === this.#down.has(code)) return;
    if (pressed) this.#announce(level);
    this.keyboard.key(this, code, pressed);
    if (pressed) {
      this.#down.add(code);
      this.#locked ^= this.#layout.modifierOf(code) & LOCKS;
    } else this.#down.delete(code);
    this.#announce(level);
  }

  #announce(level: number): void {
    const held = [...this.#down].reduce((mask, code) => mask | this.#layout.modifierOf(code), 0);
    const [depressed, locked] = [(held & ~LOCKS) | level, this.#locked];
    if (depressed === this.modifiers.depressed && locked === this.modifiers.locked) return;
    this.modifiers = { ...NO_MODIFIERS, depressed, locked };
    this.keyboard.modifiers(this);
  }

  [Symbol.dispose](): void {
    this.keyboard.unplug(this);
    dispose(this.#keymap);
  }
}
