/** The trusted programs that are running: giving each its connection, logging its start and exit, and ending them. */
import { type Account, accountOf, type Identity } from '../policy/accounts.js';
import { spell } from '../policy/decide.js';
import type { Terms } from '../policy/rules.js';
import type { Clock } from '../sys/clock.js';
import { messageOf } from '../sys/errors.js';
import type { Logger } from '../sys/log.js';
import { dispose } from '../sys/scope.js';
import type { Access, Grant } from '../wire/access.js';
import type { Client } from '../wire/client.js';
import type { Server } from '../wire/server.js';
import { Child, type Environment } from './child.js';
import { baseEnvironment, type DisplaySocket } from './environment.js';
import { endSessions } from './family.js';
import { type ClientLaunch, launchClient } from './launcher.js';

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

export class Children implements Disposable {
  readonly #running = new Map<Child, TrustedLaunch>();
  /** They can outlast the children that they were made for. */
  readonly #connections = new Map<Client, Terms>();
  /** By uid. Looking up an account can be slow, so it is done once for each config. */
  readonly #accounts = new Map<number, Account | undefined>();
  #ending: Promise<unknown> | undefined;

  constructor(
    private readonly server: Server,
    private readonly log: Logger,
    private readonly clock: Clock,
    private readonly daemon: Identity,
    private readonly socket: DisplaySocket,
  ) {}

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

  forgetAccounts(): void {
    this.#accounts.clear();
  }

  launch(launch: TrustedLaunch): Child {
    const { argv, fds, cwd, reservedFds, terms, origin } = launch;
    const stays = launch.user.uid === this.daemon.uid;
    const { uid, gid, groups } = stays ? this.daemon : launch.user;
    const started = launchClient({
      file: launch.missing ? '' : argv[0]!,
      argv,
      env: [...baseEnvironment(uid, this.#accountOf(uid), this.daemon.uid, this.socket), ...launch.env],
      fds,
      cwd,
      reservedFds,
      user: stays ? undefined : launch.user,
      noNewPrivs: terms.noNewPrivs,
    });
    using socket = started.socket;
    const { child } = started;
    const { pid } = child;

    const who = origin ? requestFields(origin.caller, argv) : { argv: argv.map(spell) };
    const fields = Object.assign(who, {
      rule: origin?.rule,
      line: terms.line,
      grants: terms.grants,
      pid,
      uid,
    });
    const dropped = origin?.dropped.slice(0, MAX_LOGGED_NAMES);
    const moreDropped = origin?.dropped.slice(MAX_LOGGED_NAMES).length || undefined;
    this.log.info(origin ? 'allowed' : 'started', Object.assign({}, fields, { dropped, moreDropped }));
    this.#running.set(child, launch);
    child.ended.on((exit) => {
      this.#running.delete(child);
      this.log[exit.failure ? 'warn' : 'info']('exited', Object.assign(fields, exit));
    });

    try {
      // A socket pair's own credentials are the daemon's.
      const client = this.server.addClient(socket, {
        credentials: { pid, uid, gid, groups },
        grants: terms.grants,
      });
      this.#connections.set(client, terms);
      client.closed.on(() => this.#connections.delete(client));
    } catch (error) {
      dispose(child);
      throw error;
    }
    return child;
  }

  #accountOf(uid: number): Account | undefined {
    if (!this.#accounts.has(uid)) this.#accounts.set(uid, accountOf(uid));
    return this.#accounts.get(uid);
  }

  /** Ends what runs under these terms, and hangs up on whatever has got away with a connection. */
  async revoke(terms: Terms): Promise<void> {
    await this.#end([...this.#running].flatMap(([child, launch]) => (launch.terms === terms ? child : [])));
    for (const [client, granted] of this.#connections) if (granted === terms) dispose(client);
  }

  async stop(): Promise<void> {
    void this.#end([...this.#running.keys()]);
    await this.#ending;
  }

  #end(children: readonly Child[]): Promise<void> {
    const ended = endSessions(children, this.clock).catch((error: unknown) =>
      this.log.error('not all ended', { reason: messageOf(error) }),
    );
    this.#ending = Promise.all([this.#ending, ended]).then(() => {});
    return ended;
  }

  [Symbol.dispose](): void {
    for (const child of this.#running.keys()) dispose(child);
  }
}
