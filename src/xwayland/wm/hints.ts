/** What an X client says about a window in its properties. Any of them may be missing, short, huge or of another type. */

import { clamp, type Size } from '../../graphics/geometry.js';
import { MAX_SIDE } from '../../sys/size.js';
import { numbersOf, type XConnection } from '../x11/connection.js';
import { type AtomName, NONE, type Property } from '../x11/protocol.js';

/** The rest of a longer property is never fetched. A title of this length fits in a Wayland message. */
const MAX_PROPERTY_BYTES = 1024;

export const HINT_PROPERTIES = [
  'WM_NAME',
  '_NET_WM_NAME',
  'WM_CLASS',
  'WM_HINTS',
  'WM_NORMAL_HINTS',
  'WM_PROTOCOLS',
  'WM_TRANSIENT_FOR',
  '_NET_WM_WINDOW_TYPE',
  '_NET_WM_STATE',
] as const satisfies AtomName[];

/** A `notice` is a tooltip, a notification or the icon of a drag: it never takes the keyboard. */
export type WindowType = 'normal' | 'dialog' | 'splash' | 'notice';

const TYPES: readonly (readonly [AtomName, WindowType])[] = [
  ['_NET_WM_WINDOW_TYPE_SPLASH', 'splash'],
  ['_NET_WM_WINDOW_TYPE_DIALOG', 'dialog'],
  ['_NET_WM_WINDOW_TYPE_UTILITY', 'dialog'],
  ['_NET_WM_WINDOW_TYPE_TOOLTIP', 'notice'],
  ['_NET_WM_WINDOW_TYPE_NOTIFICATION', 'notice'],
  ['_NET_WM_WINDOW_TYPE_DND', 'notice'],
];

/** A side of zero has no limit, or no step. */
export interface SizeHints {
  readonly min: Size;
  readonly max: Size;
  readonly base: Size;
  readonly step: Size;
  /** Who has chosen the window's position, if anyone has. */
  readonly placedBy: 'user' | 'program' | undefined;
}

export interface Hints {
  readonly title: string;
  readonly className: string;
  readonly type: WindowType;
  readonly transientFor: number;
  readonly size: SizeHints;
  /** Whether the window manager is to set the input focus on it. */
  readonly input: boolean;
  /** Atoms, as are the `states`. */
  readonly protocols: readonly number[];
  readonly states: readonly number[];
}

export async function readHints(x: XConnection, window: number): Promise<Hints> {
  const [name, netName, classes, wmHints, sizeHints, protocols, transientFor, types, states] =
    await Promise.all(
      HINT_PROPERTIES.map((property) => x.getProperty(window, x.atoms[property], MAX_PROPERTY_BYTES)),
    );
  const [flags = 0, input = 1] = numbersOf(wmHints);
  const [instance = '', className = ''] = stringsOf(x, classes);
  return {
    title: stringsOf(x, netName ?? name)[0] ?? '',
    className: className || instance,
    type: TYPES.find(([atom]) => numbersOf(types).includes(x.atoms[atom]))?.[1] ?? 'normal',
    transientFor: numbersOf(transientFor)[0] ?? NONE,
    size: sizeHintsOf(numbersOf(sizeHints)),
    input: !(flags & 1) || input !== 0,
    protocols: numbersOf(protocols),
    states: numbersOf(states),
  };
}

/** Programs put UTF-8 where the type says Latin-1, so only bytes that cannot be UTF-8 are read as Latin-1. */
function stringsOf({ atoms }: XConnection, property: Property | undefined): string[] {
  if (property?.format !== 8) return [];
  const { type, data, bytesAfter } = property;
  // The limit on its length may have cut a character in two.
  const utf8 = bytesAfter > 0 ? data.toString().replace(/\ufffd$/, '') : data.toString();
  return (type !== atoms.UTF8_STRING && utf8.includes('\ufffd') ? data.toString('latin1') : utf8).split('\0');
}

/** The fields of WM_NORMAL_HINTS are in section 4.1.2.3 of ICCCM. */
function sizeHintsOf(fields: readonly number[]): SizeHints {
  const has = (bit: number): boolean => ((fields[0] ?? 0) & (1 << bit)) !== 0;
  function size(bit: number, index: number): Size {
    const side = (field = 0): number => (has(bit) ? clamp(field | 0, 0, MAX_SIDE) : 0);
    return { width: side(fields[index]), height: side(fields[index + 1]) };
  }
  const [min, max] = [size(4, 5), size(5, 7)];
  const atLeastMin = (side: keyof Size): number => max[side] && Math.max(max[side], min[side]);
  return {
    min,
    max: { width: atLeastMin('width'), height: atLeastMin('height') },
    base: has(8) ? size(8, 15) : min,
    step: size(6, 9),
    placedBy: has(0) ? 'user' : has(2) ? 'program' : undefined,
  };
}

/** The nearest size that the hints allow. `stepped` rounds it down, as to whole rows and columns of a terminal. */
export function constrain(size: Size, { min, max, base, step }: SizeHints, stepped: boolean): Size {
  function fit(side: keyof Size): number {
    const excess = stepped && step[side] ? (size[side] - base[side]) % step[side] : 0;
    return clamp(size[side] - excess, min[side] || 1, max[side] || MAX_SIDE);
  }
  return { width: fit('width'), height: fit('height') };
}
