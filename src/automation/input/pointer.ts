/** The mouse and the touch screen, at points in global coordinates. */
import * as v from 'valibot';
import type { Seat } from '../../compositor/seat/seat.js';
import type { Touch } from '../../compositor/seat/touch.js';
import type { Surface } from '../../compositor/surface.js';
import type { Point } from '../../graphics/geometry.js';
import { described, oneOf, show, whole } from '../../sys/options.js';
import { invalid, NUMBER, POINT } from '../checks.js';
import type { Driver } from '../server/driver.js';
import { action, type Methods, type OptionValues, type CallTarget } from '../server/method.js';
import type { Step } from '../server/call-context.js';

const BUTTONS = { left: 0x110, right: 0x111, middle: 0x112, back: 0x113, forward: 0x114 };
/** In logical pixels, as libinput reports one click of a wheel. */
const WHEEL_CLICK = 15;
const DRAG_STEPS = 10;

export const BUTTON = { button: oneOf(Object.keys(BUTTONS) as (keyof typeof BUTTONS)[]) };
export const CLICK = { ...BUTTON, count: whole(1, 100) };
export const CLICKS = described(
  '{ x, y }, of which one may be left out',
  v.partial(v.object({ x: NUMBER, y: NUMBER })),
);
const FINGER = { finger: whole(0, 9) };

type Button = OptionValues<typeof BUTTON>;

/** The movements of one call. Each returns once the program under it has read it. */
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

  moveBy(delta: Point): Promise<void> {
    return this.#point(() => this.#seat.pointer.moveBy(delta));
  }

  button(pressed: boolean, { button = 'left' }: Button): Promise<void> {
    return this.#point(() => this.#seat.pointer.button(BUTTONS[button], pressed));
  }

  /** All in one go, so that no load on the machine can make a long press of it, or two clicks of a double click. */
  async click(at: Point, { button = 'left', count = 1 }: OptionValues<typeof CLICK>): Promise<void> {
    await this.move(at);
    await this.#point(() => {
      for (let edge = 0; edge < 2 * count; edge++) this.#seat.pointer.button(BUTTONS[button], edge % 2 === 0);
    });
  }

  async drag(from: Point, to: Point, options: Button): Promise<void> {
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

/** `points` must each be on an output. */
async function pointerFor({ driver }: CallTarget, step: Step, ...points: Point[]): Promise<PointerActions> {
  for (const point of points)
    if (!driver.display.compositor.outputs.at(point)) throw invalid(`${show(point)} is on no output.`);
  await step.acting();
  return new PointerActions(driver, step);
}

export const POINTER_METHODS: Methods<CallTarget> = {
  'mouse.move': action({ to: POINT }, {}, async (display, { to }, step) =>
    (await pointerFor(display, step, to)).move(to),
  ),
  'mouse.moveBy': action({ delta: POINT }, {}, async (display, { delta }, step) =>
    (await pointerFor(display, step)).moveBy(delta),
  ),
  'mouse.down': action({}, BUTTON, async (display, options, step) =>
    (await pointerFor(display, step)).button(true, options),
  ),
  'mouse.up': action({}, BUTTON, async (display, options, step) =>
    (await pointerFor(display, step)).button(false, options),
  ),
  'mouse.click': action({ at: POINT }, CLICK, async (display, { at, ...options }, step) =>
    (await pointerFor(display, step, at)).click(at, options),
  ),
  'mouse.drag': action({ from: POINT, to: POINT }, BUTTON, async (display, { from, to, ...options }, step) =>
    (await pointerFor(display, step, from, to)).drag(from, to, options),
  ),
  'mouse.wheel': action({ clicks: CLICKS }, {}, async (display, { clicks }, step) =>
    (await pointerFor(display, step)).wheel(clicks),
  ),
  'touch.tap': action({ at: POINT }, FINGER, async (display, { at, finger }, step) =>
    (await pointerFor(display, step, at)).tap(at, finger),
  ),
  'touch.down': action({ at: POINT }, FINGER, async (display, { at, finger = 0 }, step) =>
    (await pointerFor(display, step, at)).touch(at, (touch) => touch.down(finger, at)),
  ),
  'touch.move': action({ to: POINT }, FINGER, async (display, { to, finger = 0 }, step) =>
    (await pointerFor(display, step, to)).touch(to, (touch) => touch.motion(finger, to)),
  ),
  'touch.up': action({}, FINGER, async (display, { finger = 0 }, step) =>
    (await pointerFor(display, step)).touch(undefined, (touch) => touch.up(finger)),
  ),
};
