/** A Wayland server with no protocol of its own: clients, globals, and who may see which. */
import { isConfined } from '../sys/confinement.js';
import type { UniqueFd } from '../sys/fd.js';
import type { Logger } from '../sys/log.js';
import { disposable, dispose } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { peerCredentials } from '../sys/socket.js';
import { type Access, admits, type Audience, type Grant } from './access.js';
import { Client } from './client.js';
import { WlDisplay, type WlRegistry } from './generated/wayland.js';
import type { Argument, Resource, ResourceClass } from './resource.js';
import type { MessageSpec } from './spec.js';
import { Totals } from './totals.js';
import { UnreadFds } from './unread-fds.js';

/** What a client is told that it can bind. */
export interface GlobalOffer {
  readonly kind: ResourceClass;
  readonly version: number;
}

export interface Global extends GlobalOffer {
  readonly audience: Audience;
  /** Unset once the global is removed. A bind may already be on its way then, and gets an inert object. */
  bind: ((resource: Resource) => void) | undefined;
}

export class Server implements Disposable {
  readonly clients = new Set<Client>();
  readonly totals = new Totals(this.clients);
  readonly unreadFds = new UnreadFds((change) => this.totals.add('file descriptors', change));
  /** A client has been added, and none of its requests has been read yet. */
  readonly connected = new Signal<[Client]>();
  /** Fires before a round trip is answered, and at the end of a client's turn. Send deferred events now. */
  readonly syncing = new Signal();
  /** A request has been handled. */
  readonly dispatched = new Signal<[target: Resource, request: MessageSpec, args: readonly Argument[]]>();
  /** If set, gets every message as text. */
  trace: ((client: Client, line: string) => void) | undefined;
  /** The name of the first global. To leave room for another server's, raise it before any is added. */
  firstName = 1;
  /** A global's name is its index plus `firstName`, so names are never reused. */
  readonly #globals: Global[] = [];
  /** Each registry, with the names of the globals that have been announced to it. */
  readonly #registries = new Map<WlRegistry, Set<number>>();
  #serial = 0;

  /** `commonGrants` go to every client that is not sandboxed. */
  constructor(
    readonly log: Logger,
    private readonly commonGrants: readonly Grant[] = [],
  ) {}

  get globals(): readonly Global[] {
    return this.#globals.filter((global) => global.bind);
  }

  nextSerial(): number {
    return (this.#serial = (this.#serial + 1) >>> 0 || 1);
  }

  /** Disposing the result removes the global. Objects that were bound to it stay. */
  addGlobal<R extends Resource>(
    kind: ResourceClass<R>,
    version: number,
    audience: Audience,
    bind: (resource: R) => void,
  ): Disposable {
    const global: Global = { kind, version, audience, bind: bind as Global['bind'] };
    const name = this.firstName + this.#globals.length;
    this.#globals.push(global);
    for (const registry of this.#registries.keys()) this.#announce(registry, global, name);
    return disposable(() => {
      global.bind = undefined;
      for (const registry of this.#registries.keys()) this.#announce(registry, global, name);
    });
  }

  /** Asks every audience again, after a change of policy, and tells clients what they have gained or lost. */
  reviewAudiences(): void {
    for (const registry of this.#registries.keys()) this.#announceAll(registry);
  }

  /** Takes over `socket`. Without options, it becomes an ordinary client. */
  addClient(socket: UniqueFd, { credentials, grants = [], sandbox }: ClientOptions = {}): Client {
    const peer = credentials ?? peerCredentials(socket);
    const access: Access = {
      credentials: peer,
      grants: new Set(sandbox ? [] : [...grants, ...this.commonGrants]),
      sandbox,
      confined: sandbox !== undefined || (!credentials && isConfined(peer.pid)),
    };
    const client = new Client(this, socket, access);
    client.display.implement({
      sync: (callback) => {
        this.syncing.emit();
        callback.sendDone(this.#serial);
      },
      getRegistry: (registry) => {
        registry.implement({ bind: (...args) => this.bind(registry, ...args) });
        this.addRegistry(registry);
      },
    });

    this.clients.add(client);
    client.closed.on(() => this.clients.delete(client));
    client.contain(() => this.connected.emit(client));
    return client;
  }

  /** Lists the globals in a registry, now and as they come and go. */
  addRegistry(registry: WlRegistry): void {
    registry.scope.use(registry.client.reserve('registries'));
    this.#registries.set(registry, new Set());
    registry.scope.defer(() => this.#registries.delete(registry));
    this.#announceAll(registry);
  }

  #announceAll(registry: WlRegistry): void {
    this.#globals.forEach((global, index) => this.#announce(registry, global, this.firstName + index));
  }

  #announce(registry: WlRegistry, { kind, version, audience, bind }: Global, name: number): void {
    const told = this.#registries.get(registry)!;
    if (!bind || !admits(audience, registry.client.access)) {
      if (told.delete(name)) registry.sendGlobalRemove(name);
    } else if (!told.has(name)) {
      told.add(name);
      registry.sendGlobal(name, kind.spec.name, version);
    }
  }

  /** Answers wl_registry.bind. */
  bind(registry: WlRegistry, name: number, interfaceName: string, version: number, id: number): void {
    const { client } = registry;
    const global = this.#globals[name - this.firstName];
    // A hidden global gets the same answer as one that does not exist.
    if (global?.kind.spec.name !== interfaceName || !admits(global.audience, client.access))
      throw registry.error(
        WlDisplay.Error.invalidObject,
        `there is no global ${name} of interface ${interfaceName}`,
      );
    const resource = this.instantiate(registry, global, version, id);
    global.bind?.(resource);
  }

  /** Makes the object for a bind that is allowed, if its version is on offer. */
  instantiate(
    registry: WlRegistry,
    { kind, version: newest }: GlobalOffer,
    version: number,
    id: number,
  ): Resource {
    if (version < 1 || version > newest)
      throw registry.error(
        WlDisplay.Error.invalidObject,
        `${kind.spec.name} has versions 1 to ${newest}, not ${version}`,
      );
    return registry.client.create(kind, version, id);
  }

  [Symbol.dispose](): void {
    for (const client of this.clients) dispose(client);
    dispose(this.unreadFds);
  }
}

export interface ClientOptions extends Partial<Pick<Access, 'credentials' | 'sandbox'>> {
  /** A sandboxed client gets none, whatever this says. */
  readonly grants?: Iterable<Grant>;
}
