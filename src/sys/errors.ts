/** Faults are thrown as errors with a stable code. Expected outcomes are returned as a `Result`. */

type Subsystem =
  | 'sys'
  | 'wire'
  | 'config'
  | 'exec'
  | 'compositor'
  | 'xwayland'
  | 'gpu'
  | 'render'
  | 'client'
  | 'backend'
  | 'guard'
  | 'daemon'
  | 'testing'
  | 'cli';

/** For example `wire.socket-in-use`. Programs match on these, so a code never changes its meaning. */
export type ErrorCode = `${Subsystem}.${string}`;

/** The error that waygate throws. Match on its `code`. Its message names the cause, and can be shown to a user as it is. */
export class WaygateError extends Error {
  /** The name that stack traces show. */
  override name = 'WaygateError';

  constructor(
    /** What went wrong, such as `exec.denied`. A code keeps its meaning in every later release. */
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** A failed system call. */
export class SystemError extends WaygateError {
  /** For example `ENOENT`. */
  readonly errno: string;

  /** `action` finishes the sentence "Cannot ...". `result` is -errno. */
  constructor(action: string, result: number) {
    // An import would make `waygate/testing` load all of node:util's optional parts.
    const { getSystemErrorMap } = process.getBuiltinModule('node:util');
    const [name, text] = getSystemErrorMap().get(result) ?? [`errno ${-result}`, 'system error'];
    super('sys.call-failed', `Cannot ${action}: ${text} (${name}).`);
    this.errno = name;
  }
}

/** Passes on the result of a call that returns -errno on failure, or throws. */
export function check<T>(result: T, action: string): T {
  if (typeof result === 'number' && result < 0) throw new SystemError(action, result);
  return result;
}

/** The one way to say that a library, driver or program is not installed. */
export function missing(what: string, debianPackage: string, cause?: unknown): WaygateError {
  const message = `${what} is missing: install the ${debianPackage} package (its name on Debian and Ubuntu).`;
  return new WaygateError('sys.missing', message, { cause });
}

export function disposed(what: string): WaygateError {
  return new WaygateError('sys.disposed', `${what} was used after it had been disposed.`);
}

/** The name of the error number, such as `ENOENT`, if the error comes from a system call, ours or Node's. */
export function errnoOf(error: unknown): string | undefined {
  if (error instanceof SystemError) return error.errno;
  return error instanceof Error && 'syscall' in error ? (error as NodeJS.ErrnoException).code : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export type Result<T, E = WaygateError> =
  { readonly ok: true; readonly value: T } | { readonly ok: false; readonly error: E };

export function ok<T>(value: T): Result<T, never> {
  return { ok: true, value };
}

export function err<E>(error: E): Result<never, E> {
  return { ok: false, error };
}

/** Returns a result's value, or throws its error. */
export function unwrap<T>(result: Result<T, Error>): T {
  if (!result.ok) throw result.error;
  return result.value;
}

/** Returns what `ask` returns, or nothing if it throws. */
export function orNothing<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}

export function succeeds(attempt: () => unknown): boolean {
  return orNothing(() => (attempt(), true)) ?? false;
}
