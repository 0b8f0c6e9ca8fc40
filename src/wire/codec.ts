/** A message's arguments as bytes. Words are little-endian, as on every machine that waygate's dependencies run on. */
import { UniqueFd } from '../sys/fd.js';
import type { MessageSpec } from './spec.js';

export const HEADER_SIZE = 8;
/** The most that libwayland takes. */
export const MAX_MESSAGE_SIZE = 4096;

/** An argument as it is on the wire: objects are ids, and the null object is 0. */
export type WireValue = number | string | null | Uint8Array | UniqueFd;

/** The peer has broken the wire format. */
export class MalformedMessage extends Error {}

function padded(size: number): number {
  return size + (-size & 3);
}

/** The caller has checked the bounds. Buffer's own methods check them again, in five calls for each word. */
export function readWord(bytes: Uint8Array, at: number): number {
  return (bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24)) >>> 0;
}

/** Returns the offset of the next word. */
function writeWord(bytes: Uint8Array, at: number, word: number): number {
  bytes[at] = word;
  bytes[at + 1] = word >> 8;
  bytes[at + 2] = word >> 16;
  bytes[at + 3] = word >> 24;
  return at + 4;
}

/** Reads the arguments between `start` and `end`. Takes fds off `fds` only once all else is known to be sound. */
export function decode(
  spec: MessageSpec,
  bytes: Buffer,
  start: number,
  end: number,
  fds: UniqueFd[],
): WireValue[] {
  const values: WireValue[] = [];
  let at = start;
  let fdCount = 0;
  for (let index = 0; index < spec.args.length; index++) {
    const { name, type, nullable } = spec.args[index]!;
    if (type === 'fd') {
      values.push(fds[fdCount++] ?? malformed(spec, `no fd came for ${name}`));
      continue;
    }
    if (at + 4 > end) malformed(spec, `it ends before ${name}`);
    const word = readWord(bytes, at);
    at += 4;
    if (word === 0 && !nullable && (type === 'string' || type === 'object' || type === 'new_id'))
      malformed(spec, `${name} is null`);

    if (type === 'string' || type === 'array') {
      if (padded(word) > end - at) malformed(spec, `${name} runs past its end`);
      if (type === 'array') values.push(Buffer.copyBytesFrom(bytes, at, word));
      else if (word === 0) values.push(null);
      else if (bytes.indexOf(0, at) === at + word - 1) values.push(bytes.toString('utf8', at, at + word - 1));
      else malformed(spec, `${name} does not end at its first NUL`);
      at += padded(word);
    } else {
      values.push(type === 'int' ? word | 0 : type === 'fixed' ? (word | 0) / 256 : word);
    }
  }
  if (fdCount > 0) fds.splice(0, fdCount);
  return values;
}

function malformed(spec: MessageSpec, problem: string): never {
  throw new MalformedMessage(`${spec.name} is malformed: ${problem}`);
}

/**
 * Writes a message at `start`, where there must be room for the largest, and returns its end. A string that does not
 * fit is cut short: it may come from another client, which must not be able to break this one's connection.
 */
export function encode(
  id: number,
  opcode: number,
  spec: MessageSpec,
  values: readonly WireValue[],
  bytes: Buffer,
  start: number,
): number {
  let at = start + HEADER_SIZE;
  for (let index = 0; index < values.length; index++) {
    const value = values[index]!;
    if (typeof value === 'number') {
      at = writeWord(bytes, at, spec.args[index]!.type === 'fixed' ? Math.round(value * 256) : value | 0);
    } else if (value === null) {
      at = writeWord(bytes, at, 0);
    } else if (!(value instanceof UniqueFd)) {
      const room = start + MAX_MESSAGE_SIZE - at - 4 - leastSize(values.slice(index + 1));
      if (typeof value !== 'string' && value.length > room)
        throw new RangeError(`${spec.name} is too long to send.`);
      const content = typeof value === 'string' ? bytes.write(value, at + 4, room - 1) : value.length;
      if (typeof value !== 'string') bytes.set(value, at + 4);
      const size = content + Number(typeof value === 'string');
      at = writeWord(bytes, at, size);
      bytes.fill(0, at + content, at + padded(size));
      at += padded(size);
    }
  }
  writeWord(bytes, start, id);
  writeWord(bytes, start + 4, ((at - start) << 16) | opcode);
  return at;
}

/** The bytes that `values` take if every string is emptied. */
function leastSize(values: readonly WireValue[]): number {
  let size = 0;
  for (const value of values) {
    if (value instanceof Uint8Array) size += 4 + padded(value.length);
    else if (!(value instanceof UniqueFd)) size += typeof value === 'string' ? 8 : 4;
  }
  return size;
}

/** An `array` argument of 32-bit words. */
export function words(values: Iterable<number>): Uint8Array {
  return new Uint8Array(Uint32Array.from(values).buffer);
}

/** A time in milliseconds as the three arguments that protocols split it into. */
export function timespec(time: number): [secondsHigh: number, secondsLow: number, nanoseconds: number] {
  const seconds = Math.floor(time / 1000);
  return [Math.floor(seconds / 2 ** 32), seconds >>> 0, Math.floor((time % 1000) * 1e6)];
}
