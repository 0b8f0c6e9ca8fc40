/** Points, rectangles, and the eight ways to rotate and mirror them. */

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Rect extends Point, Size {}

/** The coordinate spaces. The glossary in docs/architecture.md says what each is. */
export type Space = 'global' | 'view' | 'surface' | 'buffer' | 'frame' | 'toolkit';
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- What is made of plain values fits every space, as they do.
type AnySpace = any;
declare const SPACE: unique symbol;

/** Only the compiler knows the space. A plain `Point` or `Rect`, as the public API has them, fits every space. */
export type PointIn<S extends Space> = Point & { readonly [SPACE]?: (space: S) => S; readonly width?: never };
export type RectIn<S extends Space> = Rect & { readonly [SPACE]?: (space: S) => S };

export const ORIGIN: Point = { x: 0, y: 0 };
export const NO_SIZE: Size = { width: 0, height: 0 };

export function add<S extends Space = AnySpace>(a: PointIn<S>, b: PointIn<S>): PointIn<S> {
  return { x: a.x + b.x, y: a.y + b.y };
}

export function minus<S extends Space = AnySpace>(a: PointIn<S>, b: PointIn<S>): PointIn<S> {
  return { x: a.x - b.x, y: a.y - b.y };
}

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(value, high));
}

export function rectOf<S extends Space = AnySpace>(size: Size, { x, y }: PointIn<S> = ORIGIN): RectIn<S> {
  return { x, y, width: size.width, height: size.height };
}

export function positionOf<S extends Space = AnySpace>({ x, y }: RectIn<S>): PointIn<S> {
  return { x, y };
}

export function moved<S extends Space = AnySpace>(rect: RectIn<S>, by: PointIn<S>): RectIn<S> {
  return { x: rect.x + by.x, y: rect.y + by.y, width: rect.width, height: rect.height };
}

export function scaled({ x, y, width, height }: Rect, byX: number, byY = byX): Rect {
  return { x: x * byX, y: y * byY, width: width * byX, height: height * byY };
}

export function isEmpty(size: Size): boolean {
  return size.width <= 0 || size.height <= 0;
}

export function samePoint<P extends Point>(a: P, b: NoInfer<P>): boolean {
  return a.x === b.x && a.y === b.y;
}

export function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

export function sameRect<S extends Space>(a: RectIn<S>, b: RectIn<S>): boolean {
  return a.x === b.x && a.y === b.y && sameSize(a, b);
}

export function contains<S extends Space>(rect: RectIn<S>, { x, y }: PointIn<S>): boolean {
  return x >= rect.x && y >= rect.y && x < rect.x + rect.width && y < rect.y + rect.height;
}

export function encloses<S extends Space>(outer: RectIn<S>, { x, y, width, height }: RectIn<S>): boolean {
  return (
    x >= outer.x && y >= outer.y && x + width <= outer.x + outer.width && y + height <= outer.y + outer.height
  );
}

/** The far edges are not in a rectangle, so a point beyond them stops on the last pixel. */
export function nearestIn<S extends Space = AnySpace>(rect: RectIn<S>, point: PointIn<S>): PointIn<S> {
  const within = (value: number, low: number, end: number): number =>
    Math.max(low, value < end ? value : end - 1);
  return {
    x: within(point.x, rect.x, rect.x + rect.width),
    y: within(point.y, rect.y, rect.y + rect.height),
  };
}

export function overlaps<S extends Space>(a: RectIn<S>, b: RectIn<S>): boolean {
  return (
    Math.min(a.x + a.width, b.x + b.width) > Math.max(a.x, b.x) &&
    Math.min(a.y + a.height, b.y + b.height) > Math.max(a.y, b.y)
  );
}

export function fromEdges(left: number, top: number, right: number, bottom: number): Rect {
  return { x: left, y: top, width: Math.max(right - left, 0), height: Math.max(bottom - top, 0) };
}

export function intersection<S extends Space = AnySpace>(a: RectIn<S>, b: RectIn<S>): RectIn<S> {
  const right = Math.min(a.x + a.width, b.x + b.width);
  const bottom = Math.min(a.y + a.height, b.y + b.height);
  return fromEdges(Math.max(a.x, b.x), Math.max(a.y, b.y), right, bottom);
}

/** The smallest rectangle around all of `rects`. */
export function bounds<S extends Space = AnySpace>(rects: Iterable<RectIn<S>>): RectIn<S> {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width, height } of rects) {
    left = Math.min(left, x);
    top = Math.min(top, y);
    right = Math.max(right, x + width);
    bottom = Math.max(bottom, y + height);
  }
  return left === Infinity ? rectOf(NO_SIZE) : fromEdges(left, top, right, bottom);
}

/** The whole pixels that `rect` touches. */
export function roundedOut<S extends Space = AnySpace>({ x, y, width, height }: RectIn<S>): RectIn<S> {
  return fromEdges(Math.floor(x), Math.floor(y), Math.ceil(x + width), Math.ceil(y + height));
}

/** The whole pixels that `rect` covers. */
export function roundedIn<S extends Space = AnySpace>({ x, y, width, height }: RectIn<S>): RectIn<S> {
  return fromEdges(Math.ceil(x), Math.ceil(y), Math.floor(x + width), Math.floor(y + height));
}

/** `wl_output.transform`: bit 2 mirrors left and right, and then bits 0 and 1 count quarter turns anticlockwise. */
export type Transform = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7;

export function isTransform(value: number): value is Transform {
  return (value & 7) === value;
}

export function inverse(transform: Transform): Transform {
  return transform & 4 ? transform : ((-transform & 3) as Transform);
}

export function compose(first: Transform, second: Transform): Transform {
  const turns = second & 4 ? second - first : second + first;
  return (((first ^ second) & 4) | (turns & 3)) as Transform;
}

export function transformSize({ width, height }: Size, transform: Transform): Size {
  return transform & 1 ? { width: height, height: width } : { width, height };
}

/** Where `rect` ends up when the area that it lies in, of size `space`, is transformed. */
export function transformRect(rect: Rect, transform: Transform, space: Size): Rect {
  const { width, height } = rect;
  const left = transform & 4 ? space.width - rect.x - width : rect.x;
  const right = space.width - left - width;
  const bottom = space.height - rect.y - height;
  switch (transform & 3) {
    case 0:
      return { x: left, y: rect.y, width, height };
    case 1:
      return { x: rect.y, y: right, width: height, height: width };
    case 2:
      return { x: right, y: bottom, width, height };
    default:
      return { x: bottom, y: left, width: height, height: width };
  }
}

export function transformPoint(point: Point, transform: Transform, space: Size): Point {
  return positionOf(transformRect(rectOf(NO_SIZE, point), transform, space));
}
