/** A function applied to each element of an array. */
import { disposable, dispose } from '../../sys/scope.js';
import { invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/device/context.js';
import { GpuBuffer } from '../../vulkan/resources/buffer.js';
import { Elements } from '../schema/codec.js';
import { show } from '../schema/input.js';
import type { Data, RawBytes, Schema, Values } from '../schema/schema.js';
import { storage, type StorageEntry } from '../shader/layout.js';
import { coerce, named, type Symbolic } from '../shader/symbolic.js';
import { currentTrace } from '../shader/trace.js';
import type { Expr, ExprLike, Vector } from '../shader/types.js';
import { bytesFor, TypedBuffer } from './buffer.js';
import type { Program, ProgramOptions } from './program.js';

/** The body of `gpu.fn()`. It runs once, on symbolic values. */
export type ElementFunction<In, Out> = (element: Expr<In>, index: Vector<'u32', 1>) => ExprLike<Out>;

/**
 * @internal Lends out a host buffer and keeps it afterwards, so that a warm run allocates nothing.
 * Each element crosses the bus once, so memory on the device would only add copies.
 */
export class SpareBuffer {
  readonly #context: Context;
  #idle: GpuBuffer | undefined;

  constructor(context: Context) {
    this.#context = context;
  }

  borrow(bytes: number): Disposable & { raw: GpuBuffer } {
    let raw = this.#idle;
    this.#idle = undefined;
    if (!raw || raw.size < bytes) {
      dispose(raw);
      raw = new GpuBuffer(this.#context, bytes, { memory: 'host', zeroed: false });
    }
    const giveBack = (): void => {
      dispose(this.#idle);
      this.#idle = raw;
    };
    return Object.assign(disposable(giveBack), { raw });
  }
}

/** The binding layout of a `GpuFunction`'s program. */
export type FunctionLayout<In extends Schema, Out extends Schema> = {
  input: StorageEntry<In>;
  output: StorageEntry<Out>;
};

/** @internal The program that applies `body` to each element. */
export function elementProgram<In extends Schema, Out extends Schema>(
  { limits }: Context,
  from: In,
  to: Out,
  body: ElementFunction<In, Out>,
): ProgramOptions<FunctionLayout<In, Out>> {
  if (typeof body !== 'function') throw invalid(`fn() takes two schemas and a function, not ${show(body)}.`);
  const options: ProgramOptions<FunctionLayout<Schema, Schema>> = {
    layout: { input: storage(from), output: storage(to) },
    over: ['input', 'output'],
    // A CPU driver pays for each workgroup, and a function's body is often short.
    workgroupSize: Math.min(256, limits.maxComputeWorkGroupInvocations),
    main: ({ input, output }, { index }) => {
      const { frame } = currentTrace();
      frame.result = (value) => {
        (output.at(index) as unknown as Symbolic).set(named(to, coerce(to, value, "The function's result")));
        return '';
      };
      frame.result(body(input.at(index).get() as Expr<In>, index));
    },
  };
  return options as never;
}

/** A function that the device applies to each element of an array. `gpu.fn()` makes one. */
export class GpuFunction<In extends Schema, Out extends Schema> implements Disposable {
  /** The same work as a program, for buffers that stay on the device. */
  readonly program: Program<FunctionLayout<In, Out>>;
  readonly #context: Context;
  readonly #spares: readonly [SpareBuffer, SpareBuffer];
  readonly #from: Elements<In>;
  readonly #to: Elements<Out>;

  /** @internal */
  constructor(
    context: Context,
    spares: readonly [SpareBuffer, SpareBuffer],
    from: In,
    to: Out,
    program: Program<FunctionLayout<In, Out>>,
  ) {
    this.program = program;
    this.#context = context;
    this.#spares = spares;
    this.#from = new Elements(from);
    this.#to = new Elements(to);
  }

  /** The generated GLSL. */
  get source(): string {
    return this.program.source!;
  }

  /** Fills `into` with the raw bytes of the results, one for each element. */
  run<Into extends RawBytes>(data: Data<In>, into: Into): Promise<Into>;
  /** One result for each element. Numbers, vectors and matrices can go `into` an existing array. */
  run(data: Data<In>, into?: Values<Out>): Promise<Values<Out>>;
  async run(data: Data<In>, into?: unknown): Promise<unknown> {
    const [context, from, to] = [this.#context, this.#from, this.#to];
    const bytes = from.encode(data, 'data');
    const length = bytes.length / from.stride;
    using source = this.#spares[0].borrow(bytesFor(context, from, length));
    using target = this.#spares[1].borrow(bytesFor(context, to, length));
    const results = to.receive(length, into);

    const input = new TypedBuffer(context, from, source.raw, length);
    const output = new TypedBuffer(context, to, target.raw, length);
    await context.queue.submit((recorder) => {
      recorder.writeBuffer(source.raw, bytes);
      this.program.record(recorder, { input, output });
      recorder.readBuffer(target.raw, results.bytes, 0);
    });
    return results.values();
  }

  /** Frees its program. */
  [Symbol.dispose](): void {
    dispose(this.program);
  }
}
