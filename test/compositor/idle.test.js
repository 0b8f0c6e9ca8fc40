import t from 'tap';
import { ARGB, BTN_LEFT } from '../support/app.js';
import { ManualClock } from '../support/clock.js';
import { openDisplay } from '../support/display.js';
import { KEY_A, keysOf } from '../support/seat.js';

/** A player's window, and a notification with a timeout of one second. */
async function setUp(t, options) {
  const clock = new ManualClock();
  const world = await openDisplay(t, { clock, grants: ['output-control'], ...options });
  const [player, watcher] = [await world.join(), await world.join()];
  const { surface } = await player.window();
  const notification = watcher.the('ext_idle_notifier_v1').getIdleNotification(1000, watcher.the('wl_seat'));
  async function after(milliseconds) {
    for (const app of [player, watcher]) await app.roundtrip();
    clock.advance(milliseconds);
    return watcher.heard(notification);
  }
  const inhibit = () => player.the('zwp_idle_inhibit_manager_v1').createInhibitor(surface);
  return { ...world, player, watcher, surface, after, inhibit };
}

t.test('the inhibitor of a covered window does not count', async (t) => {
  const { join, seat, after, inhibit } = await setUp(t);
  inhibit();
  const other = await join();
  const { surface } = await other.window({ width: 199, height: 100 });
  t.same(await after(5000), [], 'a strip of it shows');
  surface.draw(200, 100);
  await other.roundtrip();
  t.same(await after(1000), ['idled']);

  seat.pointer.moveTo({ x: 1, y: 1 });
  surface.draw(200, 100, 0x80000000, { format: ARGB });
  await other.roundtrip();
  t.same(await after(5000), ['resumed'], 'it counts again once it shows through');
});

t.test("a window's own subsurface does not cover it", async (t) => {
  const { player, surface, after, inhibit } = await setUp(t);
  const video = player.surface();
  player.the('wl_subcompositor').getSubsurface(video, surface);
  video.draw(200, 100);
  surface.commit();
  inhibit();
  t.same(await after(5000), []);
});

for (const [where, hide] of Object.entries({
  'off every output': ({ desktop }) => desktop.move(desktop.windows[0], { x: 500, y: 0 }),
  'on a screen that is off': ({ outputs }) => outputs.configure(outputs.first, { powered: false }),
  minimized: ({ desktop }) => desktop.request(desktop.windows[0], { minimized: true }),
})) {
  t.test(`the inhibitor of a window that is ${where} does not count`, async (t) => {
    const world = await setUp(t, { layout: 'floating' });
    world.inhibit();
    t.same(await world.after(5000), []);
    hide(world);
    t.same(await world.after(1000), ['idled']);
  });
}

t.test('an inhibitor that comes too late wakes nobody, and counts after the next activity', async (t) => {
  const { seat, after, inhibit } = await setUp(t);
  t.same(await after(1000), ['idled']);
  inhibit().destroy();
  inhibit();
  t.same(await after(5000), []);
  seat.pointer.moveTo({ x: 1, y: 1 });
  t.same(await after(5000), ['resumed']);
});

t.test('an input notification ignores inhibitors', async (t) => {
  const { watcher, after, inhibit } = await setUp(t);
  inhibit();
  const input = watcher.the('ext_idle_notifier_v1').getInputIdleNotification(1000, watcher.the('wl_seat'));
  t.same([await after(1000), input.take()], [[], [['idled']]]);
});

const at = { x: 0.01, y: 0.01 };
for (const [what, event] of Object.entries({
  'a finger that moves': { type: 'touch-motion', id: 0, at },
  'a finger that lifts': { type: 'touch-up', id: 0 },
  'a gesture': { type: 'gesture', gesture: { phase: 'begin', kind: 'hold', fingers: 1 } },
  'a lid that opens': { type: 'activity' },
})) {
  t.test(`${what} is activity, even beside any window`, async (t) => {
    const { seat, after } = await setUp(t, { layout: 'floating' });
    seat.input({ type: 'touch-down', id: 0, at });
    await after(900);
    seat.input(event);
    t.same([await after(900), await after(100)], [[], ['idled']]);
  });
}

t.test('a press that is swallowed is activity, and reaches nobody', async (t) => {
  const { player, seat, after } = await setUp(t);
  const { keyboard, pointer, touch } = await player.devices();
  seat.activity.occurred.on(() => (seat.activity.swallowing = false));
  for (const press of [
    (pressed) => seat.input({ type: 'key', key: KEY_A, pressed }),
    (pressed) => seat.input({ type: 'button', button: BTN_LEFT, pressed }),
    (pressed) => seat.input({ type: pressed ? 'touch-down' : 'touch-up', id: 0, at }),
  ]) {
    await after(1000);
    seat.activity.swallowing = true;
    [true, false].forEach(press);
    t.same(await after(0), ['resumed']);
  }
  t.same([await keysOf(keyboard), pointer.all('button'), touch.take()], [[], [], []]);
});
