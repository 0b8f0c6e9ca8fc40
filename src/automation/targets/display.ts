/** The methods of a display as a whole, whether a test has launched it or a control socket leads to it. */
import { PACES } from '../../backend/headless.js';
import { TRANSFORMS } from '../../policy/rules.js';
import { FLAG, oneOf, TEXT } from '../../sys/options.js';
import { check, invalid, optional } from '../checks.js';
import { CLIPBOARD_METHODS } from '../input/clipboard.js';
import { KEYBOARD_METHODS } from '../input/keyboard.js';
import { action, type Methods, untimed } from '../server/method.js';
import { checkOutput, OUTPUT, type OutputLocator, settingsOf, windowsFollow } from './output.js';
import { PICTURE_METHODS } from '../pictures/pictures.js';
import { POINTER_METHODS } from '../input/pointer.js';
import { findPanels, findWindows, infoOf } from './windows.js';

export const DISPLAY_METHODS: Methods<OutputLocator> = {
  ...PICTURE_METHODS,
  ...KEYBOARD_METHODS,
  ...POINTER_METHODS,
  ...CLIPBOARD_METHODS,

  windows: untimed({}, {}, ({ driver: { display } }) =>
    findWindows(display.compositor).map((pane) => infoOf(display.compositor, pane)),
  ),

  panels: untimed({}, {}, ({ driver: { display } }) =>
    findPanels(display.compositor).map((pane) => infoOf(display.compositor, pane)),
  ),

  outputs: untimed({}, {}, ({ driver }) =>
    driver.display.compositor.outputs.enabled.map(({ name, rect, scale, transform, screen }) => {
      const { mode, on } = screen.state;
      const [size, refresh] = [`${mode.width}x${mode.height}`, mode.refresh / 1000];
      return { name, ...rect, size, scale, refresh, transform: TRANSFORMS[transform], on };
    }),
  ),

  output: untimed({ name: optional(TEXT) }, {}, ({ driver }, { name }) => checkOutput(driver, name)),

  addOutput: action({}, OUTPUT, async ({ driver }, options, step) => {
    await step.acting();
    const [name, settings] = [driver.screens.nextName, settingsOf(options)];
    if (settings.transform) driver.display.compositor.outputs.prefer(name, settings);
    driver.screens.add(settings.mode, settings.scale);
    await windowsFollow(driver, step);
    return name;
  }),

  'clock.mode': untimed({}, {}, ({ driver }) => driver.screens.pace),

  'clock.setMode': untimed({ mode: oneOf(PACES) }, {}, ({ driver }, { mode }) => {
    if (driver.screens.headed)
      check("With a screen that is not headless, the clock's mode", mode, oneOf(['real']));
    driver.screens.pace = mode;
    driver.changed.emit();
  }),

  'clock.step': untimed({}, {}, ({ driver }) => {
    driver.assertOpen();
    if (!driver.stepped) throw invalid("The clock takes steps only while its mode is 'stepped'.");
    driver.screens.step();
  }),

  setPower: untimed({ on: FLAG }, { output: TEXT }, ({ driver }, { on, output }) =>
    driver.display.setScreenPower(on, output),
  ),

  restart: untimed({ name: TEXT }, {}, ({ driver }, { name }) => driver.display.gate.restart(name)),

  ps: untimed({}, {}, ({ driver }) => driver.display.gate.children),

  reload: untimed({}, {}, ({ driver }) => driver.reload()),
};
