/** The mouse and the touch screen, at points in global coordinates. */
import type { Seat } from '../../compositor/seat/seat.js';
import type { Touch } from '../../compositor/seat/touch.js';
import type { Surface } from '../../compositor/surface.js';
import type { Point } from '../../graphics/geometry.js';
import { show } from '../../sys/options.js';
import { MOUSE, TOUCH } from '../api/calls.js';
import type { Value } from '../api/schema.js';
import type * as is from '../api/values.js';
import { invalid } from '../checks.js';
import type { CallContext } from '../server/call-context.js';
import type { Driver } from '../server/driver.js';
import { type CallTarget, implement, type Methods } from '../server/method.js';

const BUTTONS = { left: 0x110, right: 0x111, middle: 0x112, back: 0x113, forward: 0x114 };
/** In logical pixels, as libinput reports one click of a wheel. */
const WHEEL_CLICK = 15;
const DRAG_STEPS = 10;

type Button = Value<typeof is.BUTTON>;

/** The movements of one call. Each returns once the program under it has read it. */
export class PointerActions {
  readonly #seat: Seat;

  constructor(
    private readonly driver: Driver,
    private readonly call: CallContext,
  ) {
    this.#seat = driver.display.compositor.seat;
  }

  move(to: Point): Promise<void> {
    return this.#point(() => this.#seat.pointer.moveTo(to));
  }

  moveBy(delta: Point): Promise<void> {
    return this.#point(() => this.#seat.pointer.moveBy(delta));
  }

  button(pressed: boolean, { button = 'left' }: Button): Promise<void> {
    return this.#point(() => this.#seat.pointer.button(BUTTONS[button], pressed));
  }

  /** All in one go, so that no load on the machine can make a long press of it, or two clicks of a double click. */
  async click(at: Point, { button = 'left', count = 1 }: Value<typeof is.CLICK>): Promise<void> {
    await this.move(at);
    await this.#point(() => {
      for (let edge = 0; edge < 2 * count; edge++) this.#seat.pointer.button(BUTTONS[button], edge % 2 === 0);
    });
  }

  async drag(from: Point, to: Point, options: Button): Promise<void> {
    await this.move(from);
    try {
      await this.button(true, options);
      for (let done = 1; done <= DRAG_STEPS; done++) {
        const between = (axis: 'x' | 'y'): number =>
          from[axis] + ((to[axis] - from[axis]) * done) / DRAG_STEPS;
        await this.move({ x: between('x'), y: between('y') });
        // A toolkit acts on motion with its next frame, and only then starts a drag or accepts a drop.
        await this.#nextFrame(from);
      }
    } finally {
      await this.button(false, options);
    }
  }

  wheel({ x = 0, y = 0 }: Partial<Point>): Promise<void> {
    if (!x && !y) throw invalid('The wheel needs clicks to turn by, such as { y: 3 }.');
    const scroll = {
      ...(x && { x: x * WHEEL_CLICK, x120: Math.round(x * 120) }),
      ...(y && { y: y * WHEEL_CLICK, y120: Math.round(y * 120) }),
    };
    return this.#point(() => this.#seat.pointer.scroll({ source: 'wheel', ...scroll }));
  }

  touch(at: Point | undefined, movement: (touch: Touch) => void): Promise<void> {
    movement(this.#seat.touch);
    return this.driver.roundTrip(this.call, this.#under(at) ?? this.#seat.focus.surface);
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
    await this.driver.roundTrip(this.call, this.#under(at));
  }

  /** A button that comes up outside the window that it went down in concerns two programs. */
  async #point(movement: () => void): Promise<void> {
    const { pointer } = this.#seat;
    const before = pointer.focus?.surface;
    movement();
    const after = pointer.focus?.surface ?? this.#under(pointer.position);
    if (before && before.client !== after?.client) await this.driver.roundTrip(this.call, before);
    await this.driver.roundTrip(this.call, after);
  }

  #under(point: Point | undefined): Surface | undefined {
    return point && this.driver.display.compositor.scene.hit(point)?.surface;
  }
}

/** `points` must each be on an output. */
async function pointerFor(
  { driver }: CallTarget,
  call: CallContext,
  ...points: Point[]
): Promise<PointerActions> {
  for (const point of points)
    if (!driver.display.compositor.outputs.at(point)) throw invalid(`${show(point)} is on no output.`);
  await call.acting();
  return new PointerActions(driver, call);
}

export const MOUSE_METHODS: Methods<CallTarget> = implement(MOUSE, {
  'mouse.move': async (display, { to }, call) => (await pointerFor(display, call, to)).move(to),
  'mouse.moveBy': async (display, { delta }, call) => (await pointerFor(display, call)).moveBy(delta),
  'mouse.down': async (display, options, call) => (await pointerFor(display, call)).button(true, options),
  'mouse.up': async (display, options, call) => (await pointerFor(display, call)).button(false, options),
  'mouse.click': async (display, { at, ...options }, call) =>
    (await pointerFor(display, call, at)).click(at, options),
  'mouse.drag': async (display, { from, to, ...options }, call) =>
    (await pointerFor(display, call, from, to)).drag(from, to, options),
  'mouse.wheel': async (display, { clicks }, call) => (await pointerFor(display, call)).wheel(clicks),
});

export const TOUCH_METHODS: Methods<CallTarget> = implement(TOUCH, {
  'touch.tap': async (display, { at, finger }, call) => (await pointerFor(display, call, at)).tap(at, finger),
  'touch.down': async (display, { at, finger = 0 }, call) =>
    (await pointerFor(display, call, at)).touch(at, (touch) => touch.down(finger, at)),
  'touch.move': async (display, { to, finger = 0 }, call) =>
    (await pointerFor(display, call, to)).touch(to, (touch) => touch.motion(finger, to)),
  'touch.up': async (display, { finger = 0 }, call) =>
    (await pointerFor(display, call)).touch(undefined, (touch) => touch.up(finger)),
});
