/** Asking the compositor to start a trusted program: another one, or this one again. */
import { readFileSync, statSync } from 'node:fs';
import { exactArguments } from '../exec/arguments.js';
import { definedEntries } from '../exec/child.js';
import { WaygateError } from '../sys/errors.js';
import { dispose, Scope } from '../sys/scope.js';
import { allowedOf, runAttached } from './exec-attached.js';
import { ClientExecRequest } from './exec-request.js';

const STDIO = [0, 1, 2];

export interface ExecOptions {
  /** A name under XDG_RUNTIME_DIR, or a path. The default is WAYLAND_DISPLAY. */
  readonly display?: string;
  /** The variables to offer; the rule decides which pass. The default is this process's. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** From each number in the child to an fd of this process. The default is as much of stdio as the rule allows. */
  readonly fds?: Readonly<Record<number, number>>;
  /** For a rule with `cwd = "caller"`. The default is this process's directory. */
  readonly cwd?: string;
}

/** Disposing it stops waiting for the program, which runs on. */
export interface ExecProcess extends Disposable {
  readonly pid: number;
  /** The exit code, or 128+N for signal N. It rejects if the connection ends first. */
  readonly exit: Promise<number>;
  /** Signals the program's process group, with SIGTERM by default. */
  kill(signal?: NodeJS.Signals | number): void;
}

/** The connection in WAYLAND_SOCKET serves only once, so it is left for the program's real work if there is another. */
function displayOf(options: { readonly display?: string }): string | undefined {
  return options.display ?? (process.env.WAYLAND_DISPLAY || undefined);
}

/** Resolves once the program has a pid. A refusal rejects with a `WaygateError` whose code starts with `exec.`. */
export async function exec(
  command: readonly (string | Uint8Array)[],
  options: ExecOptions = {},
): Promise<ExecProcess> {
  using scope = new Scope();
  const request = scope.use(await ClientExecRequest.open(command, displayOf(options)));
  const started = request.start({
    env: definedEntries(options.env ?? process.env),
    fds: options.fds
      ? new Map(Object.entries(options.fds).map(([number, fd]) => [Number(number), fd]))
      : allowedOf(request, STDIO),
    cwd: options.cwd,
  });
  const pid = await started.pid;
  const kept = scope.move();
  const exit = started.exit.finally(() => dispose(kept));
  // A caller need not wait for the exit.
  exit.catch(() => {});
  return {
    pid,
    exit,
    kill: (signal = 'SIGTERM') => request.kill(signal),
    [Symbol.dispose]: () => dispose(kept),
  };
}

export interface EnsureTrustedOptions {
  readonly display?: string;
  /** How to ask for this program. The default is the script if a rule allows that, or else Node with the script. */
  readonly command?: readonly (string | Uint8Array)[];
}

/** Connecting removes the variable, but not from the environment that the kernel recorded at the start. */
function startedWithSocket(): boolean {
  if (process.env.WAYLAND_SOCKET !== undefined) return true;
  try {
    return `\0${readFileSync('/proc/self/environ', 'latin1')}`.includes('\0WAYLAND_SOCKET=');
  } catch {
    return false;
  }
}

async function requestSelf(display: string | undefined): Promise<ClientExecRequest> {
  const [node = process.execPath, ...rest] = process.argv;
  const command = exactArguments(rest);
  if (rest[0] && (statSync(rest[0], { throwIfNoEntry: false })?.mode ?? 0) & 0o111) {
    try {
      return await ClientExecRequest.open(command, display);
    } catch (error) {
      if (!(error instanceof WaygateError && error.code === 'exec.denied')) throw error;
    }
  }
  return ClientExecRequest.open([node, ...process.execArgv, ...command], display);
}

/**
 * Returns if this process was started with a connection of its own. If not, it has the compositor run the program
 * again, stands in for it as `waygate exec` does, and exits with its status. It rejects rather than ask a second time.
 */
export async function ensureTrusted(options: EnsureTrustedOptions = {}): Promise<void> {
  if (startedWithSocket()) return;
  const display = displayOf(options);
  using request = await (options.command
    ? ClientExecRequest.open(options.command, display)
    : requestSelf(display));
  if (request.recursive)
    throw new WaygateError(
      'exec.loop',
      'The compositor has already started this program, but WAYLAND_SOCKET did not reach it: a wrapper has removed it.',
    );
  const status = await runAttached(request, STDIO);
  if (request.failure) throw new WaygateError('exec.failed', request.failure);
  process.exit(status);
}
