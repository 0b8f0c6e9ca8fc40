/** The decision: which rule, if any, lets a caller run a command. It depends on its arguments alone. */
import { isUtf8 } from 'node:buffer';
import { basename, dirname } from 'node:path';
import { err, ok, type Result } from '../sys/errors.js';
import type { Sandbox } from '../wire/access.js';
import type { Identity } from './accounts.js';
import { FIXED_PATH, type Programs, type TrustedProgram } from './files.js';
import type { Rule } from './rules.js';

/** How much of an argument a reason repeats. The audit line has all of it. */
const MAX_QUOTED = 200;

export interface CallerIdentity {
  readonly credentials: Identity;
  readonly sandbox?: Sandbox;
  /** Whether the caller is in a sandbox, even one that has not declared itself. */
  readonly confined: boolean;
}

export interface Policy {
  readonly rules: readonly Rule[];
  readonly daemonUid: number;
  readonly programs: Programs;
}

export interface Approval {
  readonly rule: Rule;
  /** The rule's program, and then the caller's arguments. */
  readonly argv: readonly Buffer[];
  readonly user: Identity;
  /** Unset if the program is `missing`. */
  readonly program?: TrustedProgram;
  /** Why the program is not there. Whatever appears in its place later has not been checked. */
  readonly missing?: string;
}

export interface Denial {
  readonly kind: 'denied' | 'not-found';
  /** For the caller. It tells nothing of rules or files that are not the caller's business. */
  readonly reason: string;
  /** The rule that fitted, if it was the program that could not be trusted. */
  readonly rule?: Rule;
}

/** An argument as it appears in messages and logs. */
export function spell(argument: Buffer): string | { hex: string } {
  return isUtf8(argument) ? argument.toString() : { hex: argument.toString('hex') };
}

function quote(argument: Buffer): string {
  const text = JSON.stringify(spell(argument));
  // Going through a buffer makes a copy, where a slice would keep the whole string alive.
  return text.length > MAX_QUOTED ? `${Buffer.from(text.slice(0, MAX_QUOTED)).toString()}...` : text;
}

/** Why a rule is not for this caller, if it is not. */
export function callerMisfit(rule: Rule, { credentials, sandbox }: CallerIdentity): string | undefined {
  const { uid, gid, groups } = credentials;
  const { uids, gids } = rule.callers;
  if (!uids.includes(uid) && !gids.some((one) => one === gid || groups.includes(one)))
    return `uid ${uid} and its groups are not among its callers`;
  if (sandbox && (sandbox.appId === undefined || !rule.sandboxes.includes(sandbox.appId)))
    return `it does not name the sandbox ${JSON.stringify(sandbox.appId ?? '')}`;
  return undefined;
}

function argumentMisfit({ args }: Rule, argv: readonly Buffer[]): string | undefined {
  if (args === 'any') return undefined;
  if (args.length !== argv.length - 1)
    return `it takes ${args.length || 'no'} argument${args.length === 1 ? '' : 's'}, not ${argv.length - 1}`;
  for (const [index, expected] of args.entries()) {
    const given = argv[index + 1]!;
    const literal = Buffer.isBuffer(expected);
    if (literal ? expected.equals(given) : isUtf8(given) && expected.matches(given.toString())) continue;
    const wanted = literal ? `is not ${quote(expected)}` : `does not match /${expected.source}/`;
    return `argument ${index + 1}, ${quote(given)}, ${literal || isUtf8(given) ? wanted : 'is not UTF-8'}`;
  }
  return undefined;
}

function inFixedPath(path: string): boolean {
  return FIXED_PATH.split(':').includes(dirname(path));
}

/** The program that argv[0] names. The file system is asked only as far as a comparison needs. */
class Wanted {
  /** The daemon can see paths that its callers cannot, and must not tell them which exist. */
  readonly mayKnow: boolean;
  readonly #programs: Programs;
  readonly #name: string;
  readonly #path: string | undefined;
  #real: string | undefined;

