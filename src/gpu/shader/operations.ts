/** Gives symbolic numbers, vectors and matrices their methods, each of which checks its arguments. */
import { isList } from '../schema/codec.js';
import { show } from '../schema/input.js';
import {
  isSchema,
  type Kind,
  nameOf,
  vectorOf,
  type VectorSchema,
  type VectorSize,
} from '../schema/schema.js';
import { type Operation, OPERATIONS } from './operation-table.js';
import {
  adapt,
  BOOL,
  codeOf,
  coerce,
  evaluate,
  evaluateEffect,
  literal,
  partOf,
  refuseAssignment,
  schemaOf,
  sizeOf,
  Symbolic,
  targetOf,
  TERM,
} from './symbolic.js';
import { currentTrace, shaderError, userSite } from './trace.js';

const F32 = vectorOf('f32', 1);

function noSuch(self: Symbolic, name: string): Error {
  return shaderError(`${nameOf(self[TERM].schema)} has no ${name}.`);
}

function checkArity(name: string, args: unknown[], arity: number): void {
  if (args.length !== arity)
    throw shaderError(
      `${name}() takes ${arity === 1 ? 'one argument' : `${arity} arguments`}, not ${args.length}.`,
    );
}

function find(name: string, { kind, size }: VectorSchema): Operation | undefined {
  return OPERATIONS.get(name)?.find(
    (each) => each.kinds.includes(kind) && (typeof each.size !== 'number' || each.size === size),
  );
}

/** `cond.select(1, 0)` is a float, unless the method or an argument shows that an integer is meant. */
function receiverOf(self: Symbolic, name: string, args: unknown[]): Symbolic {
  if (!self[TERM].asKind) return self;
  const typed = args.find((arg) => arg instanceof Symbolic && !arg[TERM].asKind);
  const other = schemaOf(typed);
  if (other?.type === 'vector') return adapt(self, other.kind);
  return find(name, F32) ? self : adapt(adapt(self, 'u32'), 'i32');
}

/** A scalar stands for a vector that repeats it. */
function broadcast(schema: VectorSchema, operand: unknown, what: string): string {
  const given = schemaOf(operand);
  const scalar = given ? given.type === 'vector' && given.size === 1 : !isList(operand);
  if (schema.size === 1 || !scalar) return coerce(schema, operand, what);
  return `${currentTrace().typeOf(schema)}(${coerce(vectorOf(schema.kind, 1), operand, what)})`;
}

function onVector(self: Symbolic, name: string, args: unknown[]): Symbolic {
  const trace = currentTrace();
  const own = self[TERM].schema as VectorSchema;
  const operation = find(name, own);
  if (!operation) throw noSuch(self, `${name}()`);
  if (operation.fragmentOnly) trace.requireStage('fragment', `${name}()`);
  const { glsl, vectorGlsl = glsl, last, result } = operation;
  checkArity(name, args, ['$1', '$2'].filter((slot) => glsl.includes(slot)).length);

  const widest = args.map((arg) => sizeOf(arg, own.kind)).find((size) => size !== undefined && size > 1);
  const common = vectorOf(own.kind, !operation.size && own.size === 1 ? (widest ?? 1) : own.size);
  const what = `The argument of ${nameOf(own)}.${name}()`;
  const operands = [self, ...args].map((operand, index) => {
    if (last && index === args.length)
      return coerce(vectorOf(last === 'scalar' ? own.kind : last, 1), operand, what);
    return (operation.size ? coerce : broadcast)(common, operand, what);
  });
  const code = (common.size === 1 ? glsl : vectorGlsl).replace(
    /\$(.)/g,
    (_, slot: string) =>
      operands[Number(slot)] ?? trace.typeOf(slot === 'U' ? vectorOf('u32', common.size) : common),
  );
  return evaluate({ ...common, ...result }, code);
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

for (const name of [...OPERATIONS.keys(), 'transpose', 'inverse', 'determinant']) {
  method(name, (self, args) => {
    const { schema, memory } = self[TERM];
    if (!('size' in schema)) throw noSuch(self, `${name}()`);
    const result =
      schema.type === 'vector'
        ? onVector(receiverOf(self, name, args), name, args)
        : onMatrix(self, schema.size, name, args);
    if (memory) {
      const message = `The result of ${name}() is never used, and ${name}() changes nothing: write x.set(x.${name}(...)).`;
      currentTrace().doubts.set(result, { message, site: userSite() });
    }
    return result;
  });
}

method('select', (self, args) => {
  const size = sizeOf(self, 'bool');
  if (!size) throw noSuch(self, 'select()');
  checkArity('select', args, 2);
  const what = 'Each argument of select()';
  const typed = schemaOf(args.find((arg) => arg instanceof Symbolic && !arg[TERM].asKind));
  if (size > 1) {
    const schema = vectorOf(typed?.type === 'vector' ? typed.kind : 'f32', size);
    const [yes, no] = args.map((arg) => broadcast(schema, arg, what));
    return evaluate(schema, `mix(${no}, ${yes}, ${codeOf(self)})`);
  }
  const [yes, no] = args.map((arg) => coerce(typed ?? F32, arg, what));
  if (typed) return evaluate(typed, `${codeOf(self)} ? ${yes} : ${no}`);

  const condition = codeOf(self[TERM].memory ? evaluate(BOOL, codeOf(self)) : self);
  const asKind = (kind: Kind): string | undefined => {
    const [a, b] = args.map((arg) =>
      arg instanceof Symbolic ? arg[TERM].asKind?.(kind) : literal(kind, arg),
    );
    return a && b && `(${condition} ? ${a} : ${b})`;
  };
  return new Symbolic({ ...evaluate(F32, `${condition} ? ${yes} : ${no}`)[TERM], asKind });
});

const BIT_NAMES: Partial<Record<Kind, string>> = { f32: 'float', i32: 'int', u32: 'uint' };

method('bitcast', (self, args) => {
  const [to] = args;
  if (self[TERM].schema.type !== 'vector') throw noSuch(self, 'bitcast()');
  const from = self[TERM].schema;
  if (!BIT_NAMES[from.kind]) throw noSuch(self, 'bitcast()');
  if (!isSchema(to) || to.type !== 'vector' || !BIT_NAMES[to.kind] || to.size !== from.size)
    throw shaderError(`${nameOf(from)}.bitcast() takes a schema of as many 32-bit numbers, not ${show(to)}.`);
  const target = BIT_NAMES[to.kind]!.replace(/^./, (letter) => letter.toUpperCase());
  const floats = [from, to].filter(({ kind }) => kind === 'f32').length;
  const cast = floats === 1 ? `${BIT_NAMES[from.kind]}BitsTo${target}` : currentTrace().typeOf(to);
  return evaluate(vectorOf(to.kind, to.size), `${cast}(${codeOf(self)})`);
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
    return evaluateEffect(
      schema,
      `${swaps ? 'atomicCompSwap' : name}(${targetOf(self)}, ${operands.join(', ')})`,
    );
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
        return partOf(
          this,
          vectorOf(schema.kind, name.length as VectorSize),
          `.${name}`,
          new Set(name).size === name.length,
        );
      },
      set: refuseAssignment,
    });
    if (name.length < 4) defineSwizzles(lanes, name);
  }
}

defineSwizzles('xyzw');
defineSwizzles('rgba');
