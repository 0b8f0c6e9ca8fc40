// Devices that QEMU plugs in and works, through the kernel and libinput to a client.
import t from 'tap';
import { pattern } from './guest/pattern.js';
import { sh } from './guest.js';
import { planes, secondCard, startKiosk } from './kiosk.js';
import { click, moveBy, moveTo, plug, press, unplug } from './qemu.js';
import { difference, dumpWhen, save, shows } from './screen.js';

const [KEY_A, KEY_LEFTCTRL, KEY_LEFTALT, BTN_RIGHT] = [30, 29, 56, 0x111];

const kiosk = await startKiosk(t, { options: '--renderer pixman' });
const window = await kiosk.openWindow();

/** Plugs a device in for the length of a test. */
async function attach(t, driver, name) {
  await plug(driver);
  t.teardown(async () => {
    await unplug(driver);
    await kiosk.logged(new RegExp(`Input device removed: .*${name}`));
    window.program.skip();
  });
  await kiosk.logged(new RegExp(`Input device added: .*${name}`));
}

const key = async () => (await window.event('key')).slice(-2);

await t.test('it starts with no input device, and shows no cursor', async (t) => {
  t.equal(await sh('cat /proc/bus/input/devices'), '');
  await shows(t, 'only the window', pattern(0));
  t.equal((await planes())[1].fb, 0, 'the cursor plane is off');
});

await t.test('the first key of a keyboard that was just plugged in arrives', async (t) => {
  await attach(t, 'usb-kbd', 'Keyboard');
  await press('a');
  t.same(
    [await key(), await key()],
    [
      [KEY_A, 1],
      [KEY_A, 0],
    ],
  );
});

await t.test('Ctrl+Alt+F3 switches terminal, and no key is stuck afterwards', async (t) => {
  await attach(t, 'usb-kbd', 'Keyboard');
  await press('ctrl', 'alt', 'f3');
  await kiosk.logged(/Another terminal/);
  await kiosk.logged(/Input device removed/);
  t.equal(await sh('chvt 3; fgconsole'), '3');
  const keys = [await key(), await key(), await key(), await key()];
  t.same(
    keys.sort(),
    [
      [KEY_LEFTCTRL, 0],
      [KEY_LEFTCTRL, 1],
      [KEY_LEFTALT, 0],
      [KEY_LEFTALT, 1],
    ],
    'but for F3',
  );

  await sh('chvt 7');
  await kiosk.logged(/Input device added: .*Keyboard/);
  await press('a');
  t.same(
    [await key(), await key()],
    [
      [KEY_A, 1],
      [KEY_A, 0],
    ],
  );
});

await t.test('a tap lands where it was made, and follows the rotation', async (t) => {
  await attach(t, 'usb-tablet', 'Tablet');
  async function tap() {
    await moveTo(0.25, 0.125);
    await click();
    const place = (await window.event('down')).slice(-2);
    await window.event('up');
    return place;
  }
  t.same(await tap(), [160, 60]);

  await kiosk.reload('[[output]]\nname = "Virtual-1"\ntransform = "90"\n');
  await kiosk.logged(/reloaded/i);
  await window.draw();
  t.same(await tap(), [480 - 60, 160]);
  await kiosk.reload('[[output]]\nname = "Virtual-1"\ntransform = "normal"\n');
  await kiosk.logged(/reloaded/i);
  await window.draw();
});

await t.test('a mouse moves the cursor plane, and draws nothing', async (t) => {
  await attach(t, 'usb-mouse', 'Mouse');
  const [before] = await planes();
  const places = [];
  for (const step of [10, 30]) {
    await moveBy(step, step);
    await click('right');
    t.same((await window.event('button')).slice(-2), [BTN_RIGHT, 1]);
    t.same((await window.event('button')).slice(-2), [BTN_RIGHT, 0]);
    await window.draw('same');
    const [primary, cursor] = await planes();
    t.same(primary, before, 'the primary plane has the same buffer');
    t.not(cursor.fb, 0, 'the cursor plane is on');
    const [, x, y] = cursor.place.split('+').map(Number);
    const pointer = window.program.records.findLast(([name]) => ['enter', 'motion'].includes(name)).slice(-2);
    places.push({ x, y, hotspot: [Math.round(pointer[0]) - x, Math.round(pointer[1]) - y] });
  }
  t.ok(places[1].x > places[0].x && places[1].y > places[0].y, 'it moved');
  t.same(places[1].hotspot, places[0].hotspot, 'in step with the pointer');
  await shows(t, 'the frame has no cursor in it', pattern(window.last.frame));

  await click('wheel-down');
  t.same((await window.event('axis_value120')).slice(1), [0, 120], 'the wheel scrolls');
});

await t.test('a card with no cursor plane gets the cursor composed', async (t) => {
  await attach(t, 'usb-mouse', 'Mouse');
  await secondCard(true);
  t.teardown(() => secondCard(false));
  await kiosk.logged(/Virtual-3 is drawn/);
  // To the far edge, whatever the acceleration, and a little way back.
  await moveBy(3000, 0);
  await click();
  await moveBy(-60, 0);
  function hasArrow(dump) {
    const { first } = difference(dump, () => 0);
    const near = (x, y) => Math.abs(x - first.x) < 32 && y - first.y < 32;
    const clearOfEdge = first?.x < dump.width - 32;
    return clearOfEdge && difference(dump, (x, y) => (near(x, y) ? undefined : 0)).wrong === 0;
  }
  const dump = await dumpWhen(hasArrow, { device: 'bochs' });
  save(dump, t.name);
  t.ok(hasArrow(dump), 'one small figure on black, and no trail');
});

await t.test('nothing went wrong', async (t) => t.same(await kiosk.complaints(), []));
