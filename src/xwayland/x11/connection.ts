/** Our own connection to the X server, with replies as promises and atoms by name. */
import { type Rect, rectOf } from '../../graphics/geometry.js';
import { Blame } from '../../sys/blame.js';
import type { UniqueFd } from '../../sys/fd.js';
import { requireLate } from '../../sys/package.js';
import { dispose } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import { COOKIE_PROTOCOL } from '../server/authority.js';
import {
  ATOM_NAMES,
  type AtomName,
  type Extensions,
  type Geometry,
  INPUT_ONLY,
  type LibraryClient,
  NONE,
  type Property,
  type Reply,
  type Requests,
  type Setup,
  type X11Library,
  type XEvent,
} from './protocol.js';
import { overloaded, type Schedule, X11Transport } from './transport.js';

/** The package looks through all open requests for every packet that it reads. */
const MAX_OPEN_REQUESTS = 64;
const MAX_WAITING_REQUESTS = 1 << 16;
const RETIRED_IDS = 1024;
const SENT_BY_A_CLIENT = 0x80;

/** Once it has closed, requests do nothing and no promise settles. */
export class XConnection implements Disposable {
  /** `synthetic` is set if a client has sent the event. It can then say anything. */
  readonly event = new Signal<[event: XEvent, synthetic: boolean]>();
  /** The server has hung up, or the work on this connection has failed. */
  readonly closed = new Signal<[error?: unknown]>();
  readonly requests: Requests;
  /** Await it before anything else is used. */
  readonly ready: Promise<void>;
  readonly atoms = {} as Record<AtomName, number>;
  readonly #client: LibraryClient;
  readonly #blame = new Blame((error) => this.#close(error));
  readonly #transport: X11Transport;
  readonly #waiting = new Set<() => void>();
  readonly #retired: number[] = [];
  #setup!: Setup;
  #finished = Promise.resolve();
  #openRequests = 0;
  #open = true;

