// The pointer, its constraints and gestures, and touch.
import t from 'tap';
import { GRANTS } from '../../dist/wire/access.js';
import { BTN_LEFT } from '../support/app.js';
import { openDisplay } from '../support/display.js';
import { lockSession } from '../support/seat.js';

const PERSISTENT = 2;

/** One window, with the pointer on it. */
async function setUp(t, { size, ...options } = {}) {
  const world = await openDisplay(t, { grants: GRANTS, ...options });
  const app = await world.join();
  const window = await app.window(size);
  const devices = await app.devices();
  world.seat.pointer.moveTo({ x: 50, y: 50 });
  await app.heard(devices.pointer);
  return { ...world, app, ...window, ...devices };
}

function regionOf(app, ...rect) {
  const region = app.the('wl_compositor').createRegion();
  region.add(...rect);
  return region;
}

const sum = (events) => events.reduce((total, args) => total + args.at(-1), 0);

t.test('a client from before version 8 scrolls as far by eighths of a click as by clicks', async (t) => {
  const { app, seat, pointer } = await setUp(t);
  const old = app.bind('wl_seat', { version: 5 }).getPointer();
  await app.heard(old);
  const turn = async (...steps) => {
    for (const y120 of steps) seat.input({ type: 'scroll', scroll: { source: 'wheel', y: y120 / 8, y120 } });
    await app.roundtrip();
    const told = [old.all('axis').length, sum(old.all('axis_discrete')), sum(old.all('axis'))];
    old.take();
    return told;
  };
  t.same(await turn(...Array(10).fill(120)), [10, 10, 150]);
  t.same(await turn(...Array(80).fill(15)), [10, 10, 150]);
  t.same(
    [pointer.all('axis').length, sum(pointer.all('axis_value120'))],
    [90, 2400],
    'a newer one gets each',
  );
  t.same(await turn(90, -120), [1, -1, -15], 'a turn back starts afresh');
});

t.test('natural scrolling is marked as inverted', async (t) => {
  const { app, seat, pointer } = await setUp(t);
  seat.input({ type: 'scroll', scroll: { source: 'finger', y: 3, inverted: true } });
  t.same(await app.heard(pointer), ['axis_source', 'axis_relative_direction', 'axis', 'frame']);
});

t.test('a virtual pointer that is bound to an output follows its transform and scale', async (t) => {
  const { app, seat, outputs } = await setUp(t, { width: 800, height: 600, size: { width: 8, height: 8 } });
  const device = app
    .the('zwlr_virtual_pointer_manager_v1')
    .createVirtualPointerWithOutput(null, app.the('wl_output'));
  const place = async (settings, x, y) => {
    outputs.configure(outputs.first, settings);
    device.motionAbsolute(0, x, y, 800, 600);
    device.frame();
    await app.roundtrip();
    return Object.values(seat.pointer.position);
  };
  const places = [];
  for (let transform = 0; transform < 8; transform++)
    places.push((await place({ transform }, 100, 150)).join());
  t.same(places, ['100,150', '450,100', '700,450', '150,700', '700,150', '150,100', '100,450', '450,700']);
  t.same(await place({ transform: 1, scale: 2 }, 100, 150), [225, 50]);
});

t.test('a touch on the very edge of a rotated screen lands on it', async (t) => {
  const { app, seat, outputs, surface, touch } = await setUp(t);
  outputs.configure(outputs.first, { transform: 1 });
  surface.draw(100, 200);
  await app.roundtrip();
  seat.input({ type: 'touch-down', id: 0, at: { x: 0.5, y: 0 } });
  await app.roundtrip();
  t.same(touch.last('down')?.slice(-2), [99, 100]);
});

t.test('a move into a window is motion too', async (t) => {
  const { join, seat } = await setUp(t);
  const app = await join();
  const { pointer } = await app.devices();
  await app.window();
  t.same(await app.heard(pointer), ['enter', 'frame'], 'a window that opens under the pointer is no move');
  seat.pointer.moveTo({ x: 50, y: 50 });
  t.same(await app.heard(pointer), ['motion', 'frame']);
});

