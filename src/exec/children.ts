/** The trusted programs that are running: giving each its connection, logging its start and exit, and ending them. */
import type { Identity } from '../policy/accounts.js';
import { spell } from '../policy/decide.js';
import type { Terms } from '../policy/rules.js';
import type { Clock } from '../sys/clock.js';
import { messageOf } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import type { Logger } from '../sys/log.js';
import { dispose, Scope } from '../sys/scope.js';
import type { Access, Grant } from '../wire/access.js';
import type { Buses } from './buses.js';
import { Child, type Environment } from './child.js';
import { type Connections, Launch } from './connections.js';
import { displayName, type Environments, LAUNCHER_VARIABLE } from './environment.js';
import { endSessions } from './family.js';
import { type ClientLaunch, launchClient, launchProgram } from './launcher.js';
import { listenForLaunch, routeOf } from './route.js';

/** With the longest command, escaped, these keep an audit line within what journald takes whole. */
const [MAX_LOGGED_NAMES, MAX_LOGGED_APP_ID] = [32, 255];

export interface TrustedLaunch extends Pick<ClientLaunch, 'fds' | 'cwd' | 'reservedFds'> {
  /** The first is the path of the program. */
  readonly argv: readonly Buffer[];
  /** The program was not there to be checked, so the exec must fail whatever is there by now. */
  readonly missing: boolean;
  readonly env: Environment;
  readonly user: Identity;
  readonly terms: Terms;
  /** What asked for it: a caller under the rule with this number, or else [[start]]. */
  readonly origin?: { readonly caller: Access; readonly rule: number; readonly dropped: readonly string[] };
}

export interface RunningChild {
  readonly pid: number;
  readonly argv: readonly string[];
  readonly uid: number;
  readonly grants: readonly Grant[];
  /** The number of its [[allow]] rule. A [[start]] has neither this nor a caller. */
  readonly rule?: number;
  readonly caller?: { readonly pid: number; readonly uid: number; readonly sandbox?: string };
}

/** The fields that every audit line about a request starts with. */
export function requestFields(
  { credentials, sandbox }: Access,
  argv: readonly Buffer[],
): Record<string, unknown> {
  return {
    callerPid: credentials.pid,
    callerUid: credentials.uid,
    sandbox: sandbox ? (sandbox.appId?.slice(0, MAX_LOGGED_APP_ID) ?? '') : null,
    argv: argv.map(spell),
  };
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
  readonly #running = new Map<Child, TrustedLaunch>();
  /** Each launch's socket and the like. It is held for the child, or for the terms if it is to outlast the child. */
  readonly #held = new Map<Child | Terms, Scope>();
  #ending: Promise<unknown> | undefined;

  constructor(private readonly options: ChildrenOptions) {}

  list(): RunningChild[] {
    return [...this.#running].map(([{ pid }, { argv, user, terms, origin }]) => ({
      pid,
      argv: argv.map(String),
      uid: user.uid,
      grants: terms.grants,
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
    const leader = Child.leaderOf(pid);
    return leader && this.#running.get(leader)?.origin?.rule;
  }

  launch(request: TrustedLaunch): Child {
    const { connections, environments, buses, x11, daemon, log } = this.options;
    const { argv, fds, cwd, reservedFds, terms } = request;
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
    const route = routeOf(terms, String(argv[0]), request.origin !== undefined);
    if (route !== 'inherited') {
      const admit = (socket: UniqueFd): void =>
        route === 'shared' ? connections.admitMember(launch, socket) : connections.admitUser(launch, socket);
      // A socket of its own also tells for certain whose windows are to go to `output`.
      const common = route === 'ordinary' && !terms.output && environments.reachesSocket(user.uid);
      const path = common
        ? environments.socket.path
        : listenForLaunch(environments.socketDirectory(user.uid), scope, log, admit);
      env.set('WAYLAND_DISPLAY', displayName(path, env)).set(LAUNCHER_VARIABLE, String(process.pid));
    }
    const { noNewPrivs } = terms;
    const file = request.missing ? '' : argv[0]!;
    const plan = { file, argv, env, fds, cwd, reservedFds, user: stays ? undefined : user, noNewPrivs };
    const started = route === 'inherited' ? launchClient(plan) : { child: launchProgram(plan), socket: null };
    using socket = started.socket;
    const { child } = started;

    const launch = new Launch(child, terms, user, this.#audit(request, child.pid, user.uid));
    scope.use(connections.follow(launch));
    // A script without grants may exit, and leave its programs running in the background.
    const owner = route === 'ordinary' ? terms : child;
    this.#release(owner);
    this.#held.set(owner, scope.move());
    this.#running.set(child, request);
    child.ended.on((exit) => {
      this.#running.delete(child);
      this.#release(child);
      log[exit.failure ? 'warn' : 'info']('exited', Object.assign({}, launch.fields, exit));
    });
    try {
      if (socket) connections.addInherited(launch, socket);
    } catch (error) {
      dispose(child);
      throw error;
    }
    return child;
  }

  #release(owner: Child | Terms): void {
    dispose(this.#held.get(owner));
    this.#held.delete(owner);
  }

  /** Logs a start, and returns the fields that later lines about it repeat. */
  #audit({ argv, terms, origin }: TrustedLaunch, pid: number, uid: number): Record<string, unknown> {
    const who = origin ? requestFields(origin.caller, argv) : { argv: argv.map(spell) };
    const { line, grants, shareGrants } = terms;
    // A spread that other keys follow would take as long as writing the line.
    const fields = Object.assign(who, {
      rule: origin?.rule,
      line,
      grants,
      shareGrants: shareGrants || undefined,
      pid,
      uid,
    });
    const dropped = origin?.dropped.slice(0, MAX_LOGGED_NAMES);
    const moreDropped = origin?.dropped.slice(MAX_LOGGED_NAMES).length || undefined;
    this.options.log.info(
      origin ? 'allowed' : 'started',
      Object.assign({}, fields, { dropped, moreDropped }),
    );
    return fields;
  }

  /** Ends what runs under these terms, and disconnects any process of theirs that has escaped. */
  async revoke(terms: Terms): Promise<void> {
    await this.#end([...this.#running].flatMap(([child, launch]) => (launch.terms === terms ? child : [])));
    this.#release(terms);
    this.options.connections.close(terms);
  }

  async stop(): Promise<void> {
    void this.#end([...this.#running.keys()]);
    await this.#ending;
  }

  #end(children: readonly Child[]): Promise<void> {
    const ended = endSessions(children, this.options.clock).catch((error: unknown) =>
      this.options.log.error('not all ended', { reason: messageOf(error) }),
    );
    this.#ending = Promise.all([this.#ending, ended]).then(() => {});
    return ended;
  }

  [Symbol.dispose](): void {
    for (const child of this.#running.keys()) dispose(child);
    this.#held.forEach(dispose);
  }
}
