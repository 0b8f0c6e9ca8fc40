// Displays from the public entry point, and a raw client on them that shows exactly what arrives.
import { readSync } from 'node:fs';
import { launchDisplay } from 'waygate/testing';
import { XkbState } from '../../dist/sys/xkb.js';
import { App, WHITE } from '../support/app.js';
import { DEADLINE } from '../support/wait.js';

/** It closes with `t`, and leaves its artifacts in `display.folder`. */
export async function launch(t, options) {
  const folder = t.testdir();
  const display = await launchDisplay({
    size: '200x100',
    refresh: 240,
    artifacts: folder,
    timeout: DEADLINE,
    ...options,
  });
  t.teardown(() => display.close());
  return Object.assign(display, { folder });
}

/** A client that answers pings, as every real one does. `keys` collects what each key press means. */
export async function join(display) {
  const app = await App.connect(display.env.WAYLAND_DISPLAY);
  app.onClose(() => xkb?.[Symbol.dispose]());
  const base = app.the('xdg_wm_base');
  base.listen('ping', (serial) => app.deaf || base.pong(serial));
  const keyboard = app.the('wl_seat').getKeyboard();
  const keys = [];
  let xkb;
  keyboard.listen('keymap', (_format, fd, size) => {
    const text = Buffer.alloc(size - 1);
    readSync(fd.get(), text, 0, text.length, 0);
    xkb?.[Symbol.dispose]();
    xkb = new XkbState(text.toString());
  });
  keyboard.listen('modifiers', (_serial, depressed, latched, locked, group) => {
    xkb.modifiers = { depressed, latched, locked, group };
  });
  keyboard.listen('key', (_serial, _time, code, pressed) => {
    if (pressed) keys.push({ code, ...xkb.meaning(code), modifiers: xkb.modifiers.depressed });
  });
  const [pointer, touch] = [app.the('wl_seat').getPointer(), app.the('wl_seat').getTouch()];

  /** A window that draws again for every configure. */
  async function open({ title = 'one', appId = 'test', paint = WHITE, size = [40, 20] } = {}) {
    const window = await app.toplevel(({ toplevel }) => {
      toplevel.setTitle(title);
      toplevel.setAppId(appId);
    });
    window.paint = (next = paint) => {
      size = window.offer.width ? [window.offer.width, window.offer.height] : size;
      window.surface.draw(...size, (paint = next));
    };
    window.xdg.listen('configure', () => window.paint());
    window.paint();
    // The first brings the configure that comes with the focus, and the second delivers the answer.
    await app.roundtrip();
    await app.roundtrip();
    return window;
  }

  return Object.assign(app, { keyboard, pointer, touch, keys, open });
}

/** As 0xRRGGBB. */
export function colorAt({ width, data }, x, y) {
  return Buffer.from(data.buffer, data.byteOffset).readUIntBE(4 * (y * width + x), 3);
}

/** The error that a promise is rejected with. */
export function failure(promise) {
  return promise.then(
    () => Promise.reject(new Error('it did not fail')),
    (error) => error,
  );
}
