/** What displays, outputs, windows and popups share: screenshots, and waits on what they show. */
import { setImmediate } from 'node:timers/promises';
import * as v from 'valibot';
import { Surface } from '../compositor/surface.js';
import { encodePng, type RgbaImage } from '../render/png.js';
import type { Point, Rect } from '../graphics/geometry.js';
import { systemClock } from '../sys/clock.js';
import { described, FLAG, listOf, range, show, TEXT, whole } from '../sys/options.js';
import { type BaselineOptions, compare, type Mismatch, readBaseline } from './baseline.js';
import { check, MILLISECONDS, POINT, RECT } from './checks.js';
import type { Call, Driver } from './driver.js';
import { save } from './files.js';
import { masked, sameImage, shoot, type Shot, type Subject } from './shot.js';
import { NotYet, type Step, type WaitOptions } from './step.js';

export interface ScreenshotOptions extends WaitOptions {
  /** The part to take, in logical pixels. */
  readonly region?: Rect;
  /** Whether the mouse pointer is in it. The default is false. */
  readonly cursor?: boolean;
}

export interface StillOptions extends Pick<BaselineOptions, 'region' | 'mask' | 'timeout'> {
  /** How long nothing may change, in milliseconds. The default is 250. */
  readonly duration?: number;
}

/** Red, green, blue and alpha, a byte each, row after row. */
export interface Image {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

const REGION = described(
  `${RECT.wanted}, and not empty`,
  v.pipe(
    RECT,
    v.check(({ width, height }) => width > 0 && height > 0),
  ),
);
const SCREENSHOT = { region: REGION, cursor: FLAG };
const PARTS = { region: REGION, mask: listOf(REGION) };
const COLOR = described("like '#ff8000'", v.pipe(TEXT, v.regex(/^#[\da-f]{6}$/i)));

export abstract class Viewable {
  /** @internal */
  protected readonly driver: Driver;
  /** @internal How a test spells it. */
  protected readonly label: string;

  /** @internal */
  constructor(driver: Driver, label: string) {
    this.driver = driver;
    this.label = label;
  }

  /** @internal */
  protected abstract subject(configured?: boolean): Subject | NotYet;

  /** @internal */
  protected perform<T>(call: Omit<Call, 'on'>, body: (step: Step) => T | Promise<T>): Promise<T> {
    return this.driver.perform({ on: this.label, ...call }, body);
  }

  /** A PNG, which is also written to `path` if there is one. */
  screenshot(options: ScreenshotOptions & { readonly path?: string } = {}): Promise<Buffer> {
    const accepts = { ...SCREENSHOT, path: TEXT };
    return this.perform({ kind: 'wait', method: 'screenshot', options, accepts }, async (step) => {
      const png = encodePng((await step.until(this.label, () => this.#shoot(options))).image);
      if (options.path !== undefined) save(options.path, png);
      return png;
    });
  }

  pixels(options: ScreenshotOptions = {}): Promise<Image> {
    return this.perform(
      { kind: 'read', method: 'pixels', options, accepts: SCREENSHOT },
      async (step) => (await step.until(this.label, () => this.#shoot(options))).image,
    );
  }

  /** Waits for new content: the first that a program commits after this call. */
  waitForFrame(options: WaitOptions = {}): Promise<void> {
    return this.perform({ kind: 'wait', method: 'waitForFrame', options }, async (step) => {
      const versions = (): Map<unknown, number> =>
        new Map(this.#surfaces().map(({ appearance }) => [appearance!.picture, appearance!.picture.serial]));
      const before = versions();
      await step.until(
        `a frame of ${this.label}`,
        () =>
          [...versions()].some(([picture, serial]) => before.get(picture) !== serial) ||
          new NotYet('nothing was drawn'),
      );
    });
  }

  /** Waits until no pixel has changed for a while. */
  waitForStill(options: StillOptions = {}): Promise<void> {
    const accepts = { ...PARTS, duration: MILLISECONDS };
    return this.perform({ kind: 'wait', method: 'waitForStill', options, accepts }, async (step) => {
      await this.#still(step, options);
    });
  }

  /** Waits until the pixel at `at` has a colour such as `#ff8000`, give or take `tolerance` (0) in each channel. */
  waitForPixel(
    at: Point,
    color: string,
    options: WaitOptions & { readonly tolerance?: number } = {},
  ): Promise<void> {
    const accepts = { tolerance: whole(0, 255) };
    return this.perform(
      { kind: 'wait', method: 'waitForPixel', args: [at, color], options, accepts },
      async (step) => {
        check('The point', at, POINT);
        check('The colour', color, COLOR);
        const wanted = Buffer.from(color.slice(1), 'hex');
        await step.until(`${color} at ${show(at)} of ${this.label}`, async () => {
          const shot = await this.#shoot({ region: { x: at.x, y: at.y, width: 1, height: 1 } });
          if (shot instanceof NotYet) return shot;
          const found = Buffer.from(shot.image.data.subarray(0, 3));
          const near = wanted.every(
            (value, index) => Math.abs(value - found[index]!) <= (options.tolerance ?? 0),
          );
          return near || new NotYet(`it is #${found.toString('hex')}`);
        });
      },
    );
  }

  /** Waits until it looks like the PNG at `path`. With WAYGATE_UPDATE_BASELINES=1, writes that file instead. */
  matchBaseline(path: string, options: BaselineOptions = {}): Promise<void> {
    const accepts = { ...PARTS, threshold: range(0, 1), maxDiffPixels: range(0, Infinity) };
    return this.perform(
      { kind: 'wait', method: 'matchBaseline', args: [path], options, accepts },
      async (step) => {
        check('The path', path, TEXT);
        const baseline = readBaseline(path);
        const { updateBaselines } = this.driver;
        if (baseline.ok && !updateBaselines) return this.#match(step, path, baseline.value, options);

        const shot = await this.#still(step, options);
        if (baseline.ok && !(await compare(baseline.value, shot, options))) return;
        if (baseline.ok || updateBaselines) return save(path, encodePng(shot.image));
        step.attachments.set('actual', shot.image);
        throw baseline.error;
      },
    );
  }

  async #match(step: Step, path: string, expected: RgbaImage, options: BaselineOptions): Promise<void> {
    let last: Mismatch | undefined;
    await step.until(`${this.label} to match ${path}`, async () => {
      const shot = await this.#shoot(options);
      if (shot instanceof NotYet) return shot;
      if (!sameImage(shot.image, last?.images.actual)) last = await compare(expected, shot, options);
      if (!last) return true;
      for (const [name, image] of Object.entries(last.images)) step.attachments.set(name, image);
      return new NotYet(last.reason);
    });
  }

  async #still(step: Step, { region, mask = [], duration = 250 }: StillOptions): Promise<Shot> {
    let last: RgbaImage | undefined;
    let due = Infinity;
    const look = async (): Promise<Shot | NotYet> => {
      const shot = await this.#shoot({ region });
      if (shot instanceof NotYet) return shot;
      const image = masked(
        shot.image,
        mask.map((rect) => shot.locate(rect)),
      );
      if (!sameImage(image, last)) due = systemClock.now() + duration;
      last = image;
      return systemClock.now() >= due
        ? shot
        : new NotYet(`it has changed within the last ${duration} ms`, due);
    };
    for (;;) {
      await step.until(`${this.label} to be still`, look);
      // A program that the machine has not let run is not still.
      for (const root of new Set(this.#surfaces().map(({ root }) => root)))
        await this.driver.roundTrip(step, root);
      const shot = await look();
      if (!(shot instanceof NotYet)) return shot;
    }
  }

  async #shoot(options: ScreenshotOptions): Promise<Shot | NotYet> {
    // Without a turn of the loop, a test that takes one after another would starve its programs, and free none.
    await setImmediate();
    const subject = this.subject();
    return subject instanceof NotYet ? subject : shoot(this.driver.display, subject, options);
  }

  #surfaces(): Surface[] {
    const subject = this.subject(false);
    if (subject instanceof NotYet) return [];
    const { output, only = () => true } = subject;
    return this.driver.display.compositor.scene.nodes
      .filter((node) => node.view.place !== 'cursor' && output.shows(node) && only(node))
      .flatMap(({ content }) => (content instanceof Surface ? content : []));
  }
}
