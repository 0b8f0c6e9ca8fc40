/** What displays, outputs, windows and widgets share: screenshots, and waits on what they show. */
import { setImmediate } from 'node:timers/promises';
import * as v from 'valibot';
import { Surface } from '../../compositor/surface.js';
import { isEmpty } from '../../graphics/geometry.js';
import { encodeFrame, encodePng } from '../../render/png.js';
import { type RgbaImage, toRgba } from '../../render/rgba.js';
import { systemClock } from '../../sys/clock.js';
import { described, FLAG, listOf, range, show, TEXT, whole } from '../../sys/options.js';
import { Baseline, compare, type Mismatch } from './baseline.js';
import { MILLISECONDS, POINT, RECT } from '../checks.js';
import { save } from '../files.js';
import {
  type Method,
  type Methods,
  type OptionValues,
  read,
  type CallTarget,
  wait,
} from '../server/method.js';
import { SharedImage } from '../server/shared-image.js';
import { type Convert, masked, sameImage, shoot, type Shot, type ShotOptions, type Subject } from './shot.js';
import { NotYet, type Step } from '../server/call-context.js';

export interface Pictured extends CallTarget {
  /** Unless `ready` is false, a window must have drawn what it was asked to. */
  subject(step: Step, ready?: boolean): Subject | NotYet | Promise<Subject | NotYet>;
}

const REGION = described(
  `${RECT.wanted}, and not empty`,
  v.pipe(
    RECT,
    v.check((rect) => !isEmpty(rect)),
  ),
);
const COLOR = described("like '#ff8000'", v.pipe(v.string(), v.regex(/^#[\da-f]{6}$/i)));
const SCREENSHOT = { region: REGION, cursor: FLAG };
const PARTS = { region: REGION, mask: listOf(REGION) };
const STILL = { ...PARTS, duration: MILLISECONDS };
const BASELINE = { ...PARTS, threshold: range(0, 1), maxDiffPixels: range(0, Infinity) };

async function look<Image>(
  target: Pictured,
  step: Step,
  options: ShotOptions,
  convert: Convert<Image>,
): Promise<Shot<Image> | NotYet> {
  // Without a turn of the loop, a caller that takes one after another would starve its programs, and free none.
  await setImmediate();
  const subject = await target.subject(step);
  return subject instanceof NotYet ? subject : shoot(target.driver.display, subject, options, convert);
}

async function imageOf<Image>(
  target: Pictured,
  step: Step,
  options: ShotOptions,
  convert: Convert<Image>,
): Promise<Image> {
  return (await step.until(target.label, () => look(target, step, options, convert))).image;
}

async function surfacesOf(target: Pictured, step: Step): Promise<Surface[]> {
  const subject = await target.subject(step, false);
  if (subject instanceof NotYet) return [];
  const { output, only = () => true } = subject;
  return target.driver.display.compositor.scene.nodes
    .filter((node) => node.view.place !== 'cursor' && output.shows(node) && only(node))
    .flatMap(({ content }) => (content instanceof Surface ? content : []));
}

async function still(target: Pictured, step: Step, options: OptionValues<typeof STILL>): Promise<Shot> {
  const { region, mask = [], duration = 250 } = options;
  let last: RgbaImage | undefined;
  let due = Infinity;
  const unchanged = async (): Promise<Shot | NotYet> => {
    const shot = await look(target, step, { region }, toRgba);
    if (shot instanceof NotYet) return shot;
    const image = masked(
      shot.image,
      mask.map((rect) => shot.locate(rect)),
    );
    if (!sameImage(image, last)) due = systemClock.now() + duration;
    last = image;
    return systemClock.now() >= due ? shot : new NotYet(`it has changed within the last ${duration} ms`, due);
  };
  for (;;) {
    await step.until(`${target.label} to be still`, unchanged);
    // A program that the machine has not let run is not still.
    for (const root of new Set((await surfacesOf(target, step)).map(({ root }) => root)))
      await target.driver.roundTrip(step, root);
    const shot = await unchanged();
    if (!(shot instanceof NotYet)) return shot;
  }
}

const matchBaseline: Method<Pictured> = wait(
  { path: TEXT },
  { ...BASELINE, update: FLAG, artifacts: TEXT },
  async (target, { path, update = target.driver.updateBaselines, ...options }, step) => {
    const stored = new Baseline(path);
    const first = update ? undefined : await look(target, step, options, encodeFrame);
    if (first && !(first instanceof NotYet) && stored.is(await first.image)) return;

    const baseline = stored.image;
    if (baseline.ok && !update) {
      let last: Mismatch | undefined;
      return void (await step.until(`${target.label} to match ${path}`, async () => {
        const shot = await look(target, step, options, toRgba);
        if (shot instanceof NotYet) return shot;
        if (!sameImage(shot.image, last?.images.actual)) last = compare(baseline.value, shot, options);
        if (!last) return true;
        for (const [name, image] of Object.entries(last.images)) step.attachments.set(name, image);
        return new NotYet(last.reason);
      }));
    }

    const shot = await still(target, step, options);
    if (baseline.ok && !compare(baseline.value, shot, options)) return;
    if (baseline.ok || update) return save(path, await encodePng(shot.image));
    step.attachments.set('actual', shot.image);
    throw baseline.error;
  },
);

export const PICTURE_METHODS: Methods<Pictured> = {
  screenshot: wait({}, { ...SCREENSHOT, path: TEXT }, async (target, { path, ...options }, step) => {
    const png = await imageOf(target, step, options, encodeFrame);
    if (path !== undefined) save(path, png);
    return png;
  }),

  pixels: read({}, { ...SCREENSHOT, shared: FLAG }, async (target, { shared, ...options }, step) => {
    if (!shared) return imageOf(target, step, options, toRgba);
    let memory!: SharedImage;
    const allocate = (size: number): Uint8Array => (memory = SharedImage.take(size)).bytes;
    const { width, height } = await imageOf(target, step, options, (pixels, rect) =>
      toRgba(pixels, rect, allocate),
    );
    return { width, height, file: memory.lend(step.signal) };
  }),

  waitForFrame: wait({}, { since: MILLISECONDS }, async (target, { since = systemClock.now() }, step) => {
    const drew = (surface: Surface): boolean => target.driver.frames.drewSince(surface, since);
    await step.until(
      `a frame of ${target.label}`,
      async () => (await surfacesOf(target, step)).some(drew) || new NotYet('nothing was drawn'),
    );
  }),

  waitForStill: wait({}, STILL, async (target, options, step) => void (await still(target, step, options))),

  waitForPixel: wait(
    { at: POINT, color: COLOR },
    { tolerance: whole(0, 255) },
    async (target, { at, color, tolerance = 0 }, step) => {
      const wanted = Buffer.from(color.slice(1), 'hex');
      await step.until(`${color} at ${show(at)} of ${target.label}`, async () => {
        const shot = await look(target, step, { region: { x: at.x, y: at.y, width: 1, height: 1 } }, toRgba);
        if (shot instanceof NotYet) return shot;
        const found = Buffer.from(shot.image.data.subarray(0, 3));
        const near = wanted.every((value, index) => Math.abs(value - found[index]!) <= tolerance);
        return near || new NotYet(`it is #${found.toString('hex')}`);
      });
    },
  ),

  matchBaseline,
};
