/** A launch that the gate has started, with what it was asked for and what the log says of it. */
import type { Identity } from '../policy/accounts.js';
import { spell } from '../policy/decide.js';
import type { LaunchSettings } from '../policy/rules.js';
import type { Access } from '../wire/access.js';
import type { Environment } from './child.js';
import { Launch, type LaunchOptions } from './launch.js';

/** journald must take an audit line whole, even one with the longest command. */
const MAX_LOGGED_APP_ID = 255;

export interface LaunchRequest extends Pick<LaunchOptions, 'fds' | 'cwd' | 'reservedFds'> {
  /** The first is the path of the program. */
  readonly argv: readonly Buffer[];
  /** The program was not there to be checked, so the exec must fail whatever is there by now. */
  readonly missing: boolean;
  readonly env: Environment;
  readonly user: Identity;
  readonly settings: LaunchSettings;
  /** The caller that asked for it, and the number of the rule that allowed it. A [[start]] has no origin. */
  readonly origin?: { readonly caller: Access; readonly rule: number; readonly dropped: readonly string[] };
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

export class TrustedLaunch extends Launch {
  readonly settings: LaunchSettings;
  /** What each log line about the launch says of it. */
  readonly fields: Readonly<Record<string, unknown>>;
  /** How many connections its socket has turned away. */
  refusals = 0;
  /** Whether the log has said that one of its processes connected without the grants. */
  advised = false;

  constructor(
    readonly request: LaunchRequest,
    readonly user: Identity,
    options: LaunchOptions,
  ) {
    super(options);
    const { argv, origin, settings } = request;
    const { line, grants, shareGrants } = (this.settings = settings);
    // A spread that other keys follow would take as long as writing the line.
    this.fields = Object.assign(origin ? requestFields(origin.caller, argv) : { argv: argv.map(spell) }, {
      rule: origin?.rule,
      line,
      grants,
      shareGrants: shareGrants || undefined,
      pid: this.child.pid,
      uid: user.uid,
    });
  }
}
