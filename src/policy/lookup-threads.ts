/** Lets the loop ask about files without ever waiting for one. The lookups that could wait are made by threads. */
import { readSync } from 'node:fs';
import { addon } from '../sys/addon.js';
import type { Clock } from '../sys/clock.js';
import { check, WaygateError } from '../sys/errors.js';
import { UniqueFd } from '../sys/fd.js';
import type { Logger } from '../sys/log.js';
import { READABLE, whenReady } from '../sys/poller.js';
import { dispose, Scope } from '../sys/scope.js';
import { type Programs, ProgramsIn, type TrustedProgram, trustedProgram } from './files.js';
import { FileView, type Lookup, newAnswer } from './lookup.js';

const native = addon as { lookUpLater(question: number, path: string): number };

export const LOOKUP_LIMITS = {
  /** How long one launch waits for its files. */
  seconds: 30,
  /** How many lookups of one launch may go to threads. */
  perLaunch: 256,
  /** How many threads may wait at once. Nothing can end one whose server never answers. */
  threads: 256,
} as const;

function keyOf({ question, path, mount }: Lookup): string {
  return `${question} ${mount} ${path}`;
}

function overLimit(what: string): WaygateError {
  return new WaygateError('exec.slow-files', `over the limit of ${what}`);
}

/** Once it is disposed, what still waits is never settled. */
export class LookupThreads implements Disposable {
  /** All who need the same answer share one thread, so a dead mount costs only one, however often it is named. */
  readonly #running = new Map<string, Promise<Int32Array>>();
  readonly #waits = new Set<Disposable>();

  constructor(
    private readonly owner: number,
    private readonly clock: Clock,
    private readonly log: Logger,
  ) {}

  /**
   * Returns what `ask` makes of the files: at once if they are local, and otherwise as a promise. `ask` must have no
   * effects. Whenever it needs a thread's answer, its result is thrown away, and it runs again once that has come.
   */
  run<T>(ask: (programs: Programs) => T): T | Promise<T> {
    const first = this.#attempt(ask);
    return 'value' in first ? first.value : this.#persist(ask, first);
  }

  /** Finds and checks a program that the config names. It fails if that cannot be run. */
  program(name: string): TrustedProgram | Promise<TrustedProgram> {
    return this.run((programs) => trustedProgram(programs, name));
  }

  #attempt<T>(ask: (programs: Programs) => T, answers?: Map<string, Int32Array>): { value: T } | Lookup {
    let wanted: Lookup | undefined;
    const view = new FileView(this.owner, (lookup) => {
      const answer = answers?.get(keyOf(lookup));
      if (!answer) wanted ??= lookup;
      return answer;
    });
    try {
      const value = ask(new ProgramsIn(view));
      return wanted ?? { value };
    } catch (error) {
      if (wanted) return wanted;
      throw error;
    }
  }

  async #persist<T>(ask: (programs: Programs) => T, wanted: Lookup): Promise<T> {
    const { seconds, perLaunch } = LOOKUP_LIMITS;
    const answers = new Map<string, Int32Array>();
    using scope = this.#newWait();
    const late = new Promise<void>((resolve) => scope.use(this.clock.after(1000 * seconds, resolve)));
    while (answers.size < perLaunch) {
      const answer = await Promise.race([this.#start(wanted), late]);
      if (!answer) {
        this.log.warn('a file system does not answer', { path: wanted.path });
        throw overLimit(`${seconds} s for a file system to answer`);
      }
      const next = this.#attempt(ask, answers.set(keyOf(wanted), answer));
      if ('value' in next) return next.value;
      wanted = next;
    }
    throw overLimit(`${perLaunch} lookups on file systems that are not local`);
  }

  #start(lookup: Lookup): Promise<Int32Array> {
    const key = keyOf(lookup);
    if (this.#running.has(key)) return this.#running.get(key)!;
    const { threads } = LOOKUP_LIMITS;
    if (this.#running.size >= threads) throw overLimit(`${threads} lookups that wait for a file system`);
    const reply = new UniqueFd(check(native.lookUpLater(lookup.question, lookup.path), 'start a lookup'));
    const answer = this.#receive(reply).finally(() => this.#running.delete(key));
    this.#running.set(key, answer);
    return answer;
  }

  async #receive(reply: UniqueFd): Promise<Int32Array> {
    using scope = this.#newWait();
    await whenReady(scope.use(reply).get(), READABLE, scope);
    const answer = newAnswer();
    if (readSync(reply.get(), answer) < answer.byteLength)
      throw new WaygateError('exec.slow-files', 'no thread could be started for a lookup');
    return answer;
  }

  #newWait(): Scope {
    const scope = new Scope();
    this.#waits.add(scope);
    scope.defer(() => this.#waits.delete(scope));
    return scope;
  }

  [Symbol.dispose](): void {
    this.#waits.forEach(dispose);
  }
}
