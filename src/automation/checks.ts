/** Checks on what a test passes in. Many tests are plain JavaScript, where a misspelt option would go unnoticed. */
import { inspect } from 'node:util';
import { MAX_SIDE } from '../graphics/format.js';
import type { Size } from '../graphics/geometry.js';
import { WaygateError } from '../sys/errors.js';

export interface OptionKind {
  /** Finishes the sentence "It must be ...". */
  readonly wanted: string;
  readonly fits: (value: unknown) => boolean;
}

export function kind(wanted: string, fits: OptionKind['fits']): OptionKind {
  return { wanted, fits };
}

export function range(low: number, high: number): OptionKind {
  return kind(`a number from ${low} to ${high}`, (n) => typeof n === 'number' && n >= low && n <= high);
}

export function whole(low: number, high: number): OptionKind {
  return kind(
    `a whole number from ${low} to ${high}`,
    (n) => Number.isInteger(n) && range(low, high).fits(n),
  );
}

export function oneOf(values: readonly unknown[]): OptionKind {
  return kind(`one of ${values.map(show).join(', ')}`, (value) => values.includes(value));
}

export function listOf({ wanted, fits }: OptionKind): OptionKind {
  return kind(`a list, each ${wanted}`, (list) => Array.isArray(list) && list.every(fits));
}

function numbers(...names: string[]): OptionKind {
  const fits = (value: unknown): boolean =>
    names.every((name) => Number.isFinite((value as Record<string, unknown> | undefined)?.[name]));
  return kind(`{ ${names.join(', ')} }`, fits);
}

export const TEXT = kind('a string', (value) => typeof value === 'string');
export const FLAG = oneOf([true, false]);
export const OBJECT = kind('an object', (value) => typeof value === 'object' && value !== null);
export const PATTERN = kind('a string or a RegExp', (value) => TEXT.fits(value) || value instanceof RegExp);
export const POINT = numbers('x', 'y');
export const RECT = numbers('x', 'y', 'width', 'height');
export const MILLISECONDS = range(0, Infinity);
export const SIZE = kind(`like '1280x720', with sides from 1 to ${MAX_SIDE}`, (value) =>
  Object.values(sizeOf(String(value))).every(whole(1, MAX_SIDE).fits),
);

export function sizeOf(text: string): Size {
  const [width = 0, height = 0] = /^(\d+)x(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  return { width, height };
}

/** A value as it would be written in a test, on one line. */
export function show(value: unknown): string {
  return inspect(value, { breakLength: Infinity, compact: true, maxStringLength: 200 });
}

export function invalid(message: string): WaygateError {
  return new WaygateError('testing.invalid-argument', message);
}

export function check(name: string, value: unknown, { wanted, fits }: OptionKind): void {
  if (!fits(value)) throw invalid(`${name} must be ${wanted}, not ${show(value)}.`);
}

/** Any option may be left out. */
export function checkOptions(options: object, kinds: Readonly<Record<string, OptionKind>>): void {
  check('The options', options, OBJECT);
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(kinds, name))
      throw invalid(`There is no option ${name} here. There are: ${Object.keys(kinds).join(', ')}.`);
    if (value !== undefined) check(name, value, kinds[name]!);
  }
}

/** A string must be the whole text; a RegExp may match any part. */
export function matches(text: string, pattern: string | RegExp | undefined): boolean {
  return pattern instanceof RegExp ? text.search(pattern) >= 0 : text === (pattern ?? text);
}
