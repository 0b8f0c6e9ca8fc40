// WAYGATE_FUZZ_RUNS makes it longer, and WAYGATE_FUZZ_SEED different.
import { Socket } from 'node:net';
import t from 'tap';
import { UniqueFd } from '../../dist/sys/fd.js';
import { dispose, Slot } from '../../dist/sys/scope.js';
import { GRANTS } from '../../dist/wire/access.js';
import { X11Toplevel } from '../../dist/xwayland/wm/toplevel.js';
import { scratch } from '../support/gate.js';
import { watchVulkan } from '../support/gpu.js';
import { SEED } from '../support/properties.js';
import { waitFor } from '../support/wait.js';
import { openX11 } from '../xwayland/support.js';
import { addBystander, restore } from './bystander.js';
import { Dice, RUNS } from './dice.js';
import { disturb } from './disturb.js';
import { Experience, Monkey } from './monkey.js';
import { connectX, XMonkey } from './x11-monkey.js';

t.setTimeout(240_000 + 2000 * RUNS);

/** Does one thing that a task bar, a test or a Wayland client does to X clients. */
function meddle({ desktop, scene, seat }, copier, dice) {
  const window = dice.pick(desktop.windows);
  const state = { [dice.pick(['minimized', 'maximized', 'fullscreen'])]: dice.below(2) === 0 };
  const [selection, choose] = dice.pick([
    [seat.clipboard, 'setSelection'],
    [seat.primary, 'setPrimarySelection'],
  ]);
  // The largest is pasted in pieces.
  const content = Buffer.alloc(dice.pick([0, 9, 150_000]), 0xc3);
  const locked = dice.below(8) === 0;
  function copy() {
    const source = copier.app.the('ext_data_control_manager_v1').createDataSource();
    source.offer('text/plain');
    source.listen('cancelled', () => source.destroy());
    source.listen('send', (_, fd) =>
      new Socket({ fd: fd.release(), readable: false }).on('error', () => {}).end(content),
    );
    copier[choose](source);
  }
  function paste() {
    const sink = UniqueFd.open('/dev/null', 'w');
    selection.source?.send('text/plain', sink);
    dispose(sink);
  }
  dice.pick([
    () => desktop.focus(window, 'controller'),
    () => desktop.request(window, state),
    () => window.ping(() => {}),
    () => (scene.locked = locked),
    copy,
    paste,
  ])();
}

for (const [layout, renderer] of [
  ['kiosk', 'vulkan'],
  ['floating', 'pixman'],
]) {
  t.test(`any X requests in any order (${layout}, ${renderer}, seed ${SEED})`, async (t) => {
    watchVulkan(t);
    const world = await openX11(t, { layout, renderer });
    const { desktop, clock, logs, until } = world;
    const check = await addBystander(t, world);
    const x = await world.joinX();
    const app = await world.join({ grants: ['clipboard'] });
    const copier = Object.assign(app.the('ext_data_control_manager_v1').getDataDevice(app.the('wl_seat')), {
      app,
    });

    const [dice, screens, troop] = [new Dice(SEED + layout.length), new Slot(), []];
    const habitat = { dice: new Dice(SEED), experience: new Experience(), directory: scratch(t).path, clock };
    let [mapped, wayland] = [0];
    desktop.mapped.on((window) => (mapped += window instanceof X11Toplevel));
    const xwayland = world.xwayland();
    xwayland.failed.on(({ message }) => t.fail(`Xwayland got a protocol error: ${message}`));

    for (let step = 0; step < RUNS * 8 && world.xwayland() === xwayland; step++) {
      // All X clients here are one process, so from then on every menu has a window to belong to.
      if (step === RUNS * 4) x.map('bystander', { WM_PROTOCOLS: [x.atoms.WM_DELETE_WINDOW] });
      const index = dice.below(2);
      const ownDice = new Dice(dice.below(2 ** 30));
      if (dice.below(100) === 0 || !troop[index]?.alive) {
        dispose(troop[index]);
        troop[index] = new XMonkey(await connectX(world.env), ownDice, troop);
      }
      await troop[index].step();
      if (dice.below(3) === 0) await disturb(world, dice, screens);
      if (dice.below(4) === 0) meddle(world, copier, dice);
      // Without a pause, few windows would live until they are shown.
      if (dice.below(8) === 0) await waitFor('the clock', (resolve) => clock.after(5, resolve));

      // What a Wayland monkey sends depends on when it hears of the X windows, so it joins only the long runs.
      if (!process.env.WAYGATE_FUZZ_RUNS) continue;
      const grants = GRANTS.filter((grant) => grant !== 'session-lock');
      if (!wayland) await (wayland = new Monkey(await world.join({ grants }), habitat)).settleIn();
      if (await wayland.step()) wayland = undefined;
    }
    [...troop, wayland?.app, screens].forEach(dispose);
    t.same(
      logs.filter(({ component }) => component === 'X11'),
      [],
    );
    if (!t.ok(world.xwayland() === xwayland, 'Xwayland has lived')) return;
    // How many are shown before they go again depends on how fast Xwayland is.
    t.ok(mapped > RUNS / 10, `${mapped} X windows were shown`);

    restore(world);
    // A minimized window would hide the barrier's popup, and would close without a change of the scene.
    for (const window of desktop.windows) desktop.focus(window, 'controller');
    await until(() => desktop.windows.length <= 2);
    await world.barrier(x);
    t.ok(
      desktop.windows.some(({ title }) => title === 'bystander'),
      'the X bystander has kept its window',
    );
    x.map('last');
    const last = await world.shown('last');
    t.ok(desktop.active === last, 'and can show another');
    dispose(x);
    await until(() => desktop.windows.length === 1);
    await check();
  });
}
