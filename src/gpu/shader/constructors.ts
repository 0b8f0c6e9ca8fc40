/** The schemas that users name. Inside a shader each is also a function that builds or converts a value. */
import { invalid } from '../../vulkan/checks.js';
import { isList } from '../schema/codec.js';
import { checkInteger, checkNames, checkSchema, show } from '../schema/input.js';
import {
  type ArraySchema,
  type Fields,
  type Kind,
  type MatrixSchema,
  nameOf,
  type NumberKind,
  type Schema,
  type VectorSize,
  type StructSchema,
  type ValueLike,
  vectorOf,
  type VectorSchema,
} from '../schema/schema.js';
import './operations.js';
import { adapt, codeOf, coerce, evaluate, schemaOf, Symbolic } from './symbolic.js';
import { currentTrace, shaderError } from './trace.js';
import type { Bool, Condition, Expr, ExprLike, Matrix, Typed, Vector } from './types.js';

type Part<N extends VectorSize> = Typed<VectorSchema<Kind, N>> | (N extends 1 ? number : never);
type One = Part<1>;

/** The ways to fill a vector. A lone scalar is repeated. */
interface Parts {
  1: [One];
  2: [One | Part<2>] | [One, One];
  3: [One | Part<3>] | [Part<2>, One] | [One, Part<2>] | [One, One, One];
  4:
    | [One | Part<4>]
    | [Part<3>, One]
    | [One, Part<3>]
    | [Part<2>, Part<2>]
    | [Part<2>, One, One]
    | [One, Part<2>, One]
    | [One, One, Part<2>]
    | [One, One, One, One];
}

/** The schema of a number or vector. In a shader, call it to build or convert one: `vec4(color, 1)`, `f32(index)`. */
export interface VectorType<K extends NumberKind, N extends VectorSize> extends VectorSchema<K, N> {
  (...parts: Parts[N] | [ValueLike<VectorSchema<K, N>>]): Vector<K, N>;
}

/** The schema of a matrix. In a shader, call it to build one. */
export interface MatrixType<N extends VectorSize> extends MatrixSchema<N> {
  /** From a matrix of any size, or from its numbers. */
  (matrix: Typed<MatrixSchema> | ExprLike<MatrixSchema<N>>): Matrix<N>;
  (...columns: ExprLike<VectorSchema<'f32', N>>[]): Matrix<N>;
}

/** What `struct()` returns. In a shader, call it with an object to build one. */
export interface StructType<F extends Fields> extends StructSchema<F> {
  (value: ExprLike<StructSchema<F>>): Expr<StructSchema<F>>;
}

/** What `array()` returns. In a shader, call it with the elements to build one. */
export interface ArrayType<E extends Schema> extends ArraySchema<E> {
  (elements: ExprLike<ArraySchema<E>>): Expr<ArraySchema<E>>;
}

/** The type of `bool`. In a shader, call it to turn a JavaScript boolean into a condition. */
export interface BoolType extends VectorSchema<'bool', 1> {
  (value: Condition | boolean): Bool;
}

/** `convert` gives the arguments of the GLSL constructor, or nothing if `args` is just one such value. */
function callable<T>(schema: Schema, convert?: (args: unknown[]) => string[] | undefined): T {
  const construct = (...args: unknown[]): Symbolic => {
    const type = currentTrace().typeOf(schema);
    const parts = convert?.(args);
    const what = `The argument of ${nameOf(schema)}()`;
    return evaluate(schema, parts ? `${type}(${parts.join(', ')})` : coerce(schema, args[0], what));
  };
  return Object.freeze(Object.assign(construct, schema)) as T;
}

function vector<K extends NumberKind, N extends VectorSize>(kind: K, size: N): VectorType<K, N> {
  const name = nameOf(vectorOf(kind, size));
  return callable(vectorOf(kind, size), (args) => {
    if (args.length === 1 && isList(args[0])) return undefined;
    let lanes = 0;
    const parts = args.map((arg) => {
      const given = schemaOf(arg);
      lanes += given?.type === 'vector' ? given.size : 1;
      if (given?.type === 'vector') return codeOf(adapt(arg as Symbolic, kind));
      return coerce(vectorOf(kind, 1), arg, `An argument of ${name}()`);
    });
    if (lanes === size || lanes === 1) return parts;
    throw shaderError(`${name}() takes ${size} components, but (${args.map(show).join(', ')}) has ${lanes}.`);
  });
}

