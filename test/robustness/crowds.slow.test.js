// What many connections or devices can do together, although each keeps within its limits.
import { on } from 'node:events';
import { createInterface } from 'node:readline';
import t from 'tap';
import { systemClock } from '../../dist/sys/clock.js';
import { memoryFile, UniqueFd } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { send } from '../../dist/sys/socket.js';
import { LIMITS, TOTALS } from '../../dist/wire/limits.js';
import { ManualClock } from '../support/clock.js';
import { openDisplay } from '../support/display.js';
import { succeed } from '../support/processes.js';
import { nextEvent, waitFor } from '../support/wait.js';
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

t.test('unread events have a total, and a client that reads is spared', async (t) => {
  const { join, server, logs } = await openDisplay(t);
  const app = await join({ credentials: { pid: 1, uid: 1, gid: 1, groups: [] } });
  const held = () => [...server.clients].reduce((sum, { connection }) => sum + connection.queuedBytes, 0);
  const total = TOTALS['bytes of unread events'];
  const [size, name] = [LIMITS.unreadBytes - (1 << 20), 'x'.repeat(4000)];
  let most = 0;
  for (let sent = 0; sent < 1.2 * total; sent += size) {
    const hog = await join();
    const bound = nextEvent(server.dispatched);
    hog.display.getRegistry();
    const [, , [registry]] = await bound;
    hog.connection.paused = true;
    times(size / name.length, () => registry.sendGlobal(999, name, 1));
    await app.roundtrip();
    most = Math.max(most, held());
  }
  t.ok(most > total / 2 && most <= total, `${most >> 20} MiB`);
  t.match(logs[0].reason, `together have more than ${total} bytes of unread events`);
  await t.resolves(draws(app));
});

/** Asks for keymaps, and returns the socket, which nobody reads. */
function stall(app, keymaps) {
  const socket = UniqueFd.dup(app.fd);
  times(keymaps, () => app.the('wl_seat').getKeyboard().release());
  app.close();
  return socket;
}

t.test('a process that leaves fds unread cannot keep them from another', async (t) => {
  // With either capability, the kernel would not count the daemon's fds.
  const drop = process.getuid() === 0 ? 'set -- setpriv --bounding-set=-sys_resource,-sys_admin "$@";' : '';
  const { daemon, join, path } = await serve(t, `ulimit -n 4096; ${drop}`, '--log-level=warn');
  const warnings = on(createInterface(daemon.stderr), 'line');
  for (let i = 0; i < 12; i++) {
    const socket = stall(await join(), LIMITS.unreadFds + 1);
    t.teardown(() => dispose(socket));
    t.match((await waitFor('a warning', warnings.next())).value[0], /over the limit/);
  }
  const { stdout } = await succeed(['wayland-info'], { env: { WAYLAND_DISPLAY: path } });
  t.match(stdout, /keyboard repeat rate/);
});

t.test('a process, a sandbox and a user each have a share, until the fds are gone', async (t) => {
  const clock = new ManualClock();
  t.capture(systemClock, 'after', (...args) => clock.after(...args));
  const { join, server } = await openDisplay(t);
  const as = (uid, pid, appId) => ({
    credentials: { uid, pid, gid: 1, groups: [] },
    sandbox: appId && { appId },
  });
  const sockets = [];
  async function refusal(access) {
    const app = await join(access);
    app.the('wl_seat').getKeyboard();
    const error = await app.error();
    app.close();
    return error?.message;
  }
  /** Each is disconnected with one fd unread, and with its own socket on the way to the server. */
  async function useUpShare(access) {
    for (let i = 0; i < 32; i++) {
      const app = await join(access);
      const socket = stall(app, 1);
      while (app.peer.connection.unreadFds === 0) await nextEvent(server.dispatched);
      send(socket, Buffer.of(1), 0, 1, [socket]);
      dispose(app.peer);
      sockets.push(socket);
    }
  }

  await useUpShare(as(1, 1, 'app'));
  t.match(await refusal(as(1, 1, 'app')), /process 1 of uid 1 has left \d+ fds unread/);
  await useUpShare(as(1, 2, 'app'));
  t.match(await refusal(as(1, 3, 'app')), /sandbox "app" of uid 1 has left/);
  for (let pid = 3; pid <= 8; pid++) await useUpShare(as(1, pid));
  t.match(await refusal(as(1, 9)), /: uid 1 has left/);
  t.equal(await refusal(as(2, 10)), undefined, 'another user');

  sockets.forEach(dispose);
  t.equal(await refusal(as(1, 1, 'app')), undefined, 'once the sockets are closed');
  clock.advance(1000);
  t.equal(clock.pending, 0, 'and then no timer runs');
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
