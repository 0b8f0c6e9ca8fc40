/** The pings that one xdg_wm_base has not answered yet. */
import { disposable } from '../../sys/scope.js';
import type { XdgWmBase } from '../../wire/generated/xdg-shell.js';

export class Pings {
  readonly #waiting = new Map<number, () => void>();

  constructor(private readonly base: XdgWmBase) {
    base.scope.defer(() => this.#waiting.forEach((_, serial) => this.answer(serial)));
  }

  send(answered: () => void): Disposable {
    const serial = this.base.client.server.nextSerial();
    this.#waiting.set(serial, answered);
    this.base.sendPing(serial);
    return disposable(() => this.#waiting.delete(serial));
  }

  answer(serial: number): void {
    const answered = this.#waiting.get(serial);
    this.#waiting.delete(serial);
    answered?.();
  }
}
