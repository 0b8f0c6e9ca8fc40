/** Turns JavaScript values into the bytes that a schema describes, and back. Every value is checked. */
import { isAnyArrayBuffer, isDataView, isUint8Array } from 'node:util/types';
import { invalid } from '../../vulkan/checks.js';
import { bytesOf } from '../../vulkan/vk/foreign.js';
import { fromHalf, toHalf } from './half.js';
import { show } from './input.js';
import { packingOf, placedFields, type Rules, spansOf, strideOf } from './packing.js';
import { type Kind, type MatrixSchema, nameOf, type Schema, type VectorSchema } from './schema.js';

export type Numbers = Float32Array | Int32Array | Uint32Array;

interface Scalar {
  readonly Flat: typeof Float32Array | typeof Int32Array | typeof Uint32Array;
  readonly bytes: number;
  readonly get: (view: DataView, at: number) => number;
  readonly set: (view: DataView, at: number, value: number) => void;
}

const U32: Scalar = {
  Flat: Uint32Array,
  bytes: 4,
  get: (view, at) => view.getUint32(at, true),
  set: (view, at, value) => view.setUint32(at, value, true),
};

const SCALARS: Record<Kind, Scalar> = {
  u32: U32,
  bool: U32,
  i32: { ...U32, Flat: Int32Array, get: (view, at) => view.getInt32(at, true) },
  f32: {
    Flat: Float32Array,
    bytes: 4,
    get: (view, at) => view.getFloat32(at, true),
    set: (view, at, value) => view.setFloat32(at, value, true),
  },
  f16: {
    Flat: Float32Array,
    bytes: 2,
    get: (view, at) => fromHalf(view.getUint16(at, true)),
    set: (view, at, value) => view.setUint16(at, toHalf(value), true),
  },
};

