/** Starts a display for a test, and ends it with everything that has run on it. */
import { resolve } from 'node:path';
import { type Pace, PACES } from '../backend/headless.js';
import { backend } from '../daemon/backends.js';
import { DisplayServer as Daemon } from '../daemon/display.js';
import { readConfig } from '../daemon/lifecycle.js';
import { displayEnvironment, PrivateDirectory } from '../daemon/session.js';
import { systemClock } from '../sys/clock.js';
import { createLogger } from '../sys/log.js';
import { FLAG, oneOf, TEXT } from '../sys/options.js';
import { dispose, Scope } from '../sys/scope.js';
import type { Grant } from '../wire/access.js';
import { claimSocket } from '../wire/listener.js';
import { checkOptions, invalid, MILLISECONDS } from '../automation/checks.js';
import { Display } from './display.js';
import { Driver } from '../automation/driver.js';
import { OUTPUT, type OutputOptions, settingsOf } from '../automation/output.js';
import { endRuns, GRANT_LIST } from '../automation/run.js';
import { Screens } from '../automation/screens.js';
import { Trace } from '../automation/trace.js';
import type { Recording } from '../automation/video.js';

export interface DisplayOptions extends OutputOptions {
  /** The default is `kiosk`, where windows fill the output. */
  readonly layout?: 'kiosk' | 'floating';
  readonly renderer?: 'auto' | 'vulkan' | 'pixman';
  /** How frames are paced at first. The default is `real`. */
  readonly clock?: Pace;
  /** For every call, in milliseconds. The default is 30,000. */
  readonly timeout?: number;
  /** The path of a policy. Without one, nothing may be launched through the exec protocol. */
  readonly config?: string;
  /** For every client that is not sandboxed. */
  readonly grants?: readonly Grant[];
  /** Shows the display as a window on the desktop that the test runs in. */
  readonly headed?: boolean;
  /** The path of a video of the first output. Its extension picks the format. */
  readonly video?: string;
  /** Whether to keep what a trace needs, and write one when a call fails. The default is true. */
  readonly trace?: boolean;
  /** The folder for what a failure leaves behind. The default is `test-results`. */
  readonly artifacts?: string;
  /** Whether `matchBaseline` writes baselines. The default is true if WAYGATE_UPDATE_BASELINES is 1. */
  readonly updateBaselines?: boolean;
}

const OPTIONS = {
  ...OUTPUT,
  layout: oneOf(['kiosk', 'floating']),
  renderer: oneOf(['auto', 'vulkan', 'pixman']),
  clock: oneOf(PACES),
  timeout: MILLISECONDS,
  config: TEXT,
  grants: GRANT_LIST,
  headed: FLAG,
  video: TEXT,
  trace: FLAG,
  artifacts: TEXT,
  updateBaselines: FLAG,
};

/** Marks the processes that a display has started, wherever they go. */
const MARKER = 'WAYGATE_TEST_DISPLAY';

/** The displays that are open. A test that forgets one, or dies, must not leave programs and files behind. */
const open = new Set<Scope>();
process.on('exit', () => open.forEach(dispose));

export async function launchDisplay(options: DisplayOptions = {}): Promise<Display> {
  checkOptions(options, OPTIONS);
  const { layout = 'kiosk', renderer = 'auto', clock = 'real', scale = 1, grants, headed = false } = options;
  if (headed && clock !== 'real') throw invalid('A headed display follows the frame clock of its desktop.');
  const configPath = options.config && resolve(options.config);
  const config = await readConfig(configPath);

  using unfinished = new Scope();
  const directory = unfinished.use(new PrivateDirectory(process.env)).path;
  const socket = unfinished.use(claimSocket(`${directory}/wayland-0`, directory));
  const trace = new Trace(resolve(options.artifacts ?? 'test-results'), options.trace ?? true);
  const { mode, transform } = settingsOf(options);
  let screens!: Screens;
  const daemon = unfinished.use(
    await Daemon.open({
      socket,
      layout,
      renderer,
      grants,
      config,
      clock: systemClock,
      log: createLogger('info', { write: (json) => trace.log(json) }),
      async backend(host, renderers) {
        const scope = new Scope();
        screens = scope.use(new Screens(host));
        if (headed) scope.use(await backend('nested', { mode, scale })(host, renderers));
        else screens.add(mode, scale);
        return scope;
      },
    }),
  );
  const { outputs } = daemon.compositor;
  if (transform && outputs.first) outputs.configure(outputs.first, { transform });
  trace.watch(daemon);

  const driver = unfinished.use(new Driver(daemon, options.timeout, trace));
  driver.expectsStrangers = !!config;
  driver.updateBaselines = options.updateBaselines ?? process.env.WAYGATE_UPDATE_BASELINES === '1';
  driver.keys.plugIn();
  let recording: Recording | undefined;
  if (options.video !== undefined)
    recording = unfinished.use(
      await (await import('../automation/video.js')).Recording.start(daemon, options.video),
    );

  const scope = unfinished.move();
  open.add(scope);
  scope.defer(() => open.delete(scope));
  const display = new Display(driver, {
    screens,
    trace,
    configPath,
    headed,
    env: {
      ...displayEnvironment(process.env, socket.name, directory),
      // Through the desktop's bus, a program would hand its work to a copy of itself that runs there.
      DBUS_SESSION_BUS_ADDRESS: undefined,
      WAYGATE_CONTROL: undefined,
    },
    marker: { [MARKER]: directory },
    async close() {
      using _scope = scope;
      driver.cancel();
      try {
        await recording?.finish();
      } finally {
        await Promise.all([daemon.gate.stop(), endRuns(driver.runs, `${MARKER}=${directory}`)]);
      }
    },
  });
  if (clock !== 'real') display.clock.mode = clock;
  // Someone has closed the window of a headed display. `close` tells the test of any error.
  daemon.stopped.on(() => void display.close().catch(() => {}));
  return display;
}
