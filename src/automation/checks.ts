/** Checks what a caller passes in against the table of calls. */
import { constants } from 'node:os';
import * as v from 'valibot';
import { described, oneOf, type OptionType, validator } from '../sys/options.js';
import { parseSize } from '../sys/size.js';
import type { Signature } from './api/call.js';
import type { Params } from './api/protocol.js';
import type { Schema } from './api/schema.js';

export const { invalid, check, checkOptions } = validator('testing.invalid-argument');

const FORMATS: Partial<Record<string, (value: unknown) => boolean>> = {
  regexp: (value) => value instanceof RegExp,
  bytes: (value) => value instanceof Uint8Array,
  size: (value) => !!parseSize(value as string),
  signal: (value) => Object.hasOwn(constants.signals, value as string),
};

function hasType(schema: Schema, value: unknown): boolean {
  const { type, minimum = -Infinity, exclusiveMinimum = -Infinity, maximum = Infinity } = schema;
  if (typeof value === 'string')
    return (
      type === 'string' && (schema.enum?.includes(value) ?? new RegExp(schema.pattern ?? '').test(value))
    );
  if (typeof value === 'number') {
    const counts =
      type === 'integer'
        ? Number.isInteger(value)
        : type === 'number' && (schema.allowsInfinity ?? Number.isFinite(value));
    return counts && value >= minimum && value > exclusiveMinimum && value <= maximum;
  }
  if (Array.isArray(value))
    return (
      type === 'array' &&
      value.length >= (schema.minItems ?? 0) &&
      value.every((item) => conforms(schema.items!, item))
    );
  if (typeof value !== 'object' || value === null) return type === (value === null ? 'null' : typeof value);
  return (
    type === 'object' &&
    Object.entries(schema.properties ?? {}).every(([name, part]) => conforms(part, (value as Params)[name]))
  );
}

export function conforms(schema: Schema, value: unknown): boolean {
  if (value === undefined) return !!schema.optional;
  if (schema.anyOf) return schema.anyOf.some((one) => conforms(one, value));
  return hasType(schema, value) && (FORMATS[schema.format ?? '']?.(value) ?? true);
}

const typeOf = (schema: Schema): OptionType =>
  described(
    schema.wanted,
    v.custom((value) => conforms(schema, value)),
  );

/** Returns the values of the arguments in their order, and the options. */
export function checkParams({ args = {}, options }: Signature, params: Params): [unknown[], Params] {
  const values = Object.entries(args).map(([name, schema]) => check(name, params[name], typeOf(schema)));
  const given = Object.fromEntries(Object.entries(params).filter(([name]) => !Object.hasOwn(args, name)));
  const types = Object.entries(options?.properties ?? {}).map(
    ([name, schema]) => [name, typeOf(schema)] as const,
  );
  checkOptions(given, Object.fromEntries(types));
  return [values, given];
}

/** The entry that `key` names. `name` is the subject of the error, which lists the keys. */
export function lookUp<T>(table: Readonly<Record<string, T>>, name: string, key: string | undefined): T {
  if (key === undefined || !Object.hasOwn(table, key)) check(name, key, oneOf(Object.keys(table)));
  return table[key!]!;
}

/** A string must be the whole text; a RegExp may match any part. */
export function matches(text: string, pattern: string | RegExp | undefined): boolean {
  return pattern instanceof RegExp ? text.search(pattern) >= 0 : text === (pattern ?? text);
}
