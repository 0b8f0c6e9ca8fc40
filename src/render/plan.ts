/** Decides, for any renderer, which pixels of a frame each item has to touch and how. */
import type { Color } from '../graphics/buffer.js';
import type { DrawItem, DrawList } from '../graphics/draw-list.js';
import { overlaps, rectOf, type Size } from '../graphics/geometry.js';
import { Region } from '../graphics/region.js';

export interface PlannedItem {
  readonly item: DrawItem;
  /** Where nothing below counts, so the item's pixels are simply stored. No two layers share a pixel of this. */
  readonly replace: Region;
  /** Where it goes over what the layers before it have drawn. */
  readonly blend: Region;
}

export interface Plan {
  /** All that will change. */
  readonly damage: Region;
  /** What is left to the background. It comes before any blending. */
  readonly background: Region;
  /** The items that are not hidden, from back to front. */
  readonly layers: readonly PlannedItem[];
}

/** Cutting a region into more pieces than this costs more than the overdraw that it saves. */
const MAX_PIECES = 128;

export function planFrame({ items }: DrawList, size: Size, asked: Region): Plan {
  const damage = asked.intersect(rectOf(size));
  let open = damage;
  const layers: PlannedItem[] = [];
  for (const item of items.toReversed()) {
    if (!open.rects.some((rect) => overlaps(rect, item.target))) continue;
    const visible = open.intersect(item.target);
    const replace = open.rects.length < MAX_PIECES ? visible.intersect(item.opaque) : Region.EMPTY;
    if (!replace.empty) open = open.subtract(item.opaque);
    layers.push({ item, replace, blend: replace.empty ? visible : visible.subtract(item.opaque) });
  }

  // Premultiplied colour over black is that colour, so the lowest layer on each pixel needs no blending.
  let background = open;
  const lowered = layers.reverse().map((layer) => {
    const { item, replace, blend } = layer;
    const bare = background.rects.length < MAX_PIECES ? background.intersect(item.target) : Region.EMPTY;
    if (bare.empty) return layer;
    background = background.subtract(item.target);
    return { item, replace: replace.union(bare), blend: blend.subtract(bare) };
  });
  return { damage, background, layers: lowered };
}

export function backgroundOf(target: { readonly opaque: boolean }): Color {
  return [0, 0, 0, Number(target.opaque)];
}

/** Rounded as pixman rounds it, so that the renderers agree. */
export function asByte(value: number): number {
  return Math.round(value * 255) / 255;
}
