/** Where in its buffer each pixel of an item comes from. */
import { type DrawItem, isUnscaled } from '../graphics/draw-list.js';
import type { PixelFormat } from '../graphics/format.js';
import * as geometry from '../graphics/geometry.js';
import type { Point, Rect } from '../graphics/geometry.js';

/** The position in the buffer of the frame's point (x, y) is `origin + x * right + y * down`. */
export interface Sampling {
  readonly origin: Point;
  readonly right: Point;
  readonly down: Point;
  /** The buffer's pixels that may be read. Filtering repeats their edge, so what is cropped never bleeds in. */
  readonly limits: Rect;
}

/** The frame's points are counted from `corner`. One near the pixels in hand keeps the numbers small. */
export function samplingOf(item: DrawItem, corner: Point): Sampling {
  const at = (point: Point): Point =>
    geometry.positionOf(toBuffer(geometry.rectOf(geometry.NO_SIZE, point), item));
  const origin = at(corner);
  const step = (by: Point): Point => geometry.minus(at(geometry.add(corner, by)), origin);
  return {
    origin,
    right: step({ x: 1, y: 0 }),
    down: step({ x: 0, y: 1 }),
    limits: limitsOf(item),
  };
}

/** The buffer's pixels that have a say in `rect` of the frame, and `margin` more on each side. */
export function pixelsBehind(rect: Rect, item: DrawItem, margin = 0): Rect {
  const centres = { x: rect.x + 0.5, y: rect.y + 0.5, width: rect.width - 1, height: rect.height - 1 };
  const { x, y, width, height } = geometry.roundedOut(toBuffer(centres, item));
  const reach = 1 + margin;
  const behind = geometry.fromEdges(x - reach, y - reach, x + width + reach, y + height + reach);
  return nearestPart(limitsOf(item), behind);
}

/** The corner of the part of the item that is within the frame. */
export function cornerOf({ target }: DrawItem): Point {
  return { x: Math.max(target.x, 0), y: Math.max(target.y, 0) };
}

/** The buffer's pixels that the item may show. A source may reach a little past the buffer, or even lie just outside it. */
export function limitsOf({ source, picture }: DrawItem): Rect {
  return nearestPart(geometry.rectOf(picture.buffer.size), geometry.roundedOut(source));
}

export function isUpright(item: DrawItem): boolean {
  return item.transform === 0 && isUnscaled(item);
}

/** Whether the item shows pixels of its buffer just as they are, only moved by `offsetOf`. */
export function isPlain(item: DrawItem): boolean {
  return isUpright(item) && (item.alpha ?? 1) === 1 && geometry.sameRect(limitsOf(item), item.source);
}

/** From the frame to the buffer of an item that is plain. */
export function offsetOf({ source, target }: DrawItem): Point {
  return { x: source.x - target.x, y: source.y - target.y };
}

/** Whether the bytes of an item, whose buffer has that `format`, can go into a frame as they are. */
export function canCopy(item: DrawItem, format: PixelFormat, frame: PixelFormat): boolean {
  if (format.model !== 'rgb' || frame.model !== 'rgb') return false;
  const sameBytes = format.order === frame.order && format.bits[0] === frame.bits[0];
  const leaksJunkAlpha = format.opaque && !frame.opaque;
  return sameBytes && !leaksJunkAlpha && isPlain(item);
}

/** The pixels of `whole` within `rect`, or else the nearest ones. With none to read, a renderer would show whatever its memory held. */
function nearestPart(whole: Rect, rect: Rect): Rect {
  const clamp = (value: number, least: number, most: number): number =>
    Math.min(Math.max(value, least), most);
  const [right, bottom] = [whole.x + whole.width, whole.y + whole.height];
  const [x, y] = [clamp(rect.x, whole.x, right - 1), clamp(rect.y, whole.y, bottom - 1)];
  return geometry.fromEdges(
    x,
    y,
    clamp(rect.x + rect.width, x + 1, right),
    clamp(rect.y + rect.height, y + 1, bottom),
  );
}

function toBuffer(rect: Rect, { source, transform, target }: DrawItem): Rect {
  const turned = geometry.transformSize(source, transform);
  const local = geometry.rectOf(rect, { x: rect.x - target.x, y: rect.y - target.y });
  const shrunk = geometry.scaled(local, turned.width / target.width, turned.height / target.height);
  return geometry.moved(
    geometry.transformRect(shrunk, geometry.inverse(transform), turned),
    geometry.positionOf(source),
  );
}

/** The centres of the first and the last texel. */
export function outerCentres({ x, y, width, height }: Rect): number[] {
  return [x + 0.5, y + 0.5, x + width - 0.5, y + height - 0.5];
}
