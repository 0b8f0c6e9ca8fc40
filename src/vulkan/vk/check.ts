/**
 * Checks the arguments of the public commands. In plain JavaScript a misspelt member would otherwise be zero, and
 * a struct in the wrong chain would be undefined behaviour. waygate's own calls are typed, and skip this.
 */
import { inspect } from 'node:util';
import { lazy } from '../../sys/library.js';
import { dispose, Scope } from '../../sys/scope.js';
import { invalid } from '../checks.js';
import { Owned } from './owned.js';
import { commandSpec, type FieldSpec, structSpec } from './specs.js';

const integer = (low: number, high: number) => (value: unknown) =>
  Number.isInteger(value) && (value as number) >= low && (value as number) <= high;
const isString = (value: unknown): boolean => typeof value === 'string' && !value.includes('\0');

/** `~0` is a usual way to write a mask, so an unsigned number may be negative. */
const SCALARS: Record<string, [wanted: string, fits: (value: unknown) => boolean]> = {
  u8: ['a whole number from 0 to 255', integer(0, 255)],
  i32: ['a whole number of 32 bits', integer(-(2 ** 31), 2 ** 32 - 1)],
  u32: ['a whole number of 32 bits', integer(-(2 ** 31), 2 ** 32 - 1)],
  size: ['a whole number', (value) => Number.isInteger(value) || typeof value === 'bigint'],
  u64: ['a handle or a bigint', (value) => typeof value === 'bigint'],
  f32: ['a number', (value) => typeof value === 'number'],
  bool: ['true or false', (value) => typeof value === 'boolean'],
  string: ['a string', isString],
  char: ['a string', isString],
  bytes: ['a typed array', (value) => ArrayBuffer.isView(value)],
};

function wrong(path: string, wanted: string, value: unknown): Error {
  if (value instanceof Owned) return invalid(`${path} must be a plain handle: call get() on the owned one.`);
  return invalid(`${path} must be ${wanted}, not ${inspect(value, { depth: 0, breakLength: Infinity })}.`);
}

function entriesOf(value: unknown, path: string): [string, unknown][] {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw wrong(path, 'an object', value);
  return Object.entries(value);
}

function checkLink(link: string, base: string, path: string): void {
  if (!structSpec(link)?.bases.includes(base))
    throw invalid(`${path}: ${link} cannot stand in the chain of ${base}.`);
}

/** The instance or device whose command is called, and what the call uses of it. */
interface Use {
  readonly owner?: Owned<bigint> | undefined;
  readonly objects: Owned<bigint>[];
}

type Typed = Pick<FieldSpec, 'type' | 'handle' | 'required'>;

function checkValue({ type, handle, required }: Typed, value: unknown, path: string, use: Use): void {
  const spec = structSpec(type);
  if (!spec) {
    const [wanted, fits] = SCALARS[type]!;
    if (!fits(value)) throw wrong(path, wanted, value);
    if (!handle || (value === 0n && !required)) return;
    const object = use.owner?.find(handle, value as bigint);
    if (!object)
      throw invalid(`${path} is no ${handle} of this device or instance, or that has been disposed.`);
    use.objects.push(object);
    return;
  }
  const members = entriesOf(value, path).flatMap(([name, member]): [FieldSpec, unknown][] => {
    const field = spec.fields.find((each) => each.name === name);
    if (!field)
      throw invalid(
        `${path} has no member ${name}. It has ${spec.fields.map((each) => each.name).join(', ')}.`,
      );
    if (field.type !== 'chain') return [[field, member]];
    for (const [link, struct] of entriesOf(member ?? {}, `${path}.next`)) {
      checkLink(link, type, path);
      if (struct !== undefined) checkValue({ type: link }, struct, `${path}.next.${link}`, use);
    }
    return [];
  });
  const absent = spec.union ? [] : spec.fields.filter((field) => !members.some(([given]) => given === field));
  checkFields(
    [...members, ...absent.map((field): [FieldSpec, unknown] => [field, undefined])],
    `${path}.`,
    use,
  );
}

