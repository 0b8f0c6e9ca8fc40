/** The mouse and the touch screen, at points in global coordinates. */
import type { Seat } from '../compositor/seat/seat.js';
import type { Touch } from '../compositor/seat/touch.js';
import type { Surface } from '../compositor/surface.js';
import type { Point } from '../graphics/geometry.js';
import { oneOf, type OptionTypes, show, whole } from '../sys/options.js';
import { check, invalid, POINT } from './checks.js';
import type { Driver } from './driver.js';
import type { Step, WaitOptions } from './step.js';

const BUTTONS = { left: 0x110, right: 0x111, middle: 0x112, back: 0x113, forward: 0x114 };
/** In logical pixels, as libinput reports one click of a wheel. */
const WHEEL_CLICK = 15;
const DRAG_STEPS = 10;

export interface ButtonOptions extends WaitOptions {
  /** The default is `left`. */
  readonly button?: 'left' | 'right' | 'middle' | 'back' | 'forward';
}

export interface FingerOptions extends WaitOptions {
  /** Tells the fingers of one gesture apart. The default is 0. */
  readonly finger?: number;
}

/** @internal */
export const BUTTON = { button: oneOf(Object.keys(BUTTONS)) };
/** @internal */
export const CLICK = { ...BUTTON, count: whole(1, 100) };
const FINGER = { finger: whole(0, 9) };

/** @internal The movements of one call. Each returns once the program under it has read it. */
export class PointerActions {
  readonly #seat: Seat;

  constructor(
    private readonly driver: Driver,
    private readonly step: Step,
  ) {
    this.#seat = driver.display.compositor.seat;
  }

  move(to: Point): Promise<void> {
    return this.#point(() => this.#seat.pointer.moveTo(to));
  }

  button(pressed: boolean, { button = 'left' }: ButtonOptions): Promise<void> {
    return this.#point(() => this.#seat.pointer.button(BUTTONS[button], pressed));
  }

  /** All in one go, so that no load on the machine can make a long press of it, or two clicks of a double click. */
  async click(at: Point, { button = 'left', count = 1 }: ButtonOptions & { count?: number }): Promise<void> {
    await this.move(at);
    await this.#point(() => {
      for (let edge = 0; edge < 2 * count; edge++) this.#seat.pointer.button(BUTTONS[button], edge % 2 === 0);
    });
  }

  async drag(from: Point, to: Point, options: ButtonOptions): Promise<void> {
    await this.move(from);
    try {
      await this.button(true, options);
      for (let step = 1; step <= DRAG_STEPS; step++) {
        const between = (axis: 'x' | 'y'): number =>
          from[axis] + ((to[axis] - from[axis]) * step) / DRAG_STEPS;
        await this.move({ x: between('x'), y: between('y') });
        // A toolkit acts on motion with its next frame, and only then starts a drag or accepts a drop.
        await this.#nextFrame(from);
      }
    } finally {
      await this.button(false, options);
    }
  }

  wheel({ x = 0, y = 0 }: Partial<Point>): Promise<void> {
    check('The clicks', { x, y }, POINT);
    if (!x && !y) throw invalid('The wheel needs clicks to turn by, such as { y: 3 }.');
    const scroll = {
      ...(x && { x: x * WHEEL_CLICK, x120: Math.round(x * 120) }),
      ...(y && { y: y * WHEEL_CLICK, y120: Math.round(y * 120) }),
    };
    return this.#point(() => this.#seat.pointer.scroll({ source: 'wheel', ...scroll }));
  }

  touch(at: Point | undefined, movement: (touch: Touch) => void): Promise<void> {
    movement(this.#seat.touch);
    return this.driver.roundTrip(this.step, this.#under(at) ?? this.#seat.focus.surface);
  }

  tap(at: Point, finger = 0): Promise<void> {
    return this.touch(at, (touch) => {
      touch.down(finger, at);
      touch.up(finger);
    });
  }

  async #nextFrame(at: Point): Promise<void> {
    const output = this.driver.display.compositor.outputs.at(at);
    if (!output?.screen.state.on || this.driver.stepped) return;
    await new Promise<void>((resolve) => output.afterNextFrame(resolve));
    await this.driver.roundTrip(this.step, this.#under(at));
  }

  /** A button that comes up outside the window that it went down in concerns two programs. */
  async #point(movement: () => void): Promise<void> {
    const { pointer } = this.#seat;
    const before = pointer.focus?.surface;
    movement();
    const after = pointer.focus?.surface ?? this.#under(pointer.position);
    if (before && before.client !== after?.client) await this.driver.roundTrip(this.step, before);
    await this.driver.roundTrip(this.step, after);
  }

  #under(point: Point | undefined): Surface | undefined {
    return point && this.driver.display.compositor.scene.hit(point)?.surface;
  }
}

abstract class Device {
  readonly #driver: Driver;
  readonly #name: string;

  /** @internal */
  constructor(driver: Driver, name: string) {
    this.#driver = driver;
    this.#name = name;
  }

  /** @internal */
  protected act(
    call: { method: string; args?: unknown[]; options: WaitOptions; accepts?: OptionTypes },
    movement: (pointer: PointerActions) => Promise<void>,
  ): Promise<void> {
    return this.#driver.perform({ kind: 'action', on: this.#name, ...call }, async (step) => {
      await step.acting();
      await movement(new PointerActions(this.#driver, step));
    });
  }

  /** @internal */
  protected onScreen(point: Point): Point {
    check('The point', point, POINT);
    if (!this.#driver.display.compositor.outputs.at(point)) throw invalid(`${show(point)} is on no output.`);
    return { x: point.x, y: point.y };
  }
}

export class Mouse extends Device {
  move(to: Point, options: WaitOptions = {}): Promise<void> {
    return this.act({ method: 'move', args: [to], options }, (pointer) => pointer.move(this.onScreen(to)));
  }

  down(options: ButtonOptions = {}): Promise<void> {
    return this.act({ method: 'down', options, accepts: BUTTON }, (pointer) => pointer.button(true, options));
  }

  up(options: ButtonOptions = {}): Promise<void> {
    return this.act({ method: 'up', options, accepts: BUTTON }, (pointer) => pointer.button(false, options));
  }

  click(at: Point, options: ButtonOptions & { readonly count?: number } = {}): Promise<void> {
    return this.act({ method: 'click', args: [at], options, accepts: CLICK }, (pointer) =>
      pointer.click(this.onScreen(at), options),
    );
  }

  /** Turns the wheel by that many clicks: down and to the right if they are positive. */
  wheel(clicks: Partial<Point>, options: WaitOptions = {}): Promise<void> {
    return this.act({ method: 'wheel', args: [clicks], options }, (pointer) => pointer.wheel(clicks));
  }
}

export class Touchscreen extends Device {
  down(at: Point, options: FingerOptions = {}): Promise<void> {
    return this.act({ method: 'down', args: [at], options, accepts: FINGER }, (pointer) =>
      pointer.touch(at, (touch) => touch.down(options.finger ?? 0, this.onScreen(at))),
    );
  }

  move(to: Point, options: FingerOptions = {}): Promise<void> {
    return this.act({ method: 'move', args: [to], options, accepts: FINGER }, (pointer) =>
      pointer.touch(to, (touch) => touch.motion(options.finger ?? 0, this.onScreen(to))),
    );
  }

  up(options: FingerOptions = {}): Promise<void> {
    return this.act({ method: 'up', options, accepts: FINGER }, (pointer) =>
      pointer.touch(undefined, (touch) => touch.up(options.finger ?? 0)),
    );
  }
}
