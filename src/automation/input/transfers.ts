/** Pastes of the test's own clipboard content, while they are under way. */
import type { Socket } from 'node:net';
import { systemClock } from '../../sys/clock.js';
import { orNothing } from '../../sys/errors.js';
import type { UniqueFd } from '../../sys/fd.js';
import { streamTo, TRANSFER_TIMEOUT } from '../../sys/foreign-stream.js';
import { dispose, Slot } from '../../sys/scope.js';

/** A reader beyond this many at once gets an empty file. */
const MAX_TRANSFERS = 64;
/** The timeout starts again after each piece of this many bytes. */
const PIECE = 64 << 10;

export class Transfers implements Disposable {
  readonly #streams = new Set<Socket>();

  /** The fd is a client's: it may be of any kind, and may never be read. */
  start(bytes: Buffer, fd: UniqueFd): void {
    if (this.#streams.size >= MAX_TRANSFERS) return;
    const stream = orNothing(() => streamTo(fd));
    if (!stream) return;
    const timeout = new Slot();
    this.#streams.add(stream);
    stream.on('close', () => {
      this.#streams.delete(stream);
      dispose(timeout);
    });
    const sendFrom = (start: number): void => {
      if (stream.destroyed) return;
      timeout.set(systemClock.after(TRANSFER_TIMEOUT, () => stream.destroy()));
      if (start >= bytes.length) stream.end();
      else stream.write(bytes.subarray(start, start + PIECE), () => sendFrom(start + PIECE));
    };
    sendFrom(0);
  }

  [Symbol.dispose](): void {
    for (const stream of this.#streams) stream.destroy();
  }
}
