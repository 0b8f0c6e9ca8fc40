// No fd that a client sends can block the loop. The daemon is a process of its own, so a failure cannot hang the test.
import { readSync, rmSync, writeFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import t from 'tap';
import { MAX_CLIPBOARD_BYTES } from '../../dist/automation/input/clipboard.js';
import { Transfers } from '../../dist/automation/input/transfers.js';
import { systemClock } from '../../dist/sys/clock.js';
import { memoryFile, UniqueFd } from '../../dist/sys/fd.js';
import { streamFrom, TRANSFER_TIMEOUT } from '../../dist/sys/foreign-stream.js';
import { unfinishedForeignCalls } from '../../dist/sys/foreign-fd.js';
import { dispose, Scope } from '../../dist/sys/scope.js';
import { accept, listen, receive, send } from '../../dist/sys/socket.js';
import { BARE_ENV, WAYGATE } from '../support/cli.js';
import { ManualClock } from '../support/clock.js';
import { scratch } from '../support/gate.js';
import { complete, startProcess, succeed } from '../support/processes.js';
import { needsRoot } from '../support/root.js';
import { readable, until } from '../support/wait.js';
import { draws, serve } from './daemon.js';

/** Resolves with the fds that a program sends to the socket whose path `start` is given. */
async function fdsFrom(t, start) {
  const [scope, address, fds] = [new Scope(), `${scratch(t).path}/socket`, []];
  const listener = scope.use(listen(address));
  const program = start(address);
  await readable(listener.get());
  const socket = scope.use(accept(listener));
  await readable(socket.get());
  receive(socket, Buffer.alloc(1), 0, fds);
  dispose(scope);
  t.teardown(() => fds.forEach(dispose));
  return { program, fds };
}

/** `script` is Python that makes a list called `fds`. */
async function fdsOf(t, script) {
  const code = `import fcntl, os, socket, struct, sys\n${script}
s = socket.socket(socket.AF_UNIX); s.connect(sys.argv[1]); socket.send_fds(s, [b"!"], fds)`;
  const { program, fds } = await fdsFrom(t, (address) => succeed(['python3', '-c', code, address]));
  await program;
  return fds;
}

/** A daemon with a control socket, and a client that has the focus and a data device. */
async function withClipboard(t, ...flags) {
  const control = `${scratch(t).path}/control`;
  const daemon = await serve(t, '', `--control=${control}`, '--log-level=error', ...flags);
  const app = await daemon.join();
  const base = app.the('xdg_wm_base');
  base.listen('ping', (serial) => base.pong(serial));
  await app.window({ width: 4, height: 4 });
  const device = app.the('wl_data_device_manager').getDataDevice(app.the('wl_seat'));
  await app.roundtrip();
  const ctl = (...args) =>
    complete([process.execPath, WAYGATE, 'ctl', ...args], { env: { ...BARE_ENV, WAYGATE_CONTROL: control } });
  return { ...daemon, app, device, ctl };
}

const smallPipe = (t) => fdsOf(t, 'fds = list(os.pipe()); fcntl.fcntl(fds[1], fcntl.F_SETPIPE_SZ, 4096)');

t.test('a reader that makes its pipe blocking, and stops, holds up nobody', async (t) => {
  const { app, device, ctl, join } = await withClipboard(t);
  await ctl('clipboard', 'write', 'x'.repeat(20_000));
  const [readEnd, writeEnd] = await smallPipe(t);
  device.last('selection')[0].receive('text/plain', writeEnd);
  await readable(readEnd.get());
  await succeed(['python3', '-c', 'import os; os.set_blocking(3, True)'], {
    stdio: ['pipe', 'pipe', 'pipe', writeEnd.get()],
  });
  t.equal(readSync(readEnd.get(), Buffer.alloc(4096)), 4096);
  await readable(readEnd.get());
  t.equal((await ctl('clipboard', 'read')).stdout.length, 20_000, 'another paste works');
  await t.resolves(draws(await join()));
  t.equal(await app.error(), undefined);
});

t.test('a paste in which nothing moves times out, and its fd is closed', async (t) => {
  const [clock, transfers] = [new ManualClock(), new Transfers()];
  const [readEnd, writeEnd] = await smallPipe(t);
  t.capture(systemClock, 'after', (...args) => clock.after(...args));
  transfers.start(Buffer.alloc(20_000), writeEnd);
  dispose(writeEnd);
  await readable(readEnd.get());
  await until(() => (clock.advance(TRANSFER_TIMEOUT), unfinishedForeignCalls() === 0));
  t.same(
    [0, 1].map(() => readSync(readEnd.get(), Buffer.alloc(8192))),
    [4096, 0],
  );
});

t.test('a paste arrives whole in a pipe that does not block', async (t) => {
  const [readEnd, writeEnd] = await fdsOf(t, 'fds = list(os.pipe()); os.set_blocking(fds[1], False)');
  new Transfers().start(Buffer.alloc(1 << 20, 'x'), writeEnd);
  dispose(writeEnd);
  const stream = streamFrom((fd) => void succeed(['cat'], { stdio: [readEnd.get(), fd.get(), 'pipe'] }));
  t.equal((await text(stream)).length, 1 << 20);
});

t.test('an owner whose data does not end gets the reader an error that names the limit', async (t) => {
  const { app, device, ctl } = await withClipboard(t);
  const source = app.the('wl_data_device_manager').createDataSource();
  let writer;
  source.offer('text/plain');
  source.listen('send', (_, fd) => (writer = complete(['yes'], { stdio: ['pipe', fd.get(), 'pipe'] })));
  device.setSelection(source, 0);
  await app.roundtrip();
  const { status, stderr } = await ctl('clipboard', 'read', '--timeout=80000');
  t.match([status > 0, stderr], [true, `more than the limit of ${MAX_CLIPBOARD_BYTES >> 20} MiB`]);
  t.equal((await writer).signal, 'SIGPIPE', 'and the owner is cut off');
});

const LINGERING = `server = socket.create_server(("127.0.0.1", 0))
tcp = socket.create_connection(server.getsockname())
tcp.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 3600))
tcp.setblocking(False)
try:
    while True: tcp.send(bytes(65536))
except BlockingIOError: fds = [tcp.fileno(), server.fileno()]`;

t.test('a socket with SO_LINGER, of which the daemon has the last fd, holds up nobody', async (t) => {
  const { join } = await serve(t, '');
  const [tcp] = await fdsOf(t, LINGERING);
  const app = await join();
  // It has no request, so the daemon keeps it until the connection ends.
  send({ get: () => app.fd }, Buffer.of(1), 0, 1, [tcp]);
  dispose(tcp);
  await until(() => unfinishedForeignCalls() === 0);
  app.close();
  await t.resolves(draws(await join()));
});

t.test('a file whose FUSE server does not answer', needsRoot(), async (t) => {
  const config = `${scratch(t).path}/waygate.toml`;
  writeFileSync(config, '[[allow]]\nprogram = "/usr/bin/true"\n', { mode: 0o600 });
  const { app, device, ctl, join } = await withClipboard(t, `--config=${config}`, '--grant=input-injection');
  await ctl('clipboard', 'write', 'text');
  const script = `${import.meta.dirname}/silent_fuse.py`;
  const folder = scratch(t).path;
  const {
    program,
    fds: [file],
  } = await fdsFrom(t, (address) =>
    startProcess(t, ['unshare', '--mount', 'python3', script, address, folder]),
  );
  await program.printed(/silent/);

  for (const [use, request] of Object.entries({
    'as shared memory': (app) => app.the('wl_shm').createPool(file, 4096),
    'as a keymap': (app) =>
      app
        .the('zwp_virtual_keyboard_manager_v1')
        .createVirtualKeyboard(app.the('wl_seat'))
        .keymap(1, file, 4096),
    'as the close_fd of a security context'(app) {
      const listener = listen(`${folder}/listener`);
      app.the('wp_security_context_manager_v1').createListener(listener, file);
      dispose(listener);
    },
  })) {
    const app = await join();
    request(app);
    t.match(
      await app.error(),
      { interface: 'wl_display', code: 1, message: /takes no file on FUSE/ },
      `is refused ${use}`,
    );
  }

  device.last('selection')[0].receive('text/plain', file);
  t.equal(await app.error(), undefined, 'can be pasted into');

  const [holder, caller] = [await join(), await join()];
  send({ get: () => holder.fd }, Buffer.of(1), 0, 1, [file]);
  await draws(caller);
  const handle = caller.the('zwlr_exec_manager_v1').execProcess(Buffer.from('/usr/bin/true\0'));
  handle.exec();
  await t.resolves(handle.next('pid'), 'does not stop the loop at a launch');
  holder.close();
  await t.resolves(draws(await join()), 'nor when it is closed');
  await program.stop();
});

t.test('a file in memory, in a tmpfs or on disk is accepted', async (t) => {
  const app = await (await serve(t, '')).join();
  const paths = ['/dev/shm', scratch(t).path].map((folder) => `${folder}/waygate-test-${process.pid}`);
  for (const path of paths) writeFileSync(path, Buffer.alloc(4096));
  const files = [memoryFile(4096), ...paths.map((path) => UniqueFd.open(path, 'r+'))];
  for (const path of paths) rmSync(path);
  for (const file of files) app.the('wl_shm').createPool(file, 4096);
  files.forEach(dispose);
  t.equal(await app.error(), undefined);
});
