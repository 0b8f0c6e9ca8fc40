/** An open device: everything else is made from it, and ends with it. */
import { unwrap } from '../../sys/errors.js';
import { dispose, Scope } from '../../sys/scope.js';
import { invalid } from '../../vulkan/checks.js';
import { Context } from '../../vulkan/device/context.js';
import type { DeviceInfo, DeviceType } from '../../vulkan/device/devices.js';
import type { FeatureName } from '../../vulkan/device/features.js';
import { borrowDevice, type GpuDevice } from '../../vulkan/device/handles.js';
import { type LoadedMesh, loadMesh } from '../files/mesh-file.js';
import { loadTexture, type LoadTextureOptions } from '../files/picture.js';
import { checkOptions, show } from '../schema/input.js';
import type { Data, Fields, Schema, StructSchema } from '../schema/schema.js';
import type { BindingLayout } from '../shader/layout.js';
import { type BufferOptions, TypedBuffer } from './buffer.js';
import { type Commands, submit } from './commands.js';
import { ComputePipeline, type Steps } from './compute-pipeline.js';
import type { DrawSource } from './draw-shaders.js';
import { type ElementFunction, elementProgram, GpuFunction, SpareBuffer } from './function.js';
import { type GraphOptions, RenderGraph } from './graph.js';
import { Mesh, type MeshData, shapeData, type VertexOf } from './mesh.js';
import { Program, type ProgramOptions } from './program.js';
import type { Query } from './query.js';
import {
  type FullscreenVaryings,
  RenderPipeline,
  type RenderPipelineOptions,
  type VertexOutput,
} from './render-pipeline.js';
import type { Shape } from './shapes.js';
import { Texture, type TextureOptions } from './texture.js';

/** The options of `openGpu()`. */
export interface GpuOptions {
  /** An index from `listDevices`, or the type of device to prefer. The default is the fastest type. */
  readonly device?: number | DeviceType;
  /** Turns on the Khronos validation layer, whose messages go to stderr. */
  readonly validate?: boolean;
}

/** How much a device can do. Asking for more throws `gpu.limit`. */
export interface GpuLimits {
  /** The size of the largest buffer. */
  readonly bufferBytes: number;
  /** The greatest width or height of a 2D texture. */
  readonly textureSide: number;
  /** The most invocations in one workgroup. */
  readonly workgroupInvocations: number;
  /** The most `shared()` memory in one program. */
  readonly sharedBytes: number;
}

/** Makes buffers and textures that are freed when the region ends. */
export type GpuRegion = Pick<Gpu, 'buffer' | 'texture'>;

type None = Record<never, never>;

/**
 * Opens a Vulkan device. Without a GPU, Mesa's driver runs on the CPU.
 *
 * @example
 * ```ts
 * import { f32, openGpu } from 'waygate/gpu';
 *
 * using gpu = await openGpu();
 * const doubled = await gpu.fn(f32, f32, (x) => x.mul(2)).run(new Float32Array([1, 2]));
 * console.log(doubled.join()); // 2,4
 * ```
 */
// eslint-disable-next-line @typescript-eslint/require-await -- a failure rejects, and opening may come to wait
export async function openGpu(options: GpuOptions = {}): Promise<Gpu> {
  checkOptions(options, 'The options of openGpu()', ['device', 'validate']);
  return new Gpu(unwrap(Context.open({ ...options, toolkit: true })));
}

/** An open device. Everything else is made from it, and is freed with it at the latest. */
export class Gpu implements Disposable {
  /** Which device it is. */
  readonly info: DeviceInfo;
  /** How much it can do. */
  readonly limits: GpuLimits;
  /** The optional features that it has. Using one that it lacks throws `gpu.unsupported`. */
  readonly features: ReadonlySet<FeatureName>;
  /** @internal */
  readonly context: Context;
  readonly #spares: readonly [SpareBuffer, SpareBuffer];
  #device: GpuDevice | undefined;

  /** @internal */
  constructor(context: Context) {
    const { limits } = context;
    this.context = context;
    this.info = context.info;
    this.features = new Set(context.features);
    this.limits = {
      bufferBytes: limits.maxStorageBufferRange,
      textureSide: limits.maxImageDimension2D,
      workgroupInvocations: limits.maxComputeWorkGroupInvocations,
      sharedBytes: limits.maxComputeSharedMemorySize,
    };
    this.#spares = [new SpareBuffer(context), new SpareBuffer(context)];
  }

