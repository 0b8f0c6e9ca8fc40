/** Turns rectangles of the frame into draws: one for each layer and way of drawing, with a quad for each instance. */
import type { Binding } from '../../vulkan/bindings.js';
import type { Image } from '../../vulkan/image.js';
import type { DrawCall } from '../../vulkan/pass.js';
import type { BindingSlot, Pipeline } from '../../vulkan/pipeline.js';
import type { Recorder } from '../../vulkan/recorder.js';
import type { Color } from '../../graphics/buffer.js';
import { type DrawItem, isUnscaled } from '../../graphics/draw-list.js';
import type { Region } from '../../graphics/region.js';
import { cornerOf, samplingOf } from '../sampling.js';
import { GENERAL_FRAG, PLAIN_FRAG, QUAD_VERT, SOLID_FRAG } from './generated/shaders.js';

export type Paint = { readonly color: Color } | { readonly texture: Image; readonly item: DrawItem };

type How = 'replace' | 'blend';

const FRAGMENT_SHADERS = { solid: SOLID_FRAG, plain: PLAIN_FRAG, general: GENERAL_FRAG };

const LAYER: BindingSlot = { binding: 1, kind: 'uniform' };
const PICTURE: BindingSlot = { binding: 0, kind: 'sampled' };

/** Where each member of shaders/layer.glsl is, in floats. */
const AT = { color: 0, limits: 4, sampling: 8, frameSize: 16, texelSize: 18, end: 20 };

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

    const { texture, item } = paint;
    const unscaled = isUnscaled(item);
    const junkMatters = item.picture.buffer.opaque && (how === 'blend' || !this.opaque);
    const pipeline = this.#pipeline(unscaled && !junkMatters ? 'plain' : 'general', how);
    const filter = unscaled || !texture.filters ? 'nearest' : 'linear';
    const picture: Binding = { image: texture, sampler: { filter } };
    return { ...quads, pipeline, bindings: [layer, picture] };
  }

  #describe(paint: Paint): Float32Array {
    const layer = new Float32Array(AT.end);
    layer.set([this.frame.width, this.frame.height], AT.frameSize);
    if ('color' in paint) {
      // Rounded as pixman rounds it, so that the renderers agree.
      const color = paint.color.map((value) => Math.round(value * 255) / 255);
      layer.set(color, AT.color);
      return layer;
    }
    const { texture, item } = paint;
    const corner = cornerOf(item);
    const { origin, right, down, limits } = samplingOf(item, corner);
    const { x, y, width, height } = limits;
    const sampling = [origin, right, down, corner].flatMap((point) => [point.x, point.y]);
    layer.set([0, 0, 0, Number(item.picture.buffer.opaque)], AT.color);
    layer.set([x + 0.5, y + 0.5, x + width - 0.5, y + height - 0.5], AT.limits);
    layer.set(sampling, AT.sampling);
    layer.set([1 / texture.width, 1 / texture.height], AT.texelSize);
    return layer;
  }

  #pipeline(shader: keyof typeof FRAGMENT_SHADERS, how: How): Pipeline {
    const key = `${shader} ${how}`;
    const pipeline =
      this.#pipelines.get(key) ??
      this.frame.context.pipelines.graphics({
        vertex: QUAD_VERT,
        fragment: FRAGMENT_SHADERS[shader],
        bindings: shader === 'solid' ? [LAYER] : [LAYER, PICTURE],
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
