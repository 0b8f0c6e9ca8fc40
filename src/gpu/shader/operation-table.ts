/** The methods of symbolic numbers and vectors: what each accepts, and the GLSL that it becomes. */
import type { Kind, VectorSchema, VectorSize } from '../schema/schema.js';

export interface Operation {
  readonly kinds: readonly Kind[];
  /** `$0` is the receiver, `$1` and `$2` are the arguments, `$T` is their common type, and `$U` is that as `u32`. */
  readonly glsl: string;
  /** If vectors need another form than scalars. */
  readonly vectorGlsl?: string;
  /** How the result's type differs from the operands'. */
  readonly result?: Partial<VectorSchema>;
  /** Operands must all have this size, or the receiver's; otherwise scalars are repeated to fit. */
  readonly size?: VectorSize | 'same';
  /** The last argument is a scalar: of the receiver's kind, or a `u32`. */
  readonly last?: 'scalar' | 'u32';
  readonly fragmentOnly?: boolean;
}

const FLOATS = ['f32', 'f16'] as const;
const INTEGERS = ['i32', 'u32'] as const;
const NUMBERS = [...FLOATS, ...INTEGERS];
const BOOL = ['bool'] as const;

export const OPERATIONS = new Map<string, Operation[]>();

/**
 * `forms` gives each method's GLSL, or that for scalars and that for vectors.
 * As a string, it lists methods that are GLSL functions of the same name.
 */
function define(
  shape: Omit<Operation, 'glsl'>,
  forms: Record<string, string | [string, string]> | string,
): void {
  const call = (name: string): [string, string] => [name, `${name}($0${shape.last ? ', $1' : ''})`];
  for (const [name, form] of typeof forms === 'string' ? forms.split(' ').map(call) : Object.entries(forms)) {
    const [glsl, vectorGlsl] = typeof form === 'string' ? [form] : form;
    OPERATIONS.set(name, [...(OPERATIONS.get(name) ?? []), { ...shape, glsl, vectorGlsl }]);
  }
}

/** Vulkan defines pow only for a positive base, or for 0 to a positive power. The rest is as in JavaScript. */
function power(equal: (a: string, b: string) => string, negative: string): string {
  const [nan, infinity] = ['0x7fc00000u', '0x7f800000u'].map((bits) => `$T(uintBitsToFloat(${bits}))`);
  const sign = `mix(${nan}, $T(1) - $T(2) * mod($1, $T(2)), ${equal('floor($1)', '$1')})`;
  const ofZero = `mix(${infinity}, $T(0), ${equal('abs($1)', '$1')})`;
  const size = `mix(pow(abs($0), $1), ${ofZero}, ${equal('$0', '$T(0)')})`;
  return `mix(${size} * mix($T(1), ${sign}, ${negative}), $T(1), ${equal('$1', '$T(0)')})`;
}

define({ kinds: NUMBERS }, { add: '$0 + $1', sub: '$0 - $1', mul: '$0 * $1', div: '$0 / $1' });
define({ kinds: NUMBERS }, { min: 'min($0, $1)', max: 'max($0, $1)', clamp: 'clamp($0, $1, $2)' });
define(
  { kinds: NUMBERS, result: { kind: 'bool' } },
  {
    eq: ['$0 == $1', 'equal($0, $1)'],
    ne: ['$0 != $1', 'notEqual($0, $1)'],
    lt: ['$0 < $1', 'lessThan($0, $1)'],
    le: ['$0 <= $1', 'lessThanEqual($0, $1)'],
    gt: ['$0 > $1', 'greaterThan($0, $1)'],
    ge: ['$0 >= $1', 'greaterThanEqual($0, $1)'],
  },
);
define({ kinds: [...FLOATS, 'i32'] }, { neg: '-$0', abs: 'abs($0)', sign: 'sign($0)' });

