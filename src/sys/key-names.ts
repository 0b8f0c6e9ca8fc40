/** What the keys are called: by Playwright, by the web's KeyboardEvent, and by xdotool, which uses X keysyms. */
import { WaygateError } from './errors.js';
import { show } from './options.js';
import { findKeysym, type Keysym } from './xkb.js';

/** A key's evdev code, and the modifiers that select one of its symbols. */
export interface Stroke {
  readonly code: number;
  readonly mask: number;
}

/** A key in a fixed place, or a symbol whose place depends on the keyboard layout. */
export type Key = Stroke | Keysym;

/** xkb's real modifiers, in the order of their bits. */
export const MODIFIER_NAMES = ['Shift', 'Lock', 'Control', 'Mod1', 'Mod2', 'Mod3', 'Mod4', 'Mod5'];
export const [SHIFT, CAPS_LOCK, CONTROL, ALT, NUM_LOCK, LEVEL_FIVE, SUPER, ALT_GRAPH] = [
  1, 2, 4, 8, 16, 32, 64, 128,
];

/** A key that means the same in every layout. */
export interface FixedKey {
  readonly code: number;
  /** A second one is for Shift, or on the keypad for Num Lock. */
  readonly keysyms: readonly string[];
  /** Its other names. */
  readonly names: readonly string[];
  /** The modifier that it holds or locks. */
  readonly modifier: number;
}

function key(code: number, keysyms: string, names = '', modifier = 0): FixedKey {
  return { code, keysyms: keysyms.split(' '), names: names.split(' ').filter(Boolean), modifier };
}

const FUNCTION_KEYS = [
  59,
  60,
  61,
  62,
  63,
  64,
  65,
  66,
  67,
  68,
  87,
  88,
  ...Array.from({ length: 12 }, (_, i) => 183 + i),
];
const KEYPAD = {
  Insert: 82,
  End: 79,
  Down: 80,
  Next: 81,
  Left: 75,
  Begin: 76,
  Right: 77,
  Home: 71,
  Up: 72,
  Prior: 73,
};

export const RIGHT_ALT = key(100, 'Alt_R', 'AltRight', ALT);
export const ALT_GRAPH_KEY = key(84, 'ISO_Level3_Shift', 'AltGraph AltGr', ALT_GRAPH);

export const FIXED_KEYS: readonly FixedKey[] = [
  key(42, 'Shift_L', 'Shift ShiftLeft', SHIFT),
  key(54, 'Shift_R', 'ShiftRight', SHIFT),
  key(29, 'Control_L', 'Control Ctrl ControlLeft ControlOrMeta', CONTROL),
  key(97, 'Control_R', 'ControlRight', CONTROL),
  key(56, 'Alt_L', 'Alt AltLeft', ALT),
  key(125, 'Super_L', 'Meta Super MetaLeft', SUPER),
  key(126, 'Super_R', 'MetaRight', SUPER),
  RIGHT_ALT,
  ALT_GRAPH_KEY,
  key(58, 'Caps_Lock', 'CapsLock', CAPS_LOCK),
  key(69, 'Num_Lock', 'NumLock', NUM_LOCK),
  key(70, 'Scroll_Lock', 'ScrollLock'),
  key(28, 'Return', 'Enter'),
  key(15, 'Tab ISO_Left_Tab'),
  key(57, 'space'),
  key(14, 'BackSpace'),
  key(1, 'Escape', 'Esc'),
  key(110, 'Insert'),
  key(111, 'Delete'),
  key(102, 'Home'),
  key(107, 'End'),
  key(104, 'Prior', 'PageUp Page_Up'),
  key(109, 'Next', 'PageDown Page_Down'),
  key(103, 'Up', 'ArrowUp'),
  key(108, 'Down', 'ArrowDown'),
  key(105, 'Left', 'ArrowLeft'),
  key(106, 'Right', 'ArrowRight'),
  key(127, 'Menu', 'ContextMenu'),
  key(99, 'Print', 'PrintScreen'),
  key(119, 'Pause'),
  key(138, 'Help'),
  ...FUNCTION_KEYS.map((code, index) => key(code, `F${index + 1}`)),
  ...Object.entries(KEYPAD).map(([name, code], digit) =>
    key(code, `KP_${name} KP_${digit}`, `Numpad${digit}`),
  ),
  key(83, 'KP_Delete KP_Decimal', 'NumpadDecimal'),
  key(96, 'KP_Enter', 'NumpadEnter'),
  key(78, 'KP_Add', 'NumpadAdd'),
  key(74, 'KP_Subtract', 'NumpadSubtract'),
  key(55, 'KP_Multiply', 'NumpadMultiply'),
  key(98, 'KP_Divide', 'NumpadDivide'),
  key(117, 'KP_Equal', 'NumpadEqual'),
  key(121, 'KP_Separator', 'NumpadComma'),
  key(113, 'XF86AudioMute', 'AudioVolumeMute'),
  key(114, 'XF86AudioLowerVolume', 'AudioVolumeDown'),
  key(115, 'XF86AudioRaiseVolume', 'AudioVolumeUp'),
  key(163, 'XF86AudioNext', 'MediaTrackNext'),
  key(164, 'XF86AudioPlay', 'MediaPlayPause'),
  key(165, 'XF86AudioPrev', 'MediaTrackPrevious'),
  key(166, 'XF86AudioStop', 'MediaStop'),
  key(158, 'XF86Back', 'BrowserBack'),
  key(159, 'XF86Forward', 'BrowserForward'),
  key(173, 'XF86Reload', 'BrowserRefresh'),
];

