/** Carries out calls on a display, for the library and for `waygate ctl` alike: their waits, failures and trace. */
import { stripVTControlCharacters } from 'node:util';
import type { Surface } from '../compositor/surface.js';
import type { DisplayServer } from '../daemon/display.js';
import { WaygateError } from '../sys/errors.js';
import { printable } from '../sys/log-format.js';
import { type OptionTypes, show } from '../sys/options.js';
import { dispose, Scope } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { checkOptions, MILLISECONDS } from './checks.js';
import { Keys } from './keys.js';
import { type Run, runOf } from './run.js';
import { NotYet, Step, type StepHost, type WaitOptions } from './step.js';
import type { Trace } from './trace.js';
import { describeWindows } from './windows.js';

export const DEFAULT_TIMEOUT = 30_000;
const STDERR_LINES = 10;

export interface Call {
  /** An action has pictures from before and after it in the trace, a wait has one of its end, a read has none. */
  readonly kind: 'action' | 'wait' | 'read';
  /** These three spell the call as the test wrote it. */
  readonly on: string;
  readonly method: string;
  readonly args?: readonly unknown[];
  readonly options?: WaitOptions;
  /** What `options` may hold beside `timeout`. */
  readonly accepts?: OptionTypes;
  /** The one program that it is about, if the test has said so. */
  readonly run?: Run;
}

export class Driver implements Disposable {
  readonly changed = new Signal();
  readonly keys: Keys;
  readonly runs: Run[] = [];
  /** Whether programs other than `runs` may come. */
  expectsStrangers = false;
  /** A program that waits for a frame may answer nothing until it gets one. */
  stepped = false;
  updateBaselines = false;
  readonly #scope = new Scope();
  #cancelled = false;

  constructor(
    readonly display: DisplayServer,
    private readonly timeout = DEFAULT_TIMEOUT,
    private readonly trace?: Trace,
  ) {
    const { server, scene, seat } = display.compositor;
    this.keys = this.#scope.use(new Keys(seat.keyboard));
    for (const signal of [server.dispatched, scene.settled, scene.redrawn, seat.clipboard.changed])
      this.#scope.use(signal.on(() => this.changed.emit()));
    this.#scope.use(
      server.connected.on((client) => {
        runOf(client.access.credentials.pid, this.runs)?.adopt(client);
        client.closed.on(() => this.changed.emit());
      }),
    );
  }

  follow(run: Run): void {
    const { child, stdout, stderr } = this.#scope.use(run);
    this.runs.push(run);
    for (const signal of [child.ended, stdout.grew, stdout.closed, stderr.grew, stderr.closed])
      signal.on(() => this.changed.emit());
    this.trace?.follow(run);
  }

  assertOpen(): void {
    if (this.#cancelled) throw new WaygateError('testing.closed', 'The display has been closed.');
  }

  /** `body` starts before this returns, so it misses nothing that happens after the call. */
  async perform<T>(call: Call, body: (step: Step) => T | Promise<T>): Promise<T> {
    const { kind, options = {}, accepts, run } = call;
    this.assertOpen();
    checkOptions(options, { ...accepts, timeout: MILLISECONDS });
    const entry = this.trace?.begin(spell(call));
    const step = new Step(options.timeout ?? this.timeout, {
      changed: this.changed,
      fatalFailure: () => this.#fatalFailure(run),
      acting: async () => {
        await entry?.acting();
        this.assertOpen();
      },
    });
    try {
      const result = await body(step);
      await entry?.end(kind === 'wait');
      return result;
    } catch (error) {
      if (!(error instanceof WaygateError) || error.code === 'testing.invalid-argument') throw error;
      this.assertOpen();
      const report = [error.message, ...this.#situation(run)].join('\n');
      const note = await entry?.fail(report, step.attachments);
      throw new WaygateError(
        error.code,
        note ? `${report}\n${note}` : report,
        error.cause ? { cause: error.cause } : {},
      );
    }
  }

  /** Waits until the surface's program has read all that it has been sent. */
  async roundTrip(step: Step, surface: Surface | undefined): Promise<void> {
    const shell = surface?.root.shell;
    // Without an answer to wait for, one turn of the loop at least lets the program's socket drain.
    if (!shell || this.stepped) return new Promise((resolve) => setImmediate(resolve));
    let answered = false;
    using _ping = shell.ping(() => {
      answered = true;
      this.changed.emit();
    });
    await step.until(
      'the program to read its input',
      () => answered || new NotYet('it does not answer a ping'),
    );
  }

  #fatalFailure(subject: Run | undefined): ReturnType<StepHost['fatalFailure']> {
    this.assertOpen();
    const runs = subject ? [subject] : this.runs;
    const alone = subject ?? (!this.expectsStrangers && this.display.server.clients.size === 0);
    const suspects = runs.filter(({ failed, accountedFor }) => failed && (subject ?? !accountedFor));
    if (alone && runs.every((run) => run.over)) suspects.push(...runs.slice(-1));
    // Its last requests, and its hanging up, may be the very thing that is being waited for.
    const dead = suspects.find(({ clients }) => clients.size === 0);
    if (!dead) return undefined;
    dead.accountedFor = true;
    return { code: 'testing.program-ended', reason: `${dead.toString()} ${dead.ending}` };
  }

  /** What there was to see, for the message of a failure. */
  #situation(subject: Run | undefined): string[] {
    const lines = describeWindows(this.display.compositor);
    if (this.stepped) lines.push('The frame clock is stepped.');
    for (const warning of this.trace?.warnings ?? []) lines.push(`The display has logged: ${warning}`);
    const telling = this.runs.filter((run) => run.child.running || run.failed || run === this.runs.at(-1));
    for (const run of subject ? [subject] : telling.slice(-5)) {
      run.stderr.catchUp();
      const stderr = run.stderr
        .lastLines(STDERR_LINES)
        .map((line) => `  ${printable(stripVTControlCharacters(line))}`);
      const state = `${run.toString()} ${run.ending ?? 'is running'}`;
      lines.push(
        `${state}${stderr.length > 0 ? '. Its stderr ends in:' : ', with nothing on stderr.'}`,
        ...stderr,
      );
    }
    return lines;
  }

  /** Fails the calls that are under way, and all later ones. */
  cancel(): void {
    this.#cancelled = true;
    this.changed.emit();
  }

  [Symbol.dispose](): void {
    this.cancel();
    dispose(this.#scope);
  }
}

function spell({ on, method, args = [], options = {} }: Call): string {
  const given =
    Object.keys(options).length > 0 ? [...args, options] : args.filter((arg) => arg !== undefined);
  return `${on}.${method}(${given.map(show).join(', ')})`;
}
