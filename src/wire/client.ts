/** One connected client: its objects, what it is charged for, and the dispatch of its requests. */
import { WaygateError } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import { disposable, dispose } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import type { Access } from './access.js';
import { MalformedMessage, type WireValue } from './codec.js';
import { Connection } from './connection.js';
import { WlDisplay } from './generated/wayland.js';
import { type Budget, BUDGETS } from './limits.js';
import { FIRST_SERVER_ID, ObjectTable } from './objects.js';
import { type Argument, ClientError, Resource, type ResourceClass, UnusableIdError } from './resource.js';
import type { Server } from './server.js';
import type { ArgSpec, MessageSpec } from './spec.js';
import { describe } from './trace.js';

export class Client implements Disposable {
  /** The client has gone, and so have its objects. */
  readonly closed = new Signal();
  /** It has been sent a protocol error, and is about to be disconnected. */
  readonly failed = new Signal<[ClientError]>();
  readonly display: WlDisplay;
  readonly connection: Connection;
  readonly #objects = new ObjectTable<Resource>();
  readonly #charges = new Map<Budget, number>();
  #connected = true;
  /** Whether its charges are part of the server's totals. */
  #counted = true;

  constructor(
    readonly server: Server,
    socket: UniqueFd,
    readonly access: Access,
  ) {
    this.connection = new Connection(socket, {
      message: (id, opcode) => this.#dispatch(id, opcode),
      idle: () => {
        server.syncing.emit();
        server.totals.enforce();
      },
      holds: (budget, change) => this.count(budget, change),
      closing: (socket) => server.unreadFds.close(this.connection, socket),
      ended: (error) => {
        if (error) this.fail(error);
        dispose(this);
      },
    });
    this.display = this.create(WlDisplay, 1, 1);
    this.count('connections', 1);
  }

