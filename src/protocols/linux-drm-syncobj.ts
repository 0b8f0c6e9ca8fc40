/** wp_linux_drm_syncobj_manager_v1: points on timelines say when a dma-buf has been drawn, and when it is free again. */
import { whenReadable } from '../compositor/commit-queue.js';
import type { Surface } from '../compositor/surface.js';
import type { ImageBuffer } from '../graphics/buffer.js';
import { messageOf } from '../sys/errors.js';
import { disposable, dispose, Scope, Slot } from '../sys/scope.js';
import type { SyncobjDevice, SyncobjTimeline } from '../sys/syncobj.js';
import {
  WpLinuxDrmSyncobjManagerV1,
  WpLinuxDrmSyncobjSurfaceV1,
  type WpLinuxDrmSyncobjSurfaceV1Requests,
  type WpLinuxDrmSyncobjTimelineV1,
} from '../wire/generated/linux-drm-syncobj-v1.js';
import type { Server } from '../wire/server.js';
import { requireSurface, SurfaceExtensions } from './surface-extensions.js';

const { Error: Code } = WpLinuxDrmSyncobjSurfaceV1;

/** It lasts until its object is destroyed and no point on it is in use. */
class Timeline {
  readonly #scope = new Scope();
  #users = 0;

  constructor(
    resource: WpLinuxDrmSyncobjTimelineV1,
    readonly syncobj: SyncobjTimeline,
  ) {
    this.#scope.use(syncobj);
    resource.implement({}, this).scope.use(this.share());
    this.#scope.use(resource.client.charge('timelines', 1));
  }

  share(): Disposable {
    this.#users++;
    return disposable(() => --this.#users === 0 && dispose(this.#scope));
  }
}

/** Keeps its timeline alive. */
class Point implements Disposable {
  readonly #share: Disposable;

  constructor(
    readonly timeline: Timeline,
    readonly value: bigint,
  ) {
    this.#share = timeline.share();
  }

  [Symbol.dispose](): void {
    dispose(this.#share);
  }
}

/** What a buffer's commits have left to do once nothing reads it. A client may commit it again before that. */
class Releases {
  /** The highest release point on each timeline. One that has only acquire points is just kept alive. */
  readonly #points = new Map<Timeline, bigint | undefined>();
  #shares = new Scope();

  constructor(buffer: ImageBuffer) {
    buffer.released.on(() => this.#signal());
    buffer.scope.defer(() => this.#signal());
  }

  add(timeline: Timeline, value?: bigint): void {
    if (!this.#points.has(timeline)) this.#shares.use(timeline.share());
    const highest = this.#points.get(timeline);
    this.#points.set(timeline, highest !== undefined && highest > (value ?? -1n) ? highest : value);
  }

  #signal(): void {
    for (const [{ syncobj }, value] of this.#points) if (value !== undefined) syncobj.signal(value);
    this.#points.clear();
    dispose(this.#shares);
    this.#shares = new Scope();
  }
}

const releases = new WeakMap<ImageBuffer, Releases>();

class SyncedSurface implements WpLinuxDrmSyncobjSurfaceV1Requests {
  readonly #acquire = new Slot<Point>();
  readonly #release = new Slot<Point>();

  constructor(
    private readonly resource: WpLinuxDrmSyncobjSurfaceV1,
    private readonly surface: Surface,
  ) {
    const { scope } = resource.implement(this);
    scope.use(this.#acquire);
    scope.use(this.#release);
    scope.use(surface.committing.on(() => this.#commit()));
  }

  setAcquirePoint(timeline: WpLinuxDrmSyncobjTimelineV1, high: number, low: number): void {
    this.#acquire.set(this.#point(timeline, high, low));
  }

  setReleasePoint(timeline: WpLinuxDrmSyncobjTimelineV1, high: number, low: number): void {
    this.#release.set(this.#point(timeline, high, low));
  }

  #point(resource: WpLinuxDrmSyncobjTimelineV1, high: number, low: number): Point {
    requireSurface(this.surface, this.resource, Code.noSurface);
    return new Point(resource.owner(Timeline)!, (BigInt(high) << 32n) | BigInt(low));
  }

  #commit(): void {
    const { resource } = this;
    const { pending: commit, client } = this.surface;
    const { buffer } = commit;
    const [acquire, release] = [this.#acquire.value, this.#release.value];
    if (!buffer) {
      if (acquire ?? release)
        throw resource.error(Code.noBuffer, 'a commit with timeline points needs a buffer');
      return;
    }
    if (buffer.kind !== 'dmabuf')
      throw resource.error(Code.unsupportedBuffer, 'only dma-bufs can have timeline points');
    if (!acquire) throw resource.error(Code.noAcquirePoint, 'a buffer needs an acquire point');
    if (!release) throw resource.error(Code.noReleasePoint, 'a buffer needs a release point');
    if (acquire.timeline === release.timeline && acquire.value >= release.value)
      throw resource.error(
        Code.conflictingPoints,
        `the acquire point ${acquire.value} must come before the release point ${release.value}`,
      );

    const pending = releases.get(buffer) ?? new Releases(buffer);
    releases.set(buffer, pending);
    pending.add(acquire.timeline);
    pending.add(release.timeline, release.value);
    [this.#acquire, this.#release].forEach(dispose);

    const { syncobj } = acquire.timeline;
    commit.constrain('buffer', {
      met: () => syncobj.hasReached(acquire.value),
      watch: (changed) => whenReadable(syncobj.eventfd(acquire.value), client, changed),
    });
  }
}

/** The device must outlast the server's clients. */
export function addLinuxDrmSyncobj(server: Server, device: SyncobjDevice): Disposable {
  const { Error: code } = WpLinuxDrmSyncobjManagerV1;
  const extensions = new SurfaceExtensions(code.surfaceExists);
  return server.addGlobal(WpLinuxDrmSyncobjManagerV1, 1, 'everyone', (manager) =>
    manager.implement({
      getSurface: (resource, surface) =>
        new SyncedSurface(resource, extensions.add(manager, resource, surface)),
      importTimeline(resource, fd) {
        let syncobj: SyncobjTimeline;
        try {
          syncobj = device.importTimeline(fd);
        } catch (error) {
          throw manager.error(code.invalidTimeline, messageOf(error));
        }
        new Timeline(resource, syncobj);
      },
    }),
  );
}
