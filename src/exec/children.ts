/** The trusted launches that may still have a process: logging what becomes of each, and ending them. */
import type { LaunchSettings } from '../policy/rules.js';
import type { Clock } from '../sys/clock.js';
import { messageOf } from '../sys/errors.js';
import { entryOf } from '../sys/proc.js';
import { dispose, Scope } from '../sys/scope.js';
import type { Grant } from '../wire/access.js';
import type { Client } from '../wire/client.js';
import type { Exit } from './child.js';
import { type StarterOptions, startTrusted } from './starter.js';
import type { LaunchRequest, TrustedLaunch } from './trusted-launch.js';

/** How many dropped variables an audit line names. journald must take the line whole. */
const MAX_LOGGED_NAMES = 32;
/** Finding out which launches have no process left takes a search of /proc, so it is done for this many at once. */
const SWEEP_BATCH = 512;

export interface RunningChild {
  readonly pid: number;
  readonly argv: readonly string[];
  readonly uid: number;
  readonly grants: readonly Grant[];
  /** The number of its [[allow]] rule. The daemon's own launches have neither this nor a caller. */
  readonly rule?: number;
  readonly caller?: { readonly pid: number; readonly uid: number; readonly sandbox?: string };
  readonly trigger?: LaunchRequest['trigger'];
}

export function describeLaunch({
  child,
  argv,
  user,
  settings,
  origin,
  trigger,
}: TrustedLaunch): RunningChild {
  const { credentials, sandbox } = origin?.caller ?? {};
  return {
    pid: child.pid,
    argv,
    uid: user.uid,
    grants: settings.grants,
    ...(trigger && { trigger }),
    ...(origin && {
      rule: origin.rule,
      caller: { pid: credentials!.pid, uid: credentials!.uid, sandbox: sandbox?.appId },
    }),
  };
}

export interface ChildrenOptions extends StarterOptions {
  readonly clock: Clock;
}

export class Children implements Disposable {
  /** Each launch with what it holds. One whose program has exited stays until it is known to have no process left. */
  readonly #launches = new Map<TrustedLaunch, Scope>();
  readonly #running = new Set<TrustedLaunch>();
  readonly #endings = new Set<Promise<void>>();
  #nextSweep = SWEEP_BATCH;

  constructor(private readonly options: ChildrenOptions) {}

  get launches(): TrustedLaunch[] {
    return [...this.#launches.keys()];
  }

  /** The launches whose program still runs. */
  get running(): TrustedLaunch[] {
    return [...this.#running];
  }

  /** The number of the rule that launched the session that a process is in. */
  ruleAround(pid: number): number | undefined {
    const session = entryOf(pid)?.session;
    return this.running.find(({ child }) => child.pid === session)?.origin?.rule;
  }

  launch(request: LaunchRequest): TrustedLaunch {
    const { connections, log, clock } = this.options;
    const { origin, settings } = request;
    // The daemon's own launches are rare, and hold fds.
    const sweepDue = origin ? this.#nextSweep : this.#running.size + 1;
    if (this.#launches.size >= sweepDue) this.#sweep();

    using unfinished = new Scope();
    const whileRunning = unfinished.use(new Scope());
    const launch = startTrusted(this.options, request, whileRunning, unfinished);
    const whileAlive = unfinished.move();
    this.#launches.set(launch, whileAlive);
    this.#running.add(launch);
    launch.child.ended.on((exit) => {
      dispose(whileRunning);
      this.#exited(launch, exit);
    });

    const dropped = origin?.dropped.slice(0, MAX_LOGGED_NAMES);
    const moreDropped = origin?.dropped.slice(MAX_LOGGED_NAMES).length || undefined;
    log.info(origin ? 'allowed' : 'started', Object.assign({}, launch.fields, { dropped, moreDropped }));
    launch.cgroup?.reached.on((bound) => log.warn('bound reached', { ...launch.fields, bound }));
    if (settings.timeout)
      whileAlive.use(clock.after(settings.timeout, () => void this.revoke(launch, 'its timeout is up')));
    if (origin)
      (settings.endWithCaller ? whileAlive : whileRunning).use(this.#watchCaller(launch, origin.caller));
    try {
      if (launch.socket.valid) connections.expect(launch);
    } catch (error) {
      dispose(launch);
      throw error;
    }
    return launch;
  }

  #watchCaller(launch: TrustedLaunch, caller: Client): Disposable {
    return caller.closed.on(() => {
      if (launch.ending || !inUse(launch)) return;
      this.options.log.info('caller left', launch.fields);
      if (launch.settings.endWithCaller) void this.revoke(launch, 'its caller has left');
    });
  }

  #exited(launch: TrustedLaunch, exit: Exit): void {
    this.#running.delete(launch);
    this.options.connections.accept(launch);
    launch.cgroup?.catchUp();
    const connections = launch.grantHolders.length || undefined;
    launch.grantsOutlived = connections !== undefined;
    // Nobody else is told when a [[start]] fails.
    const crashed = exit.status !== 0 && !launch.origin && !launch.trigger && !launch.ending;
    this.options.log[exit.failure || crashed ? 'warn' : 'info'](
      'exited',
      Object.assign({}, launch.fields, exit, { connections }),
    );
    if (launch.cgroup && !launch.ending && !connections && !launch.alive) this.#forget(launch);
  }

  #sweep(): void {
    for (const launch of this.#launches.keys()) if (!launch.ending && !inUse(launch)) this.#forget(launch);
    this.#nextSweep = this.#launches.size + SWEEP_BATCH;
  }

  #forget(launch: TrustedLaunch): void {
    dispose(this.#launches.get(launch));
    this.#launches.delete(launch);
  }

  /** Ends a launch, and logs why, unless nothing of it is left. */
  revoke(launch: TrustedLaunch, reason: string): Promise<void> {
    if (!launch.ending && inUse(launch)) this.options.log.info('revoked', { ...launch.fields, reason });
    return this.end(launch);
  }

  /** Ends every process of a launch, and then closes its connections, whichever process holds them. */
  end(launch: TrustedLaunch): Promise<void> {
    const { connections, clock, log } = this.options;
    connections.accept(launch);
    const ending: Promise<void> = launch
      .end(clock)
      .then(() => launch.clients.forEach((client) => client.disconnect()))
      .catch((error: unknown) => log.error('not all ended', { ...launch.fields, reason: messageOf(error) }))
      .finally(() => {
        this.#forget(launch);
        this.#endings.delete(ending);
      });
    this.#endings.add(ending);
    return ending;
  }

  /** Ends the launches of one table. With a `reason`, the log says why. */
  async endAll(settings: LaunchSettings, reason?: string): Promise<void> {
    const launches = this.launches.filter((launch) => launch.settings === settings);
    await Promise.all(launches.map((launch) => (reason ? this.revoke(launch, reason) : this.end(launch))));
  }

  async stop(): Promise<void> {
    for (const launch of this.launches) if (!launch.ending) void this.end(launch);
    await Promise.all(this.#endings);
  }

  [Symbol.dispose](): void {
    for (const launch of this.launches) {
      dispose(launch);
      this.#forget(launch);
    }
  }
}

function inUse(launch: TrustedLaunch): boolean {
  return launch.grantHolders.length > 0 || launch.alive;
}
