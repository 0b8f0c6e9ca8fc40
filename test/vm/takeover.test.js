// What else has a say in a card: another master, udev's seats, and events that name one connector.
import t from 'tap';
import { pattern } from './guest/pattern.js';
import { Program, sh } from './guest.js';
import { startKiosk, WITH_FAULTS } from './kiosk.js';
import { shows } from './screen.js';

const RULES = '/run/udev/rules.d/99-test.rules';
const setRules = (text) =>
  sh(`mkdir -p /run/udev/rules.d; cat >${RULES}; udevadm control --reload`, `${text}\n`);
t.teardown(() => sh(`rm -f ${RULES}; udevadm control --reload; udevadm trigger --settle /dev/dri/card0`));

// Whoever opens a card first is its master.
const splash = new Program("sh -c 'exec 3<>/dev/dri/card0; echo open; exec sleep infinity'");
t.teardown(() => splash.stop());
await splash.next(Boolean);
const kiosk = await startKiosk(t, { options: '--renderer pixman', dropIn: WITH_FAULTS });

await t.test('the screen is lit when a boot splash lets go of the card', async (t) => {
  await kiosk.logged(/Another program.*still has \/dev\/dri\/card0/);
  await splash.stop();
  await kiosk.logged(/Virtual-1 is drawn/);
  await kiosk.openWindow();
  await shows(t, 'the first frame', pattern(0));
  t.match(await kiosk.complaints(), { length: 1, 0: /Waiting for it/ });
});

await t.test('an event that names a connector has only that one probed', async (t) => {
  await setRules('ENV{SYNTH_ARG_CONNECTOR}=="?*", ENV{CONNECTOR}="$env{SYNTH_ARG_CONNECTOR}"');
  await kiosk.arm('told-probes');
  const id = await sh('cat /sys/class/drm/card0-Virtual-2/connector_id');
  await sh(`echo change $(cat /proc/sys/kernel/random/uuid) CONNECTOR=${id} >/sys/class/drm/card0/uevent`);
  t.match((await kiosk.logged(/probed/)).MESSAGE, new RegExp(`probed ${id}$`));
  await sh('udevadm trigger /dev/dri/card0');
  t.match((await kiosk.logged(/probed/)).MESSAGE, /probed \d+ \d+$/, 'and any other event has all probed');
});

await t.test("another seat's card is left alone", async (t) => {
  await setRules('KERNEL=="card0", ENV{ID_SEAT}="seat1"');
  await sh('udevadm trigger --settle /dev/dri/card0');
  await kiosk.logged(/card0 has gone to another seat/);
  t.equal(await sh(`find /proc/${await kiosk.property('MainPID')}/fd -lname '/dev/dri/card*'`), '');
});
