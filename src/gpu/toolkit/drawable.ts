/** A drawable is a draw that can still change. A draw pack is one moment of it, fixed. */
import type { Rect } from '../../graphics/geometry.js';
import { invalid } from '../../vulkan/checks.js';
import type { DrawCall } from '../../vulkan/pass.js';
import type { Recorder } from '../../vulkan/recorder.js';
import { checkInteger, checkOptions, show } from '../schema/input.js';
import type { Fields, StructSchema } from '../schema/schema.js';
import type { BindingLayout } from '../shader/layout.js';
import { type Arguments, bindArguments, type Bound, checkBuffer, recordArguments } from './arguments.js';
import type { BufferOf, TypedBuffer } from './buffer.js';
import { Mesh } from './mesh.js';
import type { RenderPipeline } from './render-pipeline.js';
import { checkRect, type Texture } from './texture.js';

/** Which vertices are drawn, how often, and where. */
export type Geometry<V extends Fields, I extends Fields> = {
  /** How many vertices, or indices if the mesh has them. The default is all of the mesh's. */
  readonly count?: number;
  /** Where clip space lands, and which pixels may change. The default of each is the whole target. */
  readonly viewport?: Rect;
  readonly scissor?: Rect;
} & ([keyof V] extends [never]
  ? unknown
  : { readonly mesh: { readonly vertices: BufferOf<StructSchema<V>> } }) &
  ([keyof I] extends [never]
    ? { readonly instances?: number }
    : { readonly instances: BufferOf<StructSchema<I>> });

interface Checked {
  readonly mesh?: Mesh;
  readonly instances?: TypedBuffer | number;
  readonly count?: number;
  readonly viewport?: Rect;
  readonly scissor?: Rect;
}

export type Draw = DrawPack | { compile(): DrawPack };

function checkGeometry({ shaders }: RenderPipeline, given: Checked): Checked {
  const { mesh, instances, count = shaders.count, viewport, scissor } = given;
  if (shaders.vertices) {
    if (!(mesh instanceof Mesh))
      throw invalid(`This pipeline has vertices, so it needs a { mesh }, not ${show(mesh)}.`);
    checkBuffer(mesh.vertices, shaders.vertices, "The mesh's vertices");
  } else if (mesh !== undefined || count === undefined) {
    throw invalid('This pipeline has no vertices, so it takes a { count } and no mesh.');
  }
  return {
    mesh,
    instances: shaders.instances
      ? checkBuffer(instances, shaders.instances, 'instances')
      : checkInteger(instances ?? 1, 'instances'),
    count: count === undefined ? undefined : checkInteger(count, 'count'),
    viewport: viewport === undefined ? undefined : checkRect(viewport, 'viewport'),
    scissor: scissor === undefined ? undefined : checkRect(scissor, 'scissor'),
  };
}

export class Drawable<
  L extends BindingLayout = BindingLayout,
  V extends Fields = Fields,
  I extends Fields = Fields,
> {
  readonly #pipeline: RenderPipeline;
  #bound: Bound;
  #geometry: Checked = {};

  /** @internal */
  constructor(pipeline: RenderPipeline, args: unknown, geometry: object) {
    this.#pipeline = pipeline;
    this.#bound = bindArguments(pipeline.shaders.layout, args);
    this.setGeometry(geometry);
  }

  /** Changes some arguments. */
  set(args: Partial<Arguments<L>>): this {
    this.#bound = bindArguments(this.#pipeline.shaders.layout, args, this.#bound);
    return this;
  }

  setGeometry(geometry: Partial<Geometry<V, I>>): this {
    checkOptions(geometry, 'The geometry', ['mesh', 'instances', 'count', 'viewport', 'scissor']);
    this.#geometry = checkGeometry(this.#pipeline, { ...this.#geometry, ...(geometry as Checked) });
    return this;
  }

  /** The drawable as it is now. The pack refers to its buffers and textures, and does not copy their contents. */
  compile(): DrawPack {
    return new DrawPack(this.#pipeline, this.#bound, this.#geometry);
  }
}

export class DrawPack {
  readonly #pipeline: RenderPipeline;
  readonly #bound: Bound;
  readonly #geometry: Checked;

  /** @internal */
  constructor(pipeline: RenderPipeline, bound: Bound, geometry: Checked) {
    this.#pipeline = pipeline;
    this.#bound = bound;
    this.#geometry = geometry;
    Object.freeze(this);
  }

  /** @internal */
  get testsDepth(): boolean {
    return Boolean(this.#pipeline.state.depth);
  }

  /** @internal */
  record(recorder: Recorder, colors: readonly Texture[], hasDepth: boolean, whole: Rect): DrawCall {
    const { shaders } = this.#pipeline;
    if (shaders.colors !== colors.length) {
      throw invalid(
        `The number of colours is ${shaders.colors} in the fragment shader, but ${colors.length} in the target.`,
      );
    }
    const { mesh, instances, viewport = whole, scissor } = this.#geometry;
    const available = (mesh?.indices ?? mesh?.vertices)?.length ?? Infinity;
    const { count = available } = this.#geometry;
    if (count > available) throw invalid(`count is ${count}, but the mesh has only ${available}.`);
    const buffers = [mesh?.vertices, instances].filter((each) => typeof each === 'object');
    return {
      pipeline: this.#pipeline.build(
        colors.map(({ format }) => format),
        hasDepth,
      ),
      ...recordArguments(recorder, shaders.signature, this.#bound),
      vertices: buffers.map(({ raw }) => ({ buffer: raw })),
      indices: mesh?.indices && { buffer: mesh.indices.raw, type: 'u32' },
      count,
      instances: typeof instances === 'object' ? instances.length : instances,
      // Vulkan's y points down. A negative height turns it up, as matrix libraries and meshes expect.
      viewport: { ...viewport, y: viewport.y + viewport.height, height: -viewport.height },
      scissor,
    };
  }
}
