// The faults that kiosk users meet in other compositors, and the layouts' rules.
import { setImmediate } from 'node:timers/promises';
import t from 'tap';
import { HeadlessScreen } from '../../dist/backend/headless.js';
import { globalRect } from '../../dist/compositor/windows/window.js';
import { systemClock } from '../../dist/sys/clock.js';
import { sealedFile } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { BLACK, BLUE, BTN_LEFT, GREEN, RED, WHITE } from '../support/app.js';
import { openDisplay } from '../support/display.js';

const [KEY_A, MAXIMIZED, ACTIVATED] = [30, 1, 4];
const fixedAt = (width, height) => (window) => {
  window.toplevel.setMinSize(width, height);
  window.toplevel.setMaxSize(width, height);
};

function plug(t, outputs, name, width, height) {
  const screen = new HeadlessScreen(name, { width, height, refresh: 240_000 }, systemClock);
  const plugged = outputs.plug(screen);
  t.teardown(() => dispose(screen));
  return plugged;
}

t.test('a window fills the output, and one of a fixed size is centred on black', async (t) => {
  const { join, shot } = await openDisplay(t);
  const app = await join();
  const small = await app.window({ paint: RED, setUp: fixedAt(40, 20) });
  t.same(small.offer, { width: 0, height: 0, states: [ACTIVATED] });
  const { at } = await shot();
  t.same([at(79, 40), at(80, 40), at(119, 59), at(120, 59)], [BLACK, RED, RED, BLACK]);
  t.same((await app.window()).offer, { width: 200, height: 100, states: [MAXIMIZED, ACTIVATED] });
});

t.test('a window that needs more than the output gets an area of its shape, scaled down', async (t) => {
  const { join, desktop } = await openDisplay(t);
  const { offer } = await (await join()).window({ setUp: ({ toplevel }) => toplevel.setMinSize(400, 10) });
  t.match(offer, { width: 400, height: 200 });
  t.same(globalRect(desktop.active), { x: 0, y: 0, width: 200, height: 100 });
});

t.test('a size that a new window has ignored is offered afresh', async (t) => {
  const { toplevel } = await (await (await openDisplay(t)).join()).window({ width: 10, height: 10 });
  t.same(
    toplevel.all('configure').map(([width]) => width),
    [200, 0, 200],
  );
});

t.test('the first key after a window appears arrives', async (t) => {
  const { join, seat } = await openDisplay(t, { grants: ['input-injection'] });
  const [app, typist] = [await join(), await join()];
  await app.window();
  const { keyboard } = await app.devices();
  t.same(
    await app.heard(keyboard),
    ['keymap', 'repeat_info', 'enter', 'modifiers'],
    'a late keyboard is entered',
  );

  const keymap = sealedFile(Buffer.from('xkb_keymap {};\0'));
  const virtual = typist.the('zwp_virtual_keyboard_manager_v1').createVirtualKeyboard(typist.the('wl_seat'));
  virtual.keymap(1, keymap, 15);
  virtual.key(0, KEY_A, 1);
  dispose(keymap);
  await typist.roundtrip();
  t.same(
    await app.heard(keyboard),
    ['keymap', 'modifiers', 'key'],
    "a new device's keymap comes before its key",
  );

  typist.close();
  t.match(await keyboard.next('key'), { 2: KEY_A, 3: 0 }, 'a key does not stick when its device goes');
  await app.heard(keyboard);
  seat.input({ type: 'key', key: 42, pressed: true });
  t.same(await app.heard(keyboard), ['keymap', 'modifiers', 'key', 'modifiers']);
});

t.test('an injected click is one press and one release, each in a frame', async (t) => {
  const { join } = await openDisplay(t, { grants: ['input-injection'] });
  const app = await join();
  await app.window();
  const { pointer } = await app.devices();
  const virtual = app.the('zwlr_virtual_pointer_manager_v1').createVirtualPointer(null);
  virtual.motionAbsolute(0, 1, 1, 2, 2);
  virtual.frame();
  for (const state of [1, 1, 0, 0]) {
    virtual.button(0, BTN_LEFT, state);
    virtual.frame();
  }
  t.same(await app.heard(pointer), ['enter', 'motion', 'frame', 'button', 'frame', 'button', 'frame']);

  virtual.button(0, BTN_LEFT, 1);
  virtual.destroy();
  t.same(await app.heard(pointer), ['button', 'button', 'frame'], 'even if the injector forgets its frame');
});

