/** [[start]]: programs that run with the daemon, and are started again when they end. */
import { basename } from 'node:path';
import type { Identity } from '../policy/accounts.js';
import { systemPrograms, type TrustedProgram } from '../policy/files.js';
import type { LookupThreads } from '../policy/lookup-threads.js';
import { obstaclesTo } from '../policy/review.js';
import type { Binding, LaunchSettings, Service } from '../policy/rules.js';
import type { Clock } from '../sys/clock.js';
import { err, messageOf, ok, type Result, unwrap, WaygateError } from '../sys/errors.js';
import type { Logger } from '../sys/log.js';
import { disposable, dispose, Slot } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import type { Buses } from './buses.js';
import { obstacleTo } from './cgroup.js';
import type { Exit } from './child.js';
import type { Children } from './children.js';
import { ownLocale } from './environment.js';
import type { TrustedLaunch } from './trusted-launch.js';

/** In milliseconds. The delay doubles with each restart, until a run has lasted long enough to count as steady. */
export const BACKOFF = { first: 250, longest: 30_000, steady: 10_000 } as const;

export interface ServiceHost {
  readonly children: Children;
  readonly buses: Buses;
  readonly lookups: LookupThreads;
  readonly daemon: Identity;
  readonly clock: Clock;
  readonly log: Logger;
}

/** Starts the program of a [[start]] or a [[bind]]. */
export function launchOwn(
  { children, daemon }: ServiceHost,
  settings: Service | Binding,
  program: TrustedProgram,
): TrustedLaunch {
  const { command, env, cwd, user = daemon } = settings;
  return children.launch({
    argv: [program.path, ...command.slice(1)].map((argument) => Buffer.from(argument)),
    program,
    env: [...ownLocale(), ...Object.entries(env)],
    cwd,
    user,
    settings,
    trigger: 'shortcut' in settings ? 'bind' : undefined,
  });
}

/** A `waiting` program is started again after a pause. One that has `exited` or `failed` is not. */
export type ServiceState = 'starting' | 'running' | 'waiting' | 'stopped' | 'exited' | 'failed';

/** Disposing it ends the restarts until the next `start`, and leaves the process alone. */
export class Supervisor implements Disposable {
  state: ServiceState = 'starting';
  /** Set while the state is `running`. */
  launch: TrustedLaunch | undefined;
  /** How its last run has ended, or why it could not be started. */
  lastExit: Exit | undefined;
  /** The child's exit or the next start, whichever is awaited. */
  readonly #awaited = new Slot();
  #starts = 0;
  #delay: number = BACKOFF.first;
  #restarting: Promise<Result<number>> | undefined;

  constructor(
    private readonly host: ServiceHost,
    readonly service: Service,
    private readonly changed: Signal<[Supervisor]>,
  ) {}

  get name(): string {
    return this.service.name ?? basename(this.service.command[0]!);
  }

