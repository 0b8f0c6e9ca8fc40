// A camera's NV12 dma-bufs on the screen: vivid's colour bars, shown by a client inside the unit's sandbox.
import t from 'tap';
import { PATIENCE, sh } from './guest.js';
import { startKiosk } from './kiosk.js';
import { dumpWhen, pixelAt, save } from './screen.js';

/** vivid's bars at 75%: white, yellow, cyan, green, magenta, red, blue and black. */
const BARS = [0xbfbfbf, 0xbfbf00, 0x00bfbf, 0x00bf00, 0xbf00bf, 0xbf0000, 0x0000bf, 0];
/** The bars have been through vivid's 8-bit YCbCr. test/render checks the conversion alone, more closely. */
const TOLERANCE = 3;
const config = `
[[start]]
command = ["/usr/bin/sh", "-c", "until [ -w /dev/video0 ]; do sleep 1; done; exec weston-simple-dmabuf-v4l -f NV12 -d NV12"]
`;

/** The most by which any channel of any bar is off. */
function error(dump) {
  const channels = (color) => [16, 8, 0].map((shift) => (color >> shift) & 255);
  return Math.max(
    ...BARS.flatMap((bar, index) => {
      const seen = channels(pixelAt(dump, 40 + 80 * index, 300));
      return channels(bar).map((wanted, channel) => Math.abs(seen[channel] - wanted));
    }),
  );
}

for (const renderer of ['pixman', 'vulkan --validate']) {
  await t.test(renderer, async (t) => {
    t.teardown(() => sh('modprobe -r vivid'));
    await startKiosk(t, { options: `--renderer ${renderer}`, config });
    // The camera is plugged in after the unit has started.
    await sh('modprobe vivid');
    const dump = await dumpWhen((dump) => error(dump) <= TOLERANCE, {}, PATIENCE / 2);
    save(dump, `vivid ${renderer}`);
    t.ok(error(dump) <= TOLERANCE, `the bars are right to ${error(dump)}/255`);
  });
}
