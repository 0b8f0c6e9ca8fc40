// What a client's largest structures cost, counted in calls and objects. The benchmark has the same in milliseconds.
import t from 'tap';
import { dispose } from '../../dist/sys/scope.js';
import { GRANTS } from '../../dist/wire/access.js';
import { LIMITS } from '../../dist/wire/limits.js';
import { ManualClock } from '../support/clock.js';
import { openDisplay } from '../support/display.js';
import { nextEvent } from '../support/wait.js';
import { times } from './daemon.js';
import { STRUCTURES } from './structures.js';
import { countCalls, heapInUse, holdings, stepTime } from './work.js';

/** Frames come by themselves, and timestamps only when the test lets them `arrive`. */
async function open(t) {
  const clock = new ManualClock();
  const world = await openDisplay(t, { clock });
  world.outputs.first.screen.pace = 'fast';
  world.seat.pointer.moveTo({ x: 5, y: 5 });
  return { ...world, soon: () => ({ time: clock.now() + 1000, arrive: () => clock.advance(1001) }) };
}

function leave(app) {
  const gone = nextEvent(app.peer.closed);
  app.close();
  return gone;
}

t.test('ten times the size costs at most 15 times the work, and nothing is left', async (t) => {
  const { join, server, soon } = await open(t);
  const [calls, before] = [countCalls(t), holdings(server)];
  stepTime(t);
  for (const [name, [limit, build]] of Object.entries(STRUCTURES)) {
    const costs = [];
    const large = Math.min(limit, name.includes('1,000') ? 20 : 1000);
    for (const size of [Math.floor(large / 10), large]) {
      const app = await join({ grants: GRANTS });
      const blow = await build(app, size, soon);
      await app.roundtrip();
      calls();
      await blow();
      await app.roundtrip();
      await leave(app);
      costs.push(calls());
    }
    t.ok(costs[0] > 0 && costs[1] <= 15 * costs[0], `${name}: ${costs.join(' and ')} calls`);
    t.same(holdings(server), before);
  }
});

t.test('another client is served in the middle of', async (t) => {
  const { join, server, clock, soon } = await open(t);
  const [bystander, time] = [await join(), stepTime(t)];
  /** Whether a round trip of the bystander ends while `count` is between where it starts and zero. */
  async function seesPartOf(count, work) {
    const [all, seen] = [count(), new Set()];
    time.step = 0.05;
    const done = work();
    for (; count() > 0; seen.add(count())) await bystander.roundtrip();
    await done;
    time.step = 0;
    return [...seen].some((left) => left > 0 && left < all);
  }

  const app = await join();
  const blow = await STRUCTURES['subsurfaces that change size at one timestamp'][1](app, 500, () => ({
    ...soon(),
    arrive() {},
  }));
  const shown = blow();
  const waiting = () => app.peer.account.held('commits that wait');
  while (waiting() < 500) await app.roundtrip();
  t.ok(
    await seesPartOf(waiting, () => (clock.advance(1001), shown)),
    'the commits that one timestamp sets free',
  );

  const crowded = await join();
  const [{ surface: parent }, buffer] = [await crowded.window(), crowded.buffer(1, 1)];
  times(LIMITS.surfacesInOneStep, () => {
    const child = crowded.surface();
    crowded.the('wl_subcompositor').getSubsurface(child, parent);
    child.draw(buffer);
  });
  await crowded.roundtrip();
  t.ok(
    await seesPartOf(
      () => crowded.peer.account.held('commits that wait'),
      () => (parent.commit(), crowded.roundtrip()),
    ),
    'a commit that carries very many subsurfaces',
  );
  await leave(crowded);

  const callbacks = await STRUCTURES['frame callbacks'][1](app, 5000);
  const others = app.peer.account.held('objects') - 5000;
  t.ok(
    await seesPartOf(() => app.peer.account.held('objects') - others, callbacks),
    'a run of frame callbacks',
  );
  t.ok(
    await seesPartOf(
      () => app.peer.account.held('surfaces'),
      () => leave(app),
    ),
    'a disconnection',
  );
  t.equal(server.clients.size, 1);
});

t.test('a process gets no more time for having many connections', async (t) => {
  const { join, server } = await open(t);
  const as = (pid) => ({ credentials: { pid, uid: 1, gid: 1, groups: [] } });
  const [single, crowd] = [await join(as(1)), await Promise.all(times(20, () => join(as(2))))];
  let served = 0;
  server.dispatched.on(({ client }) => (served += client !== single.peer));
  stepTime(t).step = 0.1;
  const flood = (app) => (times(1000, () => app.display.sync()), app.roundtrip());
  const floods = crowd.map(flood);
  await flood(single);
  t.ok(served > 500 && served < 2000, `${served} requests of twenty connections, beside 1,000 of one`);
  await Promise.all(floods);
});

t.test('timers on a surface that is never shown leave nothing behind', async (t) => {
  const app = await (await open(t)).join();
  const surface = app.surface();
  async function heapAfter(rounds) {
    for (let round = 0; round < rounds; round++) {
      times(1000, () => {
        const timer = app.the('wp_commit_timing_manager_v1').getTimer(surface);
        timer.setTimestamp(0, 0, 0);
        surface.commit();
        timer.destroy();
      });
      await app.roundtrip();
    }
    return heapInUse();
  }
  const [warm, later] = [await heapAfter(10), await heapAfter(40)];
  t.ok(later - warm < 8 * 40_000, `${later - warm} bytes for 40,000 timers`);
});

t.test('a region is paid for as long as anything holds it', async (t) => {
  const { join } = await open(t);
  for (const [holder, hold] of Object.entries({
    'a surface': (surface, region) => surface.setInputRegion(region),
    'a commit that waits'(surface, region) {
      surface.client.the('wp_commit_timing_manager_v1').getTimer(surface).setTimestamp(1, 0, 0);
      surface.setInputRegion(region);
      surface.commit();
      surface.setInputRegion(null);
    },
    'a pointer constraint'(surface, region, { client } = surface) {
      client
        .the('zwp_pointer_constraints_v1')
        .confinePointer(surface, client.the('wl_seat').getPointer(), region, 2);
    },
  })) {
    const app = await join();
    const [surface, region] = [app.surface(), app.the('wl_compositor').createRegion()];
    times(100, (index) => region.add(2 * index, 0, 1, 1));
    hold(surface, region);
    region.destroy();
    await app.roundtrip();
    t.ok(app.peer.account.held('rectangles in regions') >= 100, holder);
    dispose(app);
  }
});
