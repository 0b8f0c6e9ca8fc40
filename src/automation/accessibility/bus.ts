/** A display's private session bus, and a connection to the AT-SPI bus on which its programs describe their widgets. */
import type { CommandOptions } from '../../exec/child.js';
import { SessionBus } from '../../exec/session-bus.js';
import { missing } from '../../sys/errors.js';
import { dispose, Scope } from '../../sys/scope.js';
import { Atspi } from './atspi.js';
import { Connection, type ObjectRef } from './dbus.js';

const DAEMON: ObjectRef = ['org.freedesktop.DBus', '/org/freedesktop/DBus'];
const LAUNCHER: ObjectRef = ['org.a11y.Bus', '/org/a11y/bus'];
const DESKTOP: ObjectRef = ['org.a11y.atspi.Registry', '/org/a11y/atspi/accessible/root'];

const MAX_APPLICATIONS = 1024;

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

export interface Application {
  readonly root: ObjectRef;
  readonly pid: number;
}

/** Disposing it kills the buses. `stop` first lets them end in good order. */
export class AccessibilityBus implements Disposable {
  /** What programs need on top of the display's environment. `undefined` removes a variable. */
  readonly environment: CommandOptions['env'];
  #pids = new Map<string, number>();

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

  /** For one look at the widgets. */
  open(purpose: { readonly ended: boolean }): Atspi {
    return new Atspi(this.connection, purpose);
  }

  /** Only the registry and the bus are asked, so a program that hangs does not hold this up. */
  async applications(): Promise<Application[]> {
    const roots = ((await this.open({ ended: false }).call(DESKTOP, 'children')) ?? []).slice(
      0,
      MAX_APPLICATIONS,
    );
    const applications = await Promise.all(
      roots.map(async (root) => ({ root, pid: await this.#pidOf(root[0]) })),
    );
    this.#pids = new Map(applications.map(({ root, pid }) => [root[0], pid]));
    return applications;
  }

  stop(): Promise<void> {
    return this.session.stop();
  }

  async #pidOf(owner: string): Promise<number> {
    return (
      this.#pids.get(owner) ??
      Number(await this.connection.call(DAEMON, [DAEMON[0], 'GetConnectionUnixProcessID', 's', 'u'], [owner]))
    );
  }

  [Symbol.dispose](): void {
    dispose(this.scope);
  }
}
