// Keys and text on their way between devices, input methods, windows and the lock screen.
import t from 'tap';
import { GRANTS } from '../../dist/wire/access.js';
import { BLUE } from '../support/app.js';
import { openDisplay } from '../support/display.js';
import {
  focusField,
  inputMethod,
  KEY_A,
  KEY_B,
  KEY_SHIFT,
  keysOf,
  lockSession,
  SHIFT,
  textInput,
  virtualKeyboard,
} from '../support/seat.js';
import { nextEvent } from '../support/wait.js';

/** A window that has the focus, and an input method. */
async function setUp(t, options) {
  const world = await openDisplay(t, { grants: GRANTS, ...options });
  const [app, ime] = [await world.join(), await world.join()];
  const window = await app.window();
  const { keyboard } = await app.devices();
  const [field, method] = [textInput(app), inputMethod(ime)];
  await ime.roundtrip();
  const key = (key, pressed) => world.seat.input({ type: 'key', key, pressed });
  async function grab() {
    const made = method.grabKeyboard();
    await ime.roundtrip();
    return made;
  }
  return { ...world, app, ime, window, keyboard, field, method, key, grab };
}

async function depressed(keyboard) {
  await keyboard.client.roundtrip();
  return keyboard.last('modifiers')[1];
}

t.test('an input method never sees the text of a lock screen, and cannot write there', async (t) => {
  const { join, ime, method } = await setUp(t);
  const locker = await join();
  const password = textInput(locker);
  await lockSession(locker);
  await focusField(password, 'hunter2');
  t.same(await ime.heard(method), []);
  const late = await join();
  method.destroy();
  await ime.roundtrip();
  const successor = inputMethod(late);
  t.same(await late.heard(successor), [], 'nor does one that starts later');
  successor.commitString('x');
  successor.commit(successor.serial());
  await late.roundtrip();
  t.same(await locker.heard(password), ['enter']);
});

t.test('text that was meant for one field never reaches the next', async (t) => {
  const { join, ime, field, method } = await setUp(t);
  await focusField(field);
  await ime.roundtrip();
  const stale = method.serial();
  const other = await join();
  const next = textInput(other);
  await other.window();
  await focusField(next);
  await ime.roundtrip();
  const write = async (text, serial) => {
    method.commitString(text);
    method.commit(serial);
    await ime.roundtrip();
    await other.roundtrip();
    return next.all('commit_string').flat();
  };
  t.same(await write('for the first', stale), []);

  const behind = method.serial();
  next.setSurroundingText('typed', 5, 5);
  next.commit();
  await method.next('done');
  t.same(await write('late', behind), ['late'], 'a serial that only lags within one field counts');
});

t.test('a preedit ends when its input method goes', async (t) => {
  const { app, ime, field, method } = await setUp(t);
  await focusField(field);
  await ime.roundtrip();
  method.setPreeditString('ni', 2, 2);
  method.commit(method.serial());
  await field.next('done');
  field.take();
  ime.close();
  await nextEvent(ime.peer.closed);
  await app.roundtrip();
  t.same(field.take(), [
    ['preedit_string', null, 0, 0],
    ['done', 1],
  ]);
});

t.test('what a text input asks for without the focus is forgotten', async (t) => {
  const { join, app, ime, field, method } = await setUp(t);
  const { toplevel } = await (await join()).window();
  field.enable();
  await app.roundtrip();
  toplevel.destroy();
  await field.next('enter');
  field.commit();
  await app.roundtrip();
  t.same(await ime.heard(method), []);
});

t.test("an input method's popup follows a window that moves or is scaled down", async (t) => {
  const { app, ime, window, field, method, shot } = await setUp(t);
  field.enable();
  field.setCursorRectangle(40, 20, 2, 20);
  field.commit();
  await method.next('done');
  const surface = ime.surface();
  const popup = method.getInputPopupSurface(surface);
  surface.draw(10, 10, BLUE);
  await ime.roundtrip();
  window.surface.draw(400, 200);
  await app.roundtrip();
  await ime.roundtrip();
  t.same([(await shot()).at(20, 20), popup.last('text_input_rectangle')], [BLUE, [0, -10, 1, 10]]);
});

t.test('a virtual keyboard that goes during a grab releases its keys and modifiers', async (t) => {
  const { join, grab } = await setUp(t);
  const [grabbed, injector] = [await grab(), await join()];
  const device = virtualKeyboard(injector);
  device.modifiers(SHIFT, 0, 0, 0);
  device.key(0, KEY_A, 1);
  device.destroy();
  await injector.roundtrip();
  t.equal(await depressed(grabbed), 0);
  t.same(await keysOf(grabbed), [
    [KEY_A, 1],
    [KEY_A, 0],
  ]);
});

