/**
 * The keyboard that tests type on: US English, whatever the machine's own keymap is. Any other character is put on the
 * AltGr level of a key that types text anyway, because Chromium drops unknown codes and acts on those of other keys.
 */

/** A key's evdev code, and the modifiers that select one of its symbols. */
export interface Stroke {
  readonly code: number;
  readonly mask: number;
}

export const [SHIFT, CONTROL, ALT, SUPER, ALT_GRAPH] = [1, 4, 8, 64, 128];

/** Keys with consecutive codes: the first code, their characters, and those with Shift. */
const ROWS = [
  [2, '1234567890-=', '!@#$%^&*()_+'],
  [16, 'qwertyuiop[]', 'QWERTYUIOP{}'],
  [30, "asdfghjkl;'`", 'ASDFGHJKL:"~'],
  [43, '\\zxcvbnm,./', '|ZXCVBNM<>?'],
] as const;

const TEXT_KEYS = ROWS.flatMap(([first, plain, shifted]) =>
  [...plain].map((character, index) => ({ code: first + index, symbols: [character, shifted[index]!] })),
);

interface NamedKey {
  readonly code: number;
  /** As the web's KeyboardEvent.key has it. */
  readonly name: string;
  /** If it differs from the name. A second one is for Shift. */
  readonly keysyms?: readonly string[];
  readonly alias?: string;
  /** Of a modifier: its bit, and xkb's name for that. */
  readonly holds?: readonly [mask: number, real: string];
}

const NAMED_KEYS: readonly NamedKey[] = [
  { code: 42, name: 'Shift', keysyms: ['Shift_L'], holds: [SHIFT, 'Shift'] },
  { code: 29, name: 'Control', keysyms: ['Control_L'], alias: 'Ctrl', holds: [CONTROL, 'Control'] },
  { code: 56, name: 'Alt', keysyms: ['Alt_L'], holds: [ALT, 'Mod1'] },
  { code: 125, name: 'Meta', keysyms: ['Super_L'], alias: 'Super', holds: [SUPER, 'Mod4'] },
  { code: 28, name: 'Enter', keysyms: ['Return'] },
  { code: 15, name: 'Tab', keysyms: ['Tab', 'ISO_Left_Tab'] },
  { code: 57, name: 'Space', keysyms: ['space'] },
  { code: 14, name: 'Backspace', keysyms: ['BackSpace'] },
  { code: 1, name: 'Escape', alias: 'Esc' },
  { code: 110, name: 'Insert' },
  { code: 111, name: 'Delete' },
  { code: 102, name: 'Home' },
  { code: 107, name: 'End' },
  { code: 104, name: 'PageUp', keysyms: ['Page_Up'] },
  { code: 109, name: 'PageDown', keysyms: ['Page_Down'] },
  { code: 103, name: 'ArrowUp', keysyms: ['Up'] },
  { code: 108, name: 'ArrowDown', keysyms: ['Down'] },
  { code: 105, name: 'ArrowLeft', keysyms: ['Left'] },
  { code: 106, name: 'ArrowRight', keysyms: ['Right'] },
  { code: 127, name: 'ContextMenu', keysyms: ['Menu'] },
  { code: 99, name: 'PrintScreen', keysyms: ['Print'] },
  { code: 119, name: 'Pause' },
  ...[59, 60, 61, 62, 63, 64, 65, 66, 67, 68, 87, 88].map((code, index) => ({ code, name: `F${index + 1}` })),
];

export const KEY_NAMES = NAMED_KEYS.map(({ name }) => name);

/** The codes that other characters can be put on. */
export const SPARE_CODES = TEXT_KEYS.map(({ code }) => code);

/** From the code of each modifier to its bit. */
export const MODIFIERS = new Map(NAMED_KEYS.flatMap(({ code, holds }) => (holds ? [[code, holds[0]]] : [])));

const byName = new Map(
  NAMED_KEYS.flatMap(({ code, name, keysyms, alias }) =>
    [name, keysyms?.[0] ?? name, alias ?? name].map((one) => [one.toLowerCase(), { code, mask: 0 }]),
  ),
);

const byCharacter = new Map([
  ...TEXT_KEYS.flatMap(({ code, symbols }) =>
    symbols.map((character, level) => [character, { code, mask: level * SHIFT }] as const),
  ),
  ...Object.entries({
    ' ': 'space',
    '\t': 'tab',
    '\n': 'enter',
    '\r': 'enter',
    '\b': 'backspace',
    '\x1b': 'escape',
  }).map(([character, name]) => [character, byName.get(name)!] as const),
]);

/** For a character, or a key's name in any case. */
export function strokeFor(key: string): Stroke | undefined {
  return byCharacter.get(key) ?? (key.length > 1 ? byName.get(key.toLowerCase()) : undefined);
}

function keysymOf(character: string): string {
  return `U${character.codePointAt(0)!.toString(16).padStart(4, '0')}`;
}

/** An xkb keymap that needs no other file. `extra` has a character for some of the spare codes. */
export function keymapText(extra: ReadonlyMap<number, string>): string {
  const textKeys = TEXT_KEYS.map(({ code, symbols }) => {
    const keysyms = [...symbols, ...(extra.get(code) ?? [])].map(keysymOf);
    return `key <K${code}> { type = "THREE_LEVEL", repeat = true, [ ${keysyms.join(', ')} ] };`;
  });
  const namedKeys = NAMED_KEYS.map(({ code, name, keysyms = [name], holds }) => {
    const type = keysyms.length > 1 ? 'TWO_LEVEL' : 'ONE_LEVEL';
    const key = `key <K${code}> { type = "${type}", repeat = ${!holds}, [ ${keysyms.join(', ')} ] };`;
    return holds ? `${key} modifier_map ${holds[1]} { <K${code}> };` : key;
  });
  const codes = [...TEXT_KEYS, ...NAMED_KEYS].map(({ code }) => `<K${code}> = ${code + 8};`);
  return `xkb_keymap {
xkb_keycodes "waygate" { minimum = 8; maximum = 255; ${codes.join(' ')} };
xkb_types "waygate" {
  virtual_modifiers Alt, Super;
  type "ONE_LEVEL" { modifiers = none; };
  type "TWO_LEVEL" { modifiers = Shift; map[Shift] = 2; };
  type "THREE_LEVEL" { modifiers = Shift + Mod5; map[Shift] = 2; map[Mod5] = 3; map[Shift + Mod5] = 3; };
};
xkb_compatibility "waygate" {
  virtual_modifiers Alt, Super;
  interpret Alt_L { virtualModifier = Alt; action = SetMods(modifiers = modMapMods); };
  interpret Super_L { virtualModifier = Super; action = SetMods(modifiers = modMapMods); };
  interpret Any + AnyOf(all) { action = SetMods(modifiers = modMapMods); };
};
xkb_symbols "waygate" {
name[Group1] = "English (US)";
${[...textKeys, ...namedKeys].join('\n')}
};
};
`;
}
