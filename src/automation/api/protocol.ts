/** The messages of the automation protocol, as docs/automation-protocol.md defines them. Clients load this file too. */
import { inspect, types } from 'node:util';
import { type ErrorCode, WaygateError } from '../../sys/errors.js';

/** It rises only with a change that would break a client. New methods and parameters keep it. */
export const PROTOCOL_VERSION = 1;

export type Params = Readonly<Record<string, unknown>>;

/** One step on the way from a display to what a call is about, such as `{ window: { title: 'Save' } }`. */
export type Selector = Readonly<Record<string, unknown>>;

export interface AutomationRequest {
  readonly id?: unknown;
  readonly method: string;
  /** As `launch` has numbered it. A control socket has one display, and needs no number. */
  readonly display?: number;
  readonly target?: readonly Selector[];
  readonly params?: Params;
  /** The file and line of the caller, for the trace. */
  readonly site?: string;
}

export interface AutomationReply {
  readonly id?: unknown;
  /** When the call ended, in milliseconds on the monotonic clock. */
  readonly time?: number;
  readonly result?: unknown;
  readonly error?: { readonly code: ErrorCode; readonly message: string };
}

/** How deep the lists and objects of a message may be nested. */
const MAX_DEPTH = 32;

function deeper(depth: number): number {
  if (depth < MAX_DEPTH) return depth + 1;
  throw new WaygateError('testing.bad-request', `A message may be nested ${MAX_DEPTH} levels deep at most.`);
}

/** Tags what JSON lacks. The checks hold for values of any realm, since test runners make several. */
function tagged(value: unknown, depth = 0): unknown {
  if (typeof value === 'number') return Number.isFinite(value) ? value : { $number: String(value) };
  // No parameter takes these. They must not vanish, or the server could not refuse them.
  if (['function', 'symbol', 'bigint'].includes(typeof value)) return { unsupported: inspect(value) };
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => tagged(item, deeper(depth)));
  if (types.isRegExp(value)) return { $regexp: value.source, flags: value.flags };
  if (types.isUint8Array(value))
    return { $bytes: Buffer.from(value.buffer, value.byteOffset, value.length).toString('base64') };
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, tagged(item, deeper(depth))]));
}

function untagged(value: unknown, depth = 0): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const { $regexp, flags, $bytes, $number } = value as Record<string, string | undefined>;
  if (typeof $regexp === 'string') return new RegExp($regexp, flags);
  if (typeof $bytes === 'string') return Buffer.from($bytes, 'base64');
  if (typeof $number === 'string') return Number($number);
  const parts = value as Record<string, unknown>;
  for (const key of Object.keys(parts)) parts[key] = untagged(parts[key], deeper(depth));
  return value;
}

export function encodeMessage(message: AutomationRequest | AutomationReply): string {
  return `${JSON.stringify(tagged(message))}\n`;
}

export function decodeMessage(line: string): unknown {
  return untagged(JSON.parse(line));
}

const NEWLINE = 0x0a;

/** Splits a stream of bytes into lines. */
export class LineSplitter {
  /** The bytes of the line that has not ended yet. */
  pending = 0;
  #parts: Buffer[] = [];

  /** Returns the lines that `bytes` completes. */
  push(bytes: Buffer): string[] {
    const end = bytes.lastIndexOf(NEWLINE) + 1;
    let lines: string[] = [];
    if (end > 0) {
      const last = bytes.subarray(0, end - 1);
      lines = (this.pending > 0 ? Buffer.concat([...this.#parts, last]) : last).toString().split('\n');
      this.#parts = [];
      this.pending = 0;
    }
    if (end < bytes.length) this.#parts.push(Buffer.from(bytes.subarray(end)));
    this.pending += bytes.length - end;
    return lines;
  }
}
