/** Finds the dma-bufs of a frame that planes could show, and what is left to compose below and above them. */
import type { DrawItem, DrawList } from '../../graphics/draw-list.js';
import { intersection, overlaps, rectOf, type Size } from '../../graphics/geometry.js';
import { Region } from '../../graphics/region.js';
import { planFrame } from '../../render/plan.js';

/** A frame with more visible items than this is composed, since splitting it compares each item with every other. */
const MAX_ITEMS = 64;
/** Each costs a test commit or two for every frame. */
const MAX_CANDIDATES = 4;

/** From back to front. Drawn in this order, the three give the same picture as the list that they came from. */
export interface Split {
  readonly below: readonly DrawItem[];
  readonly lifted: readonly DrawItem[];
  readonly above: readonly DrawItem[];
}

/** Leaves out the items that are hidden, and a black backdrop such as video players put behind a film. */
export function visibleItems(list: DrawList): DrawItem[] {
  const items = planFrame(list, list.size, Region.of(rectOf(list.size)), true).map(({ item }) => item);
  const isBlack = ({ picture: { buffer } }: DrawItem): boolean =>
    buffer.kind === 'solid' && buffer.color.slice(0, 3).every((channel) => channel === 0);
  while (items[0] && isBlack(items[0])) items.shift();
  return items;
}

/** Whether a plane could show the item, as far as that can be told without asking the card. */
export function isCandidate({ picture, alpha = 1, cursor }: DrawItem): boolean {
  return picture.buffer.kind === 'dmabuf' && alpha === 1 && !cursor;
}

/** The largest come first, since they save the most. */
export function candidatesOf(items: readonly DrawItem[], frame: Size): DrawItem[] {
  if (items.length > MAX_ITEMS) return [];
  const area = ({ target }: DrawItem): number => {
    const { width, height } = intersection(target, rectOf(frame));
    return width * height;
  };
  return items
    .filter(isCandidate)
    .sort((a, b) => area(b) - area(a))
    .slice(0, MAX_CANDIDATES);
}

/** Returns nothing if an item to compose lies between two of those that are `wanted` on planes. */
export function splitAround(items: readonly DrawItem[], wanted: readonly DrawItem[]): Split | undefined {
  const [below, lifted, above]: [DrawItem[], DrawItem[], DrawItem[]] = [[], [], []];
  for (const item of items) {
    const covers = (others: DrawItem[]): boolean =>
      others.some(({ target }) => overlaps(target, item.target));
    if (!wanted.includes(item)) (covers(lifted) || covers(above) ? above : below).push(item);
    else if (covers(above)) return undefined;
    else lifted.push(item);
  }
  return { below, lifted, above };
}
