/** [[start]]: programs that run with the daemon, and are started again when they end. */
import { basename } from 'node:path';
import type { Identity } from '../policy/accounts.js';
import type { Programs } from '../policy/files.js';
import type { Binding, LaunchSettings, Service } from '../policy/rules.js';
import type { Clock } from '../sys/clock.js';
import { err, messageOf, ok, type Result, unwrap, WaygateError } from '../sys/errors.js';
import type { Logger } from '../sys/log.js';
import { disposable, dispose, Slot } from '../sys/scope.js';
import type { Buses } from './buses.js';
import type { Children } from './children.js';
import { ownLocale } from './environment.js';
import { trustedProgram } from './starter.js';
import type { TrustedLaunch } from './trusted-launch.js';

/** In milliseconds. The delay doubles with each restart, until a run has lasted long enough to count as steady. */
export const BACKOFF = { first: 250, longest: 30_000, steady: 10_000 } as const;

export interface ServiceHost {
  readonly children: Children;
  readonly buses: Buses;
  readonly programs: Programs;
  readonly daemon: Identity;
  readonly clock: Clock;
  readonly log: Logger;
}

/** Starts the program of a [[start]] or a [[bind]]. */
export function launchOwn(
  { programs, children, daemon }: ServiceHost,
  settings: Service | Binding,
): TrustedLaunch {
  const { command, env, cwd, user = daemon } = settings;
  const [name = '', ...args] = command;
  return children.launch({
    argv: [trustedProgram(programs, name), ...args].map((argument) => Buffer.from(argument)),
    env: [...ownLocale(), ...Object.entries(env)],
    cwd,
    user,
    settings,
    trigger: 'shortcut' in settings ? 'bind' : undefined,
  });
}

/** Disposing it ends the restarts until the next `start`, and leaves the process alone. */
class Supervisor implements Disposable {
  /** The child's exit or the next start, whichever is awaited. */
  readonly #awaited = new Slot();
  #delay: number = BACKOFF.first;
  #restarting: Promise<Result<number>> | undefined;

  constructor(
    private readonly host: ServiceHost,
    readonly service: Service,
  ) {}

  /** Starts the program once `others` have ended, since they may hold what it needs. Resolves with its pid. */
  async start(others?: Promise<unknown>): Promise<Result<number>> {
    const { buses, daemon, clock, log } = this.host;
    const { command: argv, line, sessionBus, user = daemon } = this.service;
    const notStarted = (reason: string): Result<never> =>
      err(new WaygateError('exec.not-started', `The [[start]] on line ${line} was not started: ${reason}`));
    let wanted = true;
    this.#awaited.set(disposable(() => (wanted = false)));
    try {
      if (others) await others;
      if (wanted && sessionBus) await buses.require(user);
      if (!wanted) return notStarted('it was removed or restarted meanwhile');
      const since = clock.now();
      const { child } = launchOwn(this.host, this.service);
      this.#awaited.set(child.ended.on(({ status }) => this.#ended(status !== 0, clock.now() - since)));
      return ok(child.pid);
    } catch (error) {
      log.error('not started', { argv, line, reason: messageOf(error) });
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

  #ended(failed: boolean, lifetime: number): void {
    const { restart, command: argv, line } = this.service;
    if (restart === 'never' || (restart === 'on-failure' && !failed)) return;
    if (lifetime >= BACKOFF.steady) this.#delay = BACKOFF.first;
    this.host.log[failed ? 'warn' : 'info']('will restart', { argv, line, delayMs: this.#delay });
    this.#awaited.set(this.host.clock.after(this.#delay, () => void this.start()));
    this.#delay = Math.min(2 * this.#delay, BACKOFF.longest);
  }

  [Symbol.dispose](): void {
    dispose(this.#awaited);
  }
}

/** A service that has only moved in the file is the same service. */
function fingerprint(service: Service): string {
  return JSON.stringify({ ...service, line: 0 });
}

function nameOf({ name, command }: Service): string {
  return name ?? basename(command[0]!);
}

export class Services implements Disposable {
  #supervisors: Supervisor[] = [];

  constructor(private readonly host: ServiceHost) {}

  /** Leaves unchanged services as they are, stops those that have gone, and starts the new ones. */
  update(services: readonly Service[]): void {
    const gone = this.#supervisors;
    const added: Supervisor[] = [];
    this.#supervisors = services.map((service) => {
      const index = gone.findIndex((old) => fingerprint(old.service) === fingerprint(service));
      if (index >= 0) return gone.splice(index, 1)[0]!;
      const supervisor = new Supervisor(this.host, service);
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
    return this.#supervisors.map(({ service }) => service).filter((service) => nameOf(service) === name);
  }

  /** If these are the settings of a service, it is not started again until `restart` is called. */
  suspend(settings: LaunchSettings): void {
    dispose(this.#supervisors.find(({ service }) => service === settings));
  }

  /** Ends each service of that name, if it runs, and starts it again. Resolves with the new pids. */
  async restart(name: string): Promise<number[]> {
    const named = this.#supervisors.filter(({ service }) => nameOf(service) === name);
    if (named.length === 0) {
      const names = [...new Set(this.#supervisors.map(({ service }) => nameOf(service)))].join(', ');
      const known = names ? `There are: ${names}.` : 'The config has none.';
      throw new WaygateError(
        'exec.no-such-service',
        `No [[start]] is named ${JSON.stringify(name)}. ${known}`,
      );
    }
    this.host.log.info('restarting', { service: name });
    return (await Promise.all(named.map((supervisor) => supervisor.restart()))).map(unwrap);
  }

  [Symbol.dispose](): void {
    this.#supervisors.splice(0).forEach(dispose);
  }
}