t.test('with no device the seat is whole, and there is no cursor until it is moved', async (t) => {
  const { join, shot, seat } = await openDisplay(t);
  const app = await join();
  await app.window({ paint: RED });
  const { pointer } = await app.devices();
  const hasCursor = async () => {
    const { at } = await shot(undefined, { cursor: true });
    return Array.from({ length: 20_000 }, (_, i) => at(i % 200, Math.floor(i / 200))).some(
      (pixel) => pixel !== RED,
    );
  };
  t.same(
    [app.the('wl_seat').last('capabilities'), await app.heard(pointer), await hasCursor()],
    [[7], [], false],
  );

  seat.pointer.moveTo({ x: 50, y: 50 });
  t.ok(await hasCursor());
  const [serial] = await pointer.next('enter');
  const image = app.surface();
  pointer.setCursor(serial, image, 2, 2);
  image.draw(4, 4, BLUE);
  await app.roundtrip();
  const { at } = await shot(undefined, { cursor: true });
  t.same([at(47, 47), at(48, 48), at(51, 51), at(52, 52)], [RED, BLUE, BLUE, RED]);

  seat.touch.down(0, { x: 1, y: 1 });
  t.notOk(await hasCursor(), 'a touch hides it again');
});

t.test("touch follows the screen's rotation", async (t) => {
  const { join, shot, seat, outputs } = await openDisplay(t);
  const app = await join();
  const window = await app.window();
  const { touch } = await app.devices();
  for (let transform = 0; transform < 8; transform++) {
    outputs.configure(outputs.first, { transform });
    await app.roundtrip();
    window.surface.draw(window.offer.width, window.offer.height);
    await app.roundtrip();
    seat.input({ type: 'touch-down', id: 0, at: { x: 20.5 / 200, y: 30.5 / 100 } });
    const [, , , , x, y] = await touch.next('down');
    window.surface.draw(window.offer.width, window.offer.height, (px, py) =>
      px === Math.floor(x) && py === Math.floor(y) ? RED : WHITE,
    );
    await app.roundtrip();
    t.equal(
      (await shot(undefined, { upright: false })).at(20, 30),
      RED,
      `a dot appears under the finger with transform ${transform}`,
    );
  }
});

for (const layout of ['kiosk', 'floating']) {
  t.test(`all of a dialog that is larger than the screen can be reached (${layout})`, async (t) => {
    const { join, shot, seat } = await openDisplay(t, { layout });
    const app = await join();
    const parent = await app.window();
    const paint = (x, y) => (x > 360 && y > 160 ? GREEN : BLUE);
    const dialog = await app.window({
      width: 400,
      height: 200,
      paint,
      setUp: ({ toplevel }) => toplevel.setParent(parent.toplevel),
    });
    t.match(dialog.offer, { width: 200, height: 100 }, 'it is asked to shrink');
    t.equal((await shot()).at(195, 95), GREEN, 'and is scaled until it does');
    const { touch } = await app.devices();
    seat.touch.down(0, { x: 195, y: 95 });
    t.same(
      (await touch.next('down')).slice(2).map((arg) => arg.id ?? arg),
      [dialog.surface.id, 0, 390, 190],
    );
  });
}

