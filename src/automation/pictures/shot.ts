/** Takes the pixels of a part of an output, and knows where the test's coordinates lie in them. */
import type { CaptureOptions, Output } from '../../compositor/output.js';
import type { DisplayServer } from '../../daemon/display.js';
import type { RgbaImage } from '../../render/rgba.js';
import type { Pixels } from '../../graphics/canvas.js';
import * as geometry from '../../graphics/geometry.js';
import type { Rect } from '../../graphics/geometry.js';
import { Mapping } from '../../graphics/mapping.js';
import { NotYet } from '../server/call-context.js';

/** What a screenshot is of. */
export interface Subject {
  readonly output: Output;
  /** In global coordinates. */
  readonly rect: Rect;
  /** Logical pixels to each of its own. */
  readonly zoom: number;
  readonly only?: CaptureOptions['only'];
}

export interface Shot<Image = RgbaImage> {
  readonly image: Image;
  /** The pixels of the image that a rectangle of the subject covers. */
  locate(rect: Rect): Rect;
}

export interface ShotOptions {
  readonly region?: Rect;
  readonly cursor?: boolean;
}

/** Makes an image of part of a frame, whose pixels are only lent to it. */
export type Convert<Image> = (pixels: Pixels, rect: Rect) => Image;

export async function shoot<Image>(
  display: DisplayServer,
  { output, rect, zoom, only }: Subject,
  { region, cursor = false }: ShotOptions,
  convert: Convert<Image>,
): Promise<Shot<Image> | NotYet> {
  const toGlobal = new Mapping<'view', 'global'>(geometry.ORIGIN, geometry.positionOf(rect), zoom);
  const toPixels = (part: Rect): Rect => output.toPixels(toGlobal.rect(part));
  const whole = output.toPixels(rect);
  const wanted = region ? geometry.intersection(atLeastOnePixel(toPixels(region)), whole) : whole;
  return display.capture(
    (pixels) => {
      const crop = geometry.intersection(wanted, geometry.rectOf(pixels.size));
      if (geometry.isEmpty(crop))
        return new NotYet(
          geometry.isEmpty(wanted)
            ? `it is only ${Math.round(rect.width / zoom)}x${Math.round(rect.height / zoom)}`
            : 'that part of it is on no output',
        );
      const locate = (part: Rect): Rect =>
        geometry.moved(geometry.intersection(toPixels(part), crop), { x: -crop.x, y: -crop.y });
      return { image: convert(pixels, crop), locate };
    },
    output,
    { cursor, only },
  );
}

function atLeastOnePixel(rect: Rect): Rect {
  return { ...rect, width: Math.max(rect.width, 1), height: Math.max(rect.height, 1) };
}

/** Paints over `masks`, so that they are the same in every image. */
export function masked({ width, height, data }: RgbaImage, masks: readonly Rect[]): RgbaImage {
  if (masks.length === 0) return { width, height, data };
  const pixels = new Uint32Array(Uint8Array.from(data).buffer);
  for (const mask of masks) {
    const { x, y, ...size } = geometry.intersection(mask, geometry.rectOf({ width, height }));
    for (let row = y; row < y + size.height; row++)
      pixels.fill(0xffff00ff, row * width + x, row * width + x + size.width);
  }
  return { width, height, data: new Uint8Array(pixels.buffer) };
}

export function sameImage(a: RgbaImage, b: RgbaImage | undefined): boolean {
  return !!b && geometry.sameSize(a, b) && Buffer.compare(a.data, b.data) === 0;
}
