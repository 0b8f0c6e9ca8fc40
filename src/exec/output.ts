/** Puts what a program prints into the log, with a record for each line, so that it cannot pass for the daemon's own. */
import { constants, readSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';
import { systemClock } from '../sys/clock.js';
import { orNothing } from '../sys/errors.js';
import { pipe, UniqueFd } from '../sys/fd.js';
import type { Logger } from '../sys/log.js';
import { READABLE, Watch } from '../sys/poller.js';
import { dispose, Scope, Slot } from '../sys/scope.js';

/** In characters. A longer line takes several records. */
const MAX_LINE = 4096;
/** In milliseconds: how long a line may wait for its end, and how long the program waits for a log that is behind. */
const [LINE_PATIENCE, BACKLOG_PAUSE] = [250, 50];
/** A turn of the loop reads only this much, since each byte could make a record. */
const chunk = Buffer.alloc(1024);
const PIPE_CHUNKS = 64;

export class OutputLog implements Disposable {
  /** The program's stdout and stderr. Dispose it once the program has it. */
  readonly writeEnd: UniqueFd;
  /** What each record says of the program. */
  fields: Readonly<Record<string, unknown>> = {};
  readonly #scope: Scope;
  readonly #readEnd: UniqueFd;
  readonly #watch = new Slot();
  readonly #lineTimer = new Slot();
  readonly #decoder = new StringDecoder();
  #line = '';

  constructor(private readonly log: Logger) {
    using scope = new Scope();
    const ends = pipe();
    using blocking = ends[0];
    this.writeEnd = scope.use(ends[1]);
    // The program can open its pipe for reading too, and take the bytes that the poll has announced.
    this.#readEnd = scope.use(UniqueFd.open(`/proc/self/fd/${blocking.get()}`, constants.O_NONBLOCK));
    scope.use(this.#watch);
    scope.use(this.#lineTimer);
    this.#listen();
    this.#scope = scope.move();
  }

  #listen(): void {
    const ready = (): unknown =>
      this.log.behind()
        ? this.#watch.set(systemClock.after(BACKLOG_PAUSE, () => this.#listen()))
        : this.#read();
    this.#watch.set(new Watch(this.#readEnd.get(), READABLE, ready).keepAlive(false));
  }

  /** Returns whether there may be more. */
  #read(): boolean {
    const size = orNothing(() => readSync(this.#readEnd.get(), chunk));
    if (size === undefined) return false;
    const lines = (this.#line + this.#decoder.write(chunk.subarray(0, size))).split('\n');
    this.#line = lines.pop()!;
    for (const line of lines) this.#record(line);
    if (size === 0 || this.#line.length >= MAX_LINE) this.#flush();
    if (size === 0) dispose(this.#scope);
    else this.#lineTimer.set(this.#line ? systemClock.after(LINE_PATIENCE, () => this.#flush()) : undefined);
    return size > 0;
  }

  #flush(): void {
    this.#record(this.#line);
    this.#line = '';
  }

  #record(text: string): void {
    if (text) this.log.info('output', { ...this.fields, text });
  }

  /** Logs what is in the pipe now, so that a program's last words come before the record of its exit. */
  catchUp(): void {
    for (let count = 0; count <= PIPE_CHUNKS && !this.log.behind() && this.#read(); count++);
  }

  [Symbol.dispose](): void {
    this.catchUp();
    this.#flush();
    dispose(this.#scope);
  }
}
