// Which plane gets what, on a simulated card. test/vm/planes.test.js has the real kernel's planes.
import { readSync, writeSync } from 'node:fs';
import t from 'tap';
import { claimOverlays } from '../../dist/backend/drm/pipe.js';
import { ARGB } from '../support/app.js';
import { CARD, CRTC, EINVAL, formatNamed, openSimulated, plane, PRIMARY } from './simulated-card.js';
import { memoryFile } from '../../dist/sys/fd.js';

const [LOWER, UPPER] = [11, 12];
const VIDEO_PLANE = [['XRGB8888', 'ARGB8888', 'NV12'], { COLOR_ENCODING: 0, COLOR_RANGE: 0 }];
const overlays = [plane(LOWER, ...VIDEO_PLANE), plane(UPPER)];
const placeOf = (it) => it && [it.CRTC_X, it.CRTC_Y, it.CRTC_W, it.CRTC_H];
const sourceOf = (it) => [it.SRC_X, it.SRC_Y, it.SRC_W, it.SRC_H].map((value) => value / 0x10000);

/** A subsurface on top of the window's others. */
function child(app, { surface: parent }, x, y) {
  const surface = app.surface();
  const subsurface = app.the('wl_subcompositor').getSubsurface(surface, parent);
  subsurface.setPosition(x, y);
  subsurface.setDesync();
  parent.commit();
  return surface;
}

async function open(t, options) {
  const world = await openSimulated(t, { overlays, ...options });
  const app = await world.join();
  return { ...world, app, window: await app.window(), frame: () => world.run(50) };
}

t.test('a video goes between what is composed below it and above it', async (t) => {
  const { app, window, card, renderer, bufferOn, frame } = await open(t);
  const video = child(app, window, 20, 10);
  const viewport = app.the('wp_viewporter').getViewport(video);
  viewport.setSource(0.5, 0, 1279, 720);
  viewport.setDestination(160, 80);
  const first = video.draw(app.dmabuf(1280, 720, 'NV12'));
  const subtitle = child(app, window, 50, 70);
  subtitle.draw(100, 10, 0x80808080, { format: ARGB });
  await frame();
  t.equal(bufferOn(LOWER).format.name, 'NV12');
  t.same(
    [sourceOf(card.state[LOWER]), placeOf(card.state[LOWER])],
    [
      [0.5, 0, 1279, 720],
      [20, 10, 160, 80],
    ],
  );
  t.match(card.state[LOWER], { COLOR_ENCODING: 1, COLOR_RANGE: 0 }, 'BT.709, limited range');
  t.same(
    [sourceOf(card.state[UPPER]), placeOf(card.state[UPPER])],
    [
      [50, 70, 100, 10],
      [50, 70, 100, 10],
    ],
  );

  const { drawings } = renderer;
  const feedback = [video, subtitle].map((surface) => app.the('wp_presentation').feedback(surface));
  subtitle.commit();
  video.draw(app.dmabuf(1280, 720, 'NV12'));
  await app.roundtrip();
  t.same(await app.heard(first), [], 'a buffer is held while it is on a plane');
  await frame();
  t.same([renderer.drawings, card.flips.at(-1).ids], [drawings, [LOWER]], 'its next frame composes nothing');
  t.same(await app.heard(first), ['release']);
  t.same(
    feedback.map((it) => it.last('presented')[6] & 8),
    [8, 0],
    'only the video is zero-copy',
  );
});

t.test(
  'a buffer that the card refuses is composed from that same flip on, and goes back later',
  async (t) => {
    const { app, window, card, bufferOn, frame, logs } = await open(t);
    const video = child(app, window, 20, 10);
    const first = video.draw(app.dmabuf(40, 40));
    await frame();
    t.ok(bufferOn(LOWER));

    card.accepts = (state) => !state[LOWER];
    video.draw(app.dmabuf(40, 40));
    await frame();
    t.same([card.state[LOWER], card.flips.at(-1).ids], [undefined, [PRIMARY, LOWER]]);
    t.same(await app.heard(first), ['release']);

    card.accepts = () => true;
    video.draw(first);
    await frame();
    t.same(
      [placeOf(card.state[LOWER]), card.flips.at(-1).ids],
      [
        [20, 10, 40, 40],
        [PRIMARY, LOWER],
      ],
    );
    t.same(logs, []);
  },
);

