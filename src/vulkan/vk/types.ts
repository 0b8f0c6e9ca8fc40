/** The vocabulary of the generated bindings. */

export type Handle<Name extends string> = bigint & { readonly handle: Name };

export type Address = number;

/** A struct as Vulkan returns it. One that goes in may leave members out, and they are zero. */
export type Filled<T> = T extends bigint | number | string | boolean
  ? T
  : T extends readonly (infer Element)[]
    ? Filled<Element>[]
    : { [Key in Exclude<keyof T, 'next'>]-?: Filled<Exclude<T[Key], undefined>> };

/** The structs that may stand in the pNext chain of `T`. */
export type LinkOf<T extends { next?: object }> = keyof NonNullable<T['next']>;

export type Chained<T extends { next?: object }, Link extends LinkOf<T>> = Filled<T> & {
  next: Filled<Pick<NonNullable<T['next']>, Link>>;
};

/** A struct's member or a command's parameter. */
export interface FieldSpec {
  readonly name: string;
  /** A scalar of marshal.ts, or a struct. */
  readonly type: string;
  readonly pointer?: boolean;
  /** Of an array that is held in place. */
  readonly length?: number;
  /** The field that counts what this one points at. */
  readonly count?: string;
  /** For a parameter that the caller does not give. `total` is where an enumeration puts its count. */
  readonly role?: 'owner' | 'implied' | 'total' | 'result';
}

export interface StructSpec {
  readonly sType?: number;
  readonly union?: boolean;
  readonly fields: readonly FieldSpec[];
}

export interface CommandSpec {
  readonly level: 'global' | 'instance' | 'device';
  /** It returns a VkResult. */
  readonly fails: boolean;
  /** It blocks, so it runs on another thread. */
  readonly waits?: boolean;
  /** The command that destroys what this one makes. */
  readonly destroy?: string;
  readonly fields: readonly FieldSpec[];
}

export const WHOLE_SIZE = -1;
export const QUEUE_FAMILY_IGNORED = 0xffffffff;
export const QUEUE_FAMILY_FOREIGN = 0xfffffffd;
