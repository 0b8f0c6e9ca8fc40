/** The gate: all that a Wayland server needs in order to launch trusted clients under a config. */
import { ownIdentity } from '../policy/accounts.js';
import type { Policy } from '../policy/decide.js';
import { systemPrograms } from '../policy/files.js';
import { type Config, NO_CONFIG } from '../policy/rules.js';
import type { Clock } from '../sys/clock.js';
import type { Logger } from '../sys/log.js';
import { dispose, Scope } from '../sys/scope.js';
import type { Client } from '../wire/client.js';
import type { Server } from '../wire/server.js';
import { Buses } from './buses.js';
import { Children, type ChildrenOptions, type RunningChild } from './children.js';
import { Connections } from './connections.js';
import { type DisplaySocket, Environments } from './environment.js';
import { addExecGlobals } from './protocol.js';
import { Quotas } from './quota.js';
import type { ExecHost } from './request.js';
import { SecurityContexts } from './security-context.js';
import { Services } from './services.js';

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
  readonly #scope = new Scope();
  readonly #server: Server;
  readonly #services: Services;
  readonly #connections: Connections;
  readonly #environments: Environments;
  readonly #buses: Buses;
  readonly #host: ExecHost & { policy: Policy };
  #config = NO_CONFIG;

  constructor({ server, config = NO_CONFIG, clock, socket, x11, ...options }: GateOptions) {
    const log = options.log.child('Exec');
    const daemon = ownIdentity();
    const programs = systemPrograms(daemon.uid);
    const environments = (this.#environments = new Environments(daemon, socket));
    const connections = (this.#connections = this.#scope.use(new Connections(server, log)));
    const buses = (this.#buses = this.#scope.use(new Buses(environments, daemon, log)));
    const children = this.#scope.use(
      new Children({ connections, environments, buses, x11, daemon, log, clock }),
    );
    const quotas = new Quotas(clock, () => this.#config.limits);
    this.#server = server;
    this.#host = { policy: { rules: [], daemonUid: daemon.uid, programs }, quotas, children, log, clock };
    this.#services = this.#scope.use(new Services({ children, buses, programs, daemon, clock, log }));
    this.#scope.use(addExecGlobals(server, this.#host));
    this.#scope.use(new SecurityContexts(server, log));
    this.reload(config);
  }

  get children(): RunningChild[] {
    return this.#host.children.list();
  }

  /** The `output` of the rule or [[start]] that a client, or else a process, came from. */
  outputFor(pid: number, client?: Client): string | undefined {
    return this.#connections.settingsOf(pid, client)?.output;
  }

  /**
   * Ends a [[start]], if it runs, and starts it again. `name` is its `name`, or else its program's base name.
   * Resolves with a pid for each [[start]] of that name.
   */
  restart(name: string): Promise<number[]> {
    return this.#services.restart(name);
  }

  /** Programs that callers have launched run on, with the grants that they were given. */
  reload(config: Config): void {
    const host = this.#host;
    for (const warning of config.warnings) host.log.warn(warning);
    this.#adopt(config);
    this.#environments.forgetAccounts();
    this.#services.update(config.services);
    this.#server.reviewAudiences();
  }

  #adopt(config: Config): void {
    this.#config = config;
    this.#host.policy = { ...this.#host.policy, rules: config.rules };
  }

  /** Launches nothing more, and resolves once every program has ended. */
  async stop(): Promise<void> {
    this.#adopt(NO_CONFIG);
    dispose(this.#services);
    await this.#host.children.stop();
    await this.#buses.stop();
  }

  [Symbol.dispose](): void {
    this.#adopt(NO_CONFIG);
    dispose(this.#scope);
  }
}
