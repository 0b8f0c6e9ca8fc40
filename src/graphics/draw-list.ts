/** One frame, as renderers and backends get it. It is valid only until the event loop's next turn. */
import type { ColorEncoding } from './encoding.js';
import {
  clamp,
  type PointIn,
  type RectIn,
  samePoint,
  sameRect,
  type Size,
  type Transform,
} from './geometry.js';
import type { Picture } from './picture.js';
import { type Region, USEFUL_RECTS } from './region.js';

export interface DrawItem {
  /** No picture is in a list twice, so it also identifies the item from one frame to the next. */
  readonly picture: Picture;
  /** The part of the picture's buffer to show, in its pixels. It may be fractional. */
  readonly source: RectIn<'buffer'>;
  /** How `source` is turned before it is stretched over `target`. */
  readonly transform: Transform;
  /** In whole pixels of the frame. It may reach past the frame's edges. */
  readonly target: RectIn<'frame'>;
  /** The pixels of the frame, within `target`, where nothing below shows through. */
  readonly opaque: Region;
  /** Multiplies every channel, from 0 to 1. Unset means 1. */
  readonly alpha?: number;
  /** What the client has said of a YCbCr buffer. `encodingOf` fills in the rest. */
  readonly encoding?: Partial<ColorEncoding>;
  /** Set on the pointer's image, which a backend may lift onto a plane: its hotspot, from the corner of `target`. */
  readonly cursor?: PointIn<'frame'>;
}

export interface DrawList {
  /** In pixels, the way round that the screen scans them out. */
  readonly size: Size;
  /** Back to front, on opaque black. */
  readonly items: readonly DrawItem[];
}

/** How many rectangles of damage or occlusion to follow. A long list gets fewer, so that its cost stays linear and small. */
export function detailOf({ items }: DrawList): number {
  return clamp(Math.floor(USEFUL_RECTS ** 2 / items.length), 1, USEFUL_RECTS);
}

/** Whether two items draw their pictures in the same way. */
export function sameLook(a: DrawItem, b: DrawItem): boolean {
  if (a === b) return true;
  const [old, now] = [a.opaque.rects, b.opaque.rects];
  const sameOpacity = old.length === now.length && old.every((rect, index) => sameRect(rect, now[index]!));
  const sameColors = a.alpha === b.alpha && a.encoding === b.encoding;
  const sameHotspot = a.cursor && b.cursor ? samePoint(a.cursor, b.cursor) : a.cursor === b.cursor;
  return (
    sameColors &&
    sameRect(a.target, b.target) &&
    sameRect(a.source, b.source) &&
    a.transform === b.transform &&
    sameOpacity &&
    sameHotspot
  );
}

/** Whether each pixel of the item's source lands on exactly one pixel of the frame. */
export function isUnscaled({ source, target, transform }: DrawItem): boolean {
  const [width, height] = transform & 1 ? [target.height, target.width] : [target.width, target.height];
  const aligned = Number.isInteger(source.x) && Number.isInteger(source.y);
  return aligned && source.width === width && source.height === height;
}
