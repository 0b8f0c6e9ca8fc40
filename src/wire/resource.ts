/** A protocol object, as the server sees it. The classes in generated/ give each interface its types. */
import { dispose, Scope } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import type { Client } from './client.js';
import type { WireValue } from './codec.js';
import { COSTS, PASS_FDS_ON } from './costs.js';
import type { ConnectionBudget } from './limits.js';
import type { InterfaceSpec, MessageSpec } from './spec.js';

export type Argument = WireValue | Resource;

export interface ResourceClass<R extends Resource = Resource> {
  readonly spec: InterfaceSpec;
  new (client: Client, id: number, version: number, spec: InterfaceSpec): R;
}

/** A client's mistake. Thrown from a request, or passed to `Client.fail`, it ends that client alone. */
export class ClientError extends Error {
  constructor(
    readonly resource: Resource,
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}

/** The client has named a new object with an id that is taken, or that skips one. */
export class UnusableIdError extends ClientError {
  constructor(
    display: Resource,
    code: number,
    readonly id: number,
  ) {
    super(display, code, `${id} is neither a free id nor the next one`);
  }
}

/** An object of its own, because V8 is slow to define the fields of a class that has many subclasses. */
class State<Requests> {
  requests: Requests | undefined;
  owner: object | undefined;
  scope: Scope | undefined;
  destroyed: Signal | undefined;
  alive = true;
}

/** Until it is implemented an object is inert: it ignores requests, and the objects that they make are inert too. */
export abstract class Resource<Requests extends object = object> {
  declare readonly client: Client;
  declare readonly id: number;
  declare readonly version: number;
  declare readonly spec: InterfaceSpec;
  readonly #state = new State<Requests>();

  constructor(client: Client, id: number, version: number, spec: InterfaceSpec) {
    this.client = client;
    this.id = id;
    this.version = version;
    this.spec = spec;
  }

  get alive(): boolean {
    return this.#state.alive;
  }

  /** What it is charged to, besides the client's objects. */
  get budget(): ConnectionBudget | undefined {
    return COSTS.get(this.spec.name);
  }

  /** Whether the fds of that request are only handed to another process, and never used here. */
  passesFdsOn(request: MessageSpec): boolean {
    return PASS_FDS_ON.has(request.name);
  }

  /** What this object owns. It ends when the object is destroyed or its client leaves. */
  get scope(): Scope {
    return (this.#state.scope ??= new Scope());
  }

  /** For code that refers to this object without being owned by it. It fires before `scope` ends. */
  get destroyed(): Signal {
    return (this.#state.destroyed ??= new Signal());
  }

  /** Sets the request handlers. An fd argument is closed when the handler returns, unless the handler calls `move` on it. */
  implement(requests: Requests, owner: object = requests): this {
    this.#state.requests = requests;
    this.#state.owner = owner;
    return this;
  }

  /** For an object whose subject has gone while the client may still be using it. */
  makeInert(): void {
    this.#state.requests = this.#state.owner = undefined;
  }

  /** What `implement` was given as the owner, if it is a `kind`. */
  owner<T>(kind: abstract new (...args: never[]) => T): T | undefined {
    return this.#state.owner instanceof kind ? this.#state.owner : undefined;
  }

  error(code: number, message: string): ClientError {
    return new ClientError(this, code, message);
  }

  /** A destructor request or event calls this automatically. */
  destroy(): void {
    this.#end(false);
  }

  /**
   * For an object whose subject has gone, and that its client may have no request to destroy, such as an old wl_output.
   * It ends here and costs nothing more. Its id stays the client's, as that of an inert object.
   */
  withdraw(): void {
    this.#end(true);
  }

  #end(withdrawn: boolean): void {
    if (!this.#state.alive) return;
    this.#state.alive = false;
    try {
      try {
        this.#state.destroyed?.emit();
      } finally {
        dispose(this.#state.scope);
      }
    } finally {
      this.makeInert();
      this.client.forget(this, withdrawn);
    }
  }

  toString(): string {
    return `${this.spec.name}#${this.id}`;
  }

  /** The class of the objects that this one's requests make with that interface. */
  childClass(name: string): ResourceClass {
    throw new TypeError(`${this.spec.name} makes no ${name}.`);
  }

  dispatch(request: MessageSpec, args: Argument[]): void {
    const requests = this.#state.requests as
      Record<string, ((...args: Argument[]) => void) | undefined> | undefined;
    requests?.[request.method]?.(...args);
    if (request.destructor) this.destroy();
  }

  /** An event that is newer than the object's version is left out, so that senders need not check the version. */
  protected post(opcode: number, args: Argument[]): void {
    const event = this.spec.events[opcode]!;
    if (!this.#state.alive || event.since > this.version) return;
    this.client.post(this, opcode, event, args);
    if (event.destructor) this.destroy();
  }
}

/** Objects that drop out when they are destroyed, grouped by client. */
export class ResourceSet<R extends Resource> implements Iterable<R> {
  readonly #byClient = new Map<Client, Set<R>>();

  add(resource: R): R {
    const { client } = resource;
    const group = this.#byClient.get(client) ?? new Set();
    this.#byClient.set(client, group.add(resource));
    resource.scope.defer(() => {
      group.delete(resource);
      if (group.size === 0) this.#byClient.delete(client);
    });
    return resource;
  }

  of(client: Client | undefined): Iterable<R> {
    return (client && this.#byClient.get(client)) ?? [];
  }

  *[Symbol.iterator](): Iterator<R> {
    for (const group of this.#byClient.values()) yield* group;
  }
}
