// xdg-dialog and xdg-foreign.
import t from 'tap';
import { LIMITS } from '../../dist/wire/limits.js';
import { BLUE, BTN_LEFT, RED } from '../support/app.js';
import { openDisplay } from '../support/display.js';

const SMALL = { width: 10, height: 10, paint: BLUE };

for (const layout of ['kiosk', 'floating']) {
  t.test(`a modal dialog keeps the keyboard (${layout})`, async (t) => {
    const { join, seat } = await openDisplay(t, { layout });
    const app = await join();
    const { keyboard } = await app.devices();
    const parent = await app.window();
    const child = await app.window({
      ...SMALL,
      setUp: ({ toplevel }) => toplevel.setParent(parent.toplevel),
    });
    const dialog = app.the('xdg_wm_dialog_v1').getXdgDialog(child.toplevel);
    async function focused() {
      await app.roundtrip();
      return keyboard.last('enter')[1] === child.surface ? 'dialog' : 'parent';
    }
    async function clickParent() {
      await app.roundtrip();
      seat.pointer.moveTo({ x: 82, y: 42 });
      for (const pressed of [true, false]) seat.pointer.button(BTN_LEFT, pressed);
      return focused();
    }

    t.equal(await clickParent(), 'parent', 'not until it is modal');
    dialog.setModal();
    t.same([await focused(), await clickParent()], ['dialog', 'dialog']);
    const token = app.the('xdg_activation_v1').getActivationToken();
    token.commit();
    app.the('xdg_activation_v1').activate((await token.next('done'))[0], parent.surface);
    t.equal(await focused(), 'dialog', 'also when the parent is activated');
    dialog.unsetModal();
    t.equal(await clickParent(), 'parent');
    dialog.setModal();
    dialog.destroy();
    t.equal(await clickParent(), 'parent', 'not once the dialog object has gone');
  });
}

t.test('a toplevel has one dialog object at a time, which outlives it', async (t) => {
  const { join, desktop } = await openDisplay(t);
  const app = await join();
  const manager = app.the('xdg_wm_dialog_v1');
  const [gone, window] = [await app.window(), await app.window()];
  const dialog = manager.getXdgDialog(gone.toplevel);
  gone.toplevel.destroy();
  dialog.setModal();
  manager.getXdgDialog(window.toplevel).destroy();
  manager.getXdgDialog(window.toplevel);
  t.same([await app.error(), desktop.windows.length], [undefined, 1]);
  manager.getXdgDialog(window.toplevel);
  t.match(await app.error(), { interface: 'xdg_wm_dialog_v1', code: 0 });
});

/** Exports a window, and imports it into another client. */
async function lend({ surface }, borrower) {
  const exported = surface.client.the('zxdg_exporter_v2').exportToplevel(surface);
  const [handle] = await exported.next('handle');
  return { exported, handle, imported: borrower.the('zxdg_importer_v2').importToplevel(handle) };
}

/** A program's window, and a portal's dialog for it. */
async function withPortal(t) {
  const world = await openDisplay(t);
  const [app, portal] = [await world.join({ sandbox: {} }), await world.join()];
  const window = await app.window({ paint: RED });
  const loan = await lend(window, portal);
  const dialog = await portal.window({
    ...SMALL,
    setUp: ({ surface }) => loan.imported.setParentOf(surface),
  });
  return { ...world, ...loan, app, portal, window, dialog };
}

t.test("a foreign dialog chooses its size, and stays in front of the other client's window", async (t) => {
  const { desktop, dialog, shot } = await withPortal(t);
  desktop.focus(desktop.windows[0], 'controller');
  const { at } = await shot();
  t.same([dialog.offer.width, at(100, 50), at(0, 0)], [0, BLUE, RED]);
});

for (const [cause, end, told] of [
  ['the export is destroyed', ({ exported }) => exported.destroy(), ['destroyed']],
  ['the window is destroyed', ({ window }) => window.toplevel.destroy(), ['destroyed']],
  ['the import is destroyed', ({ imported }) => imported.destroy(), []],
]) {
  t.test(`the relation ends when ${cause}`, async (t) => {
    const world = await withPortal(t);
    end(world);
    await world.app.roundtrip();
    t.same(
      [await world.portal.heard(world.imported), world.desktop.windows.at(-1).parent],
      [told, undefined],
    );
  });
}

t.test('the end of an import leaves a parent alone that was set since', async (t) => {
  const { desktop, portal, dialog, imported } = await withPortal(t);
  dialog.toplevel.setParent((await portal.window()).toplevel);
  imported.destroy();
  await portal.roundtrip();
  t.equal(desktop.windows.at(-1).parent.surface.client, portal.peer);
});

t.test('a handle works many times, until it is revoked', async (t) => {
  const { app, portal, exported, handle, dialog } = await withPortal(t);
  const importer = portal.the('zxdg_importer_v2');
  t.same(await portal.heard(importer.importToplevel(handle)), []);
  t.same(await portal.heard(importer.importToplevel('a guess')), ['destroyed']);
  exported.destroy();
  await app.roundtrip();
  const late = importer.importToplevel(handle);
  late.setParentOf(dialog.surface);
  t.same(await portal.heard(late), ['destroyed']);
});

t.test('a deep line of dialogs cannot get the client that joins it thrown out', async (t) => {
  const { app, portal, window, dialog, desktop } = await withPortal(t);
  let last = window;
  for (let depth = 0; depth < LIMITS.nesting; depth++) {
    const parent = last.toplevel;
    last = await app.window({ ...SMALL, setUp: ({ toplevel }) => toplevel.setParent(parent) });
  }
  (await lend(last, portal)).imported.setParentOf(dialog.surface);
  t.equal(await portal.error(), undefined);
  t.equal(desktop.windows.find(({ surface }) => surface.client === portal.peer).parent, desktop.windows[0]);
});

t.test('errors of xdg-foreign', async (t) => {
  const plain = await withPortal(t);
  plain.imported.setParentOf(plain.portal.surface());
  t.match(await plain.portal.error(), { interface: 'zxdg_imported_v2', code: 0 }, 'a child with no role');
  plain.app.the('zxdg_exporter_v2').exportToplevel((await plain.app.menu(plain.window.xdg)).surface);
  t.match(await plain.app.error(), { interface: 'zxdg_exporter_v2', code: 0 }, 'an export of a popup');

  const { app, window, dialog } = await withPortal(t);
  (await lend(dialog, app)).imported.setParentOf(window.surface);
  t.match(await app.error(), { interface: 'xdg_toplevel', code: 1 }, 'a circle');
});
