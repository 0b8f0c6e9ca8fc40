import { readSync, writeSync } from 'node:fs';
import t from 'tap';
import { pipe } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { BLUE, BTN_LEFT } from '../support/app.js';
import { openDisplay } from '../support/display.js';

const [COPY, MOVE] = [1, 2];
const deviceOf = (app, manager = 'wl_data_device_manager') =>
  app.the(manager).getDataDevice(app.the('wl_seat'));

function sourceOf(app, text, manager = 'wl_data_device_manager') {
  const source = app.the(manager).createDataSource();
  source.offer('text/plain');
  return source.listen('send', (_type, fd) => {
    writeSync(fd.get(), text);
    dispose(fd);
  });
}

async function paste(offer, owner) {
  const [read, write] = pipe();
  offer.receive('text/plain', write);
  dispose(write);
  await offer.client.roundtrip();
  await owner.roundtrip();
  const bytes = Buffer.alloc(64);
  const text = bytes.toString('utf8', 0, readSync(read.get(), bytes));
  dispose(read);
  return text;
}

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

for (const [name, event, press, move, release] of [
  [
    'pointer',
    'button',
    (seat, at) => (seat.pointer.moveTo(at), seat.pointer.button(BTN_LEFT, true)),
    (seat, at) => seat.pointer.moveTo(at),
    (seat) => seat.pointer.button(BTN_LEFT, false),
  ],
  [
    'touch',
    'down',
    (seat, at) => seat.touch.down(0, at),
    (seat, at) => seat.touch.motion(0, at),
    (seat) => seat.touch.up(0),
  ],
]) {
  t.test(`drag and drop by ${name}`, async (t) => {
    const { join, seat, shot } = await openDisplay(t);
    const [to, from] = [await join(), await join()];
    await to.window();
    const origin = await from.window({ width: 20, height: 20 });
    const [target, input, device] = [deviceOf(to), (await from.devices())[name], deviceOf(from)];
    const drag = async () => {
      press(seat, { x: 100, y: 50 });
      const [source, icon] = [sourceOf(from, 'dragged'), from.surface()];
      source.setActions(COPY | MOVE);
      device.startDrag(source, origin.surface, icon, (await input.next(event))[0]);
      icon.draw(4, 4, BLUE);
      await from.roundtrip();
      move(seat, { x: 10, y: 20 });
      await to.roundtrip();
      return source;
    };

    const source = await drag();
    const [, , x, y, offer] = target.last('enter');
    t.same([x, y, (await shot()).at(11, 21)], [10, 20, BLUE]);
    offer.accept(0, 'text/plain');
    offer.setActions(COPY | MOVE, MOVE);
    t.same(await offer.next('action'), [MOVE]);
    release(seat);
    await target.next('drop');
    t.equal(await paste(offer, from), 'dragged');
    offer.finish();
    await source.next('dnd_finished');
    t.not((await shot()).at(11, 21), BLUE);

    const refused = await drag();
    release(seat);
    await refused.next('cancelled');
    t.equal(target.all('drop').length, 1, 'what nobody accepts is not dropped');
  });
}
