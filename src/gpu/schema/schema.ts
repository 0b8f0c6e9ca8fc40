/** Schemas describe data once. The TypeScript type, the byte layout and the GLSL type all follow from them. */

export type NumberKind = 'f32' | 'i32' | 'u32';
/** `bool` exists only inside shaders: it has no layout in memory. */
export type Kind = NumberKind | 'bool';
export type VectorSize = 1 | 2 | 3 | 4;

/** A scalar is a vector of size 1. */
export interface VectorSchema<K extends Kind = Kind, N extends VectorSize = VectorSize> {
  readonly type: 'vector';
  readonly kind: K;
  readonly size: N;
}

/** Square, of f32, stored column by column. */
export interface MatrixSchema<N extends VectorSize = VectorSize> {
  readonly type: 'matrix';
  readonly size: N;
}

export type Fields = Readonly<Record<string, Schema>>;

export interface StructSchema<F extends Fields = Fields> {
  readonly type: 'struct';
  readonly fields: F;
}

export interface ArraySchema<E extends Schema = Schema> {
  readonly type: 'array';
  readonly element: E;
  readonly count: number;
}

export type Schema =
  | VectorSchema
  | MatrixSchema
  | { readonly type: 'struct'; readonly fields: { readonly [name: string]: Schema } }
  | { readonly type: 'array'; readonly element: Schema; readonly count: number };

interface TypedArrays {
  f32: Float32Array;
  i32: Int32Array;
  u32: Uint32Array;
  bool: never;
}

interface Tuples {
  1: number;
  2: readonly [number, number];
  3: readonly [number, number, number];
  4: readonly [number, number, number, number];
}

/** The JavaScript value that a schema describes. */
export type Value<S> =
  S extends VectorSchema<infer K, infer N>
    ? K extends 'bool'
      ? boolean
      : Tuples[N]
    : S extends MatrixSchema
      ? Float32Array | readonly number[]
      : S extends StructSchema<infer F>
        ? { readonly [Name in keyof F]: Value<F[Name]> }
        : S extends ArraySchema<infer E>
          ? readonly Value<E>[]
          : never;

/** Many values: numbers, vectors and matrices lie flat in one typed array, with no padding. */
export type Values<S> =
  S extends VectorSchema<infer K> ? TypedArrays[K] : S extends MatrixSchema ? Float32Array : Value<S>[];

/** What can be written to a buffer. */
export type Data<S> = Values<S> | readonly Value<S>[];

export function vectorOf<K extends Kind, N extends VectorSize>(kind: K, size: N): VectorSchema<K, N> {
  return { type: 'vector', kind, size };
}

export const VECTOR_PREFIX = { f32: '', i32: 'i', u32: 'u', bool: 'b' } as const;

/** How a user would write the schema. Two schemas are the same type exactly if their names are equal. */
export function nameOf(schema: Schema): string {
  switch (schema.type) {
    case 'vector':
      return schema.size === 1 ? schema.kind : `${VECTOR_PREFIX[schema.kind]}vec${schema.size}`;
    case 'matrix':
      return `mat${schema.size}`;
    case 'array':
      return `array(${nameOf(schema.element)}, ${schema.count})`;
    case 'struct': {
      const fields = Object.entries(schema.fields).map(([name, field]) => `${name}: ${nameOf(field)}`);
      return `struct({ ${fields.join(', ')} })`;
    }
  }
}

export function sameSchema(a: Schema, b: Schema): boolean {
  return a === b || nameOf(a) === nameOf(b);
}

export function isSchema(value: unknown): value is Schema {
  const type = (value as Partial<Schema> | null | undefined)?.type;
  return type === 'vector' || type === 'matrix' || type === 'struct' || type === 'array';
}
