// A Wayland client for tests, which can also send what no real client would.
// `proxy.setTitle('a')` sends a request and returns the object that it makes, if any; `proxy.events` holds what came.
import { EventEmitter } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { UniqueFd } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { connect } from '../../dist/sys/socket.js';
import { Connection } from '../../dist/wire/connection.js';
import { parseProtocol } from '../../dist/wire/protocol-xml.js';
import { waitFor } from './wait.js';

const folder = new URL('../../protocols/', import.meta.url);
const unread = readdirSync(folder).map((file) => [file, readFileSync(new URL(file, folder), 'utf8')]);
const specs = new Map();

/** The signatures of any interface in protocols/. */
export function specOf(name) {
  if (!specs.has(name)) {
    const [file, xml] = unread.find(([, xml]) => xml.includes(`<interface name="${name}"`));
    for (const { spec } of parseProtocol(xml, file)) specs.set(spec.name, spec);
  }
  return specs.get(name);
}

class Proxy extends EventEmitter {
  /** Each is `{ name, args }`, with the name as the XML has it. */
  events = [];

  constructor(client, id, spec, version) {
    super();
    Object.assign(this, { client, id, spec, version });
    spec.requests.forEach((request, opcode) => {
      this[request.method] = (...args) => client.request(this, opcode, args);
    });
  }

  /** The arguments of each event of that name so far. */
  all(name) {
    return this.events.filter((event) => event.name === name).map((event) => event.args);
  }

  last(name) {
    return this.all(name).at(-1);
  }

  /** Returns the events so far as `[name, ...args]`, and forgets them. */
  take() {
    return this.events.splice(0).map(({ name, args }) => [name, ...args]);
  }

  /** The arguments of the next event of that name. Rejects if the connection ends first. */
  next(name) {
    const what = `${this.spec.name}.${name}`;
    return waitFor(`the event ${what}`, (resolve, reject) => {
      const forget = this.client.onClose((error) => reject(error ?? new Error(`closed before ${what}`)));
      this.once(`:${name}`, (...args) => {
        forget();
        resolve(args);
      });
    });
  }

  /** Calls back with the arguments of every later event of that name. */
  listen(name, listener) {
    return this.on(`:${name}`, listener);
  }
}

export class TestClient {
  /** By name: `{ name, interface, version }`. */
  globals = new Map();
  #objects = new Map();
  #freeIds = [];
  #nextId = 1;
  #fds = [];
  #closeListeners = new Set();
  /** Once the connection has ended, this has the `error`, if there was one. */
  #ending;

  /** `target` is a socket's path, or a connected UniqueFd to take over. */
  static async connect(target) {
    const client = new this(typeof target === 'string' ? connect(target) : target);
    await client.roundtrip();
    return client;
  }

  constructor(socket) {
    this.fd = socket.get();
    this.connection = new Connection(socket, {
      message: (id, opcode) => this.#receive(id, opcode),
      ended: (error) => this.close(error),
    });
    this.display = this.#make('wl_display', 1);
    this.display.listen('delete_id', (id) => this.#freeIds.push(id));
    this.display.listen('error', (object, code, message) =>
      this.close(Object.assign(new Error(message), { interface: object.spec.name, code })),
    );
    this.registry = this.display.getRegistry();
    this.registry.listen('global', (name, kind, version) =>
      this.globals.set(name, { name, interface: kind, version }),
    );
    this.registry.listen('global_remove', (name) => this.globals.delete(name));
  }

  /** Resolves when the connection ends: with an Error that has `interface` and `code` after a protocol error. */
  get closed() {
    return waitFor('the connection to end', (resolve) => this.onClose(resolve));
  }

  /** Calls back as `closed` resolves, but with no deadline. Returns a function that cancels the call. */
  onClose(listener) {
    if (this.#ending) listener(this.#ending.error);
    else this.#closeListeners.add(listener);
    return () => this.#closeListeners.delete(listener);
  }

  get interfaces() {
    return [...this.globals.values()].map((global) => global.interface);
  }

  /** Binds the first global of that interface, or the one with the given `name`, listed or not. */
  bind(kind, { version, name } = {}) {
    const global = name
      ? this.globals.get(name)
      : [...this.globals.values()].find((one) => one.interface === kind);
    if (!global && !name) throw new Error(`the server does not offer ${kind}`);
    version ??= global?.version ?? 1;
    const proxy = this.#make(kind, version);
    this.connection.send(this.registry.id, 0, this.registry.spec.requests[0], [
      name ?? global.name,
      kind,
      version,
      proxy.id,
    ]);
    return proxy;
  }

  /** Resolves once the server has handled all that was sent. Rejects with a protocol error. */
  async roundtrip() {
    await this.display.sync().next('done');
  }

  /** The protocol error that what was sent so far earns, or undefined. */
  error() {
    return this.roundtrip().catch((error) => error);
  }

  request(target, opcode, args) {
    const spec = target.spec.requests[opcode];
    let made;
    const values = spec.args.map((arg) => {
      if (arg.type === 'new_id') return (made = this.#make(arg.interface, target.version)).id;
      const value = args.shift();
      if (value === undefined) throw new Error(`${spec.name} needs ${arg.name}`);
      return arg.type === 'object' ? (value?.id ?? 0) : value;
    });
    this.connection.send(target.id, opcode, spec, values);
    return made;
  }

  /** An id for a new object. */
  takeId() {
    return this.#freeIds.pop() ?? this.#nextId++;
  }

  #make(kind, version, id = this.takeId()) {
    const proxy = new Proxy(this, id, specOf(kind), version);
    this.#objects.set(id, proxy);
    return proxy;
  }

  #receive(id, opcode) {
    const target = this.#objects.get(id);
    const spec = target.spec.events[opcode];
    const args = this.connection.read(spec).map((value, index) => {
      const arg = spec.args[index];
      if (value instanceof UniqueFd) this.#fds.push(value);
      if (arg.type === 'new_id') return this.#make(arg.interface, target.version, value);
      return arg.type === 'object' ? (this.#objects.get(value) ?? null) : value;
    });
    if (target !== this.display) target.events.push({ name: spec.name, args });
    target.emit(`:${spec.name}`, ...args);
  }

  /** Hangs up, and closes the fds that events brought. */
  close(error) {
    dispose(this.connection);
    this.#fds.splice(0).forEach(dispose);
    if (this.#ending) return;
    this.#ending = { error };
    for (const listener of this.#closeListeners) listener(error);
  }

  [Symbol.dispose]() {
    this.close();
  }
}
