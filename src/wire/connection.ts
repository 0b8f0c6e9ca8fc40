/** One end of a Wayland socket. It cuts the stream into messages, and knows nothing of objects. */
import { SystemError, WaygateError } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import { READABLE, Watch, WRITABLE } from '../sys/poller.js';
import { dispose, Scope } from '../sys/scope.js';
import { PEER_GONE, receive, WOULD_BLOCK } from '../sys/socket.js';
import { decode, HEADER_SIZE, MalformedMessage, MAX_MESSAGE_SIZE, type WireValue } from './codec.js';
import { LIMITS } from './limits.js';
import { Outbox } from './outbox.js';
import type { MessageSpec } from './spec.js';

export interface Receiver {
  /** Calls `Connection.read` for the arguments. What it throws goes to `ended`. */
  message(id: number, opcode: number): void;
  /** No more messages will come: with no error if the peer hung up. Never called from within `send`. */
  ended(error?: unknown): void;
}

/** Shared by all connections. Its size is also the most that one of them gets in a turn of the loop. */
const inbox = Buffer.alloc(4 * MAX_MESSAGE_SIZE);
const NOTHING = new Uint8Array();

export class Connection implements Disposable {
  readonly #scope = new Scope();
  readonly #socket: UniqueFd;
  readonly #outbox: Outbox;
  readonly #watch: Watch;
  readonly #fds: UniqueFd[] = [];
  #partial: Uint8Array = NOTHING;
  #bodyStart = 0;
  #bodyEnd = 0;
  #flushDue = false;
  #paused = false;
  #blocked = false;
  /** See `feed`. */
  #sink: Connection | undefined;
  #source: { readonly connection: Connection; readonly backlog: number } | undefined;
  #ended = false;

  /** A `trusted` peer may have any number of fds on their way to it. */
  constructor(
    socket: UniqueFd,
    private readonly receiver: Receiver,
    { trusted = false } = {},
  ) {
    const watch = new Watch(socket.get(), READABLE, (events) => this.#ready(events));
    this.#socket = this.#scope.use(socket.move());
    this.#watch = this.#scope.use(watch);
    this.#outbox = this.#scope.use(new Outbox(this.#socket, trusted));
    this.#scope.defer(() => this.#fds.splice(0).forEach(dispose));
  }

  get queuedBytes(): number {
    return this.#outbox.size;
  }

  /** The peer is more than half way to being dropped for what it has left unread. */
  get congested(): boolean {
    return !this.#scope.disposed && this.#outbox.congested;
  }

  /** While paused, nothing is read unless the peer has hung up. */
  set paused(paused: boolean) {
    this.#paused = paused;
    this.#updateWatch();
  }

  /** For a connection whose messages are passed on to `sink`: it pauses while more than `backlog` bytes wait there. */
  feed(sink: Connection, backlog: number): void {
    this.#sink = sink;
    sink.#source = { connection: this, backlog };
    sink.#scope.defer(() => (this.paused = false));
  }

  /** The arguments of the message that is being received. The caller owns the fds among them. */
  read(spec: MessageSpec): WireValue[] {
    return decode(spec, inbox, this.#bodyStart, this.#bodyEnd, this.#fds);
  }

  /** Queues a message, to go with all others of this turn. Fds are borrowed. */
  send(id: number, opcode: number, spec: MessageSpec, values: readonly WireValue[]): void {
    if (this.#scope.disposed || this.#outbox.overflowing) return;
    this.#outbox.push(id, opcode, spec, values);
    if (this.#outbox.overflowing) {
      const limit = `${LIMITS.unreadBytes} bytes or ${LIMITS.unreadFds} fds`;
      queueMicrotask(() =>
        this.#end(new WaygateError('wire.limit', `more than ${limit} are waiting to be read`)),
      );
    } else if (!this.#flushDue) {
      this.#flushDue = true;
      queueMicrotask(() => this.#flushDue && this.#flush());
    }
  }

  #flush(): void {
    this.#flushDue = false;
    if (this.#scope.disposed) return;
    const result = this.#outbox.flush();
    // A peer that has hung up may have left requests behind, so its end is left for the reading side to find.
    if (PEER_GONE.includes(result)) dispose(this.#outbox);
    else if (result < 0 && result !== WOULD_BLOCK)
      queueMicrotask(() => this.#end(new SystemError('send', result)));
    this.#blocked = result === WOULD_BLOCK;
    this.#updateWatch();
    if (this.#source) this.#source.connection.paused = this.#outbox.size > this.#source.backlog;
  }

  #updateWatch(): void {
    if (this.#scope.disposed) return;
    this.#watch.events = (this.#paused ? 0 : READABLE) | (this.#blocked ? WRITABLE : 0);
  }

  #ready(events: number): void {
    if (events & WRITABLE) this.#flush();
    if (events === WRITABLE || this.#ended) return;
    // Replies, and what is passed on, go out before the callback returns, which spares them a microtask.
    const sink = this.#sink ?? this;
    this.#flushDue = sink.#flushDue = true;
    try {
      this.#receive();
    } catch (error) {
      this.#end(error);
    }
    if (sink !== this) sink.#flush();
    this.#flush();
  }

  #receive(): void {
    inbox.set(this.#partial);
    const size = receive(this.#socket, inbox, this.#partial.length, this.#fds);
    if (size === WOULD_BLOCK) return;
    if (size === 0 || PEER_GONE.includes(size)) return this.#end();
    if (size < 0) throw new SystemError('receive', size);

    const end = this.#partial.length + size;
    let at = 0;
    while (end - at >= HEADER_SIZE && !this.#ended) {
      const length = inbox.readUInt16LE(at + 6);
      if (length < HEADER_SIZE || length > MAX_MESSAGE_SIZE || length % 4 !== 0)
        throw new MalformedMessage(`a message cannot be ${length} bytes long`);
      if (end - at < length) break;
      this.#bodyStart = at + HEADER_SIZE;
      this.#bodyEnd = at + length;
      this.receiver.message(inbox.readUInt32LE(at), inbox.readUInt16LE(at + 4));
      at += length;
    }
    this.#partial = at === end ? NOTHING : Buffer.copyBytesFrom(inbox, at, end - at);
    if (this.#fds.length > LIMITS.unclaimedFds)
      throw new WaygateError(
        'wire.limit',
        `more than ${LIMITS.unclaimedFds} fds came without their messages`,
      );
  }

  #end(error?: unknown): void {
    if (this.#ended) return;
    this.#ended = true;
    this.receiver.ended(error);
  }

  /** Sends what the socket takes at once, and hangs up. */
  [Symbol.dispose](): void {
    this.#ended = true;
    this.#flush();
    dispose(this.#scope);
  }
}
