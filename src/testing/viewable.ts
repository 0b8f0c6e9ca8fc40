/** What displays, outputs, windows and widgets share: screenshots, and waits on what they show. */
import type { Point, Rect } from '../graphics/geometry.js';
import { absolute, checked, type Remote } from './remote.js';
import { readPixels } from './shared-pixels.js';

/** The option that every call with a deadline takes. */
export interface WaitOptions {
  /** How long the call may take, in milliseconds. The default is the display's `timeout`. */
  readonly timeout?: number;
}

/** What a screenshot shows. */
export interface ScreenshotOptions extends WaitOptions {
  /** The part to take, in logical pixels. The default is all of it. */
  readonly region?: Rect;
  /** Whether the mouse pointer is in the picture. The default is false. */
  readonly cursor?: boolean;
}

/** How a picture is compared with its baseline. */
export interface BaselineOptions extends WaitOptions {
  /** The part to look at, in logical pixels. The default is all of it. */
  readonly region?: Rect;
  /** Parts to ignore, such as a clock or a blinking cursor. */
  readonly mask?: readonly Rect[];
  /** How far apart two colours may be and count as the same, from 0 (not at all) to 1. The default is 0.02. */
  readonly threshold?: number;
  /** How many pixels may differ by more than `threshold`. The default is 0. */
  readonly maxDiffPixels?: number;
}

/** What counts as still. */
export interface StillOptions extends Pick<BaselineOptions, 'region' | 'mask' | 'timeout'> {
  /** How long nothing may change, in milliseconds. The default is 250. */
  readonly duration?: number;
}

/** A raw screenshot, in the output's real pixels. */
export interface RawScreenshot {
  /** The number of pixels in a row. */
  readonly width: number;
  /** The number of rows. */
  readonly height: number;
  /** Red, green, blue and alpha, a byte each, row after row. */
  readonly data: Uint8Array;
}

/** Something that can be photographed: a display, an output, a window or a widget. */
export abstract class Viewable {
  readonly #remote: Remote;

  /** @internal */
  constructor(remote: Remote) {
    this.#remote = remote;
  }

  /** @internal */
  protected get remote(): Remote {
    return this.#remote;
  }

  /** Takes a screenshot and returns it as a PNG. With `path`, it also writes that file and the folders above it. */
  async screenshot(options: ScreenshotOptions & { readonly path?: string } = {}): Promise<Buffer> {
    return this.#remote.call('screenshot', {}, { ...options, path: absolute(checked(options).path) });
  }

  /** Takes a screenshot and returns its raw pixels, which is much faster than making a PNG. */
  async pixels(options: ScreenshotOptions = {}): Promise<RawScreenshot> {
    type Shared = Omit<RawScreenshot, 'data'> & { readonly file: string };
    const { width, height, file } = await this.#remote.call<Shared>('pixels', { shared: true }, options);
    try {
      return { width, height, data: readPixels(file, 4 * width * height) };
    } finally {
      this.#remote.call('release', { file }).catch(() => {});
    }
  }

  /** Waits until a program commits new content after this call. */
  async waitForFrame(options: WaitOptions = {}): Promise<void> {
    await this.#remote.call('waitForFrame', { since: this.#remote.now() }, options);
  }

  /** Waits until no pixel has changed for a while. */
  waitForStill(options: StillOptions = {}): Promise<void> {
    return this.#remote.call('waitForStill', {}, options);
  }

  /** Waits until the pixel at `at` has a colour such as `#ff8000`, give or take `tolerance` (0) in each channel. */
  waitForPixel(
    at: Point,
    color: string,
    options: WaitOptions & { readonly tolerance?: number } = {},
  ): Promise<void> {
    return this.#remote.call('waitForPixel', { at, color }, options);
  }

  /** Waits until it looks like the PNG at `path`. With WAYGATE_UPDATE_BASELINES=1, it writes that file instead. */
  matchBaseline(path: string, options: BaselineOptions = {}): Promise<void> {
    return this.#remote.call('matchBaseline', { path: absolute(path) }, options);
  }
}
