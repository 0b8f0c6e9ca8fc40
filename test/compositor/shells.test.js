// xdg-shell, xdg-decoration and layer-shell, where wlcs does not reach.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { ARGB, BLACK, BLUE, BTN_LEFT, GREEN, RED } from '../support/app.js';
import { openDisplay } from '../support/display.js';
import { KEY_A } from '../support/seat.js';

const [CLIENT_SIDE, SERVER_SIDE] = [1, 2];

const decorate = (app, { toplevel }) => app.the('zxdg_decoration_manager_v1').getToplevelDecoration(toplevel);

function stickOut(app, parent) {
  const child = app.surface();
  app.the('wl_subcompositor').getSubsurface(child, parent).setPosition(-20, -10);
  child.draw(20, 10, BLUE);
  parent.commit();
  return app.roundtrip();
}

function click({ pointer }, at) {
  pointer.moveTo(at);
  for (const pressed of [true, false]) pointer.button(BTN_LEFT, pressed);
}

t.test('a geometry that was never set includes the subsurfaces', async (t) => {
  const { join, desktop, shot } = await openDisplay(t);
  const app = await join();
  await stickOut(app, (await app.window({ width: 40, height: 20, paint: RED })).surface);
  t.same(desktop.windows[0].geometry, { x: -20, y: -10, width: 60, height: 30 });
  const { at } = await shot();
  t.same(
    [at(69, 35), at(70, 35), at(129, 64), at(130, 64)],
    [BLACK, BLUE, RED, BLACK],
    'and is centred as a whole',
  );
});

t.test('a subsurface that starts to stick out does not move a floating window', async (t) => {
  const { join, shot } = await openDisplay(t, { layout: 'floating' });
  const app = await join();
  await stickOut(app, (await app.window({ paint: RED })).surface);
  const { at } = await shot();
  t.same([at(79, 39), at(80, 40)], [BLUE, RED]);
});

t.test('a buffer before the first configure is accepted, as the manual says', async (t) => {
  const { join, desktop } = await openDisplay(t);
  const app = await join();
  const surface = app.surface();
  app.the('xdg_wm_base').getXdgSurface(surface).getToplevel();
  surface.draw(10, 10);
  t.same([await app.error(), desktop.windows.length], [undefined, 1]);
  const manual = readFileSync(new URL('../../docs/protocols.md', import.meta.url), 'utf8');
  t.match(manual, /buffer before the first configure/);
});

t.test('a window that is mapped again starts afresh', async (t) => {
  const { join, desktop } = await openDisplay(t);
  const app = await join();
  const { surface } = await app.window({
    setUp: ({ toplevel }) => [toplevel.setTitle('old'), toplevel.setAppId('old'), toplevel.setMinSize(9, 9)],
  });
  surface.draw(null);
  surface.commit();
  surface.draw(10, 10);
  await app.roundtrip();
  t.match(desktop.windows[0], { title: /^$/, appId: /^$/, minSize: { width: 0, height: 0 } });
});

for (const layout of ['kiosk', 'floating']) {
  t.test(`nothing behind a fullscreen window is seen or clicked (${layout})`, async (t) => {
    const { join, seat, shot } = await openDisplay(t, { layout });
    const [behind, app] = [await join(), await join()];
    await behind.window({ width: 200, height: 100, paint: RED });
    const { pointer } = await behind.devices();
    const { toplevel } = await app.window({
      width: 100,
      height: 100,
      paint: 0x80000080,
      format: ARGB,
      setUp: ({ toplevel }) => toplevel.setFullscreen(null),
    });
    click(seat, { x: 5, y: 5 });
    const { at } = await shot();
    t.same([at(5, 5), at(100, 50), await behind.heard(pointer)], [BLACK, 0x80, []]);
    toplevel.unsetFullscreen();
    await app.roundtrip();
    t.equal((await shot()).at(5, 5), RED);
  });
}

t.test('a dialog brings its parent to the front with it', async (t) => {
  const { join, desktop, shot } = await openDisplay(t, { layout: 'floating' });
  const app = await join();
  const parent = await app.window({ paint: RED });
  await app.window({ width: 4, height: 4, setUp: ({ toplevel }) => toplevel.setParent(parent.toplevel) });
  await (await join()).window({ paint: GREEN });
  desktop.focus(desktop.windows[1], 'controller');
  t.equal((await shot()).at(81, 41), RED);
});

