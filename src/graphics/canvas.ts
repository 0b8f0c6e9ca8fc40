/** Where frames are composed for those who want to look at them: screenshots, recordings and screen capture. */
import type { DrawList } from './draw-list.js';
import type { Size } from './geometry.js';

/** XRGB8888 pixels: blue, green, red and a byte of junk. */
export interface Pixels {
  readonly size: Size;
  readonly stride: number;
  readonly bytes: Uint8Array;
}

/** Keeps its last frame, so that the next costs only what has changed. The renderer loads on first use. */
export interface Canvas extends Disposable {
  /**
   * Composes what `scene` returns, and lends the result to `read` for one synchronous call. Paints take
   * turns, and `scene` is called when this one's turn has come.
   */
  paint<T>(scene: () => DrawList, read: (pixels: Pixels) => T): Promise<T>;
}
