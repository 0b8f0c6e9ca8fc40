/** A surface's double-buffered state on its way from the client's requests to the screen. */
import type { ImageBuffer } from '../graphics/buffer.js';
import { add, ORIGIN, type PointIn } from '../graphics/geometry.js';
import { Region } from '../graphics/region.js';
import type { Presentation, Screen } from '../graphics/screen.js';
import { dispose, Slot } from '../sys/scope.js';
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

/** Empties the list, and tells each that its content will never be shown. */
export function discard(feedback: Feedback[]): void {
  if (feedback.length > 0) for (const tell of feedback.splice(0)) tell();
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
  readonly feedback: Feedback[] = [];
  /** What extensions do when the commit is applied: see `Buffered`. Most commits have none, and no children. */
  updates: Map<string, () => void> | undefined;
  constraints: Constraints | undefined;
  /** The commits of synchronized subsurfaces that go with this one. */
  children: Map<Surface, Commit> | undefined;

  constructor(public state: SurfaceState) {}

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
    later.handOver(this.callbacks, this.feedback);
    later.updates?.forEach((update, name) => (this.updates ??= new Map()).set(name, update));

    later.children?.forEach((commit, child) => this.adopt(child, commit));
    later.children = undefined;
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

  /** Moves this commit's frame callbacks and feedback to the ends of these lists. */
  handOver(callbacks: WlCallback[], feedback: Feedback[]): void {
    if (this.callbacks.length > 0) for (const callback of this.callbacks.splice(0)) callbacks.push(callback);
    if (this.feedback.length > 0) for (const tell of this.feedback.splice(0)) feedback.push(tell);
  }

  [Symbol.dispose](): void {
    dispose(this.lease);
    discard(this.feedback);
    if (this.callbacks.length > 0) for (const callback of this.callbacks.splice(0)) callback.destroy();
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
