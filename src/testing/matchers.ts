/** The table's assertions, as matchers for `expect.extend`. */
import { resolve } from 'node:path';
import { inspect } from 'node:util';
import type { Call } from '../automation/api/call.js';
import { CALLS } from '../automation/api/calls.js';
import { WaygateError } from '../sys/errors.js';
import type { AssertionCalls } from './generated/calls.js';
import type { Handle } from './handle.js';
import { callSite, checked } from './remote.js';

/** The signatures of the matchers. Add them to your test runner's types, as docs/testing.md shows. */
export interface Matchers extends AssertionCalls {}

/** What a test runner tells a matcher. */
interface MatcherState {
  readonly isNot?: boolean;
  readonly testPath?: string;
}

type Matcher<Args extends unknown[]> = (
  this: MatcherState,
  received: unknown,
  ...args: Args
) => Promise<{ pass: boolean; message: () => string }>;

/** These mean that the assertion does not hold. Any other error is thrown, since `not` must not turn it into a pass. */
const FAILURES = ['testing.timeout', 'testing.no-baseline'];

function matcherOf(call: Call): Matcher<unknown[]> {
  const count = Object.keys(call.args ?? {}).length;
  return async function (received, ...given) {
    const { isNot = false, testPath = callSite()?.replace(/:\d+$/, '') } = this;
    const remote = (received as Handle | undefined)?.remote;
    if (typeof remote?.forward !== 'function')
      throw new WaygateError(
        'testing.invalid-argument',
        `${call.method} needs a display or a locator of waygate, not ${inspect(received, { depth: 0 })}.`,
      );
    const args = Array.from({ length: count }, (_, index) => given[index]);
    if (call.method === 'toHaveScreenshot' && typeof args[0] === 'string')
      args[0] = resolve(`${testPath ?? 'test'}-snapshots`, args[0]);
    try {
      await remote.forward(call, [...args, { ...checked(given[count] ?? {}, ['not']), not: isNot }]);
      return { pass: !isNot, message: () => '' };
    } catch (error) {
      if (!(error instanceof WaygateError && FAILURES.includes(error.code))) throw error;
      return { pass: isNot, message: () => error.message };
    }
  };
}

/**
 * Assertions that retry until they hold, with Playwright's names. They work in Vitest, Jest and Playwright Test.
 *
 * @example
 * ```ts
 * expect.extend(matchers);
 * await expect(win.getByRole('status')).toHaveText('Saved');
 * ```
 */
export const matchers = Object.fromEntries(
  CALLS.filter(({ kind }) => kind === 'assertion').map((call) => [call.method, matcherOf(call)]),
) as { readonly [Name in keyof AssertionCalls]: Matcher<Parameters<AssertionCalls[Name]>> };