  constructor(
    { programs, daemonUid }: Policy,
    { credentials: { uid }, sandbox, confined }: CallerIdentity,
    name: Buffer,
  ) {
    this.#programs = programs;
    this.#name = name.toString();
    this.mayKnow = this.bare ? !sandbox : !confined && (uid === 0 || uid === daemonUid);
    if (!isUtf8(name)) return;
    if (this.bare) this.#path = programs.find(this.#name);
    else if (this.#name.startsWith('/')) this.#path = this.#name;
  }

  get bare(): boolean {
    return !this.#name.includes('/');
  }

  get real(): string | undefined {
    // Even a match tells: /private/guess/../../usr/bin/true resolves only if the guess is right.
    if (!this.#path || !(this.mayKnow || inFixedPath(this.#path))) return undefined;
    return (this.#real ??= this.#programs.resolve(this.#path));
  }

  is(program: string): boolean {
    // A rule for a program that is not installed still fits, so that the caller hears what is wrong.
    if (!this.#path) return basename(program) === this.#name && inFixedPath(program);
    return (
      program === this.#path || (this.real !== undefined && this.real === this.#programs.resolve(program))
    );
  }
}

function fits(rule: Rule, caller: CallerIdentity, argv: readonly Buffer[], wanted: Wanted): boolean {
  return !callerMisfit(rule, caller) && !argumentMisfit(rule, argv) && wanted.is(rule.program);
}

/** `argv` has at least one element. */
export function decide(
  policy: Policy,
  caller: CallerIdentity,
  argv: readonly Buffer[],
): Result<Approval, Denial> {
  const wanted = new Wanted(policy, caller, argv[0]!);
  const rule = policy.rules.find((one) => fits(one, caller, argv, wanted));
  if (!rule) return err(denial(policy, caller, argv, wanted));

  const trust = policy.programs.inspect(rule.program);
  if (trust.state === 'unsafe')
    return err({ kind: 'denied', reason: `${rule.program} cannot be trusted: ${trust.reason}`, rule });
  return ok({
    rule,
    argv: [Buffer.from(rule.program), ...argv.slice(1)],
    user: rule.user ?? caller.credentials,
    program:
      trust.state === 'trusted'
        ? { path: rule.program, realPath: trust.file.path, prompt: policy.programs.prompt }
        : undefined,
    missing: trust.state === 'missing' ? trust.reason : undefined,
  });
}

function denial(policy: Policy, caller: CallerIdentity, argv: readonly Buffer[], wanted: Wanted): Denial {
  const name = quote(argv[0]!);
  const { uid } = caller.credentials;
  if (!wanted.bare && argv[0]![0] !== 0x2f)
    return { kind: 'denied', reason: `${name} is a relative path: give a name or an absolute path` };
  if (wanted.mayKnow && !wanted.real)
    return { kind: 'not-found', reason: `${name} was not found${wanted.bare ? ` in ${FIXED_PATH}` : ''}` };
  if (policy.rules.length === 0)
    return {
      kind: 'denied',
      reason: `no rule allows ${name}: the daemon has no config with an [[allow]] rule`,
    };

  const near = policy.rules.filter((rule) => !callerMisfit(rule, caller) && wanted.is(rule.program));
  const details = near.map((rule) => `rule ${rule.number}: ${argumentMisfit(rule, argv)}`).join('; ');
  const reason = details
    ? `no rule allows ${name} with these arguments (${details})`
    : `no rule allows uid ${uid} to run ${name}`;
  return { kind: 'denied', reason };
}

/** For the administrator: why `decide` passes over this rule, if it does. */
export function misfit(
  policy: Policy,
  rule: Rule,
  caller: CallerIdentity,
  argv: readonly Buffer[],
): string | undefined {
  if (!new Wanted(policy, caller, argv[0]!).is(rule.program)) return 'it is for another program';
  return callerMisfit(rule, caller) ?? argumentMisfit(rule, argv);
}
