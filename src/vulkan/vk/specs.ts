/**
 * Reads the generated description of a struct or a command, when that is first used. Descriptions are text,
 * so that the hundreds which a program never uses cost it nothing: `words;name:type<Handle>!*[length](count)=role ...`.
 */
import { COMMANDS, STRUCTS } from './generated/specs.js';

/** A struct's member or a command's parameter. */
export interface FieldSpec {
  readonly name: string;
  /** A scalar of marshal.ts, or a struct. */
  readonly type: string;
  /** Which kind of handle it is, such as `Buffer`. */
  readonly handle?: string;
  /** It is a handle or a pointer that cannot be null. */
  readonly required?: boolean;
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
  /** The structs in whose pNext chain it may stand. */
  readonly bases: readonly string[];
  readonly fields: readonly FieldSpec[];
}

export interface CommandSpec {
  /** What it returns: a VkResult, a 64-bit number, or nothing. */
  readonly returns: 'int32_t' | 'uint64_t' | 'void';
  /** It blocks, so it runs on another thread. */
  readonly waits?: boolean;
  /** The command that destroys what this one makes. */
  readonly destroy?: string;
  readonly fields: readonly FieldSpec[];
}

function parse(text: string): [words: string[], fields: FieldSpec[]] {
  const [words = '', fields = ''] = text.split(';');
  const matches = fields.matchAll(/(\w+):(\w+)(?:<(\w+)>)?(!)?(\*)?(?:\[(\d+)\])?(?:\((.+?)\))?(?:=(\w+))?/g);
  return [
    words.split(' '),
    Array.from(matches, ([, name, type, handle, required, pointer, length, count, role]) => {
      return {
        name,
        type,
        handle,
        required: Boolean(required),
        pointer: Boolean(pointer),
        length: length && Number(length),
        count,
        role,
      } as FieldSpec;
    }),
  ];
}

const HEADER: FieldSpec[] = [
  { name: 'sType', type: 'i32' },
  { name: 'next', type: 'chain' },
];

const structs = new Map<string, StructSpec>();

/** Unset if `name` is a scalar, or no type at all. */
export function structSpec(name: string): StructSpec | undefined {
  if (!structs.has(name) && Object.hasOwn(STRUCTS, name)) {
    const [[kind = '', ...bases], fields] = parse(STRUCTS[name]!);
    const typed = /^\d/.test(kind);
    structs.set(
      name,
      typed
        ? { sType: Number(kind), bases, fields: [...HEADER, ...fields] }
        : { union: kind === 'union', bases, fields },
    );
  }
  return structs.get(name);
}

export function commandSpec(name: string): CommandSpec {
  const [words, fields] = parse(COMMANDS[name]!);
  return {
    returns: words.includes('fails') ? 'int32_t' : words.includes('address') ? 'uint64_t' : 'void',
    waits: words.includes('waits'),
    destroy: words.find((word) => word.startsWith('vk')),
    fields,
  };
}

export type CommandLevel = 'global' | 'instance' | 'device';

export function commandsAt(level: CommandLevel): string[] {
  return Object.keys(COMMANDS).filter((name) => COMMANDS[name]!.startsWith(level));
}
