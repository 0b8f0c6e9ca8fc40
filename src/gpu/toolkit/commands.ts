/** The work of one submission. Barriers and image layouts follow from what each step reads and writes. */
import { WaygateError } from '../../sys/errors.js';
import { Scope } from '../../sys/scope.js';
import { invalid } from '../../vulkan/checks.js';
import type { Recorder } from '../../vulkan/commands/recorder.js';
import type { Context } from '../../vulkan/device/context.js';
import type * as Vk from '../../vulkan/vk/generated/api.js';
import { checkName, show } from '../schema/input.js';
import type { Data, Schema } from '../schema/schema.js';
import type { BindingLayout } from '../shader/layout.js';
import { type Arguments, checkSynchronous } from './arguments.js';
import { type BufferOf, TypedBuffer } from './buffer.js';
import { ComputePipeline } from './compute-pipeline.js';
import { copy, type CopyOptions } from './copy.js';
import type { Draw } from './drawable.js';
import { RenderGraph } from './graph.js';
import { render, type RenderOptions } from './pass.js';
import { type DispatchSize, Program } from './program.js';
import { Query } from './query.js';
import { Texture } from './texture.js';

function synchronous<Args extends unknown[]>(
  record: (...args: Args) => unknown,
  caller: string,
): (...args: Args) => unknown {
  if (typeof record !== 'function') throw invalid(`${caller}() takes a function, not ${show(record)}.`);
  return (...args) => {
    const result = record(...args);
    checkSynchronous(result);
    return result;
  };
}

/** @internal Runs `record` on commands that end when it returns. Gives the result of a query that it returns. */
export function submit(context: Context, record: (commands: Commands) => unknown): Promise<unknown> {
  const checked = synchronous(record, 'submit');
  let result: unknown;
  // The queue keeps what the work uses, so the temporaries can be let go as soon as it is submitted.
  using temporaries = new Scope();
  const done = context.queue.submit(
    (recorder) => (result = checked(new Commands(context, recorder, temporaries))),
  );
  return done.then(() => (result instanceof Query ? result : undefined));
}

/** Records the work of one submission. It can be used only inside the function that receives it. */
export class Commands {
  readonly #context: Context;
  readonly #recorder: Recorder;
  readonly #temporaries: Scope;

  /** @internal */
  constructor(context: Context, recorder: Recorder, temporaries: Scope) {
    this.#context = context;
    this.#recorder = recorder;
    this.#temporaries = temporaries;
  }

  /** @internal */
  get recorder(): Recorder {
    if (!this.#temporaries.disposed) return this.#recorder;
    throw new WaygateError(
      'gpu.submitted',
      'These commands are already submitted: record inside gpu.submit().',
    );
  }

  /** A buffer for intermediate results. It stays on the device, and is freed when the work is done. */
  buffer<S extends Schema>(schema: S, contents: number | Data<S>): TypedBuffer<S> {
    void this.recorder;
    return this.#temporaries.use(TypedBuffer.create(this.#context, schema, contents));
  }

  /** Runs a program. Without a `size`, its `over` decides how many invocations there are. */
  dispatch<L extends BindingLayout>(
    program: Program<L>,
    args: NoInfer<Arguments<L>>,
    size?: DispatchSize,
  ): void;
  /** Runs the steps of a compute pipeline. */
  dispatch<L extends BindingLayout>(pipeline: ComputePipeline<L>, args: NoInfer<Arguments<L>>): void;
  dispatch<L extends BindingLayout>(
    work: Program<L> | ComputePipeline<L>,
    args: Arguments<L>,
    size?: DispatchSize,
  ): void {
    const { recorder } = this;
    if (work instanceof Program) work.record(recorder, args, size);
    else if (work instanceof ComputePipeline) work.record(this, args);
    else throw invalid(`dispatch() takes a program or a pipeline, not ${show(work)}.`);
  }

  /** Copies all of `from` to the start of `to`. */
  copy<S extends Schema>(from: BufferOf<S>, to: NoInfer<BufferOf<S>>): void;
  /** Copies texels to a texture of the same format, or to the start of a buffer as rows without gaps. */
  copy(from: Texture, to: Texture | BufferOf<Schema>, options?: CopyOptions): void;
  /** Copies rows without gaps from the start of a buffer to a texture. */
  copy(from: BufferOf<Schema>, to: Texture, options?: Pick<CopyOptions, 'rect'>): void;
  copy(from: unknown, to: unknown, options?: CopyOptions): void {
    copy(this.recorder, from, to, options);
  }

  /** Draws into one texture, or into one for each colour that the fragment shaders return and one for depth. */
  render(target: Texture | readonly Texture[], draws: readonly Draw[], options?: RenderOptions): void {
    render(this.#context, this.recorder, target, draws, options);
  }

  /** Runs the graph's passes, with `target` as the attachment of that name. */
  renderGraph(graph: RenderGraph, target: Texture): void {
    if (!(graph instanceof RenderGraph)) throw invalid(`renderGraph() takes a graph, not ${show(graph)}.`);
    graph.record(this.recorder, target);
  }

  /** Makes the smaller mip levels from the first. Only needed after writing through `view({ level: 0 })`. */
  generateMipmaps(texture: Texture): void {
    if (!(texture instanceof Texture))
      throw invalid(`generateMipmaps() takes a texture, not ${show(texture)}.`);
    this.recorder.generateMipmaps(texture.image, texture.part.layer);
  }

  /** Measures, in milliseconds, how long the device takes for the commands that `record` records. */
  queryTime(record: () => void): Query<number> {
    const { recorder } = this;
    return new Query(recorder, (done) => recorder.time(synchronous(record, 'queryTime'), done));
  }

  /** Draws as `render` does, and counts for each draw the samples that pass the depth and stencil tests. */
  queryOcclusion(
    target: Texture | readonly Texture[],
    draws: readonly Draw[],
    options?: RenderOptions,
  ): Query<number[]> {
    return new Query(this.recorder, (done) =>
      render(this.#context, this.recorder, target, draws, options, done),
    );
  }

  /** Groups the commands that `record` records under a name, which debuggers and validation messages show. */
  label(name: string, record: () => void): void {
    this.recorder.label(checkName(name) ?? '', synchronous(record, 'label'));
  }

  /**
   * Lends the command buffer to `record`, for commands of `gpu.device`. List the buffers and textures that those
   * use: they get barriers before and after, and textures are in `ImageLayout.GENERAL`, where they must stay.
   */
  vulkan(
    uses: readonly (BufferOf<Schema> | Texture)[],
    record: (commandBuffer: Vk.CommandBuffer) => void,
  ): void {
    const targets = [uses].flat().map((each) => {
      if (each instanceof Texture) return each.image;
      if (each instanceof TypedBuffer) return each.raw;
      throw invalid(`vulkan() takes a list of buffers and textures, not ${show(each)}.`);
    });
    const commandBuffer = this.recorder.lend(targets);
    using _usable = this.#context.handle.adopt('CommandBuffer', commandBuffer);
    synchronous(record, 'vulkan')(commandBuffer);
  }
}
