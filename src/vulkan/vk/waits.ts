/**
 * Waits that can be given up. Node joins its threads before it exits, so none may stay inside Vulkan for long:
 * a wait is a row of short ones, and between them it notices that what it waits for has been disposed.
 */
import * as Vk from './generated/api.js';

export const FOREVER = 2n ** 64n - 1n;

/** In nanoseconds. */
const SLICE = 100_000_000n;

export async function waitInSlices(
  timeout: bigint,
  wait: (slice: bigint) => Promise<Vk.Result>,
): Promise<Vk.Result> {
  for (let left = BigInt.asUintN(64, timeout); ; left -= SLICE) {
    const result = await wait(left < SLICE ? left : SLICE);
    if (result !== Vk.Result.TIMEOUT || left <= SLICE) return result;
  }
}
