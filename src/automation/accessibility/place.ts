/**
 * Where a widget really is. A toolkit cannot know where its windows and popups are, and parts of one window may count from
 * different corners. So a widget that fills a surface or its parent is lined up with that, and the rest is measured from it.
 */
import type { Compositor } from '../../compositor/compositor.js';
import * as geometry from '../../graphics/geometry.js';
import type { Point, Rect, Size } from '../../graphics/geometry.js';
import { Mapping } from '../../graphics/mapping.js';
import { outputOf, type Pane, placeOf, withPopups } from '../targets/windows.js';
import { fit } from './fit.js';
import { isJavaMenuItem, menuOf } from './java-menus.js';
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
  readonly toView: Mapping<'toolkit', 'view'>;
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
  /** Why the program's places cannot be trusted, if they cannot. */
  readonly doubt: string | undefined;
}

/** Turns a toolkit's rectangles into those of a pane. */
interface Frame {
  readonly pane: Pane;
  /** The index in the widget's path of the outermost widget in that pane. */
  readonly start: number;
  readonly toView: Mapping<'toolkit', 'view'>;
  readonly doubt?: string;
}

const near = (a: number, b: number): boolean => Math.abs(a - b) <= 2;
const sizeText = ({ width, height }: Size): string => `${Math.round(width)}x${Math.round(height)}`;

function frameAt(compositor: Compositor, pane: Pane, start: number, outer: Rect, scale?: number): Frame {
  const found = fit(compositor, pane, outer, scale);
  const doubt =
    found.plausible || pane.view !== pane.view.root
      ? undefined
      : `its program gives the window's size as ${sizeText(outer)}, which does not fit the real ${sizeText(pane.shell.geometry)}`;
  return {
    pane,
    start,
    doubt,
    toView: new Mapping(geometry.positionOf(outer), found.corner, 1, found.scale),
  };
}

/** A widget that fills `holder` may count from its own corner. A page, or another process, may have other units too. */
function within(compositor: Compositor, frame: Frame, widget: Widget, own: Rect, holder: Rect): Frame {
  const { width, height } = frame.toView.rect(own);
  const [from, to] = [geometry.positionOf(own), geometry.positionOf(holder)];
  const units = own.width / holder.width;
  if (near(width, holder.width)) {
    const restarts =
      own.x === 0 && own.y === 0 && (near(height, holder.height) || widget.atspiRole === Role.documentWeb);
    return restarts
      ? { ...frame, toView: new Mapping<'toolkit', 'view'>(from, to, frame.toView.length(1)) }
      : frame;
  }
  if (widget.atspiRole !== Role.documentWeb && widget.owner === widget.parent!.owner) return frame;
  const scale = outputOf(compositor, frame.pane)?.scale ?? 1;
  // What a scroll pane holds may have any size.
  const scrolled = widget.parent!.atspiRole === Role.scrollPane && widget.owner.toolkit === 'embedded';
  const fills =
    !scrolled && (near(own.height / units, holder.height) || near(own.width / scale, holder.width));
  return fills && units > 0
    ? { ...frame, toView: new Mapping<'toolkit', 'view'>(from, to, 1, units) }
    : frame;
}

