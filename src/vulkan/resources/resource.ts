/** The lifetime of a buffer, an image or a pipeline: it lasts until its owner has let go and no submitted work uses it. */
import { disposed } from '../../sys/errors.js';
import { disposable, dispose, type Scope } from '../../sys/scope.js';
import { invalid } from '../checks.js';
import type { LogicalDevice } from '../device/logical-device.js';
import * as Vk from '../vk/generated/api.js';

/** How one command touches a resource. */
export interface Use {
  readonly stages: number;
  readonly access: number;
  /** For an image. */
  readonly layout?: Vk.ImageLayout;
}

export interface History {
  readonly layout: Vk.ImageLayout;
  /** The last write, or change of layout. */
  readonly write: Use;
  /** The reads since then, to each of which that write is visible. */
  readonly reads: readonly Use[];
}

export const NOTHING: Use = { stages: 0, access: 0 };
export const UNTOUCHED: History = { layout: Vk.ImageLayout.UNDEFINED, write: NOTHING, reads: [] };

export class GpuResource implements Disposable {
  /** How the work that has been submitted leaves it. */
  history: History = UNTOUCHED;
  /** Whether a recording that is still open has used it. */
  recording = false;
  readonly #free: Disposable;
  #users = 0;
  #owned = true;

  /** `what` is the subject of a sentence. Takes over `parts`. */
  constructor(
    private readonly device: LogicalDevice,
    private readonly what: string,
    parts: Scope,
  ) {
    const owned = parts.move();
    this.#free = disposable(() => {
      device.children.delete(this.#free);
      dispose(owned);
    });
    device.children.add(this.#free);
  }

  /** If so, the CPU may touch its memory. */
  get idle(): boolean {
    return this.#users === 0;
  }

  assertUsable(device = this.device): void {
    if (!this.#owned) throw disposed(this.what);
    if (device !== this.device) throw invalid(`${this.what} was used with another GPU than it was made on.`);
    device.assertUsable();
  }

  retain(): void {
    this.#users++;
  }

  release(): void {
    if (--this.#users === 0 && !this.#owned) dispose(this.#free);
  }

  [Symbol.dispose](): void {
    this.#owned = false;
    if (this.idle) dispose(this.#free);
  }
}
