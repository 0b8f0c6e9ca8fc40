/** A child process: started without copying this process's memory, and reaped on the loop. */
import { readSync } from 'node:fs';
import { constants } from 'node:os';
import type { Identity } from '../policy/accounts.js';
import { findProgram, FIXED_PATH, NO_SHEBANG } from '../policy/files.js';
import { addon } from '../sys/addon.js';
import { check, err, ok, type Result, succeeds, SystemError, WaygateError } from '../sys/errors.js';
import { UniqueFd } from '../sys/fd.js';
import { holdsDoubtfulFds } from '../sys/foreign-fd.js';
import { READABLE, Watch } from '../sys/poller.js';
import { dispose } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { type Bytes, joinStrings } from './arguments.js';

const native = addon as {
  spawn(
    text: Uint8Array,
    argc: number,
    fds: Int32Array,
    ids: Uint32Array | undefined,
    directory: number,
    flags: number,
    results: Int32Array,
    tag: bigint,
    cgroup: number,
  ): number;
  reap(pid: number): number;
};

const [NEW_SESSION, CONFINE, NO_NEW_PRIVS, SLOW_CLOSE, SCOPE_SOCKETS, SLOW_PATHS] = [1, 2, 4, 8, 16, 32];
const KILLED = 256;

export type Environment = Iterable<readonly [name: string, value: string]>;

export interface ChildOptions {
  /** The path to execute. No PATH is searched. */
  readonly file: Bytes;
  readonly argv: readonly Bytes[];
  readonly env: Environment;
  /** Maps each fd number in the child to an fd of this process, which is borrowed. Unset 0, 1 and 2 are /dev/null. */
  readonly fds: ReadonlyMap<number, number>;
  /** A path, or a borrowed fd. Left out, it is this process's directory. */
  readonly cwd?: string | number;
  /** Whether `file` or `cwd` may be on a file system that does not answer. The start then does not wait for the exec. */
  readonly slowPaths?: boolean;
  /** Also makes the child lead a process group, which `kill` then signals whole. */
  readonly newSession?: boolean;
  /** Marks the child and its descendants as one `Launch`. */
  readonly tag?: string;
  /** A borrowed fd of the `cgroup.procs` file of the cgroup that the child is to enter. */
  readonly cgroupEntrance?: number;
  /** Keeps the child from the abstract sockets of all processes but its descendants. */
  readonly scopeSockets?: boolean;
  /** Resets the umask, the limits and the capabilities, and changes to `user`. */
  readonly confine?: { readonly user?: Identity; readonly noNewPrivs: boolean };
}

export interface Exit {
  /** The exit code, or 128+N for signal N. */
  readonly status: number;
  readonly signal?: number;
  /** Why the program never ran. The status is then 127 if it does not exist, or else 126. */
  readonly failure?: string;
}

/** Every child that has not been reaped, by pid. */
const unreaped = new Map<number, Child>();
const results = new Int32Array(3);

/** Disposing it kills the process, which is still reaped. */
export class Child implements Disposable {
  readonly pid: number;
  /** Fires as soon as the status is known, ahead of all clearing up. It is for passing the status on. */
  readonly reaped = new Signal<[Exit]>();
  /** Fires next, a moment before `exited` resolves. */
  ended = new Signal<[Exit]>();
  #exit: Exit | undefined;
  readonly #options: Pick<ChildOptions, 'cwd' | 'newSession' | 'confine'> & { readonly program: Bytes };
  readonly #pidfd: UniqueFd;
  readonly #report: UniqueFd;
  readonly #watch: Watch;

  constructor(options: ChildOptions) {
    const { file, argv, env, cwd, newSession, confine } = options;
    const strings = [file, typeof cwd === 'string' ? cwd : '', ...argv];
    for (const variable of env) strings.push(`${variableName(variable[0])}=${variable[1]}`);
    const user = confine?.user;
    const ids = user && Uint32Array.from([user.uid, user.gid, ...user.groups]);
    const flags =
      (newSession ? NEW_SESSION : 0) | (confine ? CONFINE : 0) | (confine?.noNewPrivs ? NO_NEW_PRIVS : 0);
    const directory = typeof cwd === 'number' ? cwd : -1;
    const result = native.spawn(
      joinStrings(strings),
      argv.length,
      mappings(options.fds),
      ids,
      directory,
      flags |
        (holdsDoubtfulFds() ? SLOW_CLOSE : 0) |
        (options.scopeSockets ? SCOPE_SOCKETS : 0) |
        (options.slowPaths ? SLOW_PATHS : 0),
      results,
      BigInt(options.tag ?? 0),
      options.cgroupEntrance ?? -1,
    );
    check(result, 'start a process');

    this.#options = { program: file.length > 0 ? file : argv[0]!, cwd, newSession, confine };
    this.pid = results[0]!;
    this.#pidfd = new UniqueFd(results[1]);
    this.#report = new UniqueFd(results[2]);
    unreaped.set(this.pid, this);
    try {
      this.#watch = new Watch(this.#pidfd.get(), READABLE, () => Child.reap(this.pid));
    } catch (cause) {
      this.kill('SIGKILL');
      this.#release();
      throw new WaygateError('exec.cannot-watch', 'Cannot watch a process: that takes Linux 5.3.', { cause });
    }
  }