  /** Makes an object: with an id that the client chose, or else with one of the server's. */
  create<R extends Resource>(kind: ResourceClass<R>, version: number, id?: number): R {
    if (id !== undefined && !this.#objects.isFreeForClient(id))
      throw new UnusableIdError(this.display, WlDisplay.Error.invalidObject, id);
    const resource = new kind(this, id ?? this.#objects.takeServerId(), version, kind.spec);
    this.#objects.set(resource.id, resource);
    // Not thrown: the server may be making this object in the course of another client's request.
    if (this.count('objects', 1) > BUDGETS.objects) this.fail(this.#overBudget('objects'));
    return resource;
  }

  /** Charges this client until the result is disposed. Past the limit it throws the client's protocol error. */
  reserve(budget: keyof typeof BUDGETS, amount = 1): Disposable {
    const charge = disposable(() => this.count(budget, -amount));
    if (this.count(budget, amount) <= BUDGETS[budget]) return charge;
    dispose(charge);
    throw this.#overBudget(budget);
  }

  /** Changes what this client is charged, whatever its own limit, and returns the new sum. */
  count(budget: Budget, change: number): number {
    const sum = this.holding(budget) + change;
    this.#charges.set(budget, sum);
    if (this.#counted) this.server.totals.add(budget, change);
    return sum;
  }

  holding(budget: Budget): number {
    return this.#charges.get(budget) ?? 0;
  }

  #overBudget(budget: keyof typeof BUDGETS): ClientError {
    return this.limitError(`more than ${BUDGETS[budget]} ${budget}`);
  }

  /** The error for a client that asks for more than the server gives anyone. */
  limitError(excess: string): ClientError {
    return this.display.error(WlDisplay.Error.noMemory, `over the limit: ${excess}`);
  }

  /** Tells the client why, and hangs up. Its objects go a moment later, so this is safe to call at any point. */
  fail(error: unknown): void {
    const fault = this.#asProtocolError(error);
    const { resource, code, message } = fault;
    if (!this.#connected) return;
    const object = resource.toString();
    this.server.log.warn('protocol error', {
      pid: this.access.credentials.pid,
      object,
      code,
      reason: message,
    });
    this.display.sendError(
      resource.alive && resource.client === this ? resource : this.display,
      code,
      message,
    );
    this.#connected = false;
    this.failed.emit(fault);
    dispose(this.connection);
    queueMicrotask(() => dispose(this));
  }

  /** Runs work that is done for this client outside its requests. A failure ends the client, not the daemon. */
  contain(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.fail(error);
    }
  }

  #asProtocolError(error: unknown): ClientError {
    const { invalidMethod, noMemory, implementation } = WlDisplay.Error;
    if (error instanceof ClientError) return error;
    if (error instanceof MalformedMessage) return this.display.error(invalidMethod, error.message);
    if (error instanceof WaygateError && error.code === 'wire.limit') return this.limitError(error.message);
    if (error instanceof WaygateError && error.code === 'sys.call-failed')
      return this.display.error(noMemory, error.message);
    if (error instanceof WaygateError && error.code === 'sys.missing')
      return this.display.error(implementation, error.message);
    this.server.log.error('internal error', { pid: this.access.credentials.pid, err: error });
    return this.display.error(implementation, 'the server failed; its log says why');
  }

  #dispatch(id: number, opcode: number): void {
    const { invalidObject, invalidMethod } = WlDisplay.Error;
    const target = this.#objects.get(id);
    if (!target) throw this.display.error(invalidObject, `there is no object ${id}`);
    const request = target.spec.requests[opcode];
    if (!request || request.since > target.version)
      throw this.display.error(
        invalidMethod,
        `${target.toString()} version ${target.version} has no request ${opcode}`,
      );

    const args: Argument[] = this.connection.read(request);
    const specs = request.args;
    try {
      for (let i = 0; i < args.length; i++) {
        const spec = specs[i]!;
        if (spec.type === 'object') args[i] = this.#resolve(target, spec, args[i] as number);
        else if (spec.type === 'new_id' && spec.interface)
          args[i] = this.create(target.childClass(spec.interface), target.version, args[i] as number);
      }
      this.server.trace?.(this, describe(target, request, args));
      if (!this.#connected) return;
      target.dispatch(request, args);
      this.server.dispatched.emit(target, request, args);
    } finally {
      for (let i = 0; i < args.length; i++) if (specs[i]!.type === 'fd') dispose(args[i] as UniqueFd);
    }
  }

  #resolve(target: Resource, spec: ArgSpec, id: number): Resource | null {
    if (id === 0) return null;
    const object = this.#objects.get(id);
    if (object && (!spec.interface || object.spec.name === spec.interface)) return object;
    const problem = `${spec.name} must be a live ${spec.interface ?? 'object'}, and ${id} is not`;
    throw this.display.error(WlDisplay.Error.invalidMethod, `${target.toString()}: ${problem}`);
  }

  /** For `Resource`. An event that would have to name a destroyed object is left out. */
  post(target: Resource, opcode: number, event: MessageSpec, args: readonly Argument[]): void {
    if (!this.#connected) return;
    const values: WireValue[] = [];
    let fds = 0;
    for (let i = 0; i < args.length; i++) {
      const arg = args[i]!;
      if (event.args[i]!.type === 'fd') fds++;
      if (typeof arg !== 'object' || !(arg instanceof Resource)) values.push(arg);
      else if (arg.client !== this)
        throw new TypeError(`${event.name} names another client's ${arg.toString()}.`);
      else if (arg.alive || event.args[i]!.nullable) values.push(arg.alive ? arg.id : 0);
      else return;
    }
    this.server.trace?.(this, ` -> ${describe(target, event, args)}`);
    try {
      if (fds > 0) this.server.unreadFds.admit(this.connection, this.access, fds);
      this.connection.send(target.id, opcode, event, values);
    } catch (error) {
      this.fail(error);
    }
  }

  /** Removes an object from the id table, so that requests cannot name it. Events can still name it until it is destroyed. */
  unregister(resource: Resource): void {
    if (this.#objects.get(resource.id) === resource) this.#objects.delete(resource.id);
  }

  /** For `Resource`, once it is destroyed. */
  forget(resource: Resource): void {
    this.unregister(resource);
    this.count('objects', -1);
    if (resource.id < FIRST_SERVER_ID) this.display.sendDeleteId(resource.id);
  }

  [Symbol.dispose](): void {
    if (!this.display.alive) return;
    this.#connected = this.#counted = false;
    for (const [budget, sum] of this.#charges) this.server.totals.add(budget, -sum);
    dispose(this.connection);
    this.display.destroy();
    // Tearing one object down can make another, such as an offer for the surface that gets the focus.
    for (let left; (left = [...this.#objects]).length > 0;)
      for (const resource of left.reverse()) this.contain(() => resource.destroy());
    this.closed.emit();
  }
}
