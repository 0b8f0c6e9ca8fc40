/** A buffer of elements that one schema describes. */
import { disposed, WaygateError } from '../../sys/errors.js';
import { dispose } from '../../sys/scope.js';
import { GpuBuffer } from '../../vulkan/buffer.js';
import { invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/context.js';
import { Elements } from '../schema/codec.js';
import { checkChoice, checkInteger, checkOptions, checkSchema } from '../schema/input.js';
import {
  type Data,
  type MatrixSchema,
  nameOf,
  type Schema,
  type Values,
  type VectorSchema,
} from '../schema/schema.js';

export interface BufferOptions {
  /** `device`, the default, is fastest for shaders. `host` can be mapped. */
  readonly memory?: 'device' | 'host';
}

/** Where a buffer of `S` is wanted. */
export type BufferOf<S extends Schema> = Pick<TypedBuffer<S>, 'schema' | 'length'>;

/** @internal The bytes to allocate for `length` elements, if a shader could see them all. */
export function bytesFor(context: Context, { schema, stride }: Elements, length: number): number {
  const limit = context.limits.maxStorageBufferRange;
  if (length * stride <= limit) return length * stride;
  const most = `${Math.floor(limit / stride)} (${limit} bytes)`;
  throw new WaygateError(
    'gpu.limit',
    `A buffer of ${length} ${nameOf(schema)} is too long: this device takes ${most}.`,
  );
}

export class TypedBuffer<S extends Schema = Schema> implements Disposable {
  readonly schema: S;
  readonly #context: Context;
  readonly #elements: Elements<S>;
  #raw: GpuBuffer | undefined;
  #length: number;

  /** @internal */
  static create<S extends Schema>(
    context: Context,
    schema: S,
    contents: number | Data<S>,
    options: BufferOptions = {},
  ): TypedBuffer<S> {
    checkSchema(schema, "A buffer's element");
    checkOptions(options, "A buffer's options", ['memory']);
    const memory = checkChoice(options.memory ?? 'device', 'memory', ['device', 'host']);
    const elements = new Elements(schema);
    const bytes = typeof contents === 'number' ? undefined : elements.encode(contents, 'data');
    const length = bytes ? bytes.length / elements.stride : checkInteger(contents, "A buffer's length");
    const size = bytesFor(context, elements, length);
    const raw = new GpuBuffer(context, size, { memory, zeroed: !bytes });
    if (bytes) raw.write(bytes);
    return new TypedBuffer(context, elements, raw, length);
  }

  /** @internal */
  constructor(context: Context, elements: Elements<S>, raw: GpuBuffer, length: number) {
    this.schema = elements.schema;
    this.#context = context;
    this.#elements = elements;
    this.#raw = raw;
    this.#length = length;
  }

  /** In elements. */
  get length(): number {
    return this.#length;
  }

  /** @internal */
  get raw(): GpuBuffer {
    if (!this.#raw) throw disposed(`A buffer of ${nameOf(this.schema)}`);
    return this.#raw;
  }

  /** @internal */
  get byteLength(): number {
    return this.#length * this.#elements.stride;
  }

  /** Replaces elements from index `start` on. Work that is already submitted still sees the old ones. */
  write(data: Data<S>, start = 0): void {
    const { raw } = this;
    const { stride } = this.#elements;
    const bytes = this.#elements.encode(data, 'data');
    this.#checkRange(start, bytes.length / stride);
    raw.write(bytes, start * stride);
  }

  /** The elements, once the work submitted so far is done. Numbers, vectors and matrices can go `into` an array. */
  async read(options: { start?: number; length?: number; into?: Values<S> } = {}): Promise<Values<S>> {
    checkOptions(options, 'The options of read()', ['start', 'length', 'into']);
    const { raw } = this;
    const { start = 0, length = Math.max(this.#length - start, 0), into } = options;
    this.#checkRange(start, length);
    const { bytes, values } = this.#elements.receive(length, into);
    await raw.read(bytes, start * this.#elements.stride);
    return values() as Values<S>;
  }

  /**
   * The memory of a `host` buffer itself, in std430 layout, once the work submitted so far is done.
   * The view becomes empty when the buffer is resized or disposed.
   */
  async map(): Promise<S extends VectorSchema | MatrixSchema ? Values<S> : Uint8Array> {
    return this.#elements.view(await this.raw.map()) as never;
  }

  duplicate(): TypedBuffer<S> {
    return new TypedBuffer(this.#context, this.#elements, this.raw.duplicate(), this.#length);
  }

  /** Keeps the elements that still fit. New ones are zero. */
  resize(length: number): void {
    checkInteger(length, "A buffer's length");
    this.raw.resize(bytesFor(this.#context, this.#elements, length));
    this.#length = length;
  }

  #checkRange(start: number, count: number): void {
    if (checkInteger(start, 'start') + checkInteger(count, 'length') > this.#length) {
      throw invalid(`${count} elements from index ${start} do not fit in a buffer of ${this.#length}.`);
    }
  }

  [Symbol.dispose](): void {
    dispose(this.#raw);
    this.#raw = undefined;
  }
}
