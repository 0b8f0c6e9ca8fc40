/** Where frames are composed for those who want to look at them: screenshots, recordings and screen capture. */
import type { DmabufBuffer, MemoryBuffer } from './buffer.js';
import type { DrawList } from './draw-list.js';
import type { Point, Size } from './geometry.js';

/** Four bytes for each pixel: blue, green, red, and junk unless alpha was asked for. */
export interface Pixels {
  readonly size: Size;
  readonly stride: number;
  readonly bytes: Uint8Array;
}

/** Keeps its last frame, so that the next costs only what has changed. The renderer loads on first use. */
export interface Canvas extends Disposable {
  /**
   * Composes what `scene` returns, and lends the result to `read` for one synchronous call. Paints take
   * turns, and `scene` is called when this one's turn has come. While nothing changes, `pixels` is the same object.
   */
  paint<T>(scene: () => DrawList, read: (pixels: Pixels) => T): Promise<T>;
  /**
   * Like `paint`, but fills `target`, which is XRGB8888 or ARGB8888, with the part of the frame that starts at
   * `corner`. The target must last until this settles or `signal` aborts.
   */
  paintInto(
    target: MemoryBuffer | DmabufBuffer,
    corner: Point,
    scene: () => DrawList,
    signal: AbortSignal,
  ): Promise<void>;
}
