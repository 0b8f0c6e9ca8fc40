/** The socket under an X connection. It never blocks, and reads a little at a time so that others get their turn. */
import { EventEmitter } from 'node:events';
import { WaygateError } from '../../sys/errors.js';
import type { UniqueFd } from '../../sys/fd.js';
import { READABLE, Watch, WRITABLE } from '../../sys/poller.js';
import { dispose } from '../../sys/scope.js';
import { receive, send, WOULD_BLOCK } from '../../sys/socket.js';

/** An event takes 32 bytes, and can cost as much as there are X windows. */
const READ_SIZE = 2 << 10;
/** A client that has grabbed the server can make us send requests while the server reads none of them. */
const MAX_UNSENT_BYTES = 8 << 20;

/** Runs a read, now or soon, in the time of whoever pays for it. A read that is waiting already is not added again. */
export type Schedule = (read: () => void) => void;

/** Emits `data`, as the `x11` package expects of a stream. */
export class X11Transport extends EventEmitter implements Disposable {
  readonly #socket: UniqueFd;
  readonly #watch: Watch;
  #unsent: Buffer[] = [];
  #unsentBytes = 0;

  /** Takes over `socket`. `ended` also gets whatever a listener throws. */
  constructor(
    socket: UniqueFd,
    private readonly ended: (error?: unknown) => void,
    schedule: Schedule,
  ) {
    super();
    this.#watch = new Watch(socket.get(), READABLE, (events) => {
      if (events & WRITABLE) this.#flush();
      if (events & ~WRITABLE) schedule(this.#read);
    });
    this.#socket = socket.move();
  }

  write(bytes: Buffer): boolean {
    if (!this.#socket.valid || this.#unsentBytes > MAX_UNSENT_BYTES) return true;
    if (this.#unsent.push(Buffer.from(bytes)) === 1) queueMicrotask(() => this.#flush());
    if ((this.#unsentBytes += bytes.length) > MAX_UNSENT_BYTES)
      queueMicrotask(() => this.ended(overloaded()));
    return true;
  }

  #flush(): void {
    if (!this.#socket.valid || this.#unsentBytes === 0) return;
    const bytes = this.#unsent.length > 1 ? Buffer.concat(this.#unsent) : this.#unsent[0]!;
    const sent = send(this.#socket, bytes);
    if (sent < 0 && sent !== WOULD_BLOCK) return this.ended();
    const rest = bytes.subarray(Math.max(sent, 0));
    this.#unsent = rest.length > 0 ? [rest] : [];
    this.#unsentBytes = rest.length;
    this.#watch.events = READABLE | (rest.length > 0 ? WRITABLE : 0);
  }

  readonly #read = (): void => {
    if (!this.#socket.valid) return;
    const bytes = Buffer.allocUnsafe(READ_SIZE);
    const size = receive(this.#socket, bytes, 0, []);
    if (size === WOULD_BLOCK) return;
    if (size <= 0) return this.ended();
    try {
      this.emit('data', bytes.subarray(0, size));
    } catch (error) {
      this.ended(error);
    }
  };

  [Symbol.dispose](): void {
    dispose(this.#watch);
    dispose(this.#socket);
  }
}

export function overloaded(): WaygateError {
  return new WaygateError('xwayland.overloaded', 'An X client keeps the X server from answering.');
}
