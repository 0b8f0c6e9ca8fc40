import { readSync } from 'node:fs';
import t from 'tap';
import { Catalog } from '../../dist/guard/catalog.js';
import { ARGB, BLUE, GREEN, RED, WHITE, XRGB } from '../support/app.js';
import { openDisplay } from '../support/display.js';
import { watchVulkan } from '../support/gpu.js';

const grants = ['screen-capture', 'window-list'];
const TOPLEVEL_SOURCES = 'ext_foreign_toplevel_image_capture_source_manager_v1';
const [UNKNOWN, BUFFER_CONSTRAINTS, STOPPED] = [0, 1, 2];
const opaque = (color) => 0xff000000 + color;

const outputSource = (app) =>
  app.the('ext_output_image_capture_source_manager_v1').createSource(app.the('wl_output'));

async function toplevelSource(app, index = 0) {
  const list = app.the('ext_foreign_toplevel_list_v1');
  await app.roundtrip();
  return app.the(TOPLEVEL_SOURCES).createSource(list.all('toplevel')[index][0]);
}

async function open(source, options = 0) {
  const session = source.client.the('ext_image_copy_capture_manager_v1').createSession(source, options);
  await source.client.roundtrip();
  return session;
}

/** Starts a capture. `frame.at(x, y)` reads the buffer as 0xAARRGGBB, without the alpha if that is junk. */
function start(
  session,
  { size = session.last('buffer_size'), format = session.all('shm_format')[0][0] } = {},
) {
  const [width, height] = size;
  const stride = 4 * width + 8;
  const buffer = session.client.buffer(width, height, 0x12345678, { format, stride, offset: 4 });
  const frame = session.createFrame();
  frame.attachBuffer(buffer);
  frame.damageBuffer(0, 0, width, height);
  frame.capture();
  function at(x, y) {
    const pixel = new Uint32Array(1);
    readSync(buffer.file.get(), pixel, 0, 4, 4 + y * stride + 4 * x);
    return format === ARGB ? pixel[0] : pixel[0] & 0xffffff;
  }
  return Object.assign(frame, { at, buffer });
}

async function finish(frame) {
  await Promise.race([frame.next('ready'), frame.next('failed')]);
  frame.destroy();
  return frame;
}

const grab = (session, options) => finish(start(session, options));

async function nextFrame(surface) {
  const callback = surface.frame();
  surface.commit();
  await callback.next('done');
}

for (const renderer of ['pixman', 'vulkan']) {
  t.test(`an output comes whole at first, and then when it changes (${renderer})`, async (t) => {
    watchVulkan(t);
    const { join, outputs } = await openDisplay(t, { renderer, grants });
    const app = await join();
    const { surface } = await app.window({ paint: (x) => (x < 100 ? RED : BLUE) });
    const session = await open(outputSource(app));
    t.same(
      session.events.map(({ name, args }) => [name, ...args]),
      [['buffer_size', 200, 100], ['shm_format', XRGB], ['done']],
    );
    const first = await grab(session);
    t.same(
      first.events.map(({ name }) => name),
      ['transform', 'damage', 'presentation_time', 'ready'],
    );
    t.same([first.all('damage'), first.at(0, 0), first.at(199, 99)], [[[0, 0, 200, 100]], RED, BLUE]);

    const second = start(session);
    await nextFrame(surface);
    await nextFrame(surface);
    t.same(await app.heard(second), [], 'frames without damage do not count');
    surface.attach(app.buffer(200, 100, GREEN), 0, 0);
    surface.damageBuffer(10, 20, 5, 6);
    surface.commit();
    await finish(second);
    t.same([second.all('damage'), second.at(10, 20), second.at(199, 0)], [[[10, 20, 5, 6]], GREEN, BLUE]);
    t.same(second.buffer.events, [], 'the buffer gets no release');

    const third = start(session);
    await app.roundtrip();
    outputs.configure(outputs.first, { mode: { width: 60, height: 40 }, transform: 1, scale: 2 });
    t.same(
      [(await finish(third)).take(), session.last('buffer_size')],
      [[['failed', BUFFER_CONSTRAINTS]], [60, 40]],
    );
    surface.draw(20, 30, (x, y) => (y < 15 ? RED : BLUE));
    const turned = await grab(session);
    t.same([turned.last('transform'), turned.at(0, 20), turned.at(59, 20)], [[1], RED, BLUE]);

    const [last, source] = [start(session), outputSource(app)];
    await app.roundtrip();
    outputs.configure(outputs.first, { enabled: false });
    t.same((await finish(last)).take(), [['failed', STOPPED]]);
    t.same((await grab(session)).take(), [['failed', STOPPED]]);
    t.same([session.all('stopped').length, (await open(source)).take()], [1, [['stopped']]]);
  });

  t.test(`a toplevel comes alone, upright, with its alpha and its popups (${renderer})`, async (t) => {
    watchVulkan(t);
    const { join, outputs, desktop } = await openDisplay(t, {
      renderer,
      layout: 'floating',
      scale: 2,
      height: 200,
    });
    outputs.configure(outputs.first, { transform: 3 });
    const [app, recorder] = [await join(), await join({ grants })];
    const { surface, xdg, toplevel } = await app.window({
      width: 50,
      height: 40,
      format: ARGB,
      paint: (x) => (x < 10 ? 0x80800000 : opaque(GREEN)),
      setUp: (window) => window.xdg.setWindowGeometry(5, 5, 40, 30),
    });
    await app.menu(xdg, { x: 20, y: 10, paint: BLUE });
    await (await join()).window({ width: 100, height: 100, paint: WHITE });
    const session = await open(await toplevelSource(recorder));
    t.same(
      [session.last('buffer_size'), session.all('shm_format')],
      [
        [80, 60],
        [[ARGB], [XRGB]],
      ],
    );
    const frame = await grab(session);
    t.same(
      [frame.last('transform'), frame.at(0, 0), frame.at(20, 0), frame.at(40, 20), frame.at(79, 59)],
      [[0], 0x80800000, opaque(GREEN), opaque(BLUE), opaque(BLUE)],
    );

    desktop.request(desktop.windows[0], { minimized: true });
    const hidden = await grab(await open(await toplevelSource(recorder)), { format: XRGB });
    t.same([hidden.at(0, 0), hidden.at(20, 0)], [0x800000, GREEN], 'a minimized one has its last picture');
    desktop.focus(desktop.windows[0], 'controller');

    xdg.setWindowGeometry(0, 0, 20, 10);
    surface.commit();
    await session.next('done');
    t.same(session.last('buffer_size'), [40, 20]);
    toplevel.destroy();
    await t.resolves(session.next('stopped'));
  });
}

