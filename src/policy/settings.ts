/** The config's tables for a kiosk's own behaviour: [kiosk], [keyboard], [[window]] and [[touch]]. */
import * as v from 'valibot';
import { messageOf, WaygateError } from '../sys/errors.js';
import { parseChord, shortcutOf } from '../sys/key-names.js';
import { XkbState } from '../sys/xkb.js';
import { defined } from './launch-keys.js';
import { type KeyboardConfig, type KioskConfig, MAX_Z, type TouchConfig, type WindowRule } from './rules.js';
import {
  fail,
  flag,
  integer,
  list,
  nonEmpty,
  number,
  parsed,
  type ConfigValue,
  shaped,
  table,
  text,
} from './values.js';

/** A week, which is well within what a timer can wait. */
const MAX_SECONDS = 604_800;

function milliseconds(what: string): ConfigValue<number> {
  return parsed(number(0, MAX_SECONDS, what), (seconds) => seconds * 1000);
}

const color = parsed(shaped(/^#([\da-f]{3}){1,2}$/i, 'a colour like "#203040"'), (hex) => {
  const digits = hex.length === 4 ? hex.replace(/\w/g, '$&$&') : hex;
  const [red = 0, green = 0, blue = 0] = Buffer.from(digits.slice(1), 'hex');
  return [red / 255, green / 255, blue / 255, 1] as const;
});

export const shortcut = parsed(nonEmpty, (chord) => {
  try {
    return shortcutOf(parseChord(chord)) ?? fail('Every key but the last must be a modifier.');
  } catch (error) {
    return fail(`is not a chord such as "Super+Shift+s". ${messageOf(error)}`);
  }
});

/** Becomes the minutes since midnight. */
const timeOfDay = parsed(shaped(/^([01]?\d|2[0-3]):[0-5]\d$/, 'a time like "07:30"'), (time) => {
  const [hours = 0, minutes = 0] = time.split(':').map(Number);
  return hours * 60 + minutes;
});

const hours = parsed(list(timeOfDay), ([from, until, ...more]) =>
  from === undefined || until === undefined || from === until || more.length > 0
    ? fail('must be two different times, such as ["22:00", "07:00"]')
    : { from, until },
);

const area = parsed(list(integer(0, 2 ** 20)), ([x = 0, y = 0, width, height, ...more]) =>
  width && height && more.length === 0
    ? { x, y, width, height }
    : fail('must be [x, y, width, height], with a width and a height above 0'),
);

export const kiosk = parsed(
  table(
    {
      background: v.optional(color),
      blank_after: v.optional(milliseconds('a number of seconds')),
      hide_cursor: v.optional(
        v.lazy((input): ConfigValue<boolean | number> =>
          typeof input === 'boolean' ? flag : milliseconds('true, false, or a number of seconds'),
        ),
        false,
      ),
      off_between: v.optional(hours),
      session_bus: v.optional(flag, false),
      vt_switching: v.optional(flag, true),
      x11: v.optional(flag, false),
    },
    '[kiosk]',
  ),
  (entry): KioskConfig => ({
    background: entry.background,
    blankAfter: entry.blank_after || undefined,
    hideCursor: entry.hide_cursor || false,
    sessionBus: entry.session_bus,
    vtSwitching: entry.vt_switching,
    x11: entry.x11,
    ...defined({ offBetween: entry.off_between }),
  }),
);

export const keyboard = parsed(
  table(
    {
      layout: v.optional(nonEmpty),
      variant: v.optional(text),
      model: v.optional(nonEmpty),
      options: v.optional(text),
      repeat_rate: v.optional(integer(0, 1000)),
      repeat_delay: v.optional(integer(1, 60_000)),
      numlock: v.optional(flag),
      shortcuts: v.optional(list(shortcut)),
    },
    '[keyboard]',
  ),
  ({ repeat_rate: repeatRate, repeat_delay: repeatDelay, numlock, shortcuts, ...names }): KeyboardConfig => {
    const behaviour = { repeatRate, repeatDelay, ...defined({ numlock, shortcuts }) };
    if (Object.keys(names).length === 0) return behaviour;
    try {
      // xkbcommon ignores a variant that comes without a layout.
      using xkb = new XkbState({
        layout: names.variant && (process.env.XKB_DEFAULT_LAYOUT || 'us'),
        ...names,
      });
      return { keymap: xkb.text, ...behaviour };
    } catch (error) {
      if (!(error instanceof WaygateError && error.code === 'sys.bad-keymap')) throw error;
      const given = Object.entries(names).map(([key, value]) => `${key} ${JSON.stringify(value)}`);
      return fail(
        `has ${given.join(', ')}, which XKB does not know: see "man xkeyboard-config" for the names`,
      );
    }
  },
);

export const window = parsed(
  table({
    app_id: v.optional(nonEmpty),
    output: v.optional(nonEmpty),
    area: v.optional(area),
    z: v.optional(integer(-MAX_Z, MAX_Z)),
    focus: v.optional(flag),
  }),
  ({ app_id: appId, ...placement }): WindowRule =>
    Object.keys(placement).length > 0
      ? { appId, ...placement }
      : fail('needs "output", "area", "z" or "focus"'),
);

export const touch: ConfigValue<TouchConfig> = table({
  name: v.optional(nonEmpty),
  output: v.optional(nonEmpty),
  calibration: v.optional(
    v.pipe(list(number(-100, 100)), v.length(6, 'must be six numbers, such as [1, 0, 0, 0, 1, 0]')),
  ),
});
