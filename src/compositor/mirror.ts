/** How an output shows another's picture: as large as fits, centred, between black bars. */
import type { DrawItem } from '../graphics/draw-list.js';
import * as geometry from '../graphics/geometry.js';
import type { RectIn, Size, Transform } from '../graphics/geometry.js';
import { Region } from '../graphics/region.js';
import { lazy } from '../sys/library.js';
import { type Viewpoint, toPixels } from './viewpoint.js';
import { solidAppearance } from './appearance.js';

/** One for each bar, because no picture may be in a draw list twice. */
const blacks = lazy(() => [0, 1].map(() => solidAppearance([0, 0, 0, 1], { width: 1, height: 1 })));

/** The viewpoint that fits `area` into a frame of that resolution. */
export function fittingViewpoint(area: RectIn<'global'>, resolution: Size): Viewpoint {
  const scale = Math.min(resolution.width / area.width, resolution.height / area.height);
  const margin = (room: number, length: number): number => Math.round((room - length * scale) / 2) / scale;
  const margins = { x: margin(resolution.width, area.width), y: margin(resolution.height, area.height) };
  return { position: geometry.minus(geometry.positionOf(area), margins), scale, resolution };
}

/** Covers what the viewpoint sees beyond `area`, such as the part of a window that is on the next output. */
export function blackBars(viewpoint: Viewpoint, area: RectIn<'global'>, transform: Transform): DrawItem[] {
  const { resolution } = viewpoint;
  const { x, y, width, height } = toPixels(viewpoint, area);
  const bars = [
    geometry.fromEdges(0, 0, x || resolution.width, x ? resolution.height : y),
    geometry.fromEdges(x && x + width, x ? 0 : y + height, resolution.width, resolution.height),
  ];
  return blacks().flatMap((black, index) => {
    const target = geometry.transformRect(bars[index]!, transform, resolution);
    const { picture, source } = black;
    return geometry.isEmpty(target) ? [] : { picture, source, transform, target, opaque: Region.of(target) };
  });
}