  /** The Vulkan device itself, with every command of `waygate/vulkan`, for what the toolkit cannot do. */
  get device(): GpuDevice {
    this.context.assertUsable();
    return (this.#device ??= borrowDevice(this.context));
  }

  /** A buffer with this data, or with this many zeroed elements. */
  buffer<S extends Schema>(
    schema: S,
    contents: number | NoInfer<Data<S>>,
    options?: BufferOptions,
  ): TypedBuffer<S> {
    return TypedBuffer.create(this.context, schema, contents, options);
  }

  /** A texture, which can be sampled, drawn into and copied. */
  texture(options: TextureOptions): Texture {
    return Texture.create(this.context, options);
  }

  /** A texture from a PNG or JPEG file, or from its bytes. A format by itself stands for `{ format }`. */
  loadTexture(
    file: string | URL | Uint8Array,
    options: LoadTextureOptions | 'rgba8srgb' | 'rgba8unorm' = {},
  ): Promise<Texture> {
    return loadTexture(this.context, file, typeof options === 'string' ? { format: options } : options);
  }

  /** A built-in shape. It fills the fields named position, normal, uv and color, and `vertexOf` gives the others. */
  mesh<V extends Fields>(schema: StructSchema<V>, shape: Shape, vertexOf?: NoInfer<VertexOf<V>>): Mesh<V>;
  /** A mesh from your own vertices and indices. */
  mesh<V extends Fields>(schema: StructSchema<V>, data: NoInfer<MeshData<V>>): Mesh<V>;
  mesh<V extends Fields>(
    schema: StructSchema<V>,
    source: Shape | MeshData<V>,
    vertexOf?: VertexOf<V>,
  ): Mesh<V> {
    return new Mesh(
      this.context,
      schema,
      typeof source === 'string' ? shapeData(schema, source, vertexOf) : source,
    );
  }

  /**
   * All the triangles of an OBJ, glTF or GLB file, as one mesh. It fills the fields named position, normal, uv and
   * color, and `vertexOf` gives the others.
   */
  loadMesh<V extends Fields>(
    schema: StructSchema<V>,
    file: string | URL,
    vertexOf?: NoInfer<VertexOf<V>>,
  ): Promise<LoadedMesh<V>> {
    return loadMesh(this.context, schema, file, vertexOf);
  }

  /** A function from each element of an array to an element of another. */
  fn<In extends Schema, Out extends Schema>(
    from: In,
    to: Out,
    body: NoInfer<ElementFunction<In, Out>>,
  ): GpuFunction<In, Out> {
    return new GpuFunction(
      this.context,
      this.#spares,
      from,
      to,
      this.program(elementProgram(this.context, from, to, body)),
    );
  }

  /** Like `fn`, but it compiles without blocking the event loop. */
  async fnAsync<In extends Schema, Out extends Schema>(
    from: In,
    to: Out,
    body: NoInfer<ElementFunction<In, Out>>,
  ): Promise<GpuFunction<In, Out>> {
    const program = await this.programAsync(elementProgram(this.context, from, to, body));
    return new GpuFunction(this.context, this.#spares, from, to, program);
  }

  /** A compute shader, with what it is given. */
  program<L extends BindingLayout>(options: ProgramOptions<L>): Program<L> {
    return Program.create(this.context, options);
  }

  /** Like `program`, but it compiles without blocking the event loop. */
  programAsync<L extends BindingLayout>(options: ProgramOptions<L>): Promise<Program<L>> {
    return Program.createAsync(this.context, options);
  }

  /** Several programs that run in one submission. `steps` records them for each run. */
  pipeline<L extends BindingLayout>(layout: L, steps: NoInfer<Steps<L>>): ComputePipeline<L> {
    return new ComputePipeline((record) => this.submit(record), layout, steps);
  }

  /** Shaders and fixed state for drawing. */
  renderPipeline<
    L extends BindingLayout = None,
    V extends Fields = None,
    I extends Fields = None,
    O extends VertexOutput = FullscreenVaryings,
  >(options: RenderPipelineOptions<L, V, I, O>): RenderPipeline<L, V, I> {
    return RenderPipeline.create(this.context, options as DrawSource) as never;
  }

  /** Like `renderPipeline`, but it compiles the shaders without blocking the event loop. Follow it with `prepare`. */
  renderPipelineAsync<
    L extends BindingLayout = None,
    V extends Fields = None,
    I extends Fields = None,
    O extends VertexOutput = FullscreenVaryings,
  >(options: RenderPipelineOptions<L, V, I, O>): Promise<RenderPipeline<L, V, I>> {
    return RenderPipeline.createAsync(this.context, options as DrawSource) as never;
  }

  /** Render passes that name what they read and write. The graph orders them, and makes their textures. */
  graph<Name extends string>(options: GraphOptions<Name>): RenderGraph {
    return new RenderGraph(this.context, options);
  }

  /** Records at once, and resolves with the result of the query that `record` returns. */
  submit<T>(record: (commands: Commands) => Query<T>): Promise<T>;
  /** Records at once, and resolves when the device has done the work. If `record` throws, none of it runs. */
  submit(record: (commands: Commands) => void): Promise<void>;
  async submit(record: (commands: Commands) => unknown): Promise<unknown> {
    return submit(this.context, record);
  }

  /** Gives what `body` gives, and frees what it made through the region, however it ends. */
  async region<T>(body: (region: GpuRegion) => T | Promise<T>): Promise<T> {
    if (typeof body !== 'function') throw invalid(`region() takes a function, not ${show(body)}.`);
    using scope = new Scope();
    return await body({
      buffer: (schema, contents, options) => scope.use(this.buffer(schema, contents, options)),
      texture: (options) => scope.use(this.texture(options)),
    });
  }

  /** Frees everything that was made from this device, once submitted work has finished. */
  [Symbol.dispose](): void {
    dispose(this.context);
  }
}
