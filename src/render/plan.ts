/** Decides, for any renderer, which pixels of a frame each item has to touch and how. */
import { type Color, SolidBuffer } from '../graphics/buffer.js';
import { detailOf, type DrawItem, type DrawList } from '../graphics/draw-list.js';
import { bounds, overlaps, type Rect, rectOf, type Size, transformSize } from '../graphics/geometry.js';
import { Picture } from '../graphics/picture.js';
import { Region } from '../graphics/region.js';

export interface PlannedItem {
  readonly item: DrawItem;
  /** Where nothing below counts, so the item's pixels are simply stored. No two layers share a pixel of this. */
  readonly replace: Region;
  /** Where it goes over what the layers before it have drawn. */
  readonly blend: Region;
}

const BACKGROUNDS = [false, true].map((opaque) => new Picture(new SolidBuffer(backgroundOf(opaque))));

/** The layers that draw `damage`, from back to front: the background if any of it shows, and the items that are not hidden. */
export function planFrame(list: DrawList, size: Size, damage: Region, opaque: boolean): PlannedItem[] {
  const [frame, detail] = [rectOf(size), detailOf(list)];
  // Cutting a region into more pieces than this costs more than the overdraw that it saves.
  const isSimple = ({ rects }: Region): boolean => rects.length < 4 * detail;
  let open = damage.intersect(frame);
  const layers: PlannedItem[] = [];
  for (const item of list.items.toReversed()) {
    if (!open.rects.some((rect) => overlaps(rect, item.target))) continue;
    const visible = open.intersect(item.target);
    const solid = isSimple(open) ? item.opaque.core(detail) : Region.EMPTY;
    const replace = visible.intersect(solid);
    if (!replace.empty) open = open.subtract(solid);
    layers.push({ item, replace, blend: replace.empty ? visible : visible.subtract(solid) });
  }
  layers.reverse();

  // Premultiplied colour over black is that colour, so the lowest layer on each pixel needs no blending.
  for (let index = 0; index < layers.length && !open.empty && isSimple(open); index++) {
    const { item, replace, blend } = layers[index]!;
    const bare = open.intersect(item.target);
    if (bare.empty) continue;
    open = open.subtract(item.target);
    layers[index] = { item, replace: replace.union(bare), blend: blend.subtract(bare) };
  }
  if (!open.empty)
    layers.unshift({ item: backgroundItem(frame, opaque), replace: open, blend: Region.EMPTY });
  return layers;
}

function backgroundItem(target: Rect, opaque: boolean): DrawItem {
  const picture = BACKGROUNDS[Number(opaque)]!;
  return { picture, source: rectOf(picture.buffer.size), transform: 0, target, opaque: Region.EMPTY };
}

export function backgroundOf(opaque: boolean): Color {
  return [0, 0, 0, Number(opaque)];
}

/** The smallest rectangle around the pixels that a layer draws. */
export function areaOf({ replace, blend }: Pick<PlannedItem, 'replace' | 'blend'>): Rect {
  return bounds(replace.rects.concat(blend.rects));
}

/** The size of a layer's area, turned the way that its buffer lies. */
export function extentOf(layer: PlannedItem): Size {
  return transformSize(areaOf(layer), layer.item.transform);
}

/** Cuts a layer into bands that run along the rows of its buffer. `thickness` is in pixels of the frame. */
export function bandsOf(layer: PlannedItem, thickness: number): PlannedItem[] {
  const [{ item, replace, blend }, { x, y, width, height }] = [layer, areaOf(layer)];
  return Array.from({ length: Math.ceil(extentOf(layer).height / thickness) }, (_, index) => {
    const band =
      item.transform & 1
        ? { x: x + index * thickness, y, width: thickness, height }
        : { x, y: y + index * thickness, width, height: thickness };
    return { item, replace: replace.intersect(band), blend: blend.intersect(band) };
  }).filter((band) => !band.replace.empty || !band.blend.empty);
}

/** Rounded as pixman rounds it, so that the renderers agree. */
export function asByte(value: number): number {
  return Math.round(value * 255) / 255;
}
