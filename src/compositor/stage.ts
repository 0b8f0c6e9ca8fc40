/** What is shown where. It flattens the views into a list of placements, from which frames and input targets come. */
import * as geometry from '../scene/geometry.js';
import type { Point, Rect } from '../scene/geometry.js';
import { Signal } from '../sys/signal.js';
import type { Appearance } from './appearance.js';
import { Surface, type SurfaceHost } from './surface.js';
import { type Layer, LAYERS, type Pose, View } from './view.js';

export interface Placement {
  readonly content: Surface | Appearance;
  readonly view: View;
  /** In the layout of outputs. */
  readonly rect: Rect;
}

/** A surface, and a point in its coordinates. */
export interface Hit {
  readonly surface: Surface;
  readonly view: View;
  readonly point: Point;
}

export class Stage implements SurfaceHost {
  /** The placements have changed, and have come to rest. */
  readonly settled = new Signal();
  /** A surface has new content in the same place. */
  readonly redrawn = new Signal<[Surface]>();
  readonly #layers = new Map(LAYERS.map((layer) => [layer, new Set<View>()]));
  #placements: Map<Surface | Appearance, Placement> | undefined;
  #unsettled = false;
  #locked = false;

  /** While locked, only the lock screen and the cursor are seen or take input. */
  get locked(): boolean {
    return this.#locked;
  }

  set locked(locked: boolean) {
    this.#locked = locked;
    this.reshape();
  }

  /** Puts `view` in front of all else in that layer or above that parent. */
  show(view: View, place: Layer | View): void {
    this.hide(view);
    view.place = place;
    this.#siblings(place).add(view);
    this.reshape();
  }

  hide(view: View): void {
    if (!view.place) return;
    this.#siblings(view.place).delete(view);
    view.place = undefined;
    this.reshape();
  }

  pose(view: View, changes: Partial<Pose>): void {
    const [old, pose] = [view.pose, { ...view.pose, ...changes }];
    const sameSpot =
      geometry.samePoint(old.position, pose.position) && geometry.samePoint(old.anchor, pose.anchor);
    if (sameSpot && old.zoom === pose.zoom && old.output === pose.output) return;
    view.pose = pose;
    if (view.place) this.reshape();
  }

  #siblings(place: Layer | View): Set<View> {
    return place instanceof View ? place.children : this.#layers.get(place)!;
  }

  redraw(surface: Surface): void {
    this.redrawn.emit(surface);
  }

  reshape(): void {
    this.#placements = undefined;
    if (this.#unsettled) return;
    this.#unsettled = true;
    queueMicrotask(() => this.settle());
  }

  /** Draws the consequences of all changes so far. It runs by itself soon after them, once for a whole batch. */
  settle(): void {
    if (!this.#unsettled) return;
    this.#unsettled = false;
    this.settled.emit();
  }

  /** Back to front. */
  get placements(): ReadonlyMap<Surface | Appearance, Placement> {
    if (this.#placements) return this.#placements;
    const placements = new Map<Surface | Appearance, Placement>();
    for (const [layer, views] of this.#layers) {
      if (this.#locked && layer !== 'lock' && layer !== 'cursor') continue;
      for (const view of views) place(view, placements);
    }
    return (this.#placements = placements);
  }

  /** What takes input at a point of the layout. */
  hit(at: Point): Hit | undefined {
    for (const { content: surface, view, rect } of [...this.placements.values()].reverse()) {
      if (!(surface instanceof Surface) || !geometry.contains(rect, at)) continue;
      const { place, pose } = view.root;
      if (place === 'cursor' || place === 'drag' || (pose.output && !geometry.contains(pose.output.rect, at)))
        continue;
      const point = this.toSurface(surface, at)!;
      if (surface.accepts(point)) return { surface, view, point };
    }
    return undefined;
  }

  /** A point of the layout in a surface's coordinates, unless the surface is not shown. */
  toSurface(surface: Surface, at: Point): Point | undefined {
    const placement = this.placements.get(surface);
    if (!placement) return undefined;
    const { zoom } = placement.view.root.pose;
    return { x: (at.x - placement.rect.x) / zoom, y: (at.y - placement.rect.y) / zoom };
  }

  /** The reverse of `toSurface`. */
  toLayout(surface: Surface, { x, y }: Point): Point | undefined {
    const placement = this.placements.get(surface);
    if (!placement) return undefined;
    const { zoom } = placement.view.root.pose;
    return geometry.add(placement.rect, { x: x * zoom, y: y * zoom });
  }
}

function place(view: View, placements: Map<Surface | Appearance, Placement>): void {
  const origin = view.toLayout(geometry.minus(geometry.ORIGIN, view.pose.anchor));
  const { zoom } = view.root.pose;
  const parts =
    view.content instanceof Surface
      ? view.content.visibleTree()
      : [[view.content, geometry.rectOf(view.content.size)] as const];
  for (const [content, local] of parts)
    placements.set(content, { content, view, rect: geometry.moved(geometry.scaled(local, zoom), origin) });
  for (const child of view.children) place(child, placements);
}
