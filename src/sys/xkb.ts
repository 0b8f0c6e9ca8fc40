/** Keyboard layouts, through xkbcommon. */
import { disposed, missing, WaygateError } from './errors.js';
import { koffi, lazy, openLibrary } from './library.js';
import { dispose, Scope } from './scope.js';

type Pointer = bigint;

export interface Modifiers {
  readonly depressed: number;
  readonly latched: number;
  readonly locked: number;
  readonly group: number;
}

export const NO_MODIFIERS: Modifiers = { depressed: 0, latched: 0, locked: 0, group: 0 };

/** Which of a keyboard's lights are on. */
export interface Lights {
  readonly num: boolean;
  readonly caps: boolean;
  readonly scroll: boolean;
}

export const NO_LIGHTS: Lights = { num: false, caps: false, scroll: false };

/** xkb's key codes are evdev's plus this. Everything outside this file uses evdev's. */
const EVDEV_OFFSET = 8;
const TEXT_V1 = 1;
const ANY_CASE = 1;
const [MODS_DEPRESSED, MODS_LATCHED, MODS_LOCKED, LAYOUT_EFFECTIVE] = [1, 2, 4, 128];

const xkb = lazy(() => {
  const library = openLibrary('libxkbcommon.so.0', 'libxkbcommon0');
  const bind = <F>(prototype: string): F => library.func(prototype) as F;
  koffi().disposable('xkb_owned_string', 'str');
  return {
    contextNew: bind<(flags: number) => Pointer | null>('void *xkb_context_new(int)'),
    contextUnref: bind<(context: Pointer) => void>('void xkb_context_unref(void *)'),
    fromNames: bind<(context: Pointer, names: (string | null)[], flags: 0) => Pointer | null>(
      'void *xkb_keymap_new_from_names(void *, const char **, int)',
    ),
    fromString: bind<(context: Pointer, text: string, format: number, flags: 0) => Pointer | null>(
      'void *xkb_keymap_new_from_string(void *, str, int, int)',
    ),
    asString: bind<(keymap: Pointer, format: number) => string>(
      'xkb_owned_string xkb_keymap_get_as_string(void *, int)',
    ),
    repeats: bind<(keymap: Pointer, key: number) => number>('int xkb_keymap_key_repeats(void *, uint32_t)'),
    keymapOf: bind<(state: Pointer) => Pointer>('void *xkb_state_get_keymap(void *)'),
    keymapUnref: bind<(keymap: Pointer) => void>('void xkb_keymap_unref(void *)'),
    stateNew: bind<(keymap: Pointer) => Pointer>('void *xkb_state_new(void *)'),
    stateUnref: bind<(state: Pointer) => void>('void xkb_state_unref(void *)'),
    updateKey: bind<(state: Pointer, key: number, down: number) => number>(
      'int xkb_state_update_key(void *, uint32_t, int)',
    ),
    updateMask: bind<(state: Pointer, ...masks: number[]) => number>(
      'int xkb_state_update_mask(void *, uint32_t, uint32_t, uint32_t, uint32_t, uint32_t, uint32_t)',
    ),
    mods: bind<(state: Pointer, component: number) => number>(
      'uint32_t xkb_state_serialize_mods(void *, int)',
    ),
    layout: bind<(state: Pointer, component: number) => number>(
      'uint32_t xkb_state_serialize_layout(void *, int)',
    ),
    isLit: bind<(state: Pointer, name: string) => number>('int xkb_state_led_name_is_active(void *, str)'),
    keysym: bind<(state: Pointer, key: number) => number>(
      'uint32_t xkb_state_key_get_one_sym(void *, uint32_t)',
    ),
    codePoint: bind<(state: Pointer, key: number) => number>(
      'uint32_t xkb_state_key_get_utf32(void *, uint32_t)',
    ),
    keysymFromName: bind<(name: string, flags: number) => number>('uint32_t xkb_keysym_from_name(str, int)'),
    keysymCodePoint: bind<(keysym: number) => number>('uint32_t xkb_keysym_to_utf32(uint32_t)'),
    keysymName: bind<(keysym: number, out: Buffer, size: number) => number>(
      'int xkb_keysym_get_name(uint32_t, void *, size_t)',
    ),
  };
});

