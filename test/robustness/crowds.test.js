// What many connections or devices can do together, although each keeps within its limits.
import t from 'tap';
import { systemClock } from '../../dist/sys/clock.js';
import { memoryFile } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { send } from '../../dist/sys/socket.js';
import { openDisplay } from '../support/display.js';
import { draws, serve, times } from './daemon.js';

t.test('clients cannot take all fds or mappings between them', async (t) => {
  const file = memoryFile(4096);
  t.teardown(() => dispose(file));
  const hogs = {
    'file descriptors': [
      'ulimit -n 1024;',
      8,
      (app) => send({ get: () => app.fd }, Buffer.of(1), 0, 1, Array(200).fill(file)),
    ],
    'shared memory pools': [
      '',
      9,
      async (app) => {
        for (let batch = 0; batch < 20; batch++) {
          times(200, () => app.the('wl_shm').createPool(file, 4096));
          if (await app.error()) return;
        }
      },
    ],
  };
  for (const [what, [shell, count, grab]] of Object.entries(hogs)) {
    const { join } = await serve(t, shell);
    const [app, ends] = [await join(), []];
    for (let i = 0; i < count; i++) {
      const hog = await join();
      ends.push(hog.closed);
      await grab(hog);
    }
    t.match(await Promise.race(ends), {
      code: 2,
      message: new RegExp(`together have more than \\d+ ${what}`),
    });
    await t.resolves(draws(app), what);
  }
});

/** Gives a client a large selection to set, and returns its device and source. */
function copier(app) {
  const manager = app.the('wl_data_device_manager');
  const source = manager.createDataSource();
  times(8, (i) => source.offer(String(i).repeat(3900)));
  return { source, device: manager.getDataDevice(app.the('wl_seat')) };
}

for (const manager of ['wl_data_device_manager', 'ext_data_control_manager_v1']) {
  t.test(`a stalled client of ${manager} gets the latest selection, however many set one`, async (t) => {
    const { join } = await openDisplay(t);
    const victim = await join({ grants: ['clipboard'] });
    await victim.window();
    const device = victim.the(manager).getDataDevice(victim.the('wl_seat'));
    await victim.roundtrip();
    victim.connection.paused = true;
    for (let i = 0; i < 30; i++) {
      const pest = await join();
      const { device, source } = copier(pest);
      source.offer(`text/${i}`);
      device.setSelection(source, 0);
      await pest.roundtrip();
    }
    t.ok(victim.peer.connection.queuedBytes < 300_000);
    victim.connection.paused = false;
    await victim.roundtrip();
    await victim.roundtrip();
    t.same(device.last('selection')[0].last('offer'), ['text/29']);
  });
}

t.test('handing the focus to a client with many devices costs a short rest at most', async (t) => {
  const { join } = await openDisplay(t);
  const [pest, victim] = [await join(), await join()];
  await pest.window();
  const { toplevel } = await victim.window();
  const { device, source } = copier(pest);
  times(200, () => pest.the('wl_data_device_manager').getDataDevice(pest.the('wl_seat')));
  device.setSelection(source, 0);
  await pest.roundtrip();
  pest.connection.paused = true;
  const timers = t.capture(systemClock, 'after', systemClock.after);
  toplevel.destroy();
  await victim.roundtrip();
  t.ok(pest.peer.connection.lagging);
  t.ok(Math.max(...timers().map(({ args }) => args[0])) <= 100);
});