t.test('absolute motion under a lock arrives as relative motion', async (t) => {
  const { app, seat, surface, pointer } = await setUp(t);
  const relative = app.the('zwp_relative_pointer_manager_v1').getRelativePointer(pointer);
  const lock = app.the('zwp_pointer_constraints_v1').lockPointer(surface, pointer, null, PERSISTENT);
  await lock.next('locked');
  seat.pointer.moveTo({ x: 60, y: 50 });
  seat.pointer.button(BTN_LEFT, true);
  seat.input({ type: 'position', at: { x: 0.5, y: 0.25 } });
  await app.roundtrip();
  t.same(
    relative.all('relative_motion').map((args) => args.slice(2)),
    [
      [10, 0, 10, 0],
      [40, -25, 40, -25],
    ],
  );
  surface.draw(180, 100);
  await app.roundtrip();
  t.same([pointer.all('motion'), seat.pointer.position], [[], { x: 50, y: 50 }], 'even if the window moves');
});

t.test('distances are in the units of a window that is scaled down', async (t) => {
  const { app, seat, pointer } = await setUp(t, { size: { width: 400, height: 200 } });
  const relative = app.the('zwp_relative_pointer_manager_v1').getRelativePointer(pointer);
  await app.roundtrip();
  seat.pointer.moveBy({ x: 5, y: 0 });
  seat.pointer.scroll({ source: 'finger', y: 4 });
  await app.roundtrip();
  t.same(
    [pointer.last('motion')[1], relative.last('relative_motion')[2], pointer.last('axis')[2]],
    [110, 10, 8],
  );
});

t.test('a confined pointer stays within both its region and the input region', async (t) => {
  const { app, seat, surface, pointer } = await setUp(t);
  surface.setInputRegion(regionOf(app, 0, 0, 100, 100));
  surface.commit();
  const region = regionOf(app, 40, 40, 100, 20);
  const confined = app.the('zwp_pointer_constraints_v1').confinePointer(surface, pointer, region, PERSISTENT);
  await confined.next('confined');
  seat.pointer.moveBy({ x: 100, y: 100 });
  t.same(seat.pointer.position, { x: 99, y: 59 });
  confined.setRegion(regionOf(app, 0, 0, 10, 10));
  surface.commit();
  await app.roundtrip();
  t.same(
    [pointer.last('motion').slice(1), confined.all('unconfined')],
    [[9, 9], []],
    'a new region pulls it in',
  );
});

t.test('an object that is made during a press hears nothing of its end', async (t) => {
  const { app, seat } = await setUp(t);
  seat.pointer.button(BTN_LEFT, true);
  seat.touch.down(0, { x: 5, y: 5 });
  const late = await app.devices();
  seat.pointer.button(BTN_LEFT, false);
  seat.touch.motion(0, { x: 6, y: 6 });
  seat.touch.up(0);
  t.same([await app.heard(late.touch), late.pointer.all('button')], [[], []]);
});

t.test('a cancelled touch is no tap, and takes the other fingers on its client with it', async (t) => {
  const { app, seat, touch } = await setUp(t);
  for (const id of [0, 1]) seat.input({ type: 'touch-down', id, at: { x: 0.5, y: 0.5 } });
  await app.heard(touch);
  seat.input({ type: 'touch-cancel', id: 0 });
  seat.input({ type: 'touch-up', id: 1 });
  t.same(await app.heard(touch), ['cancel']);
});

t.test('a cursor shape of version 2 is an error in version 1', async (t) => {
  const { app, pointer } = await setUp(t);
  app.bind('wp_cursor_shape_manager_v1', { version: 1 }).getPointer(pointer).setShape(0, 35);
  t.match(await app.error(), { interface: 'wp_cursor_shape_device_v1', code: 1 });
});