t.test('buffers that take turns cost no test commit, until something else changes', async (t) => {
  const { app, window, card, bufferOn, frame, logs } = await open(t);
  const video = child(app, window, 20, 10);
  const buffers = [app.dmabuf(40, 40), app.dmabuf(40, 40)];
  async function testsFor(buffer) {
    const { tests } = card;
    video.draw(buffer);
    await frame();
    return card.tests - tests;
  }
  await frame();
  t.same([await testsFor(buffers[0]), await testsFor(buffers[1])], [1, 1], 'each is tested once');
  const second = card.state[LOWER].FB_ID;
  t.same([await testsFor(buffers[0]), await testsFor(buffers[1])], [0, 0]);
  t.same(card.flips.at(-1).changes[0][1], { FB_ID: second }, 'and the flip sets nothing else');

  app.the('wp_viewporter').getViewport(video).setDestination(30, 30);
  t.same([await testsFor(buffers[0]), await testsFor(buffers[1])], [1, 1], 'at another size');
  t.same(placeOf(card.state[LOWER]), [20, 10, 30, 30]);

  card.accepts = (state) => !state[LOWER];
  await testsFor(buffers[0]);
  t.same([card.state[LOWER], card.flips.at(-1).failure], [undefined, false], 'the card changes its mind');
  card.accepts = () => true;
  await testsFor(buffers[1]);
  t.ok(bufferOn(LOWER), 'and back');
  t.same(logs, []);
});

t.test('a scaled fullscreen buffer goes on the primary plane', async (t) => {
  const { app, window, card, renderer, bufferOn, frame } = await open(t, { overlays: [] });
  await frame();
  const { drawings } = renderer;
  app.the('wp_viewporter').getViewport(window.surface).setDestination(200, 100);
  window.surface.draw(app.dmabuf(100, 50));
  await frame();
  t.same(
    [bufferOn(PRIMARY).size, placeOf(card.state[PRIMARY])],
    [{ width: 100, height: 50 }, [0, 0, 200, 100]],
  );
  t.equal(renderer.drawings, drawings);

  card.accepts = (state) => !(state[PRIMARY]?.SRC_W < 200 << 16);
  window.surface.draw(app.dmabuf(100, 50));
  await frame();
  t.same([bufferOn(PRIMARY), renderer.drawings], [undefined, drawings + 1], 'unless that cannot scale');
});

t.test(
  'a film on black takes the primary plane, or an overlay if the primary must fill the screen',
  async (t) => {
    const options = { primary: plane(PRIMARY, ...VIDEO_PLANE), overlays: [overlays[0]] };
    const { app, window, card, bufferOn, frame } = await open(t, options);
    app.the('wp_viewporter').getViewport(window.surface).setDestination(200, 100);
    window.surface.draw(
      app.the('wp_single_pixel_buffer_manager_v1').createU32RgbaBuffer(0, 0, 0, 0xffffffff),
    );
    const video = child(app, window, 0, 10);
    video.draw(app.dmabuf(200, 80, 'NV12'));
    const controls = child(app, window, 0, 80);
    controls.draw(200, 20);
    await frame();
    t.same([bufferOn(PRIMARY).format.name, placeOf(card.state[LOWER])], ['NV12', [0, 80, 200, 20]]);

    card.accepts = (state) => !(state[PRIMARY]?.CRTC_H < 100);
    controls.attach(null, 0, 0);
    controls.commit();
    await frame();
    t.same([bufferOn(PRIMARY), bufferOn(LOWER).format.name], [undefined, 'NV12']);
  },
);

t.test('what no plane would show correctly is composed', async (t) => {
  const cases = {
    'a rotated buffer': (app, video) => video.setBufferTransform(1),
    'a format that the planes lack': (app) => app.dmabuf(40, 40, 'XBGR8888'),
    'a buffer with something over it, and no plane for that': (app, _, window) =>
      void child(app, window, 30, 20).draw(10, 10),
  };
  for (const [name, prepare] of Object.entries(cases)) {
    const { app, window, card, frame } = await open(t, { overlays: [overlays[0]] });
    const video = child(app, window, 20, 10);
    video.draw(prepare(app, video, window) ?? app.dmabuf(40, 40));
    await frame();
    t.equal(card.state[LOWER], undefined, name);
  }
});

