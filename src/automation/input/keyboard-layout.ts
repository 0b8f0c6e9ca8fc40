/**
 * The keyboard that tests type on, whatever the machine's own keymap is. A symbol that its layout lacks is put on a free
 * level of a key that types text anyway, because Chromium drops unknown codes and acts on those of other keys.
 */
import {
  ALT_GRAPH,
  ALT_GRAPH_KEY,
  FIXED_KEYS,
  type FixedKey,
  keysymFor,
  LEVEL_FIVE,
  MODIFIER_NAMES,
  RIGHT_ALT,
  SHIFT,
  type Stroke,
  TEXT_ROWS,
} from '../../sys/key-names.js';
import { lazy } from '../../sys/library.js';
import { show } from '../../sys/options.js';
import { type Keysym, NO_MODIFIERS, XkbState } from '../../sys/xkb.js';
import { invalid } from '../checks.js';

/** The modifiers that select each level of a key. */
const LEVELS = [0, SHIFT, ALT_GRAPH, SHIFT | ALT_GRAPH];

/** From each text key's code to its symbols, by level. */
type TextKeys = ReadonlyMap<number, readonly (Keysym | undefined)[]>;

const US_KEYS: TextKeys = new Map(
  TEXT_ROWS.flatMap(([first, , plain, shifted]) =>
    [...plain].map((character, index) => [first + index, [character, shifted[index]!].map(keysymFor)]),
  ),
);

/** The codes that other symbols can be put on. */
export const SPARE_CODES = [...US_KEYS.keys()];

/** An xkb key type, from the level that each combination of modifiers selects. Qt on X11 needs a name for each level. */
function keyType(name: string, levels: Readonly<Record<string, number>>): string {
  const entries = Object.entries(levels);
  const modifiers =
    [...new Set(entries.flatMap(([combination]) => combination.split('+')))].join('+') || 'none';
  const maps = entries.map(([combination, level]) => `map[${combination}] = ${level};`);
  const names = [...new Set([1, ...Object.values(levels)])].map(
    (level) => `level_name[${level}] = "${level}";`,
  );
  return `type "${name}" { modifiers = ${modifiers}; ${[...maps, ...names].join(' ')} };`;
}

/** The types of text keys with that many levels. Caps Lock acts on a letter, and not on a sign. */
function textTypes(count: 4 | 5): string[] {
  const upper = { Mod5: 3, 'Shift+Mod5': 4, ...(count > 4 && { Mod3: 5, 'Shift+Mod3': 5 }) };
  const locked = Object.fromEntries(
    Object.entries(upper).map(([combination, level]) => [`Lock+${combination}`, level]),
  );
  return [
    keyType(`SIGN_${count}`, { Shift: 2, ...upper }),
    keyType(`LETTER_${count}`, { Shift: 2, Lock: 2, ...upper, ...locked }),
  ];
}

/** X11 expects the first four in every keymap. */
const KEY_TYPES = [
  keyType('ONE_LEVEL', {}),
  keyType('TWO_LEVEL', { Shift: 2 }),
  keyType('ALPHABETIC', { Shift: 2, Lock: 2 }),
  keyType('KEYPAD', { Shift: 2, Mod2: 2 }),
  ...textTypes(4),
  ...textTypes(5),
];

export class KeyboardLayout {
  /** By the name of each keysym, and by its text. */
  readonly #strokes = new Map<string, Stroke>();
  readonly #plainKeymap = lazy(() => this.#keymap(new Map()));

