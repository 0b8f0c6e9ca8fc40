/** Schemas describe data once. The TypeScript type, the byte layout and the GLSL type all follow from them. */

/** The kinds of number. `f16` needs a device with the feature `shaderFloat16`. */
export type NumberKind = 'f32' | 'f16' | 'i32' | 'u32';
/** `bool` exists only inside shaders: it has no layout in memory. */
export type Kind = NumberKind | 'bool';
/** How many components a vector has. */
export type VectorSize = 1 | 2 | 3 | 4;

/** A scalar is a vector of size 1. */
export interface VectorSchema<K extends Kind = Kind, N extends VectorSize = VectorSize> {
  /** Tells the kinds of schema apart. */
  readonly type: 'vector';
  /** What each component is. */
  readonly kind: K;
  /** The number of components. */
  readonly size: N;
}

/** Square, of f32, stored column by column. */
export interface MatrixSchema<N extends VectorSize = VectorSize> {
  /** Tells the kinds of schema apart. */
  readonly type: 'matrix';
  /** The number of rows, and of columns. */
  readonly size: N;
}

/** The schema of each field of a struct, by name. */
export type Fields = Readonly<Record<string, Schema>>;

/** Named fields, which lie in memory in the order given. */
export interface StructSchema<F extends Fields = Fields> {
  /** Tells the kinds of schema apart. */
  readonly type: 'struct';
  /** Each field's schema. */
  readonly fields: F;
}

/** A fixed number of elements. */
export interface ArraySchema<E extends Schema = Schema> {
  /** Tells the kinds of schema apart. */
  readonly type: 'array';
  /** Each element's schema. */
  readonly element: E;
  /** The number of elements. */
  readonly count: number;
}

/** A description of data, such as `f32`, `vec3` or the result of `struct()`. */
export type Schema =
  | VectorSchema
  | MatrixSchema
  | { readonly type: 'struct'; readonly fields: { readonly [name: string]: Schema } }
  | { readonly type: 'array'; readonly element: Schema; readonly count: number };

interface TypedArrays {
  f32: Float32Array;
  f16: Float32Array;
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

/** An array whose length the compiler does not know. A literal of the wrong length is still a type error. */
export type NumberList =
  (readonly number[] & { readonly 0?: never }) | Float32Array | Int32Array | Uint32Array;

/** What is accepted for a schema: its `Value`, or the same with a `number[]` or a typed array for each vector. */
export type ValueLike<S> =
  S extends VectorSchema<infer K, infer N>
    ? Value<S> | (K extends 'bool' ? never : N extends 1 ? never : NumberList)
    : S extends StructSchema<infer F>
      ? { readonly [Name in keyof F]: ValueLike<F[Name]> }
      : S extends ArraySchema<infer E>
        ? readonly ValueLike<E>[]
        : Value<S>;

/** Elements as they lie in a buffer's memory, padding included. `strideOf` and `offsetOf` tell where things are. */
export type RawBytes = (ArrayBufferLike & { readonly buffer?: never }) | DataView | Uint8Array;

/** Many values: numbers, vectors and matrices lie flat in one typed array, with no padding. */
export type Values<S> =
  S extends VectorSchema<infer K> ? TypedArrays[K] : S extends MatrixSchema ? Float32Array : Value<S>[];

/** What can be written to a buffer. */
export type Data<S> = Values<S> | readonly ValueLike<S>[] | RawBytes;

export function vectorOf<K extends Kind, N extends VectorSize>(kind: K, size: N): VectorSchema<K, N> {
  return { type: 'vector', kind, size };
}

export const VECTOR_PREFIX = { f32: '', f16: 'h', i32: 'i', u32: 'u', bool: 'b' } as const;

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
