/** A connection to a compositor: its globals, and ways to wait for it that fail if it disconnects. */
import { disposed, WaygateError } from '../sys/errors.js';
import { UniqueFd } from '../sys/fd.js';
import { disposable, dispose, Scope, Slot } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { displaySocket } from './display-socket.js';
import type { WlRegistry } from './generated/wayland.js';
import type { ProxyClass, WaylandProxy } from './proxy.js';
import { Transport } from './transport.js';

export interface RegistryGlobal {
  readonly name: number;
  readonly interfaceName: string;
  readonly version: number;
}

/** It keeps the process alive until it is disposed or the compositor hangs up. */
export class DisplayConnection implements Disposable {
  readonly globals = new Map<number, RegistryGlobal>();
  readonly #globalsChanged = new Signal();
  readonly #transport: Transport;
  readonly #registry: WlRegistry;

  private constructor(socket: UniqueFd) {
    this.#transport = new Transport(socket);
    this.#registry = this.#transport.display.getRegistry().listen({
      global: (name, interfaceName, version) => {
        this.globals.set(name, { name, interfaceName, version });
        this.#globalsChanged.emit();
      },
      globalRemove: (name) => {
        this.globals.delete(name);
        this.#globalsChanged.emit();
      },
    });
  }

  /** Takes a display's name or path, or takes over a socket. Resolves once the globals are known. */
  static async open(display?: string | UniqueFd): Promise<DisplayConnection> {
    using socket = display instanceof UniqueFd ? display.move() : displaySocket(display);
    const connection = new DisplayConnection(socket);
    await connection.roundtrip();
    return connection;
  }

  /** Fires once, with the reason for the end: the compositor, a handler that threw, or disposal. */
  get ended(): Signal<[Error]> {
    return this.#transport.ended;
  }

  /** Binds the newest version up to `version`, if the compositor offers the interface. */
  tryBind<P extends WaylandProxy>(kind: ProxyClass<P>, version: number): P | undefined {
    const [global] = this.#offers(kind);
    return global && this.#bind(global, kind, version);
  }

  bind<P extends WaylandProxy>(kind: ProxyClass<P>, version: number): P {
    const proxy = this.tryBind(kind, version);
    if (proxy) return proxy;
    throw new WaygateError('client.missing-global', `The compositor does not offer ${kind.spec.name}.`);
  }

  /** Binds every global of an interface, now and later. Each has a scope, which ends when the global goes. */
  bindEach<P extends WaylandProxy>(
    kind: ProxyClass<P>,
    version: number,
    use: (proxy: P, scope: Scope) => void,
  ): Disposable {
    const bound = new Map<RegistryGlobal, Scope>();
    const review = (offers: RegistryGlobal[]): void => {
      for (const [global, scope] of bound)
        if (!offers.includes(global) && bound.delete(global)) dispose(scope);
      for (const global of offers.filter((offer) => !bound.has(offer))) {
        const scope = new Scope();
        bound.set(global, scope);
        use(scope.use(this.#bind(global, kind, version)), scope);
      }
    };
    review(this.#offers(kind));
    const following = this.#globalsChanged.on(() => review(this.#offers(kind)));
    return disposable(() => {
      dispose(following);
      review([]);
    });
  }

  /** A promise that a handler resolves. It rejects if the connection ends first. */
  async wait<T = void>(start: (resolve: (value: T) => void) => void): Promise<T> {
    if (this.#transport.error) throw this.#transport.error;
    let fail: (error: Error) => void;
    using _ = this.ended.on((error) => fail(error));
    return await new Promise<T>((resolve, reject) => {
      fail = reject;
      start(resolve);
    });
  }

  /** Waits for `condition`, which can change only when `changed` fires. */
  async until(changed: Signal, condition: () => boolean): Promise<void> {
    using subscription = new Slot();
    while (!condition()) await this.wait((resolve) => subscription.set(changed.on(resolve)));
  }

  /** Resolves when the compositor has handled every request so far, and the resulting events have been dispatched. */
  roundtrip(): Promise<void> {
    return this.wait((resolve) => this.#transport.display.sync().listen({ done: () => resolve() }));
  }

  keepAlive(holds: boolean): void {
    this.#transport.keepAlive(holds);
  }

  [Symbol.dispose](): void {
    this.#transport.end(disposed('A Wayland connection'));
  }

  #offers(kind: ProxyClass): RegistryGlobal[] {
    return [...this.globals.values()].filter(({ interfaceName }) => interfaceName === kind.spec.name);
  }

  #bind<P extends WaylandProxy>(global: RegistryGlobal, kind: ProxyClass<P>, version: number): P {
    return this.#registry.bind(global.name, kind, Math.min(version, global.version));
  }
}
