/** An open device: everything else is made from it, and ends with it. */
import { unwrap } from '../../sys/errors.js';
import { dispose, Scope } from '../../sys/scope.js';
import { Context } from '../../vulkan/context.js';
import type { DeviceInfo, DeviceType } from '../../vulkan/devices.js';
import { checkOptions } from '../schema/input.js';
import type { Data, Fields, Schema, StructSchema } from '../schema/schema.js';
import type { BindingLayout } from '../shader/layout.js';
import { type BufferOptions, TypedBuffer } from './buffer.js';
import { type Commands, submit } from './commands.js';
import { ComputePipeline, type Steps } from './compute-pipeline.js';
import type { DrawSource } from './draw-shaders.js';
import { type ElementFunction, GpuFunction, SpareBuffer } from './function.js';
import { type GraphOptions, RenderGraph } from './graph.js';
import { Mesh, type MeshData, type VertexOf } from './mesh.js';
import { Program, type ProgramOptions } from './program.js';
import {
  type FullscreenVaryings,
  RenderPipeline,
  type RenderPipelineOptions,
  type VertexOutput,
} from './render-pipeline.js';
import type { Shape } from './shapes.js';
import { Texture, type TextureOptions } from './texture.js';

export interface GpuOptions {
  /** An index from `listDevices`, or the type of device to prefer. */
  readonly device?: number | DeviceType;
  /** Turns on the Khronos validation layer, whose messages go to stderr. */
  readonly validate?: boolean;
}

export interface Limits {
  readonly bufferBytes: number;
  readonly textureSide: number;
  readonly workgroupInvocations: number;
  readonly sharedBytes: number;
}

/** Makes buffers and textures that are freed when the region ends. */
export type GpuRegion = Pick<Gpu, 'buffer' | 'texture'>;

type None = Record<never, never>;

// eslint-disable-next-line @typescript-eslint/require-await -- a failure rejects, and opening may come to wait
export async function openGpu(options: GpuOptions = {}): Promise<Gpu> {
  checkOptions(options, 'The options of openGpu()', ['device', 'validate']);
  return new Gpu(unwrap(Context.open(options)));
}

export class Gpu implements Disposable {
  readonly info: DeviceInfo;
  readonly limits: Limits;
  /** @internal */
  readonly context: Context;
  readonly #spares: readonly [SpareBuffer, SpareBuffer];

  /** @internal */
  constructor(context: Context) {
    const { limits } = context;
    this.context = context;
    this.info = context.info;
    this.limits = {
      bufferBytes: limits.maxStorageBufferRange,
      textureSide: limits.maxImageDimension2D,
      workgroupInvocations: limits.maxComputeWorkGroupInvocations,
      sharedBytes: limits.maxComputeSharedMemorySize,
    };
    this.#spares = [new SpareBuffer(context), new SpareBuffer(context)];
  }

  /** A buffer with this data, or with this many zeroed elements. */
  buffer<S extends Schema>(
    schema: S,
    contents: number | NoInfer<Data<S>>,
    options?: BufferOptions,
  ): TypedBuffer<S> {
    return TypedBuffer.create(this.context, schema, contents, options);
  }

  texture(options: TextureOptions): Texture {
    return Texture.create(this.context, options);
  }

  /** A texture from a PNG file or its bytes. Use `rgba8unorm` for data that is not colour, such as normals. */
  loadTexture(
    png: string | URL | Uint8Array,
    format: 'rgba8srgb' | 'rgba8unorm' = 'rgba8srgb',
  ): Promise<Texture> {
    return Texture.load(this.context, png, format);
  }

  /** A built-in shape fills the fields named position, normal, uv and color. `vertexOf` gives the others. */
  mesh<V extends Fields>(schema: StructSchema<V>, shape: Shape, vertexOf?: NoInfer<VertexOf<V>>): Mesh<V>;
  mesh<V extends Fields>(schema: StructSchema<V>, data: NoInfer<MeshData<V>>): Mesh<V>;
  mesh<V extends Fields>(
    schema: StructSchema<V>,
    source: Shape | MeshData<V>,
    vertexOf?: VertexOf<V>,
  ): Mesh<V> {
    return new Mesh(this.context, schema, source, vertexOf);
  }

  /** A function from each element of an array to an element of another. */
  fn<In extends Schema, Out extends Schema>(
    from: In,
    to: Out,
    body: NoInfer<ElementFunction<In, Out>>,
  ): GpuFunction<In, Out> {
    return new GpuFunction(this.context, this.#spares, from, to, body);
  }

  program<L extends BindingLayout>(options: ProgramOptions<L>): Program<L> {
    return new Program(this.context, options);
  }

  pipeline<L extends BindingLayout>(layout: L, steps: NoInfer<Steps<L>>): ComputePipeline<L> {
    return new ComputePipeline((record) => this.submit(record), layout, steps);
  }

  renderPipeline<
    L extends BindingLayout = None,
    V extends Fields = None,
    I extends Fields = None,
    O extends VertexOutput = FullscreenVaryings,
  >(options: RenderPipelineOptions<L, V, I, O>): RenderPipeline<L, V, I> {
    return RenderPipeline.create(this.context, options as DrawSource) as never;
  }

  graph<Name extends string>(options: GraphOptions<Name>): RenderGraph {
    return new RenderGraph(this.context, options);
  }

  /** Records at once, and resolves when the device has done the work. If `record` throws, none of it runs. */
  async submit(record: (commands: Commands) => void): Promise<void> {
    await submit(this.context, record);
  }

  /** Gives what `body` gives, and frees what it made through the region, however it ends. */
  async region<T>(body: (region: GpuRegion) => T | Promise<T>): Promise<T> {
    using scope = new Scope();
    return await body({
      buffer: (schema, contents, options) => scope.use(this.buffer(schema, contents, options)),
      texture: (options) => scope.use(this.texture(options)),
    });
  }

  /** Frees everything that was made from this device. */
  [Symbol.dispose](): void {
    dispose(this.context);
  }
}
