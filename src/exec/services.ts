/** [[start]]: programs that run with the daemon, and are started again when they end. */
import type { Identity } from '../policy/accounts.js';
import type { Programs } from '../policy/files.js';
import type { Service } from '../policy/rules.js';
import { passes } from '../policy/variables.js';
import type { Clock } from '../sys/clock.js';
import { messageOf, WaygateError } from '../sys/errors.js';
import type { Logger } from '../sys/log.js';
import { dispose, Slot } from '../sys/scope.js';
import { type Child, definedEntries } from './child.js';
import type { Children } from './children.js';

/** In milliseconds. The delay doubles with each restart, until a run has lasted long enough to count as steady. */
export const BACKOFF = { first: 250, longest: 30_000, steady: 10_000 } as const;

/** The daemon's stdout may belong to a command, so both streams go to its stderr. */
const STDIO = new Map([
  [1, 2],
  [2, 2],
]);

export interface ServiceHost {
  readonly children: Children;
  readonly programs: Programs;
  readonly daemon: Identity;
  readonly clock: Clock;
  readonly log: Logger;
}

/** Disposing it ends the restarts, and leaves the process alone. */
class Supervisor implements Disposable {
  /** The child's exit or the next start, whichever is awaited. */
  readonly #awaited = new Slot();
  #delay: number = BACKOFF.first;

  constructor(
    private readonly host: ServiceHost,
    readonly service: Service,
  ) {}

  start(): void {
    const { clock, log } = this.host;
    const { command: argv, line } = this.service;
    const since = clock.now();
    let child;
    try {
      child = this.#launch();
    } catch (error) {
      log.error('not started', { argv, line, reason: messageOf(error) });
      return this.#ended(true, 0);
    }
    this.#awaited.set(child.ended.on(({ status }) => this.#ended(status !== 0, clock.now() - since)));
  }

  /** Starts once `others` have ended, since they may hold what this one needs. */
  startAfter(others: Promise<unknown>): void {
    let wanted = true;
    this.#awaited.set({ [Symbol.dispose]: () => (wanted = false) });
    void others.then(() => wanted && this.start());
  }

  #launch(): Child {
    const { programs, children, daemon } = this.host;
    const { command, env, cwd, user = daemon } = this.service;
    const [name = '', ...args] = command;
    const program = name.startsWith('/') ? name : programs.find(name);
    if (!program) throw new WaygateError('exec.not-found', `${name} is not in the daemon's PATH`);
    const trust = programs.inspect(program);
    if (trust.state !== 'trusted') throw new WaygateError('exec.denied', trust.reason);

    const locale = definedEntries(process.env).filter((variable) => passes([], ...variable));
    return children.launch({
      argv: [program, ...args].map((argument) => Buffer.from(argument)),
      missing: false,
      env: [...locale, ...Object.entries(env)],
      fds: STDIO,
      cwd,
      user,
      terms: this.service,
    });
  }

  #ended(failed: boolean, lifetime: number): void {
    const { restart, command: argv, line } = this.service;
    if (restart === 'never' || (restart === 'on-failure' && !failed)) return;
    if (lifetime >= BACKOFF.steady) this.#delay = BACKOFF.first;
    this.host.log[failed ? 'warn' : 'info']('will restart', { argv, line, delayMs: this.#delay });
    this.#awaited.set(this.host.clock.after(this.#delay, () => this.start()));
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
    const ending = gone.map(({ service }) => this.host.children.revoke(service));
    for (const supervisor of added) {
      if (ending.length > 0) supervisor.startAfter(Promise.all(ending));
      else supervisor.start();
    }
  }

  [Symbol.dispose](): void {
    this.#supervisors.splice(0).forEach(dispose);
  }
}
