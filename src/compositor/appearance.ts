/** How a buffer's pixels map onto a surface, given its scale, transform and viewport. */
import { type Color, SolidBuffer, storageOf } from '../graphics/buffer.js';
import type { DrawItem } from '../graphics/draw-list.js';
import * as geometry from '../graphics/geometry.js';
import type { Rect, RectIn, Size, Transform } from '../graphics/geometry.js';
import { Picture } from '../graphics/picture.js';
import { Region } from '../graphics/region.js';

export interface BufferMapping extends Pick<DrawItem, 'alpha' | 'encoding'> {
  readonly scale: number;
  readonly transform: Transform;
  /** The viewport's source, after scale and transform. */
  readonly viewportSource?: Rect;
  /** The viewport's destination. */
  readonly viewportDestination?: Size;
}

/** All that is needed to draw something, short of where. */
export interface Appearance extends Pick<DrawItem, 'alpha' | 'encoding'> {
  readonly picture: Picture;
  /** In surface coordinates, as is `opaque`. */
  readonly size: Size;
  readonly source: RectIn<'buffer'>;
  /** From the buffer to the surface. */
  readonly transform: Transform;
  readonly opaque: Region;
}

/** The whole of a buffer, in the coordinates of a viewport's source. */
export function wholeBuffer(buffer: Size, { scale, transform }: BufferMapping): Rect {
  const { width, height } = geometry.transformSize(buffer, transform);
  return { x: 0, y: 0, width: width / scale, height: height / scale };
}

export function surfaceSize(buffer: Size, mapping: BufferMapping): Size {
  const { width, height } =
    mapping.viewportDestination ?? mapping.viewportSource ?? wholeBuffer(buffer, mapping);
  return { width: Math.ceil(width), height: Math.ceil(height) };
}

/** The part of the buffer that a rectangle of the surface shows. */
export function toBuffer(rect: RectIn<'surface'>, buffer: Size, mapping: BufferMapping): RectIn<'buffer'> {
  const { scale, transform, viewportSource, viewportDestination } = mapping;
  if (scale === 1 && transform === 0 && !viewportSource && !viewportDestination) return rect as Rect;
  const source = viewportSource ?? wholeBuffer(buffer, mapping);
  const size = surfaceSize(buffer, mapping);
  const stretched = geometry.scaled(rect, source.width / size.width, source.height / size.height);
  return fromViewport(geometry.moved(stretched, geometry.positionOf(source)), buffer, mapping);
}

/** The buffer's pixels for a rectangle in the coordinates of a viewport's source. */
function fromViewport(rect: Rect, buffer: Size, { scale, transform }: BufferMapping): RectIn<'buffer'> {
  const upright = geometry.transformSize(buffer, transform);
  return geometry.transformRect(geometry.scaled(rect, scale), transform, upright);
}

export function appearanceOf(picture: Picture, mapping: BufferMapping, opaque = Region.EMPTY): Appearance {
  const { buffer } = picture;
  const { viewportSource, transform, alpha = 1, encoding } = mapping;
  const size = surfaceSize(buffer.size, mapping);
  const whole = geometry.rectOf(size);
  const storage = storageOf(buffer);
  return {
    picture,
    size,
    source: viewportSource
      ? geometry.transformRect(fromViewport(viewportSource, buffer.size, mapping), storage, buffer.size)
      : geometry.rectOf(buffer.size),
    transform: geometry.compose(storage, geometry.inverse(transform)),
    opaque: alpha < 1 ? Region.EMPTY : buffer.opaque ? Region.of(whole) : opaque.intersect(whole),
    alpha,
    encoding,
  };
}

/** A rectangle of one colour, which the compositor draws itself. The caller owns its picture. */
export function solidAppearance(color: Color, size: Size): Appearance {
  using buffer = new SolidBuffer(color);
  return appearanceOf(new Picture(buffer), { scale: 1, transform: 0, viewportDestination: size });
}
