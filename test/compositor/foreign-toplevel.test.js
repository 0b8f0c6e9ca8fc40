// What a task bar can do to another client's window.
import t from 'tap';
import { BLACK, RED } from '../support/app.js';
import { openDisplay } from '../support/display.js';

const [MAXIMIZED, FULLSCREEN, ACTIVATED] = [1, 2, 4];

t.test('a task bar maximizes, minimizes, activates and closes a window', async (t) => {
  const { join, shot } = await openDisplay(t, { layout: 'floating' });
  const [app, bar] = [await join(), await join({ grants: ['window-list'] })];
  const window = await app.window({ paint: RED });
  const [handle] = await bar.the('zwlr_foreign_toplevel_manager_v1').next('toplevel');
  async function statesAfter(request, ...args) {
    handle[request](...args);
    await bar.roundtrip();
    await app.roundtrip();
    return window.offer.states;
  }

  t.ok((await statesAfter('setMaximized')).includes(MAXIMIZED));
  t.notOk((await statesAfter('unsetMaximized')).includes(MAXIMIZED));
  t.ok((await statesAfter('setFullscreen', null)).includes(FULLSCREEN));
  t.notOk((await statesAfter('unsetFullscreen')).includes(FULLSCREEN));

  await statesAfter('setMinimized');
  t.equal((await shot()).at(100, 50), BLACK);
  t.ok((await statesAfter('activate', bar.the('wl_seat'))).includes(ACTIVATED));
  t.equal((await shot()).at(100, 50), RED);

  await statesAfter('close');
  t.same(window.toplevel.all('close'), [[]]);
});
