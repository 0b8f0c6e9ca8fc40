/** Moving and resizing a floating window by a press that its client has handed over. */
import { add, clamp, minus, type Point } from '../../graphics/geometry.js';
import type { Press } from '../seat/drag.js';
import type { Desktop } from './desktop.js';
import { globalRect, type Window } from './window.js';

export interface Edges {
  readonly left: boolean;
  readonly right: boolean;
  readonly top: boolean;
  readonly bottom: boolean;
}

function travel(press: Press, at: Point): Point {
  const { x, y } = minus(at, press.at);
  return { x: Math.round(x), y: Math.round(y) };
}

export function moveWindow(desktop: Desktop, window: Window, press: Press): Disposable {
  const start = globalRect(window);
  return press.divert({
    motion: (at) => desktop.move(window, add(start, travel(press, at))),
    end() {},
  });
}

export function resizeWindow(
  desktop: Desktop,
  window: Window,
  press: Press,
  { left, right, top, bottom }: Edges,
): Disposable {
  const start = globalRect(window);
  const fixed = add(start, { x: left ? start.width : 0, y: top ? start.height : 0 });
  const resize = { fixed, left, top, active: true };
  window.decision.resize = resize;

  function motion(at: Point): void {
    const { x, y } = travel(press, at);
    const { minSize, maxSize } = window;
    const width = clamp(
      start.width + x * (Number(right) - Number(left)),
      minSize.width || 1,
      maxSize.width || Infinity,
    );
    const height = clamp(
      start.height + y * (Number(bottom) - Number(top)),
      minSize.height || 1,
      maxSize.height || Infinity,
    );
    window.decision.position = minus(fixed, { x: left ? width : 0, y: top ? height : 0 });
    desktop.request(window, { size: { width, height } });
  }

  function end(): void {
    resize.active = false;
    desktop.arrange(window);
  }

  motion(press.at);
  return press.divert({ motion, end });
}
