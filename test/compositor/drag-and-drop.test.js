import t from 'tap';
import { BLUE, BTN_LEFT } from '../support/app.js';
import { openDisplay } from '../support/display.js';
import { lockSession, paste, SELECTIONS } from '../support/seat.js';

const [COPY, MOVE, ASK] = [1, 2, 4];
const { device: deviceOf, source: sourceOf } = SELECTIONS.clipboard;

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

/** A drag that rests on another client's window. That client speaks `version`. */
async function resting(t, { version = 3, actions = COPY | MOVE } = {}) {
  const world = await openDisplay(t, { grants: ['session-lock'] });
  const { pointer } = world.seat;
  const [to, from] = [await world.join(), await world.join()];
  const window = await to.window();
  const origin = await from.window({ width: 20, height: 20 });
  const target = to.bind('wl_data_device_manager', { version }).getDataDevice(to.the('wl_seat'));
  const input = (await from.devices()).pointer;
  await to.roundtrip();
  pointer.moveTo({ x: 100, y: 50 });
  pointer.button(BTN_LEFT, true);
  const source = sourceOf(from, 'dragged');
  source.setActions(actions);
  deviceOf(from).startDrag(source, origin.surface, null, (await input.next('button'))[0]);
  await from.roundtrip();
  pointer.moveTo({ x: 10, y: 20 });
  const offer = (await target.next('enter')).at(-1);

  async function accept(action = COPY) {
    offer.accept(0, 'text/plain');
    offer.setActions(actions, action);
    await to.heard(target);
    await from.heard(source);
  }
  const release = () => pointer.button(BTN_LEFT, false);
  return { ...world, to, from, window, origin, target, source, offer, accept, release };
}

for (const [fate, remove] of [
  ['destroyed', ({ toplevel, xdg, surface }) => [toplevel, xdg, surface].forEach((one) => one.destroy())],
  ['unmapped', ({ surface }) => surface.draw(null)],
]) {
  t.test(`a window that is ${fate} under a resting drag gets no drop`, async (t) => {
    const { to, from, window, target, source, offer, accept, release } = await resting(t);
    await accept();
    remove(window);
    await to.roundtrip();
    release();
    t.same(
      (await to.heard(target)).filter((name) => name !== 'selection'),
      ['leave'],
    );
    t.same(await from.heard(source), ['target', 'action', 'cancelled']);
    t.equal(await paste(offer, from), '');
  });
}

t.test('a window that opens under a resting drag becomes its target', async (t) => {
  const { join, to, target } = await resting(t);
  const newcomer = await join();
  const device = deviceOf(newcomer);
  await to.heard(target);
  const { surface } = await newcomer.window();
  t.same([await to.heard(target), device.last('enter')?.[1].id], [['leave'], surface.id]);
});

t.test('a lock cancels a drag, and holds back what was dropped before it', async (t) => {
  const during = await resting(t);
  await during.accept();
  await lockSession(await during.join());
  t.same(await during.to.heard(during.target), ['leave']);
  t.ok((await during.from.heard(during.source)).includes('cancelled'));

  const after = await resting(t);
  await after.accept();
  after.release();
  await lockSession(await after.join());
  t.equal(await paste(after.offer, after.from), '');
});

t.test('before version 3, a drop does not depend on accept', async (t) => {
  const { to, target, release } = await resting(t, { version: 2 });
  release();
  t.ok((await to.heard(target)).includes('drop'));
});

t.test('a device that is made during a drag hears nothing of it until it enters', async (t) => {
  const { to, accept, release } = await resting(t);
  const late = deviceOf(to);
  await accept();
  release();
  t.same(await to.heard(late), []);
});

t.test('a finger cannot start a second drag beside that of the pointer', async (t) => {
  const { from, seat, origin } = await resting(t);
  const { touch } = await from.devices();
  seat.touch.down(0, { x: 100, y: 50 });
  const second = sourceOf(from, '');
  deviceOf(from).startDrag(second, origin.surface, null, (await touch.next('down'))[0]);
  t.same(await from.heard(second), ['cancelled']);
});

t.test('the answer to "ask" reaches the source just before the end', async (t) => {
  const { to, from, source, offer, accept, release } = await resting(t, { actions: COPY | MOVE | ASK });
  await accept(ASK);
  release();
  await to.heard(offer);
  offer.setActions(COPY | MOVE, MOVE);
  t.same([await to.heard(offer), await from.heard(source)], [[], ['dnd_drop_performed']]);
  offer.finish();
  await source.next('dnd_finished');
  t.same(source.take(), [['action', MOVE], ['dnd_finished']]);
});

t.test('errors', async (t) => {
  const refused = await resting(t);
  await refused.accept();
  refused.release();
  refused.offer.accept(0, null);
  refused.offer.finish();
  t.match(await refused.to.error(), { interface: 'wl_data_offer', code: 0 }, 'finish with no MIME type');

  const asked = await resting(t, { actions: COPY | ASK });
  await asked.accept(ASK);
  asked.release();
  asked.offer.setActions(MOVE, MOVE);
  t.match(await asked.to.error(), { interface: 'wl_data_offer', code: 2 }, 'an answer that was not offered');

  const source = sourceOf(asked.from, '');
  source.setActions(COPY);
  source.setActions(MOVE);
  t.match(await asked.from.error(), { interface: 'wl_data_source', code: 0 }, 'actions set twice');
});
