/** Input as an app wants it: keys by name and with repeat, and positions in the pixels of its frames. */
import type { Point } from '../../graphics/geometry.js';
import type { InputEvent } from '../../graphics/input.js';
import { systemClock } from '../../sys/clock.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import { XkbState } from '../../sys/xkb.js';
import type { DisplayConnection } from '../connection.js';
import { Seats } from '../seat.js';
import type { ClientWindow } from '../window.js';

/** A key that went down, repeated or came up. */
export interface KeyEvent {
  /** The keysym's name, such as `a`, `A`, `space` or `Escape`. A release has that of its press. */
  readonly key: string;
  /** The key's position on the keyboard, whatever the keymap: its evdev code. */
  readonly code: number;
  /** What a press types, if anything. */
  readonly text: string;
  /** False when the key comes up. */
  readonly pressed: boolean;
  /** Whether this press is a repeat of a key that is held down. */
  readonly repeat: boolean;
  /** Whether Shift is held. */
  readonly shift: boolean;
  /** Whether Control is held. */
  readonly ctrl: boolean;
  /** Whether Alt is held. */
  readonly alt: boolean;
  /** Whether the Super, or logo, key is held. */
  readonly meta: boolean;
}

const BUTTONS = ['left', 'right', 'middle', 'back', 'forward'] as const;
const BTN_LEFT = 0x110;

/** What `app.on()` can listen to. Positions and distances are in the pixels of a frame, from its top left corner. */
export interface AppEvents {
  /** A key went down, repeated or came up. */
  key: KeyEvent;
  /** The pointer moved. */
  pointer: Point;
  /** A mouse button went down or came up. */
  button: Point & { readonly button: (typeof BUTTONS)[number]; readonly pressed: boolean };
  /** The wheel or the touchpad scrolled. Positive is right and down. */
  scroll: Point;
  /** A finger touched the screen, moved or lifted. `id` tells fingers apart. */
  touch: Point & { readonly id: number; readonly phase: 'down' | 'move' | 'up' };
  /** The next frame has another size. */
  resize: { readonly width: number; readonly height: number; readonly scale: number };
}

export type Emit = <Type extends keyof AppEvents>(type: Type, event: AppEvents[Type]) => void;

/** Every keymap has its eight real modifiers in the same bits. */
const [SHIFT, CONTROL, MOD1, MOD4] = [1, 4, 8, 64];

export class AppInput implements Disposable {
  readonly #scope = new Scope();
  readonly #keymap = this.#scope.use(new Slot<XkbState>());
  readonly #repeatTimer = this.#scope.use(new Slot());
  readonly #heldKeys = new Map<number, string>();
  readonly #fingers = new Map<number, Point>();
  #repeat = { rate: 25, delay: 600 };
  #repeating: number | undefined;
  #pointer: Point = { x: 0, y: 0 };
  #pointerSeen = false;

  constructor(
    connection: DisplayConnection,
    private readonly window: ClientWindow,
    private readonly emit: Emit,
  ) {
    const seats = new Seats(connection, window, {
      cursor: 'arrow',
      input: (event) => this.#scope.disposed || this.#handle(event),
      repeat: (rate, delay) => (this.#repeat = { rate, delay }),
    });
    this.#scope.use(seats);
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }

  #handle(event: InputEvent): void {
    switch (event.type) {
      case 'keymap':
        return this.#keymap.set(new XkbState(event.text));
      case 'modifiers':
        if (this.#keymap.value) this.#keymap.value.modifiers = event.modifiers;
        return;
      case 'key':
        return this.#key(event.key, event.pressed, false);
      case 'position': {
        const at = this.#inPixels(event.at);
        // A compositor may follow `enter` with a `motion` to the same point.
        if (this.#pointerSeen && at.x === this.#pointer.x && at.y === this.#pointer.y) return;
        this.#pointerSeen = true;
        return this.emit('pointer', (this.#pointer = at));
      }
      case 'button': {
        const button = BUTTONS[event.button - BTN_LEFT];
        return button && this.emit('button', { ...this.#pointer, button, pressed: event.pressed });
      }
      case 'scroll': {
        const { x = 0, y = 0 } = event.scroll;
        const { scale } = this.window.state;
        if (x || y) this.emit('scroll', { x: x * scale, y: y * scale });
        return;
      }
      case 'touch-down':
      case 'touch-motion': {
        const at = this.#inPixels(event.at);
        this.#fingers.set(event.id, at);
        return this.emit('touch', {
          ...at,
          id: event.id,
          phase: event.type === 'touch-down' ? 'down' : 'move',
        });
      }
      case 'touch-up':
      case 'touch-cancel': {
        const at = this.#fingers.get(event.id)!;
        this.#fingers.delete(event.id);
        return this.emit('touch', { ...at, id: event.id, phase: 'up' });
      }
    }
  }

  #key(code: number, pressed: boolean, repeat: boolean): void {
    const keymap = this.#keymap.value;
    if (!keymap) return;
    const { name, text } = keymap.meaning(code);
    const key = pressed ? name : (this.#heldKeys.get(code) ?? name);
    if (pressed) this.#heldKeys.set(code, key);
    else this.#heldKeys.delete(code);

    const { rate, delay } = this.#repeat;
    if (pressed && rate > 0 && keymap.repeats(code)) {
      this.#repeating = code;
      this.#repeatTimer.set(
        systemClock.after(repeat ? 1000 / rate : delay, () => this.#key(code, true, true)),
      );
    } else if (code === this.#repeating) {
      this.#repeatTimer.set(undefined);
    }

    const { depressed, latched } = keymap.modifiers;
    const held = (modifier: number): boolean => ((depressed | latched) & modifier) !== 0;
    const modifiers = { shift: held(SHIFT), ctrl: held(CONTROL), alt: held(MOD1), meta: held(MOD4) };
    const typed = pressed && !/\p{Cc}/u.test(text) ? text : '';
    this.emit('key', { key, code, text: typed, pressed, repeat, ...modifiers });
  }

  /** To the protocol's precision, so that a whole pixel comes out whole. */
  #inPixels({ x, y }: Point): Point {
    const { width, height } = this.window.state.pixels;
    return { x: Math.round(x * width * 256) / 256, y: Math.round(y * height * 256) / 256 };
  }
}
