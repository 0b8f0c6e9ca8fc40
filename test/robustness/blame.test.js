// An exception ends the connection that it belongs to and no other, however it comes about.
import t from 'tap';
import { systemClock } from '../../dist/sys/clock.js';
import { dispose } from '../../dist/sys/scope.js';
import { openDisplay } from '../support/display.js';
import { nextEvent } from '../support/wait.js';
import { openX11 } from '../xwayland/support.js';
import { draws } from './daemon.js';

function fault() {
  throw new Error('a planted fault');
}

/** Each plants a fault for `app`, from within one of its requests. `other` is another client. */
const FAULTS = {
  'a timer': () => systemClock.after(1, fault),
  "a listener that another client's request calls": ({ desktop }) => desktop.mapped.on(fault),
  'a listener that a frame calls': ({ outputs }) => outputs.first.framed.on(fault),
  'a listener that the scene calls once it has settled': ({ scene }) => scene.settled.on(fault),
  'a deferred task': (_, client) => client.defer(fault),
};

for (const [where, plant] of Object.entries(FAULTS)) {
  t.test(`an exception in ${where}`, async (t) => {
    const world = await openDisplay(t);
    const [app, other] = [await world.join(), await world.join()];
    const planting = world.server.dispatched.on(({ client }) => {
      dispose(planting);
      const planted = plant(world, client);
      if (planted) client.display.scope.use(planted);
    });
    const [failed, gone] = [app.closed, nextEvent(app.peer.closed)];
    await app.error();
    await draws(other);
    t.match(await failed, { interface: 'wl_display', code: 3 });
    await gone;
    t.equal(await other.error(), undefined);
    t.match(world.logs.splice(0), [{ level: 'error', err: { message: 'a planted fault' } }]);
  });
}

t.test('an exception while one object is freed does not keep the others', async (t) => {
  const { join, desktop, server, logs } = await openDisplay(t);
  const app = await join();
  await app.window();
  await app.window();
  desktop.windows[1].resource.scope.defer(fault);
  app.close();
  await nextEvent(app.peer.closed);
  t.same([desktop.windows.length, server.ledger.root.held('objects'), logs.splice(0).length], [0, 0, 1]);
});

t.test('an exception in the X window manager, caused by a Wayland client, ends only Xwayland', async (t) => {
  const world = await openX11(t, { layout: 'floating' });
  const x = await world.joinX();
  x.map('one');
  const window = await world.shown('one');
  const app = await world.join();
  const gone = nextEvent(x.closed);
  Object.defineProperty(window.window, 'view', { get: fault, set() {} });
  await draws(app);
  await gone;
  t.equal(await app.error(), undefined);
  t.match(world.logs.splice(0), [{ component: 'X11', msg: 'a planted fault' }]);
});
