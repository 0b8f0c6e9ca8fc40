/** One caller's request for one program, from the decision to the launch. It knows nothing of protocol objects. */
import { constants } from 'node:os';
import type { Identity } from '../policy/accounts.js';
import { type Approval, decide, type Denial } from '../policy/decide.js';
import type { LookupThreads } from '../policy/lookup-threads.js';
import type { Rule } from '../policy/rules.js';
import { passes } from '../policy/variables.js';
import type { Clock } from '../sys/clock.js';
import { err, messageOf, ok, type Result } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import type { Logger } from '../sys/log.js';
import { dispose, Scope, Slot } from '../sys/scope.js';
import type { Client } from '../wire/client.js';
import { LIMITS } from '../wire/limits.js';
import { splitStrings } from './arguments.js';
import { obstacleTo } from './cgroup.js';
import type { Children } from './children.js';
import type { Question, Questions } from './questions.js';
import { ENVIRONMENT_LIMITS, type Quotas } from './quota.js';
import { requestFields, type TrustedLaunch } from './trusted-launch.js';

const { SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGKILL, SIGSTOP, SIGCONT, SIGWINCH } = constants.signals;
/** Other signals can mean more than "stop": SIGUSR1 opens Node's debugger, and unlocks swaylock. */
const TERMINAL_SIGNALS = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGKILL, SIGSTOP, SIGCONT, SIGWINCH];
/** A caller that sends one of these while the user is being asked has given up. */
const ENDING_SIGNALS = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGKILL];
const MAX_LOGGED_NAME = 64;
/** How much of a refused command is logged. Refusals cost a caller nothing, so they could fill the log. */
const MAX_LOGGED_BYTES = 1024;

export interface ExecHost {
  readonly rules: readonly Rule[];
  readonly daemon: Identity;
  readonly lookups: LookupThreads;
  readonly quotas: Quotas;
  readonly children: Children;
  readonly questions: Questions;
  readonly log: Logger;
  readonly clock: Clock;
}

export interface Refusal {
  readonly cause: 'denied' | 'invalidCommand' | 'notFound' | 'invalidFd' | 'limit';
  readonly reason: string;
}

export type Outcome = Result<TrustedLaunch, Refusal>;

/** A method that returns a refusal has logged it, and the request is then over. */
export class ExecRequest implements Disposable {
  /** What the request holds until it is launched or refused. */
  readonly #held = new Scope();
  /** The deadline for its fds, or else its question to the user. */
  readonly #wait = this.#held.use(new Slot());
  readonly #env = new Map<string, string>();
  readonly #fds = new Map<number | 'directory', UniqueFd>();
  #argv: readonly Buffer[] = [];
  #approval: Approval | undefined;
  #fresh = false;
  #variables = 0;
  #environmentSize = 0;
  #asking = false;
  #launch: TrustedLaunch | undefined;

  constructor(
    private readonly host: ExecHost,
    private readonly client: Client,
    /** Gets an outcome that no call returns: after a question or a wait for files, or when the request has kept its fds for too long. */
    private readonly settled: (outcome: Outcome) => void,
  ) {}

  /** Once `open` has passed. */
  get rule(): Rule {
    return this.#approval!.rule;
  }

  /** Whether the caller is, or descends from, a running child of the rule that it now asks under. */
  get recursive(): boolean {
    return this.host.children.ruleAround(this.client.access.credentials.pid) === this.rule.number;
  }

  /** Returns nothing unless the command is refused at once. */
  open(command: Uint8Array): Outcome | undefined {
    const refusal = this.#admit(command);
    return refusal ? err(refusal) : this.#decide(() => undefined);
  }

