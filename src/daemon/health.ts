/** Whether each output shows frames and each [[start]] is up, for `ctl status` and `systemctl status`. */
import type { Output } from '../compositor/output.js';
import type { Exit } from '../exec/child.js';
import type { ServiceState, Supervisor } from '../exec/services.js';
import type { Clock } from '../sys/clock.js';
import { statusOf } from '../sys/proc.js';
import { Scope } from '../sys/scope.js';
import type { DisplayServer } from './display.js';
import { pingAll, windowsOf } from './supervision.js';

export interface OutputHealth {
  readonly name: string;
  readonly state: 'showing' | 'off' | 'stalled' | 'failed' | 'missing';
  readonly missedFrames: number;
}

export interface ProgramHealth {
  readonly name: string;
  readonly argv: readonly string[];
  readonly state: ServiceState | 'unresponsive';
  readonly pid?: number;
  readonly restarts: number;
  readonly lastExit?: Exit;
}

export interface Health {
  readonly ok: boolean;
  readonly summary: string;
  readonly outputs: readonly OutputHealth[];
  readonly programs: readonly ProgramHealth[];
}

/** The states in which nothing is wrong. Someone has asked for a screen that is off, or a program that is stopped. */
const SOUND = ['showing', 'off', 'running', 'stopped', 'exited'];

export function describeProgram({
  name,
  service,
  state,
  launch,
  restarts,
  lastExit,
}: Supervisor): ProgramHealth {
  return { name, argv: service.command, state, pid: launch?.child.pid, restarts, lastExit };
}

/** `silent` holds what has been asked for a sign of life, and has given none. */
function healthOf(
  { compositor, gate, missingOutputs }: DisplayServer,
  silent: ReadonlySet<object> = new Set(),
): Health {
  const stateOf = (output: Output): OutputHealth['state'] => {
    if (!output.screen.state.on) return compositor.outputs.shouldBeOn(output) ? 'failed' : 'off';
    return silent.has(output) ? 'stalled' : 'showing';
  };
  const outputs = [
    ...[...compositor.outputs.connected].map((output) => ({
      name: output.name,
      state: stateOf(output),
      missedFrames: output.screen.missedFrames ?? 0,
    })),
    ...missingOutputs.map((name) => ({ name, state: 'missing' as const, missedFrames: 0 })),
  ];
  const programs = gate.services.all.map((program): ProgramHealth => ({
    ...describeProgram(program),
    ...(program.launch && silent.has(program.launch) && { state: 'unresponsive' }),
  }));
  const parts = [...outputs, ...programs];
  const words = parts.map(({ name, state }) => `${name} ${state}`);
  if (outputs.length === 0) words.unshift('no screen is connected');
  const ok = outputs.length > 0 && parts.every(({ state }) => SOUND.includes(state));
  return { ok, summary: `${ok ? 'Healthy' : 'Unhealthy'}: ${words.join(', ')}`, outputs, programs };
}

/** Resolves with whether `ask` has called back in time. */
async function answers(
  clock: Clock,
  patience: number,
  ask: (done: () => void) => Disposable,
): Promise<boolean> {
  using scope = new Scope();
  return await new Promise((resolve) => {
    // Timers run before sockets are read, and the answer may be in one.
    scope.use(clock.after(patience, () => setImmediate(resolve, false)));
    scope.use(ask(() => resolve(true)));
  });
}

/** Asks each screen for a frame and pings each window, and waits `patience` milliseconds at most. */
export async function checkHealth(display: DisplayServer, patience: number): Promise<Health> {
  const { compositor, gate } = display;
  const silent = new Set<object>();
  const check = async (subject: object, ask: (done: () => void) => Disposable): Promise<unknown> =>
    (await answers(compositor.clock, patience, ask)) || silent.add(subject);
  const checks = compositor.outputs.enabled
    .filter(({ screen }) => screen.state.on)
    .map((output) => check(output, (done) => output.afterNextFrame(done)));
  for (const program of gate.services.all) {
    const [{ launch }, windows] = [program, windowsOf(compositor, program)];
    if (!launch) continue;
    if (statusOf(launch.child.pid).get('State')?.startsWith('T')) silent.add(launch);
    else if (windows.length > 0) checks.push(check(launch, (done) => pingAll(windows, compositor, done)));
  }
  await Promise.all(checks);
  return healthOf(display, silent);
}

/** Reports the summary now, and whenever an output or a program changes. It asks nothing of either. */
export function followHealth(display: DisplayServer, report: (summary: string) => void): Disposable {
  const scope = new Scope();
  const update = (): void => report(healthOf(display).summary);
  scope.use(display.compositor.outputs.changed.on(update));
  scope.use(display.gate.services.changed.on(update));
  update();
  return scope;
}
