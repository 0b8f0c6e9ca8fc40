/** Writes lines to an fd that other processes share, such as stderr, without ever waiting for its reader. */
import { writeSync } from 'node:fs';
import { readiness, Watch, WRITABLE } from './poller.js';
import { Slot } from './scope.js';

/** A pipe that polls writable takes this much without blocking. O_NONBLOCK would affect the other holders. */
const PIPE_BUF = 4096;
const MAX_QUEUED_BYTES = 1 << 20;

export class LineWriter {
  readonly #queue: Buffer[] = [];
  readonly #watch = new Slot<Watch>();
  #queuedBytes = 0;
  #dropped = 0;

  /** `lossNotice` makes the line that tells a stalled reader how many lines it has missed. */
  constructor(
    private readonly fd: number,
    private readonly lossNotice: (lines: number) => string,
  ) {}

  get behind(): boolean {
    return this.#queuedBytes > 0;
  }

  /** Whether the next line would be lost. */
  get dropping(): boolean {
    return this.#dropped > 0 || this.#queuedBytes > MAX_QUEUED_BYTES;
  }

  write(line: string): void {
    if (this.dropping) this.#dropped++;
    else this.#enqueue(line);
    this.#drain();
  }

  #enqueue(line: string): void {
    const bytes = Buffer.from(line);
    this.#queue.push(bytes);
    this.#queuedBytes += bytes.length;
  }

  #drain(): void {
    for (let bytes; (bytes = this.#queue[0]);) {
      const written = readiness(this.fd, WRITABLE) ? this.#writeSome(bytes) : 0;
      if (written === 0) {
        if (!this.#watch.value)
          this.#watch.set(new Watch(this.fd, WRITABLE, () => this.#drain()).keepAlive(false));
        return;
      }
      this.#queuedBytes -= written;
      if (written < bytes.length) this.#queue[0] = bytes.subarray(written);
      else this.#queue.shift();
      if (this.#queue.length === 0 && this.#dropped > 0) {
        this.#enqueue(this.lossNotice(this.#dropped));
        this.#dropped = 0;
      }
    }
    this.#watch.set(undefined);
  }

  #writeSome(bytes: Buffer): number {
    try {
      return writeSync(this.fd, bytes, 0, Math.min(bytes.length, PIPE_BUF));
    } catch (error) {
      // A closed pipe or a full disk loses the line; there is nowhere left to report that.
      return (error as NodeJS.ErrnoException).code === 'EAGAIN' ? 0 : bytes.length;
    }
  }
}
