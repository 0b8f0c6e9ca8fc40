/** Checks the options and arguments that users pass. Many callers are plain JavaScript, where a mistake would go unnoticed. */
import { inspect } from 'node:util';
import * as v from 'valibot';
import { type ErrorCode, WaygateError } from './errors.js';
import { printable } from './foreign-text.js';

/** A schema, with the words that finish the sentence "It must be ...". */
export type OptionType<T = unknown> = v.GenericSchema<T> & { readonly wanted: string };
export type OptionTypes = Readonly<Record<string, OptionType>>;

export function described<T>(wanted: string, schema: v.GenericSchema<T>): OptionType<T> {
  return { ...schema, wanted };
}

export function range(low: number, high: number): OptionType<number> {
  return described(`a number from ${low} to ${high}`, v.pipe(v.number(), v.minValue(low), v.maxValue(high)));
}

export function whole(low: number, high = Infinity): OptionType<number> {
  const wanted = `a whole number from ${low} ${high === Infinity ? 'up' : `to ${high}`}`;
  return described(wanted, v.pipe(range(low, high), v.integer()));
}

export function oneOf<const T>(values: readonly T[]): OptionType<T> {
  const schema = v.custom<T>((value) => values.includes(value as T));
  return described(`one of ${values.map(show).join(', ')}`, schema);
}

export function listOf<T>(item: OptionType<T>): OptionType<T[]> {
  return described(`a list, each ${item.wanted}`, v.array(item));
}

export const ANYTHING = described('anything', v.unknown());
export const TEXT = described('a string', v.string());
export const FLAG = described('true or false', v.boolean());
export const OBJECT = described('an object', v.object({}));

/** A value as it would be written in a program, on one line. */
export function show(value: unknown): string {
  return printable(inspect(value, { breakLength: Infinity, compact: true, maxStringLength: 200 }));
}

/** Each function throws an error that names what is wrong and shows the value. */
export interface Validator {
  readonly invalid: (message: string) => WaygateError;
  /** `name` is the subject of a sentence, such as "The size". Returns the value. */
  readonly check: <T>(name: string, value: unknown, type: OptionType<T>) => T;
  /**
   * Any option may be left out. One that is not in `types` is refused, so that a misspelling is noticed.
   * `name` tells these options from others that the same call takes.
   */
  readonly checkOptions: (options: unknown, types: OptionTypes, name?: string) => void;
}

/** The checks of one entry point, whose errors all have this code. */
export function validator(code: ErrorCode, showValue = show): Validator {
  const invalid = (message: string): WaygateError => new WaygateError(code, message);

  function check<T>(name: string, value: unknown, type: OptionType<T>): T {
    if (v.is(type, value)) return value;
    throw invalid(`${name} must be ${type.wanted}, not ${showValue(value)}.`);
  }

  function checkOptions(options: unknown, types: OptionTypes, name?: string): void {
    for (const [key, value] of Object.entries(check(name ?? 'The options', options, OBJECT))) {
      if (!Object.hasOwn(types, key)) {
        const known = Object.keys(types).join(', ') || '(none)';
        throw invalid(
          name
            ? `${name}: "${key}" is not one of ${known}.`
            : `There is no option ${key} here. There are: ${known}.`,
        );
      }
      if (value !== undefined) check(key, value, types[key]!);
    }
  }

  return { invalid, check, checkOptions };
}
