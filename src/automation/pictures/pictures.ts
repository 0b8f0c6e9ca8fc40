/** What displays, outputs, windows and widgets share: screenshots, and waits on what they show. */
import { setImmediate } from 'node:timers/promises';
import { Surface } from '../../compositor/surface.js';
import { encodeFrame, encodePng } from '../../render/png.js';
import { type RgbaImage, toRgba } from '../../render/rgba.js';
import { systemClock } from '../../sys/clock.js';
import { unwrap } from '../../sys/errors.js';
import { show } from '../../sys/options.js';
import { PICTURE_ASSERTIONS, PICTURES } from '../api/calls.js';
import type { Value } from '../api/schema.js';
import type * as is from '../api/values.js';
import { save } from '../files.js';
import { type CallContext, NotYet, UnderWay } from '../server/call-context.js';
import { type CallTarget, type Handler, implement, type Methods } from '../server/method.js';
import { SharedImage } from '../server/shared-image.js';
import { Baseline, compare, type Mismatch } from './baseline.js';
import { type Convert, masked, sameImage, shoot, type Shot, type ShotOptions, type Subject } from './shot.js';

export interface Pictured extends CallTarget {
  /** Unless `ready` is false, a window must have drawn what it was asked to. */
  subject(call: CallContext, ready?: boolean): Subject | NotYet | Promise<Subject | NotYet>;
}

async function look<Image>(
  target: Pictured,
  call: CallContext,
  options: ShotOptions,
  convert: Convert<Image>,
): Promise<Shot<Image> | NotYet> {
  // Without a turn of the loop, a caller that takes one after another would starve its programs, and free none.
  await setImmediate();
  const subject = await target.subject(call);
  return subject instanceof NotYet ? subject : shoot(target.driver.display, subject, options, convert);
}

async function imageOf<Image>(
  target: Pictured,
  call: CallContext,
  options: ShotOptions,
  convert: Convert<Image>,
): Promise<Image> {
  return (await call.until(target.label, () => look(target, call, options, convert))).image;
}

async function surfacesOf(target: Pictured, call: CallContext): Promise<Surface[]> {
  const subject = await target.subject(call, false);
  if (subject instanceof NotYet) return [];
  const { output, only = () => true } = subject;
  return target.driver.display.compositor.scene.nodes
    .filter((node) => node.view.place !== 'cursor' && output.shows(node) && only(node))
    .flatMap(({ content }) => (content instanceof Surface ? content : []));
}

async function still(target: Pictured, call: CallContext, options: Value<typeof is.STILL>): Promise<Shot> {
  const { region, mask = [], duration = 250 } = options;
  let last: RgbaImage | undefined;
  let due = Infinity;
  const unchanged = async (): Promise<Shot | NotYet> => {
    const shot = await look(target, call, { region }, toRgba);
    if (shot instanceof NotYet) return shot;
    const image = masked(
      shot.image,
      mask.map((rect) => shot.locate(rect)),
    );
    if (!sameImage(image, last)) due = systemClock.now() + duration;
    last = image;
    return systemClock.now() >= due
      ? shot
      : new UnderWay(`it has changed within the last ${duration} ms`, due);
  };
  for (;;) {
    await call.until(`${target.label} to be still`, unchanged);
    // A program that the machine has not let run is not still.
    for (const root of new Set((await surfacesOf(target, call)).map(({ root }) => root)))
      await target.driver.roundTrip(call, root);
    const shot = await unchanged();
    if (!(shot instanceof NotYet)) return shot;
  }
}

const matchBaseline: Handler<Pictured, typeof PICTURES.matchBaseline> = async (
  target,
  { path, update = target.driver.updateBaselines, ...options },
  call,
) => {
  const stored = new Baseline(path);
  const first = update
    ? undefined
    : await look(target, call, options, (pixels, rect) => stored.shows(pixels, rect));
  if (first && !(first instanceof NotYet) && (await first.image)) return;

  const baseline = stored.image;
  if (baseline.ok && !update) {
    let last: Mismatch | undefined;
    return void (await call.until(`${target.label} to match ${path}`, async () => {
      const shot = await look(target, call, options, toRgba);
      if (shot instanceof NotYet) return shot;
      if (!sameImage(shot.image, last?.images.actual)) last = compare(baseline.value, shot, options);
      if (!last) return true;
      for (const [name, image] of Object.entries(last.images)) call.attachments.set(name, image);
      return new NotYet(last.reason);
    }));
  }

  const shot = await still(target, call, options);
  if (baseline.ok && !compare(baseline.value, shot, options)) return;
  if (baseline.ok || update) return save(path, await encodePng(shot.image));
  call.attachments.set('actual', shot.image);
  throw baseline.error;
};

export const PICTURE_METHODS: Methods<Pictured> = implement(PICTURES, {
  screenshot: async (target, { path, ...options }, call) => {
    const png = await imageOf(target, call, options, encodeFrame);
    if (path !== undefined) save(path, png);
    return png;
  },

  pixels: async (target, { shared, ...options }, call) => {
    if (!shared) return imageOf(target, call, options, toRgba);
    let memory!: SharedImage;
    const allocate = (size: number): Uint8Array => (memory = SharedImage.take(size)).bytes;
    const { width, height } = await imageOf(target, call, options, (pixels, rect) =>
      toRgba(pixels, rect, allocate),
    );
    return { width, height, file: memory.lend(call.signal) };
  },

  waitForFrame: async (target, { since = systemClock.now() }, call) => {
    const drew = (surface: Surface): boolean => target.driver.frames.drewSince(surface, since);
    await call.until(
      `a frame of ${target.label}`,
      async () => (await surfacesOf(target, call)).some(drew) || new NotYet('nothing was drawn'),
    );
  },

  waitForStill: async (target, options, call) => void (await still(target, call, options)),

  waitForPixel: async (target, { at, color, tolerance = 0 }, call) => {
    const wanted = Buffer.from(color.slice(1), 'hex');
    await call.until(`${color} at ${show(at)} of ${target.label}`, async () => {
      const shot = await look(target, call, { region: { x: at.x, y: at.y, width: 1, height: 1 } }, toRgba);
      if (shot instanceof NotYet) return shot;
      const found = Buffer.from(shot.image.data.subarray(0, 3));
      const near = wanted.every((value, index) => Math.abs(value - found[index]!) <= tolerance);
      return near || new NotYet(`it is #${found.toString('hex')}`);
    });
  },

  matchBaseline,
});

export const PICTURE_ASSERTION_METHODS: Methods<Pictured> = implement(PICTURE_ASSERTIONS, {
  async toHaveScreenshot(target, { name, not, ...options }, call) {
    if (!not) return matchBaseline(target, { path: name, ...options }, call);
    const baseline = unwrap(new Baseline(name).image);
    await call.until(`${target.label} not to match ${name}`, async () => {
      const shot = await look(target, call, options, toRgba);
      return shot instanceof NotYet ? shot : !!compare(baseline, shot, options) || new NotYet('it does');
    });
  },
});
