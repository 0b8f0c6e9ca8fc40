/** wl_surface. Requests gather in a pending `Commit`, which is checked, perhaps held back, and then applied. */
import { type ImageBuffer, sameShape } from '../graphics/buffer.js';
import type { PixelFormat } from '../graphics/format.js';
import * as geometry from '../graphics/geometry.js';
import type { PointIn, RectIn, Size } from '../graphics/geometry.js';
import { Picture } from '../graphics/picture.js';
import { Region } from '../graphics/region.js';
import { disposable, dispose, Slot } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import type { Charge } from '../wire/charge.js';
import type { Client } from '../wire/client.js';
import {
  type WlBuffer,
  type WlCallback,
  type WlRegion,
  WlSurface,
  type WlSurfaceRequests,
} from '../wire/generated/wayland.js';
import type { Resource } from '../wire/resource.js';
import { type Appearance, appearanceOf, surfaceSize, toBuffer } from './appearance.js';
import { imageOf } from './buffer.js';
import { CommitQueue, implicitFence } from './commit-queue.js';
import { abandon, Commit, discard, type Feedback, rectanglesOf, type SurfaceState } from './commit.js';
import { PendingStack } from './pending-stack.js';
import { regionOf } from './region.js';
import type { ShellSurface } from './shell-surface.js';

const LARGE_SCREEN = 3840 * 2160;

const area = ({ width, height }: Size): number => width * height;

/** Whoever shows surfaces. */
export interface SurfaceHost {
  /** The surface's size, its input region or its subsurfaces' places may have changed. */
  reshape(surface: Surface): void;
  /** The surface has new content, or waits for a frame callback. */
  redraw(surface: Surface): void;
}

/** A subsurface's tie to its parent. */
export interface ParentLink {
  readonly surface: Surface;
  synchronized: boolean;
}

export class Surface implements WlSurfaceRequests {
  /** A commit is about to be taken. Listeners check `pending` and `bufferSize`, and throw protocol errors. */
  readonly committing = new Signal();
  /** A commit has taken effect, moving the content by that offset. Most change `onlyPixels`, of a surface with no subsurfaces. */
  readonly applied = new Signal<[offset: PointIn<'surface'>, onlyPixels: boolean]>();
  /** A buffer is about to be attached. Listeners throw protocol errors. */
  readonly attaching = new Signal();
  /** The client is destroying it: the last moment for events that name it. */
  readonly departing = new Signal();
  /** An output has taken the surface, as it is now, into a frame. */
  readonly latched = new Signal();
  readonly client: Client;
  readonly queue: CommitQueue;
  /** The order and the positions of its subsurfaces, as its next commit will have them. */
  readonly nextStack: PendingStack;
  pending: Commit;
  state: SurfaceState;
  /** Unset while there is no buffer. */
  appearance: Appearance | undefined;
  /** Of the buffer that was committed last, which may not have been applied yet. */
  bufferSize: Size | undefined;
  /** Of the same buffer, unless it is a single pixel. */
  bufferFormat: PixelFormat | undefined;
  parent: ParentLink | undefined;
  /** A surface keeps its first role for good, though its role object may come and go. */
  role: { readonly name: string; object?: object } | undefined;
  /** Set while it is a window or a popup. */
  shell: ShellSurface | undefined;

  readonly #picture = new Slot<Picture>();
  readonly #pixelCharge: Charge;
  /** For the regions of the pending state and the current one. A commit that waits pays for its own. */
  readonly #regionCharge: Charge;
  #attached: WlBuffer | null | undefined;
  #surfaceDamage = Region.EMPTY;
  /** What a synchronized subsurface has committed, until its parent commits. */
  #cached: Commit | undefined;
  readonly #callbacks: WlCallback[] = [];
  readonly #feedback = new Set<Feedback>();

