/** A display's private session bus, and a connection to the AT-SPI bus on which its programs describe their widgets. */
import { type EventEmitter, once } from 'node:events';
import type * as DBus from '@jellybrick/dbus-next';
import type { CommandOptions } from '../../exec/child.js';
import { SessionBus } from '../../exec/session-bus.js';
import { systemClock } from '../../sys/clock.js';
import { missing } from '../../sys/errors.js';
import { lazy } from '../../sys/library.js';
import { requireLate } from '../../sys/package.js';
import { dispose, Scope } from '../../sys/scope.js';

const dbus = lazy(() => requireLate('@jellybrick/dbus-next') as typeof DBus);

/** An object on a bus: the name of its owner, and its path. */
export type ObjectRef = readonly [owner: string, path: string];

const DAEMON: ObjectRef = ['org.freedesktop.DBus', '/org/freedesktop/DBus'];
const LAUNCHER: ObjectRef = ['org.a11y.Bus', '/org/a11y/bus'];
const DESKTOP: ObjectRef = ['org.a11y.atspi.Registry', '/org/a11y/atspi/accessible/root'];
const PROPERTIES = 'org.freedesktop.DBus.Properties';

/** What makes toolkits expose their widgets, and keeps them from the user's own settings and services. */
const TOOLKIT_VARIABLES = {
  GSETTINGS_BACKEND: 'memory',
  GIO_USE_VFS: 'local',
  ACCESSIBILITY_ENABLED: '1',
  GNOME_ACCESSIBILITY: '1',
  QT_ACCESSIBILITY: '1',
  QT_LINUX_ACCESSIBILITY_ALWAYS_ON: '1',
  AT_SPI_BUS_ADDRESS: undefined,
  GTK_A11Y: undefined,
  NO_AT_BRIDGE: undefined,
};

/** A method: its interface and name, and the signatures of its arguments and of its reply. */
type MethodSpec = readonly [iface: string, member: string, takes: string, gives: string];

/** The AT-SPI methods that are used. The types are those of their replies. */
const METHODS = {
  role: ['Accessible', 'GetRole', '', 'u'],
  states: ['Accessible', 'GetState', '', 'au'],
  children: ['Accessible', 'GetChildren', '', 'a(so)'],
  childAt: ['Accessible', 'GetChildAtIndex', 'i', '(so)'],
  relations: ['Accessible', 'GetRelationSet', '', 'a(ua(so))'],
  attributes: ['Accessible', 'GetAttributes', '', 'a{ss}'],
  extents: ['Component', 'GetExtents', 'u', '(iiii)'],
  contains: ['Component', 'Contains', 'iiu', 'b'],
  grabFocus: ['Component', 'GrabFocus', '', 'b'],
  scrollTo: ['Component', 'ScrollTo', 'u', 'b'],
  introduce: ['Application', 'GetApplicationBusAddress', '', 's'],
  items: ['Cache', 'GetItems', '', 'a((so)(so)(so)iiassusau)'],
  text: ['Text', 'GetText', 'ii', 's'],
} as const satisfies Record<string, MethodSpec>;

/** What a program says of one widget when it is asked about all at once. `count` is that of its children, or -1. */
export type CacheItem = readonly [
  ref: ObjectRef,
  application: ObjectRef,
  parent: ObjectRef,
  index: number,
  count: number,
  interfaces: string[],
  name: string,
  role: number,
  description: string,
  states: number[],
];

interface Replies {
  role: number;
  states: number[];
  children: ObjectRef[];
  childAt: ObjectRef;
  relations: [type: number, targets: ObjectRef[]][];
  attributes: Record<string, string>;
  extents: [x: number, y: number, width: number, height: number];
  contains: boolean;
  grabFocus: boolean;
  scrollTo: boolean;
  introduce: string;
  items: CacheItem[];
  text: string;
}

export interface Application {
  readonly root: ObjectRef;
  readonly pid: number;
}

/** The library throws from its stream's listener if a message names an fd, which would let a program end the display. */
function skipUnreadableMessages(bus: DBus.MessageBus): void {
  const { stream } = (bus as unknown as { _connection: { stream: EventEmitter } })._connection;
  for (const read of stream.listeners('readable') as (() => void)[]) {
    stream.off('readable', read).on('readable', function guarded() {
      try {
        read();
      } catch {
        setImmediate(guarded);
      }
    });
  }
}

class Connection implements Disposable {
  /** When the last call was answered, on the system clock. */
  lastReply = 0;

  private constructor(private readonly bus: DBus.MessageBus) {}

  static async open(address: string): Promise<Connection> {
    // The library does not undo the escapes of an address. Once it has connected, a failure shows as calls that time out.
    const bus = dbus().sessionBus({ busAddress: decodeURIComponent(address) });
    const events = (bus as unknown as EventEmitter).on('error', () => {});
    await once(events, 'connect');
    skipUnreadableMessages(bus);
    return new Connection(bus);
  }

