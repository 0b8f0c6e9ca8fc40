import t from 'tap';
import { globalRect } from '../../dist/compositor/windows/window.js';
import { BLUE, BTN_LEFT, GREEN, RED, WHITE } from '../support/app.js';
import { nextEvent, waitFor } from '../support/wait.js';
import { openX11, sizeHints } from './support.js';

const rect = (x, y, width, height) => ({ x, y, width, height });
const [REMOVE, ADD, TOGGLE] = [0, 1, 2];

function click({ pointer }, at) {
  pointer.moveTo(at);
  pointer.button(BTN_LEFT, true);
  pointer.button(BTN_LEFT, false);
}

t.test('in a kiosk, a window fills the output from the moment that it is mapped', async (t) => {
  const { joinX, shown, shot, until } = await openX11(t);
  const x = await joinX();
  const id = x.map('one', { color: RED, WM_CLASS: 'instance\0Class\0' });
  await x.next({ name: 'MapNotify', wid: id });
  t.same(await x.geometryOf(id), rect(0, 0, 400, 300));
  const window = await shown('one');
  t.match(window, { appId: 'Class', pid: process.pid });
  t.equal((await shot()).at(399, 299), RED);
  t.equal(await x.focus(), id);
  t.same(await x.numbers(x.root, '_NET_ACTIVE_WINDOW'), [id]);
  t.same(await x.numbers(x.root, '_NET_CLIENT_LIST'), [id]);

  x.events.length = 0;
  x.requests.ConfigureWindow(id, { x: 5, width: 50 });
  t.match(await x.next({ name: 'ConfigureNotify' }), rect(0, 0, 400, 300), 'a refusal is answered');

  x.set(id, { WM_NAME: Buffer.from('Grüße', 'latin1') });
  await until(() => window.title === 'Grüße');
  x.set(id, { _NET_WM_NAME: '日本語' });
  await until(() => window.title === '日本語');
});

t.test('dialogs and windows of a fixed size are centred in a kiosk', async (t) => {
  const { joinX, shown, desktop, until } = await openX11(t);
  const x = await joinX();
  const main = x.map('main');
  x.map('transient', { WM_TRANSIENT_FOR: [main] });
  const dialog = await shown('transient');
  t.equal(dialog.parent, await shown('main'));
  t.equal(desktop.active, dialog, 'even if both are mapped at once');
  t.same(globalRect(dialog), rect(150, 125, 100, 50));

  x.map('typed', { _NET_WM_WINDOW_TYPE: [x.atoms._NET_WM_WINDOW_TYPE_DIALOG] });
  t.equal((await shown('typed')).parent, dialog.parent);
  const fixed = x.map('fixed', { WM_NORMAL_HINTS: sizeHints({ min: [100, 50], max: [100, 50] }) });
  const window = await shown('fixed');
  t.same(await x.geometryOf(fixed), rect(150, 125, 100, 50));
  x.set(fixed, { WM_NORMAL_HINTS: sizeHints({}) });
  await until(() => window.ready && window.geometry.width === 400);
});

t.test('a floating window has the size and place that it asks for, within its hints', async (t) => {
  const { joinX, shown, desktop, until } = await openX11(t, { layout: 'floating' });
  const x = await joinX();
  const hints = sizeHints({ min: [30, 30], max: [250, 500], base: [4, 4], step: [6, 13] });
  const id = x.map('one', { WM_NORMAL_HINTS: hints });
  const window = await shown('one');
  async function settlesAt(expected) {
    await until(() => window.ready && JSON.stringify(globalRect(window)) === JSON.stringify(expected));
    t.same(await x.geometryOf(id), expected);
  }
  await settlesAt(rect(150, 125, 100, 50));
  x.requests.ConfigureWindow(id, rect(10, 20, 900, 1));
  await settlesAt(rect(10, 20, 250, 30));
  desktop.request(window, { size: { width: 105, height: 105 } });
  await settlesAt(rect(10, 20, 100, 95));

  const { _NET_WM_STATE_FULLSCREEN: FULLSCREEN, _NET_WM_STATE_MAXIMIZED_VERT: MAXIMIZED } = x.atoms;
  x.tell(id, '_NET_WM_STATE', [TOGGLE, FULLSCREEN]);
  await settlesAt(rect(0, 0, 400, 300));
  t.ok((await x.numbers(id, '_NET_WM_STATE')).includes(FULLSCREEN));
  x.tell(id, '_NET_WM_STATE', [REMOVE, FULLSCREEN]);
  await settlesAt(rect(10, 20, 100, 95));
  x.tell(id, '_NET_WM_STATE', [ADD, MAXIMIZED]);
  await settlesAt(rect(0, 0, 250, 300));

  x.map('placed', { rect: [7, 9, 40, 40], WM_NORMAL_HINTS: sizeHints({ userPosition: true }) });
  t.same(globalRect(await shown('placed')), rect(7, 9, 40, 40));
  x.map('astray', { rect: [9000, 9, 40, 40], WM_NORMAL_HINTS: sizeHints({ userPosition: true }) });
  t.same(globalRect(await shown('astray')), rect(180, 130, 40, 40));
  const hasty = x.map('hasty');
  await x.next({ name: 'MapNotify', wid: hasty });
  x.events.length = 0;
  x.requests.ConfigureWindow(hasty, rect(1, 2, 30, 40));
  t.match(
    await x.next({ name: 'ConfigureNotify', wid: hasty }),
    rect(1, 2, 30, 40),
    'even before it is shown',
  );
  x.map('full', { _NET_WM_STATE: [FULLSCREEN] });
  t.same(globalRect(await shown('full')), rect(0, 0, 400, 300));
});

