/** The types of the symbolic values that a shader body computes with. They exist for the compiler alone. */
import type {
  ArraySchema,
  Kind,
  MatrixSchema,
  NumberKind,
  StructSchema,
  Value,
  ValueLike,
  VectorSchema,
  VectorSize,
} from '../schema/schema.js';

declare const schema: unique symbol;
declare const writable: unique symbol;
declare const untyped: unique symbol;

/** Any symbolic value of schema `S`. */
export interface Typed<S> {
  readonly [schema]: S;
}

type Of<K extends Kind, N extends VectorSize> = Typed<VectorSchema<K, N>>;

/** The result of `condition.select(1, 0)`. Like a JavaScript number, it becomes the kind of number that it meets. */
export interface NumberChoice {
  readonly [untyped]: true;
}

/** A symbolic value of schema `S`, or a JavaScript value that becomes a constant. */
export type ExprLike<S> =
  S extends VectorSchema<infer K, infer N>
    ? Of<K, N> | ValueLike<S> | (N extends 1 ? (K extends 'bool' ? never : NumberChoice) : never)
    : S extends MatrixSchema<infer N>
      ? Typed<MatrixSchema<N>> | Value<S>
      : S extends StructSchema<infer F>
        ? Typed<StructSchema<F>> | { readonly [Name in keyof F]: ExprLike<F[Name]> }
        : S extends ArraySchema<infer E>
          ? Typed<ArraySchema<E>> | readonly ExprLike<E>[]
          : never;

/** An index into an array or a buffer, inside a shader. */
export type Index = number | Of<'u32', 1> | Of<'i32', 1> | NumberChoice;
/** What `when` and `repeatWhile` test. */
export type Condition = Of<'bool', 1>;

type Same<K extends Kind, N extends VectorSize> = ExprLike<VectorSchema<K, N>>;
/** A scalar stands for a vector that repeats it. */
type Operand<K extends Kind, N extends VectorSize> = Same<K, N> | Of<K, 1> | number | NumberChoice;

/** A method that combines two numbers or vectors, component by component. */
export interface Arithmetic<K extends NumberKind, N extends VectorSize> {
  (other: Operand<K, N>): Vector<K, N>;
  <M extends VectorSize>(this: Of<K, 1>, other: Of<K, M>): Vector<K, M>;
}

type Methods<Names extends string, Method> = { readonly [Name in Names]: Method };

type Binary = 'add' | 'sub' | 'mul' | 'min' | 'max';
type Comparisons = 'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge';
type Reductions = 'Add' | 'Mul' | 'Min' | 'Max' | 'InclusiveAdd' | 'ExclusiveAdd' | 'BroadcastFirst';

type Numeric<K extends NumberKind, N extends VectorSize> = Methods<Binary, Arithmetic<K, N>> &
  Methods<Comparisons, (other: Operand<K, N>) => Vector<'bool', N>> &
  Methods<`subgroup${Reductions}`, () => Vector<K, N>> &
  Methods<`subgroupShuffle${'' | 'Xor' | 'Up' | 'Down'}`, (lane: Same<'u32', 1>) => Vector<K, N>> & {
    /** Integers drop the fraction, and dividing one by 0 gives whatever the driver does. */
    readonly div: Arithmetic<K, N>;
    /** The nearest value from `low` to `high`, which must be in that order. */
    clamp(low: Operand<K, N>, high: Operand<K, N>): Vector<K, N>;
  } & (K extends 'u32' ? unknown : Methods<'neg' | 'abs' | 'sign', () => Vector<K, N>>) &
  (K extends 'f16'
    ? unknown
    : {
        /** The same bits as another kind of 32-bit number: `x.bitcast(u32)`. */
        bitcast<To extends 'f32' | 'i32' | 'u32'>(to: VectorSchema<To, N>): Vector<To, N>;
      });

type BitCounts = 'countOneBits' | 'countLeadingZeros' | 'countTrailingZeros' | 'reverseBits';
type Packed4 = 'Unorm4x8' | 'Snorm4x8';
type Packed2 = 'Unorm2x16' | 'Snorm2x16' | 'Half2x16';

type Integer<K extends NumberKind, N extends VectorSize> = Methods<
  'and' | 'or' | 'xor' | 'shl' | 'shr',
  Arithmetic<K, N>
> & {
  /** As JavaScript's `%`, except that the remainder by 0 is whatever the driver gives. */
  readonly rem: Arithmetic<K, N>;
} & Methods<'not' | BitCounts | `subgroup${'And' | 'Or' | 'Xor'}`, () => Vector<K, N>> &
  (N extends 1 ? Atomics<K> : unknown) &
  ([K, N] extends ['u32', 1]
    ? Methods<`unpack${Packed4}`, () => Vector<'f32', 4>> &
        Methods<`unpack${Packed2}`, () => Vector<'f32', 2>>
    : unknown);

