/** Launches a display for a test. */
import { SERVER } from '../automation/api/calls.js';
import { Channel } from './channel.js';
import type { Display } from './display.js';
import type { DisplayOptions } from './generated/calls.js';
import { checked, Remote } from './remote.js';

/**
 * Starts a private, headless Wayland display.
 *
 * The display runs in a helper process, so fake timers and blocking calls in the test do not stop it. It ends, with all
 * of its programs, when it is closed or when the test's process ends.
 *
 * @example
 * ```ts
 * import { launchDisplay } from 'waygate/testing';
 *
 * await using display = await launchDisplay({ size: '800x600' });
 * const app = display.spawn(['foot', 'sh']);
 * const win = display.window({ process: app });
 * await win.type('echo hello\n');
 * await win.screenshot({ path: 'hello.png' });
 * ```
 */
export async function launchDisplay(options: DisplayOptions = {}): Promise<Display> {
  const settled = {
    ...checked(options, ['env']),
    artifacts: options.artifacts === '' ? '.' : (options.artifacts ?? 'test-results'),
    env: process.env,
  };
  const channel = Channel.shared;
  // The rest of the library loads while the server starts.
  const [id, { Display }] = await Promise.all([
    new Remote(channel).call(SERVER.launch, {}, settled),
    import('./display.js'),
  ]);
  const display = { id };
  channel.abandoned.register(display, id);
  return new Display(new Remote(channel, display));
}
