// Devices that QEMU does not have, made with uinput: through the kernel and libinput to a client, and back to their lights.
import t from 'tap';
import { ABS, BTN, EV } from './guest/evdev.js';
import { sh } from './guest.js';
import { SOCKET, startKiosk } from './kiosk.js';

const [KEY_CAPSLOCK, KEY_NUMLOCK] = [58, 69];
const [NUM, CAPS] = [0, 1];

await sh('modprobe uinput');
t.teardown(() => sh('modprobe -r uinput'));
const kiosk = await startKiosk(t, { options: '--renderer pixman --grant output-control' });
const window = kiosk.run(`node test/vm/guest/input-window.js ${SOCKET}`, JSON.parse);
const event = (...names) =>
  window.next(Object.assign(([name]) => names.includes(name), { toString: () => names.join() }));
await event('keyboard.enter');

/** Plugs a device in for the length of a test. */
async function attach(t, kind) {
  // logind would suspend the guest when a lid closes.
  const program = kiosk.run(
    `systemd-inhibit --what=handle-lid-switch node test/vm/guest/devices.js ${kind}`,
    JSON.parse,
  );
  async function unplug() {
    if (!program.running) return;
    await program.stop();
    await kiosk.logged(new RegExp(`Input device removed: test ${kind}`));
  }
  t.teardown(unplug);
  await kiosk.logged(new RegExp(`Input device added: test ${kind}`));
  window.skip();
  return {
    unplug,
    send: (...frames) => program.send(JSON.stringify(frames)),
    lit: (...lights) => program.next((now) => `${now}` === `${lights}`),
  };
}

const key = (code, value) => [EV.KEY, code, value];
const axis = (code, value) => [EV.ABS, code, value];
const stroke = (code) => [[key(code, 1)], [key(code, 0)]];
const place = (slot, x, y) => [axis(ABS.SLOT, slot), axis(ABS.MT_X, x), axis(ABS.MT_Y, y)];
const land = (slot, x, y) => [axis(ABS.SLOT, slot), axis(ABS.TRACKING_ID, slot), ...place(slot, x, y)];
const lift = (slot) => [axis(ABS.SLOT, slot), axis(ABS.TRACKING_ID, -1)];

await t.test('the lights of every keyboard follow the locks', async (t) => {
  const first = await attach(t, 'keyboard');
  first.send(...stroke(KEY_CAPSLOCK));
  await t.resolves(first.lit(CAPS));
  const second = await attach(t, 'keyboard');
  await t.resolves(second.lit(CAPS), 'also of one that is plugged in later');
  second.send(...stroke(KEY_NUMLOCK), ...stroke(KEY_CAPSLOCK));
  await t.resolves(Promise.all([first.lit(NUM), second.lit(NUM)]));
});

await t.test('a palm is no tap, and nor is a finger on a screen that is unplugged', async (t) => {
  const screen = await attach(t, 'touchscreen');
  const ending = async () => (await event('touch.up', 'touch.cancel'))[0];
  screen.send(
    [...land(0, 500, 500), key(BTN.TOUCH, 1)],
    [axis(ABS.TOOL_TYPE, 2)],
    [...lift(0), key(BTN.TOUCH, 0)],
  );
  await event('touch.down');
  t.equal(await ending(), 'touch.cancel');

  screen.send([...land(1, 500, 500), key(BTN.TOUCH, 1)]);
  await event('touch.down');
  await screen.unplug();
  t.equal(await ending(), 'touch.cancel');
});

await t.test('a touchpad holds, swipes and pinches', async (t) => {
  const pad = await attach(t, 'touchpad');
  /** Fingers go down at these places, and each then moves by its step. Returns what lifts them. */
  function gesture(tool, fingers, steps) {
    const frame = (_, step) =>
      fingers.flatMap(({ x, y, dx = 0 }, slot) => place(slot, x + dx * (step + 1), y));
    const touching = (down) => [key(BTN.TOUCH, down), key(tool, down)];
    pad.send([...fingers.flatMap(({ x, y }, slot) => land(slot, x, y)), ...touching(1)]);
    pad.send(...Array.from({ length: steps }, frame));
    return () => pad.send([...fingers.flatMap((_, slot) => lift(slot)), ...touching(0)]);
  }
  const row = (dx) => [300, 450, 600].map((x) => ({ x, y: 500, dx }));

  let release = gesture(BTN.TRIPLETAP, row(0), 0);
  t.equal((await event('hold.begin')).at(-1), 3);
  release();
  t.equal((await event('hold.end')).at(-1), 0);

  release = gesture(BTN.TRIPLETAP, row(10), 20);
  t.equal((await event('swipe.begin')).at(-1), 3);
  await t.resolves(window.next(([name, , dx, dy]) => name === 'swipe.update' && dx > 0 && dy === 0));
  release();
  t.equal((await event('swipe.end')).at(-1), 0);

  const apart = [
    { x: 400, y: 300, dx: -10 },
    { x: 600, y: 700, dx: 10 },
  ];
  release = gesture(BTN.DOUBLETAP, apart, 20);
  t.equal((await event('pinch.begin')).at(-1), 2);
  await t.resolves(
    window.next(([name, , , , scale, turn]) => name === 'pinch.update' && scale > 1.2 && turn < 0),
  );
  release();
  t.equal((await event('pinch.end')).at(-1), 0);
});

await t.test('a pen works as a mouse, and lets go when it is unplugged', async (t) => {
  const pen = await attach(t, 'pen');
  const button = async () => (await event('pointer.button')).slice(-2);
  pen.send(
    [axis(ABS.X, 250), axis(ABS.Y, 500), key(BTN.PEN, 1), key(BTN.STYLUS, 1)],
    [key(BTN.STYLUS, 0), key(BTN.TOUCH, 1)],
  );
  t.same((await event('pointer.motion')).slice(-2), [160, 240]);
  t.same([await button(), await button(), await button()].sort(), [
    [BTN.LEFT, 1],
    [BTN.RIGHT, 0],
    [BTN.RIGHT, 1],
  ]);
  await pen.unplug();
  t.same(await button(), [BTN.LEFT, 0]);
});

await t.test('a lid that opens is activity', async (t) => {
  const lid = await attach(t, 'lid');
  lid.send([[EV.SW, 0, 1]], [[EV.SW, 0, 0]]);
  await t.resolves(event('idle.resumed'));
});

await t.test('nothing went wrong', async (t) => t.same(await kiosk.complaints(), []));
