/** A drawable is a draw that can still change. A draw pack is one moment of it, fixed. */
import type { Rect } from '../../graphics/geometry.js';
import { invalid } from '../../vulkan/checks.js';
import type { ImageFormat } from '../../vulkan/resources/format.js';
import type { DrawCall } from '../../vulkan/commands/pass.js';
import type { Pipeline } from '../../vulkan/pipelines/pipeline.js';
import type { Recorder } from '../../vulkan/commands/recorder.js';
import type { Comparison } from '../../vulkan/resources/sampler.js';
import { checkInteger, checkOptions, show } from '../schema/input.js';
import {
  type Fields,
  nameOf,
  sameSchema,
  type Schema,
  type StructSchema,
  type VectorSchema,
} from '../schema/schema.js';
import type { BindingLayout } from '../shader/layout.js';
import { U32 } from '../shader/symbolic.js';
import {
  type Arguments,
  bindArguments,
  type Bound,
  checkBuffer,
  recordArguments,
  storedTextures,
} from './arguments.js';
import { type BufferOf, TypedBuffer } from './buffer.js';
import type { DrawShaders } from './draw-shaders.js';
import { checkRect, type Texture } from './texture.js';

export interface PassFormat {
  readonly colors: readonly ImageFormat[];
  readonly depth: ImageFormat | undefined;
  readonly samples: number;
}

export interface DepthTest {
  readonly compare: Comparison;
  readonly write: boolean;
}

/** What a draw needs of its render pipeline. */
export interface DrawPipeline {
  readonly shaders: DrawShaders;
  readonly depthTest: DepthTest | undefined;
  readonly testsStencil: boolean;
  build(format: PassFormat): Pipeline;
}

/** Which part of the geometry is drawn, and where. */
export interface DrawRange {
  /** How many vertices, or indices if the mesh has them. The default is the rest of the mesh. */
  readonly count?: number;
  /** The first vertex, or index if the mesh has them. The default is 0. */
  readonly first?: number;
  /**
   * A buffer of integers from which the device reads what to draw: the count, the number of instances, the first
   * vertex and the first instance. With indices there are five: the first index and an offset to add to each index
   * take the place of the first vertex.
   */
  readonly indirect?: BufferOf<Schema>;
  /** The element of `indirect` to start at. The default is 0. */
  readonly start?: number;
  /** How many draws follow each other in `indirect`. More than 1, the default, needs the feature `multiDrawIndirect`. */
  readonly drawCount?: number;
  /** Where clip space lands, in pixels. The default is the whole target. */
  readonly viewport?: Rect;
  /** Which pixels may change. The default is the whole target. */
  readonly scissor?: Rect;
}

/** A buffer of the struct `F`. If that has a single field, a buffer of the field's schema will do too. */
export type VertexBuffer<F extends Fields> =
  | BufferOf<StructSchema<F>>
  | { [Name in keyof F]: [keyof F] extends [Name] ? BufferOf<F[Name]> : never }[keyof F];

/** Which vertices are drawn, how often, and where. A `mesh` is a `Mesh`, or any object with these buffers. */
export type DrawGeometry<V extends Fields, I extends Fields> = DrawRange &
  ([keyof V] extends [never]
    ? unknown
    : {
        readonly mesh: {
          readonly vertices: VertexBuffer<V>;
          readonly indices?: BufferOf<VectorSchema<'u32', 1>> | undefined;
        };
      }) &
  ([keyof I] extends [never] ? { readonly instances?: number } : { readonly instances: VertexBuffer<I> });

interface Checked extends DrawRange {
  readonly mesh?: { readonly vertices: TypedBuffer; readonly indices?: TypedBuffer | undefined };
  readonly instances?: TypedBuffer | number;
  readonly indirect?: TypedBuffer;
}

/** What `render()` draws: a drawable or a draw pack. */
export type Draw = DrawPack | { compile(): DrawPack };

function checkVertexBuffer(value: unknown, schema: StructSchema, what: string): TypedBuffer {
  const [only, second] = Object.values(schema.fields);
  const bare = !second && value instanceof TypedBuffer && sameSchema(value.schema as Schema, only!);
  return checkBuffer(value, bare ? only! : schema, what);
}

function checkIndirect({ indirect, count, first, instances, start, drawCount }: Checked): void {
  if (indirect === undefined) {
    if ((start ?? drawCount) !== undefined)
      throw invalid('start and drawCount are for an indirect draw. Did you mean first and count?');
  } else if (
    !(indirect instanceof TypedBuffer) ||
    /\b(f32|f16|h?vec\d|mat\d)\b(?!:)/.test(nameOf(indirect.schema))
  ) {
    throw invalid('indirect must be a buffer of u32, or of structs of integers.');
  } else if ((count ?? first) !== undefined || typeof instances === 'number') {
    throw invalid(
      'An indirect draw reads count, first and the number of instances from its buffer: leave them out.',
    );
  }
}

