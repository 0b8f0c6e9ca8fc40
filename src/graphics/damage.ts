/** Finds what has to be drawn again by comparing each frame's draw list with the one before. */
import { detailOf, type DrawItem, type DrawList, isUnscaled, sameLook } from './draw-list.js';
import { chromaReach } from './format.js';
import * as geometry from './geometry.js';
import type { Picture } from './picture.js';
import { Region } from './region.js';

/** How a picture was last drawn. */
interface Drawn {
  readonly item: DrawItem;
  readonly index: number;
  readonly serial: number;
  /** The number of the list that it was last in. */
  readonly frame: number;
}

export class DamageTracker {
  #size = geometry.NO_SIZE;
  #frame = 0;
  readonly #drawn = new Map<Picture, Drawn>();

  /** The pixels in which `list` may differ from the list of the last call. */
  advance(list: DrawList): Region {
    const [{ size, items }, detail, frame] = [list, detailOf(list), ++this.#frame];
    const resized = !geometry.sameSize(size, this.#size);
    this.#size = size;

    let [damage, vacated] = [Region.EMPTY, Region.EMPTY];
    let highest = -1;
    items.forEach((item, index) => {
      const { picture } = item;
      const old = this.#drawn.get(picture);
      if (old && old.index > highest && sameLook(old.item, item)) {
        highest = old.index;
        const changed = picture.damageSince(old.serial, detail).mapLoosely((rect) => toFrame(rect, item));
        damage = damage.subtract(item.opaque.core(detail)).cover(changed, detail);
      } else {
        damage = damage.cover(item.target, detail);
        if (old) vacated = vacated.cover(old.item.target, detail);
      }
      this.#drawn.set(picture, { item, index, serial: picture.serial, frame });
    });
    if (this.#drawn.size > items.length)
      this.#drawn.forEach((old, picture) => {
        if (old.frame !== frame && this.#drawn.delete(picture))
          vacated = vacated.cover(old.item.target, detail);
      });
    const whole = geometry.rectOf(size);
    return resized ? Region.of(whole) : damage.cover(vacated, detail).intersect(whole);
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
