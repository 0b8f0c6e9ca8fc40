/** What displays, outputs, windows and widgets share: screenshots, and waits on what they show. */
import { CONNECTION, PICTURES } from '../automation/api/calls.js';
import { save } from '../automation/files.js';
import type { PictureCalls, PngOptions, ScreenshotOptions, WaitOptions } from './generated/calls.js';
import { Handle } from './handle.js';
import { checked } from './remote.js';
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

  /** Takes a screenshot and returns it as a PNG. With `path`, it also writes that file and the folders above it. */
  async screenshot(options: PngOptions = {}): Promise<Buffer> {
    // A running daemon may not be able to write where its caller can.
    const { path } = checked(options);
    const ours = this.remote.attached && typeof path === 'string';
    const png = await this.remote.call(
      PICTURES.screenshot,
      {},
      ours ? { ...options, path: undefined } : options,
    );
    if (ours) save(path, png);
    return png as Buffer;
  }

  /** Takes a screenshot and returns its raw pixels, which is much faster than making a PNG. */
  async pixels(options: ScreenshotOptions = {}): Promise<RawScreenshot> {
    const {
      width,
      height,
      data,
      file = '',
    } = await this.remote.call(PICTURES.pixels, { shared: !this.remote.attached }, options);
    if (data) return { width, height, data };
    try {
      return { width, height, data: await readPixels(file, 4 * width * height) };
    } finally {
      this.remote.call(CONNECTION.release, { file }).catch(() => {});
    }
  }

  /** Waits until a program commits new content after this call. */
  async waitForFrame(options: WaitOptions = {}): Promise<void> {
    await this.remote.call(PICTURES.waitForFrame, { since: this.remote.now() }, options);
  }
}