t.test('a modal dialog keeps the keyboard, and a new title raises no dialog', async (t) => {
  const { joinX, join, shown, desktop, seat, until } = await openX11(t, { layout: 'floating' });
  const x = await joinX();
  const main = x.map('main', { rect: [0, 0, 400, 300] });
  const id = x.map('dialog', { WM_TRANSIENT_FOR: [main], _NET_WM_STATE: [x.atoms._NET_WM_STATE_MODAL] });
  const dialog = await shown('dialog');
  click(seat, { x: 5, y: 5 });
  t.equal(desktop.active, dialog);
  await (await join()).window();
  x.set(id, { WM_NAME: 'renamed' });
  await until(() => dialog.title === 'renamed');
  t.not(desktop.windows.at(-1), dialog);
});

t.test('a client can hand over a press to move or resize its window', async (t) => {
  const { joinX, shown, seat, until } = await openX11(t, { layout: 'floating' });
  const x = await joinX();
  const id = x.map('one');
  const window = await shown('one');
  for (const [direction, expected] of [
    [8, rect(160, 145, 100, 50)],
    [4, rect(160, 145, 110, 70)],
  ]) {
    seat.pointer.moveTo({ x: 200, y: 160 });
    seat.pointer.button(BTN_LEFT, true);
    await x.next({ name: 'ButtonPress' });
    const diverted = nextEvent(seat.pointer.focusChanged);
    x.tell(id, '_NET_WM_MOVERESIZE', [200, 160, direction, 1]);
    await diverted;
    seat.pointer.moveTo({ x: 210, y: 180 });
    seat.pointer.button(BTN_LEFT, false);
    await until(() => window.ready);
    t.same(await x.geometryOf(id), expected);
  }
});

t.test('clicks and keys go to the window in front, among X and Wayland windows', async (t) => {
  const { joinX, join, shown, desktop, seat, until, barrier } = await openX11(t, { layout: 'floating' });
  const x = await joinX();
  const back = x.map('back');
  const window = await shown('back');
  const front = x.map('front', { WM_PROTOCOLS: [x.atoms.WM_TAKE_FOCUS] });
  await shown('front');
  t.ok((await x.next({ name: 'ClientMessage', wid: front })).data[1] > 0, 'WM_TAKE_FOCUS has a time');
  desktop.focus(window, 'controller');
  await shown('back');
  click(seat, { x: 160, y: 130 });
  t.match(await x.next({ name: 'ButtonPress' }), { wid: back, x: 10, y: 5, rootx: 160, rooty: 130 });
  seat.input({ type: 'key', key: 30, pressed: true });
  seat.input({ type: 'key', key: 30, pressed: false });
  t.match(await x.next({ name: 'KeyPress' }), { wid: back, keycode: 38 });

  x.tell(front, '_NET_ACTIVE_WINDOW', [1]);
  await until(() => desktop.active.title === 'front' && desktop.active.ready);
  x.requests.SetInputFocus(back, 0);
  await until(() => desktop.active === window);

  await (await join()).window();
  const wayland = desktop.active;
  await shown('back');
  t.equal(await x.focus(), 0);
  x.tell(front, '_NET_ACTIVE_WINDOW', [2]);
  x.requests.SetInputFocus(front, 0);
  x.requests.RaiseWindow(front);
  await barrier(x);
  t.equal(desktop.active, wayland, 'no X client takes the focus from a Wayland client');
});

