/** One paste between an X client and a Wayland client. Either may stall, so every wait has a deadline. */
import type { Socket } from 'node:net';
import { systemClock } from '../../sys/clock.js';
import { messageOf } from '../../sys/errors.js';
import type { UniqueFd } from '../../sys/fd.js';
import { streamFrom, streamTo, TRANSFER_TIMEOUT } from '../../sys/foreign-stream.js';
import { dispose, Scope } from '../../sys/scope.js';
import type { XSession } from '../server/session.js';
import type { XEvent } from '../x11/protocol.js';

/** Thrown from a wait, once the transfer has been given up. */
class Abandoned extends Error {}

export class Transfer implements Disposable {
  readonly scope = new Scope();
  #abandon: (() => void) | undefined;

  constructor(private readonly session: XSession) {}

  /** Runs `work` and then ends. If the transfer is given up, `work` stops at its next wait. */
  run(work: () => Promise<void>): void {
    const { log } = this.session.compositor;
    work()
      .finally(() => dispose(this))
      .catch((error) => error instanceof Abandoned || log.warn(`A paste has failed. ${messageOf(error)}`));
  }

  async wait<T>(step: Promise<T>): Promise<T> {
    using _deadline = systemClock.after(TRANSFER_TIMEOUT, () => dispose(this));
    const result = await new Promise<T>((resolve, reject) => {
      this.#abandon = () => reject(new Abandoned());
      step.then(resolve, this.#abandon);
      if (this.scope.disposed) this.#abandon();
    });
    if (this.scope.disposed) throw new Abandoned();
    return result;
  }

  /** Returns what waits for the next event that `matches`. One that comes before the wait is kept for it. */
  expect(matches: (event: XEvent) => boolean): () => Promise<void> {
    let arrived!: () => void;
    const renew = (): Promise<void> => new Promise((resolve) => (arrived = resolve));
    let next = renew();
    this.scope.use(this.session.x.event.on((event) => matches(event) && arrived()));
    return async () => {
      await this.wait(next);
      next = renew();
    };
  }

  /** Gives `send` the writing end of a pipe, and yields what arrives through it. */
  async *read(send: (fd: UniqueFd) => void): AsyncGenerator<Buffer> {
    const stream = this.#own(streamFrom(send));
    const chunks = stream[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
    for (let chunk; (chunk = (await this.wait(chunks.next())).value);) yield chunk;
  }

  /** Writes `chunks` to a client's fd, which is borrowed. */
  async write(fd: UniqueFd, chunks: AsyncIterable<Buffer>): Promise<void> {
    const stream = this.#own(streamTo(fd));
    const closed = new Promise((resolve) => stream.on('close', resolve));
    for await (const chunk of chunks) {
      const error = await this.wait(new Promise((resolve) => stream.write(chunk, resolve)));
      if (error) return;
    }
    stream.end();
    await this.wait(closed);
  }

  #own(stream: Socket): Socket {
    this.scope.defer(() => stream.destroy());
    return stream;
  }

  [Symbol.dispose](): void {
    dispose(this.scope);
    this.#abandon?.();
  }
}
