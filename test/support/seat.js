// The steps that tests of input repeat: virtual keyboards, input methods, the lock screen, and selections.
import { readSync, writeSync } from 'node:fs';
import { pipe, sealedFile } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';

export const [KEY_A, KEY_B, KEY_SHIFT] = [30, 48, 42];
export const SHIFT = 1;

/** The daemon passes a virtual keyboard's keymap on without reading it. */
export function virtualKeyboard(app) {
  const keyboard = app.the('zwp_virtual_keyboard_manager_v1').createVirtualKeyboard(app.the('wl_seat'));
  const file = sealedFile(Buffer.from('xkb_keymap {};\0'));
  keyboard.keymap(1, file, 15);
  dispose(file);
  return keyboard;
}

/** Its `serial()` is the one that a commit should carry now. */
export function inputMethod(app) {
  const method = app.the('zwp_input_method_manager_v2').getInputMethod(app.the('wl_seat'));
  let serial = 0;
  return Object.assign(
    method.listen('done', () => serial++),
    { serial: () => serial },
  );
}

export const textInput = (app) => app.the('zwp_text_input_manager_v3').getTextInput(app.the('wl_seat'));

/** Enables a text input, as a field that holds `text`. */
export async function focusField(input, text = '') {
  input.enable();
  input.setSurroundingText(text, 0, 0);
  input.commit();
  await input.client.roundtrip();
}

/** Locks the session, and covers the first output with a surface that has the keyboard. */
export async function lockSession(locker) {
  const lock = locker.the('ext_session_lock_manager_v1').lock();
  const surface = locker.surface();
  const cover = lock.getLockSurface(surface, locker.the('wl_output'));
  const [[serial, width, height]] = await Promise.all([cover.next('configure'), lock.next('locked')]);
  cover.ackConfigure(serial);
  surface.draw(width, height);
  await locker.roundtrip();
  return lock;
}

/** The two selections that any client can reach, with the same methods for both. */
export const SELECTIONS = {
  clipboard: {
    device: (app) => app.the('wl_data_device_manager').getDataDevice(app.the('wl_seat')),
    source: (app, text) => serve(app.the('wl_data_device_manager').createDataSource(), text),
  },
  primary: {
    device: (app) => app.the('zwp_primary_selection_device_manager_v1').getDevice(app.the('wl_seat')),
    source: (app, text) => serve(app.the('zwp_primary_selection_device_manager_v1').createSource(), text),
  },
};

/** Makes a data source offer `text`. */
export function serve(source, text) {
  source.offer('text/plain');
  return source.listen('send', (_type, fd) => {
    writeSync(fd.get(), text);
    dispose(fd);
  });
}

/** What an offer reads, once the clients that may own it have had their turn. */
export async function paste(offer, ...owners) {
  const [read, write] = pipe();
  offer.receive('text/plain', write);
  dispose(write);
  for (const app of [offer.client, ...owners]) await app.roundtrip();
  const bytes = Buffer.alloc(64);
  const text = bytes.toString('utf8', 0, readSync(read.get(), bytes));
  dispose(read);
  return text;
}

/** The code and the state of each key that a keyboard or a grab has got since it was last asked. */
export async function keysOf(keyboard) {
  await keyboard.client.roundtrip();
  return keyboard.take().flatMap(([name, ...args]) => (name === 'key' ? [args.slice(2)] : []));
}
