/** `waygate run`: one command on a private headless display, which ends after it and leaves nothing behind. */
import { constants } from 'node:os';
import type { DisplayServer } from '../../daemon/display.js';
import { announce, readConfig } from '../../daemon/lifecycle.js';
import { displayEnvironment, PrivateDirectory, usableRuntimeDir } from '../../daemon/session.js';
import type { Child, CommandOptions, Exit } from '../../exec/child.js';
import { adoptOrphans, endDescendants } from '../../exec/family.js';
import { hardenDaemon } from '../../exec/harden.js';
import { inheritedFds } from '../../exec/inherited.js';
import { ProcessGroup } from '../../exec/process-group.js';
import { systemClock } from '../../sys/clock.js';
import { WaygateError } from '../../sys/errors.js';
import { createLogger } from '../../sys/log.js';
import { ignoreTerminalKeys, onSignals, statusOf } from '../../sys/process-signals.js';
import { Scope } from '../../sys/scope.js';
import { ControlSocket } from '../../automation/server/control-socket.js';
import { checkWritable, save } from '../../automation/files.js';
import type { Recording } from '../../automation/recording/video.js';
import { claimSocket } from '../../wire/listener.js';
import { launch } from '../command.js';
import { complain } from '../complain.js';
import { openDisplay } from '../display.js';
import type { DisplayFlags } from '../options.js';
import { Screenshot, watchDesktop, type WatchedWindow } from './screenshot.js';

export interface RunFlags extends DisplayFlags {
  readonly screenshot?: string;
  readonly record?: string;
  readonly accessibility?: boolean;
  readonly delay: number;
  readonly timeout?: number;
}

interface RunContext {
  readonly display: DisplayServer;
  /** The environment of a Wayland program on it. */
  readonly env: CommandOptions['env'];
  /** Private, and removed after the run. */
  readonly directory: string;
  /** Ends after the command. */
  readonly scope: Scope;
}

/** How the command reaches the display, which is where `run` and `xvfb-run` differ. */
interface Frontend {
  readonly env: CommandOptions['env'];
  watchWindows(appeared: (window: WatchedWindow) => void): void | Promise<void>;
  /** A likely reason for the command's failure. */
  explainFailure(): string | undefined;
}

const PASSED_ON: readonly NodeJS.Signals[] = ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGUSR1', 'SIGUSR2'];
const TIMED_OUT = 124;

/** What a program dies of when it finds no display. Other signals come from outside. */
const CRASHES = [constants.signals.SIGABRT, constants.signals.SIGSEGV, constants.signals.SIGTRAP];

export function run(command: readonly string[], flags: RunFlags): Promise<number> {
  return runOnDisplay(command, flags, ({ display, env }) => {
    let connected = false;
    display.server.connected.on(() => (connected = true));
    return {
      env,
      watchWindows: (appeared) => watchDesktop(display.compositor, appeared),
      explainFailure: () =>
        connected || display.environment.DISPLAY
          ? undefined
          : 'The command failed without connecting to the display. If it is an X11 program, add --x11.',
    };
  });
}

export async function runOnDisplay(
  command: readonly string[],
  flags: RunFlags,
  prepare: (context: RunContext) => Frontend | Promise<Frontend>,
): Promise<number> {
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
    const base = { ...displayEnvironment(process.env, socket.name, runtimeDir), ...display.environment };
    const accessibility = flags.accessibility
      ? scope.use(
          await (
            await import('../../automation/accessibility/bus.js')
          ).AccessibilityBus.start(directory.path, base),
        )
      : undefined;
    const env = { ...base, ...accessibility?.environment };
    const control = scope.use(
      new ControlSocket(flags.control ?? `${directory.path}/control`, {
        display,
        log,
        reload,
        accessibility,
      }),
    );
    const frontend = await prepare({ display, env, directory: directory.path, scope });
    const screenshot = flags.screenshot ? scope.use(new Screenshot(display, flags.delay * 1000)) : undefined;
    if (screenshot) await frontend.watchWindows((window) => screenshot.add(window));
    let recording: Recording | undefined;
    if (flags.record !== undefined)
      recording = scope.use(
        await (await import('../../automation/recording/video.js')).Recording.start(display, flags.record),
      );
    if (signalled) return statusOf(signalled);
    announce(flags.readyFd, socket);
    const child = launch(command, { ...frontend.env, WAYGATE_CONTROL: control.path }, fds);
    scope.use(onSignals(PASSED_ON, (signal) => child.kill(signal)));
    ignoreTerminalKeys();
    const status = await outcome(child, frontend, screenshot, flags);
    await recording?.finish();
    // A program that lost its X server first could not end in good order.
    if (child.running && frontend.env.DISPLAY) await new ProcessGroup(({ pid }) => pid === child.pid).end();
    return status;
  } finally {
    await Promise.all([display.gate.stop(), endDescendants()]);
  }
}

/** The exit status that whichever comes first calls for: the command's end, the timeout, or the screenshot. */
async function outcome(
  child: Child,
  frontend: Frontend,
  screenshot: Screenshot | undefined,
  { screenshot: path, timeout }: RunFlags,
): Promise<number> {
  using timers = new Scope();
  using _screenshot = screenshot;
  const first = await Promise.race([
    child.exited,
    new Promise<void>((resolve) => timeout && timers.use(systemClock.after(timeout * 1000, resolve))),
    ...(screenshot ? [screenshot.image] : []),
  ]);
  if (!first) {
    const state = screenshot && !screenshot.hasWindow ? 'had shown no window' : 'was still running';
    complain(`The command ${state} after ${timeout} s.`);
    return TIMED_OUT;
  }
  if ('data' in first) {
    save(path!, await (await import('../../render/png.js')).encodePng(first));
    return 0;
  }

  if (first.failure) return first.status;
  if (screenshot)
    complain(`The command ended with status ${first.status} before its window could be captured.`);
  const reason = failedByItself(first) && frontend.explainFailure();
  if (reason) complain(reason);
  return first.status || (screenshot ? 125 : 0);
}

function failedByItself({ status, signal }: Exit): boolean {
  return signal ? CRASHES.includes(signal) : status !== 0;
}