  /** Takes over `socket`. One that the server was given with `-wm` needs no cookie. */
  constructor(socket: UniqueFd, cookie?: Buffer, schedule: Schedule = (read) => read()) {
    const { createClient } = requireLate('x11') as { createClient: X11Library['createClient'] };
    const stream = (this.#transport = new X11Transport(socket, (error) => this.#close(error), schedule));
    const auth = { name: cookie ? COOKIE_PROTOCOL : '', data: cookie?.toString('latin1') ?? '' };
    let connected!: (setup: Setup) => void;
    const client = createClient({ display: ':0', stream, auth, disableBigRequests: true }, (error, setup) =>
      error ? this.#close(error) : connected(setup),
    );
    this.requests = this.#client = client;
    // A window can go at any moment, so a request that fails is no news.
    client.on('error', (error) => this.#setup ?? this.#close(error));
    client.on('event', (event: XEvent & { rawData: Buffer }) => {
      const named =
        'selectionTimestamp' in event ? { ...event, name: 'SelectionOwnerNotify' as const } : event;
      if (this.#open) this.serve(() => this.event.emit(named, (event.rawData[0]! & SENT_BY_A_CLIENT) !== 0));
    });

    this.ready = new Promise<Setup>((resolve) => (connected = resolve)).then(async (setup) => {
      this.#setup = setup;
      // The package's cache of atoms has no limit, and is shared between servers, on which their numbers differ.
      client.atoms = client.atom_names = Object.freeze(Object.create(null) as object);
      await Promise.all(ATOM_NAMES.map(async (name) => (this.atoms[name] = await this.intern(name))));
    });
  }

  get root(): number {
    return this.#setup.screen[0]!.root;
  }

  /** The same for all resources of one client. */
  clientOf(id: number): number {
    return id & ~this.#setup.resource_mask;
  }

  /** Whether a window was made by the server or by us. */
  isInternal(window: number): boolean {
    return [NONE, this.#setup.resource_base].includes(this.clientOf(window));
  }

  /** Sends a request that has a reply. The result is undefined if the server answers with an error. */
  ask<T>(request: (reply: Reply<T>) => void): Promise<T | undefined> {
    return new Promise((resolve) => {
      this.#waiting.add(() =>
        request((error, result) => {
          this.#openRequests--;
          if (this.#open) resolve(error ? undefined : result);
          this.#sendWaiting();
          return true;
        }),
      );
      if (this.#waiting.size > MAX_WAITING_REQUESTS) queueMicrotask(() => this.#close(overloaded()));
      this.#sendWaiting();
    });
  }

  #sendWaiting(): void {
    if (this.#openRequests >= MAX_OPEN_REQUESTS) return;
    const [send] = this.#waiting;
    if (!send) return;
    this.#waiting.delete(send);
    this.#openRequests++;
    send();
  }

  /** Sends an extension's request that the package lacks, and that has no reply. `body` is a whole number of words. */
  sendRaw(major: number, minor: number, body: Buffer): void {
    const request = Buffer.concat([Buffer.of(major, minor, 0, 0), body]);
    request.writeUInt16LE(request.length / 4, 2);
    this.#client.seq_num++;
    this.#client.pack_stream.put(request);
    this.#client.pack_stream.submit(false);
  }

  /** Resolves once the server has handled every earlier request. */
  async roundTrip(): Promise<void> {
    await this.ask((reply) => this.requests.GetInputFocus(reply));
  }

  /** Runs `work`. If that fails, or a listener or a timer that it sets up, this connection ends and nothing else. */
  serve(work: () => void): void {
    this.#blame.run(work);
  }

  /** Runs work that nobody awaits. A failure ends this connection, not the daemon. */
  contain(work: Promise<unknown>): void {
    work.catch((error: unknown) => this.#close(error));
  }

  /** Returns what starts `work` soon. However often that is called during one run, it leads to only one more. */
  coalesce(work: () => Promise<void>): () => void {
    let last = Promise.resolve();
    let queued = false;
    return () => {
      if (queued) return;
      queued = true;
      const run = (last = last.then(() => {
        queued = false;
        return this.#open ? work() : undefined;
      }));
      const done = run.catch((error: unknown) => this.#close(error));
      this.#finished = this.#finished.then(() => done);
    };
  }

  /** Resolves once all coalesced work that has been asked for so far is done. */
  finished(): Promise<void> {
    return this.#finished;
  }

  async extension<Name extends keyof Extensions>(name: Name): Promise<Extensions[Name]> {
    const extension = await this.ask<Extensions[Name]>((reply) => this.requests.require(name, reply));
    if (!extension) throw new Error(`The X server lacks the extension ${name}.`);
    return extension;
  }

  async intern(name: string): Promise<number> {
    return (await this.ask<number>((reply) => this.requests.InternAtom(false, name, reply))) ?? NONE;
  }

  nameOf(atom: number): Promise<string | undefined> {
    return this.ask((reply) => this.requests.GetAtomName(atom, reply));
  }

  /** From its parent's corner, and without its border. */
  async geometryOf(window: number): Promise<Rect | undefined> {
    const found = await this.ask<Geometry>((reply) => this.requests.GetGeometry(window, reply));
    return found && rectOf(found, { x: found.xPos, y: found.yPos });
  }

  /** A window that is never shown: it owns selections, or receives them. */
  createWindow(eventMask = 0): number {
    const id = this.requests.AllocID();
    this.requests.CreateWindow(id, this.root, 0, 0, 1, 1, 0, 0, INPUT_ONLY, 0, { eventMask });
    return id;
  }

  destroyWindow(id: number): void {
    this.requests.DestroyWindow(id);
    // A client that answers late must not reach the next window that has this id.
    if (this.#retired.push(id) > RETIRED_IDS) this.requests.ReleaseID(this.#retired.shift()!);
  }

  /** Reads at most `bytes` of it. With `remove`, the property is deleted once its end has been read. */
  async getProperty(
    window: number,
    name: number,
    bytes: number,
    { offset = 0, remove = false } = {},
  ): Promise<Property | undefined> {
    const property = await this.ask<Property>((reply) =>
      this.requests.GetProperty(Number(remove), window, name, NONE, offset / 4, bytes / 4, reply),
    );
    return property?.type === NONE ? undefined : property;
  }

  /** Numbers are written as 32-bit items. */
  setProperty(window: number, name: number, type: number, data: Buffer | readonly number[]): void {
    this.requests.ChangeProperty(0, window, name, type, Buffer.isBuffer(data) ? 8 : 32, data);
  }

  /** Sends a client one of the messages that it has listed in WM_PROTOCOLS. */
  sendProtocol(window: number, protocol: number, time: number): void {
    const message = { wid: window, format: 32, message_type: this.atoms.WM_PROTOCOLS };
    this.requests.SendEvent(window, 0, 0, {
      name: 'ClientMessage',
      ...message,
      data: [protocol, time, window],
    });
  }

  #close(error?: unknown): void {
    if (!this.#open) return;
    dispose(this);
    this.closed.emit(error);
  }

  [Symbol.dispose](): void {
    this.#open = false;
    this.#waiting.clear();
    dispose(this.#transport);
  }
}

/** The items of a property that holds 32-bit numbers. One of any other format has none. */
export function numbersOf(property: Pick<Property, 'format' | 'data'> | undefined): number[] {
  if (property?.format !== 32) return [];
  const { data } = property;
  return Array.from({ length: data.length >> 2 }, (_, index) => data.readUInt32LE(4 * index));
}
