/** The methods of a display as a whole, whether a test has launched it or a control socket leads to it. */
import { checkHealth } from '../../daemon/health.js';
import { oneOf } from '../../sys/options.js';
import { disposable } from '../../sys/scope.js';
import { TRANSFORMS } from '../../sys/transforms.js';
import { CLOCK, DISPLAY } from '../api/calls.js';
import { check, invalid } from '../checks.js';
import { implement, type Methods } from '../server/method.js';
import { checkOutput, type OutputLocator, settingsOf, windowsFollow } from './output.js';
import { findPanels, findWindows, infoOf } from './windows.js';

export const DISPLAY_METHODS: Methods<OutputLocator> = implement(DISPLAY, {
  windows: ({ driver: { display } }) =>
    findWindows(display.compositor).map((pane) => infoOf(display.compositor, pane)),

  panels: ({ driver: { display } }) =>
    findPanels(display.compositor).map((pane) => infoOf(display.compositor, pane)),

  outputs: ({ driver }) =>
    driver.display.compositor.outputs.enabled.map(({ name, rect, scale, transform, screen }) => {
      const { mode, on } = screen.state;
      const [size, refresh] = [`${mode.width}x${mode.height}`, mode.refresh / 1000];
      return { name, ...rect, size, scale, refresh, transform: TRANSFORMS[transform], on };
    }),

  output: ({ driver }, { name }) => checkOutput(driver, name),

  addOutput: async ({ driver }, options, call) => {
    await call.acting();
    const [name, settings] = [driver.screens.nextName, settingsOf(options)];
    if (settings.transform) driver.display.compositor.outputs.prefer(name, settings);
    driver.screens.add(settings.mode, settings.scale);
    await windowsFollow(driver, call);
    return name;
  },

  status: ({ driver }, { patience = 2000 }) => checkHealth(driver.display, patience),

  events: async ({ driver }, { after }, { signal }) => {
    const wake = (): void => driver.changed.emit();
    signal.addEventListener('abort', wake);
    using _abort = disposable(() => signal.removeEventListener('abort', wake));
    for (;;) {
      driver.assertOpen();
      signal.throwIfAborted();
      const news = driver.events.after(after);
      if (news.next !== after) return news;
      await driver.changed.next();
    }
  },

  setPower: ({ driver }, { on, output }) => driver.display.setScreenPower(on, output),
});

export const CLOCK_METHODS: Methods<OutputLocator> = implement(CLOCK, {
  'clock.mode': ({ driver }) => driver.screens.pace,

  'clock.setMode': ({ driver }, { mode }) => {
    if (driver.screens.headed)
      check("With a screen that is not headless, the clock's mode", mode, oneOf(['real']));
    driver.screens.pace = mode;
    driver.changed.emit();
  },

  'clock.step': ({ driver }) => {
    driver.assertOpen();
    if (!driver.stepped) throw invalid("The clock takes steps only while its mode is 'stepped'.");
    driver.screens.step();
  },
});