t.test('a window that is scaled down to fit comes at its own size, up to a limit', async (t) => {
  const app = await (await openDisplay(t, { grants })).join();
  const { surface } = await app.window({ width: 600, height: 333, paint: (x) => (x % 2 ? RED : BLUE) });
  const session = await open(await toplevelSource(app));
  const { at } = await grab(session, { format: XRGB });
  t.same([session.last('buffer_size'), at(0, 0), at(1, 0), at(599, 332)], [[600, 333], BLUE, RED, RED]);
  app
    .the('wp_viewporter')
    .getViewport(surface)
    .setDestination(2 ** 30, 2 ** 20);
  surface.commit();
  await session.next('done');
  t.same(session.last('buffer_size'), [8192, 8]);
});

t.test('nothing of a toplevel gets out while the session is locked', async (t) => {
  const { join, seat } = await openDisplay(t, { layout: 'floating' });
  const [app, recorder, locker] = [
    await join(),
    await join({ grants }),
    await join({ grants: ['session-lock'] }),
  ];
  const [{ surface }, other] = [await app.window({ paint: RED }), await app.window()];
  const source = await toplevelSource(recorder);
  const [session, doomed] = [await open(source, 1), await open(await toplevelSource(recorder, 1))];
  const cursor = recorder
    .the('ext_image_copy_capture_manager_v1')
    .createPointerCursorSession(source, (await recorder.devices()).pointer);
  t.equal((await grab(session)).at(5, 5), opaque(RED));

  const lock = locker.the('ext_session_lock_manager_v1').lock();
  await lock.next('locked');
  t.equal((await grab(session)).at(5, 5), 0, 'its picture is blank');
  const waiting = start(session);
  const newcomer = await open(await toplevelSource(recorder));
  t.same([newcomer.last('buffer_size'), (await grab(newcomer)).at(0, 0)], [[1, 1], 0]);

  [session, doomed].forEach((one) => one.take());
  surface.draw(40, 20, GREEN);
  surface.draw(60, 30, BLUE);
  other.toplevel.destroy();
  await app.roundtrip();
  seat.input({ type: 'position', at: { x: 0.5, y: 0.5 } });
  await grab(await open(outputSource(recorder)));
  for (const proxy of [waiting, session, doomed, cursor])
    t.same(await recorder.heard(proxy), [], `${proxy.spec.name} hears nothing`);

  lock.unlockAndDestroy();
  await finish(waiting);
  t.equal((await grab(session)).at(59, 0), opaque(BLUE));
  t.same(doomed.take(), [['stopped']]);
});

