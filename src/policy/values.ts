/** The kinds of value that a config holds. Each message follows the name of its key. */
import { closest, distance } from 'fastest-levenshtein';
import * as v from 'valibot';
import { messageOf } from '../sys/errors.js';

export type ConfigValue<Output> = v.GenericSchema<unknown, Output>;
type Table<Entries extends v.ObjectEntries> = ConfigValue<v.InferOutput<v.ObjectSchema<Entries, undefined>>>;

export function isTable(input: unknown): input is object {
  return typeof input === 'object' && input !== null && !Array.isArray(input) && !(input instanceof Date);
}

export function mustBe(wanted: string): (issue: { input: unknown }) => string {
  return ({ input }) => {
    const plain = typeof input === 'string' ? JSON.stringify(input) : String(input);
    const given = Array.isArray(input) ? 'a list' : isTable(input) ? 'a table' : plain;
    return `must be ${wanted}, not ${given}`;
  };
}

/** What other programs call some of our keys. */
const SYNONYMS = new Map([
  ...['resolution', 'size'].map((name) => [name, 'mode'] as const),
  ...['rotate', 'rotation', 'orientation'].map((name) => [name, 'transform'] as const),
  ...['exec', 'cmd', 'program'].map((name) => [name, 'command'] as const),
]);

/** The header of the table that each key of the kiosk's settings belongs in. */
const homes = new Map<string, string>();

/** It guesses only at a slip or a synonym, because no suggestion is better than a wrong one. */
function suggest(given: string, names: readonly string[]): string {
  const name = given.toLowerCase().replace(/^rotate[-_ ]?(?=\d)/, '');
  const nearest = SYNONYMS.get(name) ?? closest(name, names);
  const likely = SYNONYMS.has(name) || distance(name, nearest) <= Math.min(Math.round(name.length / 3), 3);
  const all = names.join(', ');
  return likely && names.includes(nearest)
    ? `did you mean "${nearest}"? (There are: ${all}.)`
    : `there are ${all}.`;
}

export function notAmong(what: string, name: string, names: readonly string[]): string {
  return `has ${JSON.stringify(name)}, which is not ${what}: ${suggest(name, names)}`;
}

/** With a `header`, one of its keys that turns up in another table is pointed to this one. */
export function table<Entries extends v.ObjectEntries>(entries: Entries, header?: string): Table<Entries> {
  const names = Object.keys(entries);
  if (header) for (const name of names) homes.set(name, header);
  const advise = (key: string): string =>
    homes.has(key) ? `it belongs in ${homes.get(key)}.` : suggest(key, names);
  return v.pipe(
    v.custom<Record<string, unknown>>(isTable, mustBe('a table')),
    v.strictObject(entries, ({ expected, input }) =>
      expected === 'never' ? `is not a key here: ${advise(String(input))}` : 'is missing',
    ),
  );
}

export function tables<Output>(
  name: string,
  item: ConfigValue<Output>,
): v.OptionalSchema<ConfigValue<Output[]>, []> {
  return v.optional(v.array(item, `must be written [[${name}]], with two brackets`), []);
}

export function list<Output>(item: ConfigValue<Output>): ConfigValue<Output[]> {
  return v.array(item, mustBe('a list in [brackets]'));
}

export function dictionary<Output>(
  key: ConfigValue<string>,
  value: ConfigValue<Output>,
): ConfigValue<Map<string, Output>> {
  return v.pipe(
    v.custom<object>(isTable, mustBe('a table')),
    v.transform((entries) => new Map(Object.entries(entries))),
    v.map(key, value),
  );
}

export function oneOf<const Name extends string>(what: string, names: readonly Name[]): ConfigValue<Name> {
  return v.picklist(names, ({ input }) =>
    typeof input === 'string'
      ? notAmong(what, input, names)
      : mustBe(`one of ${names.join(', ')}`)({ input }),
  );
}

export function integer(least: number, most: number): ConfigValue<number> {
  const fits = (input: unknown): boolean => Number.isInteger(input) && +input! >= least && +input! <= most;
  return v.custom<number>(fits, mustBe(`a whole number from ${least} to ${most}`));
}

export function number(least: number, most: number, what = 'a number'): ConfigValue<number> {
  const fits = (input: unknown): boolean => typeof input === 'number' && input >= least && input <= most;
  return v.custom<number>(fits, mustBe(`${what} from ${least} to ${most}`));
}

/** Input that `read` turns into a value. What it throws is the message. */
export function parsed<Input, Output>(
  input: ConfigValue<Input>,
  read: (value: Input) => Output,
): ConfigValue<Output> {
  return v.pipe(
    input,
    v.rawTransform(({ dataset, addIssue, NEVER }) => {
      try {
        return read(dataset.value);
      } catch (error) {
        addIssue({ message: messageOf(error) });
        return NEVER;
      }
    }),
  );
}

export function fail(message: string): never {
  throw new Error(message);
}

export const flag = v.boolean(mustBe('true or false'));
export const text = v.pipe(v.string(mustBe('a string in quotes')), v.excludes('\0', 'cannot hold a NUL'));
export const shaped = (shape: RegExp, wanted: string): ConfigValue<string> =>
  v.pipe(text, v.regex(shape, mustBe(wanted)));
export const nonEmpty = shaped(/./, 'a name');
export const textOrNumber = v.lazy((input) =>
  typeof input === 'number' ? v.pipe(v.number(), v.toString()) : text,
);
export const absolutePath = shaped(/^\//, 'an absolute path');
