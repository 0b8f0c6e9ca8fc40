/** Puts a Wayland server in front of another compositor: each client is relayed there, as far as its grants go. */
import type { Config } from '../policy/rules.js';
import type { Clock } from '../sys/clock.js';
import type { Logger } from '../sys/log.js';
import { dispose, Scope, Slot } from '../sys/scope.js';
import type { Client } from '../wire/client.js';
import { RecentInput } from '../wire/recent-input.js';
import type { Server } from '../wire/server.js';
import { Catalog } from './catalog.js';
import type { Host } from './host.js';
import { Relay } from './relay.js';

/** The guard's own globals are named from here on, far above the host's. */
const FIRST_OWN_NAME = 1 << 30;
const REDIAL_MILLISECONDS = 10;

type GuardSettings = Pick<Config, 'guard' | 'clipboard'>;

export interface GuardOptions {
  /** A server that has no global or client yet. Globals that are added later are served beside the host's. */
  readonly server: Server;
  readonly host: Host;
  readonly config: GuardSettings;
  readonly log: Logger;
  readonly clock: Clock;
}

export class Guard implements Disposable {
  readonly #scope = new Scope();
  readonly #relays = new Set<Relay>();
  readonly #host: Host;
  readonly #log: Logger;
  readonly #clock: Clock;
  readonly #input: RecentInput;
  #catalog: Catalog;

  constructor({ server, host, config, log, clock }: GuardOptions) {
    this.#catalog = new Catalog(config.guard);
    this.#input = new RecentInput(clock);
    this.#input.required = config.clipboard.needsInput;
    this.#host = host;
    this.#log = log.child('Guard');
    this.#clock = clock;
    this.#scope.defer(() => this.#relays.forEach(dispose));
    server.firstName = FIRST_OWN_NAME;
    this.#scope.use(server.connected.on((client) => this.#dial(client)));
    this.#scope.use(host.announced.on((name) => this.#reportIfHidden(name)));
    for (const name of host.interfaces) this.#reportIfHidden(name);
  }

  /** Throws, and changes nothing, if what the config asks for cannot be relayed. */
  reload(config: GuardSettings): void {
    this.#catalog = new Catalog(config.guard);
    this.#input.required = config.clipboard.needsInput;
    for (const relay of this.#relays) relay.registries.review(this.#catalog);
  }

  #reportIfHidden(name: string): void {
    const needs = this.#catalog.lacks(name);
    if (needs) this.#log.info('hidden', { interface: name, needs });
  }

  #dial(client: Client): void {
    if (this.#relay(client)) return;
    // Directly, the client would block in connect(). Nothing tells when the host has room again.
    const timer = new Slot();
    const wait = (): void => {
      timer.set(
        this.#clock.after(REDIAL_MILLISECONDS, () => client.contain(() => this.#relay(client) || wait())),
      );
    };
    client.closed.on(() => dispose(timer));
    wait();
  }

  /** False if the host cannot take a connection yet. The client's requests then stay unread. */
  #relay(client: Client): boolean {
    using socket = this.#host.connect(client.access);
    client.connection.paused = !socket;
    if (!socket) return false;
    const relay = new Relay(client, socket, this.#catalog, this.#input);
    this.#relays.add(relay);
    relay.closed.on(() => this.#relays.delete(relay));
    return true;
  }

  [Symbol.dispose](): void {
    dispose(this.#scope);
  }
}
