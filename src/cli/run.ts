/** `waygate run`: one command on a private headless display, which ends after it and leaves nothing behind. */
import type { DisplayServer } from '../daemon/display.js';
import { announce, readConfig } from '../daemon/lifecycle.js';
import { displayEnvironment, PrivateDirectory, usableRuntimeDir } from '../daemon/session.js';
import type { Child } from '../exec/child.js';
import { adoptOrphans, endDescendants } from '../exec/family.js';
import { hardenDaemon } from '../exec/harden.js';
import { inheritedFds } from '../exec/inherited.js';
import { systemClock } from '../sys/clock.js';
import { WaygateError } from '../sys/errors.js';
import { createLogger } from '../sys/log.js';
import { ignoreTerminalKeys, onSignals, statusOf } from '../sys/process-signals.js';
import { Scope } from '../sys/scope.js';
import { ControlSocket } from '../automation/control-socket.js';
import { checkWritable, save } from '../automation/files.js';
import type { Recording } from '../automation/video.js';
import { claimSocket } from '../wire/listener.js';
import { launch } from './command.js';
import { complain } from './complain.js';
import { openDisplay } from './display.js';
import type { DisplayFlags } from './options.js';

export interface RunFlags extends DisplayFlags {
  readonly screenshot?: string;
  readonly record?: string;
  readonly delay: number;
  readonly timeout?: number;
}

const PASSED_ON: readonly NodeJS.Signals[] = ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGUSR1', 'SIGUSR2'];
const TIMED_OUT = 124;

export async function run(command: readonly string[], flags: RunFlags): Promise<number> {
  const fds = inheritedFds(flags.readyFd);
  if (flags.config) hardenDaemon();
  for (const path of [flags.screenshot, flags.record]) if (path !== undefined) checkWritable(path);

  using scope = new Scope();
  let signalled: NodeJS.Signals | undefined;
  scope.use(onSignals(PASSED_ON, (signal) => (signalled ??= signal)));
  scope.use(adoptOrphans());
  const config = await readConfig(flags.config);
  const directory = scope.use(new PrivateDirectory(process.env));
  const runtimeDir = usableRuntimeDir(process.env) ?? directory.path;
  const socket = scope.use(claimSocket(flags.socket ?? `${directory.path}/wayland-0`, runtimeDir));
  const log = createLogger(flags.logLevel);
  const display = scope.use(await openDisplay('headless', flags, { socket, config, log }));

  async function reload(): Promise<void> {
    const next = await readConfig(flags.config);
    if (!next) throw new WaygateError('daemon.no-config', 'There is no --config to read again.');
    display.reload(next);
  }

  try {
    const control = scope.use(
      new ControlSocket(flags.control ?? `${directory.path}/control`, { display, log, reload }),
    );
    let recording: Recording | undefined;
    if (flags.record !== undefined)
      recording = scope.use(
        await (await import('../automation/video.js')).Recording.start(display, flags.record),
      );
    if (signalled) return statusOf(signalled);
    announce(flags.readyFd, socket);
    const env = {
      ...displayEnvironment(process.env, socket.name, runtimeDir),
      WAYGATE_CONTROL: control.path,
    };
    const child = launch(command, env, fds);
    scope.use(onSignals(PASSED_ON, (signal) => child.kill(signal)));
    ignoreTerminalKeys();
    const status = await outcome(child, display, flags);
    await recording?.finish();
    return status;
  } finally {
    await Promise.all([display.gate.stop(), endDescendants()]);
  }
}

/** The exit status that whichever comes first calls for: the command's end, the timeout, or the screenshot. */
async function outcome(
  child: Child,
  display: DisplayServer,
  { screenshot, delay, timeout }: RunFlags,
): Promise<number> {
  using timers = new Scope();
  const after = (seconds: number): Promise<void> =>
    new Promise((resolve) => timers.disposed || timers.use(systemClock.after(seconds * 1000, resolve)));
  const { desktop } = display.compositor;

  const first = await Promise.race([
    child.exited,
    ...(timeout ? [after(timeout).then(() => 'timeout' as const)] : []),
    ...(screenshot ? [desktop.mapped.next().then(() => after(delay))] : []),
  ]);
  if (first === 'timeout') {
    complain(
      `The command ${screenshot && desktop.windows.length === 0 ? 'had shown no window' : 'was still running'} after ${timeout} s.`,
    );
    return TIMED_OUT;
  }
  if (first) {
    if (!screenshot || first.failure) return first.status;
    complain(`The command ended with status ${first.status} before its window could be captured.`);
    return first.status || 125;
  }

  const { encodePng, toRgba } = await import('../render/png.js');
  save(screenshot!, encodePng(await display.capture(toRgba)));
  return 0;
}
