/** Lays out the C structures that libwayland reads: interface tables, and the arguments of a request. */
import { WaygateError } from '../sys/errors.js';
import { UniqueFd } from '../sys/fd.js';
import { HEADER_SIZE, MAX_MESSAGE_SIZE } from '../wire/codec.js';
import type { MessageSpec } from '../wire/spec.js';
import { type WaylandPointer, addressOf } from './libwayland.js';
import { type ProxyArgument, childClass, type ProxyClass, type WaylandProxy } from './proxy.js';

const SIGNATURE = {
  int: 'i',
  uint: 'u',
  fixed: 'f',
  string: 's',
  object: 'o',
  new_id: 'n',
  array: 'a',
  fd: 'h',
};

/** Proxies point into the tables for as long as they live, so their memory is never freed. */
const kept: Uint8Array[] = [];
const tables = new Map<ProxyClass, WaylandPointer>();

function keep({ buffer }: BigUint64Array | Uint8Array): WaylandPointer {
  const bytes = new Uint8Array(buffer);
  kept.push(bytes);
  return addressOf(bytes);
}

function keepText(text: string): WaylandPointer {
  return keep(new TextEncoder().encode(`${text}\0`));
}

/** An array of `struct wl_message`. */
function messageTable(kind: ProxyClass, messages: readonly MessageSpec[]): WaylandPointer {
  const fields = messages.flatMap(({ name, since, args }) => [
    keepText(name),
    keepText(since + args.map(({ type, nullable }) => (nullable ? '?' : '') + SIGNATURE[type]).join('')),
    keep(
      BigUint64Array.from(args, (arg) =>
        arg.type === 'new_id' && arg.interface ? interfaceTable(childClass(kind, arg.interface)) : 0n,
      ),
    ),
  ]);
  return keep(BigUint64Array.from(fields));
}

/** A `struct wl_interface`. */
export function interfaceTable(kind: ProxyClass): WaylandPointer {
  const known = tables.get(kind);
  if (known) return known;
  // Record the address before filling in the table, because an interface can refer to itself.
  const table = new BigUint64Array(5);
  const address = keep(table);
  tables.set(kind, address);
  const { name, version, requests, events } = kind.spec;
  table.set([
    keepText(name),
    BigInt(version) | (BigInt(requests.length) << 32n),
    messageTable(kind, requests),
    BigInt(events.length),
    messageTable(kind, events),
  ]);
  return address;
}

/** A request's size on the wire. Throws for a request that libwayland would truncate, or that would make it abort the process. */
export function checkRequest(
  target: WaylandProxy,
  { name, args }: MessageSpec,
  values: ProxyArgument[],
): number {
  function refuse(problem: string): never {
    throw new WaygateError('client.bad-request', `Cannot send ${target.kind.spec.name}.${name}: ${problem}.`);
  }

  let size = HEADER_SIZE;
  for (const [index, arg] of args.entries()) {
    const value = values[index] ?? null;
    if (value === null && !arg.nullable && arg.type !== 'new_id') refuse(`${arg.name} is missing`);
    if (typeof value === 'string' && value.includes('\0')) refuse(`${arg.name} holds a NUL character`);
    const content =
      typeof value === 'string'
        ? Buffer.byteLength(value) + 1
        : value instanceof Uint8Array
          ? value.length
          : 0;
    if (arg.type !== 'fd') size += 4 + content + (-content & 3);
  }
  if (size > MAX_MESSAGE_SIZE) refuse(`it takes ${size} bytes, and a message holds ${MAX_MESSAGE_SIZE}`);
  return size;
}

const scratch = Buffer.alloc(2 * MAX_MESSAGE_SIZE);

/** An array of `union wl_argument`, valid until the next call. The request has passed `checkRequest`. */
export function argumentTable(
  { args }: MessageSpec,
  values: ProxyArgument[],
  addressOfProxy: (proxy: WaylandProxy) => WaylandPointer,
): WaylandPointer {
  const base = addressOf(scratch);
  let end = 8 * args.length;

  function append(bytes: Uint8Array): WaylandPointer {
    const start = end;
    scratch.set(bytes, start);
    end += bytes.length + (-bytes.length & 7);
    return base + BigInt(start);
  }

  function word(value: ProxyArgument, fixed: boolean): bigint {
    if (value === null) return 0n;
    if (typeof value === 'number') return BigInt((fixed ? Math.round(value * 256) : value) >>> 0);
    if (typeof value === 'string') return append(Buffer.from(`${value}\0`));
    if (value instanceof UniqueFd) return BigInt(value.get());
    if (!(value instanceof Uint8Array)) return addressOfProxy(value);
    const size = BigInt(value.length);
    return append(new Uint8Array(BigUint64Array.of(size, size, append(value)).buffer));
  }

  for (const [index, { type }] of args.entries())
    scratch.writeBigUInt64LE(word(values[index] ?? null, type === 'fixed'), 8 * index);
  return base;
}

/** The 32-bit words of an event's `array`. */
export function readWords({ buffer, byteOffset, length }: Uint8Array): Uint32Array {
  return new Uint32Array(buffer, byteOffset, length >> 2);
}