t.test('a key and a modifier that went down before a grab come up in the window', async (t) => {
  const { keyboard, key, grab } = await setUp(t);
  key(KEY_SHIFT, true);
  const grabbed = await grab();
  key(KEY_SHIFT, false);
  t.equal(await depressed(keyboard), 0);
  t.same([(await keysOf(keyboard)).at(-1), await keysOf(grabbed)], [[KEY_SHIFT, 0], []]);
});

t.test('the end of a grab releases what the input method has passed on', async (t) => {
  const { ime, keyboard, key, grab } = await setUp(t);
  const [grabbed, relay] = [await grab(), virtualKeyboard(ime)];
  key(KEY_SHIFT, true);
  relay.key(0, KEY_SHIFT, 1);
  relay.modifiers(SHIFT, 0, 0, 0);
  grabbed.release();
  await ime.roundtrip();
  key(KEY_SHIFT, false);
  t.equal(await depressed(keyboard), 0);
  t.same(await keysOf(keyboard), [
    [KEY_SHIFT, 1],
    [KEY_SHIFT, 0],
  ]);
});

t.test('a grab that is replaced gets its releases, and the new one does not', async (t) => {
  const { key, grab } = await setUp(t);
  const first = await grab();
  key(KEY_A, true);
  const second = await grab();
  key(KEY_A, false);
  t.same([(await keysOf(first)).at(-1), await keysOf(second)], [[KEY_A, 0], []]);
});

t.test('no key crosses the lock in either direction', async (t) => {
  const { join, keyboard, key, grab } = await setUp(t);
  const grabbed = await grab();
  key(KEY_SHIFT, true);
  const locker = await join();
  const lockerKeyboard = (await locker.devices()).keyboard;
  const lock = await lockSession(locker);
  t.equal(await depressed(grabbed), 0);
  t.same((await keysOf(grabbed)).at(-1), [KEY_SHIFT, 0], 'the grab gets its release at once');

  key(KEY_SHIFT, false);
  key(KEY_B, true);
  t.same(await keysOf(lockerKeyboard), [[KEY_B, 1]]);
  lock.unlockAndDestroy();
  const [, , held] = await keyboard.next('enter');
  key(KEY_B, false);
  t.same(
    [held.length, await keysOf(keyboard), await keysOf(grabbed)],
    [0, [], []],
    'a password stays behind it',
  );
});

t.test('a key is released only by the device that pressed it', async (t) => {
  const { join, keyboard, key } = await setUp(t);
  const injector = await join();
  key(KEY_A, true);
  virtualKeyboard(injector).key(0, KEY_A, 0);
  await injector.roundtrip();
  t.same(await keysOf(keyboard), [[KEY_A, 1]]);
});

t.test('a surface that is destroyed with the focus is left before the next is entered', async (t) => {
  const { app, keyboard } = await setUp(t);
  const { surface } = await app.window();
  keyboard.take();
  surface.destroy();
  t.same(await app.heard(keyboard), ['leave', 'enter', 'modifiers']);
});

t.test('a second locker cannot unlock', async (t) => {
  const { join, scene } = await setUp(t);
  await lockSession(await join());
  const second = await join();
  second.the('ext_session_lock_manager_v1').lock().unlockAndDestroy();
  t.match(await second.error(), { interface: 'ext_session_lock_v1', code: 1 });
  t.ok(scene.locked);
});

t.test('the lights follow the locks', async (t) => {
  const { seat, key } = await setUp(t);
  const [KEY_CAPSLOCK, KEY_NUMLOCK] = [58, 69];
  const after = (code) => {
    for (const pressed of [true, false]) key(code, pressed);
    return seat.lights;
  };
  t.same(after(KEY_CAPSLOCK), { num: false, caps: true, scroll: false });
  t.same(after(KEY_NUMLOCK), { num: true, caps: true, scroll: false });
  t.same(after(KEY_CAPSLOCK), { num: true, caps: false, scroll: false });
});

t.test('an input method deletes the text around the cursor', async (t) => {
  const { app, ime, field, method } = await setUp(t);
  await focusField(field, 'hello');
  await ime.roundtrip();
  method.deleteSurroundingText(2, 1);
  method.commit(method.serial());
  await ime.roundtrip();
  await app.roundtrip();
  t.same(field.all('delete_surrounding_text'), [[2, 1]]);
});
