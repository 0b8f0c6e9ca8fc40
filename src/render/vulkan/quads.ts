/** Turns rectangles of the frame into draws: one for each layer and way of drawing, with a quad for each instance. */
import type { Color } from '../../graphics/buffer.js';
import { type DrawItem, isUnscaled } from '../../graphics/draw-list.js';
import { encodingOf } from '../../graphics/encoding.js';
import { blocksOf, type PixelFormat, type YcbcrFormat } from '../../graphics/format.js';
import type { Region } from '../../graphics/region.js';
import type { DrawCall } from '../../vulkan/commands/pass.js';
import type { Recorder } from '../../vulkan/commands/recorder.js';
import type { Binding } from '../../vulkan/pipelines/bindings.js';
import type { BindingSlot, Pipeline } from '../../vulkan/pipelines/pipeline.js';
import type { Image } from '../../vulkan/resources/image.js';
import { asByte } from '../plan.js';
import { channelWeights, chromaOffset, rgbWeights } from '../plane-views.js';
import { cornerOf, limitsOf, outerCentres, samplingOf } from '../sampling.js';
import { GENERAL_FRAG, PLAIN_FRAG, QUAD_VERT, SOLID_FRAG, YCBCR_FRAG } from './generated/shaders.js';
import type { SampledPicture } from './textures.js';

export type Paint =
  | { readonly color: Color; readonly alpha?: number }
  | { readonly texture: SampledPicture; readonly format: PixelFormat; readonly item: DrawItem };

type How = 'replace' | 'blend';

const LAYER: BindingSlot = { binding: 1, kind: 'uniform' };
const PICTURE: BindingSlot = { binding: 0, kind: 'sampled' };
const CHROMA: readonly BindingSlot[] = [
  { binding: 2, kind: 'sampled' },
  { binding: 3, kind: 'sampled' },
  { binding: 4, kind: 'uniform' },
];

const SHADERS = {
  solid: { fragment: SOLID_FRAG, bindings: [LAYER] },
  plain: { fragment: PLAIN_FRAG, bindings: [LAYER, PICTURE] },
  general: { fragment: GENERAL_FRAG, bindings: [LAYER, PICTURE] },
  ycbcr: { fragment: YCBCR_FRAG, bindings: [LAYER, PICTURE, ...CHROMA] },
};

/** Where each member of shaders/layer.glsl is, in floats. */
const AT = { color: 0, limits: 4, sampling: 8, frameSize: 16, texelSize: 18, alpha: 20, end: 24 };

export class Quads {
  readonly #pipelines = new Map<string, Pipeline>();

  /** Nobody reads the alpha of an `opaque` frame. */
  constructor(
    private readonly frame: Image,
    private readonly opaque: boolean,
  ) {}

  draw(commands: Recorder, how: How, paint: Paint, { rects }: Region): DrawCall {
    const instances = Float32Array.from(rects.flatMap(({ x, y, width, height }) => [x, y, width, height]));
    const quads = { vertices: [commands.transient(instances)], count: 4, instances: rects.length };
    const layer = commands.transient(this.#describe(paint));
    if ('color' in paint) return { ...quads, pipeline: this.#pipeline('solid', how), bindings: [layer] };

    const { texture, format, item } = paint;
    const unscaled = isUnscaled(item);
    const picture = sampled(texture[0]!, !unscaled);
    if (format.model === 'ycbcr') {
      const [cb, cr] = [texture[1]!, texture.at(-1)!];
      const chroma = [
        sampled(cb, true),
        sampled(cr, true),
        commands.transient(describeYcbcr(item, format, cb)),
      ];
      return { ...quads, pipeline: this.#pipeline('ycbcr', how), bindings: [layer, picture, ...chroma] };
    }
    const junkMatters = format.opaque && (how === 'blend' || !this.opaque);
    const plain = unscaled && !junkMatters && (item.alpha ?? 1) === 1;
    return {
      ...quads,
      pipeline: this.#pipeline(plain ? 'plain' : 'general', how),
      bindings: [layer, picture],
    };
  }

  #describe(paint: Paint): Float32Array {
    const layer = new Float32Array(AT.end);
    layer.set([this.frame.width, this.frame.height], AT.frameSize);
    layer[AT.alpha] = asByte(('color' in paint ? paint : paint.item).alpha ?? 1);
    if ('color' in paint) {
      layer.set(paint.color.map(asByte), AT.color);
      return layer;
    }
    const { item } = paint;
    const texture = paint.texture[0]!;
    const corner = cornerOf(item);
    const { origin, right, down, limits } = samplingOf(item, corner);
    const sampling = [origin, right, down, corner].flatMap((point) => [point.x, point.y]);
    layer.set([0, 0, 0, Number(item.picture.buffer.opaque)], AT.color);
    layer.set(outerCentres(limits), AT.limits);
    layer.set(sampling, AT.sampling);
    layer.set([1 / texture.width, 1 / texture.height], AT.texelSize);
    return layer;
  }

  #pipeline(shader: keyof typeof SHADERS, how: How): Pipeline {
    const key = `${shader} ${how}`;
    const pipeline =
      this.#pipelines.get(key) ??
      this.frame.context.pipelines.graphics({
        vertex: QUAD_VERT,
        ...SHADERS[shader],
        vertexBuffers: [
          { stride: 16, perInstance: true, attributes: [{ location: 0, offset: 0, type: 'f32', count: 4 }] },
        ],
        topology: 'triangle-strip',
        blend: how === 'blend' ? 'premultiplied' : 'none',
        colors: [this.frame.format],
      });
    this.#pipelines.set(key, pipeline);
    return pipeline;
  }
}

function sampled(image: Image, filtered: boolean): Binding {
  return { image, sampler: { filter: filtered && image.filters ? 'linear' : 'nearest' } };
}

/** The uniforms of shaders/ycbcr.frag, in their order. */
function describeYcbcr(item: DrawItem, format: YcbcrFormat, chroma: Image): Float32Array {
  const encoding = encodingOf(item.picture.buffer.size, item.encoding);
  const { width, height } = format.subsampling;
  const offset = chromaOffset(format, encoding);
  return Float32Array.from([
    ...channelWeights(format),
    ...rgbWeights(format, encoding),
    ...outerCentres(blocksOf(limitsOf(item), format.subsampling)),
    ...[1 / chroma.width, 1 / chroma.height, 1 / width, 1 / height],
    ...[offset.x, offset.y, 0, 0],
  ]);
}
