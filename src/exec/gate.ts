/** The gate: all that a Wayland server needs in order to launch trusted clients under a config. */
import { ownIdentity } from '../policy/accounts.js';
import { LookupThreads } from '../policy/lookup-threads.js';
import { type Binding, type Config, NO_CONFIG, type Rule } from '../policy/rules.js';
import type { Clock } from '../sys/clock.js';
import { messageOf } from '../sys/errors.js';
import type { Logger } from '../sys/log.js';
import { dispose, Scope } from '../sys/scope.js';
import type { Client } from '../wire/client.js';
import type { Server } from '../wire/server.js';
import { Buses } from './buses.js';
import { claimCgroups, obstacleTo } from './cgroup.js';
import { Children, type ChildrenOptions, describeLaunch, type RunningChild } from './children.js';
import { Connections } from './connections.js';
import { type DisplaySocket, Environments } from './environment.js';
import { addExecGlobals } from './protocol.js';
import { Questions } from './questions.js';
import { Quotas } from './quota.js';
import type { ExecHost } from './request.js';
import { Revocation } from './revocation.js';
import { SecurityContexts } from './security-context.js';
import { launchOwn, type ServiceHost, Services } from './services.js';
import type { TrustedLaunch } from './trusted-launch.js';

/** How many launches of one [[bind]] may run at once. */
const MAX_BOUND_LAUNCHES = 16;

export interface GateOptions {
  readonly server: Server;
  /** Without one, nothing may be launched. */
  readonly config?: Config;
  readonly log: Logger;
  readonly clock: Clock;
  readonly socket: DisplaySocket;
  /** The variables with which a program of that user reaches the X display, if there is one. */
  readonly x11?: ChildrenOptions['x11'];
}

/** Disposing it kills the programs that are still running: `stop` first lets them end in good order. */
export class Gate implements Disposable {
  readonly revocation: Revocation;
  readonly questions: Questions;
  readonly services: Services;
  readonly #scope = new Scope();
  readonly #server: Server;
  readonly #connections: Connections;
  readonly #environments: Environments;
  readonly #buses: Buses;
  readonly #host: ExecHost & ServiceHost & { rules: readonly Rule[] };
  #config = NO_CONFIG;

  constructor({ server, config = NO_CONFIG, clock, socket, x11, ...options }: GateOptions) {
    const log = options.log.child('Exec');
    const daemon = ownIdentity();
    const lookups = this.#scope.use(new LookupThreads(daemon.uid, clock, log));
    const environments = (this.#environments = new Environments(daemon, socket));
    const connections = (this.#connections = this.#scope.use(new Connections(server, log)));
    const buses = (this.#buses = this.#scope.use(new Buses(environments, daemon, log)));
    const children = this.#scope.use(
      new Children({ connections, environments, buses, x11, daemon, log, clock }),
    );
    const quotas = new Quotas(clock, () => this.#config.limits);
    this.#server = server;
    const parts = { server, children, connections, buses, lookups, daemon, log, clock };
    const questions = (this.questions = this.#scope.use(new Questions(parts)));
    this.#host = { ...parts, rules: [], quotas, questions };
    const services = (this.services = this.#scope.use(new Services(parts)));
    this.revocation = new Revocation({ ...parts, services });
    this.#scope.use(addExecGlobals(server, this.#host));
    this.#scope.use(new SecurityContexts(server, log));
    this.reload(config);
  }

  get children(): RunningChild[] {
    return this.#host.children.running.map(describeLaunch);
  }

  /** The launch that a client, or else a process, came from. */
  launchOf(pid: number, client?: Client): TrustedLaunch | undefined {
    return this.#connections.launchOf(client, pid);
  }

  /**
   * Ends a [[start]], if it runs, and starts it again. `name` is its `name`, or else its program's base name.
   * Resolves with a pid for each [[start]] of that name.
   */
  restart(name: string): Promise<number[]> {
    return this.services.restart(name);
  }

  /** Starts the program of a [[bind]] whose keys have been pressed. */
  async launchBound(binding: Binding): Promise<void> {
    const { children, lookups, log } = this.#host;
    const refuse = (reason: string): void =>
      log.error('not started', { argv: binding.command, line: binding.line, reason });
    try {
      const found = lookups.program(binding.command[0]!);
      const program = found instanceof Promise ? await found : found;
      if (!this.#config.bindings.includes(binding)) return;
      if (children.running.filter(({ settings }) => settings === binding).length >= MAX_BOUND_LAUNCHES)
        return refuse(`${MAX_BOUND_LAUNCHES} launches of this [[bind]] are still running`);
      launchOwn(this.#host, binding, program);
    } catch (error) {
      refuse(messageOf(error));
    }
  }

  /** Programs that callers have launched run on, with the grants that they were given. */
  reload(config: Config): void {
    const host = this.#host;
    for (const warning of config.warnings) host.log.warn(warning);
    // The daemon must have moved within its cgroup before systemd hears that it is ready.
    if (config !== NO_CONFIG) claimCgroups();
    for (const { line, bounds } of [...config.rules, ...config.services, ...config.bindings]) {
      const reason = obstacleTo(bounds);
      if (reason) host.log.warn('this table cannot launch anything', { line, reason });
    }
    this.#adopt(config);
    this.#environments.forgetAccounts();
    this.services.update(config.services);
    this.#server.reviewAudiences();
  }

  #adopt(config: Config): void {
    this.#config = config;
    this.#host.rules = config.rules;
  }

  /** Launches nothing more, and resolves once every program has ended. */
  async stop(): Promise<void> {
    this.#adopt(NO_CONFIG);
    dispose(this.services);
    dispose(this.questions);
    await this.#host.children.stop();
    await this.#buses.stop();
  }

  [Symbol.dispose](): void {
    this.#adopt(NO_CONFIG);
    dispose(this.#scope);
  }
}
