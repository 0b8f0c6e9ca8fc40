/** The keyboards, pointers and touch screens of a connection that has one window, as one stream of events. */
import { readSync } from 'node:fs';
import type { Point } from '../graphics/geometry.js';
import type { InputEvent, Scroll } from '../graphics/input.js';
import type { UniqueFd } from '../sys/fd.js';
import { dispose, Scope, Slot } from '../sys/scope.js';
import { type Modifiers, NO_MODIFIERS } from '../sys/xkb.js';
import type { DisplayConnection } from './connection.js';
import { WpCursorShapeDeviceV1, WpCursorShapeManagerV1 } from './generated/cursor-shape-v1.js';
import { WlKeyboard, WlPointer, WlSeat, type WlTouch } from './generated/wayland.js';
import type { ClientWindow } from './window.js';

export interface SeatOptions {
  /** The cursor to show while the pointer is over the window. */
  readonly cursor: 'arrow' | 'hidden';
  /** Every press is followed by its release, also when the focus leaves or the device goes. */
  input(event: InputEvent): void;
  /** `rate` is in keys a second, and 0 for no repeat. `delay` is in milliseconds. */
  repeat?(rate: number, delay: number): void;
}

const SCROLL_SOURCES = ['wheel', 'finger', 'continuous', 'tilt'] as const;

/** The keys or buttons that are held down on one device. */
class PressedSet implements Disposable {
  readonly #codes = new Set<number>();

  constructor(private readonly report: (code: number, pressed: boolean) => void) {}

  set(code: number, pressed: boolean): void {
    if (pressed === this.#codes.has(code)) return;
    if (pressed) this.#codes.add(code);
    else this.#codes.delete(code);
    this.report(code, pressed);
  }

  release(): void {
    for (const code of this.#codes) this.set(code, false);
  }

  [Symbol.dispose](): void {
    this.release();
  }
}

export class Seats implements Disposable {
  readonly #scope = new Scope();
  readonly #shapes: WpCursorShapeManagerV1 | undefined;

  constructor(
    connection: DisplayConnection,
    private readonly window: ClientWindow,
    private readonly options: SeatOptions,
  ) {
    const shapes = options.cursor === 'arrow' ? connection.tryBind(WpCursorShapeManagerV1, 1) : undefined;
    this.#shapes = shapes && this.#scope.use(shapes);
    this.#scope.use(connection.bindEach(WlSeat, 8, (seat, scope) => this.#addSeat(seat, scope)));
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }

  #addSeat(seat: WlSeat, seatScope: Scope): void {
    const { keyboard, pointer, touch } = WlSeat.Capability;
    const device = (capability: number, add: (scope: Scope) => void): ((capabilities: number) => void) => {
      const slot = seatScope.use(new Slot<Scope>());
      return (capabilities) => {
        if (!(capabilities & capability)) return slot.set(undefined);
        if (slot.value) return;
        const scope = new Scope();
        slot.set(scope);
        add(scope);
      };
    };
    const devices = [
      device(keyboard, (scope) => this.#addKeyboard(scope.use(seat.getKeyboard()), scope)),
      device(pointer, (scope) => this.#addPointer(scope.use(seat.getPointer()), scope)),
      device(touch, (scope) => this.#addTouch(scope.use(seat.getTouch()), scope)),
    ];
    seat.listen({ capabilities: (capabilities) => devices.forEach((update) => update(capabilities)) });
  }

  /** Keys that are down when the focus arrives were meant for another window, and are left out. */
  #addKeyboard(keyboard: WlKeyboard, scope: Scope): void {
    const { options } = this;
    const keys = new PressedSet((key, pressed) => options.input({ type: 'key', key, pressed }));
    let modifiers = NO_MODIFIERS;
    const report = (now: Modifiers): void =>
      options.input({ type: 'modifiers', modifiers: (modifiers = now) });
    function leave(): void {
      keys.release();
      if (modifiers.depressed) report({ ...modifiers, depressed: 0 });
    }
    scope.defer(leave);
    keyboard.listen({
      keymap(format, fd, size) {
        if (format === WlKeyboard.KeymapFormat.xkbV1)
          options.input({ type: 'keymap', text: readText(fd, size) });
      },
      key: (_serial, _time, key, state) => keys.set(key, state !== WlKeyboard.KeyState.released),
      modifiers: (_serial, depressed, latched, locked, group) =>
        report({ depressed, latched, locked, group }),
      leave,
      repeatInfo: (rate, delay) => options.repeat?.(rate, delay),
    });
  }

  #addPointer(pointer: WlPointer, scope: Scope): void {
    const { options } = this;
    const buttons = scope.use(
      new PressedSet((button, pressed) => options.input({ type: 'button', button, pressed })),
    );
    const shape = this.#shapes && scope.use(this.#shapes.getPointer(pointer));
    const move = (x: number, y: number): void =>
      options.input({ type: 'position', at: this.#normalized(x, y) });

    let scroll: Scroll | undefined;
    const frame = (): void => {
      if (scroll) options.input({ type: 'scroll', scroll });
      scroll = undefined;
    };
    const add = (axis: number, unit: '' | '120', amount: number): void => {
      const field = `${axis === WlPointer.Axis.verticalScroll ? 'y' : 'x'}${unit}` as const;
      scroll = { source: 'wheel', ...scroll, [field]: (scroll?.[field] ?? 0) + amount };
      // Before version 5 no frame event closes a group.
      if (pointer.version < 5) frame();
    };

    pointer.listen({
      enter(serial, _surface, x, y) {
        if (options.cursor === 'hidden') pointer.setCursor(serial, null, 0, 0);
        else shape?.setShape(serial, WpCursorShapeDeviceV1.Shape.default);
        move(x, y);
      },
      leave: () => buttons.release(),
      motion: (_time, x, y) => move(x, y),
      button: (_serial, _time, button, state) => buttons.set(button, state === WlPointer.ButtonState.pressed),
      axis: (_time, axis, amount) => add(axis, '', amount),
      axisStop: (_time, axis) => add(axis, '', 0),
      axisDiscrete: (axis, clicks) => add(axis, '120', 120 * clicks),
      axisValue120: (axis, amount) => add(axis, '120', amount),
      axisSource: (source) => (scroll = { ...scroll, source: SCROLL_SOURCES[source] ?? 'continuous' }),
      frame,
    });
  }

  #addTouch(touch: WlTouch, scope: Scope): void {
    const { options } = this;
    const fingers = new Set<number>();
    const end = (type: 'touch-up' | 'touch-cancel', id: number): unknown =>
      fingers.delete(id) && options.input({ type, id });
    const cancel = (): void => fingers.forEach((id) => end('touch-cancel', id));
    scope.defer(cancel);
    touch.listen({
      down: (_serial, _time, _surface, id, x, y) => {
        fingers.add(id);
        options.input({ type: 'touch-down', id, at: this.#normalized(x, y) });
      },
      motion: (_time, id, x, y) => options.input({ type: 'touch-motion', id, at: this.#normalized(x, y) }),
      up: (_serial, _time, id) => end('touch-up', id),
      cancel,
    });
  }

  /** A position as fractions of the window's size. */
  #normalized(x: number, y: number): Point {
    const { width, height } = this.window.state.size;
    return { x: x / width, y: y / height };
  }
}

/** Reads at an explicit position, because other clients may share the file's offset. */
function readText(fd: UniqueFd, size: number): string {
  const bytes = Buffer.alloc(size);
  const text = bytes.toString('utf8', 0, readSync(fd.get(), bytes, 0, size, 0));
  return text.split('\0', 1)[0]!;
}