  /** Undefined if the call fails, as it does once a widget has gone, or if the reply is not of the expected type. */
  async call(
    [destination, path]: ObjectRef,
    [iface, member, signature, gives]: MethodSpec,
    ...body: unknown[]
  ): Promise<unknown> {
    try {
      const message = new (dbus().Message)({ destination, path, interface: iface, member, signature, body });
      const reply = await this.bus.call(message);
      return reply?.signature === gives ? reply.body[0] : undefined;
    } catch {
      return undefined;
    } finally {
      this.lastReply = systemClock.now();
    }
  }

  async set(object: ObjectRef, iface: string, name: string, type: string, value: unknown): Promise<void> {
    await this.call(object, [PROPERTIES, 'Set', 'ssv', ''], iface, name, new (dbus().Variant)(type, value));
  }

  [Symbol.dispose](): void {
    this.bus.disconnect();
  }
}

/** Disposing it kills the buses. `stop` first lets them end in good order. */
export class AccessibilityBus implements Disposable {
  /** What programs need on top of the display's environment. `undefined` removes a variable. */
  readonly environment: CommandOptions['env'];
  readonly #pids = new Map<string, number>();

  private constructor(
    private readonly session: SessionBus,
    private readonly connection: Connection,
    private readonly scope: Scope,
  ) {
    this.environment = { ...TOOLKIT_VARIABLES, DBUS_SESSION_BUS_ADDRESS: session.address };
  }

  /** `directory` is private, and gets the sockets. `env` is that of a program on the display. */
  static async start(directory: string, env: CommandOptions['env']): Promise<AccessibilityBus> {
    // In the user's own runtime directory, AT-SPI's socket would replace that of the desktop. With DISPLAY, it would start X11.
    const services = { ...env, ...TOOLKIT_VARIABLES, XDG_RUNTIME_DIR: directory, DISPLAY: undefined };
    using scope = new Scope();
    const session = scope.use(await SessionBus.start({ directory, env: services, quiet: true }));
    using launcher = await Connection.open(session.address);
    const address = await launcher.call(LAUNCHER, ['org.a11y.Bus', 'GetAddress', '', 's']);
    if (typeof address !== 'string') throw missing('AT-SPI, which accessibility needs,', 'at-spi2-core');
    await launcher.set(LAUNCHER, 'org.a11y.Status', 'IsEnabled', 'b', true);
    const connection = scope.use(await Connection.open(address));
    const bus = new AccessibilityBus(session, connection, scope.move());
    // This starts the registry, which some toolkits look for only once.
    await bus.applications();
    return bus;
  }

  get lastReply(): number {
    return this.connection.lastReply;
  }

  /** Only the registry and the bus are asked, so a program that hangs does not hold this up. */
  async applications(): Promise<Application[]> {
    const roots = (await this.call(DESKTOP, 'children')) ?? [];
    return Promise.all(roots.map(async (root) => ({ root, pid: await this.#pidOf(root[0]) })));
  }

  /** Undefined if the object has gone, or lacks the method. */
  call<Name extends keyof Replies>(
    object: ObjectRef,
    name: Name,
    ...args: unknown[]
  ): Promise<Replies[Name] | undefined> {
    const [iface, ...rest] = METHODS[name];
    return this.connection.call(object, [`org.a11y.atspi.${iface}`, ...rest], ...args) as Promise<
      Replies[Name]
    >;
  }

  async string(object: ObjectRef, iface: string, name: string): Promise<string> {
    const value = await this.#property(object, iface, name);
    return typeof value === 'string' ? value : '';
  }

  async number(object: ObjectRef, iface: string, name: string): Promise<number | undefined> {
    const value = await this.#property(object, iface, name);
    return typeof value === 'number' && Number.isFinite(value) ? value : undefined;
  }

  setValue(object: ObjectRef, value: number): Promise<void> {
    return this.connection.set(object, 'org.a11y.atspi.Value', 'CurrentValue', 'd', value);
  }

  stop(): Promise<void> {
    return this.session.stop();
  }

  async #property(object: ObjectRef, iface: string, name: string): Promise<unknown> {
    const variant = await this.connection.call(
      object,
      [PROPERTIES, 'Get', 'ss', 'v'],
      `org.a11y.atspi.${iface}`,
      name,
    );
    return (variant as DBus.Variant | undefined)?.value;
  }

  async #pidOf(owner: string): Promise<number> {
    if (!this.#pids.has(owner)) {
      const pid = await this.connection.call(
        DAEMON,
        [DAEMON[0], 'GetConnectionUnixProcessID', 's', 'u'],
        owner,
      );
      this.#pids.set(owner, Number(pid));
    }
    return this.#pids.get(owner)!;
  }

  [Symbol.dispose](): void {
    dispose(this.scope);
  }
}
