/** The types of the symbolic values that a shader body computes with. They exist for the compiler alone. */
import type {
  ArraySchema,
  Kind,
  MatrixSchema,
  NumberKind,
  VectorSize,
  StructSchema,
  Value,
  VectorSchema,
} from '../schema/schema.js';

declare const schema: unique symbol;

/** Any symbolic value of schema `S`. */
export interface Typed<S> {
  readonly [schema]: S;
}

type Of<K extends Kind, N extends VectorSize> = Typed<VectorSchema<K, N>>;

/** A symbolic value, or a JavaScript value that becomes a constant. */
export type ExprLike<S> =
  S extends VectorSchema<infer K, infer N>
    ? Of<K, N> | Value<S>
    : S extends MatrixSchema<infer N>
      ? Typed<MatrixSchema<N>> | Value<S>
      : S extends StructSchema<infer F>
        ? Typed<StructSchema<F>> | { readonly [Name in keyof F]: ExprLike<F[Name]> }
        : S extends ArraySchema<infer E>
          ? Typed<ArraySchema<E>> | readonly ExprLike<E>[]
          : never;

export type Index = number | Of<'u32', 1> | Of<'i32', 1>;
export type Condition = Of<'bool', 1>;

type Same<K extends Kind, N extends VectorSize> = ExprLike<VectorSchema<K, N>>;
/** A scalar stands for a vector that repeats it. */
type Operand<K extends Kind, N extends VectorSize> = Same<K, N> | Of<K, 1> | number;

interface Arithmetic<K extends NumberKind, N extends VectorSize> {
  (other: Operand<K, N>): Vector<K, N>;
  <M extends VectorSize>(this: Of<K, 1>, other: Of<K, M>): Vector<K, M>;
}

type Methods<Names extends string, Method> = { readonly [Name in Names]: Method };

type Numeric<K extends NumberKind, N extends VectorSize> = Methods<
  'add' | 'sub' | 'mul' | 'div' | 'min' | 'max',
  Arithmetic<K, N>
> & { clamp(low: Operand<K, N>, high: Operand<K, N>): Vector<K, N> } & (N extends 1
    ? Methods<'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge', (other: Same<K, 1>) => Bool>
    : unknown) &
  (K extends 'u32' ? unknown : Methods<'neg' | 'abs' | 'sign', () => Vector<K, N>>);

type Integer<K extends NumberKind, N extends VectorSize> = Methods<
  'rem' | 'and' | 'or' | 'xor' | 'shl' | 'shr',
  Arithmetic<K, N>
> & { not(): Vector<K, N> };

type Rounding = 'floor' | 'ceil' | 'round' | 'trunc' | 'fract';
type Trigonometry = 'sin' | 'cos' | 'tan' | 'asin' | 'acos' | 'atan' | 'sinh' | 'cosh' | 'tanh';
type Powers = 'sqrt' | 'inverseSqrt' | 'exp' | 'exp2' | 'log' | 'log2';
type Derivatives = 'dFdx' | 'dFdy' | 'fwidth';

type Float<N extends VectorSize> = Methods<
  Rounding | Trigonometry | Powers | Derivatives | 'normalize',
  () => Vector<'f32', N>
> &
  Methods<'mod' | 'pow' | 'atan2' | 'step', Arithmetic<'f32', N>> &
  Methods<'mix' | 'smoothstep', (a: Operand<'f32', N>, b: Operand<'f32', N>) => Vector<'f32', N>> &
  Methods<'dot' | 'distance', (other: Same<'f32', N>) => Vector<'f32', 1>> & {
    length(): Vector<'f32', 1>;
    reflect(normal: Same<'f32', N>): Vector<'f32', N>;
  } & (N extends 3 ? { cross(other: Same<'f32', 3>): Vector<'f32', 3> } : unknown);

interface Logic extends Methods<'and' | 'or', (other: Condition | boolean) => Bool> {
  not(): Bool;
  /** `yes` where this is true, else `no`. Both are computed. */
  select(yes: number, no: number): Vector<'f32', 1>;
  select<S>(yes: Typed<S>, no: NoInfer<ExprLike<S>>): Expr<S>;
  select<S>(yes: NoInfer<ExprLike<S>>, no: Typed<S>): Expr<S>;
}

