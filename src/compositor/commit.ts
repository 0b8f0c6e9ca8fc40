/** A surface's double-buffered state on its way from the client's requests to the screen. */
import type { ImageBuffer } from '../scene/buffer.js';
import { add, ORIGIN, type Point } from '../scene/geometry.js';
import { Region } from '../scene/region.js';
import type { Presentation } from '../scene/screen.js';
import { dispose, Slot } from '../sys/scope.js';
import type { WlCallback } from '../wire/generated/wayland.js';
import type { BufferMapping } from './appearance.js';
import type { Output } from './output.js';
import type { Surface } from './surface.js';

/** A surface's place in its own stack of subsurfaces, or a subsurface's in its parent's. */
export interface StackEntry {
  readonly surface: Surface;
  readonly position: Point;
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
export type Feedback = (shown?: Presentation & { readonly output: Output }) => void;

export class Commit implements Disposable {
  /** Null takes the buffer away, and undefined leaves it. */
  buffer: ImageBuffer | null | undefined;
  readonly lease = new Slot();
  offset = ORIGIN;
  /** In the buffer's pixels. */
  damage = Region.EMPTY;
  readonly callbacks: WlCallback[] = [];
  readonly feedback: Feedback[] = [];
  /** What extensions do when the commit is applied: see `Buffered`. */
  readonly updates = new Map<string, () => void>();
  /** The commits of synchronized subsurfaces that go with this one. */
  readonly children = new Map<Surface, Commit>();

  constructor(public state: SurfaceState) {}

  /** Takes over a later commit of the same surface, as if the two had been one. */
  absorb(later: Commit): this {
    this.state = later.state;
    if (later.buffer !== undefined) {
      this.buffer = later.buffer;
      this.lease.set(later.buffer?.lease());
      this.#discardFeedback();
    }
    this.offset = add(this.offset, later.offset);
    this.damage = this.damage.cover(later.damage);
    for (const callback of later.callbacks.splice(0)) this.callbacks.push(callback);
    for (const feedback of later.feedback.splice(0)) this.feedback.push(feedback);
    for (const [name, update] of later.updates) this.updates.set(name, update);
    for (const [child, commit] of this.children)
      if (!child.resource.alive && this.children.delete(child)) dispose(commit);
    for (const [child, commit] of later.children)
      this.children.set(child, this.children.get(child)?.absorb(commit) ?? commit);
    later.children.clear();
    dispose(later);
    return this;
  }

  /** This commit and those that go with it. */
  *tree(): Generator<Commit> {
    yield this;
    for (const child of this.children.values()) yield* child.tree();
  }

  #discardFeedback(): void {
    for (const feedback of this.feedback.splice(0)) feedback();
  }

  [Symbol.dispose](): void {
    dispose(this.lease);
    this.#discardFeedback();
    for (const callback of this.callbacks.splice(0)) callback.destroy();
    for (const child of this.children.values()) dispose(child);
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
    this.surface.pending.updates.set(this.name, () => (this.#current = value));
  }
}