t.test(
  'an on-screen keyboard shows over a fullscreen program, which makes room and keeps the keys',
  async (t) => {
    const { join, shot, seat } = await openDisplay(t);
    const [app, osk] = [await join(), await join({ grants: ['layer-shell'] })];
    const window = await app.window({ paint: RED, setUp: ({ toplevel }) => toplevel.setFullscreen(null) });
    const keys = await osk.layer(2, BLUE, (layer) => {
      layer.setSize(0, 30);
      layer.setAnchor(2 | 4 | 8);
      layer.setExclusiveZone(30);
    });
    await app.roundtrip();
    t.match(window.offer, { width: 200, height: 70 });
    window.surface.draw(200, 70, RED);
    await app.roundtrip();
    const { at } = await shot();
    t.same([at(0, 69), at(0, 70)], [RED, BLUE]);
    seat.touch.down(0, { x: 5, y: 90 });
    t.equal(seat.focus.surface.client, app.peer);

    keys.layer.destroy();
    await window.toplevel.next('configure');
    t.match(window.offer, { height: 100 });
  },
);

t.test('a client that pauses during a burst of motion stays connected, and misses nothing', async (t) => {
  const { join, seat } = await openDisplay(t);
  const app = await join();
  await app.window();
  const { pointer } = await app.devices();
  app.connection.paused = true;
  for (let i = 0; i <= 60_000; i++) seat.pointer.moveTo({ x: i % 200, y: 1 });
  await setImmediate();
  t.ok(app.peer.connection.queuedBytes > 1e6, 'far more than the socket holds');
  app.connection.paused = false;
  await app.roundtrip();
  t.equal(pointer.all('motion').length, 60_001);
});

t.test('a window that appears while there is no output is shown when one comes', async (t) => {
  const { join, shot, seat, outputs } = await openDisplay(t);
  outputs.configure(outputs.first, { enabled: false });
  const app = await join();
  const window = await app.window({ paint: RED });
  const frame = window.surface.frame();
  window.surface.commit();
  seat.input({ type: 'motion', delta: { x: 5, y: 5 }, unaccelerated: { x: 5, y: 5 } });
  seat.input({ type: 'touch-down', id: 0, at: { x: 0, y: 0 } });
  t.equal(await app.error(), undefined);
  t.notOk(app.interfaces.includes('wl_output'));

  plug(t, outputs, 'LATE-1', 60, 40);
  await frame.next('done');
  t.match(window.offer, { width: 60, height: 40 });
  t.equal((await shot()).at(30, 20), RED);
});

t.test('each program gets a screen, and both come back as they were after a replug', async (t) => {
  const { join, shot, outputs } = await openDisplay(t);
  const second = plug(t, outputs, 'SIDE-1', 60, 40);
  outputs.configure(outputs.enabled[1], { transform: 1 });
  const app = await join();
  await app.window({ paint: RED });
  const window = await app.window({ paint: GREEN });
  t.same(
    [(await shot(outputs.enabled[0])).at(0, 0), (await shot(outputs.enabled[1])).at(0, 0)],
    [RED, GREEN],
  );

  dispose(second);
  await app.roundtrip();
  t.match(window.offer, { width: 200, height: 100 });
  plug(t, outputs, 'SIDE-1', 60, 40);
  await app.roundtrip();
  t.match(window.offer, { width: 40, height: 60 });
});

t.test('a menu is kept on screen, and closes at a press elsewhere', async (t) => {
  const { join, seat } = await openDisplay(t, { layout: 'floating' });
  const app = await join();
  const parent = await app.window({ width: 100, height: 100 });
  const { pointer, keyboard } = await app.devices();
  const click = (x) =>
    [true, false].forEach(
      (pressed) => (seat.pointer.moveTo({ x, y: 50 }), seat.pointer.button(BTN_LEFT, pressed)),
    );
  const menu = async (serial) => {
    const positioner = app.the('xdg_wm_base').createPositioner();
    positioner.setSize(80, 60);
    positioner.setAnchorRect(90, 80, 10, 10);
    positioner.setAnchor(8);
    positioner.setGravity(8);
    positioner.setConstraintAdjustment(1 | 8); // slide sideways, flip upwards
    const surface = app.surface();
    const popup = app.the('xdg_wm_base').getXdgSurface(surface).getPopup(parent.xdg, positioner);
    popup.grab(app.the('wl_seat'), serial);
    surface.commit();
    surface.draw(80, 60);
    await app.roundtrip();
    return { surface, popup };
  };
  t.same((await menu(0xbad)).popup.take(), [['popup_done']], 'a grab needs proof of input');

  click(100);
  const { surface, popup } = await menu((await pointer.next('button'))[0]);
  t.same(popup.take(), [['configure', 70, 20, 80, 60]]);
  t.equal(keyboard.last('enter')[1], surface);
  click(5);
  t.same(await app.heard(popup), ['popup_done']);
  t.equal(keyboard.last('enter')[1], parent.surface);
});

