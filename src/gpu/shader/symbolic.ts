/** Symbolic values: a schema and the GLSL that names the value. Each operation on them emits one statement. */
import { inspect } from 'node:util';
import { fits, isList, unpadded } from '../schema/codec.js';
import { show } from '../schema/input.js';
import { type Kind, nameOf, sameSchema, type Schema, vectorOf, type VectorSize } from '../schema/schema.js';
import { type Block, currentTrace, shaderError, userSite } from './trace.js';

/** Where the memory that a reference names lies. A value that is not a reference has none. */
export interface Memory {
  readonly space: 'variable' | 'workgroup' | 'storage';
  readonly binding?: string;
}

export interface Term {
  readonly schema: Schema;
  readonly code: string;
  readonly block: Block;
  readonly memory?: Memory | undefined;
  /** For a choice between JavaScript numbers: the same choice as another kind of number, if they fit that. */
  readonly asKind?: (kind: Kind) => string | undefined;
}

/** A symbol, so that a struct's fields can have almost any name. */
export const TERM = Symbol('term');

export const U32 = vectorOf('u32', 1);
export const BOOL = vectorOf('bool', 1);

export function refuseAssignment(): never {
  throw shaderError("JavaScript's = cannot change a shader value: use .set().");
}

/** Users see this class through the types in types.ts. operations.ts gives it most of its methods. */
export class Symbolic {
  readonly [TERM]: Term;

  constructor(term: Term) {
    this[TERM] = term;
    const { schema } = term;
    if (schema.type === 'struct') {
      for (const [name, field] of Object.entries(schema.fields)) {
        Object.defineProperty(this, name, {
          enumerable: true,
          get: () => partOf(this, field, `.f_${name}`),
          set: refuseAssignment,
        });
      }
    } else if (schema.type === 'array') {
      Object.defineProperty(this, 'length', { get: () => evaluate(U32, `${schema.count}u`) });
    }
    // So that `list[0] = x` throws, and is not ignored.
    Object.freeze(this);
  }

  get(): Symbolic {
    return evaluate(this[TERM].schema, codeOf(this));
  }

  set(value: unknown): void {
    currentTrace().effect(`${targetOf(this)} = ${coerce(this[TERM].schema, value, 'The value to set')};`);
  }

  at(index: unknown): Symbolic {
    const { schema } = this[TERM];
    if (schema.type !== 'array' && schema.type !== 'matrix')
      throw shaderError(`${nameOf(schema)} has no at().`);
    const [element, count] =
      schema.type === 'array' ? [schema.element, schema.count] : [vectorOf('f32', schema.size), schema.size];
    return partOf(this, element, `[${indexCode(index, count)}]`);
  }

  [Symbol.toPrimitive](): never {
    throw shaderError(
      "JavaScript's operators cannot compute with a shader value: use .add(), .mul(), .lt() and so on.",
    );
  }

  [inspect.custom](): string {
    return nameOf(this[TERM].schema);
  }
}

/** A value that GLSL already has a name for. */
export function named(schema: Schema, code: string, memory?: Memory): Symbolic {
  return new Symbolic({ schema, code, block: currentTrace().block, memory });
}

/** A value that is declared outside `main`, so that shader functions can use it too. */
export function global(schema: Schema, code: string, memory?: Memory): Symbolic {
  return new Symbolic({ schema, code, block: currentTrace().globalBlock, memory });
}

/** Computes `code` here and now, once, however often the result is used. */
export function evaluate(schema: Schema, code: string, memory?: Memory): Symbolic {
  const trace = currentTrace();
  const name = trace.freshName();
  trace.emit(`${trace.typeOf(schema)} ${name} = ${code};`);
  const value = named(schema, name, memory);
  if (!memory && schema.type === 'vector' && schema.kind === 'bool')
    trace.unusedConditions.set(value, userSite());
  return value;
}

/** Computes `code`, which also writes to memory. So its result may be ignored. */
export function evaluateEffect(schema: Schema, code: string): Symbolic {
  const trace = currentTrace();
  const name = trace.freshName();
  trace.effect(`${trace.typeOf(schema)} ${name} = ${code};`);
  const value = named(schema, name);
  trace.effectResults.add(value);
  return value;
}

/** `value` as `kind`, if it is a choice between JavaScript numbers that fit that kind. Otherwise `value` itself. */
export function adapt(value: Symbolic, kind: Kind): Symbolic {
  const { asKind, block } = value[TERM];
  const code = kind === 'f32' ? undefined : asKind?.(kind);
  return code ? new Symbolic({ schema: vectorOf(kind, 1), code, block }) : value;
}

export function partOf(whole: Symbolic, schema: Schema, suffix: string, writable = true): Symbolic {
  const { block, memory } = whole[TERM];
  const code = codeOf(whole) + suffix;
  // An index is computed in the current block, so the part cannot outlive that.
  const home = suffix.startsWith('[') ? currentTrace().block : block;
  return new Symbolic({ schema, code, block: home, memory: writable ? memory : undefined });
}

