/**
 * Draws a frame in slices of bounded work, with a turn of the loop between them, so that no scene can hold the loop up.
 * An ordinary frame is one slice. Work is counted in pixels that are copied or blended, each a nanosecond or so,
 * and five times that if its memory has never been touched.
 */
import type { DrawList } from '../graphics/draw-list.js';
import { intersection, type Rect, type Size, transformSize } from '../graphics/geometry.js';
import type { Picture } from '../graphics/picture.js';
import type { Region } from '../graphics/region.js';
import { disposed } from '../sys/errors.js';
import { dispose } from '../sys/scope.js';
import { nextTurn } from '../sys/turns.js';
import { bandsOf, extentOf, planFrame, type PlannedItem } from './plan.js';
import type { RenderTarget } from './renderer.js';

/** A layer is cut into pieces of at most this much work, and every slice may do as much: a 1080p window, and some small ones. */
const PIECE = 3_000_000;
/** A slice goes on up to this much work, if that turns out to take less than so many milliseconds. */
export const [SLICE, SLICE_TIME] = [4 * PIECE, 6];
/** What the calls for one layer cost, and for each of its rectangles. */
const [LAYER, RECT] = [100_000, 10_000];
/** The pixels in a page of memory. Touching a row may cause a page fault, however little of the row is used. */
const PAGE = 1024;
/** Filtering and shared chroma reach this many rows and columns further, on both sides together. */
const MARGIN = 8;

/** The part of a render target that differs from one renderer to the next. */
export interface Painter extends Disposable {
  readonly size: Size;
  /** Whether the background is black, and not transparent. */
  readonly opaque: boolean;
  /** The work on the loop that the layer's pixels would take at this moment. */
  costOf(layer: PlannedItem): number;
  /** Draws the layers in order. Reads each before it takes the next, and leases what it still needs. */
  paint(layers: Iterable<PlannedItem>): Promise<void> | void;
}

/** Takes over the painter. */
export class SlicedTarget<P extends Painter = Painter> implements RenderTarget {
  #open = true;

  constructor(readonly painter: P) {}

  render(list: DrawList, damage: Region): Promise<void> {
    const { size, opaque } = this.painter;
    return this.draw(planFrame(list, size, damage, opaque));
  }

  /** Like `render`, for a frame that has been planned. */
  async draw(plan: readonly PlannedItem[]): Promise<void> {
    const backlog = new Backlog(plan, this.painter);
    try {
      // Making a plan of very many layers has been work enough for this turn.
      for (let rest = plan.length * LAYER > 8 * SLICE; ; rest = false) {
        const drawn = rest ? undefined : this.painter.paint(backlog.slice());
        backlog.hold();
        await drawn;
        if (backlog.empty) return;
        await nextTurn();
        if (!this.#open) throw disposed('A render target');
      }
    } finally {
      dispose(backlog);
    }
  }

  [Symbol.dispose](): void {
    this.#open = false;
    dispose(this.painter);
  }
}

/** What is left to draw of a frame. Both of its lists have the next entry last. */
class Backlog implements Disposable {
  #layers: PlannedItem[];
  readonly #snapshots: Picture[] = [];

  constructor(
    plan: readonly PlannedItem[],
    private readonly painter: Painter,
  ) {
    this.#layers = plan.toReversed();
  }

  get empty(): boolean {
    return this.#layers.length === 0;
  }

  /** Gives out the layers of one slice. */
  *slice(): Generator<PlannedItem> {
    const start = Date.now();
    for (let work = 0; !this.empty;) {
      const first = work === 0;
      work += this.#cutNext();
      if (!first && work > PIECE && (work > SLICE || Date.now() - start >= SLICE_TIME)) return;
      yield this.#layers.pop()!;
    }
  }

  /** Halves the next layer until it is one piece, or until halving no longer helps. Returns its cost. */
  #cutNext(): number {
    const layer = this.#layers.at(-1)!;
    const cost = this.#costOf(layer);
    const parts = cost > PIECE ? bandsOf(layer, Math.ceil(extentOf(layer).height / 2)) : undefined;
    if (!parts?.every((part) => this.#costOf(part) < 0.9 * cost)) return cost;
    this.#layers.splice(-1, 1, ...parts.reverse());
    return this.#cutNext();
  }

  #costOf(layer: PlannedItem): number {
    return (
      LAYER + RECT * (layer.replace.rects.length + layer.blend.rects.length) + this.painter.costOf(layer)
    );
  }

  /** Clients go on committing between slices. So this holds the buffers that are still needed, and lets go of the others. */
  hold(): void {
    const snapshots = this.#snapshots;
    if (snapshots.length === 0)
      this.#layers = this.#layers.map(({ item, replace, blend }) => {
        if (snapshots.at(-1)?.origin !== item.picture) snapshots.push(item.picture.snapshot());
        return { item: { ...item, picture: snapshots.at(-1)! }, replace, blend };
      });
    while (snapshots.at(-1) !== this.#layers.at(-1)?.item.picture) dispose(snapshots.pop());
  }

  [Symbol.dispose](): void {
    this.#snapshots.forEach(dispose);
  }
}

/** At most how many of the frame's pixels the layer draws. */
export function pixelsDrawn(layer: PlannedItem): number {
  const { width, height } = extentOf(layer);
  return width * height;
}

/** At most how many of its buffer's pixels the layer reads. */
export function pixelsRead(layer: PlannedItem): number {
  const { source, target, transform } = layer.item;
  const [part, whole] = [extentOf(layer), transformSize(target, transform)];
  const columns = ((part.width - 1) * source.width) / whole.width + MARGIN;
  const rows = ((part.height - 1) * source.height) / whole.height + MARGIN;
  return rows * Math.max(columns, PAGE);
}

/** Has `copy` move the pixels of a finished frame, in bands of `rect` that are at most one piece of work each. */
export async function inBands(rect: Rect, copy: (band: Rect) => Promise<void> | void): Promise<void> {
  const height = Math.floor(PIECE / Math.max(rect.width, PAGE));
  for (let y = rect.y; y < rect.y + rect.height; y += height) {
    if (y > rect.y) await nextTurn();
    await copy(intersection(rect, { x: rect.x, y, width: rect.width, height }));
  }
}
