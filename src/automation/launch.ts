/** Starts a display for a test, and ends it with everything that has run on it. */
import { resolve } from 'node:path';
import { PACES } from '../backend/headless.js';
import { backend } from '../daemon/backends.js';
import { DisplayServer } from '../daemon/display.js';
import { readConfig } from '../daemon/lifecycle.js';
import { displayEnvironment, PrivateDirectory } from '../daemon/session.js';
import { definedEntries } from '../exec/child.js';
import { RENDERER_NAMES } from '../render/renderers.js';
import { systemClock } from '../sys/clock.js';
import { createLogger } from '../sys/log.js';
import { FLAG, oneOf, TEXT } from '../sys/options.js';
import { dispose, Scope } from '../sys/scope.js';
import { claimSocket } from '../wire/listener.js';
import { AccessibilityBus } from './accessibility/bus.js';
import { invalid, MILLISECONDS } from './checks.js';
import { DISPLAY_METHODS } from './targets/display.js';
import { Driver } from './server/driver.js';
import { loadLayout } from './input/keyboard-layout.js';
import { type Methods, type OptionValues, untimed } from './server/method.js';
import { OUTPUT, OutputLocator, settingsOf } from './targets/output.js';
import { COMMAND, GRANT_LIST, SpawnedProcess, SPAWN } from './programs/spawned-process.js';
import { Screens } from './targets/screens.js';
import { Trace } from './recording/trace.js';
import type { Recording } from './recording/video.js';

export const LAUNCH = {
  ...OUTPUT,
  layout: oneOf(['kiosk', 'floating']),
  renderer: oneOf(RENDERER_NAMES),
  clock: oneOf(PACES),
  keyboardLayout: TEXT,
  timeout: MILLISECONDS,
  config: TEXT,
  grants: GRANT_LIST,
  x11: FLAG,
  accessibility: FLAG,
  headed: FLAG,
  video: TEXT,
  trace: FLAG,
  artifacts: TEXT,
  updateBaselines: FLAG,
};

interface Parts {
  /** The environment that points a program at the display. */
  readonly env: Readonly<Record<string, string>>;
  readonly trace: Trace;
  readonly recording: Recording | undefined;
  readonly scope: Scope;
}

/** Disposing it kills its programs. `close` first lets them end in good order. */
export class LaunchedDisplay extends OutputLocator implements Disposable {
  #closed: Promise<void> | undefined;

  private constructor(
    driver: Driver,
    readonly parts: Parts,
  ) {
    super(driver);
    // Someone has closed the window of a headed display. The test hears of any error when it calls `close` itself.
    driver.display.stopped.on(() => void this.close().catch(() => {}));
  }

  static async launch(options: OptionValues<typeof LAUNCH>): Promise<LaunchedDisplay> {
    const {
      layout = 'kiosk',
      renderer = 'auto',
      clock = 'real',
      scale = 1,
      grants,
      headed = false,
    } = options;
    if (headed && clock !== 'real') throw invalid('A headed display follows the frame clock of its desktop.');
    const inherited = { ...process.env };
    const keyboardLayout = loadLayout(options.keyboardLayout);
    const configPath = options.config && resolve(options.config);
    const config = await readConfig(configPath);

    using scope = new Scope();
    const directory = scope.use(new PrivateDirectory(inherited)).path;
    const socket = scope.use(claimSocket(`${directory}/wayland-0`, directory));
    const trace = new Trace(resolve(options.artifacts ?? 'test-results'), options.trace ?? true);
    const { mode, transform } = settingsOf(options);
    const log = createLogger('info', { write: (json) => trace.log(json) });
    // A headless display gets its screen below, as one that can be unplugged.
    const start = headed ? backend('nested', { mode, scale }) : () => new Scope();
    const display = scope.use(
      await DisplayServer.open({
        socket,
        layout,
        renderer,
        grants,
        config,
        x11: options.x11,
        clock: systemClock,
        log,
        backend: start,
      }),
    );
    const { outputs } = display.compositor;
    const screens = scope.use(new Screens(outputs));
    screens.pace = clock;
    if (!headed) screens.add(mode, scale);
    if (transform && outputs.first) outputs.configure(outputs.first, { transform });
    trace.watch(display);

    const base = {
      ...displayEnvironment(inherited, socket.name, directory),
      ...display.environment,
      // Through the desktop's bus, a program would hand its work to a copy of itself that runs there.
      DBUS_SESSION_BUS_ADDRESS: undefined,
      WAYGATE_CONTROL: undefined,
    };
    const accessibility = options.accessibility
      ? scope.use(await AccessibilityBus.start(directory, base))
      : undefined;

    async function reload(): Promise<void> {
      const next = await readConfig(configPath);
      driver.assertOpen();
      if (!next) throw invalid('The display was launched without a config.');
      display.reload(next);
    }

    const driver: Driver = scope.use(
      new Driver({ display, screens, reload, accessibility, timeout: options.timeout, trace }),
    );
    driver.expectsStrangers = !!config;
    driver.updateBaselines = options.updateBaselines ?? inherited.WAYGATE_UPDATE_BASELINES === '1';
    driver.keys.use(keyboardLayout);
    let recording: Recording | undefined;
    if (options.video !== undefined)
      recording = scope.use(
        await (await import('./recording/video.js')).Recording.start(display, options.video),
      );

    const env = Object.fromEntries(definedEntries({ ...base, ...accessibility?.environment }));
    return new LaunchedDisplay(driver, { env, trace, recording, scope: scope.move() });
  }

  close(): Promise<void> {
    return (this.#closed ??= this.#close());
  }

  async #close(): Promise<void> {
    const { driver, parts } = this;
    using _scope = parts.scope;
    driver.cancel();
    try {
      await parts.recording?.finish();
    } finally {
      await Promise.all([driver.display.gate.stop(), ...driver.runs.map(({ launch }) => launch.end())]);
      await driver.accessibility?.stop();
    }
  }

  [Symbol.dispose](): void {
    dispose(this.parts.scope);
  }
}

/** A control socket lacks these: its callers must not start programs with grants that the policy has not given. */
export const LAUNCHED_METHODS: Methods<LaunchedDisplay> = {
  ...DISPLAY_METHODS,

  env: untimed({}, {}, ({ driver, parts }) => {
    driver.expectsStrangers = true;
    return parts.env;
  }),

  spawn: untimed({ argv: COMMAND }, SPAWN, ({ driver, parts }, { argv, ...options }, { site = '' }) => {
    driver.assertOpen();
    const run = new SpawnedProcess(argv, options, parts.env, driver.display.server);
    driver.follow(run, site);
    return run.child.pid;
  }),

  saveTrace: untimed({ path: TEXT }, {}, ({ parts }, { path }) => parts.trace.save(path)),

  close: untimed({}, {}, (display) => display.close()),
};
