// What passes between a client and a scripted host, and in what order.
import t from 'tap';
import { dispose } from '../../dist/sys/scope.js';
import { connect } from '../../dist/sys/socket.js';
import {
  WlCompositor,
  WlDataDeviceManager,
  WlDataOffer,
  WlSeat,
  WlShm,
} from '../../dist/wire/generated/wayland.js';
import { BUDGETS, LIMITS } from '../../dist/wire/limits.js';
import { nextEvent } from '../support/wait.js';
import { TestClient } from '../support/wayland-client.js';
import { bystander, contentOf, scriptedHost, startGuard, withFile } from './guard.js';

const host = scriptedHost(t);
/** What the host has been asked, and its side of the newest objects. */
const seen = { damage: [], pools: [], offered: [], received: [] };
t.beforeEach(() => Object.values(seen).forEach((list) => Array.isArray(list) && list.splice(0)));

host.server.addGlobal(WlCompositor, 4, 'everyone', (compositor) =>
  compositor.implement({
    createSurface: (surface) =>
      (seen.surface = surface.implement({
        damage: (x) => seen.damage.push(x),
        setBufferScale() {
          throw surface.error(0, `${surface} has a bad scale, unlike wl_surface@999`);
        },
      })),
  }),
);
host.server.addGlobal(WlShm, 1, 'everyone', (shm) =>
  shm.implement({ createPool: (_pool, fd) => seen.pools.push(contentOf(fd)) }),
);
host.server.addGlobal(WlSeat, 5, 'everyone', (seat) =>
  seat.implement({
    getPointer: (pointer) =>
      (seen.pointer = pointer.implement({
        setCursor: (serial, surface) => pointer.sendLeave(serial, surface),
      })),
    getKeyboard: (keyboard) =>
      withFile(`keymap ${seen.offered.push(0)}`, (fd) => (seen.keyboard = keyboard).sendKeymap(1, fd, 8)),
  }),
);
function offer(device, type) {
  const made = device.client.create(WlDataOffer, 3);
  made.implement({ receive: (_type, fd) => seen.received.push([type, contentOf(fd)]) });
  device.sendDataOffer(made);
  made.sendOffer(type);
  device.sendSelection(made);
  return made;
}
host.server.addGlobal(WlDataDeviceManager, 3, 'everyone', (manager) =>
  manager.implement({
    getDataDevice: (device) =>
      (seen.device = device.implement({
        setSelection: (_source, serial) => offer(device, `type ${serial}`),
      })),
  }),
);

const guard = await startGuard(t, host, '[[allow]]\nprogram = "/usr/bin/true"');
const witness = await bystander(t, guard);

/** Its first object is the guard's own, so that none of the later ones has the same id on both sides. */
async function join(t) {
  const client = await guard.connect();
  t.teardown(() => dispose(client));
  for (let i = 0; i < 3; i++) client.bind('zwlr_exec_manager_v1');
  return Object.assign(client, { peer: host.newestPeer });
}

async function turns(count) {
  for (let turn = 0; turn < count; turn++) await witness.client.roundtrip();
}

const upTo = (count) => Array.from({ length: count }, (_, index) => index);

t.test('a round trip ends only after the host has handled what came before it', async (t) => {
  const client = await join(t);
  client.peer.connection.paused = true;
  client.bind('wl_compositor').createSurface().damage(7, 0, 1, 1);
  const callback = client.display.sync();
  await turns(20);
  t.same(callback.events, []);
  client.peer.connection.paused = false;
  await callback.next('done');
  t.same(seen.damage, [7]);
});

t.test("the guard's own globals wait for the host's", async (t) => {
  const client = await join(t);
  client.peer.connection.paused = true;
  const registry = client.display.getRegistry();
  await turns(20);
  t.same(registry.events, []);
  client.peer.connection.paused = false;
  await registry.next('global');
  t.equal(registry.events.length, client.globals.size, 'one read brings them all');
});