function matrix<N extends VectorSize>(size: N): MatrixType<N> {
  return callable({ type: 'matrix', size }, (args) => {
    if (args.length === 1)
      return schemaOf(args[0])?.type === 'matrix' ? [codeOf(args[0] as Symbolic)] : undefined;
    if (args.length !== size) throw shaderError(`mat${size}() takes ${size} columns, not ${args.length}.`);
    return args.map((column) => coerce(vectorOf('f32', size), column, `A column of mat${size}()`));
  });
}

/** A 32-bit float. */
export const f32 = vector('f32', 1);
/** A signed 32-bit integer. */
export const i32 = vector('i32', 1);
/** An unsigned 32-bit integer. */
export const u32 = vector('u32', 1);
/** A vector of two 32-bit floats. */
export const vec2 = vector('f32', 2);
/** A vector of three 32-bit floats. */
export const vec3 = vector('f32', 3);
/** A vector of four 32-bit floats. */
export const vec4 = vector('f32', 4);
/** A vector of two signed 32-bit integers. */
export const ivec2 = vector('i32', 2);
/** A vector of three signed 32-bit integers. */
export const ivec3 = vector('i32', 3);
/** A vector of four signed 32-bit integers. */
export const ivec4 = vector('i32', 4);
/** A vector of two unsigned 32-bit integers. */
export const uvec2 = vector('u32', 2);
/** A vector of three unsigned 32-bit integers. */
export const uvec3 = vector('u32', 3);
/** A vector of four unsigned 32-bit integers. */
export const uvec4 = vector('u32', 4);
/** A 16-bit float. It needs the feature `shaderFloat16`. */
export const f16 = vector('f16', 1);
/** A vector of two 16-bit floats. It needs the feature `shaderFloat16`. */
export const hvec2 = vector('f16', 2);
/** A vector of three 16-bit floats. It needs the feature `shaderFloat16`. */
export const hvec3 = vector('f16', 3);
/** A vector of four 16-bit floats. It needs the feature `shaderFloat16`. */
export const hvec4 = vector('f16', 4);
/** A 2 by 2 matrix of 32-bit floats, column by column. */
export const mat2 = matrix(2);
/** A 3 by 3 matrix of 32-bit floats, column by column. It also takes the 12 numbers of wgpu-matrix. */
export const mat3 = matrix(3);
/** A 4 by 4 matrix of 32-bit floats, column by column. */
export const mat4 = matrix(4);
/** A condition. It exists only inside shaders: store a `u32` instead. */
export const bool = callable<BoolType>(vectorOf('bool', 1));

/**
 * The schema of named fields, which lie in memory in the order given.
 *
 * @example
 * ```ts
 * import { f32, struct, vec3 } from 'waygate/gpu';
 *
 * export const Particle = struct({ position: vec3, mass: f32 });
 * ```
 */
export function struct<F extends Fields>(fields: F): StructType<F> {
  checkNames(fields, 'A struct');
  if (Object.keys(fields).length === 0) throw invalid('A struct needs at least one field.');
  for (const [name, field] of Object.entries(fields)) {
    if (name === 'get' || name === 'set')
      throw invalid(`A field cannot be named ${name}: shaders use ${name}().`);
    checkSchema(field, `The field ${name}`);
  }
  return callable({ type: 'struct', fields: Object.freeze({ ...fields }) });
}

/** The schema of `count` elements. For a length that can vary, use a buffer. */
export function array<E extends Schema>(element: E, count: number): ArrayType<E> {
  checkSchema(element, "An array's element");
  return callable({ type: 'array', element, count: checkInteger(count, "An array's length", 1, 2 ** 24) });
}
