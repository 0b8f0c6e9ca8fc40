import t from 'tap';
import { HeadlessScreen } from '../../dist/backend/headless.js';
import { openDisplay } from '../support/display.js';

const [EXT, WLR] = ['ext_foreign_toplevel_list_v1', 'zwlr_foreign_toplevel_manager_v1'];
const titled = (title) => ({ setUp: ({ toplevel }) => toplevel.setTitle(title) });

async function handles(list) {
  await list.client.roundtrip();
  return list.all('toplevel').flat();
}

t.test('a handle follows a window from its map to its unmap', async (t) => {
  const { join } = await openDisplay(t);
  const [app, bar] = [await join(), await join({ grants: ['window-list'] })];
  const { surface, toplevel } = await app.window(titled('one'));
  await app.toplevel();
  const [list, twin] = [bar.bind(EXT), bar.bind(EXT)];
  const [handle, ...others] = await handles(list);
  const [identifier] = handle.last('identifier');
  t.match(identifier, /^[!-~]{1,32}$/);
  t.same(
    [others, handle.take()],
    [[], [['identifier', identifier], ['title', 'one'], ['app_id', ''], ['done']]],
  );
  t.same((await handles(twin))[0].last('identifier'), [identifier]);

  toplevel.setAppId('editor');
  await app.window();
  await bar.roundtrip();
  t.same(handle.take(), [['app_id', 'editor'], ['done']], 'a change of focus is nothing to this list');

  twin.stop();
  twin.stop();
  await bar.roundtrip();
  surface.draw(null);
  surface.commit();
  await app.roundtrip();
  surface.draw(10, 10);
  await app.roundtrip();
  const again = (await handles(list))[2];
  t.not(again.last('identifier')[0], identifier, 'mapped again, it is another window');
  t.same(handle.take(), [['closed']]);
  t.same(
    [(await handles(twin))[0].all('closed').length, twin.take().map(([name]) => name)],
    [1, ['toplevel', 'toplevel', 'finished']],
  );
});

for (const kind of [EXT, WLR]) {
  t.test(`${kind} stands still while the session is locked`, async (t) => {
    const { join } = await openDisplay(t);
    const [app, bar] = [await join(), await join({ grants: ['window-list', 'session-lock'] })];
    const windows = [await app.window(titled('kept')), await app.window(titled('doomed'))];
    const list = bar.bind(kind);
    const [kept, doomed] = await handles(list);
    [list, kept, doomed].forEach((proxy) => proxy.take());
    const lock = bar.the('ext_session_lock_manager_v1').lock();
    await lock.next('locked');

    windows[0].toplevel.setTitle('a secret');
    windows[0].toplevel.setTitle('renamed');
    windows[1].toplevel.destroy();
    (await app.window(titled('came and went'))).toplevel.destroy();
    await app.window(titled('new'));
    const late = bar.bind(kind);
    for (const proxy of [late, list, kept, doomed]) t.same(await bar.heard(proxy), []);

    lock.unlockAndDestroy();
    const titles = async (of) => (await handles(of)).map((handle) => handle.all('title').join());
    t.same([await titles(list), await titles(late)], [['new'], ['renamed', 'new']]);
    t.same([kept.all('title'), doomed.take()], [[['renamed']], [['closed']]]);
  });
}

t.test('a task bar hears of every output that a window is on', async (t) => {
  const { join, outputs, desktop, clock } = await openDisplay(t, {
    layout: 'floating',
    grants: ['window-list'],
  });
  const side = new HeadlessScreen('SIDE-1', { width: 90, height: 100, refresh: 60_000 }, clock);
  const plug = outputs.plug(side);
  t.teardown(() => [plug, side].forEach((one) => one[Symbol.dispose]()));
  const app = await join();
  const bound = [...app.globals.values()]
    .filter((global) => global.interface === 'wl_output')
    .map(({ name }) => app.bind('wl_output', { name }));
  await app.window();
  const [handle] = await handles(app.the(WLR));
  async function after(change) {
    handle.take();
    change(desktop.windows[0]);
    await app.roundtrip();
    return handle
      .take()
      .flatMap(([name, output]) => (name.startsWith('output') ? `${name} ${bound.indexOf(output)}` : []));
  }
  t.same(await after((window) => desktop.move(window, { x: 170, y: 0 })), ['output_enter 1']);
  t.same(await after((window) => desktop.move(window, { x: 210, y: 0 })), ['output_leave 0']);
  t.same(await after((window) => desktop.request(window, { minimized: true })), []);
});

t.test("a dialog keeps its parent when the task bar destroys the parent's handle", async (t) => {
  const app = await (await openDisplay(t, { grants: ['window-list'] })).join();
  const main = await app.window();
  const dialog = await app.window({ setUp: ({ toplevel }) => toplevel.setParent(main.toplevel) });
  const [parent, child] = await handles(app.the(WLR));
  t.equal(child.last('parent')[0], parent);
  child.take();
  parent.destroy();
  dialog.toplevel.setTitle('Save');
  t.same(await app.heard(child), ['title', 'done']);
});
