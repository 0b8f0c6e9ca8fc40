/** The locator of a window, a panel, a lock screen or a popup. It looks for its pane anew with every call. */
import type { RequestedState } from '../../compositor/windows/window.js';
import { contains, type Point, rectOf } from '../../graphics/geometry.js';
import { WaygateError } from '../../sys/errors.js';
import { show } from '../../sys/options.js';
import { parseSize } from '../../sys/size.js';
import { PANE, WINDOW } from '../api/calls.js';
import { type KeyInput, pressing, typing } from '../input/keyboard.js';
import { PointerActions } from '../input/pointer.js';
import type { Pictured } from '../pictures/pictures.js';
import type { Subject } from '../pictures/shot.js';
import type { SpawnedProcess } from '../programs/spawned-process.js';
import { type CallContext, NotYet } from '../server/call-context.js';
import type { Driver } from '../server/driver.js';
import { implement, type Methods } from '../server/method.js';
import { checkOutput } from './output.js';
import { findPopups, hasKeyboard, infoOf, outputOf, type Pane, placeOf } from './windows.js';

export class PaneLocator implements Pictured {
  constructor(
    readonly driver: Driver,
    readonly label: string,
    readonly candidates: () => Pane[],
    readonly run?: SpawnedProcess,
  ) {}

  popup(): PaneLocator {
    const candidates = (): Pane[] => this.candidates().flatMap(findPopups);
    return new PaneLocator(this.driver, `${this.label}.popup()`, candidates, this.run);
  }

  /** Unless `ready` is false, it must have drawn what it was asked to. */
  find(ready = true): Pane | NotYet {
    const [pane, ...others] = this.candidates();
    if (!pane) return new NotYet('nothing matches');
    if (others.length > 0)
      throw new WaygateError(
        'testing.ambiguous',
        `${this.label} must match one, and matches ${others.length + 1}.`,
      );
    if (!ready || this.driver.stepped || pane.shell.ready) return pane;
    return new NotYet('it has not drawn the size and state that it was given');
  }

  ready(call: CallContext): Promise<Pane> {
    return call.until(this.label, () => this.find());
  }

  /** Brings it to the front with the keyboard. A panel or a lock screen gets the keyboard only `forKeys`. */
  activate(forKeys: boolean): Pane | NotYet {
    const { compositor } = this.driver.display;
    const { desktop } = compositor;
    const found = this.find(false);
    if (found instanceof NotYet) return found;
    const { window, view } = found;
    if (window && desktop.active !== window) desktop.focus(window, 'controller');
    else if (!window && forKeys && !hasKeyboard(compositor, found)) view.root.pressed?.();
    const pane = this.find();
    if (pane instanceof NotYet || hasKeyboard(compositor, pane) || !(window ?? forKeys)) return pane;
    return new NotYet(window ? 'something else keeps the focus' : 'it does not take the keyboard');
  }

  /** The global point for one of the pane's own, if input there would reach the pane. */
  reach({ view, shell }: Pane, local: Point): Point | NotYet {
    const { scene, outputs } = this.driver.display.compositor;
    const { width, height } = shell.geometry;
    const point = view.toGlobal.point(local);
    if (!contains(rectOf({ width, height }), local))
      return new NotYet(`${show(local)} is outside its ${width}x${height}`);
    if (!outputs.at(point)) return new NotYet(`${show(local)} is on no output`);
    const hit = scene.hit(point);
    if (hit?.view.root === view.root) return point;
    return new NotYet(
      hit ? `something else is in front of ${show(local)}` : `it takes no input at ${show(local)}`,
    );
  }

  subject(_call: CallContext, ready = true): Subject | NotYet {
    const pane = this.find(ready);
    return pane instanceof NotYet ? pane : subjectOf(this.driver, pane);
  }
}

export function subjectOf({ display: { compositor } }: Driver, pane: Pane): Subject | NotYet {
  const { root } = pane.view;
  const output = outputOf(compositor, pane);
  if (!output?.enabled) return new NotYet('it is on no output');
  if (!compositor.scene.nodeOf(root.content)) return new NotYet('it is minimized or behind a lock screen');
  return { output, rect: placeOf(pane), zoom: root.pose.zoom, only: (node) => node.view.root === root };
}