t.test('gestures', async (t) => {
  async function withGestures(t) {
    const world = await setUp(t);
    const { app, pointer, seat } = world;
    const manager = app.the('zwp_pointer_gestures_v1');
    const objects = {
      swipe: manager.getSwipeGesture(pointer),
      pinch: manager.getPinchGesture(pointer),
      hold: manager.getHoldGesture(pointer),
    };
    manager.release();
    await app.roundtrip();
    /** Each event as its kind, its name, and the arguments after its serial and time. */
    async function told() {
      await app.roundtrip();
      return Object.entries(objects).flatMap(([kind, object]) =>
        object
          .take()
          .map(([name, ...args]) => [kind, name, ...args.slice({ update: 1, end: 2, begin: 3 }[name])]),
      );
    }
    const send = (...steps) => steps.forEach((gesture) => seat.input({ type: 'gesture', gesture }));
    return { ...world, told, send };
  }
  const begin = (kind, fingers) => ({ phase: 'begin', kind, fingers });
  const update = { phase: 'update', delta: { x: 2, y: -1 } };
  const end = { phase: 'end', cancelled: false };

  t.test('each kind reaches its own object', async (t) => {
    const { told, send } = await withGestures(t);
    send(begin('swipe', 3), update, end);
    send(begin('pinch', 2), { ...update, scale: 1.5, rotation: 10 }, end);
    send(begin('hold', 1), { ...end, cancelled: true });
    t.same(await told(), [
      ['swipe', 'begin', 3],
      ['swipe', 'update', 2, -1],
      ['swipe', 'end', 0],
      ['pinch', 'begin', 2],
      ['pinch', 'update', 2, -1, 1.5, 10],
      ['pinch', 'end', 0],
      ['hold', 'begin', 1],
      ['hold', 'end', 1],
    ]);
  });

  for (const [cause, interrupt] of Object.entries({
    'another window': async ({ join }) => (await join()).window(),
    'a lock': async ({ join }) => lockSession(await join()),
    'a switch of terminal': ({ seat }) => seat.input({ type: 'release-all' }),
  })) {
    t.test(`${cause} cancels one`, async (t) => {
      const world = await withGestures(t);
      world.send(begin('swipe', 3));
      await interrupt(world);
      world.send(update, end);
      t.same(await world.told(), [
        ['swipe', 'begin', 3],
        ['swipe', 'end', 1],
      ]);
    });
  }

  t.test('two never overlap', async (t) => {
    const { told, send } = await withGestures(t);
    send(begin('swipe', 3), begin('hold', 2));
    t.same((await told()).slice(1), [
      ['swipe', 'end', 1],
      ['hold', 'begin', 2],
    ]);
  });

  t.test('a hold needs version 3', async (t) => {
    const { app, pointer } = await setUp(t);
    app.bind('zwp_pointer_gestures_v1', { version: 2 }).getHoldGesture(pointer);
    t.match(await app.error(), { interface: 'wl_display', code: 1 });
  });
});

t.test('a virtual pointer scrolls by clicks and by fingers, on axes that exist', async (t) => {
  const { app, pointer } = await setUp(t);
  const virtual = app.the('zwlr_virtual_pointer_manager_v1').createVirtualPointer(null);
  virtual.axisDiscrete(0, 1, 30, 2);
  virtual.frame();
  await app.roundtrip();
  t.same([pointer.all('axis_value120'), sum(pointer.all('axis'))], [[[1, 240]], 30]);
  pointer.take();

  virtual.axisSource(1);
  virtual.axisStop(0, 0);
  virtual.frame();
  t.same(await app.heard(pointer), ['axis_source', 'axis_stop', 'frame']);
  virtual.axis(0, 2, 1);
  t.match(await app.error(), { interface: 'zwlr_virtual_pointer_v1', code: 0 });
});
