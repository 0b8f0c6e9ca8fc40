/** Turns JavaScript values into the bytes that a schema describes, and back. Every value is checked. */
import { endianness } from 'node:os';
import { invalid } from '../../vulkan/checks.js';
import { bytesOf } from '../../vulkan/vk/foreign.js';
import { show } from './input.js';
import { packingOf, placedFields, type Rules, strideOf } from './packing.js';
import { type Kind, nameOf, type Schema } from './schema.js';

export type Numbers = Float32Array | Int32Array | Uint32Array;

const LITTLE = endianness() === 'LE';
const ARRAYS = { f32: Float32Array, i32: Int32Array, u32: Uint32Array, bool: Uint32Array };
const SETTERS = { f32: 'setFloat32', i32: 'setInt32', u32: 'setUint32', bool: 'setUint32' } as const;
const GETTERS = { f32: 'getFloat32', i32: 'getInt32', u32: 'getUint32', bool: 'getUint32' } as const;

export function fits(kind: Kind, value: unknown): value is number {
  if (typeof value !== 'number') return false;
  return kind === 'f32' || value === (kind === 'i32' ? value | 0 : value >>> 0);
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** A number, vector or matrix, seen as columns of numbers. */
interface Grid {
  kind: Kind;
  rows: number;
  count: number;
  columnStride: number;
}

function gridOf(schema: Extract<Schema, { size: number }>, rules: Rules): Grid {
  const rows = schema.size;
  if (schema.type === 'vector') return { kind: schema.kind, rows, count: rows, columnStride: 0 };
  return { kind: 'f32', rows, count: rows * rows, columnStride: packingOf(schema, rules).stride };
}

function offsetIn({ rows, columnStride }: Grid, index: number): number {
  return Math.floor(index / rows) * columnStride + (index % rows) * 4;
}

function wrong(schema: Schema, value: unknown, path: string): Error {
  const count = schema.type === 'matrix' ? ` (${schema.size ** 2} numbers)` : '';
  return invalid(`${path} must be ${nameOf(schema)}${count}, not ${show(value)}.`);
}

function write(view: DataView, at: number, schema: Schema, rules: Rules, value: unknown, path: string): void {
  if (schema.type === 'struct') {
    if (typeof value !== 'object' || value === null) throw wrong(schema, value, path);
    for (const { name, schema: field, offset } of placedFields(schema, rules)) {
      write(view, at + offset, field, rules, (value as Record<string, unknown>)[name], `${path}.${name}`);
    }
  } else if (schema.type === 'array') {
    if (!isList(value) || value.length !== schema.count) throw wrong(schema, value, path);
    const { stride } = packingOf(schema, rules);
    for (let i = 0; i < schema.count; i++) {
      write(view, at + i * stride, schema.element, rules, value[i], `${path}[${i}]`);
    }
  } else {
    const grid = gridOf(schema, rules);
    const numbers = grid.count === 1 ? [value] : value;
    if (!isList(numbers) || numbers.length !== grid.count) throw wrong(schema, value, path);
    for (let i = 0; i < grid.count; i++) {
      const number = numbers[i];
      if (!fits(grid.kind, number)) throw wrong(schema, value, path);
      view[SETTERS[grid.kind]](at + offsetIn(grid, i), number, LITTLE);
    }
  }
}

function read(view: DataView, at: number, schema: Schema): unknown {
  if (schema.type === 'struct') {
    const fields = placedFields(schema, 'std430');
    return Object.fromEntries(
      fields.map((field) => [field.name, read(view, at + field.offset, field.schema)]),
    );
  }
  if (schema.type === 'array') {
    const { stride } = packingOf(schema, 'std430');
    return Array.from({ length: schema.count }, (_, i) => read(view, at + i * stride, schema.element));
  }
  const grid = gridOf(schema, 'std430');
  const get = (i: number): number => view[GETTERS[grid.kind]](at + offsetIn(grid, i), LITTLE);
  return grid.count === 1 ? get(0) : Array.from({ length: grid.count }, (_, i) => get(i));
}

/** `path` names the value in an error message. */
export function encode(schema: Schema, rules: Rules, value: unknown, path: string): Uint8Array {
  const bytes = new Uint8Array(packingOf(schema, rules).size);
  write(new DataView(bytes.buffer), 0, schema, rules, value, path);
  return bytes;
}

/** How the elements of a buffer are converted. Typed arrays that need no padding are never copied. */
export class Elements<S extends Schema = Schema> {
  readonly stride: number;
  readonly schema: S;
  readonly #grid: Grid | undefined;

  constructor(schema: S) {
    this.schema = schema;
    this.stride = strideOf(schema);
    this.#grid = 'size' in schema ? gridOf(schema, 'std430') : undefined;
  }

  encode(data: unknown, what: string): Uint8Array {
    if (Array.isArray(data)) {
      const view = new DataView(new ArrayBuffer(data.length * this.stride));
      for (let i = 0; i < data.length; i++) {
        write(view, i * this.stride, this.schema, 'std430', data[i], `${what}[${i}]`);
      }
      return bytesOf(view);
    }
    const grid = this.#grid;
    const name = nameOf(this.schema);
    if (!grid || !(data instanceof ARRAYS[grid.kind])) {
      const flat = grid ? `a ${ARRAYS[grid.kind].name} or ` : '';
      throw invalid(`${what} must be ${flat}an array of ${name}, not ${show(data)}.`);
    }
    if (data.length % grid.count !== 0) {
      throw invalid(`${what} holds ${data.length} numbers, but each ${name} takes ${grid.count}.`);
    }
    if (grid.rows !== 3) return bytesOf(data);
    const padded = new ARRAYS[grid.kind]((data.length / 3) * 4);
    for (let i = 0; i < data.length; i++) padded[i + Math.floor(i / 3)] = data[i]!;
    return bytesOf(padded);
  }

  /** The same memory as numbers, if the elements are made of one kind of them. */
  view(bytes: Uint8Array): Numbers | Uint8Array {
    if (!this.#grid) return bytes;
    return new ARRAYS[this.#grid.kind](bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length / 4);
  }

  /** Room for `length` elements, not zeroed, and how to get their values once its bytes are filled. */
  receive(length: number, into?: unknown): { bytes: Uint8Array; values: () => unknown } {
    const grid = this.#grid;
    if (!grid) {
      if (into !== undefined) throw invalid(`${nameOf(this.schema)} cannot be read into an existing array.`);
      const view = new DataView(new ArrayBuffer(length * this.stride));
      const values = (): unknown =>
        Array.from({ length }, (_, i) => read(view, i * this.stride, this.schema));
      return { bytes: bytesOf(view), values };
    }
    const Flat = ARRAYS[grid.kind];
    const flat = into ?? new Flat(Buffer.allocUnsafeSlow(4 * length * grid.count).buffer);
    if (!(flat instanceof Flat) || flat.length !== length * grid.count) {
      throw invalid(
        `The array to read into must be a ${Flat.name} of ${length * grid.count}, not ${show(into)}.`,
      );
    }
    if (grid.rows !== 3) return { bytes: bytesOf(flat), values: () => flat };
    const padded = new Flat((flat.length / 3) * 4);
    const values = (): Numbers => {
      for (let i = 0; i < flat.length; i++) flat[i] = padded[i + Math.floor(i / 3)]!;
      return flat;
    };
    return { bytes: bytesOf(padded), values };
  }
}
