/** A connection to a bus whose other members are untrusted. What they send is limited in size, and is read in slices. */
import { type EventEmitter, once } from 'node:events';
import type { Socket } from 'node:net';
import type * as DBus from '@jellybrick/dbus-next';
import { systemClock } from '../../sys/clock.js';
import { lazy } from '../../sys/library.js';
import { requireLate } from '../../sys/package.js';

const dbus = lazy(() => requireLate('@jellybrick/dbus-next') as typeof DBus);

/** An object on a bus: the name of its owner, and its path. */
export type ObjectRef = readonly [owner: string, path: string];
/** A method: its interface and name, and the signatures of its arguments and of its reply. */
export type MethodSpec = readonly [iface: string, member: string, takes: string, gives: string];

/** Bytes: of the fields of a message's header, and of its body. A longer reply counts as a failure. */
const [MAX_FIELDS, MAX_BODY] = [4096, 1 << 20];
/** How many calls one program may have unanswered. The rest wait here. */
const WINDOW = 64;
/** Milliseconds. */
const SLICE = 4;
const [METHOD_RETURN, ERROR] = [2, 3];
const PROPERTIES = 'org.freedesktop.DBus.Properties';

/** Who makes a call, and pays for the reply. */
export interface Asker {
  /** Once this is false, its calls are not sent. */
  readonly interested: boolean;
  received: number;
}

/** Lets the library read only replies, one at a time. `admitted` is told the size of each before that. */
function screen(socket: Socket, admitted: (bytes: number) => void): void {
  const [parse] = socket.listeners('readable') as (() => void)[];
  const read = socket.read.bind(socket) as (size?: number) => Buffer | null;
  let [header, unwanted, parts] = [null as Buffer | null, 0, [] as Buffer[]];
  let resting = false;

  /** Returns whether there may be more. */
  function next(): boolean {
    if (unwanted > 0) {
      const skipped = read(Math.min(unwanted, socket.readableLength || 1));
      unwanted -= skipped?.length ?? 0;
      return !!skipped;
    }
    if (!(header ??= read(16)) || header.length < 16) return false;
    const word = (at: number): number => header![header![0] === 0x6c ? 'readUInt32LE' : 'readUInt32BE'](at);
    const [fields, body] = [8 * Math.ceil(word(12) / 8), word(4)];
    const isReply = (header[1] === METHOD_RETURN || header[1] === ERROR) && fields <= MAX_FIELDS;
    const wanted = isReply ? fields + (body <= MAX_BODY ? body : 0) : 0;
    const rest = isReply ? read(wanted) : undefined;
    if (rest === null) return false;
    parts = rest ? [body <= MAX_BODY ? header : header.fill(0, 4, 8), rest] : [];
    [header, unwanted] = [null, fields + body - wanted];
    admitted(wanted);
    try {
      parse!();
    } catch {
      // The library throws if a message names an fd. That call gets no answer.
    }
    return true;
  }

  function pump(): void {
    const end = systemClock.now() + SLICE;
    while (!resting && next()) {
      if (systemClock.now() < end) continue;
      resting = true;
      setImmediate(() => ((resting = false), pump()));
    }
  }

  // Node itself reads 0 bytes, to ask the kernel for more.
  socket.read = (size) => (size === 0 ? read(0) : (parts.shift() ?? null));
  socket.off('readable', parse!).on('readable', pump);
}

export class Connection implements Disposable {
  /** When the last call was answered, on the system clock. */
  lastReply = 0;
  /** For each program with calls under way: how many, and those that wait for their turn. */
  readonly #queues = new Map<string, { sent: number; head: number; readonly waiting: (() => void)[] }>();
  readonly #sizes = new WeakMap<object, number>();

  private constructor(private readonly bus: DBus.MessageBus) {
    let size = 0;
    screen(
      (bus as unknown as { _connection: { stream: Socket } })._connection.stream,
      (bytes) => (size = bytes),
    );
    (bus as unknown as EventEmitter).on('message', (message: object) => this.#sizes.set(message, size));
  }

  static async open(address: string): Promise<Connection> {
    // The library does not undo the escapes of an address. Once it has connected, a failure shows as calls that time out.
    const bus = dbus().sessionBus({ busAddress: decodeURIComponent(address) });
    await once(
      (bus as unknown as EventEmitter).on('error', () => {}),
      'connect',
    );
    return new Connection(bus);
  }

  /** Undefined if the call fails, as it does once a widget has gone, or if the reply is not of the expected type. */
  async call(
    [destination, path]: ObjectRef,
    [iface, member, signature, gives]: MethodSpec,
    body: unknown[] = [],
    asker?: Asker,
  ): Promise<unknown> {
    const wanted = (): boolean => asker?.interested ?? true;
    const queue = this.#queues.get(destination) ?? { sent: 0, head: 0, waiting: [] };
    this.#queues.set(destination, queue);
    if (queue.sent < WINDOW) queue.sent++;
    else await new Promise<void>((resolve) => queue.waiting.push(resolve));
    try {
      if (!wanted()) return undefined;
      const message = new (dbus().Message)({ destination, path, interface: iface, member, signature, body });
      const reply = await this.bus.call(message).finally(() => (this.lastReply = systemClock.now()));
      if (asker && reply) asker.received += this.#sizes.get(reply) ?? 0;
      return reply?.signature === gives && wanted() ? reply.body[0] : undefined;
    } catch {
      return undefined;
    } finally {
      if (queue.head < queue.waiting.length) queue.waiting[queue.head++]!();
      else if (--queue.sent === 0) this.#queues.delete(destination);
      if (2 * queue.head > queue.waiting.length) queue.head -= queue.waiting.splice(0, queue.head).length;
    }
  }

  async get(object: ObjectRef, iface: string, name: string, asker?: Asker): Promise<unknown> {
    const variant = await this.call(object, [PROPERTIES, 'Get', 'ss', 'v'], [iface, name], asker);
    return (variant as DBus.Variant | undefined)?.value;
  }

  async set(object: ObjectRef, iface: string, name: string, type: string, value: unknown): Promise<void> {
    await this.call(object, [PROPERTIES, 'Set', 'ssv', ''], [iface, name, new (dbus().Variant)(type, value)]);
  }

  [Symbol.dispose](): void {
    this.bus.disconnect();
  }
}
