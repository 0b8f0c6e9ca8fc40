// A well-behaved client never reaches a limit by running for a long time.
import t from 'tap';
import { HeadlessScreen } from '../../dist/backend/headless.js';
import { dispose } from '../../dist/sys/scope.js';
import { BUDGETS, LIMITS } from '../../dist/wire/limits.js';
import { openDisplay } from '../support/display.js';
import { startProcess } from '../support/processes.js';
import { nextEvent, until } from '../support/wait.js';
import { openX11 } from '../xwayland/support.js';
import { times } from './daemon.js';

function plug({ outputs, clock }) {
  return outputs.plug(new HeadlessScreen('SIDE-1', { width: 90, height: 70, refresh: 240_000 }, clock));
}

t.test('gtk3-demo and Xwayland outlive any number of replugs', async (t) => {
  const world = await openX11(t);
  const { server, outputs, desktop } = world;
  await world.joinX();
  startProcess(t, ['gtk3-demo'], { env: { ...world.env, GDK_BACKEND: 'wayland', NO_AT_BRIDGE: '1' } });
  await nextEvent(desktop.mapped);
  const clients = [...server.clients];
  const held = () => clients.map(({ account }) => account.held('subscriptions'));
  const before = held();
  // Each binds the output, and then asks for its xdg_output.
  const allKnowIt = () =>
    until(() => held().every((count, index) => count >= before[index] + 2), { on: server.syncing });

  for (let round = 0; round < BUDGETS.subscriptions / 2 + 10; round++) {
    const cable = plug(world);
    await allKnowIt();
    const output = outputs.enabled.at(-1);
    outputs.configure(output, { enabled: false });
    outputs.configure(output, { enabled: true });
    await allKnowIt();
    dispose(cable);
  }
  t.same([clients.map(({ connected }) => connected), held(), world.logs], [[true, true], before, []]);
});

t.test('a withdrawn object is inert, and its client can still name it and destroy it', async (t) => {
  const world = await openDisplay(t);
  const app = await world.join({ grants: ['output-control'] });
  const held = () => ['objects', 'withdrawn objects'].map((name) => app.peer.account.held(name));
  const manager = app.bind('zwlr_output_manager_v1', { version: 1 });
  const xdg = app.the('zxdg_output_manager_v1');
  await app.roundtrip();
  const [objects] = held();

  const cable = plug(world);
  await app.roundtrip();
  const { name } = [...app.globals.values()].at(-1);
  const output = app.bind('wl_output', { name });
  await app.roundtrip();
  dispose(cable);
  const late = app.bind('wl_output', { name, version: 4 });
  await app.roundtrip();
  t.same(manager.last('head')[0].last('finished'), []);
  t.same(held(), [objects, 4], 'two outputs, a head and its mode');

  xdg.getXdgOutput(late).destroy();
  t.same([await app.error(), held()], [undefined, [objects, 4]]);
  for (const gone of [output, late]) gone.release();
  t.same([await app.error(), held()], [undefined, [objects, 2]]);
});

t.test('a client that asks for a registry again and again keeps its first and its latest', async (t) => {
  const world = await openDisplay(t);
  const app = await world.join();
  const registries = [app.registry, ...times(2 * LIMITS.registries, () => app.display.getRegistry())];
  await app.roundtrip();
  for (const registry of registries) registry.take();
  plug(world);
  await app.roundtrip();
  const told = registries.map(({ events }) => events.length);
  t.same([told[0], told.at(-1), told.filter(Boolean).length], [1, 1, LIMITS.registries]);
});
