/** The total for all the pixels that renderers keep: their copies of buffers, and the last frame of each canvas. */
import { totalmem } from 'node:os';
import { WaygateError } from '../sys/errors.js';

/** Pixels that can be made again, so dropping them loses only time. */
export interface Copy {
  readonly bytes: number;
  /** Whether a frame that is being composed needs it. */
  readonly busy: boolean;
  /** Frees the memory, and must `release` the copy. */
  evict(): void;
}

class Copies {
  /** In bytes. 4 GiB is twice what one client may have on its surfaces, so that no client can use it up alone. */
  limit = Math.min(4 * 2 ** 30, totalmem() / 2);
  /** The copy that was used longest ago comes first. */
  readonly #copies = new Set<Copy>();
  #bytes = 0;

  /** Counts a copy before its memory is allocated. Evicts others to make room, and throws if that is not enough. */
  add(copy: Copy): void {
    for (const old of this.#copies) {
      if (this.#bytes + copy.bytes <= this.limit) break;
      if (!old.busy) old.evict();
    }
    if (this.#bytes + copy.bytes > this.limit) {
      const mebibytes = Math.floor(this.limit / 2 ** 20);
      throw new WaygateError('render.limit', `The renderer's copies would take over ${mebibytes} MiB.`);
    }
    this.#copies.add(copy);
    this.#bytes += copy.bytes;
  }

  touch(copy: Copy): void {
    if (this.#copies.delete(copy)) this.#copies.add(copy);
  }

  release(copy: Copy): void {
    if (this.#copies.delete(copy)) this.#bytes -= copy.bytes;
  }
}

export const copies = new Copies();