export function fits(kind: Kind, value: unknown): value is number {
  if (typeof value !== 'number') return false;
  return kind === 'f32' || kind === 'f16' || value === (kind === 'i32' ? value | 0 : value >>> 0);
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** wgpu-matrix pads each column of a mat3 to four numbers. */
export function unpadded(schema: Schema, value: unknown): unknown {
  const padded = schema.type === 'matrix' && schema.size === 3 && isList(value) && value.length === 12;
  return padded ? Array.from(value).filter((_, i) => i % 4 !== 3) : value;
}

/** The same memory as bytes, if `value` is `RawBytes`. */
export function rawBytes(value: unknown): Uint8Array | undefined {
  if (isAnyArrayBuffer(value)) return new Uint8Array(value);
  return isUint8Array(value) || isDataView(value) ? bytesOf(value) : undefined;
}

/** A number, vector or matrix, seen as the offset of each of its numbers. */
interface Grid extends Scalar {
  readonly kind: Kind;
  readonly offsets: readonly number[];
}

function gridOf(schema: VectorSchema | MatrixSchema, rules: Rules): Grid {
  const kind = schema.type === 'vector' ? schema.kind : 'f32';
  const { bytes } = SCALARS[kind];
  const offsets = spansOf(schema, rules).flatMap(([at]) =>
    Array.from({ length: schema.size }, (_, i) => at + i * bytes),
  );
  return { ...SCALARS[kind], kind, offsets };
}

/** A schema's conversions, worked out once so that a long array of structs is quick. */
interface ValueCodec {
  /** If the value does not fit, returns the rest of a sentence that starts with the value's name. */
  write(view: DataView, at: number, value: unknown): string | undefined;
  read(view: DataView, at: number): unknown;
}

function wrong(schema: Schema, value: unknown): string {
  const count = schema.type === 'matrix' ? ` (${schema.size ** 2} numbers)` : '';
  return ` must be ${nameOf(schema)}${count}, not ${show(value)}.`;
}

function structCodec(schema: Extract<Schema, { type: 'struct' }>, rules: Rules): ValueCodec {
  const fields = placedFields(schema, rules).map((field) => ({
    ...field,
    codec: codecOf(field.schema, rules),
  }));
  return {
    write(view, at, value) {
      if (typeof value !== 'object' || value === null) return wrong(schema, value);
      for (const { name, offset, codec } of fields) {
        const problem = codec.write(view, at + offset, (value as Record<string, unknown>)[name]);
        if (problem) return `.${name}${problem}`;
      }
    },
    read(view, at) {
      const value: Record<string, unknown> = {};
      for (const { name, offset, codec } of fields) value[name] = codec.read(view, at + offset);
      return value;
    },
  };
}

function arrayCodec(schema: Extract<Schema, { type: 'array' }>, rules: Rules): ValueCodec {
  const [codec, { stride }, length] = [
    codecOf(schema.element, rules),
    packingOf(schema, rules),
    schema.count,
  ];
  return {
    write(view, at, value) {
      if (!isList(value) || value.length !== length) return wrong(schema, value);
      for (let i = 0; i < length; i++) {
        const problem = codec.write(view, at + i * stride, value[i]);
        if (problem) return `[${i}]${problem}`;
      }
    },
    read: (view, at) => Array.from({ length }, (_, i) => codec.read(view, at + i * stride)),
  };
}

function gridCodec(schema: VectorSchema | MatrixSchema, rules: Rules): ValueCodec {
  const { kind, offsets, get, set } = gridOf(schema, rules);
  if (offsets.length === 1)
    return {
      read: get,
      write: (view, at, value) => (fits(kind, value) ? void set(view, at, value) : wrong(schema, value)),
    };
  return {
    write(view, at, value) {
      const numbers = unpadded(schema, value);
      if (!isList(numbers) || numbers.length !== offsets.length) return wrong(schema, value);
      for (let i = 0; i < offsets.length; i++) {
        const number = numbers[i];
        if (!fits(kind, number)) return wrong(schema, value);
        set(view, at + offsets[i]!, number);
      }
    },
    read: (view, at) => offsets.map((offset) => get(view, at + offset)),
  };
}

const known = { std430: new WeakMap<Schema, ValueCodec>(), std140: new WeakMap<Schema, ValueCodec>() };

function codecOf(schema: Schema, rules: Rules): ValueCodec {
  let codec = known[rules].get(schema);
  if (codec) return codec;
  if (schema.type === 'struct') codec = structCodec(schema, rules);
  else codec = schema.type === 'array' ? arrayCodec(schema, rules) : gridCodec(schema, rules);
  known[rules].set(schema, codec);
  return codec;
}

/** `path` names the value in an error message. */
export function encode(schema: Schema, rules: Rules, value: unknown, path: string): Uint8Array {
  const view = new DataView(new ArrayBuffer(packingOf(schema, rules).size));
  const problem = codecOf(schema, rules).write(view, 0, value);
  if (problem) throw invalid(path + problem);
  return bytesOf(view);
}

/** How the elements of a buffer are converted. Raw bytes, and typed arrays that need no padding, are never copied. */
export class Elements<S extends Schema = Schema> {
  readonly stride: number;
  readonly #grid: Grid | undefined;

  constructor(readonly schema: S) {
    this.stride = strideOf(schema);
    this.#grid = 'size' in schema ? gridOf(schema, 'std430') : undefined;
  }

  encode(data: unknown, what: string): Uint8Array {
    const name = nameOf(this.schema);
    const raw = rawBytes(data);
    if (raw && raw.length % this.stride !== 0)
      throw invalid(
        `${what} holds ${raw.length} bytes, but each ${name} takes ${this.stride}, padding included.`,
      );
    if (raw) return raw;
    if (Array.isArray(data))
      return encode({ type: 'array', element: this.schema, count: data.length }, 'std430', data, what);

    const grid = this.#grid;
    if (!grid || !(data instanceof grid.Flat)) {
      const flat = grid ? `a ${grid.Flat.name} or ` : '';
      throw invalid(
        `${what} must be ${flat}an array of ${name}, or raw bytes such as an ArrayBuffer, not ${show(data)}.`,
      );
    }
    const { offsets, set } = grid;
    if (unpadded(this.schema, data) !== data) return bytesOf(data);
    if (data.length % offsets.length !== 0)
      throw invalid(`${what} holds ${data.length} numbers, but each ${name} takes ${offsets.length}.`);
    if (this.#flat) return bytesOf(data);
    const view = new DataView(new ArrayBuffer((data.length / offsets.length) * this.stride));
    for (let i = 0, at = 0; i < data.length; at += this.stride)
      for (const offset of offsets) set(view, at + offset, data[i++]!);
    return bytesOf(view);
  }

  /** The same memory as numbers, if a typed array can hold the elements' kind. */
  view(bytes: Uint8Array): Numbers | Uint8Array {
    if (this.#grid?.bytes !== 4) return bytes;
    return new this.#grid.Flat(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length / 4);
  }

  /** Room for `length` elements, not zeroed, and how to get their values once its bytes are filled. */
  receive(length: number, into?: unknown): { bytes: Uint8Array; values: () => unknown } {
    const [grid, size, raw] = [this.#grid, length * this.stride, rawBytes(into)];
    if (raw && raw.length !== size)
      throw invalid(`${length} elements take ${size} bytes, not ${raw.length}.`);
    if (raw) return { bytes: raw, values: () => into };
    if (!grid) {
      if (into !== undefined)
        throw invalid(`${nameOf(this.schema)} can be read into raw bytes, but not into an array.`);
      const view = new DataView(new ArrayBuffer(size));
      const codec = codecOf({ type: 'array', element: this.schema, count: length }, 'std430');
      return { bytes: bytesOf(view), values: () => codec.read(view, 0) };
    }
    const { Flat, offsets, get } = grid;
    const count = length * offsets.length;
    const flat = into ?? new Flat(Buffer.allocUnsafeSlow(4 * count).buffer);
    if (!(flat instanceof Flat) || flat.length !== count)
      throw invalid(`The array to read into must be a ${Flat.name} of ${count}, not ${show(into)}.`);
    if (this.#flat) return { bytes: bytesOf(flat), values: () => flat };
    const view = new DataView(new ArrayBuffer(size));
    const values = (): Numbers => {
      for (let i = 0, at = 0; i < count; at += this.stride)
        for (const offset of offsets) flat[i++] = get(view, at + offset);
      return flat;
    };
    return { bytes: bytesOf(view), values };
  }

  /** Whether the buffer's memory is exactly a typed array of the numbers. */
  get #flat(): boolean {
    return this.#grid?.bytes === 4 && this.stride === 4 * this.#grid.offsets.length;
  }
}