define({ kinds: INTEGERS }, { and: '$0 & $1', or: '$0 | $1', xor: '$0 ^ $1', not: '~$0' });
// Vulkan leaves long shifts and negative remainders undefined. These forms give what JavaScript gives.
define({ kinds: INTEGERS }, { shl: '$0 << ($1 & $T(31))', shr: '$0 >> ($1 & $T(31))' });
define({ kinds: ['i32'] }, { rem: '$0 - $1 * ($0 / $1)' });
define({ kinds: ['u32'] }, { rem: '$0 % $1' });
define(
  { kinds: INTEGERS },
  {
    countOneBits: '$T(bitCount($0))',
    countLeadingZeros: '$T(31 - findMSB($U($0)))',
    countTrailingZeros: '$T(min($U(findLSB($0)), 32u))',
    reverseBits: 'bitfieldReverse($0)',
  },
);

define(
  { kinds: BOOL },
  {
    and: ['$0 && $1', '$T($U($0) & $U($1))'],
    or: ['$0 || $1', '$T($U($0) | $U($1))'],
    not: ['!$0', 'not($0)'],
  },
);
define({ kinds: BOOL, result: { size: 1 } }, { any: ['$0', 'any($0)'], all: ['$0', 'all($0)'] });

define({ kinds: FLOATS }, 'floor ceil trunc fract sin cos tan asin acos atan sinh cosh tanh');
define({ kinds: FLOATS }, 'sqrt exp exp2 log log2 normalize');
define({ kinds: FLOATS }, { round: 'roundEven($0)', inverseSqrt: 'inversesqrt($0)', mod: 'mod($0, $1)' });
define(
  { kinds: FLOATS },
  {
    pow: [
      power((a, b) => `${a} == ${b}`, '$0 < $T(0)'),
      power((a, b) => `equal(${a}, ${b})`, 'lessThan($0, $T(0))'),
    ],
  },
);
define({ kinds: FLOATS }, { atan2: 'atan($0, $1)', mix: 'mix($0, $1, $2)' });
define({ kinds: FLOATS }, { step: 'step($1, $0)', smoothstep: 'smoothstep($1, $2, $0)' });
define({ kinds: ['f32'], fragmentOnly: true }, 'dFdx dFdy fwidth');
define({ kinds: FLOATS, size: 'same' }, { reflect: 'reflect($0, $1)' });
define({ kinds: FLOATS, size: 'same', last: 'scalar' }, { refract: 'refract($0, $1, $2)' });
define({ kinds: FLOATS, size: 3 }, { cross: 'cross($0, $1)' });
define(
  { kinds: FLOATS, size: 'same', result: { size: 1 } },
  { length: 'length($0)', dot: 'dot($0, $1)', distance: 'distance($0, $1)' },
);

define({ kinds: ['f32'], size: 4, result: { kind: 'u32', size: 1 } }, 'packUnorm4x8 packSnorm4x8');
define(
  { kinds: ['f32'], size: 2, result: { kind: 'u32', size: 1 } },
  'packUnorm2x16 packSnorm2x16 packHalf2x16',
);
define({ kinds: ['u32'], size: 1, result: { kind: 'f32', size: 4 } }, 'unpackUnorm4x8 unpackSnorm4x8');
define(
  { kinds: ['u32'], size: 1, result: { kind: 'f32', size: 2 } },
  'unpackUnorm2x16 unpackSnorm2x16 unpackHalf2x16',
);

define({ kinds: NUMBERS }, 'subgroupAdd subgroupMul subgroupMin subgroupMax subgroupBroadcastFirst');
define({ kinds: NUMBERS }, 'subgroupInclusiveAdd subgroupExclusiveAdd');
define({ kinds: INTEGERS }, 'subgroupAnd subgroupOr subgroupXor');
define(
  { kinds: NUMBERS, size: 'same', last: 'u32' },
  'subgroupShuffle subgroupShuffleXor subgroupShuffleUp subgroupShuffleDown',
);
define({ kinds: BOOL, size: 1 }, 'subgroupAll subgroupAny');
define({ kinds: BOOL, size: 1, result: { kind: 'u32', size: 4 } }, 'subgroupBallot');
