/** The way from one coordinate space to another, where the two differ by a move and a zoom. */
import { add, positionOf, minus, type PointIn, type RectIn, type Space } from './geometry.js';

export class Mapping<From extends Space, To extends Space> {
  /** The point `from` is the point `to`, and `units` of the first space cover `zoom` of the second. */
  constructor(
    private readonly from: PointIn<From>,
    private readonly to: PointIn<To>,
    private readonly zoom: number,
    private readonly units = 1,
  ) {}

  /** It divides where this one multiplies, so that whole numbers come back whole. */
  get inverse(): Mapping<To, From> {
    return new Mapping(this.to, this.from, this.units, this.zoom);
  }

  length(length: number): number {
    return (length * this.zoom) / this.units;
  }

  /** Maps a movement, which has no place. */
  delta({ x, y }: PointIn<From>): PointIn<To> {
    return { x: this.length(x), y: this.length(y) };
  }

  point(point: PointIn<From>): PointIn<To> {
    return add(this.to, this.delta(minus(point, this.from)));
  }

  rect(rect: RectIn<From>): RectIn<To> {
    const { x, y } = this.point(positionOf(rect));
    return { x, y, width: this.length(rect.width), height: this.length(rect.height) };
  }
}
