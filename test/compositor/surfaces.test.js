import { ftruncateSync } from 'node:fs';
import t from 'tap';
import { memoryFile, pipe } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { ARGB, BLACK, BLUE, GREEN, RED, WHITE } from '../support/app.js';
import { ManualClock } from '../support/clock.js';
import { openDisplay } from '../support/display.js';
import { watchVulkan } from '../support/gpu.js';

/** Red, green, blue and white, in reading order. */
const quarters = (width, height) => (x, y) =>
  [RED, GREEN, BLUE, WHITE][(x >= width / 2) + 2 * (y >= height / 2)];
const corners = ({ at, width, height }) => [
  at(2, 2),
  at(width - 3, 2),
  at(2, height - 3),
  at(width - 3, height - 3),
];

for (const renderer of ['pixman', 'vulkan']) {
  t.test(`on ${renderer}`, async (t) => {
    watchVulkan(t);

    await t.test('a buffer that is turned like the screen looks upright', async (t) => {
      const { join, shot, outputs } = await openDisplay(t, { renderer, width: 64, height: 64 });
      const { surface } = await (await join()).window({ paint: quarters(64, 64) });
      for (let transform = 0; transform < 8; transform++) {
        outputs.configure(outputs.first, { transform });
        surface.setBufferTransform(transform);
        surface.commit();
        await surface.client.roundtrip();
        t.same(
          corners(await shot(undefined, { upright: false })),
          [RED, GREEN, BLUE, WHITE],
          `transform ${transform}`,
        );
        if (transform === 1) t.same(corners(await shot()), [BLUE, RED, WHITE, GREEN]);
      }
    });

    await t.test('a viewport crops and stretches, and a subsurface blends', async (t) => {
      const { join, shot } = await openDisplay(t, { renderer });
      const app = await join();
      const { surface } = await app.window({ width: 40, height: 40, paint: quarters(40, 40) });
      surface.setBufferScale(2);
      const viewport = app.the('wp_viewporter').getViewport(surface);
      viewport.setSource(12, 2, 6, 6);
      viewport.setDestination(200, 100);
      const child = app.surface();
      app.the('wl_subcompositor').getSubsurface(child, surface).setPosition(10, 10);
      child.draw(10, 10, 0x80800000, { format: ARGB });
      surface.commit();
      await app.roundtrip();
      const { at } = await shot();
      t.same([at(0, 0), at(199, 99), at(9, 9), at(10, 10)], [GREEN, GREEN, GREEN, 0x807f00]);
    });

    await t.test('only damage is taken from a new buffer, in either space', async (t) => {
      const { join, shot } = await openDisplay(t, { renderer, scale: 2 });
      const app = await join();
      const { surface } = await app.window({
        width: 200,
        height: 100,
        paint: RED,
        setUp: (window) => window.surface.setBufferScale(2),
      });
      await shot();
      surface.attach(app.buffer(200, 100, BLUE), 0, 0);
      surface.damage(5, 5, 5, 5);
      surface.damageBuffer(100, 50, 1, 1);
      surface.commit();
      await app.roundtrip();
      const { at } = await shot();
      t.same([at(9, 9), at(10, 10), at(19, 19), at(20, 20), at(100, 50)], [RED, BLUE, BLUE, RED, BLUE]);
    });

    await t.test('a file that is cut short ends its client alone', async (t) => {
      const { join, shot } = await openDisplay(t, { renderer });
      await (await join()).window({ paint: GREEN });
      const app = await join();
      const { buffer } = await app.window({ paint: RED });
      ftruncateSync(buffer.file.get(), 0);
      await shot();
      t.match(await app.closed, { interface: 'wl_buffer', code: 2 });
      t.equal((await shot()).at(0, 0), GREEN);
    });
  });
}

t.test('frames follow the clock, and no timer runs while nothing changes', async (t) => {
  const clock = new ManualClock();
  const app = await (await openDisplay(t, { clock, refresh: 50 })).join();
  const { surface, buffer } = await app.window();
  clock.advance(0);
  t.equal(clock.pending, 0);

  const superseded = app.the('wp_presentation').feedback(surface);
  const second = surface.draw(200, 100);
  const [frame, feedback] = [surface.frame(), app.the('wp_presentation').feedback(surface)];
  const third = surface.draw(200, 100);
  t.same(await Promise.all([buffer, second, third].map((one) => app.heard(one))), [
    ['release'],
    ['release'],
    [],
  ]);
  clock.advance(19);
  t.same(await app.heard(frame), []);
  clock.advance(1);
  await app.roundtrip();
  t.same(frame.take(), [['done', 20]]);
  t.same(superseded.take(), [['discarded']]);
  t.same(feedback.last('presented').slice(0, 4), [0, 0, 20e6, 20e6]);
  t.equal(clock.pending, 0);
});

