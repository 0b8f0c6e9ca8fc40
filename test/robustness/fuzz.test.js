// WAYGATE_FUZZ_RUNS makes it longer, and WAYGATE_FUZZ_SEED different.
import { mkdtempSync, rmSync } from 'node:fs';
import t from 'tap';
import { memoryFile, UniqueFd } from '../../dist/sys/fd.js';
import { dispose, Slot } from '../../dist/sys/scope.js';
import { send } from '../../dist/sys/socket.js';
import { GRANTS } from '../../dist/wire/access.js';
import { words } from '../../dist/wire/codec.js';
import { ManualClock } from '../support/clock.js';
import { openDisplay } from '../support/display.js';
import { watchVulkan } from '../support/gpu.js';
import { SEED } from '../support/properties.js';
import { Dice, disturb, Experience, Monkey } from './monkey.js';

const RUNS = Number(process.env.WAYGATE_FUZZ_RUNS ?? 150);
const IMPLEMENTATION_ERROR = { interface: 'wl_display', code: 3 };
const FRAME_KINDS =
  `wp_fifo_v1 wp_commit_timer_v1 wp_alpha_modifier_surface_v1 wp_color_representation_surface_v1
  ext_foreign_toplevel_list_v1 ext_foreign_toplevel_image_capture_source_manager_v1
  ext_image_copy_capture_frame_v1`.split(/\s+/);
t.setTimeout(240_000 + 2000 * RUNS);

/** A display with one well-behaved client, which `check` shows to be as well off as at the start. */
async function withBystander(t, options) {
  const world = await openDisplay(t, { clock: new ManualClock(), ...options });
  const bystander = await world.join();
  const { surface } = await bystander.window();
  await bystander.devices();
  bystander.the('wl_data_device_manager').getDataDevice(bystander.the('wl_seat'));

  async function check() {
    const { server, scene, desktop, outputs, clock } = world;
    for (const client of server.clients) if (client !== bystander.peer) dispose(client);
    // A dead locker leaves the session locked, as it must.
    scene.locked = false;
    desktop.activate(desktop.windows[0]);
    for (const output of outputs.connected) outputs.configure(output, { enabled: true, powered: true });
    const frame = surface.frame();
    surface.commit();
    await bystander.roundtrip();
    clock.advance(2e6);
    t.same(await bystander.heard(frame), ['done'], 'the bystander still gets frames');
    const shown = scene.nodes.filter(({ content }) => content.client);
    t.same([shown.length, desktop.windows.length], [1, 1], 'and nothing else is left');
  }
  return { ...world, bystander, check };
}

for (const [layout, renderer] of [
  ['kiosk', 'pixman'],
  ['floating', 'vulkan'],
]) {
  t.test(`any requests in any order (${layout}, ${renderer}, seed ${SEED})`, async (t) => {
    watchVulkan(t);
    const world = await withBystander(t, { layout, renderer });
    const [dice, experience, screens] = [new Dice(SEED + layout.length), new Experience(), new Slot()];
    const directory = mkdtempSync('/tmp/waygate-test-');
    t.teardown(() => rmSync(directory, { recursive: true }));
    const monkeys = [];
    const blamedOnUs = [];

    for (let step = 0; step < RUNS * 40; step++) {
      const index = dice.below(2);
      if (!monkeys[index]) {
        // A lock hides everything from then on, so it is left for the end.
        const grants = GRANTS.filter((grant) => grant !== 'session-lock' || step > RUNS * 32);
        monkeys[index] = new Monkey(await world.join({ grants }), dice, experience, directory);
        await monkeys[index].settleIn();
      }
      if (dice.below(3) === 0) await disturb(world, dice, screens);
      const error = await monkeys[index].step();
      if (error?.interface === IMPLEMENTATION_ERROR.interface && error.code === IMPLEMENTATION_ERROR.code)
        blamedOnUs.push(step);
      if (error || dice.below(400) === 0) {
        dispose(monkeys[index].app);
        monkeys[index] = undefined;
      }
    }
    t.same(blamedOnUs, []);
    t.ok(experience.survived.length > 140, `${experience.survived.length} kinds of request were carried out`);
    for (const kind of [
      'xdg_dialog_v1',
      'zxdg_exporter_v2',
      'zxdg_imported_v2',
      'zwp_pointer_gestures_v1',
      ...FRAME_KINDS,
    ])
      t.ok(
        experience.survived.some((request) => request.startsWith(`${kind}.`)),
        `also of ${kind}`,
      );
    await world.check();
  });
}

t.test(`any bytes, with any fds (seed ${SEED})`, async (t) => {
  const world = await withBystander(t);
  const dice = new Dice(SEED);
  const file = memoryFile(4096);
  const word = () => dice.pick([dice.below(12), dice.below(12), dice.below(2 ** 32), 0xffffffff]);
  for (let run = 0; run < RUNS * 2; run++) {
    const app = await world.join({ grants: ['clipboard', 'layer-shell'] });
    await app.window({ width: 4, height: 4 });
    // It could make no sense of the replies.
    app.connection.paused = true;
    const socket = UniqueFd.dup(app.fd);
    for (let count = dice.below(6); count >= 0; count--) {
      const body = Array.from({ length: dice.below(7) }, word);
      const bytes = words([
        1 + dice.below(12),
        dice.below(8) ? ((8 + 4 * body.length) << 16) | dice.below(8) : word(),
        ...body,
      ]);
      send(
        socket,
        bytes,
        0,
        dice.below(8) ? bytes.length : 1 + dice.below(bytes.length),
        Array(dice.below(3)).fill(file),
      );
    }
    [socket, app].forEach(dispose);
    await app.peer.closed.next();
  }
  dispose(file);
  await world.check();
});
