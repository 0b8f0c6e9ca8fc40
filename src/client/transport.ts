/** Drives one libwayland connection from Node's event loop. It sends requests and dispatches events, and never blocks. */
import { SystemError, WaygateError } from '../sys/errors.js';
import { UniqueFd } from '../sys/fd.js';
import { READABLE, Watch, WRITABLE } from '../sys/poller.js';
import { dispose } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { PEER_GONE } from '../sys/socket.js';
import { MAX_MESSAGE_SIZE } from '../wire/codec.js';
import type { MessageSpec } from '../wire/spec.js';
import { argumentTable, checkRequest, interfaceTable } from './abi.js';
import { WlDisplay } from './generated/wayland.js';
import { type WaylandPointer, libwayland, type RawArgument } from './libwayland.js';
import { type ProxyArgument, childClass, type RequestSink, type WaylandProxy } from './proxy.js';

/** The compositor reported a protocol error, and ended the connection. The `code` is `client.protocol-error`. */
export class ProtocolError extends WaygateError {
  constructor(
    /** The interface of the object that the error is about. Undefined if the client had already destroyed that object. */
    readonly interfaceName: string | undefined,
    /** The error's number in that interface's `error` enum. */
    readonly errorCode: number,
    /** The message that the compositor sent. */
    readonly reason: string,
  ) {
    const object = interfaceName ?? 'a destroyed object';
    super('client.protocol-error', `The compositor reported error ${errorCode} on ${object}: ${reason}`);
  }
}

/** The size of libwayland's send buffer. Before version 1.23, overfilling it while the socket is full ends the connection. */
const BATCH = { bytes: MAX_MESSAGE_SIZE, fds: 28 };

interface Request {
  readonly bytes: number;
  readonly args: ProxyArgument[];
  run(args: ProxyArgument[]): void;
}

interface Event {
  readonly proxy: WaylandProxy;
  readonly spec: MessageSpec;
  readonly args: ProxyArgument[];
}

export class Transport implements RequestSink {
  readonly display = new WlDisplay(this, 1);
  readonly ended = new Signal<[Error]>();
  /** Why the connection has ended, once it has. */
  error: Error | undefined;
  readonly #library = libwayland();
  readonly #address: WaylandPointer;
  readonly #watch: Watch;
  readonly #addresses = new Map<WaylandProxy, WaylandPointer>();
  readonly #proxies = new Map<WaylandPointer, WaylandProxy>();
  readonly #events: Event[] = [];
  /** Requests that wait for room in the socket, with their own copies of fds and arrays. */
  readonly #backlog: Request[] = [];
  #batch = { bytes: 0, fds: 0 };
  #flushDue = false;

