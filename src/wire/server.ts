/** A Wayland server with no protocol of its own: clients, globals, and who may see which. */
import { isConfined } from '../sys/confinement.js';
import type { UniqueFd } from '../sys/fd.js';
import { ForeignFd } from '../sys/foreign-fd.js';
import type { Logger } from '../sys/log.js';
import { disposable, dispose } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { peerCredentials } from '../sys/socket.js';
import { type Access, admits, type Audience, type Grant, withoutGrants } from './access.js';
import { Ledger } from './accounts.js';
import { Client } from './client.js';
import { WlDisplay, type WlRegistry } from './generated/wayland.js';
import { LIMITS } from './limits.js';
import { type Argument, type Resource, type ResourceClass, ResourceSet } from './resource.js';
import { Scheduler } from './scheduler.js';
import type { MessageSpec } from './spec.js';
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
  readonly ledger = new Ledger();
  readonly scheduler = new Scheduler();
  readonly unreadFds = new UnreadFds(this.ledger);
  /** A client has been added, and none of its requests has been read yet. */
  readonly connected = new Signal<[Client]>();
  /** Fires before a round trip is answered, and at the end of a client's turn. Send deferred events now. */
  readonly syncing = new Signal();
  /** A request has been handled. */
  readonly dispatched = new Signal<[target: Resource, request: MessageSpec, args: readonly Argument[]]>();
  /** If set, gets every message as text. */
  trace: ((client: Client, line: string) => void) | undefined;
  /** If set, picks requests that are to have no effect. They must make and destroy no object. */
  ignores: ((target: Resource, request: MessageSpec, args: readonly Argument[]) => boolean) | undefined;
  /** The name of the first global. To leave room for another server's, raise it before any is added. */
  firstName = 1;
  /** By name. Names count up from `firstName`, and are never reused. */
  readonly #globals = new Map<number, Global>();
  #named = 0;
  /** The latest global of each interface that has been removed. It stands for all the earlier ones. */
  readonly #removed = new Map<string, Global>();
  /** Each registry, with the names of the globals that have been announced to it. */
  readonly #registries = new Map<WlRegistry, Set<number>>();
  readonly #registriesByClient = new ResourceSet<WlRegistry>();
  #serial = 0;

  /** `commonGrants` go to every client that is not sandboxed. */
  constructor(
    readonly log: Logger,
    private readonly commonGrants: readonly Grant[] = [],
  ) {}

  get globals(): readonly Global[] {
    return [...this.#globals.values()];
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
    const name = this.firstName + this.#named++;
    const announce = (): void => {
      for (const registry of this.#registries.keys())
        registry.client.tell(() => this.#announce(registry, global, name));
    };
    this.#globals.set(name, global);
    announce();
    return disposable(() => {
      global.bind = undefined;
      this.#globals.delete(name);
      this.#removed.set(kind.spec.name, global);
      announce();
    });
  }

  /** Asks every audience again, after a change of policy, and tells clients what they have gained or lost. */
  reviewAudiences(): void {
    for (const registry of this.#registries.keys()) registry.client.tell(() => this.#announceAll(registry));
  }

  /** Takes over `socket`. Without options, it becomes an ordinary client. */
  addClient(socket: UniqueFd, options: ClientOptions = {}): Client {
    const { credentials, grants = [], ownSandbox, sandbox = ownSandbox, launch } = options;
    const peer = credentials ?? peerCredentials(socket);
    const access: Access = {
      credentials: peer,
      grants: new Set(options.sandbox ? [] : ownSandbox ? grants : [...grants, ...this.commonGrants]),
      sandbox,
      confined: sandbox !== undefined || (!credentials && isConfined(peer.pid)),
    };
    using own = ForeignFd.connection(socket);
    const client = new Client(this, own, access, this.ledger.payersOf(access, launch));
    client.display.implement({
      sync: (callback) => {
        this.syncing.emit();
        client.tell(() => callback.sendDone(this.#serial));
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
    // No request destroys a registry, and Mesa makes one for each question about a surface. A program's first ones last.
    const earlier = [...this.#registriesByClient.of(registry.client)];
    if (earlier.length >= LIMITS.registries) earlier[LIMITS.registries / 2]!.withdraw();
    this.#registriesByClient.add(registry);
    this.#registries.set(registry, new Set());
    registry.scope.defer(() => this.#registries.delete(registry));
    this.#announceAll(registry);
  }

  #announceAll(registry: WlRegistry): void {
    this.#globals.forEach((global, name) => this.#announce(registry, global, name));
  }

  #announce(registry: WlRegistry, { kind, version, audience, bind }: Global, name: number): void {
    const told = this.#registries.get(registry);
    if (!told) return;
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
    const used = name >= this.firstName && name < this.firstName + this.#named;
    const global = this.#globals.get(name) ?? (used ? this.#removed.get(interfaceName) : undefined);
    // A hidden global gets the same answer as one that does not exist.
    if (global?.kind.spec.name !== interfaceName || !admits(global.audience, client.access))
      throw registry.error(
        WlDisplay.Error.invalidObject,
        `there is no global ${name} of interface ${interfaceName}`,
      );
    const resource = this.instantiate(registry, global, version, id);
    if (!admits(global.audience, withoutGrants(client.access))) client.privilegedGlobals.add(interfaceName);
    if (global.bind) global.bind(resource);
    else resource.withdraw();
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
  /** In place of `sandbox`, for one that waygate has made itself. The client gets `grants`, and no others. */
  readonly ownSandbox?: Access['sandbox'];
  /** A client with a `sandbox` gets none, whatever this says. */
  readonly grants?: Iterable<Grant>;
  /** The first pid of the launch that it belongs to. All connections of one launch share an account. */
  readonly launch?: number;
}
