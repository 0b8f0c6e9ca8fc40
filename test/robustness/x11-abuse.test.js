// If Xwayland ends, all X programs end with it. Nothing that one of them or the user does by accident may cause that.
import t from 'tap';
import { Signal } from '../../dist/sys/signal.js';
import { MAX_SIDE } from '../../dist/sys/size.js';
import { RED } from '../support/app.js';
import { openX11 } from '../xwayland/support.js';
import { times } from './daemon.js';
import { heapInUse } from './work.js';

/** `survives` fails the test unless the X client is still served. */
async function open(t) {
  const world = await openX11(t);
  const x = await world.joinX();
  const id = x.map('one');
  await world.shown('one');
  const lost = x.closed.next().then(() => Promise.reject(new Error('Xwayland has ended.')));
  const survives = (work = world.barrier(x)) => Promise.race([work, lost]);
  return { ...world, x, id, survives };
}

t.test('a window that is larger than a buffer may be is cropped', async (t) => {
  const { x, scene, shot, until, survives, logs } = await open(t);
  const shownAt = (width, height) =>
    survives(until(() => scene.nodes.some(({ rect }) => rect.width === width && rect.height === height)));

  const menu = x.map('wide', { overrideRedirect: 1, rect: [0, 0, MAX_SIDE + 1, 4], color: RED });
  await shownAt(MAX_SIDE, 4);
  const picture = await shot();
  t.same([picture.at(399, 3), picture.at(399, 4)], [RED, 0xffffff]);
  x.requests.ConfigureWindow(menu, { width: 4, height: 0x7fff });
  await shownAt(4, MAX_SIDE);
  t.same(logs, []);
});

t.test(
  "many windows that wait for each other's work take memory in proportion to their number",
  async (t) => {
    const { x } = await open(t);
    const before = await heapInUse();
    const done = new Signal();
    const work = done.next();
    times(1000, () => x.coalesce(() => work)());
    const waits = times(1000, () => x.finished());
    t.ok((await heapInUse()) - before < 10e6, 'each wait does not keep a list of all the work');
    done.emit();
    await Promise.all(waits);
  },
);

const at = { x: 0.5, y: 0.5 };
for (const [name, act] of Object.entries({
  'a touchpad gesture': ({ seat }) =>
    seat.input({ type: 'gesture', gesture: { phase: 'begin', kind: 'pinch', fingers: 2 } }),
  'a change of outputs': ({ outputs }) => outputs.configure(outputs.first, { scale: 2 }),
})) {
  t.test(`${name} while a finger is down`, async (t) => {
    const world = await open(t);
    const input = (event) => () => world.seat.input(event);
    const [down, motion] = [
      input({ type: 'touch-down', id: 0, at }),
      input({ type: 'motion', delta: at, unaccelerated: at }),
    ];
    world.x.requests.ChangeWindowAttributes(world.id, { eventMask: 0 });
    for (const step of [input({ type: 'position', at }), down, motion, act, down, motion, act, motion]) {
      step(world);
      await world.survives();
    }
    t.same(world.logs, []);
  });
}
