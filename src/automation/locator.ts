/** Locators: they name a window or a popup, and look for it anew with every call. */
import * as v from 'valibot';
import type { RequestedState } from '../compositor/windows/window.js';
import { contains, type Point, rectOf } from '../graphics/geometry.js';
import { WaygateError } from '../sys/errors.js';
import { described, oneOf, show, SIZE } from '../sys/options.js';
import { parseSize } from '../sys/size.js';
import { check, checkOptions, PATTERN, POINT } from './checks.js';
import type { Call, Driver } from './driver.js';
import { type Gesture, pressing, typing } from './keyboard.js';
import { BUTTON, type ButtonOptions, CLICK, PointerActions } from './pointer.js';
import { Program } from './program.js';
import type { Run } from './run.js';
import type { Subject } from './shot.js';
import { NotYet, type Step, type WaitOptions } from './step.js';
import { Viewable } from './viewable.js';
import {
  findPopups,
  findWindows,
  infoOf,
  outputOf,
  placeOf,
  type Target,
  type WindowInfo,
  type WindowQuery,
} from './windows.js';

export interface ClickOptions extends ButtonOptions {
  /** 2 for a double click. */
  readonly count?: number;
}

const PROCESS = described(
  'a program from spawn, or a pid',
  v.union([v.custom((one) => one instanceof Program), v.pipe(v.number(), v.integer())]),
);

/** Points are in logical pixels from the corner of the window or popup. Left out, a point is its middle. */
export class Locator extends Viewable {
  readonly #candidates: () => Target[];
  readonly #run: Run | undefined;

  /** @internal */
  constructor(driver: Driver, label: string, candidates: () => Target[], run: Run | undefined) {
    super(driver, label);
    this.#candidates = candidates;
    this.#run = run;
  }

  /** The menu or other popup that is open on this. A submenu is `popup().popup()`. */
  popup(): Locator {
    const candidates = (): Target[] => this.#candidates().flatMap(findPopups);
    return new Locator(this.driver, `${this.label}.popup()`, candidates, this.#run);
  }

  /** Waits until it is `ready` (the default), which is shown and drawn as it was asked to be, or until it is `gone`. */
  waitFor(options: WaitOptions & { readonly state?: 'ready' | 'gone' } = {}): Promise<void> {
    const accepts = { state: oneOf(['ready', 'gone']) };
    return this.perform({ kind: 'wait', method: 'waitFor', options, accepts }, async (step) => {
      const gone = (): true | NotYet => this.#candidates().length === 0 || new NotYet('it is still there');
      await (options.state === 'gone' ? step.until(`${this.label} to go`, gone) : this.ready(step));
    });
  }

  /** A popup has its own position and size, and the rest from its window. */
  info(options: WaitOptions = {}): Promise<WindowInfo> {
    return this.perform({ kind: 'read', method: 'info', options }, async (step) =>
      infoOf(this.driver.display.compositor, await this.ready(step)),
    );
  }

  /** Any Unicode text. A newline is Enter. */
  async type(text: string, options: WaitOptions = {}): Promise<void> {
    await this.#keys({ method: 'type', args: [text], options }, typing(text));
  }

  /** A key, such as `Enter`, or a chord, such as `Control+Shift+v`. */
  async press(chord: string, options: WaitOptions = {}): Promise<void> {
    await this.#keys({ method: 'press', args: [chord], options }, pressing(chord));
  }

  hover(at?: Point, options: WaitOptions = {}): Promise<void> {
    return this.#point({ method: 'hover', args: [at], options }, at, (pointer, point) => pointer.move(point));
  }

  click(at?: Point, options: ClickOptions = {}): Promise<void> {
    return this.#point({ method: 'click', args: [at], options, accepts: CLICK }, at, (pointer, point) =>
      pointer.click(point, options),
    );
  }

  tap(at?: Point, options: WaitOptions = {}): Promise<void> {
    return this.#point({ method: 'tap', args: [at], options }, at, (pointer, point) => pointer.tap(point));
  }

