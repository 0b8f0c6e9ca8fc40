/** The top rung: a function applied to each element of an array. */
import { dispose } from '../../sys/scope.js';
import { GpuBuffer } from '../../vulkan/buffer.js';
import { invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/context.js';
import { Elements } from '../schema/codec.js';
import { show } from '../schema/input.js';
import type { Data, Schema, Values } from '../schema/schema.js';
import { storage, type StorageEntry } from '../shader/layout.js';
import { coerce, named, type Symbolic } from '../shader/symbolic.js';
import type { Expr, ExprLike, Vector } from '../shader/types.js';
import { bytesFor, TypedBuffer } from './buffer.js';
import { Program } from './program.js';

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
    return {
      raw,
      [Symbol.dispose]: () => {
        dispose(this.#idle);
        this.#idle = raw;
      },
    };
  }
}

export class GpuFunction<In extends Schema, Out extends Schema> {
  /** The same work as a program, for buffers that stay on the device. */
  readonly program: Program<{ input: StorageEntry<In>; output: StorageEntry<Out> }>;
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
    body: ElementFunction<In, Out>,
  ) {
    if (typeof body !== 'function')
      throw invalid(`fn() takes two schemas and a function, not ${show(body)}.`);
    const layout = { input: storage<Schema>(from), output: storage<Schema>(to) };
    const program = new Program(context, {
      layout,
      over: ['input', 'output'],
      // A CPU driver pays for each workgroup, and a function's body is often short.
      workgroupSize: Math.min(256, context.limits.maxComputeWorkGroupInvocations),
      main: ({ input, output }, { index }) => {
        const result = body(input.at(index).get() as Expr<In>, index);
        (output.at(index) as unknown as Symbolic).set(named(to, coerce(to, result, "The function's result")));
      },
    });
    this.program = program as never;
    this.#context = context;
    this.#spares = spares;
    this.#from = new Elements(from);
    this.#to = new Elements(to);
  }

  /** One result for each element. Numbers, vectors and matrices can go `into` an existing array. */
  async run(data: Data<In>, into?: Values<Out>): Promise<Values<Out>> {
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
    });
    await target.raw.read(results.bytes);
    return results.values() as Values<Out>;
  }
}
