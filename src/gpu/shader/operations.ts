/** The methods of symbolic numbers, vectors and matrices: what each accepts, and the GLSL that it becomes. */
import { isList } from '../schema/codec.js';
import { type Kind, nameOf, type VectorSize, vectorOf, type VectorSchema } from '../schema/schema.js';
import {
  BOOL,
  codeOf,
  coerce,
  evaluate,
  partOf,
  refuseAssignment,
  schemaOf,
  sizeOf,
  Symbolic,
  targetOf,
  TERM,
} from './symbolic.js';
import { currentTrace, shaderError } from './trace.js';

interface Operation {
  readonly kinds: readonly Kind[];
  /** `$0` is the receiver, `$1` and `$2` are the arguments, and `$T` is their common type. */
  readonly glsl: string;
  /** Left out, the result has the operands' type. */
  readonly result?: VectorSchema;
  /** Operands must all have this size, or the receiver's; otherwise scalars are repeated to fit. */
  readonly size?: VectorSize | 'same';
  readonly fragmentOnly?: boolean;
}

const NUMBERS = ['f32', 'i32', 'u32'] as const;
const SIGNED = ['f32', 'i32'] as const;
const INTEGERS = ['i32', 'u32'] as const;
const FLOAT = ['f32'] as const;
const F32 = vectorOf('f32', 1);

const operations = new Map<string, Operation[]>();

/** `forms` gives each method's GLSL. As a string, it lists methods that are GLSL functions of one argument. */
function define(shape: Omit<Operation, 'glsl'>, forms: Record<string, string> | string): void {
  const entries =
    typeof forms === 'string'
      ? forms.split(' ').map((name) => [name, `${name}($0)`] as const)
      : Object.entries(forms);
  for (const [name, glsl] of entries)
    operations.set(name, [...(operations.get(name) ?? []), { ...shape, glsl }]);
}

define({ kinds: NUMBERS }, { add: '$0 + $1', sub: '$0 - $1', mul: '$0 * $1', div: '$0 / $1' });
define({ kinds: NUMBERS }, { min: 'min($0, $1)', max: 'max($0, $1)', clamp: 'clamp($0, $1, $2)' });
define(
  { kinds: NUMBERS, size: 1, result: BOOL },
  { eq: '$0 == $1', ne: '$0 != $1', lt: '$0 < $1', le: '$0 <= $1', gt: '$0 > $1', ge: '$0 >= $1' },
);
define({ kinds: SIGNED }, { neg: '-$0', abs: 'abs($0)', sign: 'sign($0)' });
define({ kinds: INTEGERS }, { and: '$0 & $1', or: '$0 | $1', xor: '$0 ^ $1', not: '~$0' });
// Vulkan leaves long shifts and negative remainders undefined. These forms give what JavaScript gives.
define({ kinds: INTEGERS }, { shl: '$0 << ($1 & $T(31))', shr: '$0 >> ($1 & $T(31))' });
define({ kinds: ['i32'] }, { rem: '$0 - $1 * ($0 / $1)' });
define({ kinds: ['u32'] }, { rem: '$0 % $1' });
define({ kinds: ['bool'] }, { and: '$0 && $1', or: '$0 || $1', not: '!$0' });
define({ kinds: FLOAT }, 'floor ceil trunc fract sin cos tan asin acos atan sinh cosh tanh');
define({ kinds: FLOAT }, 'sqrt exp exp2 log log2 normalize');
define({ kinds: FLOAT }, { round: 'roundEven($0)', inverseSqrt: 'inversesqrt($0)', mod: 'mod($0, $1)' });
define({ kinds: FLOAT }, { pow: 'pow($0, $1)', atan2: 'atan($0, $1)', mix: 'mix($0, $1, $2)' });
define({ kinds: FLOAT }, { step: 'step($1, $0)', smoothstep: 'smoothstep($1, $2, $0)' });
define({ kinds: FLOAT, fragmentOnly: true }, 'dFdx dFdy fwidth');
define({ kinds: FLOAT, size: 'same' }, { reflect: 'reflect($0, $1)' });
define({ kinds: FLOAT, size: 3 }, { cross: 'cross($0, $1)' });
define(
  { kinds: FLOAT, size: 'same', result: F32 },
  { length: 'length($0)', dot: 'dot($0, $1)', distance: 'distance($0, $1)' },
);

function noSuch(self: Symbolic, name: string): Error {
  return shaderError(`${nameOf(self[TERM].schema)} has no ${name}.`);
}

function checkArity(name: string, args: unknown[], arity: number): void {
  if (args.length !== arity)
    throw shaderError(
      `${name}() takes ${arity === 1 ? 'one argument' : `${arity} arguments`}, not ${args.length}.`,
    );
}

