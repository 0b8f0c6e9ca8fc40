// WAYGATE_FUZZ_RUNS makes it longer, and WAYGATE_FUZZ_SEED different.
import t from 'tap';
import { memoryFile, UniqueFd } from '../../dist/sys/fd.js';
import { dispose, Slot } from '../../dist/sys/scope.js';
import { send } from '../../dist/sys/socket.js';
import { GRANTS } from '../../dist/wire/access.js';
import { words } from '../../dist/wire/codec.js';
import { ManualClock } from '../support/clock.js';
import { openDisplay } from '../support/display.js';
import { scratch } from '../support/gate.js';
import { watchVulkan } from '../support/gpu.js';
import { runsOr, SEED } from '../support/properties.js';
import { nextEvent } from '../support/wait.js';
import { specOf } from '../support/wayland-client.js';
import { addBystander } from './bystander.js';
import { Dice } from './dice.js';
import { disturb } from './disturb.js';
import { Experience, Monkey } from './monkey.js';

/** Each of their requests must be carried out at least once. */
const INTERFACES =
  `wp_fifo_v1 wp_commit_timer_v1 wp_alpha_modifier_surface_v1 wp_color_representation_surface_v1
  xdg_dialog_v1 zxdg_exporter_v2 zxdg_importer_v2 zxdg_imported_v2 zwp_pointer_gestures_v1 zwlr_gamma_control_v1
  ext_foreign_toplevel_list_v1 ext_foreign_toplevel_image_capture_source_manager_v1
  ext_output_image_capture_source_manager_v1 ext_image_copy_capture_manager_v1 ext_image_copy_capture_session_v1
  ext_image_copy_capture_cursor_session_v1 ext_image_copy_capture_frame_v1`.split(/\s+/);
/** These come only at the end of a sequence of valid requests. */
const EVENTS = `ext_image_copy_capture_frame_v1.ready ext_image_copy_capture_frame_v1.failed
  ext_image_copy_capture_session_v1.stopped ext_image_copy_capture_cursor_session_v1.position
  zwlr_screencopy_frame_v1.ready zwlr_gamma_control_v1.failed zxdg_imported_v2.destroyed
  zwp_pointer_gesture_swipe_v1.update zwp_pointer_gesture_pinch_v1.update zwp_pointer_gesture_hold_v1.end
  wp_presentation_feedback.presented`.split(/\s+/);
/** With fewer runs, the fuzzer does not meet every event that it must. */
const RUNS = runsOr(150);
t.setTimeout(240_000 + 2000 * RUNS);

async function withBystander(t, options) {
  const world = await openDisplay(t, { clock: new ManualClock(), ...options });
  return { ...world, check: await addBystander(t, world) };
}

for (const [layout, renderer] of [
  ['kiosk', 'pixman'],
  ['floating', 'vulkan'],
]) {
  t.test(`any requests in any order (${layout}, ${renderer}, seed ${SEED})`, async (t) => {
    watchVulkan(t);
    const world = await withBystander(t, { layout, renderer });
    const [dice, experience, screens] = [new Dice(SEED + layout.length), new Experience(), new Slot()];
    const habitat = { dice, experience, directory: scratch(t).path, clock: world.clock };
    const monkeys = [];

    for (let step = 0; step < RUNS * 40; step++) {
      const index = dice.below(2);
      if (!monkeys[index]) {
        // A lock hides everything from then on, so it is left for the end.
        const grants = GRANTS.filter((grant) => grant !== 'session-lock' || step > RUNS * 32);
        monkeys[index] = new Monkey(await world.join({ grants }), habitat);
        await monkeys[index].settleIn();
      }
      if (dice.below(3) === 0) await disturb(world, dice, screens);
      const error = await monkeys[index].step();
      if (error || dice.below(400) === 0) {
        dispose(monkeys[index].app);
        monkeys[index] = undefined;
      }
    }
    t.ok(experience.survived.size > 140, `${experience.survived.size} kinds of request were carried out`);
    const requests = INTERFACES.flatMap((kind) =>
      specOf(kind).requests.flatMap(({ name, destructor }) => (destructor ? [] : `${kind}.${name}`)),
    );
    t.same(
      requests.filter((name) => !experience.survived.has(name)),
      [],
      'none of these was always refused',
    );
    t.same(
      EVENTS.filter((name) => !experience.heard.has(name)),
      [],
      'and each of these events came',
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
    await nextEvent(app.peer.closed);
  }
  dispose(file);
  await world.check();
});
