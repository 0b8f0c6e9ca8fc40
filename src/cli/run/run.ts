/** `waygate run`: one command on a private headless display, which ends after it and leaves nothing behind. */
import { constants } from 'node:os';
import { checkWritable, save } from '../../automation/files.js';
import { PrivateDisplay } from '../../automation/private-display.js';
import { ControlSocket } from '../../automation/server/control-socket.js';
import { announce } from '../../daemon/lifecycle.js';
import { usableRuntimeDir } from '../../daemon/session.js';
import type { Child, CommandOptions, Exit } from '../../exec/child.js';
import { adoptOrphans, endDescendants } from '../../exec/family.js';
import { hardenDaemon } from '../../exec/harden.js';
import { inheritedFds } from '../../exec/inherited.js';
import { ProcessGroup } from '../../exec/process-group.js';
import { systemClock } from '../../sys/clock.js';
import { createLogger } from '../../sys/log.js';
import { ignoreTerminalKeys, onSignals, statusOf } from '../../sys/process-signals.js';
import { Scope } from '../../sys/scope.js';
import { launch } from '../command.js';
import { complain } from '../complain.js';
import { displayOptions } from '../display.js';
import type { DisplayFlags } from '../options.js';
import type { Screenshot } from './screenshot.js';

export interface RunFlags extends DisplayFlags {
  readonly screenshot?: string;
  readonly record?: string;
  readonly accessibility?: boolean;
  readonly temporaryHome?: boolean;
  readonly delay: number;
  readonly timeout?: number;
}

/** How the command reaches the display, which is where `run` and `xvfb-run` differ. */
interface Frontend {
  readonly env: CommandOptions['env'];
  watchWindows(screenshot: Screenshot): void | Promise<void>;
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
      watchWindows: (screenshot) => screenshot.watchDesktop(),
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
  prepare: (host: PrivateDisplay) => Frontend | Promise<Frontend>,
): Promise<number> {
  const fds = inheritedFds(flags.readyFd);
  if (flags.config) hardenDaemon();
  for (const path of [flags.screenshot, flags.record]) if (path !== undefined) checkWritable(path);

  using scope = new Scope();
  let signalled: NodeJS.Signals | undefined;
  scope.use(onSignals(PASSED_ON, (signal) => (signalled ??= signal)));
  scope.use(adoptOrphans());
  const log = createLogger(flags.logLevel);
  const host = scope.use(
    await PrivateDisplay.open({
      ...flags,
      server: displayOptions('headless', flags, log),
      noConfig: 'daemon.no-config',
      runtimeDir: usableRuntimeDir(process.env),
    }),
  );

  try {
    const control = scope.use(
      new ControlSocket(flags.control ?? `${host.directory}/control`, { ...host, log }),
    );
    const frontend = await prepare(host);
    const screenshot = flags.screenshot
      ? scope.use(new (await import('./screenshot.js')).Screenshot(host.display, flags.delay * 1000))
      : undefined;
    if (screenshot) await frontend.watchWindows(screenshot);
    if (flags.record !== undefined) await host.record(flags.record);
    if (signalled) return statusOf(signalled);
    announce(flags.readyFd, host.socket);
    const child = launch(command, { ...frontend.env, WAYGATE_CONTROL: control.path }, fds);
    scope.use(onSignals(PASSED_ON, (signal) => child.kill(signal)));
    ignoreTerminalKeys();
    const status = await outcome(child, frontend, screenshot, flags);
    await host.recording?.finish();
    // A program that lost its X server first could not end in good order.
    if (child.running && frontend.env.DISPLAY) await new ProcessGroup(({ pid }) => pid === child.pid).end();
    return status;
  } finally {
    await Promise.all([host.display.gate.stop(), endDescendants()]);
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