function onVector(self: Symbolic, own: VectorSchema, name: string, args: unknown[]): Symbolic {
  const trace = currentTrace();
  const operation = operations.get(name)?.find(({ kinds }) => kinds.includes(own.kind));
  if (!operation || (typeof operation.size === 'number' && operation.size !== own.size)) {
    throw noSuch(self, `${name}()`);
  }
  if (operation.fragmentOnly) trace.requireStage('fragment', `${name}()`);
  checkArity(name, args, ['$1', '$2'].filter((slot) => operation.glsl.includes(slot)).length);

  const widest = args.map((arg) => sizeOf(arg, own.kind)).find((size) => size !== undefined && size > 1);
  const common = vectorOf(own.kind, !operation.size && own.size === 1 ? (widest ?? 1) : own.size);
  const type = trace.typeOf(common);
  const what = `The argument of ${nameOf(own)}.${name}()`;
  const operands = [self, ...args].map((operand) => {
    const given = schemaOf(operand);
    const scalar = given ? given.type === 'vector' && given.size === 1 : !isList(operand);
    if (operation.size || common.size === 1 || !scalar) return coerce(common, operand, what);
    return `${type}(${coerce(vectorOf(own.kind, 1), operand, what)})`;
  });
  const code = operation.glsl.replace(/\$(.)/g, (_, slot: string) => operands[Number(slot)] ?? type);
  return evaluate(operation.result ?? common, code);
}

function onMatrix(self: Symbolic, size: VectorSize, name: string, args: unknown[]): Symbolic {
  const { schema } = self[TERM];
  if (name === 'transpose' || name === 'inverse' || name === 'determinant') {
    return evaluate(name === 'determinant' ? F32 : schema, `${name}(${codeOf(self)})`);
  }
  const operator = { add: '+', sub: '-', mul: '*' }[name];
  if (!operator) throw noSuch(self, `${name}()`);
  checkArity(name, args, 1);
  const [other] = args;
  const lanes = name === 'mul' ? (typeof other === 'number' ? 1 : sizeOf(other, 'f32')) : undefined;
  const expected = lanes === undefined ? schema : vectorOf('f32', lanes === 1 ? 1 : size);
  const right = coerce(expected, other, `The argument of ${nameOf(schema)}.${name}()`);
  return evaluate(lanes === 1 ? schema : expected, `${codeOf(self)} ${operator} ${right}`);
}

function method(name: string, run: (self: Symbolic, args: unknown[]) => Symbolic): void {
  Object.defineProperty(Symbolic.prototype, name, {
    value(this: Symbolic, ...args: unknown[]) {
      return run(this, args);
    },
  });
}

for (const name of [...operations.keys(), 'transpose', 'inverse', 'determinant']) {
  method(name, (self, args) => {
    const { schema } = self[TERM];
    if (schema.type === 'vector') return onVector(self, schema, name, args);
    if (schema.type === 'matrix') return onMatrix(self, schema.size, name, args);
    throw noSuch(self, `${name}()`);
  });
}

method('select', (self, args) => {
  if (!sizeOf(self, 'bool')) throw noSuch(self, 'select()');
  checkArity('select', args, 2);
  const schema = schemaOf(args[0]) ?? schemaOf(args[1]) ?? F32;
  const [yes, no] = args.map((arg) => coerce(schema, arg, 'Each argument of select()'));
  return evaluate(schema, `${codeOf(self)} ? ${yes} : ${no}`);
});

for (const verb of ['Add', 'Min', 'Max', 'And', 'Or', 'Xor', 'Exchange', 'CompareExchange']) {
  const name = `atomic${verb}`;
  method(name, (self, args) => {
    const { schema, memory } = self[TERM];
    if (sizeOf(self, 'i32') !== 1 && sizeOf(self, 'u32') !== 1) throw noSuch(self, `${name}()`);
    if (memory?.space !== 'storage' && memory?.space !== 'workgroup') {
      throw shaderError(`${name}() works only on storage and shared() memory.`);
    }
    const swaps = verb === 'CompareExchange';
    checkArity(name, args, swaps ? 2 : 1);
    const operands = args.map((arg) => coerce(schema, arg, `The argument of ${name}()`));
    return evaluate(schema, `${swaps ? 'atomicCompSwap' : name}(${targetOf(self)}, ${operands.join(', ')})`);
  });
}

function defineSwizzles(lanes: string, prefix = ''): void {
  for (const lane of lanes) {
    const name = prefix + lane;
    Object.defineProperty(Symbolic.prototype, name, {
      get(this: Symbolic) {
        const { schema } = this[TERM];
        if (schema.type !== 'vector' || schema.size === 1) throw noSuch(this, `.${name}`);
        if ([...name].some((each) => lanes.indexOf(each) >= schema.size)) throw noSuch(this, `.${name}`);
        return partOf(this, vectorOf(schema.kind, name.length as VectorSize), `.${name}`, name.length === 1);
      },
      set: refuseAssignment,
    });
    if (name.length < 4) defineSwizzles(lanes, name);
  }
}

defineSwizzles('xyzw');
defineSwizzles('rgba');