  constructor(
    private readonly name: string,
    private readonly textKeys: TextKeys,
    private readonly fixedKeys: readonly FixedKey[],
  ) {
    for (const [code, symbols] of textKeys)
      for (const [level, symbol] of symbols.entries())
        for (const alias of symbol ? [symbol.name, symbol.text] : [])
          if (alias && !this.#strokes.has(alias)) this.#strokes.set(alias, { code, mask: LEVELS[level]! });
  }

  strokeFor({ name, text }: Keysym): Stroke | undefined {
    return this.#strokes.get(name) ?? this.#strokes.get(text);
  }

  /** The stroke for the symbol that has been put on a spare code. */
  spareStroke(code: number): Stroke {
    return { code, mask: this.textKeys.get(code)!.slice(2).some(Boolean) ? LEVEL_FIVE : ALT_GRAPH };
  }

  /** The modifier that the key holds or locks, or 0. */
  modifierOf(code: number): number {
    return this.fixedKeys.find((key) => key.code === code)?.modifier ?? 0;
  }

  /** An xkb keymap that needs no other file. `extra` has a symbol for some of the spare codes. */
  keymap(extra: ReadonlyMap<number, Keysym>): string {
    return extra.size > 0 ? this.#keymap(extra) : this.#plainKeymap();
  }

  #keymap(extra: ReadonlyMap<number, Keysym>): string {
    const textKeys = [...this.textKeys].map(([code, [plain, shifted, third, fourth]]) => {
      const added = extra.get(code);
      const upper = added && (third ?? fourth) ? [third, fourth, added] : [added ?? third, added ?? fourth];
      const alphabetic = plain?.text !== shifted?.text && plain?.text.toUpperCase() === shifted?.text;
      const keysyms = [plain, shifted, ...upper].map((symbol) => symbol?.name ?? 'NoSymbol');
      const type = `${alphabetic ? 'LETTER' : 'SIGN'}_${keysyms.length}`;
      return `key <K${code}> { type = "${type}", repeat = true, [ ${keysyms.join(', ')} ] };`;
    });
    const fixedKeys = this.fixedKeys.map(({ code, keysyms, modifier }) => {
      const type =
        keysyms.length === 1 ? 'ONE_LEVEL' : keysyms[0]!.startsWith('KP_') ? 'KEYPAD' : 'TWO_LEVEL';
      const key = `key <K${code}> { type = "${type}", repeat = ${!modifier}, [ ${keysyms.join(', ')} ] };`;
      return modifier ? `${key} modifier_map ${MODIFIER_NAMES[Math.log2(modifier)]} { <K${code}> };` : key;
    });
    const codes = [...this.textKeys.keys(), ...this.fixedKeys.map(({ code }) => code)];
    // Xwayland crashes on a keymap that has no indicator.
    return `xkb_keymap {
xkb_keycodes "waygate" { minimum = 8; maximum = 255; ${codes.map((code) => `<K${code}> = ${code + 8};`).join(' ')} };
xkb_types "waygate" {
  virtual_modifiers Alt, Super, NumLock, LevelThree;
  ${KEY_TYPES.join('\n  ')}
};
xkb_compatibility "waygate" {
  virtual_modifiers Alt, Super, NumLock, LevelThree;
  interpret Alt_L { virtualModifier = Alt; action = SetMods(modifiers = modMapMods); };
  interpret Super_L { virtualModifier = Super; action = SetMods(modifiers = modMapMods); };
  interpret ISO_Level3_Shift { virtualModifier = LevelThree; action = SetMods(modifiers = modMapMods); };
  interpret Num_Lock { virtualModifier = NumLock; action = LockMods(modifiers = modMapMods); };
  interpret Caps_Lock { action = LockMods(modifiers = modMapMods); };
  interpret Any + AnyOf(all) { action = SetMods(modifiers = modMapMods); };
  indicator "Caps Lock" { whichModState = locked; modifiers = Lock; };
};
xkb_symbols "waygate" {
name[Group1] = "${this.name}";
${[...textKeys, ...fixedKeys].join('\n')}
};
};
`;
  }
}

const usLayout = lazy(() => new KeyboardLayout('English (US)', US_KEYS, FIXED_KEYS));

function compile(name: string): XkbState {
  const remedy = "It must be an xkb layout such as 'de' or 'us(dvorak)', from the xkb-data package.";
  const unknown = invalid(`There is no keyboard layout ${show(name)}. ${remedy}`);
  if (!/^[\w-]+(\([\w-]+\))?$/.test(name)) throw unknown;
  const parts = {
    keycodes: 'evdev+aliases(qwerty)',
    types: 'complete',
    compat: 'complete',
    symbols: `pc+${name}`,
  };
  const sections = Object.entries(parts).map(([section, file]) => `xkb_${section} { include "${file}" };`);
  try {
    return new XkbState(`xkb_keymap { ${sections.join(' ')} };`);
  } catch (error) {
    throw (error as { code?: string }).code === 'sys.bad-keymap' ? unknown : error;
  }
}

/** `name` is xkb's, such as `de` or `us(dvorak)`. The US layout is built in, and needs no library. */
export function loadLayout(name = 'us'): KeyboardLayout {
  if (name === 'us') return usLayout();
  using xkb = compile(name);
  const meaning = (code: number, depressed: number): Keysym => {
    xkb.modifiers = { ...NO_MODIFIERS, depressed };
    return xkb.meaning(code);
  };
  const symbolsOf = (code: number): (Keysym | undefined)[] =>
    LEVELS.map((mask) => meaning(code, mask)).map((symbol, level, all) =>
      // A key with two levels ignores AltGr.
      symbol.name === 'NoSymbol' || symbol.name === all[level - 2]?.name ? undefined : symbol,
    );
  const hasAltGraph = meaning(RIGHT_ALT.code, 0).name === ALT_GRAPH_KEY.keysyms[0];
  return new KeyboardLayout(
    /name\[\w+\] *= *"([^"\\]*)"/.exec(xkb.text)?.[1] ?? name,
    new Map(SPARE_CODES.map((code) => [code, symbolsOf(code)])),
    FIXED_KEYS.map((key) => (key === RIGHT_ALT && hasAltGraph ? { ...ALT_GRAPH_KEY, code: key.code } : key)),
  );
}
