/** A program that a test has started. */
import { constants } from 'node:os';
import { inspect } from 'node:util';
import { oneOf, show } from '../sys/options.js';
import type { Grant } from '../wire/access.js';
import { check, PATTERN } from './checks.js';
import type { Driver } from './driver.js';
import type { Run } from './run.js';
import { NotYet, type WaitOptions } from './step.js';

export interface SpawnOptions {
  /** On top of the display's `env`. `undefined` removes a variable. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly cwd?: string;
  /** For the program's first connection. */
  readonly grants?: readonly Grant[];
}

export class Program {
  /** @internal */
  readonly run: Run;
  readonly #driver: Driver;

  /** @internal */
  constructor(driver: Driver, run: Run) {
    this.#driver = driver;
    this.run = run;
  }

  get pid(): number {
    return this.run.child.pid;
  }

  /** The exit code, or 128+N for signal N. */
  get exited(): Promise<number> {
    this.run.accountedFor = true;
    return this.run.child.exited.then(({ status }) => status);
  }

  /** All that it has written so far. */
  get stdout(): string {
    return this.run.stdout.text;
  }

  get stderr(): string {
    return this.run.stderr.text;
  }

  /** Waits until stdout or stderr holds `pattern`, and returns the match and its groups. */
  waitForOutput(pattern: string | RegExp, options: WaitOptions = {}): Promise<string[]> {
    const { run } = this;
    const search = (text: string): string[] | undefined => {
      if (typeof pattern === 'string') return text.includes(pattern) ? [pattern] : undefined;
      return new RegExp(pattern).exec(text)?.slice();
    };
    return this.#driver.perform(
      { kind: 'wait', on: run.name, method: 'waitForOutput', args: [pattern], options, run },
      (step) => {
        check('The pattern', pattern, PATTERN);
        return step.until(
          `${run.name} to print ${show(pattern)}`,
          () =>
            search(this.stdout) ??
            search(this.stderr) ??
            new NotYet(
              this.stdout ? `its stdout ends in ${show(this.stdout.slice(-200))}` : 'its stdout is empty',
            ),
        );
      },
    );
  }

  /** As `exited`, but with a deadline. */
  waitForExit(options: WaitOptions = {}): Promise<number> {
    const { run, exited } = this;
    return this.#driver.perform(
      { kind: 'wait', on: run.name, method: 'waitForExit', options, run },
      async (step) => {
        await step.until(
          `${run.name} to exit`,
          () => !run.child.running || new NotYet('it is still running'),
        );
        return exited;
      },
    );
  }

  /** Signals its process group. */
  kill(signal: NodeJS.Signals = 'SIGTERM'): void {
    check('The signal', signal, oneOf(Object.keys(constants.signals)));
    this.run.accountedFor = true;
    this.run.child.kill(signal);
  }

  /** @internal */
  [inspect.custom](): string {
    return this.run.toString();
  }
}
