/** Finds what has to be drawn again by comparing each frame's draw list with the one before. */
import { detailOf, type DrawItem, type DrawList, isUnscaled, sameLook } from './draw-list.js';
import { chromaReach } from './format.js';
import * as geometry from './geometry.js';
import type { Picture } from './picture.js';
import { Region } from './region.js';

interface Drawn {
  readonly item: DrawItem;
  readonly index: number;
  readonly serial: number;
}

export class DamageTracker {
  #size = geometry.NO_SIZE;
  #drawn = new Map<Picture, Drawn>();

  /** The pixels in which `list` may differ from the list of the last call. */
  advance(list: DrawList): Region {
    const [{ size, items }, detail] = [list, detailOf(list)];
    const before = this.#drawn;
    const resized = !geometry.sameSize(size, this.#size);
    this.#size = size;
    this.#drawn = new Map();

    let damage = Region.EMPTY;
    let highest = -1;
    for (const [index, item] of items.entries()) {
      const old = before.get(item.picture);
      if (old && old.index > highest && sameLook(old.item, item)) {
        highest = old.index;
        before.delete(item.picture);
        const changed = item.picture
          .damageSince(old.serial, detail)
          .mapLoosely((rect) => toFrame(rect, item));
        damage = damage.subtract(item.opaque.core(detail)).cover(changed, detail);
      } else {
        damage = damage.cover(item.target, detail);
      }
      this.#drawn.set(item.picture, { item, index, serial: item.picture.serial });
    }
    for (const { item } of before.values()) damage = damage.cover(item.target, detail);
    const frame = geometry.rectOf(size);
    return resized ? Region.of(frame) : damage.intersect(frame);
  }
}

/** The pixels of the frame that a rectangle of the item's buffer has a say in. */
function toFrame(rect: geometry.Rect, item: DrawItem): geometry.Rect {
  const { source, transform, target } = item;
  // Filtering blends each pixel with its neighbours.
  const { buffer } = item.picture;
  const reach = (isUnscaled(item) ? 0 : 1) + (buffer.kind === 'solid' ? 0 : chromaReach(buffer.format));
  const [x, y] = [rect.x - source.x - reach, rect.y - source.y - reach];
  const local = { x, y, width: rect.width + 2 * reach, height: rect.height + 2 * reach };
  const turned = geometry.transformRect(local, transform, source);
  const { width, height } = geometry.transformSize(source, transform);
  const stretched = geometry.scaled(turned, target.width / width, target.height / height);
  return geometry.intersection(
    geometry.roundedOut(geometry.moved(stretched, geometry.positionOf(target))),
    target,
  );
}