t.test('a buffer that is destroyed while it is shown stays on screen', async (t) => {
  const { join, shot } = await openDisplay(t);
  const app = await join();
  const { buffer, surface } = await app.window({ paint: RED });
  buffer.destroy();
  await app.roundtrip();
  t.equal((await shot()).at(0, 0), RED);
  surface.draw(null);
  await app.roundtrip();
  t.equal((await shot()).at(0, 0), BLACK);
});

t.test('a subsurface that leaves its parent takes back what it had committed', async (t) => {
  const { join, shot } = await openDisplay(t);
  const app = await join();
  const { surface } = await app.window({ paint: RED });
  const link = (child, parent) => app.the('wl_subcompositor').getSubsurface(child, parent);
  const ring = [app.surface(), app.surface(), app.surface()];
  ring[0].draw(10, 10, GREEN);
  // If their former parents kept them, these commits would nest ever deeper.
  for (let i = 0; i < 12_000; i++) {
    const [child, parent, grandparent] = [0, 1, 2].map((step) => ring[(i + step) % 3]);
    const links = [link(child, parent), link(parent, grandparent)];
    child.commit();
    parent.commit();
    links.forEach((one) => one.destroy());
  }
  link(ring[0], surface);
  surface.commit();
  await app.roundtrip();
  t.equal((await shot()).at(0, 0), GREEN);
});

t.test('a fractional scale is announced, and its buffer is not resampled', async (t) => {
  const { join, shot } = await openDisplay(t, { width: 150, height: 75, scale: 1.5 });
  const app = await join();
  const { surface, offer } = await app.toplevel();
  const scale = app.the('wp_fractional_scale_manager_v1').getFractionalScale(surface);
  app.the('wp_viewporter').getViewport(surface).setDestination(offer.width, offer.height);
  surface.draw(150, 75, (x) => (x % 2 ? WHITE : BLACK));
  await app.roundtrip();
  t.same(
    [offer.width, scale.last('preferred_scale'), surface.last('preferred_buffer_scale')],
    [100, [180], [2]],
  );
  const { at } = await shot();
  t.same([at(0, 0), at(1, 0), at(148, 74), at(149, 74)], [BLACK, WHITE, BLACK, WHITE]);
});

t.test("each mistake gets the protocol's own error", async (t) => {
  const { join } = await openDisplay(t);
  const [file, ...ends] = [memoryFile(400), ...pipe()];
  t.teardown(() => [file, ...ends].forEach(dispose));
  const buffer =
    (...args) =>
    (app) =>
      app
        .the('wl_shm')
        .createPool(file, 400)
        .createBuffer(...args);
  const viewport = (use) => (app) => {
    const surface = app.surface();
    use(app.the('wp_viewporter').getViewport(surface));
    surface.draw(4, 4);
  };
  const mistakes = [
    ['wl_shm', 2, (app) => app.the('wl_shm').createPool(ends[0], 400)],
    ['wl_shm', 1, (app) => app.the('wl_shm').createPool(file, -1)],
    ['wl_shm_pool', 0, buffer(0, 10, 10, 40, 77)],
    ['wl_shm_pool', 1, buffer(0, 10, 10, 10, 0)],
    ['wl_shm_pool', 1, buffer(4, 10, 10, 40, 0)],
    ['wl_shm_pool', 1, buffer(-4, 1, 1, 4, 0)],
    ['wl_shm_pool', 1, buffer(0, 1, 4, 0x40000000, 0)],
    ['wl_surface', 0, (app) => app.surface().setBufferScale(0)],
    ['wl_surface', 1, (app) => app.surface().setBufferTransform(8)],
    ['wl_surface', 3, (app) => app.surface().attach(null, 1, 0)],
    ['wp_viewport', 0, viewport((one) => one.setDestination(0, 4))],
    ['wp_viewport', 1, viewport((one) => one.setSource(0, 0, 1.5, 1))],
    ['wp_viewport', 2, viewport((one) => one.setSource(2, 2, 4, 4))],
    [
      'wl_subcompositor',
      1,
      (app) => {
        const [a, b] = [app.surface(), app.surface()];
        app.the('wl_subcompositor').getSubsurface(a, b);
        app.the('wl_subcompositor').getSubsurface(b, a);
      },
    ],
  ];
  for (const [kind, code, mistake] of mistakes) {
    const app = await join();
    mistake(app);
    t.match(await app.error(), { interface: kind, code });
  }
});

t.test('each of 1,500 subsurfaces that appear together enters the output and is called back', async (t) => {
  const app = await (await openDisplay(t)).join();
  const [output, { surface: parent }] = [app.the('wl_output'), await app.window()];
  const buffer = app.buffer(1, 1);
  const children = Array.from({ length: 1500 }, () => app.surface());
  const frames = children.map((child) => {
    app.the('wl_subcompositor').getSubsurface(child, parent);
    return [child.frame().next('done'), child.draw(buffer)][0];
  });
  parent.commit();
  await Promise.all(frames);
  await app.roundtrip();
  t.equal(children.filter((child) => child.last('enter')?.[0] === output).length, 1500);
});
