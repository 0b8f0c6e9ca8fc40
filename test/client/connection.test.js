import { readFileSync } from 'node:fs';
import t from 'tap';
import { DisplayConnection } from '../../dist/client/connection.js';
import * as proxies from '../../dist/client/generated/wayland.js';
import { sealedFile } from '../../dist/sys/fd.js';
import { createLogger } from '../../dist/sys/log.js';
import { dispose } from '../../dist/sys/scope.js';
import { socketPair } from '../../dist/sys/socket.js';
import { words } from '../../dist/wire/codec.js';
import * as served from '../../dist/wire/generated/wayland.js';
import { Server } from '../../dist/wire/server.js';
import { openFds } from '../support/leaks.js';
import { startProcess, succeed } from '../support/processes.js';

const CONNECTION = new URL('../../dist/client/connection.js', import.meta.url);
const contentOf = (fd) => readFileSync(`/proc/self/fd/${fd.get()}`, 'utf8');

/** Connects to a server whose globals are `{ClassName: bind}`. */
async function start(t, globals = {}) {
  const before = openFds();
  const server = new Server(createLogger('silent'));
  for (const [name, bind] of Object.entries(globals))
    server.addGlobal(served[name], served[name].spec.version, 'everyone', bind);
  const [near, far] = socketPair();
  const peer = server.addClient(near);
  const connection = await DisplayConnection.open(far);
  t.teardown(() => {
    dispose(connection);
    dispose(server);
    t.parent.same(openFds(), before, 'no fd is left');
  });
  return { server, peer, connection };
}

t.test('every type of argument arrives in an event', async (t) => {
  let surface;
  const { connection } = await start(t, {
    WlCompositor: (compositor) => compositor.implement({ createSurface: (made) => (surface = made) }),
    WlSeat: (seat) =>
      seat.implement({
        getKeyboard(keyboard) {
          const file = sealedFile(Buffer.from('keys'));
          keyboard.sendKeymap(1, file, 0xfffffffe);
          dispose(file);
          keyboard.sendEnter(1, surface, words([30, 31]));
          keyboard.sendEnter(2, surface, words([]));
          keyboard.sendRepeatInfo(-5, 7);
          seat.sendName('siège');
        },
        getPointer: (pointer) => pointer.sendMotion(0, -1.5, 2.25),
      }),
  });
  const heard = [];
  const mine = connection.bind(proxies.WlCompositor, 4).createSurface();
  const seat = connection.bind(proxies.WlSeat, 5).listen({ name: (name) => heard.push(name) });
  seat.getKeyboard().listen({
    keymap: (_, fd, size) => heard.push(contentOf(fd), size),
    enter: (_, entered, keys) => heard.push(entered === mine, [...keys]),
    repeatInfo: (...args) => heard.push(args),
  });
  seat.getPointer().listen({ motion: (_, ...at) => heard.push(at) });
  await connection.roundtrip();
  const keys = [30, 0, 0, 0, 31, 0, 0, 0];
  t.strictSame(heard, ['keys', 0xfffffffe, true, keys, true, [], [-5, 7], 'siège', [-1.5, 2.25]]);
});

t.test('an object that the compositor makes hears the events right behind it', async (t) => {
  const { connection, peer } = await start(t, {
    WlSeat: () => {},
    WlDataDeviceManager: (manager) =>
      manager.implement({
        getDataDevice(device) {
          const offer = peer.create(served.WlDataOffer, device.version);
          device.sendDataOffer(offer);
          offer.sendOffer('text/plain');
        },
      }),
  });
  const device = connection
    .bind(proxies.WlDataDeviceManager, 3)
    .getDataDevice(connection.bind(proxies.WlSeat, 1));
  const type = await connection.wait((offer) =>
    device.listen({ dataOffer: (made) => made.listen({ offer }) }),
  );
  t.equal(type, 'text/plain');
});

