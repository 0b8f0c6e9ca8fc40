/** The top rung: a function applied to each element of an array. */
import { dispose } from '../../sys/scope.js';
import { GpuBuffer } from '../buffer.js';
import { invalid } from '../checks.js';
import type { Context } from '../context.js';
import { Elements } from '../schema/codec.js';
import { show } from '../schema/input.js';
import type { Data, Schema, Values } from '../schema/schema.js';
import { storage, type StorageEntry } from '../shader/layout.js';
import { coerce, named, type Symbolic } from '../shader/symbolic.js';
import type { Expr, Input, Vector } from '../shader/types.js';
import { Buffer, bytesFor } from './buffer.js';
import { Program } from './program.js';

export type ElementFunction<In, Out> = (element: Expr<In>, index: Vector<'u32', 1>) => Input<Out>;

/**
 * @internal Lends out a host buffer and keeps it afterwards, so that a warm run allocates nothing.
 * Each element crosses the bus once, so memory on the device would only add copies.
 */
export class Spare {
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
  readonly #spares: readonly [Spare, Spare];
  readonly #schemas: readonly [In, Out];

  /** @internal */
  constructor(
    context: Context,
    spares: readonly [Spare, Spare],
    from: In,
    to: Out,
    body: ElementFunction<In, Out>,
  ) {
    if (typeof body !== 'function')
      throw invalid(`fn() takes two schemas and a function, not ${show(body)}.`);
    const layout = { input: storage<Schema>(from), output: storage<Schema>(to) };
    const program = new Program(context, {
      layout,
      over: 'input',
      main: ({ input, output }, { index }) => {
        const result = body(input.at(index).get() as Expr<In>, index);
        (output.at(index) as unknown as Symbolic).set(named(to, coerce(to, result, "The function's result")));
      },
    });
    this.program = program as never;
    this.#context = context;
    this.#spares = spares;
    this.#schemas = [from, to];
  }

  /** One result for each element. Numbers, vectors and matrices can go `into` an existing array. */
  async run(data: Data<In>, into?: Values<Out>): Promise<Values<Out>> {
    const context = this.#context;
    const [from, to] = this.#schemas;
    const [given, wanted] = [new Elements(from), new Elements(to)];
    const bytes = given.encode(data, 'data');
    const length = bytes.length / given.stride;
    const sizes = [
      bytesFor(context, from, given.stride, length),
      bytesFor(context, to, wanted.stride, length),
    ] as const;

    using source = this.#spares[0].borrow(sizes[0]);
    using target = this.#spares[1].borrow(sizes[1]);
    const output = new Buffer(context, to, target.raw, length);
    source.raw.write(bytes);
    await this.program.run({ input: new Buffer(context, from, source.raw, length), output } as never);
    return await output.read({ into });
  }
}
