/** A protocol object, as a client sees it. The classes in generated/ give each interface its types. */
import { disposed, WaygateError } from '../sys/errors.js';
import type { WireValue } from '../wire/codec.js';
import type { InterfaceSpec, MessageSpec } from '../wire/spec.js';

export type ProxyArgument = WireValue | WaylandProxy;

/** What a proxy needs of its connection. */
export interface RequestSink {
  /** `child` is the object that the request creates, if any. */
  send(proxy: WaylandProxy, opcode: number, args: ProxyArgument[], child?: WaylandProxy): void;
  /** Frees the proxy once the earlier requests have been sent. */
  forget(proxy: WaylandProxy): void;
}

export interface ProxyClass<P extends WaylandProxy = WaylandProxy> {
  readonly spec: InterfaceSpec;
  /** The classes of the objects that its requests and events make. */
  readonly children?: () => ProxyClass[];
  new (transport: RequestSink, version: number): P;
}

export function childClass(parent: ProxyClass, name: string | undefined): ProxyClass {
  return parent.children!().find(({ spec }) => spec.name === name)!;
}

/** Requests borrow their fds. After the connection has ended, requests are dropped, so teardown code need not check. */
export abstract class WaylandProxy<Events extends object = object> implements Disposable {
  #events: Events | undefined;
  #alive = true;

  constructor(
    private readonly transport: RequestSink,
    readonly version: number,
  ) {}

  get kind(): ProxyClass {
    return this.constructor as ProxyClass;
  }

  /** Sets the event handlers. An fd argument is closed when the handler returns, unless the handler calls `move` on it. */
  listen(events: Events): this {
    this.#events = events;
    return this;
  }

  /** Sends `destroy` or `release`, if this version of the interface has one. */
  [Symbol.dispose](): void {
    if (!this.#alive) return;
    const opcode = this.kind.spec.requests.findIndex(
      ({ name, destructor, since }) =>
        destructor && since <= this.version && /^(destroy|release)$/.test(name),
    );
    if (opcode >= 0) this.marshal(opcode, []);
    else this.#end();
  }

  /** @internal */
  dispatch(event: MessageSpec, args: ProxyArgument[]): void {
    const events = this.#events as
      Record<string, ((...args: ProxyArgument[]) => void) | undefined> | undefined;
    if (event.destructor) this.#end();
    events?.[event.method]?.(...args);
  }

  protected marshal(opcode: number, args: ProxyArgument[], child?: WaylandProxy): void {
    const { name, requests } = this.kind.spec;
    const request = requests[opcode]!;
    for (const used of [this, ...args])
      if (used instanceof WaylandProxy && !used.#alive) throw disposed(`A ${used.kind.spec.name}`);
    if (request.since > this.version) {
      const versions = `version ${request.since}, and the compositor's object has ${this.version}`;
      throw new WaygateError('client.too-old', `${name}.${request.name} needs ${versions}.`);
    }
    this.transport.send(this, opcode, args, child);
    if (request.destructor) this.#end();
  }

  /** Sends a request that creates an object. Pass null for its `new_id` argument. */
  protected construct<P extends WaylandProxy>(
    opcode: number,
    args: ProxyArgument[],
    kind: ProxyClass<P>,
    version = this.version,
  ): P {
    const child = new kind(this.transport, version);
    this.marshal(opcode, args, child);
    return child;
  }

  #end(): void {
    if (!this.#alive) return;
    this.#alive = false;
    this.#events = undefined;
    this.transport.forget(this);
  }
}