function checkFields(given: [FieldSpec, unknown][], prefix: string, use: Use): void {
  const counted = new Map<string, [name: string, length: number]>();
  for (const [field, value] of given) {
    const { name, type, pointer, length, count } = field;
    const path = prefix + name;
    if (value === undefined) {
      if (field.required) throw invalid(`${path} is missing.`);
      if (!pointer && !length && structSpec(type)) checkValue(field, {}, path, use);
      continue;
    }
    if (type === 'char' || !(length || (pointer && count))) {
      checkValue(field, value, path, use);
      continue;
    }
    if (!Array.isArray(value) || value.length > (length ?? Infinity))
      throw wrong(path, length ? `an array of ${length}` : 'an array', value);
    for (const [index, element] of value.entries()) checkValue(field, element, `${path}[${index}]`, use);
    if (!count || value.length === 0) continue;
    const [other, expected] = counted.get(count) ?? [name, value.length];
    if (expected !== value.length)
      throw invalid(
        `${path} has ${value.length} elements and ${other} has ${expected}, but they share one count.`,
      );
    counted.set(count, [other, expected]);
  }
}

/** Makes the function that checks a command's arguments, and returns the objects among them. */
function checker(command: string, owner?: Owned<bigint>): (args: unknown[]) => Owned<bigint>[] {
  const { fields } = commandSpec(command);
  const inputs = fields.filter(({ role }) => !role);
  const result = fields.find(({ role }) => role === 'result');
  return (args) => {
    owner?.get();
    const use: Use = { owner, objects: [] };
    if (args.length < inputs.length || (args.length > inputs.length && !result))
      throw invalid(
        `${command}() takes (${inputs.map(({ name }) => name).join(', ')}), but was given ${args.length} arguments.`,
      );
    checkFields(
      inputs.map((field, i) => [field, args[i]]),
      `${command}(): `,
      use,
    );
    for (const link of args.slice(inputs.length))
      checkLink(typeof link === 'string' ? link : inspect(link), result!.type, `${command}()`);
    return use.objects;
  };
}

/** Throws unless these are good arguments for the command. */
export function checkArguments(command: string, args: unknown[], owner?: Owned<bigint>): void {
  checker(command, owner)(args);
}

/** What a command returns that has no owner of its own ends with its pool, or else with the instance or the device. */
function track(
  command: string,
  owner: Owned<bigint>,
  [first, ...others]: Owned<bigint>[],
  result: unknown,
): void {
  if (command.startsWith('free')) others.forEach(dispose);
  if (command === 'resetDescriptorPool') first!.disposeChildren();
  const type = UNOWNED[command];
  for (const handle of type ? ([result].flat() as bigint[]) : [])
    if (handle && !owner.find(type!, handle)) owner.adopt(type!, handle, undefined, first);
}

const UNOWNED: Partial<Record<string, string>> = {
  allocateCommandBuffers: 'CommandBuffer',
  allocateDescriptorSets: 'DescriptorSet',
  getDeviceQueue: 'Queue',
  getDeviceQueue2: 'Queue',
};

/** The same commands, each of which first checks its arguments. */
export function checked<Commands extends object>(commands: Commands, owner: Owned<bigint>): Commands {
  const entries = Object.entries(commands).map(
    ([name, command]: [string, (...args: unknown[]) => unknown]) => {
      const check = lazy(() => checker(name, owner));
      const call = (...args: unknown[]): unknown => {
        const objects = check()(args);
        const result = command(...args);
        if (!(result instanceof Promise)) {
          track(name, owner, objects, result);
          return result;
        }
        const held = new Scope();
        for (const object of [owner, ...objects]) held.use(object.hold());
        return result.finally(() => dispose(held));
      };
      return [name, call] as const;
    },
  );
  return Object.fromEntries(entries) as Commands;
}
