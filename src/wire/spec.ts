/** The signatures of a protocol's messages: all that is needed to frame, check and trace them. */

export const ARG_TYPES = ['int', 'uint', 'fixed', 'string', 'object', 'new_id', 'array', 'fd'] as const;

export interface ArgSpec {
  readonly name: string;
  readonly type: (typeof ARG_TYPES)[number];
  /** Of an `object` or `new_id`. A `new_id` without one follows a string and a version that name it. */
  readonly interface?: string;
  readonly nullable?: boolean;
}

export interface MessageSpec {
  readonly name: string;
  /** The name in camel case. */
  readonly method: string;
  readonly since: number;
  readonly destructor?: boolean;
  readonly args: readonly ArgSpec[];
}

/** A message's opcode is its index. */
export interface InterfaceSpec {
  readonly name: string;
  readonly version: number;
  readonly requests: readonly MessageSpec[];
  readonly events: readonly MessageSpec[];
}
