import { readFileSync } from 'node:fs';
import t from 'tap';
import { Mapping } from '../../dist/sys/shm.js';
import { dispose } from '../../dist/sys/scope.js';
import { GRANTS } from '../../dist/wire/access.js';
import { BLACK, BLUE, BTN_LEFT, GREEN, RED } from '../support/app.js';
import { ManualClock } from '../support/clock.js';
import { openDisplay } from '../support/display.js';
import { nextEvent } from '../support/wait.js';

t.test('the table in the docs is what each kind of client is offered', async (t) => {
  const { join } = await openDisplay(t);
  const docs = readFileSync(new URL('../../docs/protocols.md', import.meta.url), 'utf8');
  const rows = [...docs.matchAll(/^\| `(\w+)` \| (\d+) \| (?:`([\w-]+)`)? *\|/gm)];
  for (const grant of [undefined, ...GRANTS]) {
    const app = await join({ grants: grant && [grant] });
    // The first two depend on the machine, and test/vm checks them. The last waits for an input method.
    const fixed = (line) =>
      !/^(zwp_linux_dmabuf|wp_linux_drm_syncobj)_|^zwp_text_input_manager_v2/.test(line);
    const offered = [...app.globals.values()].map((global) => `${global.interface} ${global.version}`);
    const documented = rows.filter((row) => !row[3] || row[3] === grant).map((row) => `${row[1]} ${row[2]}`);
    t.same(offered.filter(fixed).sort(), documented.filter(fixed).sort(), grant ?? 'no grant');
  }
});

t.test('screencopy gives a region, and waits for damage', async (t) => {
  const { join } = await openDisplay(t);
  const [app, recorder] = [await join(), await join({ grants: ['screen-capture'] })];
  const { surface } = await app.window({ paint: (x, y) => (x << 16) | y });
  const target = recorder.buffer(50, 40, BLACK, { stride: 256 });
  const pixels = new Mapping(target.file, 256 * 40);
  t.teardown(() => dispose(pixels));
  const at = (x, y) => Buffer.from(pixels.bytes).readUInt32LE(y * 256 + 4 * x) & 0xffffff;
  const capture = () => {
    const frame = recorder
      .the('zwlr_screencopy_manager_v1')
      .captureOutputRegion(0, recorder.the('wl_output'), 150, 60, 500, 500);
    frame.copyWithDamage(target);
    return frame;
  };
  const repaint = (...damage) => {
    const frame = surface.frame();
    surface.attach(app.buffer(200, 100, GREEN), 0, 0);
    surface.damageBuffer(...damage);
    surface.commit();
    return frame.next('done');
  };

  const first = capture();
  await first.next('ready');
  t.same([first.last('buffer'), first.all('damage')], [[1, 50, 40, 200], [[0, 0, 50, 40]]]);
  t.same([at(0, 0), at(49, 39)], [(150 << 16) | 60, (199 << 16) | 99]);

  const second = capture();
  await repaint(0, 0, 10, 10);
  t.same(await recorder.heard(second), ['buffer', 'buffer_done'], 'damage elsewhere does not count');
  await Promise.all([second.next('ready'), repaint(160, 70, 5, 5)]);
  t.same([second.all('damage'), at(10, 10)], [[[10, 10, 5, 5]], GREEN]);

  recorder.the('zwlr_screencopy_manager_v1').captureOutput(0, recorder.the('wl_output')).copy(target);
  t.match(await recorder.error(), { interface: 'zwlr_screencopy_frame_v1', code: 1 });
});

t.test('a locked session shows and gives nothing, even after its locker dies', async (t) => {
  const { join, shot, seat } = await openDisplay(t);
  const app = await join({ grants: ['input-method'] });
  await app.window({ paint: RED });
  const { keyboard, pointer, touch } = await app.devices();
  const grab = app.the('zwp_input_method_manager_v2').getInputMethod(app.the('wl_seat')).grabKeyboard();
  const lock = async () => {
    const locker = await join({ grants: ['session-lock'] });
    const session = locker.the('ext_session_lock_manager_v1').lock();
    await Promise.race([session.next('locked'), session.next('finished')]);
    return session;
  };

  const first = await lock();
  const surface = first.client.surface();
  const cover = first.getLockSurface(surface, first.client.the('wl_output'));
  cover.ackConfigure((await cover.next('configure'))[0]);
  surface.draw(200, 100, BLUE);
  await first.client.roundtrip();
  t.same([(await shot()).at(0, 0), seat.focus.surface.resource.id], [BLUE, surface.id]);
  t.same((await lock()).take(), [['finished']], 'there is one locker at a time');

  first.client.close();
  await nextEvent(first.client.peer.closed);
  await app.window({ paint: RED });
  await app.heard(keyboard);
  seat.input({ type: 'key', key: 30, pressed: true });
  seat.pointer.button(BTN_LEFT, true);
  seat.touch.down(0, { x: 5, y: 5 });
  t.same(
    [await app.heard(keyboard), pointer.take(), touch.take(), (await shot()).at(0, 0)],
    [[], [], [], BLACK],
  );

  t.same(grab.all('key'), [], 'not even to an input method');

  const heir = await lock();
  heir.unlockAndDestroy();
  await keyboard.next('enter');
  t.equal((await shot()).at(0, 0), RED);
});