interface Lanes {
  1: [never, never];
  2: ['x' | 'y', 'r' | 'g'];
  3: ['x' | 'y' | 'z', 'r' | 'g' | 'b'];
  4: ['x' | 'y' | 'z' | 'w', 'r' | 'g' | 'b' | 'a'];
}

type Picks<L extends string, K extends Kind> = { readonly [Name in L]: Vector<K, 1> } & {
  readonly [Name in `${L}${L}`]: Vector<K, 2>;
} & { readonly [Name in `${L}${L}${L}`]: Vector<K, 3> } & {
  readonly [Name in `${L}${L}${L}${L}`]: Vector<K, 4>;
};

export type Vector<K extends Kind, N extends VectorSize> = Of<K, N> &
  (K extends NumberKind ? Numeric<K, N> & (K extends 'f32' ? Float<N> : Integer<K, N>) : Logic) &
  (N extends 1 ? unknown : Picks<Lanes[N][0], K> & Picks<Lanes[N][1], K>);

export type Bool = Condition & Logic;

export interface Matrix<N extends VectorSize> extends Typed<MatrixSchema<N>> {
  mul(other: Of<'f32', N>): Vector<'f32', N>;
  mul(other: Typed<MatrixSchema<N>> | Same<'f32', 1>): Matrix<N>;
  add(other: Typed<MatrixSchema<N>>): Matrix<N>;
  sub(other: Typed<MatrixSchema<N>>): Matrix<N>;
  transpose(): Matrix<N>;
  inverse(): Matrix<N>;
  determinant(): Vector<'f32', 1>;
  /** A column. */
  at(index: Index): Vector<'f32', N>;
}

export interface Indexed<Element> {
  at(index: Index): Element;
  readonly length: Vector<'u32', 1>;
}

/** A value inside a shader, such as `Expr<typeof vec3>`. */
export type Expr<S> =
  S extends VectorSchema<infer K, infer N>
    ? Vector<K, N>
    : S extends MatrixSchema<infer N>
      ? Matrix<N>
      : S extends StructSchema<infer F>
        ? Typed<StructSchema<F>> & { readonly [Name in keyof F]: Expr<F[Name]> }
        : S extends ArraySchema<infer E>
          ? Typed<ArraySchema<E>> & Indexed<Expr<E>>
          : never;

/** Each returns the value from before. For storage buffers and workgroup memory. */
type Atomics<K extends Kind> = Methods<
  `atomic${'Add' | 'Min' | 'Max' | 'And' | 'Or' | 'Xor' | 'Exchange'}`,
  (value: Same<K, 1>) => Vector<K, 1>
> & { atomicCompareExchange(expected: Same<K, 1>, value: Same<K, 1>): Vector<K, 1> };

/** Memory inside a shader. Used as a value, it gives what it holds at that moment. */
export type Ref<S> = {
  /** What it holds now, unchanged by later writes. */
  get(): Expr<S>;
  set(value: ExprLike<S>): void;
} & (S extends VectorSchema<infer K, infer N>
  ? (N extends 1
      ? K extends 'i32' | 'u32'
        ? Atomics<K>
        : unknown
      : Methods<Lanes[N][number], { set(value: Same<K, 1>): void }>) &
      Vector<K, N>
  : S extends StructSchema<infer F>
    ? Typed<StructSchema<F>> & { readonly [Name in keyof F]: Ref<F[Name]> }
    : S extends ArraySchema<infer E>
      ? Typed<ArraySchema<E>> & Indexed<Ref<E>>
      : Expr<S>);

export type Texel = Same<'i32', 2> | Of<'u32', 2>;

export interface SampledImage {
  /** The filtered colour at `uv`, where 0,0 is the top left corner and 1,1 the bottom right. */
  sample(uv: Same<'f32', 2>): Vector<'f32', 4>;
  load(texel: Texel): Vector<'f32', 4>;
  readonly size: Vector<'u32', 2>;
}

export interface StorageImage {
  load(texel: Texel): Vector<'f32', 4>;
  store(texel: Texel, color: Same<'f32', 4>): void;
  readonly size: Vector<'u32', 2>;
}
