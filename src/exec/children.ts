/** The trusted programs that are running: giving each its connection, logging its start and exit, and ending them. */
import type { Identity } from '../policy/accounts.js';
import type { LaunchSettings } from '../policy/rules.js';
import type { Clock } from '../sys/clock.js';
import { messageOf } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import type { Logger } from '../sys/log.js';
import { entryOf } from '../sys/proc.js';
import { dispose, Scope } from '../sys/scope.js';
import type { Grant } from '../wire/access.js';
import type { Buses } from './buses.js';
import type { Child } from './child.js';
import type { Connections } from './connections.js';
import { displayName, type Environments, LAUNCHER_VARIABLE } from './environment.js';
import { listenForLaunch, routeOf } from './route.js';
import { type LaunchRequest, TrustedLaunch } from './trusted-launch.js';

/** How many dropped variables an audit line names. journald must take the line whole. */
const MAX_LOGGED_NAMES = 32;

export interface RunningChild {
  readonly pid: number;
  readonly argv: readonly string[];
  readonly uid: number;
  readonly grants: readonly Grant[];
  /** The number of its [[allow]] rule. A [[start]] has neither this nor a caller. */
  readonly rule?: number;
  readonly caller?: { readonly pid: number; readonly uid: number; readonly sandbox?: string };
}

export interface ChildrenOptions {
  readonly connections: Connections;
  readonly environments: Environments;
  readonly buses: Buses;
  readonly x11?: (uid: number) => Readonly<Record<string, string>>;
  readonly daemon: Identity;
  readonly log: Logger;
  readonly clock: Clock;
}

export class Children implements Disposable {
  readonly #running = new Set<TrustedLaunch>();
  /** Each launch's socket and the like. It is held for the child, or for the settings if it is to outlast the child. */
  readonly #held = new Map<Child | LaunchSettings, Scope>();
  #ending: Promise<unknown> | undefined;

  constructor(private readonly options: ChildrenOptions) {}

  list(): RunningChild[] {
    return [...this.#running].map(({ child, request: { argv, user, settings, origin } }) => ({
      pid: child.pid,
      argv: argv.map(String),
      uid: user.uid,
      grants: settings.grants,
      ...(origin && {
        rule: origin.rule,
        caller: {
          pid: origin.caller.credentials.pid,
          uid: origin.caller.credentials.uid,
          sandbox: origin.caller.sandbox?.appId,
        },
      }),
    }));
  }

  /** The number of the rule that launched the session that a process is in. */
  ruleAround(pid: number): number | undefined {
    const session = entryOf(pid)?.session;
    return [...this.#running].find(({ child }) => child.pid === session)?.request.origin?.rule;
  }

  launch(request: LaunchRequest): Child {
    const { connections, environments, buses, x11, daemon, log } = this.options;
    const { argv, fds, cwd, reservedFds, settings } = request;
    const stays = request.user.uid === daemon.uid;
    const user = stays ? daemon : request.user;
    const bus = buses.addressOf(user.uid);
    const env = environments.base(user.uid);
    if (bus) env.set('DBUS_SESSION_BUS_ADDRESS', bus);
    // A caller who is another user could keep the cookie, and watch every X program.
    if (x11 && (stays || !request.origin))
      for (const entry of Object.entries(x11(user.uid))) env.set(...entry);
    for (const [name, value] of request.env) env.set(name, value);

    using scope = new Scope();
    const route = routeOf(settings, String(argv[0]), request.origin !== undefined);
    if (route !== 'inherited') {
      const admit = (socket: UniqueFd): void =>
        route === 'shared' ? connections.admitMember(launch, socket) : connections.admitUser(launch, socket);
      // A socket of its own also tells for certain whose windows are to go to `output`.
      const common = route === 'ordinary' && !settings.output && environments.reachesSocket(user.uid);
      const path = common
        ? environments.socket.path
        : listenForLaunch(environments.socketDirectory(user.uid), scope, log, admit);
      env.set('WAYLAND_DISPLAY', displayName(path, env)).set(LAUNCHER_VARIABLE, String(process.pid));
    }
    const confine = { user: stays ? undefined : user, noNewPrivs: settings.noNewPrivs };
    const file = request.missing ? '' : argv[0]!;
    const connected = route === 'inherited';
    const launch = new TrustedLaunch(request, user, {
      file,
      argv,
      env,
      fds,
      cwd,
      reservedFds,
      confine,
      connected,
    });
    const { child } = launch;
    this.#audit(launch);
    scope.use(connections.follow(launch));
    // A script without grants may exit, and leave its programs running in the background.
    const owner = route === 'ordinary' ? settings : child;
    this.#release(owner);
    this.#held.set(owner, scope.move());
    this.#running.add(launch);
    child.ended.on((exit) => {
      this.#running.delete(launch);
      this.#release(child);
      log[exit.failure ? 'warn' : 'info']('exited', Object.assign({}, launch.fields, exit));
    });
    try {
      if (connected) connections.addInherited(launch);
    } catch (error) {
      dispose(launch);
      throw error;
    }
    return child;
  }

  #release(owner: Child | LaunchSettings): void {
    dispose(this.#held.get(owner));
    this.#held.delete(owner);
  }

  #audit({ request: { origin }, fields }: TrustedLaunch): void {
    const dropped = origin?.dropped.slice(0, MAX_LOGGED_NAMES);
    const moreDropped = origin?.dropped.slice(MAX_LOGGED_NAMES).length || undefined;
    this.options.log.info(
      origin ? 'allowed' : 'started',
      Object.assign({}, fields, { dropped, moreDropped }),
    );
  }

  /** Ends what runs under these settings, and disconnects any process of theirs that has escaped. */
  async revoke(settings: LaunchSettings): Promise<void> {
    await this.#end([...this.#running].filter((launch) => launch.settings === settings));
    this.#release(settings);
    this.options.connections.close(settings);
  }

  async stop(): Promise<void> {
    void this.#end([...this.#running]);
    await this.#ending;
  }

  #end(launches: readonly TrustedLaunch[]): Promise<unknown> {
    const ended = Promise.all(launches.map((launch) => launch.end(this.options.clock))).catch(
      (error: unknown) => this.options.log.error('not all ended', { reason: messageOf(error) }),
    );
    this.#ending = Promise.all([this.#ending, ended]).then(() => {});
    return ended;
  }

  [Symbol.dispose](): void {
    this.#running.forEach(dispose);
    this.#held.forEach(dispose);
  }
}
