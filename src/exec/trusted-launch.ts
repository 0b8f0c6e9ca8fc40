/** A launch that the gate has started, with what it was asked for and what the log says of it. */
import type { Identity } from '../policy/accounts.js';
import { spell } from '../policy/decide.js';
import type { TrustedProgram } from '../policy/files.js';
import type { LaunchSettings } from '../policy/rules.js';
import { cgroupOf, nameOf } from '../sys/proc.js';
import type { Access } from '../wire/access.js';
import type { Client } from '../wire/client.js';
import type { Environment } from './child.js';
import { Launch, type LaunchOptions } from './launch.js';

/** How much of an app id or a cgroup is logged. journald must take an audit line whole, even with the longest command. */
const MAX_LOGGED_NAME = 255;

export interface LaunchRequest extends Partial<Pick<LaunchOptions, 'fds' | 'cwd' | 'reservedFds'>> {
  /** The first is the path of the program. */
  readonly argv: readonly Buffer[];
  /** Unset if the program was not there to be checked. The exec must then fail, whatever is there by now. */
  readonly program: TrustedProgram | undefined;
  readonly env: Environment;
  readonly user: Identity;
  readonly settings: LaunchSettings;
  /** The caller that asked for it, and the number of the rule that allowed it. The daemon's own launches have none. */
  readonly origin?: { readonly caller: Client; readonly rule: number; readonly dropped: readonly string[] };
  /** Why the daemon starts it, unless it is a [[start]]: for a [[bind]], or to `confirm` another launch. */
  readonly trigger?: 'bind' | 'confirm';
}

/** A caller's process is described once, since it may have gone by the time of a later line. */
const callers = new WeakMap<Access, Record<string, unknown>>();

/** The fields that every audit line about a request starts with. */
export function requestFields(access: Access, argv: readonly Buffer[]): Record<string, unknown> {
  const { credentials, sandbox, confined } = access;
  if (!callers.has(access))
    callers.set(access, {
      callerPid: credentials.pid,
      callerUid: credentials.uid,
      callerName: nameOf(credentials.pid),
      callerCgroup: cgroupOf(credentials.pid)?.slice(-MAX_LOGGED_NAME),
      callerConfined: confined,
      sandbox: sandbox ? (sandbox.appId?.slice(0, MAX_LOGGED_NAME) ?? '') : null,
    });
  return Object.assign({}, callers.get(access), { argv: argv.map(spell) });
}

export class TrustedLaunch extends Launch {
  readonly settings: LaunchSettings;
  readonly origin: { readonly caller: Access; readonly rule: number } | undefined;
  readonly trigger: LaunchRequest['trigger'];
  /** What each log line about the launch says of it. */
  readonly fields: Readonly<Record<string, unknown>>;
  /** Its open connections. They can outlast its program. */
  readonly clients = new Set<Client>();
  /** How many connections its socket has turned away. */
  refusals = 0;
  /** Whether the log has said that one of its processes connected without the grants. */
  advised = false;
  /** Whether a connection still had its grants when the program exited. */
  grantsOutlived = false;

  constructor(
    { argv, origin, settings, trigger }: LaunchRequest,
    readonly user: Identity,
    options: LaunchOptions,
  ) {
    super(options);
    const { line, grants, shareGrants, confine, bounds, timeout } = (this.settings = settings);
    this.trigger = trigger;
    this.origin = origin && { caller: origin.caller.access, rule: origin.rule };
    // A spread that other keys follow would take as long as writing the line.
    const who = origin ? requestFields(origin.caller.access, argv) : { argv: argv.map(spell), trigger };
    this.fields = Object.assign(who, bounds, {
      rule: origin?.rule,
      line,
      grants,
      shareGrants: shareGrants || undefined,
      confine,
      timeout: timeout && timeout / 1000,
      pid: this.child.pid,
      uid: user.uid,
    });
  }

  get argv(): string[] {
    const spelt = this.fields.argv as ReturnType<typeof spell>[];
    return spelt.map((one) => (typeof one === 'string' ? one : Buffer.from(one.hex, 'hex').toString()));
  }

  /** The connections that have a grant, and that have not hung up. */
  get grantHolders(): Client[] {
    return [...this.clients].filter(({ access, connection }) => access.grants.size > 0 && !connection.hungUp);
  }
}
