/** Text, chords and input-method composition, for whatever has the focus. */
import type { Edit, Field } from '../../compositor/seat/text-fields.js';
import type { Surface } from '../../compositor/surface.js';
import { type Key, parseChord, parseKey } from '../../sys/key-names.js';
import { whole } from '../../sys/options.js';
import { bytesOf } from '../../sys/proc.js';
import { KEYBOARD } from '../api/calls.js';
import { check, invalid } from '../checks.js';
import { type CallContext, NotYet } from '../server/call-context.js';
import type { Driver } from '../server/driver.js';
import { type CallTarget, implement, type Methods } from '../server/method.js';
import { loadLayout } from './keyboard-layout.js';

/** What to do once the target has the focus. Making one checks its keys, so none is pressed unless all can be. */
export type KeyInput = (driver: Driver, call: CallContext) => Promise<void>;

/** The most that one message of text-input carries. */
const MAX_TEXT_BYTES = 4000;

export function pressing(chords: string | readonly string[]): KeyInput {
  const parsed = [chords].flat().map(parseChord);
  return async (driver, call) => {
    for (const keys of parsed) {
      call.renew();
      await learn(driver, call, keys);
      // A [[bind]] needs no window to have the focus.
      if (driver.display.bindings.has(keys)) driver.keys.chord(keys);
      else await send(driver, call, () => driver.keys.chord(keys));
    }
  };
}

export function typing(text: string): KeyInput {
  const characters = [...text.replaceAll('\r\n', '\n')];
  const keys = characters.map(parseKey);
  return async (driver, call) => {
    const { focus } = driver.display.compositor.seat;
    for (const [index, key] of keys.entries()) {
      call.renew();
      // Chromium cuts a key's character to 16 bits, so it gets longer ones as an emoji picker would send them. That is
      // no way for others: foot drops text that crosses one of its own requests, and in GTK it can overtake keys.
      if (characters[index]!.length > 1 && isChromium(focus.surface)) {
        await edit(driver, call, { text: characters[index]! });
        continue;
      }
      if (!driver.keys.has(key)) await learn(driver, call, keys.slice(index, index + 4096));
      await send(driver, call, () => driver.keys.type(key));
    }
  };
}

async function learn(driver: Driver, call: CallContext, keys: readonly Key[]): Promise<void> {
  if (keys.every((key) => driver.keys.has(key))) return;
  // Some clients look a key up a turn after they have read it, with whichever keymap they have by then.
  await driver.roundTrip(call, driver.display.compositor.seat.focus.surface);
  driver.keys.learn(keys);
}

/** Or a program built on it, such as Electron: all of them map this file. Its own file system is not touched, since that can block. */
function isChromium(surface: Surface | undefined): boolean {
  return !!surface && !!bytesOf(surface.client.access.credentials.pid, 'maps')?.includes('/resources.pak\n');
}

/** Changes the text field that has the focus, as an input method does. */
async function edit(driver: Driver, call: CallContext, change: Edit): Promise<void> {
  const { textFields, seat } = driver.display.compositor;
  const hint = isChromium(seat.focus.surface)
    ? ' (an older Chromium needs --enable-wayland-ime --wayland-text-input-version=3)'
    : '';
  const focused = (): Field | NotYet =>
    textFields.active ?? new NotYet(`no field that speaks text-input-v3 has the focus${hint}`);
  // A client ignores a change that crosses one of its own requests.
  await driver.roundTrip(call, (await call.until('a text field', focused)).surface);
  const { input, surface } = await call.until('a text field', focused);
  input.apply(change);
  await driver.roundTrip(call, surface);
}

function checkComposable(text: string): void {
  if (Buffer.byteLength(text) > MAX_TEXT_BYTES || /[\0\p{Cs}]/u.test(text))
    throw invalid(
      `An input method's text must be valid Unicode without NUL, of ${MAX_TEXT_BYTES} bytes at most.`,
    );
}

/** One stroke at a time, so that a slow program is never flooded and never sees a key held long enough to repeat. */
async function send(driver: Driver, call: CallContext, stroke: () => void): Promise<void> {
  const { keyboard, focus } = driver.display.compositor.seat;
  await call.until('the keyboard focus', () => {
    if (keyboard.listening) return true;
    return new NotYet(
      focus.surface ? 'the program that has it has not asked for a keyboard' : 'nothing has it',
    );
  });
  stroke();
  await driver.roundTrip(call, focus.surface);
}

async function perform({ driver }: CallTarget, call: CallContext, input: KeyInput): Promise<void> {
  await call.acting();
  await input(driver, call);
}

export const KEYBOARD_METHODS: Methods<CallTarget> = implement(KEYBOARD, {
  'keyboard.type': (display, { text }, call) => perform(display, call, typing(text)),

  'keyboard.press': (display, { chord }, call) => perform(display, call, pressing(chord)),

  'keyboard.down': (display, params, call) => {
    const key = parseKey(params.key);
    return perform(display, call, (driver) => send(driver, call, () => driver.keys.down(key)));
  },

  // It needs no focus: the key that went down may have closed the window.
  'keyboard.up': (display, params, call) => {
    const key = parseKey(params.key);
    return perform(display, call, (driver) => {
      driver.keys.up(key);
      return driver.roundTrip(call, driver.display.compositor.seat.focus.surface);
    });
  },

  'keyboard.setLayout': (display, { name }, call) => {
    const layout = loadLayout(name);
    return perform(display, call, (driver) => {
      driver.keys.use(layout);
      return driver.roundTrip(call, driver.display.compositor.seat.focus.surface);
    });
  },

  'keyboard.compose': (display, { text, cursor }, call) => {
    checkComposable(text);
    const characters = [...text];
    const before = characters.slice(
      0,
      check('cursor', cursor ?? characters.length, whole(0, characters.length)),
    );
    const offset = Buffer.byteLength(before.join(''));
    return perform(display, call, (driver) => edit(driver, call, { preedit: [text, offset, offset] }));
  },

  'keyboard.commit': (display, { text }, call) => {
    checkComposable(text);
    return perform(display, call, (driver) => edit(driver, call, { text }));
  },
});
