// fifo and commit-timing, on a clock that the test moves. A frame takes 20 ms.
import t from 'tap';
import { BLUE, GREEN, RED, WHITE } from '../support/app.js';
import { ManualClock } from '../support/clock.js';
import { openDisplay } from '../support/display.js';

async function start(t) {
  const clock = new ManualClock();
  const world = await openDisplay(t, { clock, refresh: 50 });
  const app = await world.join();
  const { surface } = await app.window();
  clock.advance(0);
  /** What a timer sets free is applied in the client's next turn. */
  async function pass(milliseconds) {
    for (let step = 0; step < milliseconds; step++) {
      clock.advance(1);
      await app.roundtrip();
    }
  }
  return {
    ...world,
    pass,
    app,
    surface,
    fifoOf: (target) => app.the('wp_fifo_manager_v1').getFifo(target),
    timerOf: (target) => app.the('wp_commit_timing_manager_v1').getTimer(target),
    /** Commits a buffer, and returns its presentation feedback. */
    present(target, color = RED) {
      const feedback = app.the('wp_presentation').feedback(target);
      target.draw(200, 100, color);
      return feedback;
    },
    child() {
      const child = app.surface();
      child.link = app.the('wl_subcompositor').getSubsurface(child, surface);
      surface.commit();
      return child;
    },
    /** When each was presented, after so many more milliseconds. */
    async outcomes(feedbacks, milliseconds) {
      await app.roundtrip();
      await pass(milliseconds);
      await app.roundtrip();
      return feedbacks.map(({ events }) =>
        events[0]?.name === 'presented' ? events[0].args[1] * 1e3 + events[0].args[2] / 1e6 : events[0]?.name,
      );
    },
  };
}

function queued(fifo, commit) {
  fifo.setBarrier();
  fifo.waitBarrier();
  return commit();
}

t.test('with fifo, each commit gets a frame of its own', async (t) => {
  const { surface, fifoOf, present, outcomes, clock } = await start(t);
  const fifo = fifoOf(surface);
  const feedbacks = [1, 2, 3].map(() => queued(fifo, () => present(surface)));
  fifo.destroy();
  fifoOf(surface).waitBarrier();
  feedbacks.push(present(surface), present(surface));
  t.same(await outcomes(feedbacks, 200), [20, 40, 60, 'discarded', 80], 'the barrier outlives its object');
  t.equal(clock.pending, 0);
});

t.test("a frame's events, and those of the commit that it sets free, take one write", async (t) => {
  const world = await openDisplay(t);
  const app = await world.join();
  const { surface } = await app.window();
  const fifo = app.the('wp_fifo_manager_v1').getFifo(surface);
  const feedback = app.the('wp_presentation').feedback(surface);
  const [first] = [1, 2].map(() => queued(fifo, () => surface.draw(200, 100)));
  await feedback.next('presented');
  t.ok(first.last('release'), 'the release has come in the same read');
});

for (const [state, hide] of Object.entries({
  minimized: ({ desktop }) => desktop.request(desktop.windows[0], { minimized: true }),
  'behind the lock': ({ scene }) => (scene.locked = true),
  'on a screen that is off': ({ outputs }) => outputs.configure(outputs.first, { powered: false }),
})) {
  t.test(`a client that is ${state} neither hangs nor spins`, async (t) => {
    const world = await start(t);
    const { app, surface, fifoOf } = world;
    const fifo = fifoOf(surface);
    const buffers = [1, 2, 3, 4, 5].map(() => queued(fifo, () => surface.draw(200, 100)));
    await app.roundtrip();
    hide(world);
    await app.roundtrip();
    await world.pass(45);
    t.same(
      buffers.map(({ events }) => events.length),
      [1, 1, 0, 0, 0],
    );
  });
}

t.test('a synchronized subsurface does not wait for its barrier', async (t) => {
  const { surface, child, fifoOf, present, outcomes } = await start(t);
  const video = child();
  const fifo = fifoOf(video);
  const feedbacks = [1, 2].map(() => [queued(fifo, () => present(video)), surface.commit()][0]);
  t.same(await outcomes(feedbacks, 100), ['discarded', 20]);
});

