/** What displays, outputs, windows and widgets share: screenshots, and waits on what they show. */
import { CONNECTION, PICTURES } from '../automation/api/calls.js';
import type { PictureCalls, ScreenshotOptions, WaitOptions } from './generated/calls.js';
import { Handle } from './handle.js';
import { readPixels } from './shared-pixels.js';

/** A raw screenshot, in the output's real pixels. */
export interface RawScreenshot {
  /** The number of pixels in a row. */
  readonly width: number;
  /** The number of rows. */
  readonly height: number;
  /** Red, green, blue and alpha, a byte each, row after row. */
  readonly data: Uint8Array;
}

export interface Viewable extends PictureCalls {}

/** Something that can be photographed: a display, an output, a window or a widget. */
export abstract class Viewable extends Handle {
  static {
    this.offer(PICTURES);
  }

  /** Takes a screenshot and returns its raw pixels, which is much faster than making a PNG. */
  async pixels(options: ScreenshotOptions = {}): Promise<RawScreenshot> {
    const { width, height, file = '' } = await this.remote.call(PICTURES.pixels, { shared: true }, options);
    try {
      return { width, height, data: readPixels(file, 4 * width * height) };
    } finally {
      this.remote.call(CONNECTION.release, { file }).catch(() => {});
    }
  }

  /** Waits until a program commits new content after this call. */
  async waitForFrame(options: WaitOptions = {}): Promise<void> {
    await this.remote.call(PICTURES.waitForFrame, { since: this.remote.now() }, options);
  }
}