  constructor(
    readonly resource: WlSurface,
    private readonly host: SurfaceHost,
  ) {
    this.client = resource.client;
    this.nextStack = new PendingStack(this);
    const stack = this.nextStack.take()!;
    this.state = { scale: 1, transform: 0, opaque: Region.EMPTY, stack };
    this.pending = new Commit(this.state);
    this.queue = new CommitQueue(this.client, (commit) => this.#apply(commit));
    this.#pixelCharge = this.client.charge('pixels on surfaces');
    this.#regionCharge = this.client.charge('rectangles in regions');
    resource.implement(this).scope.defer(() => this.#tearDown());
  }

  static of(resource: WlSurface): Surface {
    return resource.owner(Surface)!;
  }

  get size(): Size {
    return this.appearance?.size ?? geometry.NO_SIZE;
  }

  /** The top of the tree of subsurfaces that this one is in. */
  get root(): Surface {
    let link = this.parent;
    while (link?.surface.parent) link = link.surface.parent;
    return link?.surface ?? this;
  }

  get synchronized(): boolean {
    return !!this.parent && (this.parent.synchronized || this.parent.surface.synchronized);
  }

  get hasContent(): boolean {
    return !!this.#attached || !!this.bufferSize;
  }

  /** Throws `code` on `blamed` unless the role is free. Disposing the result frees it for another role object. */
  assignRole(name: string, object: object, blamed: Resource, code: number): Disposable {
    if (this.role && (this.role.name !== name || this.role.object))
      throw blamed.error(code, `${this.resource.toString()} already has the role ${this.role.name}`);
    const role: Surface['role'] = (this.role = { name, object });
    return disposable(() => delete role.object);
  }

  /** Changes the pending state. */
  set(changes: Partial<SurfaceState>): void {
    this.pending.state = { ...this.pending.state, ...changes };
  }

  accepts(point: PointIn<'surface'>): boolean {
    return (
      geometry.contains(geometry.rectOf(this.size), point) && (this.state.input?.contains(point) ?? true)
    );
  }

  /** Visits each surface of this one's tree that can be seen, back to front, with its rectangle. */
  visitTree(visit: (surface: Surface, rect: RectIn<'surface'>) => void, x = 0, y = 0): void {
    if (!this.appearance) return;
    const { width, height } = this.appearance.size;
    const { stack } = this.state;
    for (let index = 0; index < stack.length; index++) {
      const { surface, position, link } = stack[index]!;
      if (surface === this) visit(this, { x, y, width, height });
      else if (link === surface.parent) surface.visitTree(visit, x + position.x, y + position.y);
    }
  }

  /** The smallest rectangle around the surfaces of its tree that can be seen. */
  get bounds(): RectIn<'surface'> {
    if (this.state.stack.length === 1) return geometry.rectOf(this.size);
    const rects: RectIn<'surface'>[] = [];
    this.visitTree((_, rect) => rects.push(rect));
    return geometry.bounds(rects);
  }

  /** Returns the frame callbacks of the commits that have been applied. The caller sends them, which lets the client draw again. */
  takeFrameCallbacks(): WlCallback[] {
    return this.#callbacks.splice(0);
  }

  /** An output is taking this surface into a frame: adds who awaits the outcome. */
  framed(awaiting: Feedback[]): void {
    if (this.#feedback.size > 0) {
      for (const tell of this.#feedback) awaiting.push(tell);
      this.#feedback.clear();
    }
    this.latched.emit();
  }

  attach(buffer: WlBuffer | null, x: number, y: number): void {
    if (this.resource.version < 5) this.offset(x, y);
    else if (x !== 0 || y !== 0)
      throw this.resource.error(WlSurface.Error.invalidOffset, 'attach takes no offset from version 5');
    if (buffer) this.attaching.emit();
    this.#attached = buffer;
  }

  destroy(): void {
    this.departing.emit();
  }

  offset(x: number, y: number): void {
    this.pending.offset = { x, y };
  }

  damage(x: number, y: number, width: number, height: number): void {
    this.#surfaceDamage = this.#surfaceDamage.cover({ x, y, width, height });
  }

  damageBuffer(x: number, y: number, width: number, height: number): void {
    this.pending.damage = this.pending.damage.cover({ x, y, width, height });
  }

  frame(callback: WlCallback): void {
    this.pending.callbacks.push(callback);
  }

  setOpaqueRegion(region: WlRegion | null): void {
    this.set({ opaque: regionOf(region)?.core() ?? Region.EMPTY });
    this.#chargeForRegions();
  }

  setInputRegion(region: WlRegion | null): void {
    this.set({ input: regionOf(region) });
    this.#chargeForRegions();
  }

  setBufferTransform(transform: number): void {
    if (!geometry.isTransform(transform))
      throw this.resource.error(WlSurface.Error.invalidTransform, `there is no transform ${transform}`);
    this.set({ transform });
  }

  setBufferScale(scale: number): void {
    if (scale < 1)
      throw this.resource.error(
        WlSurface.Error.invalidScale,
        `a buffer's scale must be positive, not ${scale}`,
      );
    this.set({ scale });
  }

  commit(): void {
    const stack = this.nextStack.take();
    if (stack) this.set({ stack });
    const commit = this.pending;
    if (this.#attached !== undefined) this.#takeBuffer(commit, imageOf(this.#attached) ?? null);
    const { bufferSize } = this;
    if (bufferSize) {
      this.#checkScale(bufferSize, commit.state.scale);
      if (!this.#surfaceDamage.empty) this.#takeDamage(commit, bufferSize);
    }
    this.committing.emit();
    this.#chargeForPixels(commit.state);
    if (commit.constraints && this.synchronized) commit.constraints.fifo = undefined;

    this.#attached = undefined;
    this.#surfaceDamage = Region.EMPTY;
    this.pending = new Commit(commit.state);
    if (commit.state.stack.length > 1) {
      for (const child of this.nextStack.children) {
        if (child.#cached) commit.adopt(child, child.#cached);
        child.#cached = undefined;
      }
    }
    const kept = (this.#cached = this.#cached?.absorb(commit) ?? commit);
    this.flush();
    kept.chargeIfKept(this.client);
  }

  /** Sends what has been committed on its way, unless it has to wait for the parent. */
  flush(): void {
    const commit = this.#cached;
    if (!commit || this.synchronized) return;
    this.#cached = undefined;
    this.queue.push(commit);
  }

  /** Stops being a subsurface, and takes back the commits that its ancestors were holding. */
  leaveParent(): void {
    const path: Surface[] = [this];
    for (let ancestor; (ancestor = path[0]!.parent?.surface); path.unshift(ancestor)) {
      const older = ancestor.#cached?.surrender(path);
      if (older) this.#cached = this.#cached ? older.absorb(this.#cached) : older;
    }
    this.parent = undefined;
  }

  #takeBuffer(commit: Commit, buffer: ImageBuffer | null): void {
    commit.buffer = buffer;
    commit.lease.set(buffer?.lease());
    this.bufferSize = buffer?.size;
    this.bufferFormat = buffer?.kind === 'solid' ? undefined : buffer?.format;
    if (buffer?.kind === 'dmabuf') commit.constrain('buffer', implicitFence(buffer, this.client));
    // Nobody may read these pixels for a long time. Touching the last one tells a client at once that its file is short.
    if (buffer?.kind === 'memory') buffer.access((bytes) => Atomics.load(bytes, bytes.length - 1));
  }

  #takeDamage(commit: Commit, bufferSize: Size): void {
    for (const rect of this.#surfaceDamage.rects)
      commit.damage = commit.damage.cover(geometry.roundedOut(toBuffer(rect, bufferSize, commit.state)));
  }

  /** A renderer may copy the buffer for each surface that shows it, and has to fill the area that it is stretched over. */
  #chargeForPixels(state: SurfaceState): void {
    const buffer = this.bufferSize;
    // Without a viewport, a surface is no larger than its buffer.
    const stretched = state.viewportDestination ?? state.viewportSource;
    const pixels = buffer
      ? Math.max(area(buffer), stretched ? Math.min(area(surfaceSize(buffer, state)), LARGE_SCREEN) : 0)
      : 0;
    this.#pixelCharge.set(pixels);
  }

  #chargeForRegions(): void {
    const [pending, current] = [this.pending.state, this.state];
    this.#regionCharge.set(rectanglesOf(pending) + (current === pending ? 0 : rectanglesOf(current)));
  }

  #checkScale({ width, height }: Size, scale: number): void {
    // Older toolkits break this rule, as cursor themes do, and get the size rounded up.
    if (this.resource.version < 6 || !this.role || this.role.name === 'cursor') return;
    if (width % scale !== 0 || height % scale !== 0)
      throw this.resource.error(
        WlSurface.Error.invalidSize,
        `a buffer of ${width}x${height} cannot have the scale ${scale}`,
      );
  }

  #apply(commit: Commit): void {
    if (!this.resource.alive) return;
    const { state, appearance } = this;
    this.#show(commit);
    if (commit.buffer !== undefined) discard(this.#feedback);
    commit.handOver(this.#callbacks, this.#feedback);
    commit.updates?.forEach((update) => update());
    commit.children?.forEach((cached, child) => child.#apply(cached));

    const reshaped =
      state.stack !== this.state.stack ||
      state.input !== this.state.input ||
      (appearance !== this.appearance && !geometry.sameSize(appearance?.size ?? geometry.NO_SIZE, this.size));
    if (reshaped) this.host.reshape(this);
    else this.host.redraw(this);
    const alike = state === this.state && appearance === this.appearance && !commit.updates;
    this.applied.emit(commit.offset, alike && state.stack.length === 1);
  }

  #show({ buffer, damage, state }: Commit): void {
    const old = this.#picture.value;
    // Most commits bring new pixels and nothing else.
    const alike =
      old && state === this.state && (buffer === undefined || (buffer && sameShape(buffer, old.buffer)));
    const changed = state !== this.state;
    this.state = state;
    if (changed) this.#chargeForRegions();
    if (buffer === null) this.#picture.set(undefined);
    else if (old && (buffer || !damage.empty)) old.update(buffer ?? old.buffer, damage);
    else if (buffer) this.#picture.set(new Picture(buffer));
    if (alike) return;
    const picture = this.#picture.value;
    this.appearance = picture && appearanceOf(picture, state, state.opaque);
  }

  #tearDown(): void {
    this.appearance = undefined;
    [this.pending, this.#cached, this.queue, this.#picture, this.#pixelCharge, this.#regionCharge].forEach(
      dispose,
    );
    abandon(this.#callbacks);
    discard(this.#feedback);
    this.host.reshape(this);
  }
}