t.test('an input method takes the keys, writes text, and shows its popup at the cursor', async (t) => {
  const { join, shot, seat } = await openDisplay(t);
  const [app, ime] = [await join(), await join({ grants: ['input-method'] })];
  await app.window({ paint: RED });
  const { keyboard } = await app.devices();
  const field = app.the('zwp_text_input_manager_v3').getTextInput(app.the('wl_seat'));
  const method = ime.the('zwp_input_method_manager_v2').getInputMethod(ime.the('wl_seat'));
  field.enable();
  field.setCursorRectangle(30, 10, 1, 12);
  field.commit();
  await method.next('done');

  const [grab, candidates] = [method.grabKeyboard(), ime.surface()];
  method.getInputPopupSurface(candidates);
  candidates.draw(10, 10, BLUE);
  await ime.roundtrip();
  keyboard.take();
  seat.input({ type: 'key', key: 30, pressed: true });
  t.match(await grab.next('key'), { 2: 30 });
  method.commitString('あ');
  method.commit(1);
  await field.next('done');
  t.same([field.last('commit_string'), keyboard.take(), (await shot()).at(30, 22)], [['あ'], [], BLUE]);

  field.disable();
  field.commit();
  await method.next('deactivate');
  t.equal((await shot()).at(30, 22), RED);
});

t.test('idleness is put off by input and by a visible inhibitor', async (t) => {
  const clock = new ManualClock();
  const { join, seat } = await openDisplay(t, { clock, grants: ['output-control'] });
  const app = await join();
  const { surface } = await app.window();
  const idle = app.the('ext_idle_notifier_v1').getIdleNotification(1000, app.the('wl_seat'));
  const after = async (milliseconds) => {
    await app.roundtrip();
    clock.advance(milliseconds);
    return app.heard(idle);
  };
  t.same(await after(1000), ['idled']);
  seat.pointer.moveTo({ x: 1, y: 1 });
  t.same(await after(999), ['resumed']);
  app.the('zwp_idle_inhibit_manager_v1').createInhibitor(surface);
  t.same(await after(5000), []);
  surface.draw(null);
  t.same(await after(1000), ['idled']);
});

t.test('shortcuts are inhibited only while the surface has the focus', async (t) => {
  const { join, seat } = await openDisplay(t, { grants: ['shortcuts-inhibit'] });
  const app = await join();
  const { surface } = await app.window();
  await app
    .the('zwp_keyboard_shortcuts_inhibit_manager_v1')
    .inhibitShortcuts(surface, app.the('wl_seat'))
    .next('active');
  t.ok(seat.shortcutsInhibited);
  await app.window();
  t.notOk(seat.shortcutsInhibited);
});

t.test('a screen that is powered off keeps its windows, and paces nobody', async (t) => {
  const clock = new ManualClock();
  const app = await (await openDisplay(t, { clock, grants: ['output-control'] })).join();
  const { surface } = await app.window();
  const power = app.the('zwlr_output_power_manager_v1').getOutputPower(app.the('wl_output'));
  const frame = surface.frame();
  for (const [mode, heard] of [
    [0, []],
    [1, ['done']],
  ]) {
    power.setMode(mode);
    surface.commit();
    await app.roundtrip();
    clock.advance(100);
    t.same([power.last('mode'), await app.heard(frame)], [[mode], heard]);
  }
});

t.test('an output configuration is all or nothing, and must be up to date', async (t) => {
  const { join, outputs } = await openDisplay(t, { grants: ['output-control'] });
  const app = await join();
  const manager = app.the('zwlr_output_manager_v1');
  const [serial] = await manager.next('done');
  const attempt = (scale) => {
    const configuration = manager.createConfiguration(serial);
    const head = configuration.enableHead(manager.last('head')[0]);
    head.setCustomMode(300, 150, 0);
    head.setScale(scale);
    configuration.apply();
    return app.heard(configuration);
  };
  t.same([await attempt(100), outputs.first.rect.width], [['failed'], 200]);
  t.same([await attempt(1.2), outputs.first.rect.width], [['succeeded'], 250]);
  t.same(await attempt(2), ['cancelled']);
});