t.test('a buffer is turned by a plane that has the rotation property', async (t) => {
  const [R0, R90, R180, R270, X, Y] = [1, 2, 4, 8, 16, 32];
  for (const [mask, rotations] of [
    [R0 | R90 | R180 | R270 | X, [R0, R90, R180, R270, R0 | X, R90 | X, R180 | X, R270 | X]],
    [R0 | X | Y, [R0, undefined, R0 | X | Y, undefined, R0 | X, undefined, R0 | Y, undefined]],
  ]) {
    const primary = plane(PRIMARY, ['XRGB8888'], { rotation: { value: R0, mask } });
    const { app, window, card, outputs, bufferOn, frame } = await open(t, { primary, overlays: [] });
    for (const [transform, rotation] of rotations.entries()) {
      outputs.configure(outputs.first, { transform });
      const { width, height } = outputs.first.resolution;
      window.surface.draw(app.dmabuf(width, height));
      await frame();
      const state = card.state[PRIMARY];
      t.equal(bufferOn(PRIMARY) && state.rotation, rotation, `transform ${transform}`);
      if (rotation)
        t.same(
          [sourceOf(state), placeOf(state)],
          [
            [0, 0, width, height],
            [0, 0, 200, 100],
          ],
        );
      else t.equal(state.rotation, R0, 'what is composed is not turned again');
    }
  }
});

t.test('a plane with no COLOR_ENCODING is taken for BT.709 with limited range', async (t) => {
  const { app, window, bufferOn, frame } = await open(t, { overlays: [plane(LOWER, ['NV12'])] });
  const video = child(app, window, 20, 10);
  app.the('wp_viewporter').getViewport(video).setDestination(160, 80);
  for (const [width, height, lifted] of [
    [1280, 720, true],
    [640, 360, false],
  ]) {
    video.draw(app.dmabuf(width, height, 'NV12'));
    await frame();
    t.equal(!!bufferOn(LOWER), lifted, `${height} rows`);
  }
});

t.test('a buffer with y_invert is shown upright, with its crop and its damage', async (t) => {
  const { app, window, shot, frame } = await open(t, { overlays: [] });
  const [file, params] = [memoryFile(16), app.linuxDmabuf.createParams()];
  const store = (...rows) => writeSync(file.get(), Uint32Array.from(rows), 0, 16, 0);
  store(4, 3, 2, 1);
  params.add(file, 0, 0, 4, 0, 0);
  const buffer = params.createImmed(1, 4, formatNamed('XRGB8888').fourcc, 1);
  const video = child(app, window, 0, 0);
  async function column(height) {
    video.commit();
    await frame();
    const { at } = await shot();
    return Array.from({ length: height }, (_, y) => at(0, y));
  }
  video.draw(buffer);
  t.same(await column(4), [1, 2, 3, 4]);
  store(4, 3, 2, 9);
  video.attach(buffer, 0, 0);
  video.damageBuffer(0, 0, 1, 1);
  t.same(await column(4), [9, 2, 3, 4]);
  app.the('wp_viewporter').getViewport(video).setSource(0, 2, 1, 2);
  t.same(await column(2), [3, 4]);
  file.reset();
});

t.test('after a flip that fails despite its test, everything is composed', async (t) => {
  const { app, window, card, run, logs } = await open(t);
  await run(50);
  const video = child(app, window, 20, 10);
  video.draw(app.dmabuf(40, 40));
  await run(50);
  card.failures.push(EINVAL);
  video.draw(app.dmabuf(40, 40));
  await run(1100);
  t.same([card.state[LOWER], card.flips.at(-1).failure, logs.length], [undefined, false, 1]);
});

t.test('overlays are stacked between the primary plane and the cursor, and shared out', async (t) => {
  const at = (id, zpos) => plane(id, [], { zpos });
  const free = { value: 9, range: [0, 9] };
  const stack = (pipe) => [pipe.primary, ...pipe.overlays, pipe.cursor].map(({ id, zpos }) => [id, zpos]);
  const fixed = { primary: at(1, 1), overlays: [at(2, 3), at(3, 0), at(4, 2), at(5, 5)], cursor: at(6, 4) };
  t.same(
    stack(claimOverlays(fixed, [])).map(([id]) => id),
    [1, 4, 2, 6],
    'by a zpos that cannot be changed',
  );
  t.ok(
    stack(claimOverlays(fixed, [])).every(([, zpos]) => zpos === undefined),
    'which is never set',
  );

  const shared = {
    primary: at(1, free),
    overlays: [2, 3, 4, 5, 6].map((id) => at(id, free)),
    cursor: at(7, free),
  };
  const first = claimOverlays(shared, []);
  t.same(stack(first), [
    [1, 0],
    [2, 1],
    [3, 2],
    [4, 3],
    [5, 4],
    [7, 9],
  ]);
  t.same(stack(claimOverlays(shared, [first])), [
    [1, 0],
    [6, 1],
    [7, 9],
  ]);
});

