/** Restarts a [[start]] that has stopped answering, or whose user has walked away. */
import type { Compositor } from '../compositor/compositor.js';
import type { Window } from '../compositor/windows/window.js';
import type { Services, Supervisor } from '../exec/services.js';
import { dispose, Scope, Slot } from '../sys/scope.js';

/** How many times a program is pinged within its `unresponsive_after`. */
const PINGS = 4;

export function windowsOf({ desktop }: Compositor, { launch }: Supervisor): Window[] {
  return launch ? desktop.windows.filter(({ decision }) => decision.rule.launch === launch) : [];
}

/** A program may block until it gets a frame, and gets none while its window is minimized or its screen is off. */
export function owesAnswer({ decision, requested }: Window): boolean {
  return !!decision.output?.screen.state.on && !requested.minimized;
}

/** Calls back when each window has answered a ping, has gone, or no longer owes an answer. */
export function pingAll(windows: readonly Window[], { outputs }: Compositor, done: () => void): Disposable {
  const scope = new Scope();
  const silent = new Set(windows);
  const strike = (window: Window): void => {
    if (silent.delete(window) && silent.size === 0) done();
  };
  for (const window of windows) {
    const excuse = (): unknown => owesAnswer(window) || strike(window);
    scope.use(window.unmapped.on(() => strike(window)));
    for (const change of [outputs.changed, window.changed]) scope.use(change.on(excuse));
    if (owesAnswer(window)) scope.use(window.ping(() => strike(window)));
    else strike(window);
  }
  return scope;
}

function watchAnswers(
  compositor: Compositor,
  program: Supervisor,
  patience: number,
  frozen: () => void,
): Disposable {
  const { clock, outputs } = compositor;
  const scope = new Scope();
  const [deadline, pause, pings] = [scope.use(new Slot()), scope.use(new Slot()), scope.use(new Slot())];
  const rest = (): void => pause.set(clock.after(patience / PINGS, ask));
  function answered(): void {
    deadline.set(clock.after(patience, frozen));
    rest();
  }
  function ask(): void {
    const windows = windowsOf(compositor, program);
    if (windows.length > 0) pings.set(pingAll(windows, compositor, answered));
    else if (outputs.enabled.some(({ screen }) => screen.state.on)) rest();
    else answered();
  }
  answered();
  return scope;
}

/** The time counts only once there has been input, so a kiosk that nobody visits is left alone. */
function watchVisitors({ idle, seat }: Compositor, timeout: number, left: () => void): Disposable {
  const watch = new Slot();
  watch.set(
    seat.activity.occurred.on(() => {
      if (!seat.activity.swallowing)
        watch.set(idle.watch({ timeout, inhibitable: false, changed: (isIdle) => isIdle && left() }));
    }),
  );
  return watch;
}

/** It holds until the result is disposed. Nothing runs for a program that has neither key. */
export function superviseServices(compositor: Compositor, services: Services): Disposable {
  const scope = new Scope();
  const watches = new Map<Supervisor, Scope>();

  function follow(program: Supervisor): void {
    dispose(watches.get(program));
    watches.delete(program);
    if (!program.launch) return;
    const run = new Scope();
    watches.set(program, run);
    const restart = (level: 'warn' | 'info', reason: string) => (): void => {
      compositor.log[level]('restarting', { service: program.name, reason });
      void program.restart();
    };
    const { unresponsiveAfter, restartAfterIdle } = program.service;
    if (unresponsiveAfter)
      run.use(
        watchAnswers(
          compositor,
          program,
          unresponsiveAfter,
          restart('warn', `it has not answered through a window for ${unresponsiveAfter / 1000} s`),
        ),
      );
    if (restartAfterIdle)
      run.use(watchVisitors(compositor, restartAfterIdle, restart('info', 'its user has left')));
  }

  scope.defer(() => watches.forEach(dispose));
  scope.use(services.changed.on(follow));
  services.all.forEach(follow);
  return scope;
}
