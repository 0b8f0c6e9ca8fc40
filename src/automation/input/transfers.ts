/** Pastes of the test's own clipboard content, while they are under way. */
import { fstatSync, writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import type { UniqueFd } from '../../sys/fd.js';

/** A reader beyond this many at once gets an empty file. */
const MAX_TRANSFERS = 64;

export class Transfers implements Disposable {
  readonly #streams = new Set<Socket>();

  /** The fd is a client's: it may be of any kind, and may never be read. */
  start(bytes: Buffer, fd: UniqueFd): void {
    if (this.#streams.size >= MAX_TRANSFERS) return;
    try {
      if (fstatSync(fd.get()).isFile()) return writeFileSync(fd.get(), bytes);
      using copy = fd.dup();
      const stream = new Socket({ fd: copy.get(), readable: false });
      copy.release();
      this.#streams.add(stream);
      stream.on('error', () => {}).on('close', () => this.#streams.delete(stream));
      stream.end(bytes, () => stream.destroy());
    } catch {
      // It cannot be written to, and its reader gets nothing.
    }
  }

  [Symbol.dispose](): void {
    for (const stream of this.#streams) stream.destroy();
  }
}
