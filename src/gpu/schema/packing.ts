/** Where the parts of a value lie in memory, by the std430 and std140 rules. */
import { type Schema, vectorOf } from './schema.js';

/** Storage buffers, push constants and vertices use std430. Uniforms use std140. */
export type Rules = 'std430' | 'std140';

export interface Packing {
  readonly size: number;
  readonly align: number;
  /** Of an array's elements or a matrix's columns. */
  readonly stride: number;
  /** Of a struct's fields, in order. */
  readonly offsets: readonly number[];
}

const known = { std430: new WeakMap<Schema, Packing>(), std140: new WeakMap<Schema, Packing>() };

function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

function repeated(element: Schema, count: number, rules: Rules): Packing {
  const inner = packingOf(element, rules);
  const align = rules === 'std140' ? roundUp(inner.align, 16) : inner.align;
  const stride = roundUp(inner.size, align);
  return { size: stride * count, align, stride, offsets: [] };
}

function pack(schema: Schema, rules: Rules): Packing {
  switch (schema.type) {
    case 'vector':
      return {
        size: 4 * schema.size,
        align: schema.size === 3 ? 16 : 4 * schema.size,
        stride: 4,
        offsets: [],
      };
    case 'matrix':
      return repeated(vectorOf('f32', schema.size), schema.size, rules);
    case 'array':
      return repeated(schema.element, schema.count, rules);
    case 'struct': {
      let end = 0;
      let align = rules === 'std140' ? 16 : 4;
      const offsets = Object.values(schema.fields).map((field) => {
        const inner = packingOf(field, rules);
        const offset = roundUp(end, inner.align);
        end = offset + inner.size;
        align = Math.max(align, inner.align);
        return offset;
      });
      return { size: roundUp(end, align), align, stride: 0, offsets };
    }
  }
}

export function packingOf(schema: Schema, rules: Rules): Packing {
  let packing = known[rules].get(schema);
  if (!packing) known[rules].set(schema, (packing = pack(schema, rules)));
  return packing;
}

/** The distance between the elements of a buffer. */
export function strideOf(element: Schema): number {
  return repeated(element, 1, 'std430').stride;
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
