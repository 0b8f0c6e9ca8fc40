/** A surface's double-buffered state on its way from the client's requests to the screen. */
import type { ImageBuffer } from '../graphics/buffer.js';
import { add, ORIGIN, type PointIn } from '../graphics/geometry.js';
import { Region } from '../graphics/region.js';
import type { Presentation, Screen } from '../graphics/screen.js';
import { dispose, Slot } from '../sys/scope.js';
import type { Charge } from '../wire/charge.js';
import type { Client } from '../wire/client.js';
import type { WlCallback } from '../wire/generated/wayland.js';
import type { BufferMapping } from './appearance.js';
import type { Surface } from './surface.js';

/** A surface's place in its own stack of subsurfaces, or a subsurface's in its parent's. */
export interface StackEntry {
  readonly surface: Surface;
  readonly position: PointIn<'surface'>;
  /** The parent link that this entry was made for. It is stale once the surface has another, or none. */
  readonly link?: object;
}

/** What stays until a later commit changes it. */
export interface SurfaceState extends BufferMapping {
  readonly opaque: Region;
  /** Everywhere, if left out. */
  readonly input?: Region;
  /** Back to front. */
  readonly stack: readonly StackEntry[];
}

/** Told once what became of a commit's content: with nothing if it was never shown. */
export type Feedback = (shown?: { readonly screen: Screen; readonly presentation: Presentation }) => void;

/** Empties the set, and tells each that its content will never be shown. */
export function discard(feedback: Set<Feedback> | undefined): void {
  if (!feedback?.size) return;
  for (const tell of feedback) tell();
  feedback.clear();
}

/** Empties a list of frame callbacks that will never be called. */
export function abandon(callbacks: WlCallback[]): void {
  if (callbacks.length > 0)
    for (const callback of callbacks.splice(0)) callback.client.tell(() => callback.destroy());
}

export function rectanglesOf({ opaque, input }: SurfaceState): number {
  return opaque.rects.length + (input?.rects.length ?? 0);
}

/** Something that has to hold before a commit is applied. */
export interface Constraint {
  met(): boolean;
  /** Calls back when `met` may have turned true, never from within this call. */
  watch(changed: () => void): Disposable;
}

/** That the buffer has been drawn, that a fifo barrier has cleared, and that a time has come. */
export class Constraints {
  buffer: Constraint | undefined;
  fifo: Constraint | undefined;
  timing: Constraint | undefined;
}

export class Commit implements Disposable {
  /** Null takes the buffer away, and undefined leaves it. */
  buffer: ImageBuffer | null | undefined;
  readonly lease = new Slot();
  offset: PointIn<'surface'> = ORIGIN;
  /** In the buffer's pixels. */
  damage = Region.EMPTY;
  readonly callbacks: WlCallback[] = [];
  /** It is a set, so that one who asks with every commit is kept once, however many are never shown. */
  feedback: Set<Feedback> | undefined;
  /** The rectangles of regions that `updates` hold. */
  extraRectangles = 0;
  /** What extensions do when the commit is applied: see `Buffered`. Most commits have none, and no children. */
  updates: Map<string, () => void> | undefined;
  constraints: Constraints | undefined;
  /** The commits of synchronized subsurfaces that go with this one. */
  children: Map<Surface, Commit> | undefined;

  #charges: readonly [commit: Charge, rectangles: Charge] | undefined;
  #disposed = false;

  constructor(public state: SurfaceState) {}

  addFeedback(feedback: Feedback): void {
    (this.feedback ??= new Set()).add(feedback);
  }

  /** Charges for a commit that has not been applied at once, until it is disposed. */
  chargeIfKept(client: Client): void {
    if (this.#disposed) return;
    const [commit, rectangles] = (this.#charges ??= [
      client.charge('commits that wait'),
      client.charge('rectangles in regions'),
    ]);
    commit.set(1);
    rectangles.set(rectanglesOf(this.state) + this.damage.rects.length + this.extraRectangles);
  }

  /** Replaces any of the same kind. */
  constrain(kind: keyof Constraints, constraint: Constraint): void {
    (this.constraints ??= new Constraints())[kind] = constraint;
  }

  /** Takes over a later commit of the same surface, as if the two had been one. */
  absorb(later: Commit): this {
    this.state = later.state;
    if (later.buffer !== undefined) {
      this.buffer = later.buffer;
      this.lease.set(later.buffer?.lease());
      if (this.constraints) this.constraints.buffer = undefined;
      discard(this.feedback);
    }
    for (const kind of ['buffer', 'fifo', 'timing'] as const)
      if (later.constraints?.[kind]) this.constrain(kind, later.constraints[kind]);
    this.offset = add(this.offset, later.offset);
    this.damage = this.damage.cover(later.damage);
    this.extraRectangles = later.extraRectangles || this.extraRectangles;
    later.handOver(this.callbacks, (this.feedback ??= new Set()));
    later.updates?.forEach((update, name) => (this.updates ??= new Map()).set(name, update));

    later.children?.forEach((commit, child) => this.adopt(child, commit));
    later.children = undefined;
    // The later commit may have been charged for larger regions, which this one now holds.
    if (later.#charges) [this.#charges, later.#charges] = [later.#charges, this.#charges];
    dispose(later);
    return this;
  }

  /** Takes over the commit of a subsurface. */
  adopt(child: Surface, commit: Commit): void {
    const children = (this.children ??= new Map<Surface, Commit>());
    children.set(child, children.get(child)?.absorb(commit) ?? commit);
  }

  /** Gives up the commit of the subsurface that `path` leads down to. */
  surrender([child, ...rest]: readonly Surface[]): Commit | undefined {
    const commit = this.children?.get(child!);
    if (rest.length > 0) return commit?.surrender(rest);
    this.children?.delete(child!);
    return commit;
  }

  /** Moves this commit's frame callbacks and feedback to those of a surface or an earlier commit. */
  handOver(callbacks: WlCallback[], feedback: Set<Feedback>): void {
    if (this.callbacks.length > 0) for (const callback of this.callbacks.splice(0)) callbacks.push(callback);
    this.feedback?.forEach((tell) => feedback.add(tell));
    this.feedback = undefined;
  }

  [Symbol.dispose](): void {
    dispose(this.lease);
    discard(this.feedback);
    abandon(this.callbacks);
    this.#charges?.forEach(dispose);
    this.#disposed = true;
    this.children?.forEach(dispose);
  }
}

/** State that a role or an extension adds to a surface, and that takes effect with its commits. */
export class Buffered<T> {
  #pending: T;
  #current: T;

  /** A surface has one state of each `name`: what a predecessor left pending under it is replaced. */
  constructor(
    private readonly surface: Surface,
    private readonly name: string,
    initial: T,
  ) {
    this.#pending = this.#current = initial;
  }

  get current(): T {
    return this.#current;
  }

  get pending(): T {
    return this.#pending;
  }

  set pending(value: T) {
    this.#pending = value;
    (this.surface.pending.updates ??= new Map()).set(this.name, () => (this.#current = value));
  }
}
