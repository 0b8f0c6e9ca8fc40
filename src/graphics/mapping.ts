/** The way from one coordinate space to another, where the two differ by a move and a zoom. */
import { add, minus, type PointIn, type RectIn, type Space } from './geometry.js';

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

  rect({ x, y, width, height }: RectIn<From>): RectIn<To> {
    const { from, to } = this;
    return {
      x: to.x + this.length(x - from.x),
      y: to.y + this.length(y - from.y),
      width: this.length(width),
      height: this.length(height),
    };
  }
}
