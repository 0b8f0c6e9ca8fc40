/** What a child writes to one of its streams. */
import { constants, readSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { orNothing } from '../../sys/errors.js';
import { pipe, UniqueFd } from '../../sys/fd.js';
import { READABLE, readiness, Watch } from '../../sys/poller.js';
import { dispose, Scope } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';

/** Characters. Of a longer text, the end is kept. */
const KEPT = 16 << 20;
/** As much as a pipe can be made to hold without privileges. */
const chunk = Buffer.allocUnsafeSlow(1 << 20);

export class Transcript implements Disposable {
  readonly grew = new Signal<[text: string]>();
  /** Nobody can write any more. */
  readonly closed = new Signal();
  /** The child's end. Dispose it once the child has it. */
  readonly writeEnd: UniqueFd;
  text = '';
  readonly #scope = new Scope();
  readonly #readEnd: UniqueFd;
  readonly #decoder = new StringDecoder();

  constructor() {
    const [blocking, writeEnd] = pipe();
    using _blocking = blocking;
    this.writeEnd = this.#scope.use(writeEnd);
    // The child can open its pipe for reading too, and empty it between our poll and our read.
    const readEnd = UniqueFd.open(
      `/proc/self/fd/${blocking.get()}`,
      constants.O_RDONLY | constants.O_NONBLOCK,
    );
    this.#readEnd = this.#scope.use(readEnd);
    this.#scope.use(new Watch(readEnd.get(), READABLE, () => this.catchUp()));
  }

  get open(): boolean {
    return !this.#scope.disposed;
  }

  lastLines(count: number): string[] {
    return this.text
      .slice(-4096)
      .split('\n')
      .filter((line) => line.trim())
      .slice(-count);
  }

  /** Takes in all that has been written so far. */
  catchUp(): void {
    if (!this.open || !readiness(this.#readEnd.get(), READABLE)) return;
    const size = orNothing(() => readSync(this.#readEnd.get(), chunk));
    if (size === undefined) return;
    const text = size > 0 ? this.#decoder.write(chunk.subarray(0, size)) : this.#decoder.end();
    this.text += text;
    if (this.text.length > 2 * KEPT) this.text = this.text.slice(-KEPT);
    if (text) this.grew.emit(text);
    if (size > 0) return;
    dispose(this);
    this.closed.emit();
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
