/** Draws a layer as one quad, once through each rectangle of a region. How the damage is cut up then changes no pixel. */
import type { Color } from '../../graphics/buffer.js';
import { type DrawItem, isUnscaled } from '../../graphics/draw-list.js';
import { encodingOf } from '../../graphics/encoding.js';
import { blocksOf, type PixelFormat, type YcbcrFormat } from '../../graphics/format.js';
import {
  intersection,
  ORIGIN,
  type Point,
  positionOf,
  type Rect,
  rectOf,
  sameRect,
  type Size,
} from '../../graphics/geometry.js';
import type { Region } from '../../graphics/region.js';
import { asByte } from '../plan.js';
import { channelWeights, chromaOffset, rgbWeights } from '../plane-views.js';
import { limitsOf, outerCentres, samplingOf } from '../sampling.js';
import type { GlContext } from './context.js';
import { Gl } from './libgles.js';
import type { Programs, Uniforms } from './programs.js';
import { OwnTexture, type Texture } from './texture.js';

export type Paint =
  | { readonly color: Color; readonly alpha?: number }
  | { readonly textures: readonly Texture[]; readonly format: PixelFormat; readonly item: DrawItem };

/** What is drawn in. Nobody reads the alpha of an `opaque` frame, and a `swapped` one keeps blue where GL has red. */
export interface FrameShape {
  readonly size: Size;
  readonly opaque: boolean;
  readonly swapped: boolean;
}

export class Quads {
  constructor(
    private readonly context: GlContext,
    private readonly programs: Programs,
  ) {}

  draw(frame: FrameShape, how: 'replace' | 'blend', paint: Paint, { rects }: Region): void {
    const gl = this.context.enter();
    const clears = 'color' in paint && how === 'replace';
    if ('color' in paint) {
      const [red = 0, green = 0, blue = 0, alpha = 0] = paint.color.map(
        (it) => asByte(it) * asByte(paint.alpha ?? 1),
      );
      const color = frame.swapped ? [blue, green, red, alpha] : [red, green, blue, alpha];
      const options = {
        source: 'solid',
        clamped: false,
        opaque: false,
        faded: false,
        swapped: false,
      } as const;
      if (clears) gl.clearColor(...color);
      else this.programs.use(options, { place: [-1, -1, 2, 2], color });
    } else {
      this.#usePicture(frame, how, paint);
    }
    gl[how === 'blend' ? 'enable' : 'disable'](Gl.BLEND);
    for (const { x, y, width, height } of rects) {
      gl.scissor(x, y, width, height);
      if (clears) gl.clear(Gl.COLOR_BUFFER_BIT);
      else gl.drawArrays(Gl.TRIANGLE_STRIP, 0, 4);
    }
  }

  #usePicture(
    frame: FrameShape,
    how: 'replace' | 'blend',
    { textures, format, item }: Extract<Paint, { item: DrawItem }>,
  ): void {
    const picture = textures[0]!;
    const [filtered, limits, alpha] = [!isUnscaled(item), limitsOf(item), asByte(item.alpha ?? 1)];
    const quad = intersection(item.target, rectOf(frame.size));
    const { width, height } = frame.size;
    const planar = format.model === 'ycbcr' && picture instanceof OwnTexture ? format : undefined;
    const chroma = textures[1] ?? picture;
    picture.use(0, filtered);
    if (planar) [chroma, textures.at(-1)!].forEach((texture, index) => texture.use(1 + index, true));

    const options = {
      source: planar ? 'ycbcr' : picture.target === Gl.TEXTURE_EXTERNAL ? 'external' : 'rgb',
      clamped: (filtered || !!planar) && !sameRect(limits, rectOf(picture.size)),
      opaque: format.opaque && !planar && (how === 'blend' || !frame.opaque),
      faded: alpha < 1,
      swapped: picture.swapped !== frame.swapped,
    } as const;
    this.programs.use(options, {
      place: [
        (2 * quad.x) / width - 1,
        (2 * quad.y) / height - 1,
        (2 * quad.width) / width,
        (2 * quad.height) / height,
      ],
      color: [alpha, alpha, alpha, alpha],
      limits: normalized(outerCentres(limits), picture.size),
      ...coordinatesOf(item, quad, planar, chroma.size),
      ...(planar && conversionOf(item, planar, textures)),
    });
  }
}

/** Turns pairs of x and y from texels into shares of the texture. */
function normalized(pairs: readonly number[], { width, height }: Size): number[] {
  return pairs.map((value, index) => value / (index % 2 ? height : width));
}

/** Where the quad's first corner is in the textures, and how far its two edges lead. */
function coordinatesOf(item: DrawItem, quad: Rect, planar: YcbcrFormat | undefined, chroma: Size): Uniforms {
  const { size } = item.picture.buffer;
  const { origin, right, down } = samplingOf(item, positionOf(quad));
  const { width = 1, height = 1 } = planar?.subsampling ?? {};
  const both = ({ x, y }: Point, times: number, shift = ORIGIN): number[] => [
    ...normalized([x * times, y * times], size),
    ...normalized([(x * times) / width + shift.x, (y * times) / height + shift.y], chroma),
  ];
  return {
    origin: both(origin, 1, planar && chromaOffset(planar, encodingOf(size, item.encoding))),
    right: both(right, quad.width),
    down: both(down, quad.height),
  };
}

function conversionOf(item: DrawItem, format: YcbcrFormat, textures: readonly Texture[]): Uniforms {
  const weights = channelWeights(format);
  // A texel of two bytes is read as luminance and alpha, so its second byte is in the fourth channel.
  for (const [index, { step }] of format.components.entries())
    if (step === 2) weights.splice(4 * index + 1, 3, 0, 0, weights[4 * index + 1]!);
  return {
    weights,
    matrix: rgbWeights(format, encodingOf(item.picture.buffer.size, item.encoding)),
    chromaLimits: normalized(outerCentres(blocksOf(limitsOf(item), format.subsampling)), textures[1]!.size),
  };
}