t.test('a commit is shown in the first frame after its timestamp, and in order', async (t) => {
  const { surface, timerOf, present, outcomes, shot, clock } = await start(t);
  const timer = timerOf(surface);
  timer.setTimestamp(0, 1, 5e6);
  const feedbacks = [present(surface, RED)];
  timer.setTimestamp(0, 1, 30e6);
  feedbacks.push(present(surface, GREEN));
  timer.setTimestamp(0, 0, 0);
  timer.destroy();
  feedbacks.push(present(surface, BLUE));
  await outcomes([], 1004);
  t.equal((await shot()).at(0, 0), WHITE);
  t.same(await outcomes(feedbacks, 100), [1005, 'discarded', 1030]);
  t.same([(await shot()).at(0, 0), clock.pending], [BLUE, 0]);
});

t.test('timestamps just before each frame keep the rhythm, however late the timers are', async (t) => {
  const { surface, timerOf, present, outcomes, clock } = await start(t);
  const after = clock.after.bind(clock);
  clock.after = (delay, callback) => after(delay + 1, callback);
  const timer = timerOf(surface);
  const feedbacks = [0, 39.5, 59.5, 79.5].map((time) => {
    timer.setTimestamp(0, 0, time * 1e6);
    return present(surface);
  });
  t.same(await outcomes(feedbacks, 100), [20, 40, 60, 80]);
});

t.test('on a screen with a vertical blank, it is applied in time for the blank that it names', async (t) => {
  const { surface, timerOf, present, outcomes, outputs, clock } = await start(t);
  // Like a display that has to be handed its frame 4 ms before each blank.
  const { screen } = outputs.first;
  let timer;
  screen.requestFrame = () =>
    (timer ??= clock.after(20 - ((clock.now() + 4) % 20), () => {
      timer = undefined;
      screen.frame.emit();
    }));
  screen.present = (_, done) =>
    clock.after(4, () => done({ time: clock.now(), sequence: clock.now() / 20, hardware: true }));

  const commitTimer = timerOf(surface);
  const feedbacks = [0, 99.5, 140, 180.5].map((time) => {
    commitTimer.setTimestamp(0, 0, time * 1e6);
    return present(surface);
  });
  t.same(await outcomes(feedbacks, 300), [20, 100, 140, 200]);
});

t.test('a subsurface that waits holds up its parent only while they are synchronized', async (t) => {
  const { surface, child, timerOf, present, outcomes } = await start(t);
  const video = child();
  const timer = timerOf(video);
  video.link.setDesync();
  timer.setTimestamp(0, 0, 100e6);
  const apart = [present(video), present(surface)];
  t.same(await outcomes(apart, 50), [undefined, 20]);

  video.link.setSync();
  timer.setTimestamp(0, 0, 200e6);
  const together = [present(video), present(surface)];
  t.same(await outcomes([...apart, ...together], 250), [100, 20, 200, 200]);

  timer.setTimestamp(2 ** 32 - 1, 0, 0);
  const abandoned = [present(video), present(surface)];
  t.same(await outcomes(abandoned, 100), [undefined, undefined]);
  video.destroy();
  t.same(await outcomes(abandoned, 100), ['discarded', 400], 'nor once it is destroyed');
});

t.test("each mistake gets the protocol's own error", async (t) => {
  const { join } = await openDisplay(t);
  const fifo = (surface) => surface.client.the('wp_fifo_manager_v1').getFifo(surface);
  const timer = (surface) => surface.client.the('wp_commit_timing_manager_v1').getTimer(surface);
  const orphan = (extend) => (surface) => [extend(surface), surface.destroy()][0];
  const mistakes = [
    ['wp_fifo_manager_v1', 0, (surface) => [fifo(surface), fifo(surface)]],
    ['wp_fifo_v1', 0, (surface) => orphan(fifo)(surface).setBarrier()],
    ['wp_fifo_v1', 0, (surface) => orphan(fifo)(surface).waitBarrier()],
    ['wp_commit_timing_manager_v1', 0, (surface) => [timer(surface), timer(surface)]],
    ['wp_commit_timer_v1', 0, (surface) => timer(surface).setTimestamp(0, 0, 1e9)],
    [
      'wp_commit_timer_v1',
      1,
      (surface) =>
        Array(2)
          .fill(timer(surface))
          .forEach((one) => one.setTimestamp(0, 0, 0)),
    ],
    ['wp_commit_timer_v1', 2, (surface) => orphan(timer)(surface).setTimestamp(0, 0, 0)],
    [
      'wl_display',
      2,
      (surface) => {
        timer(surface).setTimestamp(1, 0, 0);
        for (let count = 0; count <= 64; count++) surface.commit();
      },
    ],
  ];
  for (const [kind, code, mistake] of mistakes) {
    const app = await join();
    mistake(app.surface());
    t.match(await app.error(), { interface: kind, code });
  }
});
