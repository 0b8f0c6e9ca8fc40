/** The types of the table of calls. Each is plain data in JSON Schema's keywords, and carries its TypeScript type. */
declare const VALUE: unique symbol;

export interface Schema<T = unknown> {
  readonly [VALUE]?: [T];
  readonly type?: 'string' | 'number' | 'integer' | 'boolean' | 'array' | 'object' | 'null';
  /** What the value stands for, where a client has to convert it or the server has a check of its own. */
  readonly format?:
    'regexp' | 'bytes' | 'path' | 'size' | 'signal' | 'milliseconds' | 'program' | 'locator' | 'variables';
  readonly enum?: readonly string[];
  readonly minimum?: number;
  readonly exclusiveMinimum?: number;
  readonly maximum?: number;
  readonly pattern?: string;
  readonly items?: Schema;
  readonly minItems?: number;
  readonly properties?: Fields;
  readonly required?: readonly string[];
  readonly anyOf?: readonly Schema[];
  readonly description?: string;

  // The keywords from here on are our own.
  /** Finishes the sentence "It must be ...". */
  readonly wanted: string;
  /** The name and the help text of its type in the libraries. It inherits the properties of `bases`. */
  readonly named?: { readonly name: string; readonly help: string; readonly bases?: readonly Schema[] };
  readonly optional?: boolean;
  readonly allowsInfinity?: boolean;
  /** A parameter that clients fill in by themselves, and do not offer to their users. */
  readonly internal?: boolean;
}

export type Fields = Readonly<Record<string, Schema>>;
export type Value<S> = S extends Schema<infer T> ? T : never;
type OptionalKeys<F> = { [Name in keyof F]: F[Name] extends { optional: true } ? Name : never }[keyof F];
type AllValues<F> = { readonly [Name in keyof F]: Value<F[Name]> };
export type Values<F> = Omit<AllValues<F>, OptionalKeys<F>> & Partial<Pick<AllValues<F>, OptionalKeys<F>>>;

export const TEXT: Schema<string> = { type: 'string', wanted: 'a string' };
export const FLAG: Schema<boolean> = { type: 'boolean', wanted: 'true or false' };
export const NUMBER: Schema<number> = { type: 'number', wanted: 'a number' };
export const BYTES: Schema<Uint8Array> = { type: 'object', format: 'bytes', wanted: 'bytes' };
export const NULL: Schema<null> = { type: 'null', wanted: 'null' };

export function range(minimum: number, maximum = Infinity): Schema<number> {
  const top = maximum === Infinity ? { allowsInfinity: true } : { maximum };
  return { type: 'number', minimum, ...top, wanted: `a number from ${minimum} to ${maximum}` };
}

export function whole(minimum: number, maximum?: number): Schema<number> {
  const wanted = `a whole number from ${minimum} ${maximum === undefined ? 'up' : `to ${maximum}`}`;
  return { type: 'integer', minimum, ...(maximum !== undefined && { maximum }), wanted };
}

export function oneOf<const T extends string>(values: readonly T[]): Schema<T> {
  return { type: 'string', enum: values, wanted: `one of '${values.join("', '")}'` };
}

export function listOf<T>(items: Schema<T>): Schema<readonly T[]> {
  return { type: 'array', items, wanted: `a list, each ${items.wanted}` };
}

export function either<A, B>(first: Schema<A>, second: Schema<B>): Schema<A | B> {
  return { anyOf: [first, second], wanted: `${first.wanted} or ${second.wanted}` };
}

export function optional<T>(schema: Schema<T>): Schema<T> & { readonly optional: true } {
  return { ...schema, optional: true };
}

export function field<S extends Schema>(schema: S, description: string): S {
  return { ...schema, description };
}

export function internal<T>(schema: Schema<T>, description: string): Schema<T> {
  return { ...schema, description, internal: true };
}

/** An object. It may have other properties too. */
export function record<F extends Fields>(name: string, help: string, properties: F): Schema<Values<F>> {
  const names = Object.keys(properties);
  const required = names.filter((key) => !properties[key]!.optional);
  return { type: 'object', properties, required, wanted: `{ ${names.join(', ')} }`, named: { name, help } };
}

/** The options of a call, each of which may be left out. */
export function options<F extends Fields, A = unknown, B = unknown>(
  name: string,
  help: string,
  own: F,
  ...bases: [Schema<A>?, Schema<B>?]
): Schema<Partial<AllValues<F>> & A & B> {
  const properties = { ...own, ...bases[0]?.properties, ...bases[1]?.properties };
  return { type: 'object', properties, wanted: 'an object', named: { name, help, bases: bases as Schema[] } };
}

/** The options that a library or `ctl` offers to its users. */
export function optionsOf({ options }: { readonly options?: Schema }): [string, Schema][] {
  return Object.entries(options?.properties ?? {}).filter(([, { internal }]) => !internal);
}

export const takesPattern = ({ anyOf = [] }: Schema): boolean =>
  anyOf.some(({ format }) => format === 'regexp');