function checkGeometry({ shaders }: DrawPipeline, given: Checked): Checked {
  const { mesh, instances, indirect, viewport, scissor } = given;
  checkIndirect(given);
  for (const name of ['count', 'first', 'start', 'drawCount'] as const) checkInteger(given[name] ?? 0, name);
  if (shaders.vertices) {
    if (!mesh?.vertices)
      throw invalid(`This pipeline has vertices, so it needs a { mesh }, not ${show(mesh)}.`);
    checkVertexBuffer(mesh.vertices, shaders.vertices, "The mesh's vertices");
    if (mesh.indices !== undefined) checkBuffer(mesh.indices, U32, "The mesh's indices");
  } else if (mesh !== undefined || (given.count ?? shaders.count ?? indirect) === undefined) {
    throw invalid('This pipeline has no vertices, so it takes a { count } and no mesh.');
  }
  if (shaders.instances) checkVertexBuffer(instances, shaders.instances, 'instances');
  else checkInteger(instances ?? 1, 'instances');
  return {
    ...given,
    mesh: mesh && { vertices: mesh.vertices, indices: mesh.indices },
    viewport: viewport === undefined ? undefined : checkRect(viewport, 'viewport'),
    scissor: scissor === undefined ? undefined : checkRect(scissor, 'scissor'),
  };
}

/** A render pipeline with its arguments and its geometry, both of which can change. `pipeline.drawable()` makes one. */
export class Drawable<
  L extends BindingLayout = BindingLayout,
  V extends Fields = Fields,
  I extends Fields = Fields,
> {
  readonly #pipeline: DrawPipeline;
  #bound: Bound;
  #geometry: Checked = {};

  /** @internal */
  constructor(pipeline: DrawPipeline, args: unknown, geometry: object) {
    this.#pipeline = pipeline;
    this.#bound = bindArguments(pipeline.shaders.layout, args);
    this.setGeometry(geometry);
  }

  /** Changes some arguments. */
  set(args: Partial<Arguments<L>>): this {
    this.#bound = bindArguments(this.#pipeline.shaders.layout, args, this.#bound);
    return this;
  }

  /** Changes some of the geometry. `undefined` brings back a default. */
  setGeometry(geometry: Partial<DrawGeometry<V, I>>): this {
    const known = [
      'mesh',
      'instances',
      'count',
      'first',
      'indirect',
      'start',
      'drawCount',
      'viewport',
      'scissor',
    ];
    checkOptions(geometry, 'The geometry', known);
    this.#geometry = checkGeometry(this.#pipeline, { ...this.#geometry, ...(geometry as Checked) });
    return this;
  }

  /** The drawable as it is now. The pack refers to its buffers and textures, and does not copy their contents. */
  compile(): DrawPack {
    return new DrawPack(this.#pipeline, this.#bound, this.#geometry);
  }
}

/** A draw that cannot change, and can be drawn any number of times. `drawable.compile()` makes one. */
export class DrawPack {
  /** @internal */
  readonly pipeline: DrawPipeline;
  readonly #bound: Bound;
  readonly #geometry: Checked;

  /** @internal */
  constructor(pipeline: DrawPipeline, bound: Bound, geometry: Checked) {
    this.pipeline = pipeline;
    this.#bound = bound;
    this.#geometry = geometry;
    Object.freeze(this);
  }

  /** @internal The storage textures that its shaders write to. */
  get stored(): Texture[] {
    const { signature, description } = this.pipeline.shaders;
    return storedTextures(signature, description.bindings, this.#bound);
  }

  /** @internal */
  record(recorder: Recorder, format: PassFormat, whole: Rect): DrawCall {
    const { shaders } = this.pipeline;
    const {
      mesh,
      instances,
      first = 0,
      indirect,
      start = 0,
      drawCount = 1,
      viewport = whole,
      scissor,
    } = this.#geometry;
    const available = (mesh?.indices ?? mesh?.vertices)?.length ?? Infinity;
    const { count = indirect ? 0 : (shaders.count ?? Math.max(available - first, 0)) } = this.#geometry;
    if (first + count > available)
      throw invalid(`count is ${count}${first ? ` from ${first}` : ''}, but the mesh has only ${available}.`);
    const words = drawCount * (mesh?.indices ? 5 : 4);
    if (indirect && start * indirect.stride + 4 * words > indirect.byteLength)
      throw invalid(
        `An indirect draw reads ${words} integers from element ${start}, but the buffer is too short.`,
      );
    const buffers = [mesh?.vertices, instances].filter((each) => typeof each === 'object');
    return {
      pipeline: this.pipeline.build(format),
      ...recordArguments(recorder, shaders.signature, this.#bound),
      vertices: buffers.map(({ raw }) => ({ buffer: raw })),
      indices: mesh?.indices && { buffer: mesh.indices.raw, type: 'u32' },
      count,
      first,
      instances: typeof instances === 'object' ? instances.length : instances,
      indirect: indirect && { buffer: indirect.raw, offset: start * indirect.stride, draws: drawCount },
      // Vulkan's y points down. A negative height turns it up, as matrix libraries and meshes expect.
      viewport: { ...viewport, y: viewport.y + viewport.height, height: -viewport.height },
      scissor,
    };
  }
}