  get restarts(): number {
    return Math.max(this.#starts - 1, 0);
  }

  /** Starts the program once `others` have ended, since they may hold what it needs. Resolves with its pid. */
  async start(others?: Promise<unknown>): Promise<Result<number>> {
    const { buses, lookups, daemon, clock, log } = this.host;
    const { command: argv, line, sessionBus, user = daemon } = this.service;
    const notStarted = (reason: string): Result<never> =>
      err(new WaygateError('exec.not-started', `The [[start]] on line ${line} was not started: ${reason}`));
    let wanted = true;
    this.#awaited.set(disposable(() => (wanted = false)));
    this.#starts++;
    this.#enter('starting');
    try {
      if (others) await others;
      if (wanted && sessionBus) await buses.require(user);
      const found = wanted ? lookups.program(argv[0]!) : undefined;
      const program = found instanceof Promise ? await found : found;
      if (!wanted || !program) return notStarted('it was removed or restarted meanwhile');
      const since = clock.now();
      const launch = launchOwn(this.host, this.service, program);
      launch.child.ended.on((exit) => (this.lastExit = exit));
      this.#awaited.set(
        launch.child.ended.on(({ status }) => this.#ended(status !== 0, clock.now() - since, launch)),
      );
      this.#enter('running', launch);
      return ok(launch.child.pid);
    } catch (error) {
      log.error('not started', { argv, line, reason: messageOf(error) });
      this.lastExit = { status: 127, failure: messageOf(error) };
      if (wanted) this.#ended(true, 0);
      return notStarted(messageOf(error));
    }
  }

  restart(): Promise<Result<number>> {
    this.#delay = BACKOFF.first;
    this.#restarting ??= this.start(this.host.children.endAll(this.service)).finally(
      () => (this.#restarting = undefined),
    );
    return this.#restarting;
  }

  #ended(failed: boolean, lifetime: number, launch?: TrustedLaunch): void {
    const { children, clock, log } = this.host;
    const { restart, command: argv, line } = this.service;
    if (restart === 'never' || (restart === 'on-failure' && !failed))
      return this.#enter(failed ? 'failed' : 'exited');
    if (lifetime >= BACKOFF.steady) this.#delay = BACKOFF.first;
    log[failed ? 'warn' : 'info']('will restart', { argv, line, delayMs: this.#delay });
    // Its helpers must not run beside those of the next run.
    const helpers = launch?.alive ? children.end(launch) : undefined;
    this.#awaited.set(clock.after(this.#delay, () => void this.start(helpers)));
    this.#delay = Math.min(2 * this.#delay, BACKOFF.longest);
    this.#enter('waiting');
  }

  #enter(state: ServiceState, launch?: TrustedLaunch): void {
    [this.state, this.launch] = [state, launch];
    this.changed.emit(this);
  }

  [Symbol.dispose](): void {
    dispose(this.#awaited);
    this.#enter('stopped');
  }
}

/** A service that has only moved in the file is the same service. */
function fingerprint(service: Service): string {
  return JSON.stringify({ ...service, line: 0 });
}

export class Services implements Disposable {
  /** A service has come, has gone, or has a new state. */
  readonly changed = new Signal<[Supervisor]>();
  #supervisors: Supervisor[] = [];

  constructor(private readonly host: ServiceHost) {}

  get all(): readonly Supervisor[] {
    return this.#supervisors;
  }

  /** Throws if `update` would end a running program, and could not start one of the new ones. */
  checkUpdate(services: readonly Service[]): void {
    const before = new Set(this.#supervisors.map(({ service }) => fingerprint(service)));
    const after = new Set(services.map(fingerprint));
    const lost = this.#supervisors.find(({ service, launch }) => launch && !after.has(fingerprint(service)));
    if (!lost) return;
    for (const service of services.filter((one) => !before.has(fingerprint(one)))) {
      const [reason = obstacleTo(service.bounds)] = obstaclesTo(
        service,
        systemPrograms(this.host.daemon.uid),
      );
      if (reason)
        throw new WaygateError(
          'config.invalid',
          `The [[start]] on line ${service.line} cannot replace ${lost.name}, which is running: ${reason}.`,
        );
    }
  }

  /** Leaves unchanged services as they are, stops those that have gone, and starts the new ones. */
  update(services: readonly Service[]): void {
    const gone = [...this.#supervisors];
    const added: Supervisor[] = [];
    this.#supervisors = services.map((service) => {
      const index = gone.findIndex((old) => fingerprint(old.service) === fingerprint(service));
      if (index >= 0) return gone.splice(index, 1)[0]!;
      const supervisor = new Supervisor(this.host, service, this.changed);
      added.push(supervisor);
      return supervisor;
    });

    gone.forEach(dispose);
    const { children, buses } = this.host;
    let ending =
      gone.length > 0 ? Promise.all(gone.map(({ service }) => children.endAll(service))) : undefined;
    if (ending && !services.some(({ sessionBus }) => sessionBus)) ending = ending.finally(() => buses.stop());
    for (const supervisor of added) void supervisor.start(ending);
  }

  named(name: string): Service[] {
    return this.#supervisors.filter((one) => one.name === name).map(({ service }) => service);
  }

  /** If these are the settings of a service, it is not started again until `restart` is called. */
  suspend(settings: LaunchSettings): void {
    dispose(this.#supervisors.find(({ service }) => service === settings));
  }

  /** Starts each service of that name, unless it runs. Resolves with their pids. */
  start(name: string): Promise<number[]> {
    return Promise.all(
      this.#require(name).map(async (one) => one.launch?.child.pid ?? unwrap(await one.restart())),
    );
  }

  /** Ends each service of that name, if it runs, and starts it again. Resolves with the new pids. */
  async restart(name: string): Promise<number[]> {
    const named = this.#require(name);
    this.host.log.info('restarting', { service: name });
    return (await Promise.all(named.map((supervisor) => supervisor.restart()))).map(unwrap);
  }

  #require(name: string): Supervisor[] {
    const named = this.#supervisors.filter((one) => one.name === name);
    if (named.length > 0) return named;
    const names = [...new Set(this.#supervisors.map((one) => one.name))].join(', ');
    const known = names ? `There are: ${names}.` : 'The config has none.';
    throw new WaygateError('exec.no-such-service', `No [[start]] is named ${JSON.stringify(name)}. ${known}`);
  }

  [Symbol.dispose](): void {
    this.#supervisors.splice(0).forEach(dispose);
  }
}
