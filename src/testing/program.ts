/** A program that a test has started. */
import { inspect } from 'node:util';
import { PROGRAM } from '../automation/api/calls.js';
import type { ProgramCalls, WaitOptions } from './generated/calls.js';
import { Handle } from './handle.js';
import type { Remote } from './remote.js';

export interface SpawnedProgram extends ProgramCalls {}

/** A program that `display.spawn` has started. Its output and exit status can still be read after the display has closed. */
export class SpawnedProgram extends Handle {
  static {
    this.offer(PROGRAM);
  }

  readonly #pid: number;
  readonly #name: string;

  /** @internal */
  constructor(display: Remote, pid: number, name: string) {
    super(display.select({ program: pid }));
    this.#pid = pid;
    this.#name = name;
  }

  /** Its process id. */
  get pid(): number {
    return this.#pid;
  }

  /** Resolves with the exit code, or with 128+N for signal N. Reading this tells the display that its end is expected. */
  get exited(): Promise<number> {
    return this.remote.call(PROGRAM.exited, {});
  }

  /** All that it has written to stdout so far, or at least the last 16 million characters. */
  get stdout(): string {
    return this.remote.callSync(PROGRAM.output, { stream: 'stdout' });
  }

  /** All that it has written to stderr so far, or at least the last 16 million characters. */
  get stderr(): string {
    return this.remote.callSync(PROGRAM.output, { stream: 'stderr' });
  }

  /** Waits until stdout or stderr holds `pattern`, and returns the match and its groups. */
  async waitForOutput(pattern: string | RegExp, options: WaitOptions = {}): Promise<string[]> {
    const groups = await this.remote.call(PROGRAM.waitForOutput, { pattern }, options);
    // As in a match of a RegExp, a group that took no part is undefined.
    return groups.map((group) => group ?? undefined!);
  }

  /** @internal */
  [inspect.custom](): string {
    return `${this.#name} (pid ${this.#pid})`;
  }
}
