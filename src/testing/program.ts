/** A program that a test has started: its process, its output, and how it ended. */
import { constants } from 'node:os';
import { basename, resolve } from 'node:path';
import { inspect } from 'node:util';
import { type Child, type CommandOptions, startCommand } from '../exec/child.js';
import { entryOf } from '../exec/family.js';
import { unwrap } from '../sys/errors.js';
import { dispose, Scope } from '../sys/scope.js';
import { socketPair } from '../sys/socket.js';
import { type Grant, GRANTS } from '../wire/access.js';
import type { Server } from '../wire/server.js';
import { check, checkOptions, kind, listOf, OBJECT, oneOf, PATTERN, show, TEXT } from './checks.js';
import type { Driver } from './driver.js';
import { NotYet, type WaitOptions } from './step.js';
import { Transcript } from './transcript.js';

export interface SpawnOptions {
  /** On top of the display's `env`. `undefined` removes a variable. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly cwd?: string;
  /** For the program's first connection. */
  readonly grants?: readonly Grant[];
}

/** @internal */
export const GRANT_LIST = listOf(oneOf(GRANTS));
const COMMAND = kind(
  "a list of a program and its arguments, such as ['foot', 'top']",
  (argv) => listOf(TEXT).fits(argv) && (argv as string[]).length > 0,
);

/** @internal The display's side of a `Program`. */
export class Run implements Disposable {
  readonly name: string;
  readonly argv: readonly string[];
  readonly child: Child;
  readonly stdout: Transcript;
  readonly stderr: Transcript;
  /** Such as "exited with status 1", once it has. */
  ending: string | undefined;
  failed = false;
  /** The test has killed it, has asked how it ends, or has been told. */
  accountedFor = false;
  readonly #scope: Scope;

  constructor(argv: readonly string[], options: SpawnOptions, base: CommandOptions['env'], server: Server) {
    check('The command', argv, COMMAND);
    checkOptions(options, { env: OBJECT, cwd: TEXT, grants: GRANT_LIST });
    const { cwd, grants } = options;
    using scope = new Scope();
    this.stdout = scope.use(new Transcript());
    this.stderr = scope.use(new Transcript());
    using stdout = this.stdout.inlet;
    using stderr = this.stderr.inlet;
    const ends = grants?.length ? socketPair() : undefined;
    using near = ends?.[0];
    using far = ends?.[1];

    const fds = new Map([[1, stdout.get()]]).set(2, stderr.get());
    if (far) fds.set(3, far.get());
    // Mesa's device-select layer would use up the connection that has the grants.
    const env = { ...base, ...(far && { WAYLAND_SOCKET: '3', NODEVICE_SELECT: '1' }), ...options.env };
    this.argv = [...argv];
    this.name = basename(argv[0]!);
    this.child = scope.use(
      unwrap(startCommand(argv, { env, fds, cwd: cwd && resolve(cwd), newSession: true })),
    );
    this.child.ended.on(({ status, signal, failure }) => {
      this.stdout.catchUp();
      this.stderr.catchUp();
      this.failed = status !== 0;
      const name = Object.entries(constants.signals).find(([, number]) => number === signal)?.[0];
      this.ending = signal ? `was killed by ${name ?? `signal ${signal}`}` : `exited with status ${status}`;
      if (failure) this.ending = `did not start (${failure})`;
    });
    if (near) {
      const [uid, gid, groups] = [process.geteuid!(), process.getegid!(), process.getgroups!()];
      server.addClient(near, { credentials: { pid: this.child.pid, uid, gid, groups }, grants });
    }
    this.#scope = scope.move();
  }

  /** It has ended, and so has whatever it left its output to. */
  get over(): boolean {
    return !this.child.running && !this.stdout.open && !this.stderr.open;
  }

  /** Whether a process is this one or was started by it. */
  includes(pid: number): boolean {
    for (let entry = entryOf(pid); entry; entry = entryOf(entry.parent))
      if (entry.session === this.child.pid) return true;
    return pid === this.child.pid;
  }

  toString(): string {
    return `${this.name} (pid ${this.child.pid})`;
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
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