t.test('a menu moves when it agrees to, and grows only with its new content', async (t) => {
  const { join, shot } = await openDisplay(t);
  const app = await join();
  const parent = await app.window({ paint: RED });
  const { surface, xdg, popup, positioner } = await app.menu(parent.xdg, { paint: GREEN });
  async function offer(x, side) {
    positioner.setSize(side, side);
    positioner.setAnchorRect(x + side / 2, side / 2, 0, 0);
    popup.reposition(positioner, 1);
    await app.roundtrip();
    return xdg.last('configure')[0];
  }
  async function left() {
    await app.roundtrip();
    const { at } = await shot();
    return [0, 50, 100].filter((x) => at(x, 0) === GREEN);
  }

  const moved = await offer(50, 20);
  t.same(await left(), [0]);
  xdg.ackConfigure(moved);
  t.same(await left(), [50]);
  xdg.ackConfigure(await offer(100, 40));
  t.same(await left(), [50]);
  surface.draw(40, 40, GREEN);
  t.same(await left(), [100]);
});

t.test('a held button can be dragged onto a menu', async (t) => {
  const { join, seat } = await openDisplay(t);
  const app = await join();
  const { xdg } = await app.window();
  const { pointer } = await app.devices();
  seat.pointer.button(BTN_LEFT, true);
  const { surface } = await app.menu(xdg, { serial: (await pointer.next('button'))[0] });
  seat.pointer.moveTo({ x: 5, y: 5 });
  t.equal((await pointer.next('enter'))[1], surface);
});

t.test('a window in the background cannot take the keyboard with a menu', async (t) => {
  const { join, seat } = await openDisplay(t);
  const [back, front] = [await join(), await join()];
  const { xdg } = await back.window();
  const [serial] = (await back.devices()).keyboard.last('enter');
  await front.window();
  t.same((await back.menu(xdg, { serial })).popup.take(), [['popup_done']]);
  t.equal(seat.focus.surface.client, front.peer);
});

t.test("a panel's menu opens in front of the windows, and closes with its output", async (t) => {
  const { join, shot, outputs } = await openDisplay(t, { grants: ['layer-shell'] });
  const app = await join();
  await app.window({ paint: RED });
  const { layer } = await app.layer(1, BLUE, (one) => one.setSize(200, 100));
  await app.menu(layer, { paint: GREEN });
  const { at } = await shot();
  t.same([at(5, 5), at(50, 50)], [GREEN, RED]);
  outputs.configure(outputs.first, { enabled: false });
  t.ok((await app.menu(layer)).popup.last('popup_done'), 'even one that was on its way');
});

t.test('a change of outputs is no input', async (t) => {
  const { seat, outputs, scene } = await openDisplay(t);
  seat.pointer.moveTo({ x: 150, y: 50 });
  seat.touch.down(0, { x: 1, y: 1 });
  seat.activity.occurred.on(() => t.fail('the seat counts as used'));
  outputs.configure(outputs.first, { transform: 1 });
  t.same([seat.pointer.position, scene.nodes], [{ x: 99, y: 50 }, []], 'the pointer moves, and stays hidden');
});

t.test('only a client that the user is dealing with can pass the focus on', async (t) => {
  const { join, desktop } = await openDisplay(t);
  const [back, front] = [await join(), await join()];
  const { surface } = await back.window();
  await front.window();
  for (const [giver, winner] of [
    [back, front],
    [front, back],
  ]) {
    const request = giver.the('xdg_activation_v1').getActivationToken();
    request.commit();
    back.the('xdg_activation_v1').activate((await request.next('done'))[0], surface);
    await back.roundtrip();
    t.equal(desktop.active.surface.client, winner.peer);
  }
});
