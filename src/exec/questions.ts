/** `confirm`: asks the user before a launch, one question at a time, and keeps callers from answering or flooding. */
import type { Identity } from '../policy/accounts.js';
import type { Approval } from '../policy/decide.js';
import type { TrustedProgram } from '../policy/files.js';
import type { LookupThreads } from '../policy/lookup-threads.js';
import type { Rule } from '../policy/rules.js';
import type { Clock } from '../sys/clock.js';
import { err, messageOf, ok, type Result } from '../sys/errors.js';
import type { Logger } from '../sys/log.js';
import { linkOf } from '../sys/proc.js';
import { disposable, dispose, Scope } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import type { Access } from '../wire/access.js';
import type { Client } from '../wire/client.js';
import type { Argument, Resource } from '../wire/resource.js';
import type { Server } from '../wire/server.js';
import type { MessageSpec } from '../wire/spec.js';
import type { Children } from './children.js';
import type { Connections } from './connections.js';
import { ownLocale } from './environment.js';
import { questionFor } from './question-text.js';
import { requestFields, type TrustedLaunch } from './trusted-launch.js';

export const QUESTION_LIMITS = {
  /** How long a question stays on the screen. */
  seconds: 30,
  /** How many callers may wait for their turn. */
  waiting: 8,
  /** How many questions of one caller, under one rule, may end without a yes in a minute. */
  refusalsPerMinute: 5,
} as const;

const MINUTE = 60_000;

/** The objects through which a client can type, click, or act on another client's window. */
const REMOTE_CONTROLS = new Set([
  'zwp_virtual_keyboard_v1',
  'zwlr_virtual_pointer_v1',
  'zwp_input_method_v2',
  'zwlr_foreign_toplevel_handle_v1',
]);

export interface QuestionHost {
  readonly server: Server;
  readonly children: Children;
  readonly connections: Connections;
  readonly lookups: LookupThreads;
  readonly daemon: Identity;
  readonly log: Logger;
  readonly clock: Clock;
}

export interface Question {
  readonly client: Client;
  readonly approval: Approval;
  /** The caller's variables that the rule lists, as NAME=value. */
  readonly variables: readonly string[];
  /** Gets nothing for a yes, and otherwise the reason. It is never called before `ask` has returned. */
  readonly answered: (refusal?: string) => void;
}

/** Times by key, for each rule. A reload makes new rules, and so forgets them all. */
class Expiries {
  readonly #times = new WeakMap<Rule, Map<string, number[]>>();

  constructor(private readonly clock: Clock) {}

  /** How many times that were added under this key have not come yet. */
  count(rule: Rule, key: string): number {
    return (
      this.#times
        .get(rule)
        ?.get(key)
        ?.filter((time) => time > this.clock.now()).length ?? 0
    );
  }

