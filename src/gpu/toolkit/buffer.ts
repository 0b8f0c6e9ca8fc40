/** A buffer of elements that one schema describes. */
import { disposed, WaygateError } from '../../sys/errors.js';
import { dispose } from '../../sys/scope.js';
import { GpuBuffer } from '../../vulkan/resources/buffer.js';
import { invalid } from '../../vulkan/checks.js';
import type { Context } from '../../vulkan/device/context.js';
import * as Vk from '../../vulkan/vk/generated/api.js';
import { Elements } from '../schema/codec.js';
import { checkChoice, checkInteger, checkName, checkOptions, checkSchema } from '../schema/input.js';
import {
  type Data,
  type MatrixSchema,
  nameOf,
  type RawBytes,
  type Schema,
  type Values,
  type VectorSchema,
} from '../schema/schema.js';

/** The options of `gpu.buffer()`. */
export interface BufferOptions {
  /** `device`, the default, is fastest for shaders. `host` can be mapped. */
  readonly memory?: 'device' | 'host';
  /** What debuggers and validation messages call it. */
  readonly name?: string;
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

/** Elements of one schema in the device's memory. `gpu.buffer()` makes one. */
export class TypedBuffer<S extends Schema = Schema> implements Disposable {
  /** The schema of each element. */
  readonly schema: S;
  readonly #context: Context;
  readonly #elements: Elements<S>;
  #raw: GpuBuffer | undefined;
  #length: number;
  #name: string | undefined;

  /** @internal */
  static create<S extends Schema>(
    context: Context,
    schema: S,
    contents: number | Data<S>,
    options: BufferOptions = {},
  ): TypedBuffer<S> {
    checkSchema(schema, "A buffer's element");
    checkOptions(options, "A buffer's options", ['memory', 'name']);
    const name = checkName(options.name);
    const memory = checkChoice(options.memory ?? 'device', 'memory', ['device', 'host']);
    const elements = new Elements(schema);
    const bytes = typeof contents === 'number' ? undefined : elements.encode(contents, 'data');
    const length = bytes ? bytes.length / elements.stride : checkInteger(contents, "A buffer's length");
    const size = bytesFor(context, elements, length);
    const raw = new GpuBuffer(context, size, { memory, zeroed: !bytes });
    if (bytes) raw.write(bytes);
    const buffer = new TypedBuffer(context, elements, raw, length);
    buffer.#name = name;
    context.setName(Vk.ObjectType.BUFFER, raw.handle, name);
    return buffer;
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

  /** The number of bytes from one element to the next, padding included. */
  get stride(): number {
    return this.#elements.stride;
  }

  /** The size in bytes. */
  get byteLength(): number {
    return this.#length * this.stride;
  }

  /** The `VkBuffer`, for use with `waygate/vulkan` inside `commands.vulkan()`. `resize()` replaces it. */
  get handle(): Vk.Buffer {
    this.raw.resource.assertUsable();
    return this.raw.handle;
  }

  /** Replaces elements from index `start` on. Work that is already submitted still sees the old ones. */
  write(data: Data<S>, start = 0): void {
    const { raw } = this;
    const { stride } = this.#elements;
    const bytes = this.#elements.encode(data, 'data');
    this.#checkRange(start, bytes.length / stride);
    raw.write(bytes, start * stride);
  }

  /** Fills `into` with the elements' raw bytes, once the work submitted so far is done. */
  read<Into extends RawBytes>(options: { start?: number; length?: number; into: Into }): Promise<Into>;
  /** The elements, once the work submitted so far is done. Numbers, vectors and matrices can go `into` an array. */
  read(options?: { start?: number; length?: number; into?: Values<S> }): Promise<Values<S>>;
  async read(options: { start?: number; length?: number; into?: unknown } = {}): Promise<unknown> {
    checkOptions(options, 'The options of read()', ['start', 'length', 'into']);
    const { raw } = this;
    const { start = 0, length = Math.max(this.#length - start, 0), into } = options;
    this.#checkRange(start, length);
    const { bytes, values } = this.#elements.receive(length, into);
    await raw.read(bytes, start * this.#elements.stride);
    return values();
  }

  /** The elements as they lie in memory, padding included. For many structs, this is far quicker than `read()`. */
  async readBytes(options: { start?: number; length?: number } = {}): Promise<Uint8Array> {
    checkOptions(options, 'The options of readBytes()', ['start', 'length']);
    const { start = 0, length = Math.max(this.#length - start, 0) } = options;
    this.#checkRange(start, length);
    return this.read({ start, length, into: new Uint8Array(length * this.stride) });
  }

  /**
   * The memory of a `host` buffer itself, in std430 layout, once the work submitted so far is done.
   * The view becomes empty when the buffer is resized or disposed.
   */
  async map(): Promise<
    S extends VectorSchema<'f32' | 'i32' | 'u32'> | MatrixSchema ? Values<S> : Uint8Array
  > {
    return this.#elements.view(await this.raw.map()) as never;
  }

  /** A new buffer with the same elements. */
  duplicate(): TypedBuffer<S> {
    return new TypedBuffer(this.#context, this.#elements, this.raw.duplicate(), this.#length);
  }

  /** Keeps the elements that still fit. New ones are zero. */
  resize(length: number): void {
    checkInteger(length, "A buffer's length");
    this.raw.resize(bytesFor(this.#context, this.#elements, length));
    this.#context.setName(Vk.ObjectType.BUFFER, this.raw.handle, this.#name);
    this.#length = length;
  }

  #checkRange(start: number, count: number): void {
    if (checkInteger(start, 'start') + checkInteger(count, 'length') > this.#length) {
      throw invalid(`${count} elements from index ${start} do not fit in a buffer of ${this.#length}.`);
    }
  }

  /** Frees the memory once submitted work has finished with it. */
  [Symbol.dispose](): void {
    dispose(this.#raw);
    this.#raw = undefined;
  }
}
