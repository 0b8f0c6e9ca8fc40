/** Starts a display for a test, and ends it with everything that has run on it. */
import { resolve } from 'node:path';
import { backend } from '../daemon/backends.js';
import { definedEntries } from '../exec/child.js';
import { systemClock } from '../sys/clock.js';
import { createLogger } from '../sys/log.js';
import { dispose, Scope } from '../sys/scope.js';
import { Signal } from '../sys/signal.js';
import { LAUNCHED } from './api/calls.js';
import type { Value } from './api/schema.js';
import type * as is from './api/values.js';
import { invalid } from './checks.js';
import { loadLayout } from './input/keyboard-layout.js';
import { PrivateDisplay } from './private-display.js';
import { SpawnedProcess } from './programs/spawned-process.js';
import { Trace } from './recording/trace.js';
import { Driver } from './server/driver.js';
import { implement, type Methods } from './server/method.js';
import { OutputLocator, settingsOf } from './targets/output.js';
import { Screens } from './targets/screens.js';

/** Disposing it kills its programs. `close` first lets them end in good order. */
export class LaunchedDisplay extends OutputLocator implements Disposable {
  readonly closed = new Signal();
  #closing: Promise<void> | undefined;

  private constructor(
    driver: Driver,
    readonly host: PrivateDisplay,
    readonly trace: Trace,
  ) {
    super(driver);
    // Someone has closed the window of a headed display. The test hears of any error when it calls `close` itself.
    driver.display.stopped.on(() => void this.close().catch(() => {}));
  }

  static async launch(options: Value<typeof is.LAUNCH>): Promise<LaunchedDisplay> {
    const {
      layout = 'kiosk',
      renderer = 'auto',
      clock = 'real',
      scale = 1,
      grants,
      headed = false,
    } = options;
    if (headed && clock !== 'real') throw invalid('A headed display follows the frame clock of its desktop.');
    const keyboardLayout = loadLayout(options.keyboardLayout);
    const updateBaselines = options.updateBaselines ?? process.env.WAYGATE_UPDATE_BASELINES === '1';
    const trace = new Trace(resolve(options.artifacts ?? 'test-results'), options.trace ?? true);
    const { mode, transform } = settingsOf(options);
    const log = createLogger('info', { write: (json) => trace.log(json) });
    // A headless display gets its screen below, as one that can be unplugged.
    const start = headed ? backend('nested', { mode, scale }) : () => new Scope();

    using unfinished = new Scope();
    const host = unfinished.use(
      await PrivateDisplay.open({
        server: { layout, renderer, grants, x11: options.x11, clock: systemClock, log, backend: start },
        config: options.config && resolve(options.config),
        noConfig: 'testing.invalid-argument',
        accessibility: options.accessibility,
        temporaryHome: options.home === 'temporary',
        // Through the desktop's bus, a program would hand its work to a copy of itself that runs there.
        env: { DBUS_SESSION_BUS_ADDRESS: undefined, WAYGATE_CONTROL: undefined },
      }),
    );
    const { outputs } = host.display.compositor;
    const screens = host.scope.use(new Screens(outputs));
    screens.pace = clock;
    if (!headed) screens.add(mode, scale);
    if (transform && outputs.first) outputs.configure(outputs.first, { transform });
    trace.watch(host.display);

    const driver = host.scope.use(new Driver({ ...host, screens, timeout: options.timeout, trace }));
    driver.expectsStrangers = !!options.config;
    driver.updateBaselines = updateBaselines;
    driver.keys.use(keyboardLayout);
    if (options.video !== undefined) await host.record(options.video);
    unfinished.move();
    return new LaunchedDisplay(driver, host, trace);
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close().finally(() => this.closed.emit()));
  }

  async #close(): Promise<void> {
    const { driver, host } = this;
    using _host = host;
    driver.cancel();
    try {
      await host.recording?.finish();
    } finally {
      await Promise.all([driver.display.gate.stop(), ...driver.runs.map(({ launch }) => launch.end())]);
      await driver.accessibility?.stop();
    }
  }

  [Symbol.dispose](): void {
    dispose(this.host);
  }
}

export const LAUNCHED_METHODS: Methods<LaunchedDisplay> = implement(LAUNCHED, {
  env: ({ driver, host }) => {
    driver.expectsStrangers = true;
    return Object.fromEntries(definedEntries(host.env));
  },

  spawn: ({ driver, host }, { argv, ...options }, { site = '' }) => {
    driver.assertOpen();
    const run = new SpawnedProcess(argv, options, host.env, driver.display.server);
    driver.follow(run, site);
    return run.child.pid;
  },

  saveTrace: ({ trace }, { path }) => trace.save(path),

  close: (display) => display.close(),
});