/** Twice, because the trace takes a picture in between, and meanwhile another window may come. */
async function aim<T>({ label }: PaneLocator, call: CallContext, probe: () => T | NotYet): Promise<T> {
  await call.until(label, probe);
  await call.acting();
  return call.until(label, probe);
}

async function sendKeys(locator: PaneLocator, call: CallContext, input: KeyInput): Promise<void> {
  await aim(locator, call, () => locator.activate(true));
  await input(locator.driver, call);
}

/** `at` is in the pane's own coordinates. Left out, it is the middle. */
function pointAt(
  locator: PaneLocator,
  call: CallContext,
  at: Point | undefined,
): Promise<{ pointer: PointerActions; point: Point; pane: Pane }> {
  return aim(locator, call, () => {
    const pane = locator.activate(false);
    if (pane instanceof NotYet) return pane;
    const { width, height } = pane.shell.geometry;
    const point = locator.reach(pane, at ?? { x: Math.floor(width / 2), y: Math.floor(height / 2) });
    return point instanceof NotYet
      ? point
      : { pointer: new PointerActions(locator.driver, call), point, pane };
  });
}

export const PANE_METHODS: Methods<PaneLocator> = implement(PANE, {
  waitFor: async (locator, { state }, call) => {
    const gone = (): true | NotYet => locator.candidates().length === 0 || new NotYet('it is still there');
    await (state === 'gone' ? call.until(`${locator.label} to go`, gone) : locator.ready(call));
  },

  info: async (locator, _params, call) =>
    infoOf(locator.driver.display.compositor, await locator.ready(call)),

  type: (locator, { text }, call) => sendKeys(locator, call, typing(text)),

  press: (locator, { chord }, call) => sendKeys(locator, call, pressing(chord)),

  hover: async (locator, { at }, call) => {
    const { pointer, point } = await pointAt(locator, call, at);
    await pointer.move(point);
  },

  click: async (locator, { at, ...options }, call) => {
    const { pointer, point } = await pointAt(locator, call, at);
    await pointer.click(point, options);
  },

  tap: async (locator, { at }, call) => {
    const { pointer, point } = await pointAt(locator, call, at);
    await pointer.tap(point);
  },

  drag: async (locator, { from, to, ...options }, call) => {
    const { pointer, point, pane } = await pointAt(locator, call, from);
    await pointer.drag(point, pane.view.toGlobal.point(to), options);
  },

  wheel: async (locator, { clicks, at }, call) => {
    const { pointer, point } = await pointAt(locator, call, at);
    await pointer.move(point);
    await pointer.wheel(clicks);
  },
});

async function request(
  locator: PaneLocator,
  call: CallContext,
  changes: Partial<RequestedState>,
): Promise<void> {
  const window = (await locator.ready(call)).window!;
  await call.acting();
  const { desktop } = locator.driver.display.compositor;
  desktop.request(window, changes);
  if (changes.output) desktop.move(window, undefined);
  await locator.ready(call);
}

export const WINDOW_METHODS: Methods<PaneLocator> = implement(WINDOW, {
  resize: (locator, { size }, call) =>
    request(locator, call, { size: parseSize(size), maximized: false, fullscreen: false }),

  maximize: (locator, _params, call) =>
    request(locator, call, { size: undefined, maximized: true, fullscreen: false }),

  moveTo: (locator, { output }, call) =>
    request(locator, call, { output: checkOutput(locator.driver, output) }),

  bringToFront: async (locator, _params, call) => {
    const window = (await locator.ready(call)).window!;
    await call.acting();
    locator.driver.display.compositor.desktop.focus(window, 'controller');
    await locator.driver.roundTrip(call, window.surface);
  },

  close: async (locator, _params, call) => {
    const window = (await locator.ready(call)).window!;
    await call.acting();
    window.close();
    await locator.driver.roundTrip(call, window.surface);
  },
});
