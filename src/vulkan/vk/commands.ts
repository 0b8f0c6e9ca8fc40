/** Turns the generated specs into functions that call libvulkan. Each is bound when it is first called. */
import { promisify } from 'node:util';
import { disposed, WaygateError } from '../../sys/errors.js';
import { koffi, lazy, openLibrary } from '../../sys/library.js';
import { dispose } from '../../sys/scope.js';
import { attempt } from '../checks.js';
import { VulkanError } from './error.js';
import { bytesOf, foreign } from './foreign.js';
import * as Vk from './generated/api.js';
import { Arena, codecOf, lengthOf, load, store } from './marshal.js';
import { Owned } from './owned.js';
import { type CommandLevel, commandsAt, type CommandSpec, commandSpec, type FieldSpec } from './specs.js';

type Call<T = unknown> = (...args: unknown[]) => T;
type NativeCall = Call<Vk.Result> & { async: Call<void> };

/** What a set of commands belongs to. */
interface Dispatch {
  readonly owner?: Owned<bigint>;
  /** Runs after each call. */
  readonly after?: () => void;
  resolve(name: string, returns: string, params: string[]): NativeCall;
}

const library = lazy(() => openLibrary('libvulkan.so.1', 'libvulkan1'));

/** Only the pages that calls have touched are ever resident. */
const sharedArena = lazy(() => new Arena(4 << 20));

export const globalCommands = lazy(
  () =>
    commandsOf('global', { resolve: (...signature) => library().func(...signature) }) as Vk.GlobalCommands,
);

export function instanceCommands(owner: Owned<Vk.Instance>, after?: () => void): Vk.InstanceCommands {
  const resolve = resolver('vkGetInstanceProcAddr', owner);
  return commandsOf('instance', { owner, after, resolve }) as Vk.InstanceCommands;
}

export function deviceCommands(owner: Owned<Vk.Device>, after?: () => void): Vk.DeviceCommands {
  const resolve = resolver('vkGetDeviceProcAddr', owner);
  return commandsOf('device', { owner, after, resolve }) as Vk.DeviceCommands;
}

function resolver(lookUp: string, owner: Owned<bigint>): Dispatch['resolve'] {
  const find = library().func(lookUp, 'void *', ['uint64_t', 'str']) as Call;
  return (name, returns, params) => {
    const pointer = find(owner.get(), name);
    if (!pointer) throw new WaygateError('gpu.unsupported', `This Vulkan driver has no ${name}.`);
    return koffi().decode(pointer, koffi().proto(returns, params)) as NativeCall;
  };
}

function commandsOf(level: CommandLevel, dispatch: Dispatch): unknown {
  const commands: Record<string, Call> = {};
  for (const key of commandsAt(level)) {
    let bound: Call | undefined;
    commands[key] = (...args) => (bound ??= bind(key, dispatch))(...args);
  }
  return commands;
}

function nativeType({ type, pointer, length }: FieldSpec): string {
  if (pointer || length) return 'uint64_t';
  return (
    { i32: 'int32_t', u32: 'uint32_t', bool: 'uint32_t', f32: 'float', string: 'str' }[type] ?? 'uint64_t'
  );
}

/** Makes the function that turns a caller's arguments into C's. */
function packer(fields: readonly FieldSpec[], { owner }: Dispatch): Packer {
  const given = fields.flatMap((field, slot) => {
    const countSlot = fields.findIndex(({ name }) => name === field.count);
    return field.role ? [] : [{ slot, countSlot, convert: converter(field) }];
  });
  const blank: unknown[] = fields.map(({ type }) => (type === 'string' ? null : 0));
  const takesOwner = fields[0]?.role === 'owner';
  return (arena, args) => {
    const packed = blank.slice();
    // Asked of every command, because a queue or a command buffer dies with its device.
    const handle = owner?.get();
    if (takesOwner) packed[0] = handle;
    for (let i = 0; i < given.length; i++) {
      if (args[i] === undefined) continue;
      const { slot, countSlot, convert } = given[i]!;
      packed[slot] = convert(arena, args[i]);
      if (countSlot >= 0) packed[countSlot] ||= lengthOf(args[i]);
    }
    return packed;
  };
}

function converter({ type, pointer, length, count }: FieldSpec): (arena: Arena, value: unknown) => unknown {
  if (type === 'bytes') return (_, view) => foreign.pointerTo(bytesOf(view as ArrayBufferView));
  if (!pointer && !length) return type === 'bool' ? (_, value) => Number(value) : (_, value) => value;
  const codec = codecOf(type);
  return (arena, value) => arena.base + store(arena, codec, count || length ? (value as unknown[]) : [value]);
}

