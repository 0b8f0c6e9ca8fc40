/** A program that a test has started. */
import { inspect } from 'node:util';
import type { Grant } from '../wire/access.js';
import type { Remote } from './remote.js';
import type { WaitOptions } from './viewable.js';

/** How to start a program. */
export interface SpawnOptions {
  /** Variables to set on top of the display's `env`. The value `undefined` removes a variable. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** The program's working directory. The default is the test's. */
  readonly cwd?: string;
  /** Privileges for the program's first Wayland connection, such as `screen-capture`. */
  readonly grants?: readonly Grant[];
}

/** A program that `display.spawn` has started. Its output and exit status can still be read after the display has closed. */
export class SpawnedProgram {
  readonly #remote: Remote;
  readonly #pid: number;
  readonly #name: string;

  /** @internal */
  constructor(display: Remote, pid: number, name: string) {
    this.#remote = display.select({ program: pid });
    this.#pid = pid;
    this.#name = name;
  }

  /** Its process id. */
  get pid(): number {
    return this.#pid;
  }

  /** Resolves with the exit code, or with 128+N for signal N. Reading this tells the display that its end is expected. */
  get exited(): Promise<number> {
    return this.#remote.call('exited');
  }

  /** All that it has written to stdout so far, or at least the last 16 million characters. */
  get stdout(): string {
    return this.#remote.callSync('output', { stream: 'stdout' });
  }

  /** All that it has written to stderr so far, or at least the last 16 million characters. */
  get stderr(): string {
    return this.#remote.callSync('output', { stream: 'stderr' });
  }

  /** Waits until stdout or stderr holds `pattern`, and returns the match and its groups. */
  async waitForOutput(pattern: string | RegExp, options: WaitOptions = {}): Promise<string[]> {
    const groups = await this.#remote.call<(string | null)[]>('waitForOutput', { pattern }, options);
    // As in a match of a RegExp, a group that took no part is undefined.
    return groups.map((group) => group ?? undefined!);
  }

  /** Waits until it has ended, and returns what `exited` does. Unlike that, it has a deadline. */
  waitForExit(options: WaitOptions = {}): Promise<number> {
    return this.#remote.call('waitForExit', {}, options);
  }

  /** Sends a signal to its process group. */
  kill(signal: NodeJS.Signals = 'SIGTERM'): void {
    this.#remote.callSync('kill', { signal });
  }

  /** @internal */
  [inspect.custom](): string {
    return `${this.#name} (pid ${this.#pid})`;
  }
}
