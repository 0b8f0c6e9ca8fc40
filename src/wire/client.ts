/** One connected client: its objects, what it is charged for, and the dispatch of its requests. */
import { Blame } from '../sys/blame.js';
import { WaygateError } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import { type ForeignFd, mayStall } from '../sys/foreign-fd.js';
import type { Logger } from '../sys/log.js';
import { dispose } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import type { Access } from './access.js';
import type { Account, Holder, Payers } from './accounts.js';
import { Charge } from './charge.js';
import { MalformedMessage, type WireValue } from './codec.js';
import { Connection, inBurst, type Receiver } from './connection.js';
import { WlDisplay } from './generated/wayland.js';
import { type Budget, BUDGETS, type ConnectionBudget, LIMITS } from './limits.js';
import { FIRST_SERVER_ID, ObjectTable } from './objects.js';
import { type Argument, ClientError, Resource, type ResourceClass, UnusableIdError } from './resource.js';
import { TaskQueue } from './scheduler.js';
import type { Server } from './server.js';
import type { ArgSpec, MessageSpec } from './spec.js';
import { describe } from './trace.js';

/** All that is left of a withdrawn object. It makes an inert one again, for a request that names the id. */
type Tombstone = (id: number) => Resource;

/** Disposing it frees all its objects at once. `disconnect` takes as many turns as it needs. */
export class Client implements Holder {
  /** The client has gone, and so have its objects. */
  readonly closed = new Signal();
  /** It has been sent a protocol error, and is about to be disconnected. */
  readonly failed = new Signal<[ClientError]>();
  /** The interfaces of the globals that it has bound, and that it needed a grant for. */
  readonly privilegedGlobals = new Set<string>();
  readonly display: WlDisplay;
  readonly connection: Connection;
  readonly account: Account;
  readonly #objects = new ObjectTable<Resource | Tombstone>();
  /** By interface and version. */
  readonly #tombstones = new Map<string, Tombstone>();
  /** The withdrawn objects that the request in hand has named. */
  readonly #revived: Resource[] = [];
  readonly #blame = new Blame((error) => this.fail(error));
  readonly #tasks: TaskQueue;
  #phase: 'connected' | 'failed' | 'leaving' | 'closed' = 'connected';

  constructor(
    readonly server: Server,
    socket: UniqueFd,
    readonly access: Access,
    readonly payers: Payers,
  ) {
    const rest = (): void => {
      server.syncing.emit();
      server.ledger.enforce();
    };
    this.account = payers.process.child(this);
    this.#tasks = new TaskQueue(
      server.scheduler,
      this.account,
      (task) => this.#blame.run(task),
      () => {
        rest();
        this.connection.flush();
      },
    );
    const receiver: Receiver = {
      message: (id, opcode) => this.#dispatch(id, opcode),
      idle: rest,
      holds: (budget, change) => this.count(budget, change),
      closing: (socket) => server.unreadFds.close(this.connection, socket),
      ended: (error) => {
        if (error) this.fail(error);
        this.disconnect();
      },
    };
    try {
      this.connection = new Connection(socket, receiver, { tasks: this.#tasks });
    } catch (error) {
      this.account.moveTo(undefined);
      throw error;
    }
    this.display = this.create(WlDisplay, 1, 1);
    this.count('connections', 1);
  }

  /** False from the moment that it has failed or hung up, which can be some turns before its objects have gone. */
  get connected(): boolean {
    return this.#phase === 'connected';
  }

  /** Makes an object: with an id that the client chose, or else with one of the server's. */
  create<R extends Resource>(kind: ResourceClass<R>, version: number, id?: number): R {
    if (id !== undefined && !this.#objects.isFreeForClient(id))
      throw new UnusableIdError(this.display, WlDisplay.Error.invalidObject, id);
    return this.#make(kind, version, id ?? this.#objects.takeServerId());
  }

  #make<R extends Resource>(kind: ResourceClass<R>, version: number, id: number): R {
    const resource = new kind(this, id, version, kind.spec);
    const { budget } = resource;
    this.#objects.set(id, resource);
    this.#take('objects');
    if (budget) this.#take(budget);
    return resource;
  }

  /** It does not throw, because the server may be doing this in the course of another client's request. */
  #take(budget: ConnectionBudget): void {
    if (this.count(budget, 1) > BUDGETS[budget]) this.fail(this.overBudget(budget));
  }

  /** Charges this client until the result is disposed. Past the limit it throws the client's protocol error. */
  charge(budget: ConnectionBudget, amount = 0): Charge {
    return new Charge(this, budget).set(amount);
  }

  /** Changes what this client is charged, whatever its own limit, and returns the new sum. */
  count(budget: Budget, change: number): number {
    const sum = this.account.add(budget, change);
    if (change > 0) this.server.ledger.review(budget);
    return sum;
  }

  overBudget(budget: ConnectionBudget): ClientError {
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
    if (!this.connected) return;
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
    this.#phase = 'failed';
    this.failed.emit(fault);
    dispose(this.connection);
    queueMicrotask(() => this.disconnect());
  }

  evict(excess: string): void {
    this.fail(this.limitError(excess));
    this.disconnect();
  }

  /** Runs work that is done for this client outside its requests. A failure ends the client, not the daemon. */
  contain(work: () => void): void {
    this.#blame.run(work);
  }