/** One frame for each widget of the path. Undefined while the popup that the last is in has not been shown. */
function framesOf(
  compositor: Compositor,
  path: readonly Widget[],
  extents: readonly (Rect | undefined)[],
): Frame[] | undefined {
  const top = path[0]!;
  // Java gives its windows no place, but does give one to the widget that fills each.
  const outer = extents[0] ?? extents[1];
  if (!outer) return undefined;
  let frame = frameAt(compositor, top.pane!, 0, outer, top.scale);
  const scale = 1 / frame.toView.length(1);
  const misfit = (pane: Pane, size: Size): number => fit(compositor, pane, size, scale).distance;
  let popups = withPopups(frame.pane).slice(1);
  let holder: Rect | undefined;

  function next(widget: Widget, index: number, own: Rect): Frame | undefined {
    const { parent, owner, atspiRole } = widget;
    if (!parent || widget.inWebPage) return frame;
    if (owner.toolkit === 'gtk3' && parent.atspiRole === Role.menu && parent.parent !== top) {
      // The items of a menu are measured from its surface. A context menu is a top-level widget, and is in its frame already.
      const pane = popups.shift();
      const { x = 0, y = 0 } = pane?.shell.geometry ?? {};
      return (
        pane && {
          pane,
          start: index,
          toView: new Mapping({ x, y }, geometry.ORIGIN, 1, scale),
        }
      );
    }
    if (owner.toolkit === 'java' && widget.inPopup) {
      // Its places are those of the X screen, so a popup that lies there is the one.
      const rect = frame.pane.view.toGlobal.rect(frame.toView.rect(own));
      const pane = popups.findLast((one) => geometry.contains(placeOf(one), middleOf(rect)));
      if (!pane || pane === frame.pane || widget !== path.at(-1)) return frame;
      const corner = pane.view.toGlobal.inverse.point(geometry.positionOf(rect));
      return { pane, start: index, toView: new Mapping(geometry.positionOf(own), corner, 1, scale) };
    }
    if (owner.toolkit !== 'gtk3' && atspiRole !== Role.documentWeb) {
      const certain =
        owner.toolkit === 'qt' &&
        (atspiRole === Role.popupMenu || (atspiRole === Role.list && parent.atspiRole === Role.comboBox));
      const [pane] = popups.toSorted((a, b) => misfit(a, own) - misfit(b, own));
      if (certain && !pane) return undefined;
      if (pane && (certain || misfit(pane, own) <= POPOVER_SLACK)) {
        popups = popups.filter((other) => other !== pane);
        return frameAt(compositor, pane, index, own, scale);
      }
    }
    return holder ? within(compositor, frame, widget, own, holder) : frame;
  }

  const frames: Frame[] = [];
  for (const [index, widget] of path.entries()) {
    const own = extents[index];
    const found = own ? next(widget, index, own) : frame;
    if (!found) return undefined;
    frames.push((frame = found));
    if (own && own.x !== NOWHERE && !geometry.isEmpty(own)) holder = frame.toView.rect(own);
  }
  return frames;
}

/** Whether it hides those parts of its children that lie outside it. In Qt, every widget does. */
export function clips({ atspiRole, owner, inWebPage }: Widget): boolean {
  return owner.toolkit === 'qt' || (!inWebPage && CLIPPING.includes(atspiRole));
}

/** With `fresh`, it asks the program again for places that this look has already read. */
export async function locate(
  compositor: Compositor,
  widget: Widget,
  fresh = true,
): Promise<Place | undefined> {
  const { path } = widget;
  const extents = await Promise.all(path.map((one) => (fresh ? one.extents() : one.knownExtents())));
  const frames = framesOf(compositor, path, extents);
  if (!frames) return undefined;
  if (isJavaMenuItem(widget)) {
    const menu = await menuOf(widget, frames[0]!.toView);
    if (!menu) return undefined;
    frames[path.length - 1] = { ...frames[0]!, ...menu, start: path.length - 1 };
  }
  const { pane, start, doubt } = frames.at(-1)!;
  const boxes = path
    .map((one, index) => {
      const [own, { toView }] = [extents[index], frames[index]!];
      return { widget: one, toView, rect: own && own.x !== NOWHERE ? toView.rect(own) : undefined };
    })
    .slice(start);
  const { rect } = boxes.at(-1)!;
  const limits = boxes.flatMap((box) => (box.rect && clips(box.widget) ? box.rect : []));
  const visible = (widget.inSelectPopup ? [] : [geometry.rectOf(pane.shell.geometry), ...limits]).reduce(
    geometry.intersection,
    rect ?? geometry.rectOf(geometry.NO_SIZE),
  );
  return { pane, boxes, rect, visible, doubt };
}

export function middleOf({ x, y, width, height }: Rect): Point {
  return { x: Math.floor(x + width / 2), y: Math.floor(y + height / 2) };
}
