/** Refuses what Vulkan would answer with undefined behaviour. */
import { err, ok, type Result, WaygateError } from '../sys/errors.js';

export function invalid(message: string): WaygateError {
  return new WaygateError('gpu.invalid', message);
}

export function unsupported(message: string): WaygateError {
  return new WaygateError('gpu.unsupported', message);
}

/** `what` is the subject of a sentence, such as "A buffer's size". */
export function checkCount(what: string, value: number, limit = 2 ** 32 - 1, least = 0): void {
  if (!Number.isInteger(value) || value < least)
    throw invalid(`${what} must be a whole number from ${least} up, not ${value}.`);
  if (value > limit)
    throw new WaygateError('gpu.limit', `${what} is ${value}, and this device's limit is ${limit}.`);
}

/** Looks up an option that was given by name. */
export function choice<Name extends string, T>(what: string, table: Record<Name, T>, name: Name): T {
  if (Object.hasOwn(table, name)) return table[name];
  throw invalid(`${what} must be one of ${Object.keys(table).join(', ')}, not ${JSON.stringify(name)}.`);
}

/** For what can only be known by trying, such as whether two devices can share a buffer. */
export function attempt<T>(action: () => T): Result<T> {
  try {
    return ok(action());
  } catch (error) {
    if (error instanceof WaygateError) return err(error);
    throw error;
  }
}