  /** `to` may lie outside it. */
  async drag(from: Point, to: Point, options: ButtonOptions = {}): Promise<void> {
    check('The end of the drag', to, POINT);
    await this.#point(
      { method: 'drag', args: [from, to], options, accepts: BUTTON },
      from,
      (pointer, point, { view }) => pointer.drag(point, view.toGlobal(to), options),
    );
  }

  /** Turns the wheel by that many clicks, down and to the right if they are positive, with the mouse at `at`. */
  wheel(clicks: Partial<Point>, options: WaitOptions & { readonly at?: Point } = {}): Promise<void> {
    const call = { method: 'wheel', args: [clicks], options, accepts: { at: POINT } };
    return this.#point(call, options.at, async (pointer, point) => {
      await pointer.move(point);
      await pointer.wheel(clicks);
    });
  }

  #keys(call: Omit<Call, 'on' | 'kind'>, gesture: Gesture): Promise<void> {
    return this.perform({ kind: 'action', ...call }, async (step) => {
      await this.#aim(step, (target) => target);
      await gesture(this.driver, step);
    });
  }

  #point(
    call: Omit<Call, 'on' | 'kind'>,
    at: Point | undefined,
    movement: (pointer: PointerActions, point: Point, target: Target) => Promise<void>,
  ): Promise<void> {
    const { scene, outputs } = this.driver.display.compositor;
    const aim = (target: Target): [Point, Target] | NotYet => {
      const { width, height } = target.shell.geometry;
      const local = at ?? { x: Math.floor(width / 2), y: Math.floor(height / 2) };
      const point = target.view.toGlobal(local);
      if (!contains(rectOf({ width, height }), local))
        return new NotYet(`${show(local)} is outside its ${width}x${height}`);
      if (!outputs.at(point)) return new NotYet(`${show(local)} is on no output`);
      const hit = scene.hit(point);
      if (hit?.view.root === target.window.view) return [point, target];
      return new NotYet(
        hit ? `something else is in front of ${show(local)}` : `it takes no input at ${show(local)}`,
      );
    };
    return this.perform({ kind: 'action', ...call }, async (step) => {
      if (at !== undefined) check('The point', at, POINT);
      await movement(new PointerActions(this.driver, step), ...(await this.#aim(step, aim)));
    });
  }

  /** Twice, because the trace takes a picture in between, and meanwhile another window may come. */
  async #aim<T>(step: Step, further: (target: Target) => T | NotYet): Promise<T> {
    await this.#focused(step, further);
    await step.acting();
    return this.#focused(step, further);
  }

  /** Gives its window the keyboard, and waits until it has drawn that and `further` is content too. */
  #focused<T>(step: Step, further: (target: Target) => T | NotYet): Promise<T> {
    const { desktop, seat, scene } = this.driver.display.compositor;
    return step.until(this.label, () => {
      const found = this.#find(false);
      if (!(found instanceof NotYet) && desktop.active !== found.window) desktop.activate(found.window);
      const target = this.#find(true);
      if (target instanceof NotYet) return target;
      const holder = seat.focus.surface && scene.nodeOf(seat.focus.surface)?.view.root;
      return holder === target.window.view ? further(target) : new NotYet('something else keeps the focus');
    });
  }

  #find(configured: boolean): Target | NotYet {
    const [target, ...others] = this.#candidates();
    if (!target) return new NotYet('nothing matches');
    if (others.length > 0)
      throw new WaygateError(
        'testing.ambiguous',
        `${this.label} must match one, and matches ${others.length + 1}.`,
      );
    if (!configured || this.driver.stepped || target.shell.ready) return target;
    return new NotYet('it has not drawn the size and state that it was given');
  }

  /** @internal */
  protected ready(step: Step): Promise<Target> {
    return step.until(this.label, () => this.#find(true));
  }

  /** @internal */
  protected override perform<T>(call: Omit<Call, 'on'>, body: (step: Step) => T | Promise<T>): Promise<T> {
    return super.perform({ ...call, run: this.#run }, body);
  }

  /** @internal */
  protected subject(configured = true): Subject | NotYet {
    const target = this.#find(configured);
    if (target instanceof NotYet) return target;
    const { compositor } = this.driver.display;
    const { view } = target.window;
    const output = outputOf(compositor, target);
    if (!output?.enabled) return new NotYet('it is on no output');
    if (!compositor.scene.nodeOf(view.content)) return new NotYet('it is minimized or behind a lock screen');
    return { output, rect: placeOf(target), zoom: view.pose.zoom, only: (one) => one.view.root === view };
  }
}

export class WindowLocator extends Locator {
  /** @internal */
  constructor(driver: Driver, query: WindowQuery) {
    checkOptions(query, { appId: PATTERN, title: PATTERN, process: PROCESS });
    const given = Object.entries(query).filter(([, value]) => value !== undefined);
    const label = `window(${given.length > 0 ? show(Object.fromEntries(given)) : ''})`;
    const run = query.process instanceof Program ? query.process.run : undefined;
    super(driver, label, () => findWindows(driver.display.compositor, query), run);
  }

  /** Offers it a size such as `640x480`, and waits for its answer. A program may round it, or refuse. */
  async resize(size: string, options: WaitOptions = {}): Promise<void> {
    check('The size', size, SIZE);
    const changes = { size: parseSize(size), maximized: false, fullscreen: false };
    await this.#request({ method: 'resize', args: [size], options }, changes);
  }

  maximize(options: WaitOptions = {}): Promise<void> {
    return this.#request(
      { method: 'maximize', options },
      { size: undefined, maximized: true, fullscreen: false },
    );
  }

  /** Puts it on the output of that name. */
  async moveTo(output: string, options: WaitOptions = {}): Promise<void> {
    check(
      'The output',
      output,
      oneOf(this.driver.display.compositor.outputs.enabled.map(({ name }) => name)),
    );
    await this.#request({ method: 'moveTo', args: [output], options }, { output });
  }

  /** Asks it to close, as its title bar would. The program may ask back, so this does not wait for it to go. */
  close(options: WaitOptions = {}): Promise<void> {
    return this.perform({ kind: 'action', method: 'close', options }, async (step) => {
      const { window } = await this.ready(step);
      await step.acting();
      window.close();
      await this.driver.roundTrip(step, window.surface);
    });
  }

  #request(call: Omit<Call, 'on' | 'kind'>, changes: Partial<RequestedState>): Promise<void> {
    return this.perform({ kind: 'action', ...call }, async (step) => {
      const { window } = await this.ready(step);
      await step.acting();
      const { desktop } = this.driver.display.compositor;
      desktop.request(window, changes);
      if (changes.output) desktop.move(window, undefined);
      await this.ready(step);
    });
  }
}
