/** The serials and times on input events. A serial is a client's proof that the user has just dealt with it. */
import type { Clock } from '../../sys/clock.js';
import { Signal } from '../../sys/signal.js';
import type { Client } from '../../wire/client.js';
import { RecentInput } from '../../wire/recent-input.js';
import type { Server } from '../../wire/server.js';

const REMEMBERED = 64;

export class Serials {
  /** The client that has had the latest key, button or touch. */
  latestHolder: Client | undefined;
  readonly recentInput: RecentInput;
  /** A key, a button or a finger is about to go down in this client. */
  readonly pressing = new Signal<[Client]>();
  readonly #issued = new WeakMap<Client, number[]>();

  constructor(
    private readonly server: Server,
    private readonly clock: Clock,
  ) {
    this.recentInput = new RecentInput(clock);
  }

  time(): number {
    return Math.floor(this.clock.now());
  }

  /** A new serial, which `holder` can then show as proof. */
  serial(holder?: Client): number {
    const serial = this.server.nextSerial();
    if (holder) this.#issued.set(holder, [...(this.#issued.get(holder) ?? []).slice(1 - REMEMBERED), serial]);
    this.latestHolder = holder ?? this.latestHolder;
    return serial;
  }

  /** The serial of a press that goes to `holder`. */
  press(holder: Client | undefined): number {
    if (holder) {
      this.recentInput.pressed(holder);
      this.pressing.emit(holder);
    }
    return this.serial(holder);
  }

  /** The serial of a button or a finger that comes up. */
  release(holder: Client | undefined): number {
    if (holder) this.recentInput.released(holder);
    return this.serial(holder);
  }

  /** Whether `serial` was issued before `other`. Serials wrap around, and one that was never issued is the oldest. */
  isOlder(serial: number, other: number): boolean {
    const now = this.serial();
    return (now - serial) >>> 0 > (now - other) >>> 0;
  }

  /** Whether `serial` is that of one of the client's latest keys, buttons, touches or keyboard entries. */
  wasIssued(client: Client, serial: number): boolean {
    return this.#issued.get(client)?.includes(serial) ?? false;
  }
}
