/** The test's keyboard as a device of the seat: which keys are down, and the keymap that the next character needs. */
import type { Keyboard } from '../compositor/seat/keyboard.js';
import { type KeyboardDevice, Keymap } from '../compositor/seat/keymap.js';
import { lazy } from '../sys/library.js';
import { dispose, Slot } from '../sys/scope.js';
import { NO_MODIFIERS } from '../sys/xkb.js';
import { ALT_GRAPH, keymapText, MODIFIERS, SHIFT, SPARE_CODES, type Stroke, strokeFor } from './us-keymap.js';

const SHIFT_KEY = strokeFor('Shift')!.code;
const plainKeymap = lazy(() => keymapText(new Map()));

export class Keys implements KeyboardDevice, Disposable {
  modifiers = NO_MODIFIERS;
  readonly #keymap = new Slot<Keymap>();
  readonly #down = new Set<number>();
  #extra = new Map<number, string>();

  constructor(private readonly keyboard: Keyboard) {}

  get keymap(): Keymap {
    if (!this.#keymap.value)
      this.#keymap.set(new Keymap(this.#extra.size > 0 ? keymapText(this.#extra) : plainKeymap()));
    return this.#keymap.value!;
  }

  /** Makes this the keyboard whose keymap clients get. */
  plugIn(): void {
    this.keyboard.modifiers(this);
  }

  /** Whether `key` can be pressed without a new keymap. */
  has(key: string): boolean {
    return !!this.#strokeFor(key);
  }

  /** Replaces the keymap with one that has as many of `keys` as fit, from the first on. */
  learn(keys: readonly string[]): void {
    const unknown = [...new Set(keys)].filter((key) => !strokeFor(key)).slice(0, SPARE_CODES.length);
    this.#extra = new Map(unknown.map((key, index) => [SPARE_CODES[index]!, key]));
    this.#keymap.set(undefined);
    this.plugIn();
  }

  down(key: string): void {
    if (!this.has(key)) this.learn([key]);
    const { code, mask } = this.#strokeFor(key)!;
    this.#set(code, true, mask);
  }

  up(key: string): void {
    const stroke = this.#strokeFor(key);
    if (stroke) this.#set(stroke.code, false);
  }

  /** Presses the keys in order, and lets go in reverse. Those that were down already stay down. */
  chord(keys: readonly string[]): void {
    const before = new Set(this.#down);
    for (const key of keys) {
      if (this.#strokeFor(key)?.mask === SHIFT) this.#set(SHIFT_KEY, true);
      this.down(key);
    }
    for (const code of [...this.#down].reverse()) if (!before.has(code)) this.#set(code, false);
  }

  #strokeFor(key: string): Stroke | undefined {
    for (const [code, character] of this.#extra) if (character === key) return { code, mask: ALT_GRAPH };
    return strokeFor(key);
  }

  /** `level` is in force from just before this key until the next. */
  #set(code: number, pressed: boolean, level = 0): void {
    if (pressed === this.#down.has(code)) return;
    if (pressed) this.#announce(level);
    this.keyboard.key(this, code, pressed);
    if (pressed) this.#down.add(code);
    else this.#down.delete(code);
    this.#announce(level);
  }

  #announce(level: number): void {
    const depressed = [...this.#down].reduce((mask, code) => mask | (MODIFIERS.get(code) ?? 0), level);
    if (depressed === this.modifiers.depressed) return;
    this.modifiers = { ...NO_MODIFIERS, depressed };
    this.keyboard.modifiers(this);
  }

  [Symbol.dispose](): void {
    this.keyboard.unplug(this);
    dispose(this.#keymap);
  }
}