/** A keysym's name, such as `Return`, and the text that it types, if any. */
export interface Keysym {
  readonly name: string;
  readonly text: string;
}

function describe(keysym: number, codePoint: number): Keysym {
  const name = Buffer.alloc(64);
  const length = xkb().keysymName(keysym, name, name.length);
  return {
    name: name.toString('latin1', 0, Math.max(length, 0)),
    text: codePoint ? String.fromCodePoint(codePoint) : '',
  };
}

/** The keysym of that name, or else of that name in another case. */
export function findKeysym(name: string): Keysym | undefined {
  const keysym =
    /^\w+$/.test(name) && (xkb().keysymFromName(name, 0) || xkb().keysymFromName(name, ANY_CASE));
  return keysym ? describe(keysym, xkb().keysymCodePoint(keysym)) : undefined;
}

/** In the order of `struct xkb_rule_names`. */
const RULE_NAMES = ['rules', 'model', 'layout', 'variant', 'options'] as const;
export type RuleNames = Partial<Record<(typeof RULE_NAMES)[number], string>>;

/** A keymap, and which of its modifiers are in force. */
export class XkbState implements Disposable {
  readonly #scope: Scope;
  readonly #state: Pointer;

  /** Takes a keymap's text or its names. A name that is left out comes from XKB_DEFAULT_*, or else is US English. */
  constructor(source: string | RuleNames = {}) {
    const [text, names] = typeof source === 'string' ? [source, {}] : [undefined, source];
    using scope = new Scope();
    const context = xkb().contextNew(0);
    if (!context) throw missing('The keyboard layout data', 'xkb-data');
    scope.defer(() => xkb().contextUnref(context));
    const keymap = text
      ? xkb().fromString(context, text, TEXT_V1, 0)
      : xkb().fromNames(
          context,
          RULE_NAMES.map((name) => names[name] ?? null),
          0,
        );
    if (!keymap) {
      const remedy = text
        ? ''
        : ': check the XKB_DEFAULT_* variables, and that the xkb-data package is installed';
      throw new WaygateError('sys.bad-keymap', `The keyboard layout does not compile${remedy}.`);
    }
    scope.defer(() => xkb().keymapUnref(keymap));
    this.#state = xkb().stateNew(keymap);
    scope.defer(() => xkb().stateUnref(this.#state));
    this.#scope = scope.move();
  }

  get #live(): Pointer {
    if (this.#scope.disposed) throw disposed('A keyboard layout');
    return this.#state;
  }

  /** The keymap in full, as wl_keyboard.keymap carries it. */
  get text(): string {
    return xkb().asString(xkb().keymapOf(this.#live), TEXT_V1);
  }

  get modifiers(): Modifiers {
    const mods = (component: number): number => xkb().mods(this.#live, component);
    const group = xkb().layout(this.#live, LAYOUT_EFFECTIVE);
    return { depressed: mods(MODS_DEPRESSED), latched: mods(MODS_LATCHED), locked: mods(MODS_LOCKED), group };
  }

  set modifiers({ depressed, latched, locked, group }: Modifiers) {
    xkb().updateMask(this.#live, depressed, latched, locked, 0, 0, group);
  }

  get lights(): Lights {
    const lit = (name: string): boolean => xkb().isLit(this.#live, name) > 0;
    return { num: lit('Num Lock'), caps: lit('Caps Lock'), scroll: lit('Scroll Lock') };
  }

  /** Returns whether the modifiers have changed. */
  update(key: number, pressed: boolean): boolean {
    return xkb().updateKey(this.#live, key + EVDEV_OFFSET, Number(pressed)) !== 0;
  }

  repeats(key: number): boolean {
    return xkb().repeats(xkb().keymapOf(this.#live), key + EVDEV_OFFSET) !== 0;
  }

  /** What a key means now. */
  meaning(key: number): Keysym {
    const code = key + EVDEV_OFFSET;
    return describe(xkb().keysym(this.#live, code), xkb().codePoint(this.#live, code));
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