t.test('the cursor is painted on request, and has a session of its own', async (t) => {
  const { join, seat } = await openDisplay(t, { grants, scale: 2 });
  const app = await join();
  await app.window({ paint: RED });
  const { pointer } = await app.devices();
  const cursor = app
    .the('ext_image_copy_capture_manager_v1')
    .createPointerCursorSession(outputSource(app), pointer);
  t.same(await app.heard(cursor), []);
  seat.input({ type: 'position', at: { x: 0.5, y: 0.5 } });
  const [serial] = await pointer.next('enter');
  const image = app.surface();
  image.draw(8, 6, 0x80008000, { format: ARGB });
  pointer.setCursor(serial, image, 1, 2);
  await app.roundtrip();
  t.same(
    [cursor.events[0].name, cursor.last('position'), cursor.last('hotspot')],
    ['enter', [100, 50], [2, 4]],
  );

  const session = cursor.getCaptureSession();
  await session.next('done');
  t.same([session.last('buffer_size'), (await grab(session)).at(15, 11)], [[16, 12], 0x80008000]);
  for (const source of [outputSource(app), await toplevelSource(app)])
    for (const [options, color] of [RED, 0x7f8000].entries())
      t.equal((await grab(await open(source, options), { format: XRGB })).at(100, 50), color);

  cursor.take();
  const moved = start(session);
  seat.input({ type: 'position', at: { x: 0.25, y: 0.5 } });
  await nextFrame(image);
  t.same([cursor.take(), await app.heard(moved)], [[['position', 50, 50]], []], 'a move is no new image');
  pointer.setCursor(serial, null, 0, 0);
  t.same(await app.heard(cursor), ['leave']);
});

t.test('a frame outlives its session, and fails softly for a buffer that does not suit', async (t) => {
  const app = await (await openDisplay(t, { grants })).join();
  const session = await open(outputSource(app));
  for (const options of [{ size: [199, 100] }, { format: ARGB }])
    t.same((await grab(session, options)).take(), [['failed', BUFFER_CONSTRAINTS]]);
  const dropped = start(session);
  dropped.buffer.destroy();
  t.same((await finish(dropped)).take(), [['failed', UNKNOWN]]);
  const frame = start(session);
  session.destroy();
  t.same((await finish(frame)).all('damage'), [[0, 0, 200, 100]], 'what failed frames missed is not lost');
});

t.test('a toplevel source takes both grants', async (t) => {
  const { join } = await openDisplay(t);
  const guard = new Catalog({ protocols: [], globals: new Map() });
  for (const given of [['screen-capture'], ['window-list'], grants]) {
    const { interfaces, peer } = await join({ grants: given });
    t.equal(interfaces.includes(TOPLEVEL_SOURCES), given === grants, `${given}`);
    t.equal(!!guard.classFor(TOPLEVEL_SOURCES, peer.access), given === grants, `${given}, behind the guard`);
  }
});

t.test("each mistake gets the protocol's own error", async (t) => {
  const { join } = await openDisplay(t, { grants });
  const mistakes = [
    ['manager', 1, (session) => open(outputSource(session.client), 2).catch(() => {})],
    ['session', 1, (session) => [session.createFrame(), session.createFrame()]],
    ['frame', 1, (session) => session.createFrame().capture()],
    ['frame', 2, (session) => session.createFrame().damageBuffer(-1, 0, 1, 1)],
    ['frame', 2, (session) => session.createFrame().damageBuffer(0, 0, 1, 0)],
    ['frame', 3, (session) => start(session).capture()],
    ['frame', 3, (session) => start(session).damageBuffer(0, 0, 1, 1)],
    ['frame', 3, (session) => start(session).attachBuffer(session.client.buffer(1, 1))],
    [
      'cursor_session',
      1,
      ({ client }) => {
        const cursor = client
          .the('ext_image_copy_capture_manager_v1')
          .createPointerCursorSession(outputSource(client), client.the('wl_seat').getPointer());
        cursor.getCaptureSession();
        cursor.getCaptureSession();
      },
    ],
  ];
  for (const [kind, code, mistake] of mistakes) {
    const app = await join();
    mistake(await open(outputSource(app)));
    t.match(await app.error(), { interface: `ext_image_copy_capture_${kind}_v1`, code });
  }
  const greedy = await join();
  for (let count = 0; count <= 64; count++)
    greedy.the('ext_image_copy_capture_manager_v1').createSession(outputSource(greedy), 0);
  t.match(await greedy.error(), { message: /more than 64 captures/ });
});
