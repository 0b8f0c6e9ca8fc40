/** Carries out calls on one display, whoever sends them: their waits, their failures and their trace. */
import type { Surface } from '../../compositor/surface.js';
import type { DisplayServer } from '../../daemon/display.js';
import { systemClock } from '../../sys/clock.js';
import { WaygateError } from '../../sys/errors.js';
import { printable, printableLines, printableOutput } from '../../sys/foreign-text.js';
import { disposable, dispose, Scope } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { AccessibilityBus } from '../accessibility/bus.js';
import { Refs } from '../accessibility/refs.js';
import type { TimedKind } from '../api/call.js';
import { loadLayout } from '../input/keyboard-layout.js';
import { Keys } from '../input/keys.js';
import { Transfers } from '../input/transfers.js';
import { FrameTimes } from '../pictures/frame-times.js';
import { runOf, type SpawnedProcess } from '../programs/spawned-process.js';
import { Trace } from '../recording/trace.js';
import { EventLog } from '../targets/events.js';
import type { Screens } from '../targets/screens.js';
import { describeWindows } from '../targets/windows.js';
import { CallContext, type CallHost, NotYet } from './call-context.js';
import type { ControlHost } from './control-socket.js';

const [DEFAULT_TIMEOUT, ASSERTION_TIMEOUT] = [30_000, 5000];
const X_PATIENCE = 2000;
const STDERR_LINES = 10;

export interface TimedCall {
  readonly kind: TimedKind;
  /** The call as the test wrote it, and where. */
  readonly title: () => string;
  readonly site: string;
  readonly timeout?: number;
  /** On a display without a trace, the folder for the images of a failure. */
  readonly artifacts?: string;
  /** The one program that it is about, if the test has said so. */
  readonly run?: SpawnedProcess;
  readonly signal: AbortSignal;
}

export interface DriverOptions extends Omit<ControlHost, 'display' | 'log'> {
  readonly display: DisplayServer;
  readonly screens: Screens;
  readonly timeout?: number;
  readonly trace?: Trace;
}

export class Driver implements Disposable {
  /** Something has happened that a wait might be for. */
  readonly changed = new Signal();
  readonly display: DisplayServer;
  readonly screens: Screens;
  readonly reload: () => Promise<void>;
  readonly accessibility: AccessibilityBus | undefined;
  readonly keys: Keys;
  readonly frames: FrameTimes;
  readonly transfers: Transfers;
  readonly refs = new Refs();
  readonly runs: SpawnedProcess[] = [];
  /** Whether programs other than `runs` may come. */
  expectsStrangers = false;
  updateBaselines = false;
  readonly #timeout: number | undefined;
  readonly #trace: Trace | undefined;
  readonly #scope = new Scope();
  #cancelled = false;
  #events: EventLog | undefined;

