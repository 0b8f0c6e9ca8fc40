/** zwp_pointer_constraints_v1. A surface can lock or confine the pointer while it has the keyboard too. */
import { contains, nearestIn, type Point, rectOf } from '../graphics/geometry.js';
import { Region } from '../graphics/region.js';
import {
  type ZwpConfinedPointerV1,
  ZwpLockedPointerV1,
  ZwpPointerConstraintsV1,
} from '../wire/generated/pointer-constraints-unstable-v1.js';
import type { WlRegion, WlSurface } from '../wire/generated/wayland.js';
import { Buffered } from '../compositor/commit.js';
import type { Compositor } from '../compositor/compositor.js';
import { Surface } from '../compositor/surface.js';
import { regionOf } from '../compositor/region.js';

class Constraint {
  /** Everywhere, if unset. */
  readonly region: Buffered<Region | undefined>;
  /** Where the client draws its own cursor while the pointer is locked. */
  readonly hint: Buffered<Point | undefined>;
  spent = false;

  constructor(
    readonly resource: ZwpLockedPointerV1 | ZwpConfinedPointerV1,
    readonly surface: Surface,
    region: Region | undefined,
    readonly persistent: boolean,
  ) {
    this.region = new Buffered(surface, 'constraint', region);
    this.hint = new Buffered<Point | undefined>(surface, 'cursor hint', undefined);
  }

  get area(): Region {
    const whole = rectOf(this.surface.size);
    return (this.region.current ?? this.surface.state.input ?? Region.of(whole)).intersect(whole);
  }

  announce(active: boolean): void {
    const { resource } = this;
    if (resource instanceof ZwpLockedPointerV1)
      return active ? resource.sendLocked() : resource.sendUnlocked();
    return active ? resource.sendConfined() : resource.sendUnconfined();
  }
}

class Constraints {
  readonly #bySurface = new WeakMap<Surface, Constraint>();
  #active: Constraint | undefined;

  constructor(private readonly compositor: Compositor) {
    const { pointer, focus } = compositor.seat;
    for (const signal of [pointer.moved, pointer.focusChanged, focus.changed])
      signal.on(() => this.#review());
    pointer.constraint = (from, to) => (this.#active ? this.#restrict(this.#active, from, to) : to);
  }

  add(constraint: Constraint, manager: ZwpPointerConstraintsV1): void {
    const { surface, resource } = constraint;
    if (this.#bySurface.has(surface))
      throw manager.error(
        ZwpPointerConstraintsV1.Error.alreadyConstrained,
        'the surface has a constraint already',
      );
    this.#bySurface.set(surface, constraint);
    resource.scope.use(surface.applied.on(() => this.#review()));
    resource.scope.defer(() => {
      this.#bySurface.delete(surface);
      this.#review();
    });
    this.#review();
  }

  #eligible(): Constraint | undefined {
    const { pointer, focus } = this.compositor.seat;
    const constraint = pointer.focus && this.#bySurface.get(pointer.focus.surface);
    if (!constraint || constraint.spent || focus.surface !== constraint.surface.root) return undefined;
    return constraint === this.#active || constraint.area.contains(pointer.focus!.point)
      ? constraint
      : undefined;
  }

  #review(): void {
    const [old, now] = [this.#active, this.#eligible()];
    if (old === now) return;
    this.#active = now;
    if (old) old.spent = !old.persistent;
    old?.announce(false);
    now?.announce(true);
    const hint = old?.hint.current;
    const resting = hint && old.area.contains(hint) && this.compositor.scene.toGlobal(old.surface, hint);
    if (resting) this.compositor.seat.pointer.warp(this.compositor.outputs.nearest(resting));
  }

  #restrict({ resource, surface, area }: Constraint, from: Point, to: Point): Point {
    const { scene } = this.compositor;
    const [start, end] = [scene.toSurface(surface, from), scene.toSurface(surface, to)];
    if (resource instanceof ZwpLockedPointerV1) return from;
    if (!start || !end || area.contains(end)) return to;
    const wall = area.rects.find((rect) => contains(rect, start)) ?? area.rects[0];
    return wall ? scene.toGlobal(surface, nearestIn(wall, end))! : from;
  }
}

export function offerPointerConstraints(compositor: Compositor): void {
  const constraints = new Constraints(compositor);
  compositor.server.addGlobal(ZwpPointerConstraintsV1, 1, 'everyone', (manager) => {
    function constrain(
      resource: Constraint['resource'],
      surface: WlSurface,
      _pointer: unknown,
      region: WlRegion | null,
      lifetime: number,
    ): void {
      const constraint = new Constraint(
        resource,
        Surface.of(surface),
        regionOf(region),
        lifetime === ZwpPointerConstraintsV1.Lifetime.persistent,
      );
      const requests = {
        setRegion: (next: WlRegion | null) => (constraint.region.pending = regionOf(next)),
        setCursorPositionHint: (x: number, y: number) => (constraint.hint.pending = { x, y }),
      };
      resource.implement(requests);
      constraints.add(constraint, manager);
    }
    manager.implement({ lockPointer: constrain, confinePointer: constrain });
  });
}
