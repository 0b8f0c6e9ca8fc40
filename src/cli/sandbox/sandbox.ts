/** `waygate sandbox`: an untrusted program in bubblewrap, on the user's compositor, behind a guard that ends with it. */
import { existsSync, mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { readConfig } from '../../daemon/lifecycle.js';
import { createServer } from '../../daemon/server.js';
import { displayEnvironment, PrivateDirectory } from '../../daemon/session.js';
import { exactArguments } from '../../exec/arguments.js';
import { findBubblewrap } from '../../exec/bubblewrap.js';
import { definedEntries, type Exit, locate, startCommand } from '../../exec/child.js';
import { ownLocale } from '../../exec/environment.js';
import type { Gate } from '../../exec/gate.js';
import { hardenDaemon } from '../../exec/harden.js';
import { inheritedFds } from '../../exec/inherited.js';
import { Launch } from '../../exec/launch.js';
import { Guard } from '../../guard/guard.js';
import { Host, upstreamPath } from '../../guard/host.js';
import { FIXED_PATH } from '../../policy/files.js';
import { type Config, NO_CONFIG } from '../../policy/rules.js';
import { systemClock as clock } from '../../sys/clock.js';
import { messageOf, unwrap, WaygateError } from '../../sys/errors.js';
import type { LogLevel } from '../../sys/log-format.js';
import { createLogger } from '../../sys/log.js';
import { onSignals, statusOf } from '../../sys/process-signals.js';
import { Scope } from '../../sys/scope.js';
import { listen } from '../../sys/socket.js';
import type { Grant } from '../../wire/access.js';
import { acceptFrom, claimSocket } from '../../wire/listener.js';
import { complain } from '../complain.js';
import { ownCommand, usersLook } from './files.js';

export interface SandboxFlags {
  readonly read?: readonly string[];
  readonly write?: readonly string[];
  readonly home?: string;
  readonly network?: boolean;
  readonly env?: readonly string[];
  readonly grant?: readonly Grant[];
  readonly appId: string;
  readonly config?: string;
  readonly logLevel: LogLevel;
}

/** The sandbox has no controlling terminal, so the signals that a terminal would send to all of it are passed on. */
const FROM_TERMINAL: readonly NodeJS.Signals[] = ['SIGINT', 'SIGQUIT', 'SIGWINCH', 'SIGCONT'];
const TO_PROGRAM: readonly NodeJS.Signals[] = ['SIGHUP', 'SIGTERM', 'SIGUSR1', 'SIGUSR2'];
const INHERITED = ['HOME', 'USER', 'LOGNAME', 'GTK_THEME', 'XCURSOR_THEME', 'XCURSOR_SIZE'];
const CANNOT_RUN = 126;

function existing(option: string, paths: readonly string[] = []): string[] {
  const absent = paths.find((path) => !existsSync(path));
  if (absent !== undefined)
    throw new WaygateError('cli.no-such-path', `${option}: ${absent} does not exist.`);
  return paths.map((path) => resolve(path));
}

function homeOf({ home }: SandboxFlags): string | undefined {
  try {
    if (home !== undefined) mkdirSync(home, { recursive: true, mode: 0o700 });
    return home && resolve(home);
  } catch (cause) {
    throw new WaygateError('cli.no-such-path', `--home: ${home} cannot be a folder: ${messageOf(cause)}.`, {
      cause,
    });
  }
}

/** Each is a name, whose value is this process's, or NAME=value. */
function chosenVariables(words: readonly string[]): [string, string][] {
  const entries = words.map((word) => {
    const [, name, value] = /^([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (!name) throw new WaygateError('cli.bad-variable', `--env: "${word}" is not the name of a variable.`);
    return [name, value ?? process.env[name]] as const;
  });
  return definedEntries(Object.fromEntries(entries));
}

/** Returns the exit status. */
export async function sandbox(command: readonly string[], flags: SandboxFlags): Promise<number> {
  const fds = new Map(inheritedFds().map((fd) => [fd, fd]));
  if (flags.config) hardenDaemon();
  const argv = exactArguments(command);
  const file = resolve(Buffer.from(unwrap(locate(argv[0], process.env.PATH))).toString());
  if (!existsSync(file))
    throw new WaygateError('exec.not-found', `Cannot run ${command[0]}: there is no such file.`);
  const bubblewrap = findBubblewrap(process.env.PATH);
  const [read, write] = [existing('--read', flags.read), existing('--write', flags.write)];
  const parts = [usersLook(process.env.HOME), ...(flags.config ? [ownCommand()] : [])];
  const env = new Map([
    ['PATH', FIXED_PATH],
    ...definedEntries(displayEnvironment({}, '', '')),
    ...ownLocale(),
    ...parts.flatMap((part) => Object.entries(part.env)),
    ...chosenVariables([...INHERITED, ...(flags.env ?? [])]),
  ]);

  using scope = new Scope();

  let signalled: NodeJS.Signals | undefined;
  scope.use(onSignals([...TO_PROGRAM, 'SIGINT', 'SIGQUIT'], (signal) => (signalled ??= signal)));
  const config = await readConfig(flags.config);
  const directory = scope.use(new PrivateDirectory(process.env)).path;
  const socket = `${directory}/sandbox`;
  const gate = await startGuard(socket, directory, config, flags, scope);
  try {
    if (signalled) return statusOf(signalled);
    const mounts = parts.flatMap((part) => part.mounts);
    const network = flags.network ?? false;
    const launch = new Launch({
      file,
      argv,
      env,
      fds,
      sandbox: { bubblewrap, socket, read, write, network, home: homeOf(flags), mounts, dieWithParent: true },
    });
    passSignals(scope.use(launch), scope);
    const exit = await launch.child.exited;
    return launch.sandbox!.exited || exit.signal ? exit.status : await explainFailure(exit, bubblewrap);
  } finally {
    await gate?.stop();
  }
}

/** Listens on `socket` for the sandbox, and with a config also for the programs that its rules launch. */
async function startGuard(
  socket: string,
  directory: string,
  config: Config | undefined,
  { appId, grant: grants = [], logLevel }: SandboxFlags,
  scope: Scope,
): Promise<Gate | undefined> {
  const log = createLogger(logLevel);
  const sandbox = { engine: 'waygate', appId, instanceId: String(process.pid) };
  const host = scope.use(
    await Host.reach(upstreamPath(process.env.WAYLAND_DISPLAY || 'wayland-0'), clock, 'WAYLAND_DISPLAY'),
  );
  host.declare(sandbox, `${directory}/host`);
  const server = scope.use(createServer(log));
  const rules = { ...(config ?? NO_CONFIG), services: [], bindings: [], clipboard: { needsInput: true } };
  scope.use(new Guard({ server, host, config: rules, log, clock }));
  using listener = listen(socket);
  scope.use(
    acceptFrom(listener, log, (connection) => server.addClient(connection, { ownSandbox: sandbox, grants })),
  );
  if (!config) return undefined;

  if (!config.rules.some(({ sandboxes }) => sandboxes.includes(appId)))
    complain(
      `No rule of the config has sandbox = ${JSON.stringify(appId)}, so the program can launch nothing. --app-id sets that name.`,
    );
  const { Gate } = await import('../../exec/gate.js');
  const ordinary = scope.use(claimSocket(`${directory}/wayland-0`, directory));
  scope.use(acceptFrom(ordinary.fd, log, (connection) => server.addClient(connection)));
  return scope.use(new Gate({ server, config: rules, log, clock, socket: ordinary }));
}

function passSignals(launch: Launch, scope: Scope): void {
  scope.use(onSignals(FROM_TERMINAL, (signal) => launch.kill(signal)));
  scope.use(onSignals(TO_PROGRAM, (signal) => launch.kill(signal, { alone: true })));
  // The kernel discards SIGTSTP for a process group that has no terminal.
  scope.use(onSignals(['SIGTSTP'], () => launch.kill('SIGSTOP') && process.kill(process.pid, 'SIGSTOP')));
}

/** bubblewrap has printed what it could not do. This adds what the user can do, if no sandbox can be made at all. */
async function explainFailure({ failure }: Exit, bubblewrap: string): Promise<number> {
  if (failure) throw new WaygateError('exec.cannot-confine', failure);
  const simplest = [
    bubblewrap,
    '--unshare-all',
    '--ro-bind',
    '/',
    '/',
    '--proc',
    '/proc',
    bubblewrap,
    '--version',
  ];
  const { status } = await unwrap(startCommand(simplest, { env: {}, fds: new Map() })).exited;
  if (status === 0) return CANNOT_RUN;
  throw new WaygateError(
    'exec.cannot-confine',
    [
      'The program was not run, because this system does not let bubblewrap make user namespaces.',
      'On Ubuntu 24.04 and later, install apparmor-profiles, link /usr/share/apparmor/extra-profiles/bwrap-userns-restrict into /etc/apparmor.d, and run `systemctl reload apparmor`.',
      'Elsewhere, set the sysctl kernel.unprivileged_userns_clone to 1, and user.max_user_namespaces above 0. A container must allow user namespaces, and must not mask parts of /proc.',
    ].join('\n'),
  );
}