t.test('a grab that was asked for with the focus cannot take it back later', async (t) => {
  const { join, seat } = await openDisplay(t);
  const [app, victim] = [await join(), await join()];
  const window = await app.window();
  const { keyboard } = await app.devices();
  const { positioner } = await app.menu(window.xdg);
  const surface = app.surface();
  const popup = app.the('xdg_wm_base').getXdgSurface(surface).getPopup(window.xdg, positioner);
  popup.grab(app.the('wl_seat'), keyboard.last('enter')[0]);
  await app.roundtrip();
  await victim.window();
  await app.heard(keyboard);
  surface.draw(20, 20);
  await app.roundtrip();
  seat.input({ type: 'key', key: KEY_A, pressed: true });
  t.same([await app.heard(keyboard), popup.all('popup_done').length], [[], 1]);
});

t.test('a popup that is too wide slides only until it covers the output', async (t) => {
  const app = await (await openDisplay(t)).join();
  const { popup, positioner } = await app.menu((await app.window()).xdg);
  positioner.setSize(300, 20);
  positioner.setConstraintAdjustment(1);
  popup.reposition(positioner, 0);
  t.equal((await popup.next('configure'))[0], -100);
});

t.test('only a floating window draws its own title bar, and not if it has no preference', async (t) => {
  for (const [layout, mode] of [
    ['kiosk', SERVER_SIDE],
    ['floating', CLIENT_SIDE],
  ]) {
    const app = await (await openDisplay(t, { layout })).join();
    const decoration = decorate(app, await app.toplevel());
    decoration.setMode(SERVER_SIDE);
    decoration.setMode(CLIENT_SIDE);
    decoration.unsetMode();
    await app.roundtrip();
    t.same(decoration.all('configure').flat(), [mode, mode, mode, SERVER_SIDE], layout);
  }
});

const DECORATION = 'zxdg_toplevel_decoration_v1';

for (const [mistake, blamed, code, make] of [
  [
    'a toplevel that goes before its decoration',
    DECORATION,
    2,
    async (app) => (await app.toplevel((window) => decorate(app, window))).toplevel.destroy(),
  ],
  [
    'a decoration for a window with a buffer',
    DECORATION,
    0,
    async (app) => decorate(app, await app.window()),
  ],
  [
    'a popup that goes before its child',
    'xdg_wm_base',
    2,
    async (app) => {
      const outer = await app.menu((await app.window()).xdg);
      await app.menu(outer.xdg);
      outer.popup.destroy();
    },
  ],
  [
    'a popup that becomes a toplevel',
    'xdg_wm_base',
    0,
    async (app) => {
      const { popup, xdg } = await app.menu((await app.window()).xdg);
      popup.destroy();
      xdg.getToplevel();
    },
  ],
  [
    'an acknowledgement before a role',
    'xdg_surface',
    1,
    (app) => app.the('xdg_wm_base').getXdgSurface(app.surface()).ackConfigure(1),
  ],
]) {
  t.test(`${mistake} is an error`, async (t) => {
    const app = await (await openDisplay(t)).join();
    await make(app);
    t.match(await app.error(), { interface: blamed, code });
  });
}

t.test("a click in a panel's menu leaves the keyboard with the menu", async (t) => {
  const { join, seat } = await openDisplay(t, { grants: ['layer-shell'] });
  const app = await join();
  const { keyboard } = await app.devices();
  const { layer } = await app.layer(2, RED, (it) => [it.setSize(200, 100), it.setKeyboardInteractivity(2)]);
  const menu = await app.menu(layer, { serial: keyboard.last('enter')[0] });
  click(seat, { x: 5, y: 5 });
  await app.roundtrip();
  t.equal(keyboard.last('enter')[1].id, menu.surface.id);
});

t.test('a layer surface that has been closed ignores changes', async (t) => {
  const { join, outputs } = await openDisplay(t, { grants: ['layer-shell'] });
  const app = await join();
  const { surface, layer } = await app.layer(2, RED, (it) => it.setSize(10, 10));
  outputs.configure(outputs.first, { enabled: false });
  await layer.next('closed');
  layer.setSize(0, 0);
  surface.commit();
  t.equal(await app.error(), undefined);
});