t.test('an event can name an object that the client has just destroyed', async (t) => {
  const client = await join(t);
  const surface = client.bind('wl_compositor').createSurface();
  const pointer = client.bind('wl_seat').getPointer();
  const order = [];
  pointer.listen('leave', (_serial, left) => order.push(`leave ${left.id}`));
  client.display.listen('delete_id', (id) => id === surface.id && order.push(`delete ${id}`));
  pointer.setCursor(1, surface, 0, 0);
  surface.destroy();
  await client.roundtrip();
  t.not(seen.surface.id, surface.id);
  t.same(order, [`leave ${surface.id}`, `delete ${surface.id}`]);
});

t.test('an id can be taken again before its delete_id, as hosts allow', async (t) => {
  const client = await join(t);
  const compositor = client.bind('wl_compositor');
  const surface = compositor.createSurface();
  surface.destroy();
  client.connection.send(compositor.id, 0, compositor.spec.requests[0], [surface.id]);
  surface.damage(1, 0, 1, 1);
  const done = client.display.sync();
  await done.next('done');
  surface.damage(2, 0, 1, 1);
  await client.roundtrip();
  t.same(seen.damage, [1, 2]);
});

t.test("a destroyed object's fds do not reach the next event", async (t) => {
  const client = await join(t);
  const seat = client.bind('wl_seat');
  const released = seat.getKeyboard();
  released.release();
  const [, fd] = await seat.getKeyboard().next('keymap');
  t.equal(contentOf(fd), 'keymap 2');
  t.same(released.events, []);
});

t.test("the host's objects are followed, even those that the client never hears of", async (t) => {
  const client = await join(t);
  const manager = client.bind('wl_data_device_manager');
  const seat = client.bind('wl_seat');
  const released = manager.getDataDevice(seat);
  released.setSelection(null, 1);
  released.release();
  const device = manager.getDataDevice(seat);

  for (const serial of [2, 3]) {
    device.setSelection(null, serial);
    const [made] = await device.next('selection');
    t.equal(made.id, 0xff000000, 'the client gets a free id or the next one');
    t.same(made.take(), [['offer', `type ${serial}`]]);
    withFile(`file ${serial}`, (fd) => made.receive('any', fd));
    made.destroy();
  }
  await client.roundtrip();
  t.same(seen.received, [
    ['type 2', 'file 2'],
    ['type 3', 'file 3'],
  ]);
});

t.test('objects that the client never hears of cannot pile up', async (t) => {
  const client = await join(t);
  const device = client.bind('wl_data_device_manager').getDataDevice(client.bind('wl_seat'));
  await client.roundtrip();
  client.peer.connection.paused = true;
  device.release();
  await turns(20);
  const { connection } = client.peer;
  for (const index of upTo(BUDGETS.objects))
    connection.send(seen.device.id, 0, seen.device.spec.events[0], [0xff000000 + index]);
  t.match(await client.closed, { code: 2, message: /objects on the compositor/ });
});

t.test("an event that names one of the host's objects after its end gets null", async (t) => {
  const client = await join(t);
  const device = client.bind('wl_data_device_manager').getDataDevice(client.bind('wl_seat'));
  await client.roundtrip();
  const theirs = offer(seen.device, 'text');
  const [ours] = await device.next('selection');
  client.peer.connection.paused = true;
  ours.destroy();
  await turns(20);
  seen.device.sendSelection(theirs);
  t.same(await device.next('selection'), [null]);
  client.peer.connection.paused = false;
});

t.test("the host's errors arrive with the client's ids", async (t) => {
  const client = await join(t);
  const surface = client.bind('wl_compositor').createSurface();
  surface.setBufferScale(0);
  surface.destroy();
  t.match(await client.error(), {
    interface: 'wl_surface',
    code: 0,
    message: `wl_surface#${surface.id} has a bad scale, unlike wl_surface@999`,
  });
});

