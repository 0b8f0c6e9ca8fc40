/** What backends report of keyboards, pointers and touch screens. Codes are evdev's. */
import type { Modifiers } from '../sys/xkb.js';
import type { Point } from './geometry.js';
import type { Screen } from './screen.js';

/** From 0 to 1 across the screen as it is scanned out, before any rotation. No screen means the first. */
export interface ScreenPoint extends Point {
  readonly screen?: Screen;
}

export interface Scroll {
  readonly source: 'wheel' | 'finger' | 'continuous' | 'tilt';
  /** In logical pixels. Zero from a finger means that it has lifted; an axis that is left out did not move. */
  readonly x?: number;
  readonly y?: number;
  /** In 120ths of a wheel's click. */
  readonly x120?: number;
  readonly y120?: number;
}

export type InputEvent =
  | { readonly type: 'key'; readonly key: number; readonly pressed: boolean }
  /** From a host compositor, whose keymap and locks then replace our own. */
  | { readonly type: 'keymap'; readonly text: string }
  | { readonly type: 'modifiers'; readonly modifiers: Modifiers }
  | { readonly type: 'motion'; readonly delta: Point; readonly unaccelerated: Point }
  | { readonly type: 'position'; readonly at: ScreenPoint }
  | { readonly type: 'button'; readonly button: number; readonly pressed: boolean }
  | { readonly type: 'scroll'; readonly scroll: Scroll }
  | { readonly type: 'touch-down' | 'touch-motion'; readonly id: number; readonly at: ScreenPoint }
  | { readonly type: 'touch-up'; readonly id: number }
  /** Input has gone elsewhere, as on a VT switch: let go of every key, button and finger. */
  | { readonly type: 'release-all' };
