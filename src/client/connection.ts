/** A connection to a compositor: its globals, and waits that end when it does. */
import { disposed, WaygateError } from '../sys/errors.js';
import { UniqueFd } from '../sys/fd.js';
import { Signal } from '../sys/signal.js';
import { displaySocket } from './display-socket.js';
import type { WlRegistry } from './generated/wayland.js';
import type { ProxyClass, WaylandProxy } from './proxy.js';
import { Transport } from './transport.js';

/** @internal */
export interface Global {
  readonly name: number;
  readonly interfaceName: string;
  readonly version: number;
}

/** It keeps the process alive until it is disposed or the compositor hangs up. */
export class Connection implements Disposable {
  /** @internal */
  readonly globals = new Map<number, Global>();
  /** @internal */
  readonly globalsChanged = new Signal();
  readonly #transport: Transport;
  readonly #registry: WlRegistry;

  private constructor(socket: UniqueFd) {
    this.#transport = new Transport(socket);
    this.#registry = this.#transport.display.getRegistry().listen({
      global: (name, interfaceName, version) => {
        this.globals.set(name, { name, interfaceName, version });
        this.globalsChanged.emit();
      },
      globalRemove: (name) => {
        this.globals.delete(name);
        this.globalsChanged.emit();
      },
    });
  }

  /** @internal Takes a display's name or path, or takes over a socket. Resolves once the globals are known. */
  static async open(display?: string | UniqueFd): Promise<Connection> {
    using socket = display instanceof UniqueFd ? display.move() : displaySocket(display);
    const connection = new Connection(socket);
    await connection.roundtrip();
    return connection;
  }

  /** @internal Fires once, with what ended it: the compositor, a handler that threw, or disposal. */
  get ended(): Signal<[Error]> {
    return this.#transport.ended;
  }

  /** @internal Binds the newest version up to `version`, if the compositor offers the interface. */
  tryBind<P extends WaylandProxy>(kind: ProxyClass<P>, version: number, name?: number): P | undefined {
    const global = [...this.globals.values()].find(
      (one) => one.interfaceName === kind.spec.name && (name ?? one.name) === one.name,
    );
    return global && this.#registry.bind(global.name, kind, Math.min(version, global.version));
  }

  /** @internal */
  bind<P extends WaylandProxy>(kind: ProxyClass<P>, version: number): P {
    const proxy = this.tryBind(kind, version);
    if (proxy) return proxy;
    throw new WaygateError('client.missing-global', `The compositor does not offer ${kind.spec.name}.`);
  }

  /** @internal A promise that a handler resolves. It rejects if the connection ends first. */
  async wait<T = void>(start: (resolve: (value: T) => void) => void): Promise<T> {
    if (this.#transport.error) throw this.#transport.error;
    let fail: (error: Error) => void;
    using _ = this.ended.on((error) => fail(error));
    return await new Promise<T>((resolve, reject) => {
      fail = reject;
      start(resolve);
    });
  }

  /** Resolves when the compositor has handled every request so far, and its answers have been heard. */
  roundtrip(): Promise<void> {
    return this.wait((resolve) => this.#transport.display.sync().listen({ done: () => resolve() }));
  }

  /** @internal */
  keepAlive(holds: boolean): void {
    this.#transport.keepAlive(holds);
  }

  [Symbol.dispose](): void {
    this.#transport.end(disposed('A Wayland connection'));
  }
}
