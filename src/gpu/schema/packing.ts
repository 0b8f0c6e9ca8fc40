/** Where the parts of a value lie in memory, by the std430 and std140 rules. */
import { invalid } from '../../vulkan/checks.js';
import { alignUp } from '../../vulkan/vk/marshal.js';
import { checkChoice, checkSchema, show } from './input.js';
import { type Fields, type Schema, type StructSchema, vectorOf } from './schema.js';

/** Storage buffers, push constants and vertices use std430. Uniforms use std140. */
export type Rules = 'std430' | 'std140';

export interface Packing {
  readonly size: number;
  readonly align: number;
  /** Of an array's elements, a matrix's columns or a vector's components. */
  readonly stride: number;
  /** Of a struct's fields, in order. */
  readonly offsets: readonly number[];
}

const known = { std430: new WeakMap<Schema, Packing>(), std140: new WeakMap<Schema, Packing>() };

function repeated(element: Schema, count: number, rules: Rules): Packing {
  const inner = packingOf(element, rules);
  const align = rules === 'std140' ? alignUp(inner.align, 16) : inner.align;
  const stride = alignUp(inner.size, align);
  return { size: stride * count, align, stride, offsets: [] };
}

function pack(schema: Schema, rules: Rules): Packing {
  switch (schema.type) {
    case 'vector': {
      const stride = schema.kind === 'f16' ? 2 : 4;
      return {
        size: stride * schema.size,
        align: stride * (schema.size === 3 ? 4 : schema.size),
        stride,
        offsets: [],
      };
    }
    case 'matrix':
      return repeated(vectorOf('f32', schema.size), schema.size, rules);
    case 'array':
      return repeated(schema.element, schema.count, rules);
    case 'struct': {
      let end = 0;
      let align = rules === 'std140' ? 16 : 1;
      const offsets = Object.values(schema.fields).map((field) => {
        const inner = packingOf(field, rules);
        const offset = alignUp(end, inner.align);
        end = offset + inner.size;
        align = Math.max(align, inner.align);
        return offset;
      });
      return { size: alignUp(end, align), align, stride: 0, offsets };
    }
  }
}

export function packingOf(schema: Schema, rules: Rules): Packing {
  let packing = known[rules].get(schema);
  if (!packing) known[rules].set(schema, (packing = pack(schema, rules)));
  return packing;
}

/** The number of bytes from one element of a buffer to the next, padding included. */
export function strideOf(element: Schema): number {
  checkSchema(element, 'The argument of strideOf()');
  return repeated(element, 1, 'std430').stride;
}

/** The number of bytes from the start of a struct in a buffer to one of its fields. */
export function offsetOf<F extends Fields>(schema: StructSchema<F>, field: keyof F & string): number {
  if (schema?.type !== 'struct') throw invalid(`offsetOf() takes a struct(), not ${show(schema)}.`);
  const names = Object.keys(schema.fields);
  return packingOf(schema, 'std430').offsets[names.indexOf(checkChoice(field, 'The field', names))]!;
}

/** Each number and vector in a value, as its offset and its size in bytes. */
export function spansOf(schema: Schema, rules: Rules, at = 0): [offset: number, size: number][] {
  const { size, stride } = packingOf(schema, rules);
  if (schema.type === 'vector') return [[at, size]];
  if (schema.type === 'struct')
    return placedFields(schema, rules).flatMap((field) => spansOf(field.schema, rules, at + field.offset));
  const [element, length] =
    schema.type === 'array' ? [schema.element, schema.count] : [vectorOf('f32', schema.size), schema.size];
  return Array.from({ length }, (_, i) => spansOf(element, rules, at + i * stride)).flat();
}

/** Each field of a struct with its offset. */
export function placedFields(
  schema: Extract<Schema, { type: 'struct' }>,
  rules: Rules,
): { name: string; schema: Schema; offset: number }[] {
  const { offsets } = packingOf(schema, rules);
  return Object.entries(schema.fields).map(([name, field], i) => ({
    name,
    schema: field,
    offset: offsets[i]!,
  }));
}
