// Latency and frame rates on a simulated card, whose clock moves only when the test says so.
import t from 'tap';
import { CURSOR, EBUSY, openSimulated, PERIOD, PRIMARY } from './simulated-card.js';

/** A client that takes `drawingTime()` milliseconds after each frame callback. It returns the frames that were shown. */
async function animate(world, drawingTime = () => 0) {
  const app = await world.join();
  const { surface, buffer } = await app.window({ width: 8, height: 8 });
  const frames = Object.assign([], { discarded: 0 });
  function commit() {
    const committed = world.clock.now();
    surface.frame().listen('done', () => world.clock.after(drawingTime(), commit));
    app
      .the('wp_presentation')
      .feedback(surface)
      .listen('discarded', () => frames.discarded++)
      .listen('presented', (_, seconds, nanoseconds) => {
        const shown = seconds * 1e3 + nanoseconds / 1e6;
        frames.push({ shown, latency: shown - committed });
      });
    surface.draw(buffer);
  }
  commit();
  return frames;
}

/** Lets the pace settle, and then gives the frames of each client in one second. */
async function measure(world, clients, eachStep, settling = 300) {
  await world.run(settling, eachStep);
  for (const frames of clients) frames.length = 0;
  await world.run(1000, eachStep);
  return clients.map((frames) => ({
    rate: frames.length,
    latency: Math.max(...frames.map(({ latency }) => latency)),
  }));
}

const wiggle =
  ({ seat, clock }) =>
  () =>
    seat.input({ type: 'position', at: { x: 0.1 + (clock.now() % 50) / 500, y: 0.1 } });

t.test("a quick client's frame is on the screen one period later", async (t) => {
  const world = await openSimulated(t);
  const [{ rate, latency }] = await measure(world, [await animate(world)]);
  t.equal(rate, 60);
  t.ok(latency <= PERIOD, `${latency} ms`);
  const beforeBlank = PERIOD - (world.card.flips.at(-1).at % PERIOD);
  t.ok(beforeBlank < 3, `it is committed ${beforeBlank} ms before the blank`);
});

// Each rate is the highest that the client, the renderer and the display allow.
for (const [client, renderer, wanted] of [
  [10, 1, 60],
  [15, 1, 60],
  [19.5, 1, 50],
  [39.5, 1, 25],
  [99.5, 1, 10],
  [0, 14, 60],
  [10, 10, 60],
  [15, 25, 30],
]) {
  t.test(`a client that takes ${client} ms and a renderer that takes ${renderer} ms`, async (t) => {
    for (const moving of [false, true]) {
      const world = await openSimulated(t);
      world.renderer.cost = renderer;
      const [{ rate }] = await measure(
        world,
        [await animate(world, () => client)],
        moving ? wiggle(world) : undefined,
      );
      t.ok(
        rate >= wanted - 1 && rate <= wanted + 1,
        `${rate} frames with the pointer ${moving ? 'moving' : 'still'}`,
      );
      t.equal(CURSOR in world.card.state && !!world.card.state[CURSOR], moving);
    }
  });
}

t.test('a client whose frames take now 8 and now 20 ms misses no blank', async (t) => {
  const world = await openSimulated(t);
  let count = 0;
  const [{ rate }] = await measure(world, [await animate(world, () => (count++ % 3 ? 8 : 20))]);
  t.equal(rate, 60);
});

t.test('neither a slow client nor the pointer costs a quick client a frame or any latency', async (t) => {
  const world = await openSimulated(t, { layout: 'floating' });
  const clients = [await animate(world, () => 3), await animate(world, () => 24.5)];
  const [quick, slow] = await measure(world, clients, wiggle(world));
  t.equal(quick.rate, 60);
  t.ok(quick.latency <= PERIOD, `${quick.latency} ms`);
  t.ok(slow.rate >= 39, `the slow one has ${slow.rate} frames`);
});

t.test('a client that was slow for a while gets its low latency back', async (t) => {
  const world = await openSimulated(t);
  const frames = await animate(world, () => (world.clock.now() < 200 ? 15 : 0));
  const [{ rate, latency }] = await measure(world, [frames], undefined, 1500);
  t.equal(frames.discarded, 0, 'and loses no frame in the change');
  t.ok(rate >= 60 && latency <= PERIOD, `${rate} frames, ${latency} ms`);
});

t.test('a client that draws in bursts has every frame shown', async (t) => {
  const world = await openSimulated(t);
  let count = 0;
  const frames = await animate(world, () => (++count % 5 ? 0 : 100));
  await world.run(800);
  t.same([frames.length > 20, frames.discarded], [true, 0]);
});

t.test('repaints start earlier after a miss', async (t) => {
  for (const slower of [({ card }) => (card.latency = 5), ({ renderer }) => (renderer.cost = 8)]) {
    const world = await openSimulated(t);
    const frames = await animate(world);
    await world.run(200);
    slower(world);
    const [{ rate, latency }] = await measure(world, [frames]);
    t.ok(rate >= 60 && latency <= PERIOD, `${rate} frames, ${latency} ms`);
  }
});

t.test('a pointer that moves after a long rest waits for the deadline too', async (t) => {
  const world = await openSimulated(t);
  await world.run(100);
  t.equal(world.clock.pending, 0, 'no timer runs while nothing changes');
  world.clock.advance(600 * PERIOD + 1 - world.clock.now());
  wiggle(world)();
  await world.run(PERIOD);
  t.ok(world.card.flips.at(-1).at > 600.7 * PERIOD);
});

t.test(
  'a flip that the card is too busy for is made again at the next blank, with the same buffers',
  async (t) => {
    const world = await openSimulated(t);
    const { card, renderer, logs } = world;
    const frames = await animate(world);
    await world.run(200);
    const [before, targets] = [card.flips.length, renderer.targets];
    card.failures.push(EBUSY, EBUSY, EBUSY);
    await world.run(100);
    const tries = card.flips.slice(before, before + 4);
    t.same(
      tries.map(({ at }) => Math.floor(at / PERIOD) - Math.floor(tries[0].at / PERIOD)),
      [0, 1, 2, 3],
    );
    t.match(tries[3], { failure: false, ids: { 0: PRIMARY } });
    t.same([renderer.targets, logs], [targets, []]);
    t.ok(frames.at(-1).shown > tries[3].at);
  },
);
