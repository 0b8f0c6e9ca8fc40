// A program that shows a test pattern in an awkward buffer, and stays until it is ended.
import { App } from './app.js';

export const [WIDTH, HEIGHT] = [101, 67];
export const pattern = (x, y) => ((x * 2) << 16) | ((y * 3) << 8) | ((x ^ y) & 0xff);

if (process.argv[1] === import.meta.filename) {
  const app = await App.connect(process.env.WAYLAND_DISPLAY);
  const withJunkAlpha = (x, y) => ((x * 7) << 24) | pattern(x, y);
  await app.window({
    width: WIDTH,
    height: HEIGHT,
    paint: withJunkAlpha,
    stride: WIDTH * 4 + 36,
    offset: 1234,
  });
}