/** The tranches of the feedback that has come since the last call. */
async function tranches(app, feedback) {
  await app.roundtrip();
  const found = [];
  let table,
    tranche = {};
  for (const [name, value, size] of feedback.take()) {
    if (name === 'format_table') readSync(value.get(), (table = Buffer.alloc(size)), 0, size, 0);
    if (name === 'tranche_target_device') tranche.device = Buffer.from(value).readBigUInt64LE();
    if (name === 'tranche_flags') tranche.scanout = value === 1;
    if (name === 'tranche_formats')
      tranche.formats = [...new Uint16Array(Uint8Array.from(value).buffer)].map((index) =>
        table.readUInt32LE(16 * index),
      );
    if (name === 'tranche_done') (found.push(tranche), (tranche = {}));
  }
  return found;
}

t.test('a surface that could be scanned out is sent a scanout tranche', async (t) => {
  const options = { primary: plane(PRIMARY, ['XRGB8888']), overlays: [plane(LOWER, ['NV12', 'RGB565'])] };
  const { app, window, outputs, dmabuf, importer } = await open(t, options);
  const fourccs = (...names) => names.map((name) => formatNamed(name).fourcc);
  const general = {
    device: importer.device,
    scanout: false,
    formats: fourccs('XRGB8888', 'ARGB8888', 'XBGR8888', 'NV12'),
  };
  const scanout = (...names) => ({ device: CARD, scanout: true, formats: fourccs(...names) });
  const video = child(app, window, 0, 0);
  const [feedback, byDefault] = [
    app.linuxDmabuf.getSurfaceFeedback(video),
    app.linuxDmabuf.getDefaultFeedback(),
  ];
  t.same(await tranches(app, feedback), [general], 'not while it is hidden');

  for (const [width, height, wanted, what] of [
    [20, 20, [], 'nor while it is small'],
    [120, 60, [scanout('NV12'), general], "the overlays' formats that the renderer takes too"],
    [130, 60, [], 'only when it changes'],
    [200, 80, [scanout('XRGB8888', 'NV12'), general], "and the primary plane's when it reaches two edges"],
  ]) {
    video.draw(width, height);
    t.same(await tranches(app, feedback), wanted, what);
  }
  outputs.configure(outputs.first, { transform: 2 });
  t.same(await tranches(app, feedback), [general], 'not if it would have to be rotated');
  t.same(await tranches(app, byDefault), [general]);

  dmabuf.update({ ...importer, device: 7n });
  for (const each of [feedback, byDefault])
    t.same(await tranches(app, each), [{ ...general, device: 7n }], 'feedback follows the renderer');
});

t.test('a preferred mode that the card refuses gives way to the next that it takes', async (t) => {
  const { outputs, card, logs, run } = await openSimulated(t, {
    modes: [
      [400, 200],
      [300, 150],
      [200, 100],
      [100, 50],
    ],
    prepare: (card) => (card.accepts = (state) => !(state[CRTC]?.MODE_ID.width > 200)),
  });
  await run(50);
  t.same([outputs.first.resolution, card.state[CRTC].ACTIVE], [{ width: 200, height: 100 }, 1]);
  t.match(logs, { length: 1, 0: { msg: /refuses 400x200@60 on SIM-1.*200x100@60/ } });
});

t.test('a mode that cannot be restored after a VT switch is tried again', async (t) => {
  const { screen, card, clock, logs, app, window, frame } = await open(t);
  screen.pause();
  card.accepts = () => false;
  screen.restore();
  clock.advance(2500);
  card.accepts = () => true;
  const feedback = app.the('wp_presentation').feedback(window.surface);
  window.surface.commit();
  clock.advance(500);
  await frame();
  t.ok(feedback.last('presented'));
  t.match(logs, { length: 1, 0: { msg: /SIM-1 will try again/ } });
});

t.test("gamma ramps reach the CRTC's table, and outlast a modeset", async (t) => {
  const { screen, card, outputs, frame } = await open(t);
  const ramps = Uint16Array.of(1, 2, 3, 4, 11, 12, 13, 14, 21, 22, 23, 24);
  const lut = Uint16Array.of(1, 11, 21, 0, 2, 12, 22, 0, 3, 13, 23, 0, 4, 14, 24, 0);
  t.ok(screen.gamma.set(ramps));
  await frame();
  t.strictSame(card.state[CRTC].GAMMA_LUT, lut);
  for (const powered of [false, true]) outputs.configure(outputs.first, { powered });
  await frame();
  t.strictSame(card.state[CRTC].GAMMA_LUT, lut);

  card.accepts = (state) => !state[CRTC].GAMMA_LUT;
  t.notOk(screen.gamma.set(ramps), 'the card can refuse them');
  screen.gamma.set(undefined);
  await frame();
  t.equal(card.state[CRTC].GAMMA_LUT, 0);
});