t.test('an event without a known signature ends that client, with the reason', async (t) => {
  const client = await join(t);
  client.bind('wl_compositor').createSurface();
  await client.roundtrip();
  client.peer.connection.send(seen.surface.id, 40, { args: [] }, []);
  t.match(await client.closed, { interface: 'wl_display', code: 3, message: /wl_surface has no event 40/ });
});

t.test('a client that the host hangs up on is hung up on', async (t) => {
  const client = await join(t);
  await client.roundtrip();
  dispose(client.peer);
  t.equal(await client.closed, undefined);
});

t.test('what a client sends just before it hangs up still reaches the host', async (t) => {
  const client = await join(t);
  client.peer.connection.paused = true;
  const surface = client.bind('wl_compositor').createSurface();
  for (const x of upTo(3000)) surface.damage(x, 0, 1, 1);
  dispose(client);
  await turns(50);
  t.same(seen.damage, [], 'the host has seen no hang-up, which would have made it read');
  client.peer.connection.paused = false;
  await nextEvent(client.peer.closed);
  t.same(seen.damage, upTo(3000));
});

t.test('a slow host holds the client up, and nothing is lost', async (t) => {
  const client = await join(t);
  client.peer.connection.paused = true;
  const surface = client.bind('wl_compositor').createSurface();
  for (const x of upTo(100_000)) surface.damage(x, 0, 1, 1);
  await turns(300);
  t.ok(client.connection.queuedBytes > 1_000_000, 'the guard has stopped reading');
  client.peer.connection.paused = false;
  await client.roundtrip();
  t.ok(seen.damage.length === 100_000 && seen.damage.every((x, index) => x === index));
});

t.test('a slow host gets any number of fds, each with its request', async (t) => {
  const client = await join(t);
  client.peer.connection.paused = true;
  const shm = client.bind('wl_shm');
  const names = upTo(2 * LIMITS.unreadFds).map(String);
  for (const [index, name] of names.entries()) {
    withFile(name, (fd) => shm.createPool(fd, 1).destroy());
    if (index % 100 === 0) await turns(10);
  }
  client.peer.connection.paused = false;
  await client.roundtrip();
  t.same(seen.pools, names);
});

t.test('a slow client holds the host up, and nothing is lost', async (t) => {
  const client = await join(t);
  const pointer = client.bind('wl_seat').getPointer();
  await client.roundtrip();
  client.connection.paused = true;
  for (const time of upTo(150_000)) seen.pointer.sendMotion(time, 0.5, -0.25);
  await turns(300);
  t.ok(client.peer.connection.queuedBytes > 1_000_000, 'the guard has stopped reading');
  client.connection.paused = false;
  await client.roundtrip();
  const motions = pointer.all('motion');
  t.ok(motions.length === 150_000 && motions.every(([time], index) => time === index));
  t.same(motions[1], [1, 0.5, -0.25]);
});

t.test('a client that collects fds and never reads is dropped', async (t) => {
  const client = await join(t);
  const seat = client.bind('wl_seat');
  const errors = guard.lines(/protocol error/).length;
  seat.getKeyboard();
  await client.roundtrip();
  client.connection.paused = true;
  for (let count = 0; client.peer.display.alive && count < 2 * LIMITS.unreadFds; count++) {
    withFile('a keymap', (fd) => seen.keyboard.sendKeymap(1, fd, 8));
    if (count % 20 === 0) await turns(5);
  }
  t.match(await guard.line(/protocol error/, errors + 1), { reason: /fds are waiting to be read/ });
  await client.closed;
});

t.test("clients wait while the host's queue of connections is full", async (t) => {
  host.accepting = false;
  const queue = [];
  t.throws(() => {
    for (;;) queue.push(connect(host.socket));
  }, /EAGAIN/);
  queue.forEach(dispose);
  const [staying, leaving] = [0, 1].map(() => new TestClient(connect(guard.socket)));
  await turns(20);
  dispose(leaving);
  t.same(staying.interfaces, []);
  host.accepting = true;
  await staying.roundtrip();
  t.ok(staying.interfaces.includes('wl_compositor'));
  dispose(staying);
});

t.test('nothing is left', () => witness.check());
