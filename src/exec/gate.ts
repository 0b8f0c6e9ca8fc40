/** The gate: all that a Wayland server needs in order to launch trusted clients under a config. */
import { ownIdentity } from '../policy/accounts.js';
import type { Policy } from '../policy/decide.js';
import { systemPrograms } from '../policy/files.js';
import { type Config, NO_CONFIG } from '../policy/rules.js';
import type { Clock } from '../sys/clock.js';
import type { Logger } from '../sys/log.js';
import { dispose, Scope } from '../sys/scope.js';
import type { Server } from '../wire/server.js';
import { Children, type RunningChild } from './children.js';
import type { DisplaySocket } from './environment.js';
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
}

/** Disposing it kills the programs that are still running: `stop` first lets them end in good order. */
export class Gate implements Disposable {
  readonly #scope = new Scope();
  readonly #server: Server;
  readonly #services: Services;
  readonly #host: ExecHost & { policy: Policy };
  #config = NO_CONFIG;

  constructor({ server, config = NO_CONFIG, clock, socket, ...options }: GateOptions) {
    const log = options.log.child('Exec');
    const daemon = ownIdentity();
    const programs = systemPrograms(daemon.uid);
    const children = this.#scope.use(new Children(server, log, clock, daemon, socket));
    const quotas = new Quotas(clock, () => this.#config.limits);
    this.#server = server;
    this.#host = { policy: { rules: [], daemonUid: daemon.uid, programs }, quotas, children, log, clock };
    this.#services = this.#scope.use(new Services({ children, programs, daemon, clock, log }));
    this.#scope.use(addExecGlobals(server, this.#host));
    this.#scope.use(new SecurityContexts(server, log));
    this.reload(config);
  }

  get children(): RunningChild[] {
    return this.#host.children.list();
  }

  /** Programs that callers have launched run on, with the grants that they were given. */
  reload(config: Config): void {
    const host = this.#host;
    for (const warning of config.warnings) host.log.warn(warning);
    this.#adopt(config);
    host.children.forgetAccounts();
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
  }

  [Symbol.dispose](): void {
    this.#adopt(NO_CONFIG);
    dispose(this.#scope);
  }
}