type Rounding = 'floor' | 'ceil' | 'trunc' | 'fract';
type Trigonometry = 'sin' | 'cos' | 'tan' | 'asin' | 'acos' | 'atan' | 'sinh' | 'cosh' | 'tanh';
type Powers = 'sqrt' | 'inverseSqrt' | 'exp' | 'exp2' | 'log' | 'log2';
type Derivatives = 'dFdx' | 'dFdy' | 'fwidth';

type Float<K extends NumberKind, N extends VectorSize> = Methods<
  Rounding | Trigonometry | Powers | (K extends 'f32' ? Derivatives : never),
  () => Vector<K, N>
> &
  Methods<'pow' | 'step', Arithmetic<K, N>> &
  Methods<'mix' | 'smoothstep', (a: Operand<K, N>, b: Operand<K, N>) => Vector<K, N>> &
  Methods<'dot' | 'distance', (other: Same<K, N>) => Vector<K, 1>> & {
    /** Unlike `Math.round`, it takes a half to the even neighbour. */
    readonly round: () => Vector<K, N>;
    /** Unlike JavaScript's `%`, it has the sign of its argument. */
    readonly mod: Arithmetic<K, N>;
    /** `y.atan2(x)`. For two zeros it is whatever the driver gives. */
    readonly atan2: Arithmetic<K, N>;
    /** The same direction with the length 1. A zero vector gives whatever the driver does. */
    readonly normalize: () => Vector<K, N>;
    /** The Euclidean length. */
    length(): Vector<K, 1>;
    /** This direction, mirrored at a surface. `normal` must have the length 1. */
    reflect(normal: Same<K, N>): Vector<K, N>;
    /** This direction, bent at a surface. `eta` is the ratio of the refractive indices. Total reflection gives zero. */
    refract(normal: Same<K, N>, eta: Same<K, 1>): Vector<K, N>;
  } & (N extends 3 ? { cross(other: Same<K, 3>): Vector<K, 3> } : unknown) &
  Methods<
    [K, N] extends ['f32', 4] ? `pack${Packed4}` : [K, N] extends ['f32', 2] ? `pack${Packed2}` : never,
    () => Vector<'u32', 1>
  >;

/** What `condition.select(1, 0)` returns: an `f32`, unless it meets an integer. */
export type Selected = Vector<'f32', 1> &
  NumberChoice &
  Methods<Binary, <K extends NumberKind, N extends VectorSize>(other: Of<K, N>) => Vector<K, N>> &
  Methods<'rem' | 'and' | 'or' | 'xor' | 'shl' | 'shr', Arithmetic<'u32', 1>>;

/** The methods of a condition. */
export interface Logic
  extends
    Methods<'and' | 'or', (other: Condition | boolean) => Bool>,
    Methods<'not' | 'any' | 'all' | 'subgroupAll' | 'subgroupAny', () => Bool> {
  /** `yes` where this is true, else `no`. Both are computed. */
  select(yes: number | NumberChoice, no: number | NumberChoice): Selected;
  select<S>(yes: Typed<S>, no: NoInfer<ExprLike<S>>): Expr<S>;
  select<S>(yes: NoInfer<ExprLike<S>>, no: Typed<S>): Expr<S>;
  /** One bit for each invocation of the subgroup, set where this is true. */
  subgroupBallot(): Vector<'u32', 4>;
}

/** The methods of what comparing two vectors gives: one condition for each component. */
export interface VectorLogic<N extends VectorSize> extends Methods<
  'and' | 'or',
  (other: Of<'bool', N> | Condition | boolean) => Vector<'bool', N>
> {
  /** Each component's opposite. */
  not(): Vector<'bool', N>;
  /** Whether at least one component is true. */
  any(): Bool;
  /** Whether every component is true. */
  all(): Bool;
  /** Each component from `yes` where this is true, and from `no` elsewhere. */
  select<K extends NumberKind = 'f32'>(
    yes: Of<K, N> | Of<K, 1> | number | readonly number[],
    no: Of<K, N> | Of<K, 1> | number | readonly number[],
  ): Vector<K, N>;
}

type Letters<N extends VectorSize> = {
  1: [never, never];
  2: ['x' | 'y', 'r' | 'g'];
  3: ['x' | 'y' | 'z', 'r' | 'g' | 'b'];
  4: ['x' | 'y' | 'z' | 'w', 'r' | 'g' | 'b' | 'a'];
}[N];

type Picks<L extends string, K extends Kind> = { readonly [Name in L]: Vector<K, 1> } & {
  readonly [Name in `${L}${L}`]: Vector<K, 2>;
} & { readonly [Name in `${L}${L}${L}`]: Vector<K, 3> } & {
  readonly [Name in `${L}${L}${L}${L}`]: Vector<K, 4>;
};

type RefPicks<L extends string, K extends Kind> = { readonly [Name in L]: VectorRef<K, 1> } & {
  readonly [Name in `${L}${L}`]: VectorRef<K, 2>;
} & { readonly [Name in `${L}${L}${L}`]: VectorRef<K, 3> } & {
  readonly [Name in `${L}${L}${L}${L}`]: VectorRef<K, 4>;
};

