/** The configure events that a surface has been sent and has not answered yet. */
import type { Scope } from '../sys/scope.js';
import { LIMITS } from '../wire/limits.js';
import { Buffered } from './commit.js';
import type { Surface } from './surface.js';

/** A surface that is this far behind has stopped answering, and the oldest are forgotten. */
const REMEMBERED = 1024;
/** The same, for a surface whose client is past its limit. */
const REMEMBERED_AT_LEAST = 8;

/** `T` is what a configure asks for. It comes into force with the first commit after its acknowledgement. */
export class Configures<T> {
  readonly #unanswered: { readonly serial: number; readonly value: T }[] = [];
  readonly #acknowledged: Buffered<T | undefined>;

  /** They are forgotten when `scope` ends. */
  constructor(
    private readonly surface: Surface,
    scope: Scope,
  ) {
    scope.defer(() => this.#forget(this.#unanswered.length));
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
    const crowded = this.surface.client.count('open configures', 1) > LIMITS.openConfigures;
    if (this.#unanswered.push({ serial, value }) > (crowded ? REMEMBERED_AT_LEAST : REMEMBERED))
      this.#forget(1);
    return serial;
  }

  /** False if there is no such configure. */
  acknowledge(serial: number): boolean {
    const index = this.#unanswered.findIndex((one) => one.serial === serial);
    if (index >= 0) this.#acknowledged.pending = this.#unanswered[index]!.value;
    this.#forget(index + 1);
    return index >= 0;
  }

  #forget(count: number): void {
    this.#unanswered.splice(0, count);
    this.surface.client.count('open configures', -count);
  }
}
