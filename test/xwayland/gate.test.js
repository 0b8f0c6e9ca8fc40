import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { generationsBelow } from '../../dist/compositor/windows/window.js';
import { admits, GRANTS } from '../../dist/wire/access.js';
import { RED } from '../support/app.js';
import { nextEvent, waitFor } from '../support/wait.js';
import { openX11, sizeHints } from './support.js';

t.test('Xwayland starts at the first connection, and again after it has died', async (t) => {
  const { xwayland, joinX, shown, desktop, until, logs, shot } = await openX11(t);
  t.equal(xwayland(), undefined);
  for (const kill of [
    () => process.kill(xwayland().access.credentials.pid, 'SIGKILL'),
    // Any X client can disconnect any other, the window manager too.
    async (x) => x.requests.KillClient((await x.numbers(x.root, '_NET_SUPPORTING_WM_CHECK'))[0]),
    () => {},
  ]) {
    await until(() => !xwayland() && desktop.windows.length === 0);
    const x = await joinX();
    x.map('one', { color: RED });
    await shown('one');
    t.equal((await shot()).at(0, 0), RED);
    await kill(x);
  }
  t.match(logs[0], { level: 'warn', msg: 'Xwayland ended with status 137.' });
});

t.test('if Xwayland cannot start, the client is refused and the log says why', async (t) => {
  const folder = t.testdir();
  writeFileSync(`${folder}/Xwayland`, '#!/bin/sh\necho no fonts today >&2\nexit 1\n', { mode: 0o755 });
  const { run, logs } = await openX11(t, { expectErrors: true });
  const { PATH } = process.env;
  process.env.PATH = `${folder}:${PATH}`;
  const result = await run(['xdpyinfo']).finally(() => (process.env.PATH = PATH));
  t.equal(result.status, 1);
  t.match(logs[0], { level: 'error', msg: 'Xwayland ended with status 1: no fonts today' });
  t.equal((await run(['xdpyinfo'])).status, 0);
});

