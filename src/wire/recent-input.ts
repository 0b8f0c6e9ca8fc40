/** The rule of `needs_input`: a client may read a selection only just after the user has pressed something in it. */
import type { Clock } from '../sys/clock.js';
import type { Client } from './client.js';

/** In milliseconds: how long a press counts. */
export const INPUT_LASTS = 3000;
/** In milliseconds. The keyboard passes between a window and its menu within this time, and no user copies so fast. */
const FOCUS_GAP = 250;

export class RecentInput {
  /** Without it, every client may read. */
  required = false;
  readonly #pressedAt = new WeakMap<Client, number>();
  readonly #leftAt = new WeakMap<Client, number>();

  constructor(private readonly clock: Clock) {}

  /** A key, a button or a finger has gone down in the client. */
  pressed(client: Client): void {
    this.#pressedAt.set(client, this.clock.now());
  }

  /** A button or a finger has come up, which is when a menu acts. It counts only for a client that has had a press. */
  released(client: Client): void {
    if (this.#pressedAt.has(client)) this.pressed(client);
  }

  left(client: Client): void {
    this.#leftAt.set(client, this.clock.now());
  }

  /** The client has got the keyboard. If the user has been elsewhere meanwhile, earlier presses no longer count. */
  entered(client: Client): void {
    const latest = Math.max(this.#pressedAt.get(client) ?? -Infinity, this.#leftAt.get(client) ?? -Infinity);
    if (this.clock.now() - latest > FOCUS_GAP) this.#pressedAt.delete(client);
  }

  allows(client: Client): boolean {
    if (!this.required || client.access.grants.has('clipboard')) return true;
    return this.clock.now() - (this.#pressedAt.get(client) ?? -Infinity) <= INPUT_LASTS;
  }
}
