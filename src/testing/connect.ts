/** Attaches to a display that is running. */
import { resolve } from 'node:path';
import { CONNECTION } from '../automation/api/calls.js';
import { messageOf, WaygateError } from '../sys/errors.js';
import { Channel } from './channel.js';
import type { Display } from './display.js';
import { checked, Remote } from './remote.js';

/** Which display to attach to. */
export interface ConnectOptions {
  /** The path of its control socket. The default is WAYGATE_CONTROL. */
  readonly control?: string;
  /** How long a call may take, in milliseconds, unless it has a `timeout` of its own. The default is 30,000. */
  readonly timeout?: number;
}

/**
 * Attaches to a running display through its control socket, to check or steer it with the calls of a test. It cannot start
 * programs and keeps no trace, and `close` only hangs up.
 *
 * @example
 * ```ts
 * import { connectDisplay } from 'waygate/testing';
 *
 * await using kiosk = await connectDisplay({ control: '/run/waygate/runtime/control' });
 * await kiosk.screenshot({ path: 'now.png' });
 * ```
 */
export async function connectDisplay(
  options: ConnectOptions = {},
): Promise<Omit<Display, 'spawn' | 'env' | 'saveTrace'>> {
  const { control = process.env.WAYGATE_CONTROL, timeout, ...others } = checked(options);
  checked(others, Object.keys(others));
  if (typeof control !== 'string' || !control)
    throw new WaygateError(
      'testing.no-control',
      "Name the display's control socket, or set WAYGATE_CONTROL.",
    );
  const channel = await Channel.connect(control).catch((cause: unknown) => {
    throw new WaygateError('testing.no-control', `Cannot connect to ${control}: ${messageOf(cause)}.`, {
      cause,
    });
  });
  const defaults = {
    timeout,
    update: process.env.WAYGATE_UPDATE_BASELINES === '1',
    artifacts: resolve('test-results'),
  };
  const remote = new Remote(channel, { defaults });
  await remote.call(CONNECTION.hello, {});
  return new (await import('./display.js')).Display(remote);
}
