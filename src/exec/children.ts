/** The trusted programs that are running: giving each its connection, logging its start and exit, and ending them. */
import type { Identity } from '../policy/accounts.js';
import { spell } from '../policy/decide.js';
import type { Terms } from '../policy/rules.js';
import type { Clock } from '../sys/clock.js';
import type { Logger } from '../sys/log.js';
import { dispose } from '../sys/scope.js';
import type { Access, Grant } from '../wire/access.js';
import type { Server } from '../wire/server.js';
import { Child, type Environment } from './child.js';
import { baseEnvironment, type DisplaySocket } from './environment.js';
import { GRACE } from './family.js';
import { type ClientLaunch, launchClient } from './launcher.js';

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
    sandbox: sandbox ? (sandbox.appId ?? '') : null,
    argv: argv.map(spell),
  };
}

export class Children implements Disposable {
  readonly #running = new Map<Child, TrustedLaunch>();
  /** By uid. Looking up an account can be slow, so it is done once for each config. */
  readonly #environments = new Map<number, Map<string, string>>();

  constructor(
    private readonly server: Server,
    private readonly log: Logger,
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
    this.#environments.clear();
  }

  launch(launch: TrustedLaunch): Child {
    const { argv, fds, cwd, reservedFds, terms, origin } = launch;
    const stays = launch.user.uid === this.daemon.uid;
    const { uid, gid, groups } = stays ? this.daemon : launch.user;
    const started = launchClient({
      file: launch.missing ? '' : argv[0]!,
      argv,
      env: [...this.#environmentOf(uid), ...launch.env],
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
    this.log.info(origin ? 'allowed' : 'started', Object.assign({}, fields, { dropped: origin?.dropped }));
    this.#running.set(child, launch);
    child.ended.on((exit) => {
      this.#running.delete(child);
      this.log[exit.failure ? 'warn' : 'info']('exited', Object.assign(fields, exit));
    });

    try {
      // A socket pair's own credentials are the daemon's.
      this.server.addClient(socket, { credentials: { pid, uid, gid, groups }, grants: terms.grants });
    } catch (error) {
      dispose(child);
      throw error;
    }
    return child;
  }

  #environmentOf(uid: number): Map<string, string> {
    const environment = this.#environments.get(uid) ?? baseEnvironment(uid, this.daemon.uid, this.socket);
    this.#environments.set(uid, environment);
    return environment;
  }

  async stop(clock: Clock): Promise<void> {
    await Promise.all([...this.#running.keys()].map((child) => terminate(child, clock)));
  }

  [Symbol.dispose](): void {
    for (const child of this.#running.keys()) dispose(child);
  }
}

/** Asks a child to end, and kills it if it does not. One that the daemon may not signal is not waited for. */
export async function terminate(child: Child, clock: Clock): Promise<void> {
  if (!child.kill('SIGTERM')) return;
  child.kill('SIGCONT');
  using _deadline = clock.after(GRACE, () => child.kill('SIGKILL'));
  await child.exited;
}
