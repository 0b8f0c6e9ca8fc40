/** Asking the compositor to start a trusted program: another one, or this one again. */
import { statSync } from 'node:fs';
import { exactArguments } from '../exec/arguments.js';
import { definedEntries } from '../exec/child.js';
import { roleInLaunch } from '../exec/environment.js';
import { WaygateError } from '../sys/errors.js';
import { bytesOf } from '../sys/proc.js';
import { dispose, Scope } from '../sys/scope.js';
import { allowedOf, runAttached } from './exec-attached.js';
import { ClientExecRequest } from './exec-request.js';

const STDIO = [0, 1, 2];

/** What {@link exec} offers to the program. The rule that allows the program decides how much of it is passed on. */
export interface ExecOptions {
  /** The daemon's socket: a name under `XDG_RUNTIME_DIR`, or a path. The default is `WAYLAND_DISPLAY`. */
  readonly display?: string;
  /** The environment variables to offer. Those that the rule does not allow are dropped. The default is `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /**
   * The program's file descriptors. Each key is a number in the program, and its value is an fd of this process. The
   * default is those of stdin, stdout and stderr that the rule allows.
   */
  readonly fds?: Readonly<Record<number, number>>;
  /** The working directory, which is used only if the rule has `cwd = "caller"`. The default is this process's. */
  readonly cwd?: string;
}

/** A program that {@link exec} has started. Disposing this object stops waiting for the program, but does not end it. */
export interface ExecProcess extends Disposable {
  /** The program's process id. */
  readonly pid: number;
  /** Resolves with the exit code, or with 128+N for signal N. It rejects if the connection to the daemon ends first. */
  readonly exit: Promise<number>;
  /** Sends a signal, SIGTERM by default, to the program's process group. */
  kill(signal?: NodeJS.Signals | number): void;
}

/** WAYLAND_SOCKET can be used only once. Prefer WAYLAND_DISPLAY, so that the program keeps it for its real work. */
function displayOf(options: { readonly display?: string }): string | undefined {
  return options.display ?? (process.env.WAYLAND_DISPLAY || undefined);
}

/**
 * Asks the daemon to start a trusted program, as `waygate exec` does. A rule in the daemon's config must allow it.
 *
 * @param command - The program and its arguments. No shell is involved.
 * @returns The running program, as soon as it has a pid.
 * @throws A `WaygateError` whose code starts with `exec.`, such as `exec.denied`, if the daemon refuses.
 *
 * @example
 * ```ts
 * import { open } from 'node:fs/promises';
 * import { exec } from 'waygate/client';
 *
 * const file = await open('screen.png', 'w');
 * const grim = await exec(['grim', '-t', 'png', '-'], { fds: { 1: file.fd } });
 * console.log(`grim exited with ${await grim.exit}`);
 * await file.close();
 * ```
 */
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

/** How {@link ensureTrusted} asks for this program to be started again. */
export interface EnsureTrustedOptions {
  /** The daemon's socket: a name under `XDG_RUNTIME_DIR`, or a path. The default is `WAYLAND_DISPLAY`. */
  readonly display?: string;
  /**
   * The command to ask for. By default it is the script itself, if that is executable and a rule allows it. Otherwise
   * it is Node with the script's absolute path.
   */
  readonly command?: readonly (string | Uint8Array)[];
}

/** Connecting unsets the variable, but /proc still shows the environment that the process started with. */
function startedWithSocket(): boolean {
  if (process.env.WAYLAND_SOCKET !== undefined) return true;
  return `\0${bytesOf('self', 'environ')?.toString()}`.includes('\0WAYLAND_SOCKET=');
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
 * Makes sure that this program runs as a trusted client, with the grants of its rule. Call it before anything else.
 *
 * If the daemon started this process, the call resolves at once. If not, it asks the daemon to start the program again,
 * passes stdio and signals on to the new process, and exits with that process's status. In that case it never returns.
 *
 * @throws A `WaygateError`: `exec.denied` if no rule allows the program, or `exec.loop` if the daemon did start this
 * process but a wrapper removed its `WAYLAND_SOCKET`.
 *
 * @example
 * ```ts
 * import { ensureTrusted, openApp } from 'waygate/client';
 *
 * await ensureTrusted();
 * // From here on, this is the process that the daemon started.
 * using app = await openApp({ title: 'Panel' });
 * await app.run((frame) => frame.draw([], { clear: [0, 0, 1, 1] }));
 * ```
 */
export async function ensureTrusted(options: EnsureTrustedOptions = {}): Promise<void> {
  const role = roleInLaunch();
  if (startedWithSocket() || role === 'program') return;
  const display = displayOf(options);
  const asking = options.command ? ClientExecRequest.open(options.command, display) : requestSelf(display);
  // What a launched script runs may have a rule of its own. Without one, the script's launch counts as its launch.
  using request = await asking.catch((error: unknown) => {
    if (role && error instanceof WaygateError && error.code === 'exec.denied') return undefined;
    throw error;
  });
  if (!request || (role && request.recursive)) return;
  if (request.recursive)
    throw new WaygateError(
      'exec.loop',
      'The compositor has already started this program, but WAYLAND_SOCKET did not reach it: a wrapper has removed it.',
    );
  const status = await runAttached(request, STDIO);
  if (request.failure) throw new WaygateError('exec.failed', request.failure);
  process.exit(status);
}
