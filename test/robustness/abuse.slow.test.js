// Whatever one client does, the daemon and the others carry on. The daemon is a process of its own where that matters.
import { execFileSync } from 'node:child_process';
import { ftruncateSync, readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import t from 'tap';
import { LOOKUP_LIMITS } from '../../dist/policy/lookup-threads.js';
import { memoryFile } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { connect, send } from '../../dist/sys/socket.js';
import { BUDGETS, LIMITS, TOTALS } from '../../dist/wire/limits.js';
import { GREEN } from '../support/app.js';
import { openDisplay } from '../support/display.js';
import { nextEvent, until } from '../support/wait.js';
import { draws, serve, times } from './daemon.js';

t.test('past a limit, a client is told which, and all that it held is freed', async (t) => {
  const { join, scene, shot } = await openDisplay(t);
  await (await join()).window({ paint: GREEN });
  const file = memoryFile(0);
  ftruncateSync(file.get(), 2 ** 30);
  t.teardown(() => dispose(file));

  const chain = (app, link) => times(LIMITS.nesting + 2, () => app.surface()).reduce(link);
  const excesses = {
    objects: (app) => times(BUDGETS.objects, () => app.the('xdg_wm_base').createPositioner()),
    surfaces: (app) => times(BUDGETS.surfaces + 1, () => app.surface()),
    subscriptions: (app) => times(BUDGETS.subscriptions + 1, () => app.the('wl_seat').getPointer()),
    'bytes of shared memory': (app) => times(17, () => app.the('wl_shm').createPool(file, 2 ** 30)),
    'pixels on surfaces': (app) => {
      const buffer = app
        .the('wl_shm')
        .createPool(file, 2 ** 30)
        .createBuffer(0, 16384, 16384, 65536, 0);
      times(3, () => app.surface().draw(buffer));
    },
    'rectangles in one region': (app) => {
      const region = app.the('wl_compositor').createRegion();
      // A million rectangles that do not touch, by crossing a thousand stripes with a thousand gaps.
      times(1000, (i) => region.add(2 * i, 0, 1, 2000));
      times(1000, (i) => region.subtract(0, 2 * i, 2000, 1));
    },
    'subsurfaces more than': (app) =>
      chain(app, (parent, child) => (app.the('wl_subcompositor').getSubsurface(child, parent), child)),
    ' deep': (app) =>
      chain(app, (child, parent) => (app.the('wl_subcompositor').getSubsurface(child, parent), parent)),
    'popups more than': async (app) => {
      const positioner = app.the('xdg_wm_base').createPositioner();
      positioner.setSize(1, 1);
      positioner.setAnchorRect(0, 0, 1, 1);
      let { xdg } = await app.window();
      times(LIMITS.nesting + 1, () => {
        const [surface, parent] = [app.surface(), xdg];
        (xdg = app.the('xdg_wm_base').getXdgSurface(surface)).getPopup(parent, positioner);
        surface.draw(1, 1);
      });
    },
    'MIME types': (app) => {
      const source = app.the('wl_data_device_manager').createDataSource();
      times(10, (i) => source.offer(String(i).repeat(4000)));
    },
    'fds came without': async (app) => {
      const socket = { get: () => app.fd };
      times(3, () => send(socket, Buffer.of(1), 0, 1, Array(250).fill(file)));
      await app.closed;
    },
  };
  for (const [name, exceed] of Object.entries(excesses)) {
    const app = await join();
    const gone = nextEvent(app.peer.closed);
    await exceed(app);
    t.match(await app.error(), { interface: 'wl_display', code: 2, message: name }, name);
    await gone;
  }
  t.same([scene.nodes.length, (await shot()).at(0, 0)], [1, GREEN]);
});

t.test('a file that is cut short as its client leaves, or during a capture, harms nobody', async (t) => {
  const { join, shot } = await openDisplay(t);
  await (await join()).window({ paint: GREEN });
  for (let turns = 0; turns < 4; turns++) {
    const app = await join();
    const { surface, buffer } = await app.window();
    const [gone, capture] = [nextEvent(app.peer.closed), shot()];
    for (let i = 0; i < turns; i++) await null;
    ftruncateSync(buffer.file.get(), 0);
    surface.draw(buffer);
    app.close();
    await Promise.all([gone, capture]);
    t.equal((await shot()).at(0, 0), GREEN);
  }
});

t.test('a client that never reads is dropped', async (t) => {
  const app = await (await openDisplay(t)).join();
  app.connection.paused = true;
  const gone = nextEvent(app.peer.closed);
  const outputs = app.the('zxdg_output_manager_v1');
  await until(() => {
    if (app.peer.display.alive) times(1000, () => outputs.getXdgOutput(app.the('wl_output')).destroy());
    return !app.peer.display.alive;
  });
  await t.resolves(gone);
});

t.test('a client that floods with costly requests does not hold up the frames of another', async (t) => {
  const { join } = await openDisplay(t);
  const [flooder, app] = [await join(), await join()];
  const { surface } = await app.window();
  const region = flooder.the('wl_compositor').createRegion();
  times(60, (i) => region.add(2 * i, 0, 1, 120));
  times(60, (i) => region.subtract(0, 2 * i, 120, 1));
  await flooder.roundtrip();

  // These fit in one read, and each has thousands of rectangles to go through.
  times(600, () => region.subtract(-5, -5, 1, 1));
  const flood = flooder.roundtrip().then(() => 'the flood');
  const frame = surface.frame();
  surface.commit();
  t.equal(await Promise.race([flood, frame.next('done').then(() => 'the frame')]), 'the frame');
  await flood;
});

t.test('a client cannot bury a stalled one in events', async (t) => {
  const { join } = await openDisplay(t);
  const [victim, pest] = [await join(), await join()];
  await victim.window();
  victim.the('wl_data_device_manager').getDataDevice(victim.the('wl_seat'));
  await victim.roundtrip();
  victim.connection.paused = true;

  const device = pest.the('wl_data_device_manager').getDataDevice(pest.the('wl_seat'));
  const sources = times(2, () => pest.the('wl_data_device_manager').createDataSource());
  for (const source of sources) source.offer('x'.repeat(4000));
  times((2 * LIMITS.unreadBytes) / 4000, (i) => device.setSelection(sources[i % 2], 0));
  await until(() => victim.peer.connection.queuedBytes >= 260_000);
  for (let turn = 0; turn < 100; turn++) await setImmediate();
  t.ok(victim.peer.connection.queuedBytes < LIMITS.unreadBytes / 8, 'the one that sends is slowed down');
  dispose(pest.peer);
  victim.connection.paused = false;
  t.equal(await victim.error(), undefined);
});

t.test('a daemon that is out of fds turns newcomers away, and serves the rest', async (t) => {
  // At this level, the first line is logged when no fd is left to load the logger with.
  const { daemon, join, path } = await serve(t, '', '--log-level=warn');
  const app = await join();
  const { surface } = await app.window({ width: 4, height: 4 });
  execFileSync('prlimit', [`--pid=${daemon.pid}`, '--nofile=100']);
  const hog = times(200, () => connect(path));
  await t.rejects(join());
  t.ok(await daemon.printed(/turned a connection away/));
  const frame = surface.frame();
  surface.commit();
  await t.resolves(frame.next('done'));
  hog.forEach(dispose);
  await app.roundtrip();
  await app.roundtrip();
  await t.resolves(draws(await join()));
});

for (const state of ['full', 'closed']) {
  t.test(`a log pipe that is ${state} stops nothing`, async (t) => {
    const { daemon, join } = await serve(t, '');
    if (state === 'closed') daemon.stderr.destroy();
    for (let i = 0; i < 150; i++) {
      const app = await join();
      app.connection.send(app.registry.id, 0, app.registry.spec.requests[0], [999, 'x'.repeat(3900), 1, 99]);
      await app.closed;
    }
    await t.resolves(draws(await join()));
  });
}

t.test('the docs list every limit', async (t) => {
  const docs = readFileSync(new URL('../../docs/limits.md', import.meta.url), 'utf8');
  const listed = [...docs.matchAll(/^\| [^|]+ \| ([\d,]+)( [KMG]iB)? \|/gm)].map(
    ([, number, unit = ' -']) => Number(number.replaceAll(',', '')) * 1024 ** '-KMG'.indexOf(unit[1]),
  );
  const sorted = (numbers) => numbers.toSorted((a, b) => a - b);
  t.same(sorted(listed), sorted([LIMITS, BUDGETS, TOTALS, LOOKUP_LIMITS].flatMap(Object.values)));
});
