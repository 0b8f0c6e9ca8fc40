/** Carries messages between one client and its own connection to the host, changing nothing in them but ids. */
import { UniqueFd } from '../sys/fd.js';
import { ForeignFd } from '../sys/foreign-fd.js';
import { dispose } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import type { Client } from '../wire/client.js';
import { MalformedMessage, type WireValue } from '../wire/codec.js';
import { Connection } from '../wire/connection.js';
import { WlCallback, WlDisplay, WlRegistry } from '../wire/generated/wayland.js';
import { BUDGETS } from '../wire/limits.js';
import { FIRST_SERVER_ID } from '../wire/objects.js';
import type { RecentInput } from '../wire/recent-input.js';
import { type Argument, Resource, type ResourceClass } from '../wire/resource.js';
import type { MessageSpec } from '../wire/spec.js';
import type { Catalog } from './catalog.js';
import { Opcode } from './core-protocol.js';
import { HostObjects } from './host-objects.js';
import { Registries } from './registries.js';
import { type Forwarder, Relayed } from './relayed.js';
import { Selections } from './selections.js';

/** Hosts drop a client whose socket is full, so this many bytes of events are held before the host has to wait. */
const EVENT_BACKLOG = 1 << 20;

/** For an object that no longer stands for one on the host. */
const DETACHED: Forwarder = { forward: (target, { destructor }) => destructor && target.destroy() };

export class Relay implements Forwarder, Disposable {
  readonly closed = new Signal();
  readonly registries: Registries;
  readonly #host: Connection;
  readonly #selections: Selections;
  readonly #objects = new HostObjects();
  /** Objects that the client has let go or never had, until the host ends them. Their events are read and dropped. */
  readonly #zombies = new WeakSet<Resource>();
  /** The guard's own round trips, each with what waits for it. */
  readonly #roundTrips = new Map<Resource, () => void>();