t.test('override-redirect windows are popups', async (t) => {
  const { joinX, shown, desktop, seat, shot, until } = await openX11(t, { layout: 'floating' });
  const x = await joinX();
  const main = x.map('main', { color: BLUE });
  const window = await shown('main');
  const popupOf = (view) => until(() => [...view.children].find(({ content }) => content.shell.ready));
  const menuId = x.map('', { overrideRedirect: 1, rect: [160, 170, 30, 30], color: RED });
  const menu = await popupOf(window.view);
  const submenuId = x.map('', { overrideRedirect: 1, rect: [190, 180, 30, 30], color: GREEN });
  const submenu = await popupOf(menu);
  const picture = await shot();
  t.same([picture.at(159, 170), picture.at(160, 170), picture.at(219, 209)], [BLUE, RED, GREEN]);
  t.same(desktop.windows, [window]);
  click(seat, { x: 161, y: 171 });
  t.match(await x.next({ name: 'ButtonPress' }), { wid: menuId, x: 1, y: 1 });
  t.equal(await x.focus(), main);

  const tooltip = x.map('', {
    overrideRedirect: 1,
    _NET_WM_WINDOW_TYPE: [x.atoms._NET_WM_WINDOW_TYPE_TOOLTIP],
  });
  await until(() => window.view.children.size === 2);
  t.equal(submenu.children.size, 0, 'a tooltip is no submenu');
  x.requests.DestroyWindow(tooltip);

  x.requests.ConfigureWindow(submenuId, { x: 0, y: 0 });
  await until(() => submenu.toGlobal.point({ x: 0, y: 0 }).x === 0);
  x.requests.UnmapWindow(menuId);
  await until(() => [...window.view.children].some(({ content }) => content === submenu.content));
  t.equal((await shot()).at(0, 0), GREEN, 'one outlives the one that it was taken to belong to');
});

t.test("popups stay in view when their program's window has gone", async (t) => {
  const { joinX, shown, until, scene } = await openX11(t);
  const x = await joinX();
  const main = x.map('main');
  await shown('main');
  for (const [index, title] of ['first', 'second'].entries()) {
    x.map(title, { overrideRedirect: 1 });
    await until(() => scene.nodes.length === index + 2);
  }
  x.requests.DestroyWindow(main);
  await shown('first');
  await until(() => scene.nodes.filter(({ content }) => content.shell?.ready).length === 2);
  t.equal(scene.nodes.length, 2);
});

t.test('a program whose only window is override-redirect gets the keyboard', async (t) => {
  const { joinX, shown, shot } = await openX11(t);
  const x = await joinX();
  const id = x.map('borderless', { overrideRedirect: 1, rect: [0, 0, 400, 300] });
  await shown('borderless');
  t.equal(await x.focus(), id);
  t.equal((await shot()).at(399, 299), WHITE);
});

t.test('closing, unmapping and mapping again', async (t) => {
  const { joinX, shown, desktop, until } = await openX11(t);
  const x = await joinX();
  const id = x.map('polite', { WM_PROTOCOLS: [x.atoms.WM_DELETE_WINDOW] });
  (await shown('polite')).close();
  t.equal((await x.next({ name: 'ClientMessage' })).data[0], x.atoms.WM_DELETE_WINDOW);

  x.requests.UnmapWindow(id);
  await until(async () => desktop.windows.length === 0 && (await x.numbers(id, 'WM_STATE'))[0] === 0);
  // As XWithdrawWindow does, before the window manager has had time to map it.
  for (let i = 0; i < 20; i++) {
    x.requests.MapWindow(id);
    x.requests.UnmapWindow(id);
    x.requests.SendEvent(x.root, 0, 3 << 19, { name: 'UnmapNotify', event: x.root, wid: id });
    if (i % 2) await x.roundTrip();
  }
  x.set(id, { WM_NAME: 'rude', WM_PROTOCOLS: [] });
  x.requests.MapWindow(id);
  const window = await shown('rude');
  t.equal(desktop.windows.length, 1);
  const closed = nextEvent(x.closed);
  window.close();
  await closed;
  await until(() => desktop.windows.length === 0);
});

t.test('a ping is answered by the client itself', async (t) => {
  const { joinX, shown, barrier } = await openX11(t);
  const x = await joinX();
  x.map('one', { WM_PROTOCOLS: [x.atoms._NET_WM_PING] });
  const window = await shown('one');
  x.events.length = 0;
  let answered = false;
  const pong = waitFor('the pong', (resolve) => window.ping(() => resolve((answered = true))));
  const { data } = await x.next({ name: 'ClientMessage' });
  await barrier(x);
  t.notOk(answered);
  x.tell(x.root, 'WM_PROTOCOLS', data);
  await pong;
});

t.test("the cursor is the X window's", async (t) => {
  const { joinX, shown, seat, scene, until, xwayland } = await openX11(t);
  const x = await joinX();
  const id = x.map('one');
  await shown('one');
  const cursor = () =>
    scene.nodes.find(({ view, content }) => view.place === 'cursor' && content.client === xwayland());
  seat.pointer.moveTo({ x: 50, y: 50 });
  const arrow = await until(cursor);
  const [font, cross] = [x.requests.AllocID(), x.requests.AllocID()];
  const black = { R: 0, G: 0, B: 0 };
  x.requests.OpenFont(font, 'cursor');
  x.requests.CreateGlyphCursor(cross, font, font, 34, 35, black, black);
  x.requests.ChangeWindowAttributes(id, { cursor: cross });
  await until(() => cursor() && cursor().rect.x !== arrow.rect.x);
  t.match(cursor().rect, { x: 43, y: 43 }, 'with its hotspot');
});
