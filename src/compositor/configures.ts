/** The configure events that a surface has been sent and has not answered yet. */
import { Buffered } from './commit.js';
import type { Surface } from './surface.js';

/** A client that is this far behind has stopped answering, and the oldest are forgotten. */
const REMEMBERED = 1024;

/** `T` is what a configure asks for. It comes into force with the first commit after its acknowledgement. */
export class Configures<T> {
  readonly #unanswered: { readonly serial: number; readonly value: T }[] = [];
  readonly #acknowledged: Buffered<T | undefined>;

  constructor(private readonly surface: Surface) {
    this.#acknowledged = new Buffered<T | undefined>(surface, 'configure', undefined);
  }

  get current(): T | undefined {
    return this.#acknowledged.current;
  }

  /** What the next commit will bring into force. */
  get acknowledged(): T | undefined {
    return this.#acknowledged.pending;
  }

  /** Whether the last configure has been acknowledged. */
  get answered(): boolean {
    return this.#unanswered.length === 0;
  }

  /** Returns the serial to send. */
  issue(value: T): number {
    const serial = this.surface.client.server.nextSerial();
    if (this.#unanswered.push({ serial, value }) > REMEMBERED) this.#unanswered.shift();
    return serial;
  }

  /** False if there is no such configure. */
  acknowledge(serial: number): boolean {
    const index = this.#unanswered.findIndex((one) => one.serial === serial);
    if (index >= 0) this.#acknowledged.pending = this.#unanswered.splice(0, index + 1).at(-1)!.value;
    return index >= 0;
  }
}