  add(rule: Rule, key: string, milliseconds: number): void {
    const now = this.clock.now();
    const live = [...(this.#times.get(rule) ?? [])]
      .map(([name, times]) => [name, times.filter((time) => time > now)] as const)
      .filter(([, times]) => times.length > 0);
    const times = new Map(live);
    this.#times.set(rule, times.set(key, [...(times.get(key) ?? []), now + milliseconds]));
  }
}

function callerKey({ credentials, sandbox }: Access): string {
  return JSON.stringify([credentials.uid, sandbox?.appId]);
}

/** A yes to a shell is not one to a sandbox of the same user, nor is a yes to one sandbox one to another. */
function answerKey({ client: { access }, approval, variables }: Question): string {
  const place = access.confined && (linkOf(access.credentials.pid, 'ns/pid') ?? true);
  const command = approval.argv.map((argument) => argument.toString('latin1'));
  return JSON.stringify([callerKey(access), access.sandbox?.instanceId, place, command, variables]);
}

/** Whether a request would have an effect on the question. Letting go of a key or a button never has. */
function couldAnswer(target: Resource, request: MessageSpec, args: readonly Argument[]): boolean {
  if (!REMOTE_CONTROLS.has(target.spec.name) || request.destructor || request.name === 'keymap') return false;
  if (request.name === 'key' || request.name === 'button') return args.at(-1) !== 0;
  return !request.args.some(({ type }) => type === 'new_id');
}

export class Questions implements Disposable {
  /** A question has been put to the user. `isAsking` picks the clients that show it, and `lifetime` ends with it. */
  readonly shown = new Signal<[isAsking: (client: Client) => boolean, lifetime: Scope]>();
  /** The first is on the screen. */
  readonly #queue: Question[] = [];
  readonly #remembered: Expiries;
  readonly #refused: Expiries;
  #onScreen: Scope | undefined;

  constructor(private readonly host: QuestionHost) {
    this.#remembered = new Expiries(host.clock);
    this.#refused = new Expiries(host.clock);
  }

  /** Whether the user has recently said yes to this caller and command. */
  remembers(question: Question): boolean {
    const remembered = this.#remembered.count(question.approval.rule, answerKey(question)) > 0;
    if (remembered) this.#audit(question, 'remembered');
    return remembered;
  }

  /** The error names the limit that the question is over. Disposing the value withdraws the question. */
  ask(question: Question): Result<Disposable, string> {
    const { waiting, refusalsPerMinute } = QUESTION_LIMITS;
    const caller = callerKey(question.client.access);
    if (this.#queue.some(({ client }) => callerKey(client.access) === caller))
      return err('the user has yet to answer another question from this caller');
    if (this.#queue.length > waiting)
      return err(`over the limit of ${waiting} questions that wait for their turn`);
    if (this.#refused.count(question.approval.rule, caller) >= refusalsPerMinute)
      return err(`over the limit of ${refusalsPerMinute} questions a minute that the user has not allowed`);
    this.#queue.push(question);
    queueMicrotask(() => void this.#showNext());
    return ok(disposable(() => this.#finish(question, 'withdrawn')));
  }

  async #showNext(): Promise<void> {
    const [question] = this.#queue;
    if (!question || this.#onScreen) return;
    const { children, lookups, clock } = this.host;
    const scope = (this.#onScreen = new Scope());
    const answer = (word: string, refusal?: string): void => {
      if (this.#finish(question, word)) question.client.contain(() => question.answered(refusal));
    };
    try {
      const found = lookups.program(question.approval.rule.confirm![0]!);
      const program = found instanceof Promise ? await found : found;
      if (scope.disposed) return;
      const key = answerKey(question);
      const launch = this.#launch(question, program);
      scope.defer(() => void children.end(launch));
      this.#mute(question.client, scope);
      this.shown.emit((client) => launch.clients.has(client), scope);
      const { seconds } = QUESTION_LIMITS;
      scope.use(
        clock.after(1000 * seconds, () => answer('timeout', `the user did not answer within ${seconds} s`)),
      );
      scope.use(
        launch.child.ended.on(({ status, signal, failure }) => {
          // A program that is being ended may well exit with 0.
          if (launch.ending || signal || failure)
            return answer('failed', 'the question ended without an answer');
          if (status !== 0) return answer('no', 'the user did not allow it');
          const { rule } = question.approval;
          if (rule.remember) this.#remembered.add(rule, key, rule.remember);
          answer('yes');
        }),
      );
    } catch (error) {
      this.host.log.error('not started', { argv: question.approval.rule.confirm, reason: messageOf(error) });
      answer('failed', "the user could not be asked, and the daemon's log says why");
    }
  }

  #launch({ client, approval, variables }: Question, program: TrustedProgram): TrustedLaunch {
    const { children, daemon } = this.host;
    const { line, confirm = [], passEnv } = approval.rule;
    const argv = [program.path, ...confirm.slice(1), questionFor(client.access, approval, variables)];
    return children.launch({
      argv: argv.map((argument) => Buffer.from(argument)),
      program,
      env: ownLocale(),
      cwd: '/',
      user: daemon,
      // The grant is for a bar such as swaynag, which a script may run.
      settings: { line, grants: ['layer-shell'], shareGrants: true, cwd: '/', noNewPrivs: true, passEnv },
      trigger: 'confirm',
    });
  }

  /** While a question is open, only the daemon's own programs, such as an on-screen keyboard, may make input. */
  #mute(caller: Client, scope: Scope): void {
    const { server, connections } = this.host;
    const callersLaunch = connections.launchOf(caller);
    const isTrusted = (launch: TrustedLaunch | undefined): boolean =>
      launch !== undefined && !launch.origin && launch.settings !== callersLaunch?.settings;
    server.ignores = (target, request, args) =>
      couldAnswer(target, request, args) && !isTrusted(connections.ownerOf(target.client));
    scope.defer(() => (server.ignores = undefined));
  }

  /** Returns false if the question was over already. */
  #finish(question: Question, answer: string): boolean {
    const index = this.#queue.indexOf(question);
    if (index < 0) return false;
    this.#queue.splice(index, 1);
    this.#audit(question, answer);
    if (index > 0 || !this.#onScreen) return true;
    if (answer !== 'yes')
      this.#refused.add(question.approval.rule, callerKey(question.client.access), MINUTE);
    dispose(this.#onScreen);
    this.#onScreen = undefined;
    queueMicrotask(() => void this.#showNext());
    return true;
  }

  #audit({ client, approval: { argv, rule } }: Question, answer: string): void {
    const { number, line, grants } = rule;
    this.host.log.info('answered', {
      ...requestFields(client.access, argv),
      rule: number,
      line,
      grants,
      answer,
    });
  }

  /** Denies every question that is open. */
  [Symbol.dispose](): void {
    for (const question of this.#queue.toReversed()) {
      this.#finish(question, 'withdrawn');
      question.client.contain(() => question.answered('the daemon is stopping'));
    }
  }
}
