/** Moving and resizing a floating window by a press that its client has handed over. */
import { add, clamp, positionOf, minus, type PointIn } from '../../graphics/geometry.js';
import type { Compositor } from '../compositor.js';
import { globalRect, type Window } from './window.js';

export type Edges = Readonly<Record<'left' | 'right' | 'top' | 'bottom', boolean>>;

/** Moves the window, or with `edges` resizes it, if it floats free and its client has a button or a finger down. */
export function dragWindow(
  { desktop, seat }: Compositor,
  window: Window,
  edges: Edges | undefined,
  serial?: number,
): Disposable | undefined {
  const press = window.view.place && !window.view.pose.output && seat.press(window.surface.client, serial);
  if (!press) return undefined;
  const start = globalRect(window);
  const travel = (at: PointIn<'global'>): PointIn<'global'> => {
    const { x, y } = minus(at, press.at);
    return { x: Math.round(x), y: Math.round(y) };
  };
  if (!edges)
    return press.divert({
      motion: (at) => desktop.move(window, add(positionOf(start), travel(at))),
      end() {},
    });

  const { left, right, top, bottom } = edges;
  const fixed = add(positionOf(start), { x: left ? start.width : 0, y: top ? start.height : 0 });
  function motion(at: PointIn<'global'>): void {
    const { x, y } = travel(at);
    const fit = (side: 'width' | 'height', growth: number): number =>
      clamp(start[side] + growth, window.minSize[side] || 1, window.maxSize[side] || Infinity);
    const size = { width: fit('width', x * (+right - +left)), height: fit('height', y * (+bottom - +top)) };
    desktop.resize(window, { fixed, left, top, active: true }, size);
  }
  motion(press.at);
  return press.divert({ motion, end: () => desktop.resize(window, { fixed, left, top, active: false }) });
}