export function codeOf(value: Symbolic): string {
  const trace = currentTrace();
  const { block, code } = value[TERM];
  if (block.trace !== trace) throw shaderError('This value belongs to another shader.');
  if (!block.open) {
    throw shaderError('This value was made in a block that has ended: carry it out in a variable().');
  }
  if (block.frame && block.frame !== trace.frame)
    throw shaderError(
      'This value was made outside the shader function that uses it: pass it as an argument.',
    );
  trace.unusedConditions.delete(value);
  trace.doubts.delete(value);
  return code;
}

/** The code of a reference that is about to be written. */
export function targetOf(place: Symbolic): string {
  const { memory } = place[TERM];
  if (!memory) {
    throw shaderError(
      'This value is read-only: only a variable(), shared() memory and storage can be set, each component once.',
    );
  }
  const trace = currentTrace();
  if (memory.binding) trace.written.add(memory.binding);
  if (memory.space !== 'variable') trace.stores++;
  return codeOf(place);
}

export function schemaOf(value: unknown): Schema | undefined {
  return value instanceof Symbolic ? value[TERM].schema : undefined;
}

/** The size of a symbolic vector of `kind`, if that is what `value` is. */
export function sizeOf(value: unknown, kind: Kind): VectorSize | undefined {
  const schema = schemaOf(value);
  return schema?.type === 'vector' && schema.kind === kind ? schema.size : undefined;
}

/** An index that is fixed from now on. With a `count` it is kept in range, which Vulkan does only for buffers. */
export function indexCode(index: unknown, count?: number): string {
  if (typeof index === 'number' && count !== undefined && index >= count) {
    throw shaderError(`The index ${index} is past the end: there are ${count} elements.`);
  }
  const code =
    sizeOf(index, 'i32') === 1 ? `uint(${codeOf(index as Symbolic)})` : coerce(U32, index, 'An index');
  if (typeof index === 'number') return code;
  return codeOf(evaluate(U32, count === undefined ? code : `min(${code}, ${count - 1}u)`));
}

export function literal(kind: Kind, value: unknown): string | undefined {
  if (kind === 'bool') return typeof value === 'boolean' ? String(value) : undefined;
  if (!fits(kind, value)) return undefined;
  if (kind === 'u32') return `${value}u`;
  if (kind === 'i32') return value < 0 ? `int(${value >>> 0}u)` : String(value);
  if (kind === 'f16') return `float16_t(${literal('f32', value)})`;
  const rounded = Math.fround(value);
  if (!Number.isFinite(rounded))
    return `uintBitsToFloat(${new Uint32Array(Float32Array.of(value).buffer)[0]}u)`;
  const digits = String(Number(Math.abs(rounded).toPrecision(9))).replace(/^\d+$/, '$&.0');
  return rounded < 0 || Object.is(rounded, -0) ? `(-${digits})` : digits;
}

function partsOf(schema: Schema, value: unknown, what: string): string[] | undefined {
  if (schema.type === 'struct') {
    if (typeof value !== 'object' || value === null) return undefined;
    const given = value as Record<string, unknown>;
    return Object.entries(schema.fields).map(([name, field]) =>
      coerce(field, given[name], `The field ${name}`),
    );
  }
  const [part, count] =
    schema.type === 'array'
      ? [schema.element, schema.count]
      : schema.type === 'matrix'
        ? [vectorOf('f32', 1), schema.size ** 2]
        : [vectorOf(schema.kind, 1), schema.size];
  const list = unpadded(schema, value);
  if (!isList(list) || list.length !== count) return undefined;
  return Array.from(list, (each) => coerce(part, each, `${what}: each element`));
}

/** The GLSL for `value` as a `schema`. JavaScript values become constants, and nothing else is converted. */
export function coerce(schema: Schema, value: unknown, what: string): string {
  let hint = '';
  if (value instanceof Symbolic) {
    const adapted = schema.type === 'vector' ? adapt(value, schema.kind) : value;
    const given = adapted[TERM].schema;
    if (sameSchema(given, schema)) return codeOf(adapted);
    if (sizeOf(value, 'bool') && sameSchema(schema, BOOL)) {
      hint = ' Reduce it with .any() or .all().';
    } else if (given.type === 'vector' && schema.type === 'vector' && given.size === schema.size) {
      hint =
        schema.kind === 'bool' ? ' Compare it, as in .ne(0).' : ` Convert it with ${nameOf(schema)}(...).`;
    }
  } else if (schema.type === 'vector' && schema.size === 1) {
    const code = literal(schema.kind, value);
    if (code) return code;
  } else {
    const parts = partsOf(schema, value, what);
    if (parts) return `${currentTrace().typeOf(schema)}(${parts.join(', ')})`;
  }
  throw shaderError(`${what} must be ${nameOf(schema)}, not ${show(value)}.${hint}`);
}
