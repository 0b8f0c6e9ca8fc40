/** DRM timelines: counters that processes and GPUs share, and whose points are signalled in order. */
import { existsSync, readdirSync } from 'node:fs';
import { addon } from './addon.js';
import { check } from './errors.js';
import { UniqueFd } from './fd.js';
import { dispose, Scope } from './scope.js';

const native = addon as {
  syncobjCreate(node: number): number;
  syncobjDestroy(node: number, handle: number): number;
  syncobjExport(node: number, handle: number): number;
  syncobjImport(node: number, fd: number): number;
  syncobjTest(node: number, handle: number, point: bigint): number;
  syncobjSignal(node: number, handle: number, point: bigint): number;
  syncobjEventfd(node: number, handle: number, point: bigint): number;
};

export class SyncobjDevice implements Disposable {
  private constructor(private readonly node: UniqueFd) {}

  /** The first render node that has timelines and can signal an eventfd, which takes Linux 6.6. A timeline belongs to no device, so any will do. */
  static open(): SyncobjDevice | undefined {
    const names = existsSync('/dev/dri') ? readdirSync('/dev/dri').sort() : [];
    for (const name of names.filter((one) => one.startsWith('renderD'))) {
      try {
        using scope = new Scope();
        const device = scope.use(new SyncobjDevice(UniqueFd.open(`/dev/dri/${name}`, 'r+')));
        using timeline = device.createTimeline();
        dispose(timeline.eventfd(1n));
        scope.move();
        return device;
      } catch {
        // It is not ours to open, or it is too old.
      }
    }
    return undefined;
  }

  createTimeline(): SyncobjTimeline {
    return new SyncobjTimeline(this.node, check(native.syncobjCreate(this.node.get()), 'make a timeline'));
  }

  /** The caller keeps the fd. */
  importTimeline(fd: UniqueFd): SyncobjTimeline {
    return new SyncobjTimeline(
      this.node,
      check(native.syncobjImport(this.node.get(), fd.get()), 'import a timeline'),
    );
  }

  [Symbol.dispose](): void {
    dispose(this.node);
  }
}

/** Once its device is disposed, it signals nothing. */
export class SyncobjTimeline implements Disposable {
  #open = true;

  constructor(
    private readonly node: UniqueFd,
    private readonly handle: number,
  ) {}

  export(): UniqueFd {
    return new UniqueFd(check(native.syncobjExport(this.node.get(), this.handle), 'export a timeline'));
  }

  hasReached(point: bigint): boolean {
    return native.syncobjTest(this.node.get(), this.handle, point) === 0;
  }

  signal(point: bigint): void {
    if (this.node.valid) native.syncobjSignal(this.node.get(), this.handle, point);
  }

  /** An fd that turns readable once the point is reached. */
  eventfd(point: bigint): UniqueFd {
    return new UniqueFd(
      check(native.syncobjEventfd(this.node.get(), this.handle, point), 'wait on a timeline'),
    );
  }

  [Symbol.dispose](): void {
    if (this.#open && this.node.valid) native.syncobjDestroy(this.node.get(), this.handle);
    this.#open = false;
  }
}
