/** Turns the scene's nodes, which are in global coordinates, into the items of a frame, which are in its pixels. */
import type { DrawItem } from '../graphics/draw-list.js';
import * as geometry from '../graphics/geometry.js';
import type { PointIn, RectIn, Size, Transform } from '../graphics/geometry.js';
import { Mapping } from '../graphics/mapping.js';
import type { SceneNode } from './scene.js';
import { Surface } from './surface.js';

/** The part of the scene that a frame shows. Every output is one. */
export interface Viewpoint {
  /** Where the frame's corner is. */
  readonly position: PointIn<'global'>;
  readonly scale: number;
  /** In pixels, the way up that a viewer sees it. */
  readonly resolution: Size;
}

/** A global rectangle in upright pixels. Sizes round on their own, as fractional-scale tells clients. */
export function toPixels({ position, scale }: Viewpoint, rect: RectIn<'global'>): RectIn<'frame'> {
  const { x, y, width, height } = new Mapping(position, geometry.ORIGIN, scale).rect(rect);
  return { x: Math.round(x), y: Math.round(y), width: Math.round(width), height: Math.round(height) };
}

/** `transform` turns the whole frame. */
export function drawItemOf(
  viewpoint: Viewpoint,
  { content, view, rect }: SceneNode,
  transform: Transform,
): DrawItem {
  const appearance = content instanceof Surface ? content.appearance! : content;
  const { resolution } = viewpoint;
  const upright = toPixels(viewpoint, rect);
  const width = upright.width / appearance.size.width;
  const height = upright.height / appearance.size.height;
  const { anchor } = view.pose;
  return {
    picture: appearance.picture,
    source: appearance.source,
    transform: geometry.compose(appearance.transform, transform),
    target: geometry.transformRect(upright, transform, resolution),
    opaque: appearance.opaque.mapExactly((part) => {
      const inner = geometry.roundedIn(geometry.scaled(part, width, height));
      return geometry.transformRect(
        geometry.moved(inner, geometry.positionOf(upright)),
        transform,
        resolution,
      );
    }),
    alpha: appearance.alpha,
    encoding: appearance.encoding,
    cursor:
      view.place === 'cursor' && content === view.content
        ? geometry.transformPoint(
            { x: Math.round(anchor.x * width), y: Math.round(anchor.y * height) },
            transform,
            upright,
          )
        : undefined,
  };
}
