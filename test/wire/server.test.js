import { existsSync, readdirSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import t from 'tap';
import { systemClock } from '../../dist/sys/clock.js';
import { memoryFile } from '../../dist/sys/fd.js';
import { createLogger } from '../../dist/sys/log.js';
import { dispose, Scope } from '../../dist/sys/scope.js';
import { connect, send, socketPair } from '../../dist/sys/socket.js';
import { words } from '../../dist/wire/codec.js';
import { WlCompositor, WlOutput, WlSeat, WlShm } from '../../dist/wire/generated/wayland.js';
import { LIMITS, TOTALS } from '../../dist/wire/limits.js';
import { acceptFrom, claimSocket } from '../../dist/wire/listener.js';
import { Server } from '../../dist/wire/server.js';
import { ManualClock } from '../support/clock.js';
import { openFds } from '../support/leaks.js';
import { nextEvent } from '../support/wait.js';
import { TestClient } from '../support/wayland-client.js';

function start(t) {
  const before = openFds();
  const scope = new Scope();
  const server = scope.use(new Server(createLogger('silent')));
  server.addGlobal(WlCompositor, 4, 'everyone', () => {});
  t.teardown(() => {
    dispose(scope);
    t.parent.same(openFds(), before, 'no fd is left');
  });
  const join = async (options) => {
    const [near, far] = socketPair();
    const peer = server.addClient(near, options);
    return Object.assign(scope.use(await TestClient.connect(far)), { peer });
  };
  return { server, scope, join };
}

t.test('ids are handed back and reused', async (t) => {
  const client = await start(t).join();
  const compositor = client.bind('wl_compositor');
  const region = compositor.createRegion();
  region.destroy();
  t.same(await client.display.next('delete_id'), [region.id]);
  t.equal(compositor.createRegion().id, region.id);
  t.equal(await client.error(), undefined);
});

t.test('a broken message ends its sender alone', async (t) => {
  const { join } = start(t);
  const bystander = await join();
  const header = (id, opcode, size) => [id, (size << 16) | opcode];
  const cases = [
    [header(99, 0, 8), 0, /no object 99/],
    [header(1, 7, 8), 1, /no request 7/],
    [header(1, 0, 4), 1, /4 bytes long/],
    [header(1, 0, 8192), 1, /8192 bytes long/],
    [header(1, 0, 8), 1, /ends before callback/],
    [[...header(1, 0, 12), 0], 1, /callback is null/],
    [[...header(1, 0, 12), 2], 0, /neither a free id/],
    [[...header(1, 0, 12), 50], 0, /neither a free id/],
    [[...header(1, 0, 12), 0xff000000], 0, /neither a free id/],
    [[...header(2, 0, 24), 1, 0xffffffff, 1, 3], 1, /runs past its end/],
    [[...header(2, 0, 28), 1, 4, 0x00610061, 1, 3], 1, /first NUL/],
    [[...header(2, 0, 28), 1, 4, 0x61616161, 1, 3], 1, /first NUL/],
  ];
  for (const [message, code, reason] of cases) {
    const client = await join();
    writeSync(client.fd, words(message));
    t.match(await client.closed, { code, message: reason });
  }
  t.equal(await bystander.error(), undefined);
});

t.test('versions and argument types are held', async (t) => {
  const { join } = start(t);
  const misuses = [
    [(client) => client.bind('wl_compositor', { version: 5 }), /versions 1 to 4, not 5/],
    [(client) => client.bind('wl_compositor', { version: 0 }), /not 0/],
    [(client) => client.bind('wl_compositor').createSurface().offset(0, 0), /version 4 has no request 10/],
    [
      (client) => client.bind('wl_compositor').createSurface().attach(client.registry, 0, 0),
      /live wl_buffer/,
    ],
  ];
  for (const [misuse, message] of misuses) {
    const client = await join();
    misuse(client);
    t.match(await client.error(), { message });
  }
});

t.test('a global is held to its audience, at listing and at bind', async (t) => {
  const { server, join } = start(t);
  server.addGlobal(WlShm, 1, 'clipboard', () => {});
  t.same((await join({ grants: ['clipboard'] })).interfaces, ['wl_compositor', 'wl_shm']);
  for (const options of [{}, { grants: ['layer-shell'] }, { grants: ['clipboard'], sandbox: {} }]) {
    const client = await join(options);
    t.same(client.interfaces, ['wl_compositor']);
    client.bind('wl_shm', { name: 2 });
    t.match(await client.error(), { message: /no global 2/ });
  }
});

t.test('a bind that races with the removal of its global gets an inert object', async (t) => {
  const { server, join } = start(t);
  const global = server.addGlobal(WlOutput, 4, 'everyone', () => t.fail('bound'));
  const client = await join();
  dispose(global);
  client.bind('wl_output').release();
  t.equal(await client.error(), undefined);
  t.same(client.interfaces, ['wl_compositor']);
});

t.test('requests that were sent just before hanging up are carried out', async (t) => {
  const { server, join } = start(t);
  let bound = 0;
  server.addGlobal(WlShm, 1, 'everyone', (shm) => shm.sendFormat(bound++));
  const client = await join();
  for (let i = 0; i < 2000; i++) client.bind('wl_shm');
  client.close();
  await nextEvent(client.peer.closed);
  t.equal(bound, 2000);
});

t.test('events keep their fds, cut long strings, and wait for a slow reader', async (t) => {
  const { server, scope, join } = start(t);
  const file = scope.use(memoryFile(1));
  server.addGlobal(WlSeat, 5, 'everyone', (seat) => {
    seat.sendName('é'.repeat(5000));
    seat.implement({ getKeyboard: (keyboard) => keyboard.sendKeymap(1, file, 1) });
  });
  const client = await join();
  const seat = client.bind('wl_seat');
  const keyboards = Array.from({ length: 100 }, () => seat.getKeyboard());
  for (let i = 0; i < 200; i++) client.bind('wl_seat');
  await client.roundtrip();
  t.same(seat.last('name'), ['é'.repeat(2041)]);
  t.ok(keyboards.every((keyboard) => keyboard.last('keymap')[1].valid));

  client.connection.paused = true;
  for (let i = 0; i <= LIMITS.unreadFds; i++) seat.getKeyboard();
  await nextEvent(client.peer.closed);
  t.equal(server.clients.size, 0, 'but not for one that never reads');
});

t.test('an object whose teardown fails is forgotten all the same', async (t) => {
  const { server, join } = start(t);
  server.addGlobal(WlShm, 1, 'everyone', (shm) => shm.scope.defer(() => JSON.parse('')));
  const client = await join();
  client.bind('wl_shm');
  await client.roundtrip();
  dispose(client.peer);
  t.equal(server.clients.size, 0);
});

t.test('a client that leaves its own socket behind does not stay for ever', async (t) => {
  const clock = new ManualClock();
  t.capture(systemClock, 'after', (...args) => clock.after(...args));
  const { server, join } = start(t);
  const client = await join();
  t.equal(clock.pending, 0, 'no timer runs for an ordinary client');
  const socket = { get: () => client.fd };
  send(socket, Buffer.of(1), 0, 1, [socket]);
  client.close();
  await join();
  t.ok(server.clients.has(client.peer));
  clock.advance(1000 * LIMITS.secondsThatAnFdWaits);
  t.notOk(server.clients.has(client.peer));
});

t.test('past a total the biggest holder goes, however it spreads itself', async (t) => {
  const credentials = (uid, pid) => ({ uid, pid, gid: 0, groups: [] });
  const spreads = {
    connections: () => ({ credentials: credentials(1, 2) }),
    processes: (i) => ({ credentials: credentials(1, 2 + i), sandbox: { appId: 'hog' } }),
    sandboxes: (i) => ({ credentials: credentials(2, 2 + i), sandbox: { appId: String(i) } }),
  };
  for (const [name, access] of Object.entries(spreads)) {
    await t.test(name, async (t) => {
      const { server, join } = start(t);
      const grab = (client, count) => client.peer.count('connections', count - 1);
      for (let i = 0; i < 32; i++) grab(await join(access(i)), TOTALS.connections / 32);
      const newcomer = await join({ credentials: credentials(1, 1) });
      t.equal(server.clients.size, 32);
      grab(newcomer, TOTALS.connections / 16);
      t.equal(await newcomer.error(), undefined, 'although no single connection holds more');
      t.equal(server.clients.size, 31);
    });
  }
});

t.test('one process can have a thousand connections', async (t) => {
  const { server, join } = start(t);
  await Promise.all(Array.from({ length: 1000 }, () => join()));
  t.equal(server.clients.size, 1000);
});

t.test('the trace shows both directions', async (t) => {
  const { server, join } = start(t);
  const lines = [];
  server.trace = (_client, line) => lines.push(line);
  await join();
  t.same(lines.slice(0, 2), [
    'wl_display#1.get_registry(new id wl_registry#2)',
    ' -> wl_registry#2.global(1, "wl_compositor", 4)',
  ]);
});

t.test('socket names', async (t) => {
  const { server, scope } = start(t);
  const directory = t.testdir({ ['deep'.repeat(40)]: {} });
  const first = claimSocket(undefined, directory);
  t.equal(scope.use(claimSocket(undefined, directory)).name, 'wayland-1');
  t.throws(() => claimSocket('wayland-0', directory), { code: 'wire.socket-in-use' });
  t.throws(() => claimSocket('wayland-0', undefined), { code: 'wire.no-runtime-dir' });
  dispose(first);
  t.notOk(existsSync(first.path) || existsSync(`${first.path}.lock`));

  writeFileSync(`${directory}/notes`, 'keep me');
  t.throws(() => claimSocket('notes', directory), { code: 'wire.not-a-socket' });
  t.equal(readFileSync(`${directory}/notes`, 'utf8'), 'keep me');
  t.notOk(readdirSync(directory).includes('notes.lock'));

  const deep = scope.use(claimSocket('wayland-0', `${directory}/${'deep'.repeat(40)}`));
  scope.use(acceptFrom(deep.fd, server.log, (socket) => server.addClient(socket)));
  scope.use(await TestClient.connect(connect(deep.path)));
  t.equal([...server.clients][0].access.credentials.pid, process.pid);
});