t.test('the socket takes a cookie and no TCP, and goes with the display', async (t) => {
  let files;
  await t.test('while it is open', async (t) => {
    const { run, env, xwayland } = await openX11(t);
    const number = env.DISPLAY.slice(1);
    files = [env.XAUTHORITY, `/tmp/.X${number}-lock`];
    t.equal(statSync(env.XAUTHORITY).mode & 0o777, 0o600);
    t.equal(Number(readFileSync(files[1], 'latin1')), process.pid);
    t.match(await run(['xdpyinfo'], { env: { ...env, XAUTHORITY: '/dev/null' } }), {
      status: 1,
      stderr: /Authorization required/,
    });
    t.equal((await run(['xdpyinfo'])).status, 0);
    const { pid } = xwayland().access.credentials;
    const inodes = (await run(['ls', '-l', `/proc/${pid}/fd`])).stdout.match(/(?<=socket:\[)\d+/g);
    const tcp = ['tcp', 'tcp6'].map((name) => `/proc/net/${name}`).filter(existsSync);
    const listed = tcp.flatMap((path) =>
      readFileSync(path, 'latin1')
        .split('\n')
        .map((line) => line.trim().split(/\s+/)[9]),
    );
    t.same(
      inodes.filter((inode) => listed.includes(inode)),
      [],
    );
  });
  t.notOk(existsSync(files[0]));
  t.notOk(existsSync(files[1]) && Number(readFileSync(files[1], 'latin1')) === process.pid);
});

t.test('Xwayland has no grant, and only it sees xwayland-shell', async (t) => {
  const { joinX, join, display, xwayland } = await openX11(t, { grants: GRANTS });
  await joinX();
  const { access } = xwayland();
  const special = display.server.globals.filter(
    ({ audience }) => audience !== 'everyone' && admits(audience, access),
  );
  t.same(
    special.map(({ kind }) => kind.spec.name),
    ['xwayland_shell_v1'],
  );
  const app = await join();
  t.ok(app.bind('zwlr_screencopy_manager_v1'));
  t.throws(() => app.bind('xwayland_shell_v1'));
});

t.test('behind the lock, X windows get no input, and are not shown', async (t) => {
  const { joinX, join, shown, seat, shot, until } = await openX11(t, { grants: ['session-lock'] });
  const x = await joinX();
  const id = x.map('one', { color: RED });
  const window = await shown('one');
  const locker = await join();
  locker.the('ext_session_lock_manager_v1').lock();
  await x.next({ name: 'FocusOut', wid: id });
  x.map('', { overrideRedirect: 1, color: RED });
  x.requests.SetInputFocus(id, 0);
  await until(() => window.view.children.size > 0);
  seat.pointer.moveTo({ x: 5, y: 5 });
  for (const pressed of [true, false]) {
    seat.input({ type: 'key', key: 30, pressed });
    seat.input({ type: 'button', button: 0x110, pressed });
  }
  await waitFor('the pong', (resolve) => window.ping(resolve));
  await x.roundTrip();
  t.same(
    x.events.filter(({ name }) => name.endsWith('Press')),
    [],
  );
  t.not((await shot()).at(5, 5), RED);
});

t.test('properties are bounded, and nonsense in them is harmless', async (t) => {
  const { joinX, join, shown, desktop, barrier, logs } = await openX11(t, { grants: ['window-list'] });
  const taskbar = await join();
  taskbar.the('zwlr_foreign_toplevel_manager_v1');
  const x = await joinX();
  const junk = [
    [],
    [0xffffffff],
    Array(5000).fill(0xffffffff),
    Array(18).fill(0x80000fff),
    Buffer.alloc(60_000, 0xff),
  ];
  const names = [
    'WM_CLASS',
    'WM_HINTS',
    'WM_NORMAL_HINTS',
    'WM_PROTOCOLS',
    'WM_TRANSIENT_FOR',
    '_NET_WM_WINDOW_TYPE',
    '_NET_WM_STATE',
  ];
  for (const [index, value] of junk.entries()) {
    const id = x.map(`junk ${index}`, Object.fromEntries(names.map((name) => [name, value])));
    t.ok((await shown(`junk ${index}`)).appId.length <= 1024);
    for (const type of ['_NET_WM_STATE', '_NET_WM_MOVERESIZE', 'WM_PROTOCOLS'])
      x.tell(id, type, [-1, -1, -1, -1, -1]);
  }
  x.map('€'.repeat(20_000), { WM_NORMAL_HINTS: sizeHints({ min: [50, 50], max: [1, 1] }) });
  t.match((await shown('€'.repeat(341))).geometry, { width: 50, height: 50 });

  const [a, b] = [x.map('a'), x.map('b')];
  const circle = [await shown('a'), await shown('b')];
  x.set(a, { WM_TRANSIENT_FOR: [b] });
  x.set(b, { WM_TRANSIENT_FOR: [a] });
  const selfish = x.map('selfish');
  x.set(selfish, { WM_TRANSIENT_FOR: [selfish] });
  t.equal((await shown('selfish')).parent, undefined);
  await barrier(x);
  t.equal(circle.filter(({ parent }) => parent).length, 1, 'no window becomes its own ancestor');

  let last = x.map('0');
  for (let depth = 1; depth <= 40; depth++) last = x.map(String(depth), { WM_TRANSIENT_FOR: [last] });
  await shown('40');
  t.ok(desktop.windows.every((window) => generationsBelow(window) <= 32));
  await taskbar.roundtrip();
  t.same(logs, []);
});

t.test("a client cannot claim another window's surface, or speak for the server", async (t) => {
  const { joinX, shown, desktop, barrier } = await openX11(t);
  const x = await joinX();
  const id = x.map('victim');
  const window = await shown('victim');
  // A window that takes only input never gets a surface of its own.
  const thief = x.createWindow();
  x.requests.MapWindow(thief);
  await barrier(x);
  x.tell(thief, 'WL_SURFACE_ID', [window.surface.resource.id]);
  x.tell(thief, 'WL_SURFACE_SERIAL', [1, 0]);
  x.requests.SendEvent(x.root, 0, 1 << 19, { name: 'DestroyNotify', event: x.root, wid: id });
  await barrier(x);
  t.same(desktop.windows, [window]);
});

t.test('floods and a grabbed server do not hold up Wayland clients', async (t) => {
  const { joinX, join, shown, desktop, logs, until, xwayland } = await openX11(t, { layout: 'floating' });
  const x = await joinX();
  const id = x.map('one');
  await shown('one');
  x.requests.GrabServer();
  for (let i = 0; i < 20_000; i++) {
    x.set(id, { WM_NAME: `title ${i}` });
    x.requests.ConfigureWindow(id, { width: 101 + (i % 100) });
  }
  await x.roundTrip();
  const app = await join();
  await app.window();
  t.equal(desktop.windows.length, 2);
  x.requests.UngrabServer();
  const window = await shown('title 19999');
  await until(() => window.geometry.width === 200);

  // Each of these costs the window manager requests that the server will not read.
  const closed = nextEvent(x.closed);
  const menu = x.createWindow();
  x.requests.ChangeWindowAttributes(menu, { overrideRedirect: 1 });
  x.requests.GrabServer();
  for (let i = 0; i < 7000; i++) {
    x.requests.MapWindow(menu);
    x.requests.UnmapWindow(menu);
  }
  await closed;
  await until(() => !xwayland());
  t.match(logs, [{ msg: 'An X client keeps the X server from answering.' }]);
  await app.roundtrip();
  (await joinX()).map('again');
  await shown('again');
});
