/** Input as an app wants it: keys by name and with repeat, and places in the pixels of its frames. */
import type { Point } from '../../graphics/geometry.js';
import type { InputEvent } from '../../graphics/input.js';
import { systemClock } from '../../sys/clock.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import { XkbState } from '../../sys/xkb.js';
import type { DisplayConnection } from '../connection.js';
import { Seats } from '../seat.js';
import type { ClientWindow } from '../window.js';

export interface KeyEvent {
  /** The keysym's name, such as `a`, `A`, `space` or `Escape`. A release has that of its press. */
  readonly key: string;
  /** The key's place on the keyboard, whatever the keymap: its evdev code. */
  readonly code: number;
  /** What a press types, if anything. */
  readonly text: string;
  readonly pressed: boolean;
  readonly repeat: boolean;
  readonly shift: boolean;
  readonly ctrl: boolean;
  readonly alt: boolean;
  readonly meta: boolean;
}

const BUTTONS = ['left', 'right', 'middle', 'back', 'forward'] as const;
const BTN_LEFT = 0x110;

/** Places and distances are in the pixels of a frame, from its top left corner. */
export interface AppEvents {
  key: KeyEvent;
  pointer: Point;
  button: Point & { readonly button: (typeof BUTTONS)[number]; readonly pressed: boolean };
  /** Positive is right and down. */
  scroll: Point;
  touch: Point & { readonly id: number; readonly phase: 'down' | 'move' | 'up' };
  /** The next frame has another size. */
  resize: { readonly width: number; readonly height: number; readonly scale: number };
}

export type Emit = <Type extends keyof AppEvents>(type: Type, event: AppEvents[Type]) => void;

/** Every keymap has its eight real modifiers in the same bits. */
const [SHIFT, CONTROL, MOD1, MOD4] = [1, 4, 8, 64];

export class AppInput implements Disposable {
  readonly #scope = new Scope();
  readonly #layout = this.#scope.use(new Slot<XkbState>());
  readonly #repeatTimer = this.#scope.use(new Slot());
  readonly #heldKeys = new Map<number, string>();
  readonly #fingers = new Map<number, Point>();
  #repeat = { rate: 25, delay: 600 };
  #repeating: number | undefined;
  #pointer: Point = { x: 0, y: 0 };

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
        return this.#layout.set(new XkbState(event.text));
      case 'modifiers':
        if (this.#layout.value) this.#layout.value.modifiers = event.modifiers;
        return;
      case 'key':
        return this.#key(event.key, event.pressed, false);
      case 'position':
        return this.emit('pointer', (this.#pointer = this.#inPixels(event.at)));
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
    const layout = this.#layout.value;
    if (!layout) return;
    const { name, text } = layout.meaning(code);
    const key = pressed ? name : (this.#heldKeys.get(code) ?? name);
    if (pressed) this.#heldKeys.set(code, key);
    else this.#heldKeys.delete(code);

    const { rate, delay } = this.#repeat;
    if (pressed && rate > 0 && layout.repeats(code)) {
      this.#repeating = code;
      this.#repeatTimer.set(
        systemClock.after(repeat ? 1000 / rate : delay, () => this.#key(code, true, true)),
      );
    } else if (code === this.#repeating) {
      this.#repeatTimer.set(undefined);
    }

    const { depressed, latched } = layout.modifiers;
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
