/** What backends report of keyboards, pointers and touch screens. Codes are evdev's. */
import type { Modifiers } from '../sys/xkb.js';
import type { Point } from './geometry.js';
import type { Screen } from './screen.js';

/** From 0 to 1 across the screen as it is scanned out, before any rotation. No screen means the first. */
export interface ScreenPoint extends Point {
  readonly screen?: Screen;
  /** The name of the input device. */
  readonly device?: string;
}

export interface Scroll {
  readonly source: 'wheel' | 'finger' | 'continuous' | 'tilt';
  /** In logical pixels. Zero from a finger means that it has lifted; an axis that is left out did not move. */
  readonly x?: number;
  readonly y?: number;
  /** In 120ths of a wheel's click. */
  readonly x120?: number;
  readonly y120?: number;
  /** Set for natural scrolling, which goes against the direction of the fingers or the wheel. */
  readonly inverted?: boolean;
}

/** One step of a touchpad gesture. Only a pinch has a `scale`, since its start, and a clockwise `rotation` in degrees. */
export type Gesture =
  | { readonly phase: 'begin'; readonly kind: 'swipe' | 'pinch' | 'hold'; readonly fingers: number }
  | { readonly phase: 'update'; readonly delta: Point; readonly scale?: number; readonly rotation?: number }
  | { readonly phase: 'end'; readonly cancelled: boolean };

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
  /** A cancelled touch, such as that of a palm, is no tap. */
  | { readonly type: 'touch-up' | 'touch-cancel'; readonly id: number }
  | { readonly type: 'gesture'; readonly gesture: Gesture }
  /** The user has done something that no client is told of, such as opening the lid. */
  | { readonly type: 'activity' }
  /** Input has gone elsewhere, as on a VT switch: let go of every key, button and finger. */
  | { readonly type: 'release-all' };
