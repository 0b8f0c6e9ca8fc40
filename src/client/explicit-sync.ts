/** Tells a compositor that has linux-drm-syncobj when each dma-buf is drawn, and learns from it when that is free again. */
import { READABLE, Watch } from '../sys/poller.js';
import { dispose, Scope, Slot } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { SyncobjDevice } from '../sys/syncobj.js';
import type { DisplayConnection } from './connection.js';
import {
  WpLinuxDrmSyncobjManagerV1,
  type WpLinuxDrmSyncobjSurfaceV1,
} from './generated/linux-drm-syncobj-v1.js';
import type { WlSurface } from './generated/wayland.js';

/** One buffer's timeline. Buffers cannot share one, because a compositor may release them in any order. */
export interface BufferTimeline {
  /** It stands for wl_buffer.release, which means nothing under explicit sync. */
  readonly released: Signal;
  /** The buffer holds a finished frame, and goes with the surface's next commit. */
  readonly drawn: () => void;
}

export class ExplicitSync implements Disposable {
  readonly #extension = new Slot<WpLinuxDrmSyncobjSurfaceV1>();

  /** Gives nothing unless both the compositor and this process have timelines. */
  static open(connection: DisplayConnection, surface: WlSurface): ExplicitSync | undefined {
    const manager = connection.tryBind(WpLinuxDrmSyncobjManagerV1, 1);
    const device = manager && SyncobjDevice.open();
    return device ? new ExplicitSync(manager, device, surface) : void dispose(manager);
  }

  private constructor(
    private readonly manager: WpLinuxDrmSyncobjManagerV1,
    private readonly device: SyncobjDevice,
    private readonly surface: WlSurface,
  ) {}

  /** It ends with `scope`. */
  createTimeline(scope: Scope): BufferTimeline {
    const syncobj = scope.use(this.device.createTimeline());
    using fd = syncobj.export();
    const timeline = scope.use(this.manager.importTimeline(fd));
    const waiting = scope.use(new Slot<Scope>());
    const released = new Signal();
    const halves = (point: bigint): [number, number] => [Number(point >> 32n), Number(point & 0xffffffffn)];
    let last = 0n;

    const drawn = (): void => {
      const [acquire, release] = [++last, ++last];
      const extension = this.#extension.value ?? this.manager.getSurface(this.surface);
      this.#extension.set(extension);
      syncobj.signal(acquire);
      extension.setAcquirePoint(timeline, ...halves(acquire));
      extension.setReleasePoint(timeline, ...halves(release));

      const wait = new Scope();
      waiting.set(wait);
      const done = (): void => {
        dispose(waiting);
        released.emit();
      };
      wait.use(new Watch(wait.use(syncobj.eventfd(release)).get(), READABLE, done)).keepAlive(false);
    };
    return { released, drawn };
  }

  /** The surface's next commit has a buffer in shared memory, which cannot have timeline points. */
  suspend(): void {
    dispose(this.#extension);
  }

  [Symbol.dispose](): void {
    [this.#extension, this.manager, this.device].forEach(dispose);
  }
}
