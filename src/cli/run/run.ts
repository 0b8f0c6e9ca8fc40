/** `waygate run`: one command on a private headless display, which ends after it and leaves nothing behind. */
import { constants } from 'node:os';
import { checkWritable, save } from '../../automation/files.js';
import type { PrivateDisplay } from '../../automation/private-display.js';
import { PrivateDirectory } from '../../daemon/session.js';
import type { Child, CommandOptions, Exit } from '../../exec/child.js';
import { adoptOrphans, endDescendants } from '../../exec/family.js';
import { hardenDaemon } from '../../exec/harden.js';
import { inheritedFds } from '../../exec/inherited.js';
import { GRACE, ProcessGroup } from '../../exec/process-group.js';
import { systemClock } from '../../sys/clock.js';
import { ignoreTerminalKeys, onSignals, statusOf } from '../../sys/process-signals.js';
import { Scope } from '../../sys/scope.js';
import { launch } from '../command.js';
import { complain } from '../complain.js';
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
export interface Frontend {
  readonly env: CommandOptions['env'];
  /** For a display that the command need not wait for: resolves once it is up, and rejects if it fails to start. */
  readonly started?: Promise<void>;
  /** An X server that outlasts every program. It is killed with the scope, and nothing waits for the kernel to free its memory. */
  readonly server?: Child;
  watchWindows(screenshot: Screenshot): void | Promise<void>;
  /** A likely reason for the command's failure. */
  explainFailure(): string | undefined;
}

type Attach = (host: PrivateDisplay) => Frontend | Promise<Frontend>;

const PASSED_ON: readonly NodeJS.Signals[] = ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGUSR1', 'SIGUSR2'];
const TIMED_OUT = 124;

/** What a program dies of when it finds no display. Other signals come from outside. */
const CRASHES = [constants.signals.SIGABRT, constants.signals.SIGSEGV, constants.signals.SIGTRAP];

export function run(command: readonly string[], flags: RunFlags): Promise<number> {
  return runOnDisplay(command, flags, () => ({ display, env }) => {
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

/** `begin` starts whatever can load while the display is set up. It gets the display's private directory. */
export async function runOnDisplay(
  command: readonly string[],
  flags: RunFlags,
  begin: (directory: string, scope: Scope) => Attach | Promise<Attach>,
): Promise<number> {
  const fds = inheritedFds(flags.readyFd);
  if (flags.config) hardenDaemon();
  for (const path of [flags.screenshot, flags.record]) if (path !== undefined) checkWritable(path);

  using scope = new Scope();
  let signalled: NodeJS.Signals | undefined;
  scope.use(onSignals(PASSED_ON, (signal) => (signalled ??= signal)));
  scope.use(adoptOrphans());
  const directory = scope.use(new PrivateDirectory(process.env)).path;
  const attach = await begin(directory, scope);
  const { announce, openDisplay, openControl } = await import('./host.js');
  const host = scope.use(await openDisplay(directory, flags));

  let server: Child | undefined;
  try {
    const frontend = await attach(host);
    const control = scope.use(openControl(host, flags, frontend.started));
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
    await frontend.started;
    ({ server } = frontend);
    const status = await outcome(child, frontend, screenshot, flags);
    await host.recording?.finish();
    // A program that lost its X server first could not end in good order.
    if (child.running && !server && frontend.env.DISPLAY)
      await new ProcessGroup(({ pid }) => pid === child.pid).end();
    return status;
  } finally {
    await Promise.all([host.display.gate.stop(), endDescendants(GRACE, server)]);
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
