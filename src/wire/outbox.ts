/** The messages and fds that wait for a socket to take them. */
import type { UniqueFd } from '../sys/fd.js';
import { dispose } from '../sys/scope.js';
import { peerHasReadAll, send } from '../sys/socket.js';
import { encode, MAX_MESSAGE_SIZE, type WireValue } from './codec.js';
import { LIMITS } from './limits.js';
import type { MessageSpec } from './spec.js';

/** libwayland silently drops any more than this that come with one write. */
const FDS_PER_WRITE = 28;
const INITIAL_SIZE = 2 * MAX_MESSAGE_SIZE;

export class Outbox implements Disposable {
  #bytes = Buffer.alloc(INITIAL_SIZE);
  #start = 0;
  #end = 0;
  /** Each with the offset of its message. */
  #fds: { readonly fd: UniqueFd; at: number }[] = [];
  #fdsInFlight = 0;

  /** A trusted peer can be relied on to read the fds that are on their way to it. */
  constructor(
    private readonly socket: UniqueFd,
    private readonly trusted: boolean,
  ) {}

  get size(): number {
    return this.#end - this.#start;
  }

  get queuedFds(): number {
    return this.#fds.length;
  }

  /** The fds that are queued, or have been sent and may not have been read. */
  get unreadFds(): number {
    this.#recountFds();
    return this.#fds.length + this.#fdsInFlight;
  }

  /** The memory that waiting messages tie up. */
  get heldBytes(): number {
    return this.size > 0 ? this.#bytes.length : 0;
  }

  get overflowing(): boolean {
    return this.#exceeds(1);
  }

  get congested(): boolean {
    this.#recountFds();
    return this.#exceeds(1 / 2);
  }

  /** The kernel counts fds in flight against our own limit, so a peer that never reads must not pile them up. */
  #exceeds(share: number): boolean {
    const fds = this.#fds.length + this.#fdsInFlight;
    return this.size > share * LIMITS.unreadBytes || fds > share * LIMITS.unreadFds;
  }

  #recountFds(): void {
    if (this.#fdsInFlight > 0 && peerHasReadAll(this.socket)) this.#fdsInFlight = 0;
  }

  /** The fds among `values` are copied. */
  push(id: number, opcode: number, spec: MessageSpec, values: readonly WireValue[]): void {
    if (this.#bytes.length - this.#end < MAX_MESSAGE_SIZE) this.#makeRoom();
    const at = this.#end;
    const end = encode(id, opcode, spec, values, this.#bytes, at);
    for (let index = 0; index < values.length; index++) {
      if (spec.args[index]!.type !== 'fd') continue;
      this.#recountFds();
      this.#fds.push({ fd: (values[index] as UniqueFd).dup(), at });
    }
    this.#end = end;
  }

  /** Sends what the socket takes. Returns 0 if that was everything, or else -errno. */
  flush(): number {
    while (this.size > 0) {
      const sent =
        this.#fds.length > 0 ? this.#sendWithFds() : send(this.socket, this.#bytes, this.#start, this.#end);
      if (sent < 0) return sent;
      this.#start += sent;
    }
    this.#start = this.#end = 0;
    if (this.#bytes.length > 8 * INITIAL_SIZE) this.#bytes = Buffer.alloc(INITIAL_SIZE);
    return 0;
  }

  #sendWithFds(): number {
    // An fd may arrive before its message, never after it.
    const fds = this.#fds.slice(0, FDS_PER_WRITE).map(({ fd }) => fd);
    const end = Math.max(this.#fds[FDS_PER_WRITE]?.at ?? this.#end, this.#start + 1);
    const sent = send(this.socket, this.#bytes, this.#start, end, fds);
    if (sent < 0) return sent;
    if (!this.trusted) this.#fdsInFlight += fds.length;
    this.#fds.splice(0, fds.length);
    fds.forEach(dispose);
    return sent;
  }

  #makeRoom(): void {
    const bytes = Buffer.alloc(2 * this.size + INITIAL_SIZE);
    this.#end = this.#bytes.copy(bytes, 0, this.#start, this.#end);
    for (const entry of this.#fds) entry.at -= this.#start;
    this.#bytes = bytes;
    this.#start = 0;
  }

  /** Drops what has not been sent. */
  [Symbol.dispose](): void {
    for (const { fd } of this.#fds.splice(0)) dispose(fd);
    this.#start = this.#end = 0;
  }
}
