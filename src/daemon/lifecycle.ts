/** What `serve` and `guard` share: the config, the socket, readiness, reloading, and stopping in good order. */
import { closeSync, mkdirSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { hardenDaemon } from '../exec/harden.js';
import type { Config } from '../policy/rules.js';
import { systemClock } from '../sys/clock.js';
import { messageOf, succeeds, unwrap, WaygateError } from '../sys/errors.js';
import type { LogLevel } from '../sys/log-format.js';
import { createLogger, type Logger } from '../sys/log.js';
import { onSignals } from '../sys/process-signals.js';
import { Scope } from '../sys/scope.js';
import { claimSocket, type NamedSocket } from '../wire/listener.js';
import { PrivateDirectory } from './session.js';
import { SystemdService } from './systemd.js';

export interface DaemonFlags {
  readonly socket?: string;
  readonly config?: string;
  readonly readyFd?: number;
  readonly logLevel: LogLevel;
}

export interface DaemonContext {
  readonly socket: NamedSocket;
  readonly config: Config | undefined;
  readonly log: Logger;
  /** Ends the daemon: with an exit status, or with the error that it dies of. */
  readonly end: (outcome: number | Error) => void;
  /** Reads the config again, as SIGHUP does. Rejects, with the old one still in force, if it is broken. */
  readonly reload: () => Promise<void>;
  /** Sets the sentence about its health that `systemctl status` shows. */
  readonly report: (health: string) => void;
}

export interface Daemon extends Disposable {
  reload(config: Config): void;
  /** Ends its programs, while they can still talk to it. */
  stop(): Promise<void>;
}

export async function readConfig(path: string | undefined): Promise<Config | undefined> {
  return path === undefined ? undefined : unwrap((await import('../policy/config.js')).loadConfig(path));
}

/** Writes the socket's name to the fd of --ready-fd. */
export function announce(fd: number | undefined, { name }: NamedSocket): void {
  if (fd === undefined) return;
  try {
    writeSync(fd, `${name}\n`);
    if (fd > 2) closeSync(fd);
  } catch (cause) {
    throw new WaygateError('daemon.bad-ready-fd', `--ready-fd ${fd} is not open for writing.`, { cause });
  }
}

/** Runs what `start` makes until a signal or `end` stops it, and returns the exit status. */
export async function runDaemon(
  flags: DaemonFlags,
  start: (context: DaemonContext) => Promise<Daemon>,
): Promise<number> {
  hardenDaemon();
  using scope = new Scope();
  const log = createLogger(flags.logLevel);
  const service = scope.use(new SystemdService(process.env, systemClock));
  let end!: DaemonContext['end'];
  const outcome = new Promise<number | Error>((resolve) => (end = resolve));
  scope.use(onSignals(['SIGINT', 'SIGTERM'], () => end(0)));

  // It clears away what a killed daemon has left, and lets the next one do the same. A daemon can run without it.
  if (flags.config) succeeds(() => scope.use(new PrivateDirectory(process.env)));
  // A sandbox that is shown the socket's folder can reach the next daemon too, so the folder stays.
  const { XDG_RUNTIME_DIR } = process.env;
  if (XDG_RUNTIME_DIR && flags.socket && /^[^/]+\//.test(flags.socket))
    succeeds(() =>
      mkdirSync(dirname(join(XDG_RUNTIME_DIR, flags.socket!)), { recursive: true, mode: 0o700 }),
    );
  const activated = service.listener && {
    ...service.listener,
    name: service.listener.path,
    [Symbol.dispose]() {},
  };
  const socket = scope.use(activated ?? claimSocket(flags.socket, XDG_RUNTIME_DIR));
  let [health, refusal] = ['', ''];
  const status = (): string => `Listening on ${socket.name}${refusal}${health}`;

  function report(sentence: string): void {
    health = `. ${sentence}`;
    service.status(status());
  }

  async function reload(): Promise<void> {
    const daemon = await starting;
    service.reloading();
    try {
      const config = await readConfig(flags.config);
      if (!config) throw new WaygateError('daemon.no-config', 'There is no --config to read again.');
      daemon.reload(config);
      log.info('reloaded the config', { path: flags.config });
      refusal = '';
    } catch (error) {
      log.error(`The old config stays in force. ${messageOf(error)}`);
      refusal = `, with the old config: ${messageOf(error)}`;
      throw error;
    } finally {
      service.ready(status());
    }
  }

  scope.use(onSignals(['SIGHUP'], () => void reload().catch(() => {})));
  const starting = readConfig(flags.config).then((config) =>
    start({ socket, config, log, end, reload, report }),
  );
  const daemon = scope.use(await starting);
  try {
    log.info('listening', { socket: socket.name });
    service.ready(status());
    announce(flags.readyFd, socket);
    const result = await outcome;
    if (result instanceof Error) throw result;
    return result;
  } finally {
    await daemon.stop();
  }
}