  #admit(command: Uint8Array): Refusal | undefined {
    const { quotas } = this.host;
    const argv = splitStrings(command);
    this.#argv = argv ?? [Buffer.from(command)];
    const rate = quotas.countRequest(this.client);
    if (!rate.ok) {
      const { reason, again } = rate.error;
      return again ? this.#end({ cause: 'limit', reason }) : this.#refuse('limit', reason);
    }
    if (!argv?.[0]?.length)
      return this.#refuse(
        'invalidCommand',
        'the command must be a program and its arguments, each ended by NUL',
      );
    const slot = quotas.take(this.client, 'handles');
    if (!slot.ok) return this.#refuse('limit', slot.error);
    this.#held.use(slot.value);
    return undefined;
  }

  /** Goes on with `allowed` if the policy allows the command. While a file system is awaited, so are the caller's requests. */
  #decide(allowed: () => Outcome | undefined): Outcome | undefined {
    const { host, client } = this;
    const decision = host.lookups.run((programs) =>
      decide({ rules: host.rules, daemonUid: host.daemon.uid, programs }, client.access, this.#argv),
    );
    if (!(decision instanceof Promise)) return this.#adopt(decision, allowed);
    const hold = this.#held.use(client.connection.hold());
    const resume = (next: () => Outcome | undefined): void =>
      client.contain(() => {
        dispose(hold);
        const outcome = this.#held.disposed ? undefined : next();
        if (outcome) this.settled(outcome);
      });
    decision.then(
      (late) => resume(() => this.#adopt(late, allowed)),
      (error: unknown) => resume(() => err(this.#refuse('limit', messageOf(error)))),
    );
    return undefined;
  }

  #adopt(decision: Result<Approval, Denial>, allowed: () => Outcome | undefined): Outcome | undefined {
    if (!decision.ok) {
      const { kind, reason, rule } = decision.error;
      return err(this.#refuse(kind === 'denied' ? 'denied' : 'notFound', reason, rule));
    }
    const obstacle = obstacleTo(decision.value.rule.bounds);
    if (obstacle) return err(this.#refuse('denied', obstacle, decision.value.rule));
    this.#approval = decision.value;
    // A handle can be kept past a reload or a chmod, so a decision holds only for this turn of the loop.
    this.#fresh = true;
    void Promise.resolve().then(() => (this.#fresh = false));
    return allowed();
  }

  setVariable(name: string, value: string): Refusal | undefined {
    const { variables, bytes } = ENVIRONMENT_LIMITS;
    this.#environmentSize += Buffer.byteLength(name) + Buffer.byteLength(value) + 2;
    if (++this.#variables > variables || this.#environmentSize > bytes)
      return this.#refuse(
        'limit',
        `over the limit of ${variables} variables or ${bytes} bytes of environment`,
      );
    this.#env.set(name, value);
    return undefined;
  }

  setFd(number: number, fd: UniqueFd): Refusal | undefined {
    return this.#checkFd(number) ?? this.#keep(number, fd);
  }

  setDirectory(fd: UniqueFd): void {
    this.#keep('directory', fd);
  }

  #checkFd(number: number): Refusal | undefined {
    const { fds } = this.rule;
    if (fds.includes(number)) return undefined;
    return this.#refuse(
      'invalidFd',
      `fd ${number} is not among those that the rule allows: [${fds.join(', ')}]`,
    );
  }

  #keep(key: number | 'directory', fd: UniqueFd): undefined {
    dispose(this.#fds.get(key));
    // Most requests are launched within this turn, and need no timer.
    if (this.#fds.size === 0) {
      this.#held.defer(() => this.#fds.forEach(dispose));
      queueMicrotask(() => this.#held.disposed || this.#asking || this.#setDeadline());
    }
    this.#fds.set(key, fd.move());
  }

  /** An fd may be the caller's own socket, which shows no hang-up while it is kept here. */
  #setDeadline(): void {
    const seconds = LIMITS.secondsThatAnFdWaits;
    const expire = (): void =>
      this.settled(
        err(this.#refuse('limit', `over the limit of ${seconds} s from a handle's first fd to its exec`)),
      );
    this.#wait.set(this.host.clock.after(1000 * seconds, expire));
  }

  /** Launches the program. Returns nothing if the user or a file system is awaited first. */
  exec(): Outcome | undefined {
    return this.#fresh ? this.#confirm() : this.#decide(() => this.#confirm());
  }

  #confirm(): Outcome | undefined {
    const { client, rule } = this;
    const dropped = this.#dropVariables();
    if (!rule.confirm) return this.#start(dropped);

    const question: Question = {
      client,
      approval: this.#approval!,
      variables: [...this.#env].flatMap(([name, value]) =>
        rule.env.includes(name) ? `${name}=${value}` : [],
      ),
      answered: (reason) => {
        // The files may have changed while the user was thinking, and so may the config.
        const allowed = (): Outcome =>
          this.rule === rule
            ? this.#start(dropped)
            : err(this.#refuse('denied', 'the config was reloaded while the user was being asked'));
        const outcome = reason ? err(this.#refuse('denied', reason)) : this.#decide(allowed);
        if (outcome) this.settled(outcome);
      },
    };
    if (this.host.questions.remembers(question)) return this.#start(dropped);
    const asked = this.host.questions.ask(question);
    if (!asked.ok) return err(this.#refuse('limit', asked.error));
    this.#asking = true;
    this.#wait.set(asked.value);
    return undefined;
  }

  #start(dropped: readonly string[]): Outcome {
    const { rule, argv, user, program } = this.#approval!;
    const fds = new Map<number, number>();
    for (const [number, fd] of this.#fds) {
      if (number === 'directory') continue;
      const refusal = this.#checkFd(number);
      if (refusal) return err(refusal);
      fds.set(number, fd.get());
    }
    if (this.host.log.dropping())
      return err(
        this.#refuse('limit', "the daemon's log is not being read, so the launch would leave no record"),
      );
    const slot = this.host.quotas.take(this.client, 'children');
    if (!slot.ok) return err(this.#refuse('limit', slot.error));

    try {
      this.#launch = this.host.children.launch({
        argv,
        program,
        env: this.#env,
        fds,
        reservedFds: rule.fds,
        cwd: rule.cwd === 'caller' ? (this.#fds.get('directory')?.get() ?? '/') : rule.cwd,
        user,
        settings: rule,
        origin: { caller: this.client, rule: rule.number, dropped },
      });
    } catch (error) {
      dispose(slot.value);
      return err(this.#refuse('limit', messageOf(error)));
    }
    this.#launch.child.ended.on(() => dispose(slot.value));
    dispose(this.#held);
    return ok(this.#launch);
  }

  /** Returns their names. */
  #dropVariables(): string[] {
    const dropped = [];
    for (const [name, value] of this.#env) {
      if (passes(this.rule.env, name, value)) continue;
      this.#env.delete(name);
      // What follows an equals sign in a name is a value.
      dropped.push(name.replace(/=.*/s, '=').slice(0, MAX_LOGGED_NAME));
    }
    return dropped;
  }

  signal(number: number): void {
    const launch = this.#launch;
    if (this.#asking && !this.#held.disposed && ENDING_SIGNALS.includes(number))
      return this.settled(err(this.#refuse('denied', 'the caller gave up while the user was being asked')));
    if (!launch?.child.running) return;
    const { credentials, confined } = this.client.access;
    const couldKill = !confined && (credentials.uid === 0 || credentials.uid === this.#approval!.user.uid);
    const sent = (couldKill || TERMINAL_SIGNALS.includes(number)) && number < 65 && launch.kill(number);
    // Charged like a request, so that a flood of signals cannot fill the log.
    if (sent || !this.host.quotas.countRequest(this.client).ok) return;
    this.host.log.warn('signal not sent', { ...this.#fields(), pid: launch.child.pid, signal: number });
  }

  #fields(rule = this.#approval?.rule): Record<string, unknown> {
    let room = MAX_LOGGED_BYTES;
    const argv = this.#argv.filter(({ length }) => (room -= length + 1) >= 0);
    const moreArgs = this.#argv.length - argv.length || undefined;
    return {
      ...requestFields(this.client.access, argv),
      moreArgs,
      rule: rule?.number ?? null,
      line: rule?.line,
    };
  }

  #refuse(cause: Refusal['cause'], reason: string, rule?: Rule): Refusal {
    this.host.log.warn('denied', { ...this.#fields(rule), grants: [], reason });
    return this.#end({ cause, reason });
  }

  #end(refusal: Refusal): Refusal {
    dispose(this.#held);
    return refusal;
  }

  /** A child that has been launched lives on. A question is withdrawn. */
  [Symbol.dispose](): void {
    if (!this.#held.disposed && this.#asking)
      this.#refuse('denied', 'the caller left while the user was being asked');
    if (!this.#held.disposed && !this.#approval)
      this.#refuse('denied', 'the caller left while its files were being looked up');
    if (!this.#held.disposed) this.host.log.info('allowed but never started', this.#fields());
    dispose(this.#held);
  }
}
