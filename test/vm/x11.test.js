// An X11 program in the kiosk's unit as it is shipped, on a real screen and a real keyboard.
import t from 'tap';
import { sh } from './guest.js';
import { startKiosk } from './kiosk.js';
import { plug, press, unplug } from './qemu.js';
import { shows } from './screen.js';

const xterm = [
  '/usr/bin/xterm',
  '-bg',
  '#204080',
  '-e',
  'sh',
  '-c',
  `read line; printf '\\033]11;#%s\\007' $line; read line`,
];
const config = `[kiosk]\nx11 = true\n[[start]]\ncommand = ${JSON.stringify(xterm)}\nrestart = "always"\n`;
/** The text and the text cursor are in the first rows. */
const terminal = (color) => (_x, y) => (y > 60 ? color : undefined);

const kiosk = await startKiosk(t, { options: '--renderer pixman', config });
const { MESSAGE } = await kiosk.logged(/started Xwayland/);

await t.test('xterm fills the screen, and takes keys', async (t) => {
  await plug('usb-kbd');
  t.teardown(() => unplug('usb-kbd'));
  await kiosk.logged(/Input device added: .*Keyboard/);
  await shows(t, 'at first', terminal(0x204080));
  for (const key of [...'80c040', 'ret']) await press(key);
  await shows(t, 'in the colour that was typed', terminal(0x80c040));
});

await t.test('it comes back after Xwayland has died', async (t) => {
  await sh(`kill -KILL ${/pid=(\d+)/.exec(MESSAGE)[1]}`);
  await kiosk.logged(/started Xwayland/);
  await shows(t, 'a new xterm', terminal(0x204080));
});
