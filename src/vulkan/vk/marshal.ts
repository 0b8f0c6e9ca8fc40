/**
 * Lays JavaScript values out as C structs, and reads them back. It is several times quicker than letting
 * koffi walk objects through Node-API, and it fills in sType, counts and pNext on the way.
 */
import { WaygateError } from '../../sys/errors.js';
import { bytesOf, foreign } from './foreign.js';
import { type FieldSpec, type StructSpec, structSpec } from './specs.js';
import type { Address } from './types.js';

/** Zeroed memory for one call's arguments. Places in it are offsets. */
export class Arena {
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly base: Address;
  #used = 0;

  constructor(size: number) {
    this.bytes = Buffer.from(new ArrayBuffer(size));
    this.view = new DataView(this.bytes.buffer);
    this.base = foreign.pointerTo(this.bytes);
  }

  allocate(size: number): number {
    const at = this.#used;
    const end = at + alignUp(size, 8);
    if (end > this.bytes.length) throw new WaygateError('gpu.limit', 'A Vulkan call has too many arguments.');
    this.#used = end;
    return at;
  }

  reset(): void {
    if (this.#used > 0) Uint8Array.prototype.fill.call(this.bytes, 0, 0, this.#used);
    this.#used = 0;
  }
}

export interface Codec<T = unknown> {
  readonly size: number;
  readonly align: number;
  /** Of a struct's members. */
  readonly offsets?: ReadonlyMap<string | undefined, number>;
  write(arena: Arena, at: number, value: T): void;
  read(arena: Arena, at: number): T;
}

type Struct = Record<string, unknown>;

/** Where pNext is, in every struct that has one. Pointers are 64 bits wide and little-endian throughout. */
const NEXT = 8;

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

function scalar<T>(
  size: number,
  write: (view: DataView, at: number, value: T) => void,
  read: (view: DataView, at: number) => T,
): Codec<T> {
  return {
    size,
    align: size,
    write: (arena, at, value) => write(arena.view, at, value),
    read: (arena, at) => read(arena.view, at),
  };
}

/** 64 bits as a number: sizes, addresses and wide flags. */
const size = scalar<number>(
  8,
  (view, at, value) => {
    if (typeof value === 'bigint') return view.setBigUint64(at, value, true);
    view.setUint32(at, value, true);
    view.setInt32(at + 4, Math.floor(value / 2 ** 32), true);
  },
  (view, at) => view.getUint32(at, true) + view.getUint32(at + 4, true) * 2 ** 32,
);

const u32 = scalar<number>(
  4,
  (view, at, value) => view.setUint32(at, value, true),
  (view, at) => view.getUint32(at, true),
);

/** A pointer that only ever goes in. */
function address<T>(place: (arena: Arena, value: T) => Address): Codec<T | undefined> {
  return {
    ...size,
    write: (arena, at, value) => size.write(arena, at, place(arena, value!)),
    read: () => undefined,
  };
}

/** By sType. Only structs that went into a chain can come out of it. */
const structNames = new Map<number | undefined, string>();

/** `next` is an object with a key for each struct of the chain. */
const chain: Codec<Struct> = {
  ...size,
  write(arena, at, links) {
    for (const name in links) {
      if (!links[name]) continue;
      const link = store(arena, codecOf(name), [links[name]]);
      size.write(arena, at, arena.base + link);
      at = link + NEXT;
    }
  },
  read(arena, at) {
    const links: Struct = {};
    for (let next; (next = size.read(arena, at)); at = next - arena.base + NEXT) {
      const sType = u32.read(arena, next - arena.base);
      const name = structNames.get(sType)!;
      links[name] = { ...(codecOf(name).read(arena, next - arena.base) as Struct), next: undefined };
    }
    return links;
  },
};

const codecs: Record<string, Codec> = {
  size,
  u32,
  chain,
  u8: scalar<number>(
    1,
    (view, at, value) => view.setUint8(at, value),
    (view, at) => view.getUint8(at),
  ),
  i32: { ...u32, read: (arena, at) => arena.view.getInt32(at, true) },
  bool: { ...u32, read: (arena, at) => u32.read(arena, at) !== 0 },
  f32: scalar<number>(
    4,
    (view, at, value) => view.setFloat32(at, value, true),
    (view, at) => view.getFloat32(at, true),
  ),
  u64: scalar<bigint>(
    8,
    (view, at, value) => view.setBigUint64(at, value, true),
    (view, at) => view.getBigUint64(at, true),
  ),
  bytes: address<ArrayBufferView>((_, view) => foreign.pointerTo(bytesOf(view))),
  string: address<string>((arena, text) => {
    const at = arena.allocate(Buffer.byteLength(text) + 1);
    arena.bytes.write(text, at);
    return arena.base + at;
  }),
};

export function codecOf(type: string): Codec {
  if (codecs[type]) return codecs[type];
  const spec = structSpec(type)!;
  structNames.set(spec.sType, type);
  return (codecs[type] = structCodec(spec));
}

/** Puts `values` side by side in the arena, and returns where. */
export function store(arena: Arena, codec: Codec, values: ArrayLike<unknown>): number {
  const start = arena.allocate(codec.size * values.length);
  for (let i = 0; i < values.length; i++) codec.write(arena, start + i * codec.size, values[i]);
  return start;
}

export function load(arena: Arena, codec: Codec, at: number, length: number): unknown[] {
  return Array.from({ length }, (_, i) => codec.read(arena, at + i * codec.size));
}

export function lengthOf(value: unknown): number {
  return ArrayBuffer.isView(value) ? value.byteLength : (value as unknown[]).length;
}

/** `countAt` is how far from the field its count lies. */
function fieldCodec({ type, pointer, length, count }: FieldSpec, countAt: () => number): Codec {
  if (type === 'char')
    return {
      size: length!,
      align: 1,
      write: ({ bytes }, at, text: string) => void bytes.write(text, at, length! - 1),
      read: ({ bytes }, at) => bytes.toString('utf8', at, bytes.indexOf(0, at)),
    };
  const element = codecOf(type);
  if (length)
    return {
      size: element.size * length,
      align: element.align,
      write: (arena, at, values: unknown[]) =>
        values.slice(0, length).forEach((value, i) => element.write(arena, at + i * element.size, value)),
      read: (arena, at) => load(arena, element, at, length),
    };
  if (!pointer) return element;
  if (!count) return address((arena, value) => arena.base + store(arena, element, [value]));
  return {
    ...size,
    write: (arena, at, values: unknown[]) =>
      size.write(arena, at, arena.base + store(arena, element, values)),
    read(arena, at) {
      const [start, total] = [size.read(arena, at), u32.read(arena, at + countAt())];
      // Vulkan has only counted so far. Blanks make room for the elements when this struct goes in again.
      return start
        ? load(arena, element, start - arena.base, total)
        : Array.from({ length: total }, () => ({}));
    },
  };
}

function structCodec({ sType, union, fields }: StructSpec): Codec<Struct> {
  const offsets = new Map<string | undefined, number>();
  let [end, align] = [0, 1];
  const placed = fields.map((field) => {
    const { name, count } = field;
    const codec = fieldCodec(field, () => offsets.get(count)! - offsets.get(name)!);
    const offset = union ? 0 : alignUp(end, codec.align);
    offsets.set(name, offset);
    end = Math.max(end, offset + codec.size);
    align = Math.max(align, codec.align);
    return { name, codec, offset, countOffset: offsets.get(count) };
  });
  return {
    size: alignUp(end, align),
    align,
    offsets,
    write(arena, at, struct) {
      if (sType !== undefined) u32.write(arena, at, sType);
      for (const { name, codec, offset, countOffset } of placed) {
        const value = struct[name];
        if (value === undefined) continue;
        codec.write(arena, at + offset, value);
        // An empty array leaves a count that another array shares as it is.
        if (countOffset !== undefined && lengthOf(value) > 0)
          u32.write(arena, at + countOffset, lengthOf(value));
      }
    },
    read(arena, at) {
      const struct: Struct = {};
      for (const { name, codec, offset } of placed) struct[name] = codec.read(arena, at + offset);
      return struct;
    },
  };
}
