/** The types of what a test passes in, and the checks on them. */
import * as v from 'valibot';
import { described, oneOf, type OptionType, range, validator } from '../sys/options.js';

export const { invalid, check, checkOptions } = validator('testing.invalid-argument');

const finite = v.pipe(v.number(), v.finite());

export const PATTERN = described('a string or a RegExp', v.union([v.string(), v.instance(RegExp)]));
export const POINT = described('{ x, y }', v.object({ x: finite, y: finite }));
export const RECT = described(
  '{ x, y, width, height }',
  v.object({ x: finite, y: finite, width: finite, height: finite }),
);
export const MILLISECONDS = range(0, Infinity);

export const NUMBER = described('a number', finite);

export function optional<T>(type: OptionType<T>): OptionType<T | undefined> {
  return described(type.wanted, v.optional(type));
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
