import t from 'tap';
import { pipe } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { openDisplay } from '../support/display.js';
import { KEY_A, lockSession, paste, SELECTIONS, serve } from '../support/seat.js';

const deviceOf = (app, manager = 'wl_data_device_manager') =>
  app.the(manager).getDataDevice(app.the('wl_seat'));

const sourceOf = (app, text, manager = 'wl_data_device_manager') =>
  serve(app.the(manager).createDataSource(), text);

t.test('the clipboard is for the client that has the focus', async (t) => {
  const { join } = await openDisplay(t);
  const [owner, reader] = [await join(), await join({ sandbox: {} })];
  const device = deviceOf(reader);
  const sneaked = sourceOf(reader, 'from nowhere');
  device.setSelection(sneaked, 0);
  t.same(await reader.heard(sneaked), ['cancelled'], 'a sandboxed one cannot set it otherwise');

  await owner.window();
  const source = sourceOf(owner, 'hello');
  deviceOf(owner).setSelection(source, 0);
  await owner.roundtrip();
  t.same(await reader.heard(device), []);
  await reader.window();
  const [offer] = device.last('selection');
  t.equal(await paste(offer, owner), 'hello');

  source.destroy();
  t.same(await device.next('selection'), [null]);
  t.equal(await paste(offer, owner), '');
});

t.test('a reader cannot get a stalled owner thrown out', async (t) => {
  const { join } = await openDisplay(t);
  const [owner, reader] = [await join(), await join()];
  await owner.window();
  deviceOf(owner).setSelection(sourceOf(owner, 'x'), 0);
  await owner.roundtrip();
  const device = deviceOf(reader);
  await reader.window();
  const ends = pipe();
  t.teardown(() => ends.forEach(dispose));
  owner.connection.paused = true;
  for (let round = 0; round < 10; round++) {
    for (let i = 0; i < 200; i++) device.last('selection')[0].receive('text/plain', ends[1]);
    await reader.roundtrip();
  }
  owner.connection.paused = false;
  t.equal(await owner.error(), undefined);
});

t.test('both data-control protocols share both selections, without a window', async (t) => {
  const { join } = await openDisplay(t, { grants: ['clipboard'] });
  const [wlr, ext] = [await join(), await join()];
  const [wlrDevice, extDevice] = [
    deviceOf(wlr, 'zwlr_data_control_manager_v1'),
    deviceOf(ext, 'ext_data_control_manager_v1'),
  ];
  wlrDevice.setSelection(sourceOf(wlr, 'copied', 'zwlr_data_control_manager_v1'));
  extDevice.setPrimarySelection(sourceOf(ext, 'selected', 'ext_data_control_manager_v1'));
  for (const app of [wlr, ext, wlr]) await app.roundtrip();
  t.equal(await paste(extDevice.last('selection')[0], wlr), 'copied');
  t.equal(await paste(wlrDevice.last('primary_selection')[0], ext), 'selected');
});

for (const [name, { device: deviceOf, source: sourceOf }] of Object.entries(SELECTIONS)) {
  /** An owner that has copied, and a reader that has the focus and an offer. */
  async function copied(t) {
    const world = await openDisplay(t, { grants: ['session-lock'] });
    const [owner, reader] = [await world.join(), await world.join()];
    await owner.window();
    deviceOf(owner).setSelection(sourceOf(owner, 'secret'), 0);
    await owner.roundtrip();
    const device = deviceOf(reader);
    const window = await reader.window();
    return { ...world, owner, reader, device, window, offer: device.last('selection')[0] };
  }

  t.test(`an offer of the ${name} ends with the focus`, async (t) => {
    const { owner, reader, device, offer } = await copied(t);
    await reader.window();
    t.equal(await paste(offer, owner), 'secret', 'but not when another window of its client gets it');
    const { toplevel } = await owner.window();
    t.equal(await paste(offer, owner), '');
    toplevel.destroy();
    const [fresh] = await device.next('selection');
    t.same([await paste(offer, owner), await paste(fresh, owner)], ['', 'secret'], 'and for good');
  });

  t.test(`an offer of the ${name} ends when nobody has the focus`, async (t) => {
    const { join, owner, offer } = await copied(t);
    (await lockSession(await join())).client.close();
    t.equal(await paste(offer, owner), '');
  });

  t.test(`an offer of the ${name} ends with a lock`, async (t) => {
    const { join, owner, offer } = await copied(t);
    const locker = await join();
    const device = deviceOf(locker);
    await lockSession(locker);
    t.equal(await paste(offer, owner), '');
    t.equal(await paste(device.last('selection')[0], owner), 'secret', 'the locker can paste');
  });

  t.test(`an older serial does not replace the ${name}`, async (t) => {
    const { owner, reader, device, seat } = await copied(t);
    const { keyboard } = await reader.devices();
    for (const pressed of [true, false]) seat.input({ type: 'key', key: KEY_A, pressed });
    await reader.roundtrip();
    const [[older], [newer]] = keyboard.all('key');
    const copy = async (text, serial) => {
      const source = text && sourceOf(reader, text);
      device.setSelection(source, serial);
      await reader.roundtrip();
      return [await paste(device.last('selection')[0], owner, reader), source?.all('cancelled').length];
    };
    t.same(await copy('new', newer), ['new', 0]);
    t.same(await copy('old', older), ['new', 1]);
    t.same(await copy(null, older), ['new', undefined], 'nor clear it');
    t.same(await copy('invented', newer + 2 ** 30), ['new', 1], 'nor does one that was never issued');
    t.same(await copy('again', newer), ['again', 0]);
  });
}

t.test('a clipboard manager reads nothing behind the lock, and catches up afterwards', async (t) => {
  const { join } = await openDisplay(t, { grants: ['clipboard', 'session-lock'] });
  const [owner, manager] = [await join(), await join()];
  const protocol = 'ext_data_control_manager_v1';
  const copy = (text) => deviceOf(owner).setSelection(sourceOf(owner, text), 0);
  const device = deviceOf(manager, protocol);
  await manager.roundtrip();
  copy('before');
  const [offer] = await device.next('selection');
  const lock = await lockSession(await join());
  t.equal(await paste(offer, owner), '');

  device.take();
  copy('meanwhile');
  await owner.roundtrip();
  const late = deviceOf(manager, protocol);
  t.same([await manager.heard(device), late.last('selection')], [[], [null]]);
  lock.unlockAndDestroy();
  for (const [fresh] of await Promise.all([device.next('selection'), late.next('selection')]))
    t.equal(await paste(fresh, owner), 'meanwhile');
});

for (const [request, args, code] of [
  ['finish', [], 0],
  ['setActions', [1, 1], 3],
]) {
  t.test(`${request} on a clipboard offer is an error`, async (t) => {
    const app = await (await openDisplay(t)).join();
    await app.window();
    const device = deviceOf(app);
    device.setSelection(sourceOf(app, 'x'), 0);
    await app.roundtrip();
    device.last('selection')[0][request](...args);
    t.match(await app.error(), { interface: 'wl_data_offer', code });
  });
}
