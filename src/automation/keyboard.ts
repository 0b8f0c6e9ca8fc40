/** Text and chords, for whatever has the focus. */
import { existsSync, readlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Surface } from '../compositor/surface.js';
import { show, TEXT } from '../sys/options.js';
import { check, invalid } from './checks.js';
import type { Driver } from './driver.js';
import { KEY_NAMES, strokeFor } from './us-keymap.js';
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
      if (character.length > 1 && isChromium(display.compositor.seat.focus.surface)) {
        await commit(driver, step, character);
        continue;
      }
      if (!keys.has(character)) {
        // Some clients look a key up a turn after they have read it, with whichever keymap they have by then.
        await driver.roundTrip(step, display.compositor.seat.focus.surface);
        keys.learn(characters.slice(index, index + 4096));
      }
      await send(driver, step, () => keys.chord([character]));
    }
  };
}

/** Or a program built on it, such as Electron: all of them keep this file beside their executable. */
function isChromium(surface: Surface | undefined): boolean {
  const folder = `/proc/${surface?.client.access.credentials.pid}`;
  try {
    return existsSync(`${folder}/root${dirname(readlinkSync(`${folder}/exe`))}/resources.pak`);
  } catch {
    return false;
  }
}

/**
 * Chromium cuts a key's character to 16 bits, so it gets longer ones as an emoji picker would send them. That is no way
 * for others: foot drops text that crosses one of its own requests, and in GTK it can overtake keys.
 */
async function commit(driver: Driver, step: Step, character: string): Promise<void> {
  const { textFields } = driver.display.compositor;
  const { input, surface } = await step.until(
    `a text field for ${character}`,
    () =>
      textFields.active ??
      new NotYet(
        'Chromium takes it only there, and older versions only with --enable-wayland-ime --wayland-text-input-version=3',
      ),
  );
  input.resource.sendCommitString(character);
  input.resource.sendDone(input.commits);
  await driver.roundTrip(step, surface);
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
