/** Text and chords, for whatever has the focus. */
import { check, invalid, show, TEXT } from './checks.js';
import type { Driver } from './driver.js';
import { KEY_NAMES, strokeFor } from './layout.js';
import { NotYet, type Step, type WaitOptions } from './step.js';

/** @internal What to do once the target has the focus. */
export type Gesture = (driver: Driver, step: Step) => Promise<void>;

function checkKey(key: string): void {
  // Control characters and lone surrogates have no keysym.
  if (strokeFor(key) || /^[^\p{Cc}\p{Cs}]$/u.test(key)) return;
  throw invalid(
    `There is no key ${show(key)}. A key is a printable character, or one of ${KEY_NAMES.join(', ')}.`,
  );
}

/** @internal */
export function pressing(chord: string): Gesture {
  check('The chord', chord, TEXT);
  const parts = chord.split(/(?<=[^+])\+/);
  // Control+C is how people write it, and they do not mean Shift.
  const keys = parts.length > 1 ? parts.map((key) => key.replace(/^[A-Z]$/, (c) => c.toLowerCase())) : parts;
  keys.forEach(checkKey);
  return (driver, step) => send(driver, step, () => driver.keys.chord(keys));
}

/** @internal */
export function typing(text: string): Gesture {
  check('The text', text, TEXT);
  const characters = [...text.replaceAll('\r\n', '\n')];
  characters.forEach(checkKey);
  return async (driver, step) => {
    const { keys, display } = driver;
    for (const [index, character] of characters.entries()) {
      step.renew();
      // Chromium cuts a key's character to 16 bits, so longer ones go the way that an emoji picker sends them.
      if (character.length > 1 && (await commit(driver, step, character))) continue;
      if (!keys.has(character)) {
        // Some clients look a key up a turn after they have read it, with whichever keymap they have by then.
        await driver.roundTrip(step, display.compositor.seat.focus.surface);
        keys.learn(characters.slice(index, index + 4096));
      }
      await send(driver, step, () => keys.chord([character]));
    }
  };
}

/** Returns false if no text field takes it. */
async function commit(driver: Driver, step: Step, text: string): Promise<boolean> {
  const { seat, textFields } = driver.display.compositor;
  // Text overtakes keys that a client has read but not yet handled.
  await driver.roundTrip(step, seat.focus.surface);
  const field = textFields.active;
  if (!field) return false;
  field.input.resource.sendCommitString(text);
  field.input.resource.sendDone(field.input.commits);
  await driver.roundTrip(step, field.surface);
  return true;
}

/** One stroke at a time, so that a slow program is never flooded and never sees a key held long enough to repeat. */
async function send(driver: Driver, step: Step, stroke: () => void): Promise<void> {
  const { keyboard, focus } = driver.display.compositor.seat;
  await step.until('the keyboard focus', () => {
    if (keyboard.listening) return true;
    return new NotYet(
      focus.surface ? 'the program that has it has not asked for a keyboard' : 'nothing has it',
    );
  });
  stroke();
  await driver.roundTrip(step, focus.surface);
}

export class Keyboard {
  readonly #driver: Driver;

  /** @internal */
  constructor(driver: Driver) {
    this.#driver = driver;
  }

  /** Any Unicode text. A newline is Enter. */
  async type(text: string, options: WaitOptions = {}): Promise<void> {
    await this.#act('type', text, options, typing(text));
  }

  /** A key, such as `Enter`, or a chord, such as `Control+Shift+v`. */
  async press(chord: string, options: WaitOptions = {}): Promise<void> {
    await this.#act('press', chord, options, pressing(chord));
  }

  async down(key: string, options: WaitOptions = {}): Promise<void> {
    check('The key', key, TEXT);
    checkKey(key);
    await this.#act('down', key, options, (driver, step) => send(driver, step, () => driver.keys.down(key)));
  }

  /** It needs no focus: the key that went down may have closed the window. */
  async up(key: string, options: WaitOptions = {}): Promise<void> {
    check('The key', key, TEXT);
    checkKey(key);
    await this.#act('up', key, options, (driver, step) => {
      driver.keys.up(key);
      return driver.roundTrip(step, driver.display.compositor.seat.focus.surface);
    });
  }

  #act(method: string, keys: string, options: WaitOptions, gesture: Gesture): Promise<void> {
    return this.#driver.perform(
      { kind: 'action', on: 'keyboard', method, args: [keys], options },
      async (step) => {
        await step.acting();
        await gesture(this.#driver, step);
      },
    );
  }
}
