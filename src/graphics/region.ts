/** An area of any shape, as an immutable set of rectangles that do not overlap. */
import {
  bounds,
  contains,
  encloses,
  fromEdges,
  intersection,
  isEmpty,
  type Point,
  type Rect,
  sameSize,
} from './geometry.js';

/** Damage and occlusion stop paying for themselves beyond this many rectangles. */
export const USEFUL_RECTS = 32;

export class Region {
  static readonly EMPTY = new Region([]);

  private constructor(readonly rects: readonly Rect[]) {}

  static of(rect: Rect): Region {
    return isEmpty(rect) ? Region.EMPTY : new Region([rect]);
  }

  get empty(): boolean {
    return this.rects.length === 0;
  }

  get bounds(): Rect {
    return bounds(this.rects);
  }

  contains(point: Point): boolean {
    return this.rects.some((rect) => contains(rect, point));
  }

  union(other: Region | Rect): Region {
    const added = other instanceof Region ? other : Region.of(other);
    if (this.empty || added.empty) return this.empty ? added : this;
    if (added.rects.length === 1 && encloses(this.rects[0]!, added.rects[0]!)) return this;
    return new Region([...this.subtract(added).rects, ...added.rects]);
  }

  subtract(other: Region | Rect): Region {
    if (other instanceof Region) return other.rects.reduce((rest: Region, hole) => rest.subtract(hole), this);
    if (this.empty) return this;
    const rest: Rect[] = [];
    this.rects.forEach((rect) => cut(rect, other, rest));
    return new Region(rest);
  }

  intersect(other: Region | Rect): Region {
    if (!(other instanceof Region)) return this.mapExactly((rect) => intersection(rect, other));
    if (other.empty) return other;
    if (other.rects.length === 1) return this.intersect(other.rects[0]!);
    return new Region(other.rects.flatMap((rect) => this.intersect(rect).rects));
  }

  /** For a `change` that cannot make rectangles overlap, such as a move, a transform or rounding inwards. */
  mapExactly(change: (rect: Rect) => Rect): Region {
    if (this.empty) return this;
    const rects: Rect[] = [];
    this.rects.forEach((rect) => {
      const changed = change(rect);
      if (!isEmpty(changed)) rects.push(changed);
    });
    return new Region(rects);
  }

  /** For damage: a region that holds every changed rectangle, and perhaps more. */
  mapLoosely(change: (rect: Rect) => Rect): Region {
    return this.rects.reduce((sum, rect) => sum.cover(change(rect)), Region.EMPTY);
  }

  /** For damage: a region of few rectangles that holds the union, and perhaps more. */
  cover(other: Region | Rect, most = USEFUL_RECTS): Region {
    return this.union(other).outline(most);
  }

  /** For damage: a region of few rectangles that holds this one. */
  outline(most: number): Region {
    return this.rects.length > most ? Region.of(this.bounds) : this;
  }

  /** For occlusion: a region of few rectangles that lies within this one. */
  core(most = USEFUL_RECTS): Region {
    if (this.rects.length <= most) return this;
    const largest = this.rects.toSorted((a, b) => b.width * b.height - a.width * a.height);
    return new Region(largest.slice(0, most));
  }
}

/** Appends what is left of `rect` around `hole`. */
function cut(rect: Rect, hole: Rect, rest: Rect[]): void {
  const right = rect.x + rect.width;
  const bottom = rect.y + rect.height;
  const apart =
    hole.x >= right || hole.y >= bottom || hole.x + hole.width <= rect.x || hole.y + hole.height <= rect.y;
  if (apart || isEmpty(hole)) return void rest.push(rect);
  const lost = intersection(rect, hole);
  if (sameSize(lost, rect)) return;
  const [lostRight, lostBottom] = [lost.x + lost.width, lost.y + lost.height];
  const pieces = [
    fromEdges(rect.x, rect.y, right, lost.y),
    fromEdges(rect.x, lost.y, lost.x, lostBottom),
    fromEdges(lostRight, lost.y, right, lostBottom),
    fromEdges(rect.x, lostBottom, right, bottom),
  ];
  for (const piece of pieces) if (!isEmpty(piece)) rest.push(piece);
}