  /** Takes over `socket`. */
  constructor(socket: UniqueFd) {
    const fd = socket.release();
    this.#address = this.#library.connectToFd(fd);
    if (!this.#address)
      throw new WaygateError('client.no-display', 'libwayland could not start a connection.');
    this.#watch = new Watch(fd, READABLE, (ready) => {
      // libwayland reports a failed write at the next read, so read even if the socket is only writable.
      this.#read();
      if (ready & WRITABLE) this.#drain();
    });
  }

  keepAlive(holds: boolean): void {
    this.#watch.keepAlive(holds);
  }

  send(proxy: WaylandProxy, opcode: number, args: ProxyArgument[], child?: WaylandProxy): void {
    const spec = proxy.kind.spec.requests[opcode]!;
    const bytes = checkRequest(proxy, spec, args);
    this.#submit({
      bytes,
      args,
      run: (values) => {
        const table = argumentTable(spec, values, (object) => this.#addressOf(object));
        const kind = child ? interfaceTable(child.kind) : 0n;
        const made = this.#library.marshal(this.#addressOf(proxy), opcode, kind, child?.version ?? 0, table);
        if (child) this.#adopt(child, made);
      },
    });
  }

  forget(proxy: WaylandProxy): void {
    const run = (): void => {
      const address = this.#addressOf(proxy);
      this.#addresses.delete(proxy);
      this.#proxies.delete(address);
      this.#library.destroy(address);
    };
    this.#submit({ bytes: 0, args: [], run });
  }

  /** Sends what the socket takes at once, and hangs up. */
  end(error: Error): void {
    if (this.error) return;
    this.#drain();
    this.error = error;
    dispose(this.#watch);
    for (const { args } of [...this.#backlog.splice(0), ...this.#events.splice(0)]) closeFds(args);
    for (const address of this.#proxies.keys()) this.#library.destroy(address);
    this.#proxies.clear();
    this.#addresses.clear();
    this.#library.disconnect(this.#address);
    this.ended.emit(error);
  }

  #addressOf(proxy: WaylandProxy): WaylandPointer {
    const address = proxy === this.display ? this.#address : this.#addresses.get(proxy);
    if (address) return address;
    throw new WaygateError(
      'client.bad-request',
      `This ${proxy.kind.spec.name} belongs to another connection.`,
    );
  }

  #adopt(proxy: WaylandProxy, address: WaylandPointer): WaylandProxy {
    this.#addresses.set(proxy, address);
    this.#proxies.set(address, proxy);
    this.#library.listen(address, (opcode, args) => this.#enqueue(proxy, opcode, args));
    return proxy;
  }

  #submit(request: Request): void {
    if (this.error) return;
    if (this.#backlog.length > 0 || !this.#tryRun(request))
      this.#backlog.push({ ...request, args: request.args.map(copy) });
    if (this.#flushDue) return;
    this.#flushDue = true;
    queueMicrotask(() => this.#drain());
  }

  #tryRun(request: Request): boolean {
    const fds = request.args.filter((arg) => arg instanceof UniqueFd).length;
    const fits = this.#batch.bytes + request.bytes <= BATCH.bytes && this.#batch.fds + fds <= BATCH.fds;
    if (!fits && this.#flush() < 0) return false;
    request.run(request.args);
    this.#batch.bytes += request.bytes;
    this.#batch.fds += fds;
    return true;
  }

  #flush(): number {
    const result = this.#library.flush(this.#address);
    if (result === 0) this.#batch = { bytes: 0, fds: 0 };
    return result;
  }

  #drain(): void {
    this.#flushDue = false;
    if (this.error) return;
    while (this.#backlog[0] && this.#tryRun(this.#backlog[0])) closeFds(this.#backlog.shift()!.args);
    const result = this.#flush();
    // If the compositor has hung up, it may have sent an error first. The next read finds it.
    const more = !PEER_GONE.includes(result) && (result < 0 || this.#backlog.length > 0);
    this.#watch.events = more ? READABLE | WRITABLE : READABLE;
  }

  /** Runs inside libwayland, so it only queues the event: a handler could throw, or end the connection. */
  #enqueue(proxy: WaylandProxy, opcode: number, raw: RawArgument[]): void {
    const spec = proxy.kind.spec.events[opcode]!;
    const args = raw.map((value, index): ProxyArgument => {
      const arg = spec.args[index]!;
      if (arg.type === 'fd') return new UniqueFd(value as number);
      if (typeof value !== 'bigint') return value;
      if (arg.type === 'object') return this.#proxies.get(value) ?? null;
      return this.#adopt(new (childClass(proxy.kind, arg.interface))(this, proxy.version), value);
    });
    this.#events.push({ proxy, spec, args });
  }

  #read(): void {
    const result = this.#library.read(this.#address);
    const failure = result < 0 ? explain(result, this.#library.takeLog()) : undefined;
    try {
      for (let event; (event = this.#events.shift());) {
        try {
          event.proxy.dispatch(event.spec, event.args);
        } finally {
          closeFds(event.args);
        }
      }
    } catch (error) {
      // An event was only partly handled, so this side's state may no longer match the compositor's.
      return this.end(error as Error);
    }
    if (failure) this.end(failure);
  }
}

function copy(arg: ProxyArgument): ProxyArgument {
  return arg instanceof UniqueFd ? arg.dup() : arg instanceof Uint8Array ? Uint8Array.from(arg) : arg;
}

function closeFds(args: ProxyArgument[]): void {
  for (const arg of args) if (arg instanceof UniqueFd) dispose(arg);
}

function explain(result: number, log: string): Error {
  const [, name, code, reason] = /^(?:(\w+)[@#]\d+|\[.*?\]): error (-?\d+): (.*)/s.exec(log) ?? [];
  if (reason !== undefined) return new ProtocolError(name, Number(code), reason);
  if (PEER_GONE.includes(result))
    return new WaygateError('client.disconnected', 'The compositor has closed the connection.');
  return new SystemError(`talk to the compositor${log && ` (${log})`}`, result);
}