const named = (prefix: string, characters: string): string =>
  [...characters].map((one) => prefix + one).join(' ');

/** The keys that type text, in rows of consecutive codes: the first code, their names, and what a US keyboard has on them. */
export const TEXT_ROWS = [
  [2, `${named('Digit', '1234567890')} Minus Equal`, '1234567890-=', '!@#$%^&*()_+'],
  [16, `${named('Key', 'QWERTYUIOP')} BracketLeft BracketRight`, 'qwertyuiop[]', 'QWERTYUIOP{}'],
  [30, `${named('Key', 'ASDFGHJKL')} Semicolon Quote Backquote`, "asdfghjkl;'`", 'ASDFGHJKL:"~'],
  [43, `Backslash ${named('Key', 'ZXCVBNM')} Comma Period Slash`, '\\zxcvbnm,./', '|ZXCVBNM<>?'],
  [86, 'IntlBackslash', '<', '>'],
] as const;

const byCode = new Map(
  TEXT_ROWS.flatMap(([first, names]) =>
    names.split(' ').map((name, index) => [name, { code: first + index, mask: 0 }]),
  ),
);

/** In lower case. */
const byName = new Map(
  FIXED_KEYS.flatMap(({ code, keysyms: [plain, second], names }) => [
    ...[plain!, ...names].map((name) => [name.toLowerCase(), { code, mask: 0 }] as const),
    ...(second
      ? [[second.toLowerCase(), { code, mask: second.startsWith('KP_') ? NUM_LOCK : SHIFT }] as const]
      : []),
  ]),
);

const WHITE_SPACE: Readonly<Record<string, string>> = {
  ' ': 'space',
  '\t': 'tab',
  '\n': 'enter',
  '\r': 'enter',
  '\b': 'backspace',
  '\x1b': 'escape',
};

export function keysymFor(character: string): Keysym {
  return { name: `U${character.codePointAt(0)!.toString(16).padStart(4, '0')}`, text: character };
}

function lookUp(name: string): Key | undefined {
  // Control characters and lone surrogates have no keysym.
  if ([...name].length === 1)
    return (
      byName.get(WHITE_SPACE[name] ?? '') ?? (/[\p{Cc}\p{Cs}]/u.test(name) ? undefined : keysymFor(name))
    );
  // xdotool takes a number for an X key code, which is 8 more than evdev's.
  if (/^\d+$/.test(name)) return +name > 8 && +name < 256 ? { code: +name - 8, mask: 0 } : undefined;
  const fixed = byCode.get(name) ?? byName.get(name.toLowerCase());
  if (fixed) return fixed;
  const keysym = findKeysym(name);
  if (keysym) return byName.get(keysym.name.toLowerCase()) ?? keysym;
  return [...byCode].find(([code]) => code.toLowerCase() === name.toLowerCase())?.[1];
}

export function parseKey(name: string): Key {
  const found = lookUp(name);
  if (found) return found;
  throw new WaygateError(
    'testing.invalid-argument',
    `There is no key ${show(name)}. A key is a printable character, a name such as Enter, ArrowUp or F5, ` +
      'a physical key such as KeyA or Numpad8, or an X keysym such as plus or dead_acute.',
  );
}

/** The keys of a chord such as `Control+Shift+v`, in the order in which they go down. */
export function parseChord(chord: string): Key[] {
  const parts = chord.split(/(?<=[^+])\+/);
  // Control+C is how people write it, and they do not mean Shift.
  const keys = parts.length > 1 ? parts.map((key) => key.replace(/^[A-Z]$/, (c) => c.toLowerCase())) : parts;
  return keys.map(parseKey);
}

/** One key, with the modifiers that are held as it goes down. */
export interface Shortcut {
  readonly modifiers: number;
  readonly key: Key;
}

/** Returns nothing if a key before the last is not a modifier that can be held. */
export function shortcutOf(keys: readonly Key[]): Shortcut | undefined {
  const held = keys
    .slice(0, -1)
    .map((key) => FIXED_KEYS.find(({ code }) => 'code' in key && code === key.code)?.modifier ?? 0);
  if (held.some((modifier) => !(modifier & ~(CAPS_LOCK | NUM_LOCK)))) return undefined;
  return { modifiers: held.reduce((all, modifier) => all | modifier, 0), key: keys.at(-1)! };
}
