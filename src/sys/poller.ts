/** Tells when fds are ready, on Node's own loop. Readiness is level-triggered, unless `EDGE` is asked for. */
import { addon } from './addon.js';
import { blamed } from './blame.js';
import { check } from './errors.js';
import { dispose, type Scope } from './scope.js';

const native = addon as {
  pollOpen(batch: Uint32Array, ready: (count: number) => void): number;
  pollControl(epoll: number, operation: number, fd: number, events: number, token: number): number;
  pollHold(hold: number): void;
  pollNow(fd: number, events: number): number;
};

export const READABLE = 0x1;
export const WRITABLE = 0x4;
/** An error or a hang-up. It is reported whether it was asked for or not. */
export const CLOSED = 0x8 | 0x10;
/** Nothing more will arrive on this socket. */
export const SHUT_DOWN = 0x2000;
/** Reports the fd once each time that it becomes ready, so nothing has to be read from it. */
export const EDGE = 1 << 31;

const [ADD, DELETE, MODIFY] = [1, 2, 3];

// Events name a watch by a token, because an earlier callback of the batch may have reused its fd's number.
const callbacks = new Map<number, (events: number) => void>();
/** The batch is a token and its events for each ready fd, and then one word that says whether a turn is under way. */
const [TURN, NO_TURN, CALL_AGAIN] = [2 * 4096, 0, 2];
const batch = new Uint32Array(TURN + 1);
const leftForLast: (() => void)[] = [];
const epoll = check(native.pollOpen(batch, dispatch), 'make an epoll set');
let lastToken = 0;
let holders = 0;

function dispatch(count: number): void {
  for (let i = 0; i < count; i++) callbacks.get(batch[2 * i]!)?.(batch[2 * i + 1]!);
  while (count === 0 && leftForLast.length > 0) leftForLast.shift()!();
}

/** Calls back once the running callback and its microtasks are done. After a watch, that takes no new turn of the loop. */
export function atEndOfTurn(callback: () => void): void {
  if (batch[TURN] === NO_TURN) return void setImmediate(callback);
  batch[TURN] = CALL_AGAIN;
  leftForLast.push(callback);
}

/** Calls back while an fd is ready. Dispose it before the fd is closed. Throws for an fd that cannot be polled. */
export class Watch implements Disposable {
  readonly #fd: number;
  readonly #token: number;
  #events: number;
  #holds = false;

  constructor(fd: number, events: number, ready: (events: number) => void) {
    do lastToken = (lastToken + 1) & 0x7fffffff;
    while (callbacks.has(lastToken));
    this.#fd = fd;
    this.#token = lastToken;
    this.#events = events;
    check(native.pollControl(epoll, ADD, fd, events, this.#token), `poll fd ${fd}`);
    callbacks.set(this.#token, blamed(ready));
    this.keepAlive(true);
  }

  set events(events: number) {
    if (events === this.#events) return;
    this.#events = events;
    check(native.pollControl(epoll, MODIFY, this.#fd, events, this.#token), `poll fd ${this.#fd}`);
  }

  /** Whether this watch keeps the process from exiting, as it does by default. */
  keepAlive(holds: boolean): this {
    if (holds === this.#holds || !callbacks.has(this.#token)) return this;
    this.#holds = holds;
    holders += holds ? 1 : -1;
    if (holders === Number(holds)) native.pollHold(holders);
    return this;
  }

  [Symbol.dispose](): void {
    this.keepAlive(false);
    if (callbacks.delete(this.#token)) native.pollControl(epoll, DELETE, this.#fd, 0, 0);
  }
}

/** Which of `events`, and of `CLOSED`, hold at this moment. */
export function readiness(fd: number, events: number): number {
  return native.pollNow(fd, events);
}

/** Resolves once `fd` is ready. If `scope` ends first, it never does. */
export function whenReady(fd: number, events: number, scope?: Scope): Promise<void> {
  return new Promise((resolve) => {
    const watch: Watch = new Watch(fd, events, () => resolve(dispose(watch)));
    scope?.use(watch);
  });
}
