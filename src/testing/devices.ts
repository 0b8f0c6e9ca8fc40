/** A display's keyboard, mouse, touch screen, clipboard and frame clock. */
import type { Point } from '../graphics/geometry.js';
import type { Remote } from './remote.js';
import type { WaitOptions } from './viewable.js';

/** Which mouse button to use. */
export interface ButtonOptions extends WaitOptions {
  /** The default is `left`. */
  readonly button?: 'left' | 'right' | 'middle' | 'back' | 'forward';
}

/** How to click. */
export interface ClickOptions extends ButtonOptions {
  /** The number of clicks: 2 for a double click. The default is 1. */
  readonly count?: number;
}

/** Which finger to use. */
export interface FingerOptions extends WaitOptions {
  /** A number from 0 to 9 that tells the fingers of one gesture apart. The default is 0. */
  readonly finger?: number;
}

/** What kind of content is on the clipboard. */
export interface ClipboardOptions extends WaitOptions {
  /** A MIME type, such as `image/png`. The default is plain text. */
  readonly type?: string;
}

/** Sends keys to whatever has the keyboard focus. Each call returns once the program has read them. */
export interface DisplayKeyboard {
  /** Types any Unicode text, one key at a time. A newline is Enter. */
  type(text: string, options?: WaitOptions): Promise<void>;
  /** Presses and releases a key, such as `Enter`, `KeyA` or `dead_acute`, or a chord, such as `Control+Shift+v`. */
  press(chord: string, options?: WaitOptions): Promise<void>;
  /** Presses a key, and holds it until `up`. */
  down(key: string, options?: WaitOptions): Promise<void>;
  /** Releases a key. This needs no focus, since the key may have closed its window. */
  up(key: string, options?: WaitOptions): Promise<void>;
  /** Switches to an xkb keyboard layout, such as `de` or `us(dvorak)`. */
  setLayout(name: string, options?: WaitOptions): Promise<void>;
  /**
   * Shows `text` as an input method's preedit in the focused text field, in place of any earlier preedit.
   * `cursor` counts characters, and is at the end by default. An empty text cancels the composition.
   */
  compose(text: string, options?: WaitOptions & { readonly cursor?: number }): Promise<void>;
  /** Inserts `text` as an input method does, and ends any composition. No key is pressed. */
  commit(text: string, options?: WaitOptions): Promise<void>;
}

/** The mouse, at points in global coordinates, where the outputs stand side by side from the left. */
export interface DisplayMouse {
  /** Moves the pointer to a point. A program that has locked the pointer gets the difference as relative motion. */
  move(to: Point, options?: WaitOptions): Promise<void>;
  /** Moves the mouse by a distance, as a real one does. This works beyond the edge of the screen too. */
  moveBy(delta: Point, options?: WaitOptions): Promise<void>;
  /** Presses a button where the pointer is, and holds it until `up`. */
  down(options?: ButtonOptions): Promise<void>;
  /** Releases a button. */
  up(options?: ButtonOptions): Promise<void>;
  /** Moves the pointer to a point, and clicks there. */
  click(at: Point, options?: ClickOptions): Promise<void>;
  /** Presses a button at `from`, moves to `to` in steps, and releases it. */
  drag(from: Point, to: Point, options?: ButtonOptions): Promise<void>;
  /** Turns the wheel by that many clicks: down and to the right if they are positive. */
  wheel(clicks: Partial<Point>, options?: WaitOptions): Promise<void>;
}

/** The touch screen, at points in global coordinates. */
export interface DisplayTouchscreen {
  /** Puts a finger down and lifts it again. */
  tap(at: Point, options?: FingerOptions): Promise<void>;
  /** Puts a finger down. */
  down(at: Point, options?: FingerOptions): Promise<void>;
  /** Moves a finger that is down. */
  move(to: Point, options?: FingerOptions): Promise<void>;
  /** Lifts a finger. */
  up(options?: FingerOptions): Promise<void>;
}

/** The clipboard. Unlike a program, a test needs no keyboard focus to use it. */
export interface DisplayClipboard {
  /** Puts text on the clipboard, or with `type`, bytes of that type. */
  write(data: string | Uint8Array, options?: ClipboardOptions): Promise<void>;
  /** Waits until the clipboard holds text, and returns it. */
  read(options?: WaitOptions & { readonly type?: undefined }): Promise<string>;
  /** Waits until the clipboard holds content of that MIME type, and returns its bytes. */
  read(options: WaitOptions & { readonly type: string }): Promise<Buffer>;
}

/** Decides when programs may draw their next frame. */
export interface FrameClock {
  /** Frames come at the refresh rate (`real`), as soon as a program has drawn (`fast`), or only on `step`. */
  mode: 'real' | 'fast' | 'stepped';
  /** Lets programs draw one more frame, which they are told is exactly one refresh period after the last. */
  step(): void;
}

/** @internal */
export function keyboardOf(display: Remote): DisplayKeyboard {
  return {
    type: (text, options) => display.call('keyboard.type', { text }, options),
    press: (chord, options) => display.call('keyboard.press', { chord }, options),
    down: (key, options) => display.call('keyboard.down', { key }, options),
    up: (key, options) => display.call('keyboard.up', { key }, options),
    setLayout: (name, options) => display.call('keyboard.setLayout', { name }, options),
    compose: (text, options) => display.call('keyboard.compose', { text }, options),
    commit: (text, options) => display.call('keyboard.commit', { text }, options),
  };
}

/** @internal */
export function mouseOf(display: Remote): DisplayMouse {
  return {
    move: (to, options) => display.call('mouse.move', { to }, options),
    moveBy: (delta, options) => display.call('mouse.moveBy', { delta }, options),
    down: (options) => display.call('mouse.down', {}, options),
    up: (options) => display.call('mouse.up', {}, options),
    click: (at, options) => display.call('mouse.click', { at }, options),
    drag: (from, to, options) => display.call('mouse.drag', { from, to }, options),
    wheel: (clicks, options) => display.call('mouse.wheel', { clicks }, options),
  };
}

/** @internal */
export function touchscreenOf(display: Remote): DisplayTouchscreen {
  return {
    tap: (at, options) => display.call('touch.tap', { at }, options),
    down: (at, options) => display.call('touch.down', { at }, options),
    move: (to, options) => display.call('touch.move', { to }, options),
    up: (options) => display.call('touch.up', {}, options),
  };
}

/** @internal */
export function clipboardOf(display: Remote): DisplayClipboard {
  return {
    write: (data, options) => display.call('clipboard.write', { data }, options),
    read: (options?: ClipboardOptions) => display.call<never>('clipboard.read', {}, options),
  };
}

/** @internal */
export function clockOf(display: Remote): FrameClock {
  return {
    get mode() {
      return display.callSync<FrameClock['mode']>('clock.mode');
    },
    set mode(mode) {
      display.callSync('clock.setMode', { mode });
    },
    step: () => display.callSync('clock.step'),
  };
}
