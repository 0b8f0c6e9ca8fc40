/** The caller's side of wlr-exec-secure, with waygate's extension where the compositor has it. */
import { constants } from 'node:os';
import { absoluteCommand, type Bytes, joinStrings } from '../exec/arguments.js';
import type { Environment } from '../exec/child.js';
import { ENVIRONMENT_LIMITS } from '../exec/quota.js';
import { passes } from '../policy/variables.js';
import { type ErrorCode, messageOf, WaygateError } from '../sys/errors.js';
import { UniqueFd } from '../sys/fd.js';
import { dispose, Scope } from '../sys/scope.js';
import { DisplayConnection } from './connection.js';
import { WaygateExecControlV1, WaygateExecManagerV1 } from './generated/waygate-exec-v1.js';
import { type ZwlrExecHandleV1, ZwlrExecManagerV1 } from './generated/wlr-exec-secure-unstable-v1.js';
import { ProtocolError } from './transport.js';

/** What one message has room for: a command, or a variable's name and value with their NULs and padding. */
const MAX_PAYLOAD = 4080;
const O_PATH = 0o10000000;

/** In the order of `waygate_exec_control_v1.cause`. */
const REFUSALS: readonly ErrorCode[] = [
  'exec.denied',
  'exec.invalid-command',
  'exec.not-found',
  'exec.invalid-fd',
  'exec.limit',
];

/** What the program is given, as far as its rule allows. */
export interface ExecContext {
  readonly env: Environment;
  /** Each key is an fd number in the child, and its value is an fd of this process. */
  readonly fds: ReadonlyMap<number, number>;
  /** The default is this process's directory. */
  readonly cwd?: string;
}

function padded(text: string): number {
  return (Buffer.byteLength(text) + 4) & ~3;
}

function openDirectory(path: string | undefined): UniqueFd {
  try {
    return UniqueFd.open(`${path ?? '.'}/`, O_PATH);
  } catch (cause) {
    // A process can be in a directory that it may not search.
    if (path === undefined) return UniqueFd.open('/proc/self/cwd', O_PATH);
    throw new WaygateError('exec.invalid-argument', `Cannot use ${path} as cwd: ${messageOf(cause)}.`, {
      cause,
    });
  }
}

/** One launch, on a connection of its own. Disposing it disconnects, but does not end the program. */
export class ClientExecRequest implements Disposable {
  /** The numbers that the rule lets a caller set. */
  readonly allowedFds = new Set<number>();
  /** This process was itself started for the program that it asks for. */
  recursive = false;
  /** Why the program could not be executed. It is known by the time of the exit. */
  failure: string | undefined;
  readonly #allowedVariables: string[] = [];
  readonly #handle: ZwlrExecHandleV1;
  readonly #control: WaygateExecControlV1 | undefined;
  #refusal: WaygateError | undefined;

  private constructor(
    private readonly connection: DisplayConnection,
    command: Buffer,
  ) {
    const extension = connection.tryBind(WaygateExecManagerV1, 1);
    const manager = extension ?? connection.tryBind(ZwlrExecManagerV1, 1);
    if (!manager)
      throw new WaygateError(
        'exec.denied',
        'Denied: this display offers no exec protocol. Either it is not behind waygate, or no rule names this sandbox.',
      );
    this.#handle = manager.execProcess(command);
    this.#control = extension?.getControl(this.#handle).listen({
      allowFd: (number) => void this.allowedFds.add(number),
      allowVariable: (name) => void this.#allowedVariables.push(name),
      recursive: () => void (this.recursive = true),
      refused: (cause, reason) => {
        const prefix = cause === WaygateExecControlV1.Cause.notFound ? '' : 'Denied: ';
        this.#refusal = new WaygateError(REFUSALS[cause] ?? 'exec.denied', `${prefix}${reason}.`);
      },
      failed: (reason) => void (this.failure = reason),
    });
    if (!extension) this.allowedFds = new Set([0, 1, 2]);
  }

  /** Resolves once a rule has been found. Nothing runs yet. */
  static async open(argv: readonly Bytes[], display: string | undefined): Promise<ClientExecRequest> {
    const command = joinStrings(absoluteCommand(argv));
    if (command.length > MAX_PAYLOAD)
      throw new WaygateError(
        'exec.limit',
        `The command takes ${command.length} bytes, and the exec protocol carries at most ${MAX_PAYLOAD}.`,
      );
    using scope = new Scope();
    const request = new ClientExecRequest(scope.use(await DisplayConnection.open(display)), command);
    await request.#unlessRefused(request.connection.roundtrip());
    scope.move();
    return request;
  }

  /** Sends everything before it returns, so `kill` works at once. `exit` rejects if the connection ends first. */
  start({ env, fds, cwd }: ExecContext): { pid: Promise<number>; exit: Promise<number> } {
    this.#sendEnvironment(env);
    for (const [number, source] of fds) {
      using fd = UniqueFd.dup(source);
      this.#handle.fd(fd, number);
    }
    using directory = this.#control && openDirectory(cwd);
    if (directory) this.#control?.setDirectory(directory);
    this.#handle.exec();

    let started: (pid: number) => void;
    const exit = this.#unlessRefused(
      this.connection.wait<number>((exit) => this.#handle.listen({ pid: (pid) => started(pid), exit })),
    );
    const pid = new Promise<number>((resolve, reject) => {
      started = resolve;
      exit.catch(reject);
    });
    pid.catch(() => {});
    return { pid, exit };
  }

  /** A variable that the rule will drop is sent without its value, so the audit log gets its name and no secret leaks. */
  #sendEnvironment(env: Environment): void {
    const dropped = [];
    for (const [name, value] of env) {
      const fits = padded(name) + padded(value) <= MAX_PAYLOAD;
      const wanted = this.#control ? passes(this.#allowedVariables, name, value) : fits;
      if (wanted && !fits)
        throw new WaygateError(
          'exec.limit',
          `${name} is longer than the ${MAX_PAYLOAD} bytes that a variable can be.`,
        );
      if (wanted) this.#handle.environment(name, value);
      else if (this.#control && name.length < 128) dropped.push(name);
    }
    // The daemon drops a variable with this placeholder value, whatever its name.
    for (const name of dropped.slice(0, ENVIRONMENT_LIMITS.variables / 2))
      this.#handle.environment(name, '\ufffd');
  }

  kill(signal: NodeJS.Signals | number): void {
    const number = typeof signal === 'number' ? signal : constants.signals[signal];
    if (!Number.isInteger(number))
      throw new WaygateError('exec.invalid-argument', `There is no signal ${signal}.`);
    if (!this.#control) throw new WaygateError('exec.unsupported', 'This compositor cannot pass on signals.');
    this.#control.signal(number);
  }

  get canSignal(): boolean {
    return this.#control !== undefined;
  }

  /** Resolves once the compositor has acted on all that was sent. */
  roundtrip(): Promise<void> {
    return this.connection.roundtrip();
  }

  async #unlessRefused<T>(answer: Promise<T>): Promise<T> {
    const value = await answer.catch((error: unknown) => {
      if (!(error instanceof ProtocolError) || !error.interfaceName?.startsWith('zwlr_exec_')) throw error;
      throw new WaygateError('exec.denied', `Denied: ${error.reason}.`, { cause: error });
    });
    if (this.#refusal) throw this.#refusal;
    return value;
  }

  [Symbol.dispose](): void {
    dispose(this.connection);
  }
}
