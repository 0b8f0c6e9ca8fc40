/** One end of a Wayland socket. It cuts the stream into messages, and knows nothing of objects. */
import { systemClock } from '../sys/clock.js';
import { SystemError, WaygateError } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import { READABLE, readiness, Watch, WRITABLE } from '../sys/poller.js';
import { disposable, dispose, Scope, Slot } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { PEER_GONE, receive, WOULD_BLOCK } from '../sys/socket.js';
import {
  decode,
  HEADER_SIZE,
  MalformedMessage,
  MAX_MESSAGE_SIZE,
  readWord,
  type WireValue,
} from './codec.js';
import { LIMITS } from './limits.js';
import { Outbox } from './outbox.js';
import type { TaskQueue } from './scheduler.js';
import type { MessageSpec } from './spec.js';

export interface Receiver {
  /** Handles one message, and calls `Connection.read` for its arguments. An exception ends the connection. */
  message(id: number, opcode: number): void;
  /** All messages of this turn have been handled. Events that are sent now go out with their replies. */
  idle?(): void;
  /** The connection holds `change` more than before. Its fds are its socket, and those on their way in or out. */
  holds?(budget: 'file descriptors' | 'bytes of unread events', change: number): void;
  /** The socket is about to be closed, unless this moves it. */
  closing?(socket: UniqueFd): void;
  /** No more messages will come. `error` is undefined if the peer hung up. Never called from within `send`. */
  ended(error?: unknown): void;
}

/** Shared by all connections. Its size is also the most that one of them gets in a turn of the loop. */
const inbox = Buffer.alloc(4 * MAX_MESSAGE_SIZE);
const NOTHING = new Uint8Array();
/** For microtasks. `queueMicrotask` wraps each in twenty calls of async hooks. */
const RESOLVED = Promise.resolve();

/** A peer with more than this queued is lagging, and other peers may add only `THROTTLED_RATE` bytes a millisecond to it. */
const [LAGGING, THROTTLED_RATE] = [256 << 10, 16];
/** In milliseconds. The cap protects a peer that causes large events innocently, as when it gives up the focus. */
const MAX_THROTTLE = 100;

/** The untrusted connection whose messages are being handled, and so the cause of whatever is sent. */
let cause: Connection | undefined;

/** The messages that have been queued, for any peer, since one was last flushed. */
let unflushed = 0;

/** Whether the step that is running has sent so many messages that the rest should wait for a later one. */
export function inBurst(): boolean {
  return unflushed > 1024;
}

export class Connection implements Disposable {
  /** The peer was `lagging`, and is no longer. */
  readonly caughtUp = new Signal();
  readonly #scope = new Scope();
  readonly #socket: UniqueFd;
  readonly #outbox: Outbox;
  readonly #watch = new Slot<Watch>();
  readonly #resumption = new Slot();
  readonly #fdDeadline = new Slot();
  /** Unset if the peer is trusted. */
  readonly #tasks: TaskQueue | undefined;
  readonly #fds: UniqueFd[] = [];
  #reportedFds = 0;
  #reportedBytes = 0;
  /** Received and not handled yet: part of a message or, if `#interrupted`, whole ones too. */
  #unread: Uint8Array = NOTHING;
  #interrupted = false;
  /** The bytes that this peer has just caused to be sent to lagging ones. */
  #bytesToLaggards = 0;
  #bodyStart = 0;
  #bodyEnd = 0;
  #flushDue = false;
  #paused = false;
  #holds = 0;
  #blocked = false;
  /** See `feed`. */
  #sink: Connection | undefined;
  #source: { readonly connection: Connection; readonly backlog: number } | undefined;
  #ended = false;

  /** The peer's messages are handled as `tasks`. Without those it is trusted: it never waits, and any number of fds may be on their way to it. */
  constructor(
    socket: UniqueFd,
    private readonly receiver: Receiver,
    { tasks }: { tasks?: TaskQueue } = {},
  ) {
    this.#listen(socket);
    this.#tasks = tasks;
    this.#socket = this.#scope.use(socket.move());
    this.#scope.defer(() => receiver.closing?.(this.#socket));
    this.#scope.use(this.#watch);
    this.#scope.use(this.#resumption);
    this.#scope.use(this.#fdDeadline);
    this.#outbox = this.#scope.use(new Outbox(this.#socket, !tasks));
    this.#scope.defer(() => this.#fds.splice(0).forEach(dispose));
    this.#reportHoldings();
  }

