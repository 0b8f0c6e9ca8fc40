/** One paste between an X client and a Wayland client. Either may stall, so every wait has a deadline. */
import { Socket } from 'node:net';
import { startCommand } from '../../exec/child.js';
import { systemClock } from '../../sys/clock.js';
import { messageOf, unwrap } from '../../sys/errors.js';
import { pipe, type UniqueFd } from '../../sys/fd.js';
import { dispose, Scope } from '../../sys/scope.js';
import type { XSession } from '../server/session.js';
import type { XEvent } from '../x11/protocol.js';

/** In milliseconds, for each step. */
const DEADLINE = 30_000;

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
    using _deadline = systemClock.after(DEADLINE, () => dispose(this));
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
    const ends = pipe();
    const stream = this.#own(new Socket({ fd: ends[0].release(), writable: false }));
    {
      using writeEnd = ends[1];
      send(writeEnd);
    }
    const chunks = stream[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
    for (let chunk; (chunk = (await this.wait(chunks.next())).value);) yield chunk;
  }

  /**
   * Writes `chunks` to a client's fd, which is borrowed. It may be a file of any kind, and its client can make it
   * blocking at any moment, so `cat` does the writing.
   */
  async write(fd: UniqueFd, chunks: AsyncIterable<Buffer>): Promise<void> {
    const ends = pipe();
    const stream = this.#own(new Socket({ fd: ends[1].release(), readable: false }));
    let writer;
    {
      using readEnd = ends[0];
      const fds = new Map([[0, readEnd.get()]]).set(1, fd.get());
      writer = this.scope.use(unwrap(startCommand(['cat'], { env: { PATH: process.env.PATH }, fds })));
    }
    for await (const chunk of chunks) {
      const error = await this.wait(new Promise((resolve) => stream.write(chunk, resolve)));
      if (error) return;
    }
    stream.destroy();
    await this.wait(writer.exited);
  }

  #own(stream: Socket): Socket {
    this.scope.defer(() => stream.destroy());
    return stream.on('error', () => {});
  }

  [Symbol.dispose](): void {
    dispose(this.scope);
    this.#abandon?.();
  }
}
