/** The work of one submission. Barriers and image layouts follow from what each step reads and writes. */
import { WaygateError } from '../../sys/errors.js';
import { Scope } from '../../sys/scope.js';
import { invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/context.js';
import type { Recorder } from '../../vulkan/recorder.js';
import { show } from '../schema/input.js';
import type { Data, Schema } from '../schema/schema.js';
import type { BindingLayout } from '../shader/layout.js';
import { type Arguments, checkBuffer, checkSynchronous } from './arguments.js';
import { type BufferOf, TypedBuffer } from './buffer.js';
import { ComputePipeline } from './compute-pipeline.js';
import type { Draw } from './drawable.js';
import { RenderGraph } from './graph.js';
import { render, type RenderOptions } from './pass.js';
import { type DispatchSize, Program } from './program.js';
import type { Texture } from './texture.js';

/** @internal Runs `record` on commands that end when it returns. */
export function submit(context: Context, record: (commands: Commands) => void): Promise<void> {
  if (typeof record !== 'function') throw invalid(`submit() takes a function, not ${show(record)}.`);
  // The queue keeps what the work uses, so the temporaries can be let go as soon as it is submitted.
  using temporaries = new Scope();
  return context.queue.submit((recorder) =>
    checkSynchronous(record(new Commands(context, recorder, temporaries))),
  );
}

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

  dispatch<L extends BindingLayout>(
    program: Program<L>,
    args: NoInfer<Arguments<L>>,
    size?: DispatchSize,
  ): void;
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
  copy<S extends Schema>(from: BufferOf<S>, to: NoInfer<BufferOf<S>>): void {
    if (!(from instanceof TypedBuffer)) throw invalid(`copy() takes two buffers, not ${show(from)}.`);
    const source = from as TypedBuffer;
    const target = checkBuffer(to, source.schema, 'The target of copy()');
    if (source.length > target.length) {
      throw invalid(`${source.length} elements do not fit in a buffer of ${target.length}.`);
    }
    this.recorder.copyBuffer(source.raw, target.raw, { size: source.byteLength });
  }

  /** Draws into one texture, or into one for each colour that the fragment shaders return and one for depth. */
  render(target: Texture | readonly Texture[], draws: readonly Draw[], options?: RenderOptions): void {
    render(this.#context, this.recorder, target, draws, options);
  }

  /** Runs the graph's passes, with `target` as the attachment of that name. */
  renderGraph(graph: RenderGraph, target: Texture): void {
    if (!(graph instanceof RenderGraph)) throw invalid(`renderGraph() takes a graph, not ${show(graph)}.`);
    graph.record(this, target);
  }
}