t.test('requests and fds wait, in order, while the socket is full', async (t) => {
  const heard = [];
  const { connection } = await start(t, {
    WlShm: (shm) => shm.implement({ createPool: (_, fd) => heard.push(contentOf(fd)) }),
    WlDataDeviceManager: (manager) =>
      manager.implement({
        createDataSource: (source) => source.implement({ offer: (type) => heard.push(type) }),
      }),
  });
  const shm = connection.bind(proxies.WlShm, 1);
  const source = connection.bind(proxies.WlDataDeviceManager, 3).createDataSource();
  const sent = [];
  for (let i = 0; i < 300; i++) {
    sent.push(`${i}`.padEnd(4000, '.'), `file ${i}`);
    source.offer(sent.at(-2));
    const file = sealedFile(Buffer.from(sent.at(-1)));
    dispose(shm.createPool(file, 1));
    dispose(file);
  }
  await connection.roundtrip();
  t.ok(heard.join() === sent.join());
});

t.test('a bad request throws, and the connection lives', async (t) => {
  const { connection } = await start(t, { WlDataDeviceManager: () => {} });
  const manager = connection.bind(proxies.WlDataDeviceManager, 2);
  const source = manager.createDataSource();
  t.throws(() => source.offer('x'.repeat(4084)), /takes 4100 bytes/);
  t.throws(() => source.offer('a\0b'), /mime_type holds a NUL/);
  t.throws(() => manager.getDataDevice(null), /seat is missing/);
  t.throws(() => source.setActions(0), /set_actions needs version 3/);
  t.throws(() => connection.bind(proxies.WlSeat, 1), /does not offer wl_seat/);
  source.offer('x'.repeat(4083));
  source.destroy();
  t.throws(() => source.offer('late'), { code: 'sys.disposed' });
  await t.resolves(connection.roundtrip());
});

t.test('whatever ends the connection rejects its waits', async (t) => {
  await t.test('a protocol error', async (t) => {
    const { connection } = await start(t, {
      WlShm(shm) {
        throw shm.error(2, 'no pools today');
      },
    });
    connection.bind(proxies.WlShm, 1);
    const error = {
      code: 'client.protocol-error',
      interfaceName: 'wl_shm',
      errorCode: 2,
      reason: 'no pools today',
    };
    await t.rejects(connection.roundtrip(), error);
    await t.rejects(connection.roundtrip(), error);
  });
  await t.test('a hang-up', async (t) => {
    const { connection, server } = await start(t);
    dispose(server);
    await t.rejects(connection.roundtrip(), { code: 'client.disconnected' });
  });
  await t.test('a handler that throws', async (t) => {
    const { connection } = await start(t, { WlShm: (shm) => shm.sendFormat(0) });
    connection.bind(proxies.WlShm, 1).listen({ format: () => JSON.parse('{') });
    await t.rejects(connection.roundtrip(), SyntaxError);
  });
});

t.test('WAYLAND_SOCKET serves once', async (t) => {
  const { server } = await start(t, { WlShm: () => {} });
  const [near, far] = socketPair();
  server.addClient(near);
  const script = `import { DisplayConnection } from '${CONNECTION}';
    const connection = await DisplayConnection.open();
    console.log(connection.globals.get(1).interfaceName, process.env.WAYLAND_SOCKET);
    connection[Symbol.dispose]();`;
  const child = startProcess(t, [process.execPath, '--input-type=module', '-e', script], {
    env: { WAYLAND_SOCKET: '3' },
    stdio: ['ignore', 'pipe', 'inherit', far.get()],
  });
  dispose(far);
  t.equal((await child.result).stdout, 'wl_shm undefined\n');
});

t.test('no display, or no library, is said in plain words', async (t) => {
  const folder = t.testdir({ 'libwayland-client.so.0': 'not a library' });
  async function complaint(env, display = '') {
    const script = `import { DisplayConnection } from '${CONNECTION}';
      import { socketPair } from '${new URL('../sys/socket.js', CONNECTION)}';
      await DisplayConnection.open(${display}).catch((error) => console.log(error.message));`;
    return (await succeed([process.execPath, '--input-type=module', '-e', script], { env })).stdout;
  }
  t.match(await complaint({}), /"wayland-0": XDG_RUNTIME_DIR is not set/);
  t.match(await complaint({ WAYLAND_DISPLAY: `${folder}/none` }), /none: no such file.*Start a compositor/);
  t.match(await complaint({ WAYLAND_SOCKET: '99' }), /"99", which is not an open socket/);
  t.match(
    await complaint({ LD_LIBRARY_PATH: folder }, 'socketPair()[0]'),
    /install the libwayland-client0 package/,
  );
});