  /** Reaps a child of this process, if it has ended, and tells its `Child` if it has one. */
  static reap(pid: number): void {
    const result = native.reap(pid);
    const child = unreaped.get(pid);
    if (!child || result === -constants.errno.EAGAIN) return;
    const exit = (child.#exit = child.#exitFrom(result));
    child.reaped.emit(exit);
    dispose(child.#watch);
    child.#release();
    // A launch can keep its child for long after this, and must not keep all that the listeners refer to.
    const { ended } = child;
    child.ended = new Signal();
    ended.emit(exit);
  }

  get exited(): Promise<Exit> {
    return new Promise((resolve) => (this.#exit ? resolve(this.#exit) : this.ended.on(resolve)));
  }

  get running(): boolean {
    return unreaped.get(this.pid) === this;
  }

  /** Whether the signal was sent. The pid cannot mean another process, because this one is not yet reaped. */
  kill(signal: NodeJS.Signals | number): boolean {
    return (
      this.running && succeeds(() => process.kill(this.#options.newSession ? -this.pid : this.pid, signal))
    );
  }

  #exitFrom(result: number): Exit {
    if (result < 0)
      return { status: 125, failure: new SystemError(`wait for process ${this.pid}`, result).message };
    if (result >= KILLED) return { status: 128 + result - KILLED, signal: result - KILLED };
    const failure = result === 126 || result === 127 ? this.#readFailure() : undefined;
    return failure ? { status: result, failure } : { status: result };
  }

  #readFailure(): string | undefined {
    const report = new BigUint64Array(1);
    // Without a report, the program ran and chose this status itself.
    if (!succeeds(() => readSync(this.#report.get(), report))) return undefined;
    const { cwd, confine } = this.#options;
    const program = Buffer.from(this.#options.program).toString();
    const steps = [
      `pass the file descriptors to ${program}`,
      `set up the process for ${program}`,
      `put ${program} in its cgroup`,
      `run ${program} as uid ${confine?.user?.uid ?? process.geteuid!()}`,
      `run ${program} in ${typeof cwd === 'string' ? cwd : "the caller's directory"}`,
      `run ${program}`,
    ];
    const code = Number(report[0]);
    if ((code & 0xffff) === constants.errno.ENOEXEC)
      return `Cannot run ${program}: it is not a program for this machine, and ${NO_SHEBANG}.`;
    return new SystemError(steps[(code >> 16) - 1]!, -(code & 0xffff)).message;
  }

  #release(): void {
    unreaped.delete(this.pid);
    dispose(this.#pidfd);
    dispose(this.#report);
  }

  [Symbol.dispose](): void {
    this.kill('SIGKILL');
    this.#watch.keepAlive(false);
  }
}

function variableName(name: string): string {
  if (name !== '' && !name.includes('=')) return name;
  throw new WaygateError('exec.invalid-argument', `${JSON.stringify(name)} cannot be a variable's name.`);
}

function isFd(number: number): boolean {
  return Number.isInteger(number) && number >= 0 && number < 2 ** 30;
}

/** Pairs of source and target, as native/spawn.c takes them. */
function mappings(fds: ReadonlyMap<number, number>): Int32Array {
  const pairs: number[] = [];
  for (let target = 0; target < 3; target++) if (!fds.has(target)) pairs.push(-1, target);
  fds.forEach((source, target) => {
    if (!isFd(source) || !isFd(target))
      throw new WaygateError('exec.invalid-argument', `Cannot pass fd ${source} as number ${target}.`);
    pairs.push(source, target);
  });
  return new Int32Array(pairs);
}

export interface CommandOptions extends Partial<Pick<ChildOptions, 'fds' | 'cwd' | 'newSession'>> {
  readonly env: Readonly<Record<string, string | undefined>>;
}

export function definedEntries(env: CommandOptions['env']): [string, string][] {
  return Object.entries(env).filter((entry): entry is [string, string] => entry[1] !== undefined);
}

/** The file that a shell would run for `name`. */
export function locate(name: Bytes | undefined, searchPath = FIXED_PATH): Result<Bytes> {
  if (name === undefined) return err(new WaygateError('exec.invalid-argument', 'The command is empty.'));
  const text = Buffer.from(name).toString();
  const file = text.includes('/') ? name : findProgram(text, searchPath);
  return file ? ok(file) : err(new WaygateError('exec.not-found', `Cannot run ${text}: command not found.`));
}

/** Starts an ordinary command, as a shell would: found in the PATH of `env`, and on this process's stdio by default. */
export function startCommand(argv: readonly Bytes[], { env, fds, ...rest }: CommandOptions): Result<Child> {
  const file = locate(argv[0], env.PATH);
  if (!file.ok) return file;
  fds ??= new Map([0, 1, 2].map((fd) => [fd, fd]));
  return ok(new Child({ ...rest, file: file.value, argv, env: definedEntries(env), fds }));
}
