/** What a child writes to one of its streams. */
import { readSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { pipe, type UniqueFd } from '../../sys/fd.js';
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
    const [readEnd, writeEnd] = pipe();
    this.#readEnd = this.#scope.use(readEnd);
    this.writeEnd = this.#scope.use(writeEnd);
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
    const size = readSync(this.#readEnd.get(), chunk);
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