  constructor({ display, screens, reload, accessibility, timeout, trace }: DriverOptions) {
    this.display = display;
    this.screens = screens;
    this.reload = reload;
    this.accessibility = accessibility;
    this.#timeout = timeout;
    this.#trace = trace;
    const { server, scene, seat, textFields } = display.compositor;
    this.keys = this.#scope.use(new Keys(seat.keyboard));
    this.frames = this.#scope.use(new FrameTimes(scene));
    this.transfers = this.#scope.use(new Transfers());
    for (const signal of [
      server.dispatched,
      scene.settled,
      scene.redrawn,
      seat.clipboard.changed,
      textFields.changed,
    ])
      this.#scope.use(signal.on(() => this.changed.emit()));
    this.#scope.use(
      server.connected.on((client) => {
        runOf(client.access.credentials.pid, this.runs)?.adopt(client);
        client.closed.on(() => this.changed.emit());
      }),
    );
  }

  /** Changes are recorded from the first use on. */
  get events(): EventLog {
    if (!this.#events)
      (this.#events = this.#scope.use(new EventLog(this.display))).grew.on(() => this.changed.emit());
    return this.#events;
  }

  /** A program that waits for a frame may answer nothing until it gets one. */
  get stepped(): boolean {
    return this.screens.pace === 'stepped';
  }

  follow(run: SpawnedProcess, site: string): void {
    const { child, stdout, stderr } = this.#scope.use(run);
    this.runs.push(run);
    for (const signal of [child.ended, stdout.grew, stdout.closed, stderr.grew, stderr.closed])
      signal.on(() => this.changed.emit());
    this.#trace?.follow(run, site);
  }

  assertOpen(): void {
    if (this.#cancelled) throw new WaygateError('testing.closed', 'The display has been closed.');
  }

  /** `body` starts before this returns, so it misses nothing that happens after the call. */
  async perform<T>(timed: TimedCall, body: (call: CallContext) => T | Promise<T>): Promise<T> {
    const { kind, run, signal, artifacts } = timed;
    const trace = this.#trace ?? (artifacts === undefined ? undefined : new Trace(artifacts, false));
    const entry = trace?.begin(timed.title(), timed.site);
    const assertWanted = (): void => {
      this.assertOpen();
      signal.throwIfAborted();
    };
    const wake = (): void => this.changed.emit();
    signal.addEventListener('abort', wake);
    using _abort = disposable(() => signal.removeEventListener('abort', wake));
    const call = new CallContext(
      timed.timeout ?? this.#timeout ?? (kind === 'assertion' ? ASSERTION_TIMEOUT : DEFAULT_TIMEOUT),
      signal,
      {
        changed: this.changed,
        fatalFailure: (needsProgram) => {
          assertWanted();
          return this.#fatalFailure(run, needsProgram);
        },
        acting: async () => {
          await Promise.all([entry?.acting(), this.#catchUp()]);
          assertWanted();
        },
      },
    );
    using _call = call;
    try {
      const result = await body(call);
      await entry?.end(kind === 'wait' || kind === 'assertion');
      return result;
    } catch (error) {
      if (!(error instanceof WaygateError) || error.code === 'testing.invalid-argument') throw error;
      this.assertOpen();
      const details = error.code === 'testing.timeout' ? await call.explain?.().catch(() => []) : [];
      const report = printableLines([error.message, ...(details ?? []), ...this.#situation(run)].join('\n'));
      const note = await entry?.fail(report, call.attachments);
      throw new WaygateError(
        error.code,
        note ? `${report}\n${note}` : report,
        error.cause ? { cause: error.cause } : {},
      );
    }
  }

  /** Waits until the surface's program has read all that it has been sent. `extension` is as for `until`. */
  async roundTrip(call: CallContext, surface: Surface | undefined, extension?: () => number): Promise<void> {
    const shell = surface?.root.shell;
    // Without an answer to wait for, one turn of the loop at least lets the program's socket drain.
    if (!shell || this.stepped) return new Promise((resolve) => setImmediate(resolve));
    let answered = false;
    using _ping = shell.ping(() => {
      answered = true;
      this.changed.emit();
    });
    await call.until(
      'the program to read its input',
      () => answered || new NotYet('it does not answer a ping'),
      extension,
    );
  }

  /** Takes over the pointer's place and the keyboard layout from an X server. One that a client has grabbed is not waited for. */
  async #catchUp(): Promise<void> {
    const { nested } = this.display.compositor.seat;
    if (!nested) return;
    using waiting = new Scope();
    const adopted = nested.catchUp().then((layout) => layout && this.keys.use(loadLayout(layout)));
    await Promise.race([
      adopted.catch(() => {}),
      new Promise<void>((resolve) => waiting.use(systemClock.after(X_PATIENCE, resolve))),
    ]);
  }

  #fatalFailure(
    subject: SpawnedProcess | undefined,
    needsProgram: boolean,
  ): ReturnType<CallHost['fatalFailure']> {
    const runs = subject ? [subject] : this.runs;
    const alone = subject ?? (!this.expectsStrangers && this.display.server.clients.size === 0);
    const suspects = runs.filter(({ failed, accountedFor }) => failed && (subject ?? !accountedFor));
    if (needsProgram && alone && runs.every((run) => run.over)) suspects.push(...runs.slice(-1));
    // Its last requests, and its hanging up, may be the very thing that is being waited for.
    const { windows } = this.display.compositor.desktop;
    const dead = suspects.find(
      ({ clients, child }) => clients.size === 0 && !windows.some(({ pid }) => pid === child.pid),
    );
    if (!dead) return undefined;
    dead.accountedFor = true;
    return { code: 'testing.program-ended', reason: `${dead.toString()} ${dead.ending}` };
  }

  /** What there was to see, for the message of a failure. */
  #situation(subject: SpawnedProcess | undefined): string[] {
    const lines = describeWindows(this.display.compositor);
    if (this.stepped) lines.push('The frame clock is stepped.');
    for (const warning of this.#trace?.warnings ?? [])
      lines.push(`The display has logged: ${printable(warning)}`);
    const telling = this.runs.filter((run) => run.child.running || run.failed || run === this.runs.at(-1));
    for (const run of subject ? [subject] : telling.slice(-5)) {
      run.stderr.catchUp();
      const stderr = run.stderr.lastLines(STDERR_LINES).map((line) => `  ${printableOutput(line)}`);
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
