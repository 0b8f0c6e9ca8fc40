/** Launches a display for a test. */
import type { Grant } from '../wire/access.js';
import { Channel } from './channel.js';
import type { FrameClock } from './devices.js';
import { Display } from './display.js';
import type { OutputOptions } from './output.js';
import { absolute, checked, Remote } from './remote.js';

/** How to launch a display. `size`, `scale`, `refresh` and `transform` describe its first output. */
export interface DisplayOptions extends OutputOptions {
  /** How windows are placed. With `kiosk`, the default, they fill the output. With `floating`, they choose their size. */
  readonly layout?: 'kiosk' | 'floating';
  /** What composes screenshots. The default is `auto`. `pixman` gives the same pixels on every machine. */
  readonly renderer?: 'auto' | 'vulkan' | 'pixman';
  /** How frames are paced at first. The default is `real`. */
  readonly clock?: FrameClock['mode'];
  /** An xkb keyboard layout, such as `de` or `us(dvorak)`. The default is `us`, whatever the machine has. */
  readonly keyboardLayout?: string;
  /** How long a call may take, in milliseconds, unless it has a `timeout` of its own. The default is 30,000. */
  readonly timeout?: number;
  /** The path of a policy file. Without one, nothing may be launched through the exec protocol. */
  readonly config?: string;
  /** Privileges for every client that is not sandboxed, such as `layer-shell`. */
  readonly grants?: readonly Grant[];
  /** Lets X11 programs connect too, as windows beside the Wayland ones. This needs Xwayland. The default is false. */
  readonly x11?: boolean;
  /**
   * Gives the display a private session bus with AT-SPI, which `getByRole`, `getByText` and `tree` need. Programs then
   * keep their GSettings in memory. This needs dbus-daemon and at-spi2-core. The default is false.
   */
  readonly accessibility?: boolean;
  /** Shows the display as a window on the Wayland desktop that the test runs in. */
  readonly headed?: boolean;
  /** The path of a video to record of the first output. Its extension picks the format. This needs ffmpeg. */
  readonly video?: string;
  /** Whether to write a trace when a call fails. The default is true. */
  readonly trace?: boolean;
  /** The folder for the traces and images of failures. The default is `test-results`. */
  readonly artifacts?: string;
  /** Whether `matchBaseline` writes baselines. The default is true if WAYGATE_UPDATE_BASELINES is 1. */
  readonly updateBaselines?: boolean;
}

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
  const { config, video, artifacts = 'test-results' } = checked(options);
  const paths = { config: absolute(config), video: absolute(video), artifacts: absolute(artifacts || '.') };
  const channel = Channel.shared;
  const id = await new Remote(channel).call<number>('launch', { env: process.env }, { ...options, ...paths });
  const display = { id };
  channel.abandoned.register(display, id);
  return new Display(new Remote(channel, display));
}
