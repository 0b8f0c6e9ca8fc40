// The window that the stored baseline and trace show.
import { resolve } from 'node:path';
import { App } from '../support/app.js';

export const SIZE = '64x48';

/** Connects to the display that `env` names, and shows a gradient. */
export async function showGradient({ XDG_RUNTIME_DIR = '/', WAYLAND_DISPLAY }) {
  const app = await App.connect(resolve(XDG_RUNTIME_DIR, WAYLAND_DISPLAY));
  const base = app.the('xdg_wm_base').listen('ping', (serial) => base.pong(serial));
  const window = await app.window({
    paint: (x, y) => ((4 * x) << 16) | ((5 * y) << 8) | 0x80,
    setUp({ toplevel }) {
      toplevel.setAppId('gradient');
      toplevel.setTitle('A gradient');
    },
  });
  return { app, window };
}
