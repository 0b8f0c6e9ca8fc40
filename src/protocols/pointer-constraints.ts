/** zwp_pointer_constraints_v1. A surface can lock or confine the pointer while it has the keyboard too. */
import { Buffered } from '../compositor/commit.js';
import type { Compositor } from '../compositor/compositor.js';
import { regionOf } from '../compositor/region.js';
import type { Scene } from '../compositor/scene.js';
import type { PointerConstraint } from '../compositor/seat/pointer.js';
import { Surface } from '../compositor/surface.js';
import { contains, intersection, nearestIn, type PointIn, rectOf } from '../graphics/geometry.js';
import { Region } from '../graphics/region.js';
import type { Charge } from '../wire/charge.js';
import {
  type ZwpConfinedPointerV1,
  ZwpLockedPointerV1,
  ZwpPointerConstraintsV1,
} from '../wire/generated/pointer-constraints-unstable-v1.js';
import type { WlRegion, WlSurface } from '../wire/generated/wayland.js';

class Constraint implements PointerConstraint {
  /** Everywhere, if unset. */
  readonly region: Buffered<Region | undefined>;
  /** Where the client draws its own cursor while the pointer is locked. */
  readonly hint: Buffered<PointIn<'surface'> | undefined>;
  spent = false;
  readonly #charge: Charge;
  #largest = 0;

  constructor(
    readonly resource: ZwpLockedPointerV1 | ZwpConfinedPointerV1,
    readonly surface: Surface,
    region: Region | undefined,
    readonly persistent: boolean,
    private readonly scene: Scene,
  ) {
    this.region = new Buffered(surface, 'constraint', region);
    this.hint = new Buffered<PointIn<'surface'> | undefined>(surface, 'cursor hint', undefined);
    this.#charge = resource.scope.use(resource.client.charge('rectangles in regions'));
    this.#chargeFor(region);
  }

  setRegion(region: Region | undefined): void {
    this.#chargeFor(region);
    this.region.pending = region;
    this.surface.pending.extraRectangles = region?.rects.length ?? 0;
  }

  /** It pays for its pending region and its current one as if both were the largest that it has had. */
  #chargeFor(region: Region | undefined): void {
    this.#largest = Math.max(this.#largest, region?.rects.length ?? 0);
    this.#charge.set(2 * this.#largest);
  }

  get locked(): boolean {
    return this.resource instanceof ZwpLockedPointerV1;
  }

  /** Whether a point of the surface lies in both the constraint's region and the input region. */
  contains(point: PointIn<'surface'>): boolean {
    return this.surface.accepts(point) && (this.region.current?.contains(point) ?? true);
  }

  restrict(from: PointIn<'global'>, to: PointIn<'global'>): PointIn<'global'> {
    const { scene, surface } = this;
    const [start, end] = [scene.toSurface(surface, from), scene.toSurface(surface, to)];
    if (this.locked) return from;
    if (!start || !end || this.contains(end)) return to;
    // The pointer slides along the walls of the rectangles that it is in.
    const walls = [this.region.current, surface.state.input].reduce(
      (room, region) => intersection(room, region?.rects.find((rect) => contains(rect, start)) ?? room),
      rectOf(surface.size),
    );
    const stop = this.contains(start) ? nearestIn(walls, end) : this.nearest(end);
    return stop ? scene.nodeOf(surface)!.toGlobal.point(stop) : from;
  }

  /** A point of the surface that is within the constraint and near `point`, if one can be found. */
  nearest(point: PointIn<'surface'>): PointIn<'surface'> | undefined {
    const whole = rectOf(this.surface.size);
    const distance = ({ x, y }: PointIn<'surface'>): number => Math.hypot(x - point.x, y - point.y);
    return (this.region.current ?? this.surface.state.input ?? Region.of(whole))
      .intersect(whole)
      .core()
      .rects.map((rect) => nearestIn(rect, point))
      .filter((candidate) => this.contains(candidate))
      .sort((a, b) => distance(a) - distance(b))[0];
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
    for (const signal of [pointer.moved, pointer.focusChanged, focus.changed, compositor.scene.settled])
      signal.on(() => this.#review());
  }

  add(constraint: Constraint, manager: ZwpPointerConstraintsV1): void {
    const { surface, resource } = constraint;
    if (this.#bySurface.has(surface))
      throw manager.error(
        ZwpPointerConstraintsV1.Error.alreadyConstrained,
        'the surface has a constraint already',
      );
    this.#bySurface.set(surface, constraint);
    resource.scope.use(
      surface.applied.on(() => {
        if (constraint === this.#active && !constraint.locked) this.#pullIn(constraint);
        this.#review();
      }),
    );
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
    return constraint === this.#active || constraint.contains(pointer.focus!.point) ? constraint : undefined;
  }

  #review(): void {
    const [old, now] = [this.#active, this.#eligible()];
    if (old === now) return;
    this.compositor.seat.pointer.constraint = this.#active = now;
    if (old) old.spent = !old.persistent;
    old?.announce(false);
    now?.announce(true);
    const hint = old?.hint.current;
    if (hint && old.contains(hint)) this.#warp(old.surface, hint);
  }

  /** Brings a confined pointer back after a commit that has left it outside. */
  #pullIn(constraint: Constraint): void {
    const { scene, seat } = this.compositor;
    const point = scene.toSurface(constraint.surface, seat.pointer.position!);
    const inside = point && !constraint.contains(point) && constraint.nearest(point);
    if (inside) this.#warp(constraint.surface, inside);
  }

  #warp(surface: Surface, point: PointIn<'surface'>): void {
    const { scene, seat, outputs } = this.compositor;
    const position = scene.nodeOf(surface)?.toGlobal.point(point);
    if (position) seat.pointer.warp(outputs.nearest(position));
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
        compositor.scene,
      );
      const requests = {
        setRegion: (next: WlRegion | null) => constraint.setRegion(regionOf(next)),
        setCursorPositionHint: (x: number, y: number) => (constraint.hint.pending = { x, y }),
      };
      resource.implement(requests);
      constraints.add(constraint, manager);
    }
    manager.implement({ lockPointer: constrain, confinePointer: constrain });
  });
}