  /** Takes over `socket`, a new connection to the host. */
  constructor(
    private readonly client: Client,
    socket: UniqueFd,
    catalog: Catalog,
    input: RecentInput,
  ) {
    this.#selections = new Selections(client, input, (offer) => this.#replace(offer));
    this.registries = new Registries(client, catalog);
    this.#host = new Connection(ForeignFd.connection(socket), {
      message: (id, opcode) => this.#receive(id, opcode),
      holds: (budget, change) => client.count(budget, change),
      ended: (error) => this.#hostEnded(error),
    });
    client.connection.feed(this.#host, 0);
    this.#host.feed(client.connection, EVENT_BACKLOG);
    this.#objects.add(client.display);
    client.display.implement({
      // The guard's own objects answer at once, so the host's reply is the last of all that came before.
      sync: (callback) => this.#send(client.display, Opcode.sync, [callback]),
      getRegistry: (registry) => this.#addRegistry(registry),
    });
    // libwayland drops the unread requests of a client that hangs up, so this connection stays until they are read.
    client.closed.on(() => this.#afterRoundTrip(() => dispose(this)));
  }

  #addRegistry(registry: WlRegistry): void {
    const { server, display } = this.client;
    this.registries.add(registry);
    registry.implement({
      bind: (name, interfaceName, version, id) => {
        const offer = this.registries.offer(name);
        // The server has the guard's own globals, and one answer for all that are hidden or do not exist.
        if (offer?.kind.spec.name !== interfaceName)
          return server.bind(registry, name, interfaceName, version, id);
        const resource = server.instantiate(registry, offer, version, id);
        if (this.registries.needsGrant(interfaceName)) this.client.privilegedGlobals.add(interfaceName);
        this.#send(registry, Opcode.bind, [name, interfaceName, version, resource]);
      },
    });
    this.#send(display, Opcode.getRegistry, [registry]);
    // Some programs, such as vkcube, take the first events that they read for the whole list.
    this.#afterRoundTrip(() => registry.alive && server.addRegistry(registry));
  }

  #afterRoundTrip(action: () => void): void {
    const callback = new WlCallback(this.client, 0, 1, WlCallback.spec);
    this.#zombies.add(callback);
    this.#roundTrips.set(callback, action);
    this.#send(this.client.display, Opcode.sync, [callback]);
  }

  forward(target: Resource, request: MessageSpec, args: readonly Argument[]): void {
    if (this.#selections.refuses(target, request)) return;
    this.#send(target, target.spec.requests.indexOf(request), args);
    if (!request.destructor) return;
    this.#zombies.add(target);
    // Until the host's delete_id, events that were already on their way can name an object that the client made.
    if (target.id < FIRST_SERVER_ID) this.client.unregister(target);
    else target.destroy();
  }

  #send(target: Resource, opcode: number, args: readonly Argument[]): void {
    const request = target.spec.requests[opcode]!;
    const values = args.map((arg, index) => {
      if (!(arg instanceof Resource)) return arg;
      return request.args[index]!.type === 'new_id' ? this.#link(arg) : this.#hostId(arg);
    });
    this.#host.send(this.#hostId(target), opcode, request, values);
  }

  #link(resource: Resource, hostId?: number): number {
    if (resource instanceof Relayed) resource.forwarder = this;
    return this.#objects.add(resource, hostId);
  }

  /** Makes a new object for the client, which takes over the host's object from `old`. */
  #replace(old: Resource): Resource {
    const hostId = this.#hostId(old);
    const resource = this.client.create(old.constructor as ResourceClass, old.version);
    this.#objects.remove(hostId);
    this.#link(resource, hostId);
    (old as Relayed).forwarder = DETACHED;
    return resource;
  }

  #hostId(resource: Resource): number {
    const id = this.#objects.idOf(resource);
    if (id !== undefined) return id;
    const problem = `${resource.toString()} is the guard's, and cannot be passed to the compositor`;
    throw this.client.display.error(WlDisplay.Error.invalidMethod, problem);
  }

  #receive(id: number, opcode: number): void {
    const target = this.#objects.get(id);
    const event = target?.spec.events[opcode];
    if (!event) throw new MalformedMessage(`${target?.spec.name ?? `object ${id}`} has no event ${opcode}`);
    const values = this.#host.read(event);
    try {
      if (target === this.client.display) this.#displayEvent(opcode, values);
      else if (target instanceof WlRegistry) this.#registryEvent(target, opcode, values);
      else this.#deliver(target, opcode, event, values);
    } finally {
      for (const value of values) if (value instanceof UniqueFd) dispose(value);
    }
  }

  #displayEvent(opcode: number, values: WireValue[]): void {
    const [id, code, message] = values as [number, number, string];
    if (opcode === Opcode.error)
      throw (this.#objects.get(id) ?? this.client.display).error(code, this.#withClientIds(message));
    const resource = this.#objects.remove(id);
    if (!resource) return;
    const action = this.#roundTrips.get(resource);
    this.#roundTrips.delete(resource);
    if (action) action();
    else resource.destroy();
  }

  /** libwayland's own messages name objects as wl_surface@7 or wl_surface#7. */
  #withClientIds(message: string): string {
    return message.replace(/\b(\w+)([@#])(\d+)/g, (whole, name: string, sign: string, id: string) => {
      const resource = this.#objects.get(Number(id));
      return resource?.spec.name === name ? `${name}${sign}${resource.id}` : whole;
    });
  }

  #registryEvent(registry: WlRegistry, opcode: number, values: WireValue[]): void {
    if (!registry.alive) return;
    const [name, interfaceName, version] = values as [number, string, number];
    if (opcode === Opcode.global) this.registries.announce(registry, name, interfaceName, version);
    else this.registries.retract(registry, name);
  }

  #deliver(target: Resource, opcode: number, event: MessageSpec, values: WireValue[]): void {
    const args: Argument[] = values.slice();
    let wanted = target.alive && !this.#zombies.has(target);
    for (let i = 0; i < args.length; i++) {
      const { type, nullable } = event.args[i]!;
      if (type !== 'object') continue;
      const object = this.#objects.get(values[i] as number);
      args[i] = object?.alive ? object : null;
      wanted &&= nullable === true || args[i] !== null;
    }
    for (let i = 0; i < args.length; i++) {
      const { type, interface: name } = event.args[i]!;
      if (type === 'new_id')
        args[i] = this.#adopt(values[i] as number, target.childClass(name!), target.version, wanted);
    }
    if (wanted) this.#selections.observe(target, event, args);
    if (wanted) this.client.post(target, opcode, event, args);
    if (event.destructor && target.id >= FIRST_SERVER_ID) target.destroy();
  }

  /** Follows an object that the host has made. The client gets an id for it only if it is to hear of it. */
  #adopt(hostId: number, kind: ResourceClass, version: number, wanted: boolean): Resource {
    // Objects that the client never hears of are not on its budget, and it cannot destroy them.
    if (this.#objects.size > BUDGETS.objects)
      throw this.client.limitError(`more than ${BUDGETS.objects} objects on the compositor`);
    const resource = this.client.create(kind, version);
    if (!wanted) resource.destroy();
    // The host sends no delete_id for its own ids: using one again is how it says that the last holder has gone.
    this.#objects.remove(hostId)?.destroy();
    this.#link(resource, hostId);
    return resource;
  }

  #hostEnded(error: unknown): void {
    if (error instanceof MalformedMessage) {
      const problem = `the guard cannot follow what the compositor sent: ${error.message}`;
      this.client.fail(this.client.display.error(WlDisplay.Error.implementation, problem));
    } else if (error) {
      this.client.fail(error);
    }
    dispose(this);
  }

  [Symbol.dispose](): void {
    dispose(this.#host);
    this.client.disconnect();
    this.closed.emit();
  }
}
