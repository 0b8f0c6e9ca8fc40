/**
 * All widgets of a GTK 3 program, from one call. It answers one message between two frames, so a call for each widget
 * would take seconds while it animates. What it says of a widget is current, but some widgets may be missing.
 */
import type { Atspi, CacheItem } from './atspi.js';
import type { ObjectRef } from './dbus.js';

const CACHE_PATH = '/org/a11y/atspi/cache';

export class WidgetCache {
  readonly #items = new Map<string, CacheItem>();
  readonly #children = new Map<string, CacheItem[]>();

  constructor(items: readonly CacheItem[] = []) {
    for (const item of items) {
      const [ref, , parent] = item;
      this.#items.set(ref.join(''), item);
      if (!this.#children.get(parent.join(''))?.push(item)) this.#children.set(parent.join(''), [item]);
    }
  }

  static async read(bus: Atspi, application: ObjectRef): Promise<WidgetCache> {
    // A program starts to keep its list once a client has made itself known with the first of these calls.
    const [, items] = await Promise.all([
      bus.call(application, 'introduce'),
      bus.call([application[0], CACHE_PATH], 'items'),
    ]);
    return new WidgetCache(items);
  }

  describe(
    ref: ObjectRef,
  ): { readonly name: string; readonly role: number; readonly states: number[] } | undefined {
    const item = this.#items.get(ref.join(''));
    return item && { name: item[6], role: item[7], states: item[9] };
  }

  /** Undefined unless all of them are known, and their order. */
  childrenOf(ref: ObjectRef): ObjectRef[] | undefined {
    const count = this.#items.get(ref.join(''))?.[4];
    const children = (this.#children.get(ref.join('')) ?? []).toSorted((a, b) => a[3] - b[3]);
    // GTK gives no index to the parts of some containers, such as a header bar.
    const ordered = count === 1 || children.every((child, index) => child[3] === index);
    return children.length === count && ordered ? children.map(([child]) => child) : undefined;
  }
}