/** Marks a reference. The mark is optional, so that a `let` which starts as a reference can later hold a value. */
export interface Writable {
  readonly [writable]?: true;
}

type IfWritable<Self, T> = typeof writable extends keyof Self
  ? T
  : { error: 'only a variable(), shared() memory and storage can be written' };

/** Reading and writing. Only a reference can be written. */
export interface ReadWrite<S> {
  /** What it holds now, unchanged by later writes. */
  get(): Expr<S>;
  /** Writes to the variable, shared memory or storage that this refers to. */
  set<Self>(this: Self, value: IfWritable<Self, ExprLike<S>>): void;
}

/** Each returns the value from before. For storage buffers and shared memory. */
type Atomics<K extends Kind> = Methods<
  `atomic${'Add' | 'Min' | 'Max' | 'And' | 'Or' | 'Xor' | 'Exchange'}`,
  <Self>(this: Self, value: IfWritable<Self, Same<K, 1>>) => Vector<K, 1>
> & {
  /** Writes `value` if the memory holds `expected`. Returns what it held. */
  atomicCompareExchange<Self>(
    this: Self,
    expected: IfWritable<Self, Same<K, 1>>,
    value: Same<K, 1>,
  ): Vector<K, 1>;
};

/** A number (`N` is 1) or a vector inside a shader. `Expr<typeof vec3>` is the usual way to write it. */
export type Vector<K extends Kind, N extends VectorSize> = Of<K, N> &
  ReadWrite<VectorSchema<K, N>> &
  (K extends NumberKind
    ? Numeric<K, N> & (K extends 'f32' | 'f16' ? Float<K, N> : Integer<K, N>)
    : N extends 1
      ? Logic
      : VectorLogic<N>) &
  (N extends 1 ? unknown : Picks<Letters<N>[0], K> & Picks<Letters<N>[1], K>);

/** A reference to a number or a vector. Its components can be set too: `v.xy.set(...)`. */
export type VectorRef<K extends Kind, N extends VectorSize> = Writable &
  (N extends 1 ? unknown : RefPicks<Letters<N>[0], K> & RefPicks<Letters<N>[1], K>) &
  Vector<K, N>;

/** A condition inside a shader, such as the result of `x.lt(0)`. */
export type Bool = Vector<'bool', 1>;

/** A matrix inside a shader. */
export interface Matrix<N extends VectorSize> extends Typed<MatrixSchema<N>>, ReadWrite<MatrixSchema<N>> {
  /** Transforms a vector. */
  mul(other: Of<'f32', N>): Vector<'f32', N>;
  /** The product with a matrix or a number. */
  mul(other: Typed<MatrixSchema<N>> | Same<'f32', 1>): Matrix<N>;
  /** The sum, element by element. */
  add(other: Typed<MatrixSchema<N>>): Matrix<N>;
  /** The difference, element by element. */
  sub(other: Typed<MatrixSchema<N>>): Matrix<N>;
  /** The matrix with its rows as columns. */
  transpose(): Matrix<N>;
  /** The matrix that undoes this one. */
  inverse(): Matrix<N>;
  /** The factor by which the matrix scales areas or volumes. */
  determinant(): Vector<'f32', 1>;
  /** A column. */
  at(index: Index): Vector<'f32', N>;
}

/** An array or a storage buffer inside a shader. */
export interface Indexed<Element> {
  /** An element. An index past the end stays inside the array. */
  at(index: Index): Element;
  /** The number of elements. */
  readonly length: Vector<'u32', 1>;
}

/** A value inside a shader, such as `Expr<typeof vec3>`. */
export type Expr<S> =
  S extends VectorSchema<infer K, infer N>
    ? Vector<K, N>
    : S extends MatrixSchema<infer N>
      ? Matrix<N>
      : S extends StructSchema<infer F>
        ? Typed<StructSchema<F>> & ReadWrite<StructSchema<F>> & { readonly [Name in keyof F]: Expr<F[Name]> }
        : S extends ArraySchema<infer E>
          ? Typed<ArraySchema<E>> & ReadWrite<ArraySchema<E>> & Indexed<Expr<E>>
          : never;

/** A reference to a variable, shared memory or storage. Used as a value, it gives what that holds at that moment. */
export type Ref<S> =
  S extends VectorSchema<infer K, infer N>
    ? VectorRef<K, N>
    : S extends StructSchema<infer F>
      ? Writable &
          Typed<StructSchema<F>> &
          ReadWrite<StructSchema<F>> & { readonly [Name in keyof F]: Ref<F[Name]> }
      : S extends ArraySchema<infer E>
        ? Writable & Typed<ArraySchema<E>> & ReadWrite<ArraySchema<E>> & Indexed<Ref<E>>
        : Writable & Expr<S>;
