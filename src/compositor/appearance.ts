/** How a buffer's pixels map onto a surface, given its scale, transform and viewport. */
import type { DrawItem } from '../graphics/draw-list.js';
import * as geometry from '../graphics/geometry.js';
import type { Rect, Size, Transform } from '../graphics/geometry.js';
import type { Picture } from '../graphics/picture.js';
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
  /** In the buffer's pixels. */
  readonly source: Rect;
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
export function toBuffer(rect: Rect, buffer: Size, mapping: BufferMapping): Rect {
  const { scale, transform, viewportSource, viewportDestination } = mapping;
  if (scale === 1 && transform === 0 && !viewportSource && !viewportDestination) return rect;
  const source = viewportSource ?? wholeBuffer(buffer, mapping);
  const size = surfaceSize(buffer, mapping);
  const cropped = geometry.moved(
    geometry.scaled(rect, source.width / size.width, source.height / size.height),
    source,
  );
  return geometry.transformRect(
    geometry.scaled(cropped, scale),
    transform,
    geometry.transformSize(buffer, transform),
  );
}

export function appearanceOf(picture: Picture, mapping: BufferMapping, opaque = Region.EMPTY): Appearance {
  const { buffer } = picture;
  const { viewportSource, scale, transform, alpha = 1, encoding } = mapping;
  const size = surfaceSize(buffer.size, mapping);
  const upright = geometry.transformSize(buffer.size, transform);
  const whole = geometry.rectOf(size);
  return {
    picture,
    size,
    source: viewportSource
      ? geometry.transformRect(geometry.scaled(viewportSource, scale), transform, upright)
      : geometry.rectOf(buffer.size),
    transform: geometry.inverse(transform),
    opaque: alpha < 1 ? Region.EMPTY : buffer.opaque ? Region.of(whole) : opaque.intersect(whole),
    alpha,
    encoding,
  };
}
