/** Turns rectangles of the frame into draws: one for each layer and way of drawing, with a quad for each instance. */
import type { Context } from '../../gpu/context.js';
import type { Image } from '../../gpu/image.js';
import type { Draw } from '../../gpu/pass.js';
import type { Pipeline } from '../../gpu/pipeline.js';
import type { Recorder } from '../../gpu/recorder.js';
import type { Color } from '../../scene/buffer.js';
import { type DrawItem, isUnscaled } from '../../scene/draw-list.js';
import type { Region } from '../../scene/region.js';
import { cornerOf, samplingOf } from '../sampling.js';
import { QUAD_VERT, SCALED_FRAG, SOLID_FRAG, UNSCALED_FRAG } from './generated/shaders.js';

export type Paint = { readonly color: Color } | { readonly texture: Image; readonly item: DrawItem };

const FRAGMENT_SHADERS = { solid: SOLID_FRAG, unscaled: UNSCALED_FRAG, scaled: SCALED_FRAG };

/** Where each member of shaders/layer.glsl is, in floats. */
const PUSH = { color: 0, limits: 4, sampling: 8, frameSize: 16, texelSize: 18, length: 20 };

export class Quads {
  readonly #pipelines = new Map<string, Pipeline>();

  constructor(
    private readonly context: Context,
    private readonly frame: Image,
  ) {}

  draw(commands: Recorder, how: 'replace' | 'blend', paint: Paint, { rects }: Region): Draw {
    const push = new Float32Array(PUSH.length);
    push.set([this.frame.width, this.frame.height], PUSH.frameSize);
    const instances = Float32Array.from(rects.flatMap(({ x, y, width, height }) => [x, y, width, height]));
    const quads = { push, vertices: [commands.transient(instances)], count: 4, instances: rects.length };
    if ('color' in paint) {
      // Rounded as pixman rounds it, so that the renderers agree.
      push.set(
        paint.color.map((value) => Math.round(value * 255) / 255),
        PUSH.color,
      );
      return { ...quads, pipeline: this.#pipeline('solid', how), bindings: [] };
    }

    const { texture, item } = paint;
    const corner = cornerOf(item);
    const { origin, right, down, limits } = samplingOf(item, corner);
    push.set([0, 0, 0, Number(item.picture.buffer.opaque)], PUSH.color);
    push.set(
      [limits.x + 0.5, limits.y + 0.5, limits.x + limits.width - 0.5, limits.y + limits.height - 0.5],
      PUSH.limits,
    );
    push.set(
      [origin, right, down, corner].flatMap(({ x, y }) => [x, y]),
      PUSH.sampling,
    );
    push.set([1 / texture.width, 1 / texture.height], PUSH.texelSize);
    const pipeline = this.#pipeline(isUnscaled(item) ? 'unscaled' : 'scaled', how);
    return {
      ...quads,
      pipeline,
      bindings: [{ image: texture, sampler: { filter: texture.filters ? 'linear' : 'nearest' } }],
    };
  }

  #pipeline(shader: keyof typeof FRAGMENT_SHADERS, how: 'replace' | 'blend'): Pipeline {
    const key = `${shader} ${how}`;
    const pipeline =
      this.#pipelines.get(key) ??
      this.context.pipelines.graphics({
        vertex: QUAD_VERT,
        fragment: FRAGMENT_SHADERS[shader],
        bindings: shader === 'solid' ? [] : [{ binding: 0, kind: 'sampled' }],
        pushBytes: PUSH.length * 4,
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