  get queuedBytes(): number {
    return this.#outbox.size;
  }

  /** It stays this connection's. */
  get socket(): UniqueFd {
    return this.#socket;
  }

  /** Whether the peer has gone, even if its last messages have not been read yet. */
  get hungUp(): boolean {
    return !this.#socket.valid || readiness(this.#socket.get(), 0) !== 0;
  }

  get unreadFds(): number {
    return this.#outbox.unreadFds;
  }

  get lagging(): boolean {
    return this.#outbox.size > LAGGING;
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

  /** Handles no further message, and notices no hang-up, until the result is disposed. The peer must have `tasks`. */
  hold(): Disposable {
    this.#holds++;
    return disposable(() => {
      if (--this.#holds === 0 && !this.#ended) this.#tasks!.defer(this.#takeTurn);
    });
  }

  /** For a connection whose messages are passed on to `sink`: it pauses while more than `backlog` bytes wait there. */
  feed(sink: Connection, backlog: number): void {
    this.#sink = sink;
    sink.#source = { connection: this, backlog };
    sink.#scope.defer(() => (this.paused = false));
  }

  /** The arguments of the message that is being received. The caller owns the fds among them. */
  read(spec: MessageSpec): WireValue[] {
    const values = decode(spec, inbox, this.#bodyStart, this.#bodyEnd, this.#fds);
    // An fd that has waited since an earlier turn must not count twice when its new owner counts it.
    if (this.#reportedFds > 1) this.#reportHoldings();
    return values;
  }

  /** Queues a message, to go with all others of this turn. Fds are borrowed. */
  send(id: number, opcode: number, spec: MessageSpec, values: readonly WireValue[]): void {
    if (this.#scope.disposed) return;
    unflushed++;
    if (this.#outbox.overflowing) return;
    const queued = this.#outbox.size;
    this.#outbox.push(id, opcode, spec, values);
    if (queued > LAGGING && cause && cause !== this && cause.#sink !== this)
      cause.#bytesToLaggards += this.#outbox.size - queued;
    if (this.#outbox.overflowing) {
      const limit = `${LIMITS.unreadBytes} bytes or ${LIMITS.unreadFds} fds`;
      queueMicrotask(() =>
        this.#end(new WaygateError('wire.limit', `more than ${limit} are waiting to be read`)),
      );
    } else if (!this.#flushDue) {
      this.#flushDue = true;
      void RESOLVED.then(this.#flushIfDue);
    }
  }

  /** If tasks wait for this peer, what is queued goes out with their events, in one write. */
  readonly #flushIfDue = (): void => {
    if (this.#flushDue && !this.#tasks?.size) this.flush();
  };

  /** Sends what is queued, as far as the socket takes it. Whoever runs this peer's tasks calls it after them. */
  flush(): void {
    unflushed = 0;
    this.#flushDue = false;
    if (this.#outbox.size === 0 || this.#scope.disposed) return;
    const lagged = this.lagging;
    const result = this.#outbox.flush();
    // A peer that has hung up may have left requests behind, so its end is left for the reading side to find.
    if (PEER_GONE.includes(result)) dispose(this.#outbox);
    else if (result < 0 && result !== WOULD_BLOCK)
      queueMicrotask(() => this.#end(new SystemError('send', result)));
    this.#blocked = result === WOULD_BLOCK;
    this.#updateWatch();
    if (this.#source) this.#source.connection.paused = this.#outbox.size > this.#source.backlog;
    this.#reportHoldings();
    if (lagged && !this.lagging && !this.#ended) this.caughtUp.emit();
  }

  #reportHoldings(): void {
    const fds = 1 + this.#fds.length + this.#outbox.queuedFds - this.#reportedFds;
    const bytes = this.#outbox.heldBytes - this.#reportedBytes;
    this.#reportedFds += fds;
    this.#reportedBytes += bytes;
    if (fds !== 0) this.receiver.holds?.('file descriptors', fds);
    if (bytes !== 0) this.receiver.holds?.('bytes of unread events', bytes);
  }

  #listen(socket: UniqueFd): void {
    this.#watch.set(new Watch(socket.get(), READABLE, (events) => this.#ready(events)));
  }

  #updateWatch(): void {
    const watch = this.#watch.value;
    if (watch) watch.events = (this.#paused ? 0 : READABLE) | (this.#blocked ? WRITABLE : 0);
  }

  #ready(events: number): void {
    if (events & WRITABLE) this.flush();
    if (events !== WRITABLE) this.#askForTurn();
  }

  #askForTurn(): void {
    if (!this.#tasks) this.#takeTurn();
    else if (!this.#tasks.run(this.#takeTurn)) this.#watch.set(undefined);
  }

  readonly #takeTurn = (): void => {
    if (this.#ended || this.#holds > 0) return this.#watch.set(undefined);
    // Replies, and what is passed on, go out before the callback returns, which spares them a microtask.
    const sink = this.#sink ?? this;
    this.#flushDue = sink.#flushDue = true;
    try {
      if (!this.#watch.value) this.#listen(this.#socket);
      cause = this.#tasks && this;
      this.#handle(this.#fill());
      this.receiver.idle?.();
    } catch (error) {
      this.#end(error);
    }
    cause = undefined;
    if (sink !== this) sink.flush();
    this.flush();
    if (!this.#ended && (this.#interrupted || this.#bytesToLaggards > 0)) this.#throttle();
  };

  /** Pauses this peer so that the others get their turn. A lagging peer can then catch up instead of being disconnected. */
  #throttle(): void {
    // Even a watch for nothing reports a hang-up.
    this.#watch.set(undefined);
    const rest = Math.min(this.#bytesToLaggards / THROTTLED_RATE, MAX_THROTTLE);
    if (rest > 0) this.#resumption.set(systemClock.after(rest, () => this.#askForTurn()));
    else this.#tasks!.defer(this.#takeTurn);
    this.#bytesToLaggards = 0;
  }

  /** Returns the number of bytes in the inbox. */
  #fill(): number {
    const { length } = this.#unread;
    if (length > 0) inbox.set(this.#unread);
    const size = this.#interrupted ? WOULD_BLOCK : receive(this.#socket, inbox, length, this.#fds);
    if (size > 0) return length + size;
    if (size === 0 || PEER_GONE.includes(size)) this.#end();
    else if (size !== WOULD_BLOCK) throw new SystemError('receive', size);
    return length;
  }

  #handle(end: number): void {
    let at = 0;
    this.#interrupted = false;
    while (end - at >= HEADER_SIZE && !this.#ended && !this.#interrupted) {
      const header = readWord(inbox, at + 4);
      const length = header >>> 16;
      if (length < HEADER_SIZE || length > MAX_MESSAGE_SIZE || length % 4 !== 0)
        throw new MalformedMessage(`a message cannot be ${length} bytes long`);
      if (end - at < length) break;
      this.#bodyStart = at + HEADER_SIZE;
      this.#bodyEnd = at + length;
      this.receiver.message(readWord(inbox, at), header & 0xffff);
      at += length;
      this.#interrupted =
        at < end && (this.#bytesToLaggards > 0 || this.#holds > 0 || !!this.#tasks?.shouldYield);
    }
    this.#unread = at === end ? NOTHING : Buffer.copyBytesFrom(inbox, at, end - at);
    if (this.#fds.length > LIMITS.unclaimedFds)
      throw new WaygateError(
        'wire.limit',
        `more than ${LIMITS.unclaimedFds} fds came without their messages`,
      );
    // Most turns bring no fd, and leave what they have queued to the flush that follows.
    if (this.#fds.length === 0 && !this.#fdDeadline.value) return;
    this.#reportHoldings();
    this.#setFdDeadline();
  }

  /** Gives unclaimed fds a deadline. If one of them is the peer's own socket, its exit would never show as a hang-up. */
  #setFdDeadline(): void {
    if (this.#fds.length === 0 || !this.#tasks) return this.#fdDeadline.set(undefined);
    const seconds = LIMITS.secondsThatAnFdWaits;
    const expire = (): void => {
      if (this.#paused || this.#holds > 0) this.#setFdDeadline();
      else this.#end(new WaygateError('wire.limit', `an fd has waited ${seconds} s for its message`));
    };
    this.#fdDeadline.set(systemClock.after(1000 * seconds, expire));
  }

  #end(error?: unknown): void {
    if (this.#ended) return;
    this.#ended = true;
    this.receiver.ended(error);
  }

  /** Sends what the socket takes at once, and hangs up. */
  [Symbol.dispose](): void {
    this.#ended = true;
    this.flush();
    dispose(this.#scope);
  }
}
