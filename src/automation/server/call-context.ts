/** One call of a test, with its deadline. All waiting is done here: look, and look again when something has happened. */
import type { RgbaImage } from '../../render/rgba.js';
import { systemClock } from '../../sys/clock.js';
import { type ErrorCode, WaygateError } from '../../sys/errors.js';
import { printable } from '../../sys/foreign-text.js';
import { Scope } from '../../sys/scope.js';
import type { Signal } from '../../sys/signal.js';

/** Milliseconds. A program that has not answered within less than this may only be slow. */
const SHORT_WAIT = 1000;

/** What a probe returns while the wait must go on. `reason` finishes the sentence "Timed out ...: ". */
export class NotYet {
  constructor(
    readonly reason: string,
    /** On the system clock: when to look again even if nothing happens. */
    readonly retryAt = Infinity,
    /** Look again as soon as this has resolved. */
    readonly work?: Promise<unknown>,
  ) {}
}

/** The wait will end by itself, even if every program has exited. */
export class UnderWay extends NotYet {}

export type Probe<T> = () => T | NotYet | Promise<T | NotYet>;

export interface CallHost {
  /** Something has happened that a probe might see. */
  readonly changed: Signal;
  /** Why waiting has no point any more, if it has none. */
  fatalFailure(needsProgram: boolean): { readonly code: ErrorCode; readonly reason: string } | undefined;
  /** The target is ready, and the action is about to change something. */
  acting(): Promise<void>;
}

export class CallContext implements Disposable {
  /** The call has its answer, so any work for it can be dropped. */
  ended = false;
  /** For the trace, by their captions. */
  readonly attachments = new Map<string, RgbaImage>();
  /** Gives more lines for the message, if the call times out. */
  explain: (() => Promise<string[]>) | undefined;
  #deadline = 0;

  constructor(
    readonly timeout: number,
    /** Aborts when the caller hangs up. */
    readonly signal: AbortSignal,
    private readonly host: CallHost,
  ) {
    this.renew();
  }

  /** Starts the timeout again: a long text may take long, so long as it makes progress. */
  renew(): void {
    this.#deadline = systemClock.now() + this.timeout;
  }

  acting(): Promise<void> {
    return this.host.acting();
  }

  /** For what gives no sign when it has happened. */
  pause(milliseconds: number): Promise<void> {
    return new Promise((resolve) => systemClock.after(milliseconds, resolve));
  }

  /** `goal` finishes the sentence "Waiting for ...". `extension` is a time up to which the deadline is put off. */
  async until<T>(goal: string, probe: Probe<T>, extension = () => 0): Promise<T> {
    let previous: NotYet | undefined;
    for (;;) {
      using scope = new Scope();
      let wake!: () => void;
      const woken = new Promise<void>((resolve) => (wake = resolve));
      scope.use(this.host.changed.on(wake));
      // Read first, so that a look that was slow, or a loop that was held up, still gets one more try.
      const start = systemClock.now();
      let late = start >= Math.max(this.#deadline, extension());
      let result: T | NotYet;
      try {
        result = await probe();
      } catch (error) {
        // A probe that waits itself may just happen to be under way at the deadline. The look before it says more.
        const cutShort =
          (error as WaygateError).code === 'testing.timeout' && systemClock.now() - start < SHORT_WAIT;
        if (!cutShort || !previous) throw error;
        [result, late] = [previous, true];
      }
      if (!(result instanceof NotYet)) return result;
      previous = result;

      // A reason may hold a program's text.
      const waiting = (): string => printable(`waiting for ${goal}: ${result.reason}.`);
      const failure = this.host.fatalFailure(!(result instanceof UnderWay));
      if (failure) throw new WaygateError(failure.code, `${failure.reason} while ${waiting()}`);
      if (late) throw new WaygateError('testing.timeout', `Timed out after ${this.timeout} ms ${waiting()}`);
      const delay = Math.min(Math.max(this.#deadline, extension()), result.retryAt) - systemClock.now();
      // Timers run before sockets are read, and the answer may be in one.
      scope.use(systemClock.after(delay, () => setImmediate(wake)));
      await (result.work ? Promise.race([woken, result.work]) : woken);
    }
  }

  [Symbol.dispose](): void {
    this.ended = true;
  }
}