  /** Does `work` in this client's own time, before its next request. It is dropped if the client leaves first. */
  defer(work: () => void): void {
    if (!this.connected) return;
    this.#tasks.defer(work);
    if (this.#tasks.size > LIMITS.deferredTasks)
      this.fail(this.limitError(`more than ${LIMITS.deferredTasks} tasks that wait for its turn`));
  }

  /** Does `work` now if the loop has time to spare, and defers it otherwise. Either way this client pays for it. */
  schedule(work: () => void): void {
    this.#tasks.run(work);
  }

  /** For a loop that sends events, and whose length a client chooses. Past the first thousand or so, they are deferred. */
  tell(send: () => void): void {
    if (this.#tasks.size > 0 || inBurst()) this.defer(send);
    else if (this.connected) send();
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
    const target = this.#find(id);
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
        else if (spec.type === 'fd') this.#admit(target, request, args[i] as ForeignFd);
        else if (spec.type === 'new_id' && spec.interface)
          args[i] = this.create(target.childClass(spec.interface), target.version, args[i] as number);
      }
      this.server.trace?.(this, describe(target, request, args));
      if (!this.connected || this.server.ignores?.(target, request, args)) return;
      target.dispatch(request, args);
      this.server.dispatched.emit(target, request, args);
    } finally {
      for (let i = 0; i < args.length; i++) if (specs[i]!.type === 'fd') dispose(args[i] as UniqueFd);
      while (this.#revived.length > 0) this.#revived.pop()!.withdraw();
    }
  }

  /** A handler that keeps the fd keeps its charge too. */
  #admit(target: Resource, request: MessageSpec, fd: ForeignFd): void {
    fd.charge = this.charge('file descriptors', 1);
    if (target.passesFdsOn(request) || !mayStall(fd, this.access.credentials.pid)) return;
    const problem = `${request.name} takes no file on FUSE, or on a file system that the server cannot identify`;
    throw this.display.error(WlDisplay.Error.invalidMethod, `${target.toString()}: ${problem}`);
  }

  #find(id: number): Resource | undefined {
    const found = this.#objects.get(id);
    if (typeof found !== 'function') return found;
    this.#revived.push(found(id));
    return this.#revived.at(-1);
  }

  #resolve(target: Resource, spec: ArgSpec, id: number): Resource | null {
    if (id === 0) return null;
    const object = this.#find(id);
    if (object && (!spec.interface || object.spec.name === spec.interface)) return object;
    const problem = `${spec.name} must be a live ${spec.interface ?? 'object'}, and ${id} is not`;
    throw this.display.error(WlDisplay.Error.invalidMethod, `${target.toString()}: ${problem}`);
  }

  /** For `Resource`. An event that would have to name a destroyed object is left out. */
  post(target: Resource, opcode: number, event: MessageSpec, args: readonly Argument[]): void {
    if (!this.connected) return;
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
      if (fds > 0) this.server.unreadFds.admit(this.connection, this, fds);
      this.connection.send(target.id, opcode, event, values);
    } catch (error) {
      this.fail(error);
    }
  }

  /** Removes an object from the id table, so that requests cannot name it. Events can still name it until it is destroyed. */
  unregister(resource: Resource): void {
    if (this.#objects.get(resource.id) === resource) this.#objects.delete(resource.id);
  }

  /** For `Resource`, once it is destroyed or withdrawn. */
  forget(resource: Resource, withdrawn: boolean): void {
    const { id, budget } = resource;
    this.count('objects', -1);
    if (budget) this.count(budget, -1);
    if (withdrawn && this.connected) return this.#bury(resource);
    this.unregister(resource);
    if (id < FIRST_SERVER_ID && this.connected) this.display.sendDeleteId(id);
  }

  #bury({ id, version, spec, constructor }: Resource): void {
    const key = `${spec.name} ${version}`;
    const revive = (buried: number): Resource => {
      this.count('withdrawn objects', -1);
      return this.#make(constructor as ResourceClass, version, buried);
    };
    if (!this.#tombstones.has(key)) this.#tombstones.set(key, revive);
    this.#objects.set(id, this.#tombstones.get(key));
    this.#take('withdrawn objects');
  }

  /** Hangs up. The objects of a small client go at once, and those of a large one in slices of its own time. */
  disconnect(): void {
    if (!this.#hangUp()) return;
    const slice = (): void => {
      if (!this.#tearDown(() => this.server.scheduler.overdue)) this.#tasks.defer(slice);
    };
    if (this.#objects.small) dispose(this);
    else this.#tasks.defer(slice);
  }

  /** Returns false if that has happened before. */
  #hangUp(): boolean {
    if (this.#phase === 'leaving' || this.#phase === 'closed') return false;
    this.#phase = 'leaving';
    this.#tasks.clear();
    dispose(this.connection);
    this.account.moveTo(this.server.ledger.leaving);
    this.display.destroy();
    return true;
  }

  /** Returns whether it has finished. Tearing one object down can make another, such as an offer for a new focus. */
  #tearDown(pause: () => boolean): boolean {
    while (!this.#objects.empty) {
      const resource = this.#objects.pop();
      if (typeof resource === 'object') this.contain(() => resource.destroy());
      if (pause()) return false;
    }
    if (this.#phase === 'closed') return true;
    this.#phase = 'closed';
    this.account.moveTo(undefined);
    this.contain(() => this.closed.emit());
    this.#blame.fail = logFailure(this.server.log);
    return true;
  }

  [Symbol.dispose](): void {
    this.#hangUp();
    this.#tearDown(() => false);
  }
}

/** It is made out here, so that it does not keep a client in memory. */
function logFailure(log: Logger): (error: unknown) => void {
  return (error) => log.error('internal error', { err: error });
}