function bind(key: string, dispatch: Dispatch): Call {
  const name = `vk${key[0]!.toUpperCase()}${key.slice(1).replace(/Async$/, '')}`;
  const spec = commandSpec(key);
  const native = dispatch.resolve(name, spec.returns, spec.fields.map(nativeType));
  const pack = packer(spec.fields, dispatch);
  const check = (status: Vk.Result): Vk.Result => {
    dispatch.after?.();
    if (status < Vk.Result.SUCCESS) throw new VulkanError(name, status);
    return status;
  };
  const hasResult = spec.fields.at(-1)?.role === 'result';
  if (spec.waits) {
    const start = promisify(native.async) as Call<Promise<Vk.Result>>;
    const call = async (packed: unknown[]): Promise<Vk.Result> => check(await start(...packed));
    return hasResult ? pipelineMaker(spec, dispatch, pack, call) : waiter(pack, call);
  }

  const arena = sharedArena();
  const call = (packed: unknown[]): Vk.Result => check(native(...packed));
  let finish: (packed: unknown[], args: unknown[]) => unknown = call;
  if (hasResult) finish = collector(spec, dispatch, call);
  else if (spec.returns === 'uint64_t') finish = (packed) => BigInt(call(packed));
  return (...args) => {
    arena.reset();
    return finish(pack(arena, args), args);
  };
}

type Packer = (arena: Arena, args: unknown[]) => unknown[];
type AsyncCall = (packed: unknown[]) => Promise<Vk.Result>;

/** A call on another thread needs an arena of its own. */
function waiter(pack: Packer, call: AsyncCall): Call {
  const idle: Arena[] = [];
  return async (...args) => {
    const arena = idle.pop() ?? new Arena(4096);
    arena.reset();
    const status = await call(pack(arena, args));
    idle.push(arena);
    return status;
  };
}

/** Keeps the memory that calls on other threads point into from being collected. */
const inUse = new Set<unknown>();

/** The commands that both wait and have a result all take a cache and a list of pipelines to make. */
function pipelineMaker({ destroy }: CommandSpec, dispatch: Dispatch, pack: Packer, call: AsyncCall): Call {
  const own = owning(destroy!, dispatch);
  return async (...args) => {
    const [arena, count] = [new Arena(1 << 20), lengthOf(args[1])];
    const held = [arena, args];
    const packed = pack(arena, args);
    const at = arena.allocate(8 * count);
    inUse.add(held);
    using _device = dispatch.owner!.hold();
    await call(packed.with(-1, arena.base + at)).finally(() => inUse.delete(held));
    const pipelines = load(arena, codecOf('u64'), at, count).map(own);
    if (attempt(() => dispatch.owner!.get()).ok) return pipelines;
    pipelines.forEach(dispose);
    throw disposed('The device');
  };
}

/** Makes the function that calls a command with room for its last parameter, and returns what it put there. */
function collector(
  { fields, destroy }: CommandSpec,
  dispatch: Dispatch,
  call: (packed: unknown[]) => Vk.Result,
): (packed: unknown[], args: unknown[]) => unknown {
  const arena = sharedArena();
  const slot = fields.length - 1;
  const { type, count } = fields[slot]!;
  const codec = codecOf(type);
  const inputs = fields.filter(({ role }) => !role).length;
  const own = destroy ? owning(destroy, dispatch) : (value: unknown): unknown => value;
  const fill = (packed: unknown[], blanks: unknown[]): unknown[] => {
    const at = store(arena, codec, blanks);
    packed[slot] = arena.base + at;
    call(packed);
    return load(arena, codec, at, blanks.length);
  };
  /** The arguments after the command's own name the structs to chain to each result. */
  const results = (packed: unknown[], args: unknown[], length: number): unknown[] => {
    if (args.length <= inputs) return fill(packed, Array(length).fill(type === 'u64' ? 0n : 0)).map(own);
    const next = Object.fromEntries(args.slice(inputs).map((link) => [link as string, {}]));
    // The first call counts the elements of any list in the chain, and the second fetches them.
    return fill(packed, fill(packed, Array(length).fill({ next })));
  };
  if (!count) return (packed, args) => results(packed, args, 1)[0];

  const [counter, member] = count.split('.');
  const countSlot = fields.findIndex(({ name }) => name === counter);
  if (fields[countSlot]!.role === 'total')
    return (packed, args) => {
      const at = arena.allocate(8);
      const total = (): number => arena.view.getUint32(at, true);
      packed[countSlot] = arena.base + at;
      call(packed);
      if (type !== 'bytes') return results(packed, args, total()).slice(0, total());
      const bytes = new Uint8Array(total());
      call(packed.with(slot, foreign.pointerTo(bytes)));
      return bytes.subarray(0, total());
    };

  // The count of an allocation is in its first argument: a number, or the length of its only array.
  return (packed, args) => {
    const info = args[0] as Record<string, unknown>;
    const length = member
      ? (info[member] ?? lengthOf(Object.values(info).find(Array.isArray) ?? []))
      : packed[countSlot];
    return results(packed, args, length as number);
  };
}

/** The only place where Vulkan objects are destroyed. */
function owning(destroy: string, dispatch: Dispatch): (handle: unknown) => Owned<bigint> {
  const parent = /^vkDestroy(Instance|Device)$/.test(destroy) ? [] : [dispatch.owner!.get()];
  const native = dispatch.resolve(destroy, 'void', Array<string>(parent.length + 2).fill('uint64_t'));
  const type = destroy === 'vkFreeMemory' ? 'DeviceMemory' : destroy.slice('vkDestroy'.length);
  return (handle) => {
    const end = (): void => {
      native(...parent, handle, 0);
      dispatch.after?.();
    };
    return dispatch.owner?.adopt(type, handle as bigint, end) ?? new Owned(handle as bigint, undefined, end);
  };
}
