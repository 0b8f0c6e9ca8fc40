/**
 * Where a widget really is. A toolkit gives places from a corner of its own choosing, and cannot know where its windows
 * and popups are. So the widget that fills a surface is lined up with that surface, and the rest is measured from it.
 */
import type { Compositor } from '../../compositor/compositor.js';
import * as geometry from '../../graphics/geometry.js';
import type { Point, Rect, Size } from '../../graphics/geometry.js';
import { outputOf, type Pane, surfaceOf, withPopups } from '../targets/windows.js';
import { Role } from './roles.js';
import type { Widget } from './widget.js';

/** Pixels by which a widget inside a window may differ from a popup, and be taken for the one that fills it. */
const POPOVER_SLACK = 10;
/** GTK 3 gives this for the place of what is scrolled out of view. */
const NOWHERE = -(2 ** 31);
const CLIPPING: readonly number[] = [
  Role.viewport,
  Role.scrollPane,
  Role.documentWeb,
  Role.list,
  Role.listBox,
  Role.table,
  Role.tree,
  Role.treeTable,
];

/** A widget, or one of its ancestors, in the logical pixels of a pane. */
export interface Box {
  readonly widget: Widget;
  /** Unset if the toolkit does not say. */
  readonly rect: Rect | undefined;
}

export interface Place {
  /** The window or popup that the widget is drawn in. */
  readonly pane: Pane;
  /** From the outermost widget in that pane down to the widget itself. */
  readonly boxes: readonly Box[];
  readonly rect: Rect | undefined;
  /** The part that is not scrolled out of view. It may be empty. */
  readonly visible: Rect;
}

/** How a pane's outermost widget lies in it. */
interface Fit {
  /** The widget's corner, from that of the pane. */
  readonly corner: Point;
  /** The toolkit's units to a logical pixel. */
  readonly scale: number;
  readonly distance: number;
}

/** A toolkit may count the shadow or not, may leave out a frame that it draws itself, and may count in real pixels. */
function fit(compositor: Compositor, pane: Pane, size: Size): Fit {
  const inner = pane.shell.geometry;
  const frames = [
    geometry.rectOf(inner),
    geometry.rectOf(surfaceOf(pane).size, geometry.minus(geometry.ORIGIN, geometry.positionOf(inner))),
  ];
  const scale = outputOf(compositor, pane)?.scale ?? 1;
  const fits = [1, scale, Math.ceil(scale)].flatMap((scale) =>
    frames.map(({ x, y, width, height }) => {
      // A frame is as thick at the bottom as at the sides. The rest of the height is its title bar.
      const [border, rest] = [(width - size.width / scale) / 2, height - size.height / scale];
      const distance = 2 * Math.abs(border) + Math.abs(rest);
      return { corner: { x: x + border, y: y + rest - border }, scale, distance };
    }),
  );
  return fits.reduce((best, other) => (other.distance < best.distance ? other : best));
}

/** By how many pixels a widget of that size fails to fill the pane. */
export function misfit(compositor: Compositor, pane: Pane, size: Size): number {
  return fit(compositor, pane, size).distance;
}

/** Turns a toolkit's rectangles into those of a pane. */
interface Frame {
  readonly pane: Pane;
  /** The index in the widget's path from which on this holds. */
  readonly start: number;
  readonly convert: (rect: Rect) => Rect;
}

/** `from` is a point of the toolkit, and `to` the same point in the pane. */
function converter(from: Point, scale: number, to: Point): Frame['convert'] {
  return (rect) =>
    geometry.moved(
      geometry.scaled(geometry.moved(rect, geometry.minus(geometry.ORIGIN, from)), 1 / scale),
      to,
    );
}

function frameAt(compositor: Compositor, pane: Pane, start: number, outer: Rect): Frame {
  const { corner, scale } = fit(compositor, pane, outer);
  return { pane, start, convert: converter(outer, scale, corner) };
}

/** Chromium measures a page in real pixels, and the view that holds the page in logical ones. */
function pageFrame(
  compositor: Compositor,
  outer: Frame,
  start: number,
  page: Rect,
  holder: Rect | undefined,
): Frame {
  const { pane } = outer;
  const scale = outputOf(compositor, pane)?.scale ?? 1;
  if (!holder || Math.abs(page.width / scale - holder.width) >= Math.abs(page.width - holder.width))
    return outer;
  return { pane, start, convert: converter(page, page.width / holder.width, outer.convert(holder)) };
}

/** Undefined while the popup that the widget is in has not been shown. */
function frameOf(
  compositor: Compositor,
  path: readonly Widget[],
  extents: readonly (Rect | undefined)[],
): Frame | undefined {
  const [top] = path;
  if (!extents[0]) return undefined;
  let frame = frameAt(compositor, top!.pane!, 0, extents[0]);
  let popups = withPopups(frame.pane).slice(1);
  for (const [index, widget] of path.entries()) {
    const { parent, owner, atspiRole } = widget;
    const size = extents[index];
    if (!parent || !size || widget.inWebPage) continue;
    if (atspiRole === Role.documentWeb) {
      frame = pageFrame(compositor, frame, index, size, extents[index - 1]);
      continue;
    }
    if (owner.toolkit === 'gtk3') {
      // The items of a menu are measured from its surface. A context menu is a top-level widget, and is in its frame already.
      if (parent.atspiRole !== Role.menu || parent.parent === top) continue;
      const pane = popups.shift();
      if (!pane) return undefined;
      frame = { pane, start: index, convert: converter(pane.shell.geometry, 1, geometry.ORIGIN) };
      continue;
    }
    const certain =
      owner.toolkit === 'qt' &&
      (atspiRole === Role.popupMenu || (atspiRole === Role.list && parent.atspiRole === Role.comboBox));
    const [pane] = popups.toSorted((a, b) => misfit(compositor, a, size) - misfit(compositor, b, size));
    if (certain && !pane) return undefined;
    if (!pane || !(certain || misfit(compositor, pane, size) <= POPOVER_SLACK)) continue;
    frame = frameAt(compositor, pane, index, size);
    popups = popups.filter((other) => other !== pane);
  }
  return frame;
}

/** Whether it hides those parts of its children that lie outside it. In Qt, every widget does. */
export function clips({ atspiRole, owner, inWebPage }: Widget): boolean {
  return owner.toolkit === 'qt' || (!inWebPage && CLIPPING.includes(atspiRole));
}

export async function locate(compositor: Compositor, widget: Widget): Promise<Place | undefined> {
  const { path } = widget;
  const extents = await Promise.all(path.map((one) => one.extents()));
  const frame = frameOf(compositor, path, extents);
  if (!frame) return undefined;
  const { pane, start, convert } = frame;
  const boxes = path
    .map((one, index) => {
      const rect = extents[index];
      return { widget: one, rect: rect && rect.x !== NOWHERE ? convert(rect) : undefined };
    })
    .slice(start);
  const { rect } = boxes.at(-1)!;
  const limits = boxes.flatMap((box) => (box.rect && clips(box.widget) ? box.rect : []));
  const visible = (widget.inSelectPopup ? [] : [geometry.rectOf(pane.shell.geometry), ...limits]).reduce(
    geometry.intersection,
    rect ?? geometry.rectOf(geometry.NO_SIZE),
  );
  return { pane, boxes, rect, visible };
}

export function middleOf({ x, y, width, height }: Rect): Point {
  return { x: Math.floor(x + width / 2), y: Math.floor(y + height / 2) };
}
