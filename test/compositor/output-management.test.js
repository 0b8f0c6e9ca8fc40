import t from 'tap';
import { HeadlessScreen } from '../../dist/backend/headless.js';
import { GRANTS } from '../../dist/wire/access.js';
import { openDisplay } from '../support/display.js';

/** Two outputs side by side, and a client that configures them. */
async function setUp(t) {
  const world = await openDisplay(t, { grants: GRANTS });
  const screen = new HeadlessScreen('SIDE-1', { width: 100, height: 100, refresh: 60_000 }, world.clock);
  world.scope.use(world.outputs.plug(screen));
  const app = await world.join();
  const manager = app.the('zwlr_output_manager_v1');
  const output = app.the('wl_output');
  const [serial] = await manager.next('done');
  const heads = manager.all('head').flat();
  await app.heard(output);
  manager.take();

  /** Swaps the two, and scales the first. */
  function swap() {
    const configuration = manager.createConfiguration(serial);
    const [first, second] = heads.map((head) => configuration.enableHead(head));
    first.setPosition(100, 0);
    first.setScale(2);
    second.setPosition(0, 0);
    return { configuration, first };
  }
  return { ...world, screen, app, manager, output, serial, heads, swap };
}

t.test('a configuration of several outputs is announced once', async (t) => {
  const { app, manager, output, outputs, swap } = await setUp(t);
  const { configuration } = swap();
  configuration.apply();
  t.same([await app.heard(configuration), await app.heard(manager)], [['succeeded'], ['done']]);
  t.same([output.all('done').length, outputs.enabled.map(({ rect }) => rect.x)], [1, [100, 0]]);
});

t.test(
  'one that a screen refuses at the last moment is never announced, and leaves nothing behind',
  async (t) => {
    const { app, manager, output, outputs, screen, swap } = await setUp(t);
    screen.commit = () => ({ ok: false, error: new Error('The card refuses.') });
    const { configuration, first } = swap();
    first.setCustomMode(400, 300, 0);
    configuration.apply();
    t.same([await app.heard(configuration), manager.take(), output.take()], [['failed'], [], []]);
    t.same(outputs.first.rect, { x: 0, y: 0, width: 200, height: 100 });
  },
);

t.test("a panel's reserved space does not cancel a configuration", async (t) => {
  const { app, manager, swap } = await setUp(t);
  await app.layer(2, 0, (layer) => [
    layer.setAnchor(0b1101),
    layer.setSize(0, 10),
    layer.setExclusiveZone(10),
  ]);
  const { configuration } = swap();
  configuration.test();
  t.same([await app.heard(configuration), manager.take()], [['succeeded'], []]);
});

t.test("a configuration's heads are destroyed with it", async (t) => {
  const { app, swap } = await setUp(t);
  const { configuration, first } = swap();
  const deleted = [];
  app.display.listen('delete_id', (id) => deleted.push(id));
  configuration.destroy();
  await app.roundtrip();
  t.ok(deleted.includes(first.id));
});

t.test('adaptive sync is set only once', async (t) => {
  const { app, swap } = await setUp(t);
  const { first } = swap();
  first.setAdaptiveSync(0);
  first.setAdaptiveSync(0);
  t.match(await app.error(), { interface: 'zwlr_output_configuration_head_v1', code: 1 });
});

t.test('the power mode is reported only when it changes', async (t) => {
  const { app, output, swap } = await setUp(t);
  const power = app.the('zwlr_output_power_manager_v1').getOutputPower(output);
  swap().configuration.apply();
  power.setMode(0);
  await app.roundtrip();
  t.same(power.all('mode').flat(), [1, 0]);
});

t.test('one head is disabled while another takes a listed mode', async (t) => {
  const { app, manager, outputs, serial, heads } = await setUp(t);
  const configuration = manager.createConfiguration(serial);
  configuration.disableHead(heads[0]);
  configuration.enableHead(heads[1]).setMode(heads[1].last('mode')[0]);
  configuration.apply();
  t.same(await app.heard(configuration), ['succeeded']);
  t.same(
    outputs.enabled.map(({ name, rect }) => [name, rect.width]),
    [['SIDE-1', 100]],
  );
});
