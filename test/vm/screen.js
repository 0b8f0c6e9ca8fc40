// Compares what QEMU scans out with what should be there.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { PNG } from 'pngjs';
import { PROJECT } from './machine.js';
import { screendump } from './qemu.js';

/** The virtual cards tell the guest that a frame is done a moment before QEMU shows it. */
const LAG = 20_000;

export const pixelAt = ({ rgb, width }, x, y) => rgb.readUIntBE(3 * (y * width + x), 3);

/** The pixels that are not `color(x, y)`: how many, and the first. */
export function difference(dump, color) {
  const found = { wrong: 0 };
  for (let y = 0; y < dump.height; y++) {
    for (let x = 0; x < dump.width; x++) {
      const [is, wanted] = [pixelAt(dump, x, y), color(x, y)];
      if (is === wanted || wanted === undefined) continue;
      if (found.wrong++ === 0) found.first = { x, y, is: is.toString(16), wanted: wanted.toString(16) };
    }
  }
  return found;
}

/** Resolves with the first dump of `display` that `fits`, or with the last if none does in time. */
export async function dumpWhen(fits, display, patience = LAG) {
  const deadline = Date.now() + patience;
  for (;;) {
    const dump = await screendump(display);
    if (fits(dump) || Date.now() > deadline) return dump;
    await setTimeout(100);
  }
}

/** Asserts that each pixel is `color(x, y)`, where that gives one, and keeps the picture in build/screens. */
export async function shows(t, what, color, { width = 640, height = 480, ...display } = {}) {
  const verdict = (dump) => ({ width: dump.width, height: dump.height, ...difference(dump, color) });
  const dump = await dumpWhen((dump) => dump.width === width && verdict(dump).wrong === 0, display);
  save(dump, `${t.name} ${what}`);
  t.strictSame(verdict(dump), { width, height, wrong: 0 }, what);
  return dump;
}

export function save({ width, height, rgb }, name) {
  const folder = join(PROJECT, 'build/screens');
  mkdirSync(folder, { recursive: true });
  const png = PNG.sync.write(
    { width, height, data: rgb },
    { inputColorType: 2, inputHasAlpha: false, colorType: 2 },
  );
  writeFileSync(join(folder, `${name.replace(/\W+/g, '-')}.png`), png);
}
