// What a connection can see: by its rule's grants, and inside a security context.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import t from 'tap';
import { MAX_CONTEXTS_PER_USER } from '../../dist/exec/security-context.js';
import { memoryFile, pipe } from '../../dist/sys/fd.js';
import { unfinishedForeignCalls } from '../../dist/sys/foreign-fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { connect, listen, receive, socketPair } from '../../dist/sys/socket.js';
import { startGate } from '../support/gate.js';
import { openFds } from '../support/leaks.js';
import { startProcess } from '../support/processes.js';
import { nextEvent, readable, until } from '../support/wait.js';

const EXEC = ['zwlr_exec_manager_v1', 'waygate_exec_manager_v1'];
const CONTEXTS = 'wp_security_context_manager_v1';
const INFO = '[[allow]]\nprogram = "/usr/bin/wayland-info"\ngrant = ["clipboard"]\n';

const listed = (output) => [...output.matchAll(/^interface: '(\w+)'/gm)].map(([, name]) => name);

/** Makes a context that is not yet committed. Disposing `closer` hangs it up. */
function prepare(t, { client }, path) {
  const listener = listen(path, 0o600);
  const [watched, closer] = pipe();
  t.teardown(() => dispose(closer));
  const context = client.bind(CONTEXTS).createListener(listener, watched);
  [listener, watched].forEach(dispose);
  return { context, closer };
}

async function sandboxed(t, host, appId) {
  const engine = await host.connect();
  const path = `${host.files.path}/${appId}`;
  const { context, closer } = prepare(t, engine, path);
  context.setSandboxEngine('org.example.Engine');
  if (appId) context.setAppId(appId);
  context.commit();
  await engine.client.roundtrip();
  dispose(engine);
  return Object.assign(await host.connect(path), { closer, path });
}

t.test("a child's first connection has its rule's grants and no others", async (t) => {
  const shell = '[[allow]]\nprogram = "/bin/sh"\nargs = "any"\ngrant = ["clipboard"]\n';
  const caller = await startGate(t, INFO + shell).connect();
  t.same(caller.client.interfaces, [...EXEC, CONTEXTS]);
  t.same(listed((await caller.run(['wayland-info'])).stdout), ['wl_shm', ...EXEC, CONTEXTS]);
  const second = await caller.run(['sh', '-c', 'env -u WAYLAND_SOCKET wayland-info']);
  t.same(listed(second.stdout), [...EXEC, CONTEXTS]);
});

t.test('the trusted connection outlives the first pid', async (t) => {
  const host = startGate(
    t,
    '[[allow]]\nprogram = "/bin/sh"\nargs = "any"\ngrant = ["clipboard"]\nfds = [1, 3]',
  );
  const [read, write] = pipe();
  const script = '(cat <&3; exec wayland-info) >"$0" &';
  const output = `${host.files.path}/output`;
  const { pid } = await (await host.connect()).run(['sh', '-c', script, output], { fds: [[3, read]] });
  const trusted = [...host.server.clients].find(({ access }) => access.credentials.pid === pid);
  const lines = [];
  host.server.trace = (client, line) => client === trusted && lines.push(line);
  [read, write].forEach(dispose);
  await nextEvent(trusted.closed);
  t.ok(existsSync(output));
  t.match(lines.join('\n'), /bind\(.*wl_shm/);
});

t.test('a hidden global cannot be bound by guessing its name', async (t) => {
  const host = startGate(t, INFO);
  const attempts = [
    [await host.connect(), 'wl_seat'],
    [await host.connect(), 'wl_shm'],
    ...(await Promise.all([...EXEC, CONTEXTS].map(async (kind) => [await sandboxed(t, host, kind), kind]))),
  ];
  for (const [{ client }, kind] of attempts) {
    const name = 1 + host.server.globals.findIndex((global) => global.kind.spec.name === kind);
    client.bind(kind, { name });
    t.match(await client.error(), { message: `there is no global ${name} of interface ${kind}` });
  }
});

t.test('a sandbox has no grants, cannot nest, and can launch only what names it', async (t) => {
  const rules = `${INFO}sandbox = "org.example.App"\n[[allow]]\nprogram = "/usr/bin/true"\n`;
  const host = startGate(t, rules, { commonGrants: ['screen-capture'] });
  t.same((await sandboxed(t, host, 'org.example.Other')).client.interfaces, []);
  t.same((await sandboxed(t, host, undefined)).client.interfaces, []);

  const app = await sandboxed(t, host, 'org.example.App');
  t.same(app.client.interfaces, EXEC);
  t.match(await app.refusal(['true']), /no rule allows/);
  t.match(await app.refusal(['/no/such/file']), /no rule allows/);
  t.ok(listed((await app.run(['wayland-info'])).stdout).includes('wl_shm'));
  t.has(host.lines('allowed'), [{ sandbox: 'org.example.App' }]);
  t.equal(
    (await (await host.connect()).run(['wayland-info'])).status,
    0,
    'the rule still serves its other callers',
  );

  host.reload(`${INFO}sandbox = ["org.example.App"]\ncallers = [4242]`);
  await app.client.roundtrip();
  t.same(app.client.interfaces, [], 'a reload takes the globals away');
  t.match(await app.refusal(['wayland-info']), /no rule allows/, 'and what was bound is of no use');
});

t.test('a sandbox can send only the signals of a terminal', async (t) => {
  const host = startGate(t, '[[allow]]\nprogram = "/usr/bin/sleep"\nargs = ["600"]\nsandbox = "app"');
  for (const [caller, status] of [
    [await sandboxed(t, host, 'app'), 143],
    [await host.connect(), 138],
  ]) {
    const { handle, control } = caller.controlled(['sleep', '600']);
    handle.exec();
    control.signal(10);
    control.signal(15);
    t.same(await handle.next('exit'), [status]);
  }
});

t.test(
  'a sandbox learns nothing of paths, and one that does not declare itself is no better off',
  async (t) => {
    const host = startGate(t, '[[allow]]\nprogram = "/usr/bin/sleep"\nargs = ["600"]\nsandbox = "app"');
    const [near, far] = socketPair();
    const bridge = `import socket, sys
link = socket.socket(socket.AF_UNIX)
link.connect(sys.argv[1])
socket.send_fds(socket.socket(fileno=0), [b'.'], [link.fileno()])
socket.socket(fileno=1).recv(1)`;
    // It connects from inside, hands the connection out, and stays until it is let go.
    const inside = startProcess(t, ['bwrap', '--dev-bind', '/', '/', 'python3', '-c', bridge, host.socket], {
      stdio: [far.get(), far.get(), 'inherit'],
    });
    const fds = [];
    await readable(near.get());
    receive(near, Buffer.alloc(1), 0, fds);
    const undeclared = await host.connect(fds[0]);
    [near, far].forEach(dispose);
    await inside.result;

    const through = (name) => [`/usr/${name}/../bin/sleep`, '600'];
    t.equal(await (await host.connect()).refusal(through('lib')), undefined);
    for (const caller of [await sandboxed(t, host, 'app'), undeclared]) {
      for (const name of ['lib', 'absent'])
        t.match(await caller.refusal(through(name)), /^no rule allows uid/);
      t.equal(await caller.refusal(['/bin/sleep', '600']), undefined);
      const { handle, control } = caller.controlled(['sleep', '600']);
      handle.exec();
      control.signal(10);
      control.signal(15);
      t.same(await handle.next('exit'), [143]);
    }
  },
);

t.test("what a context's maker does to its listener harms nobody", async (t) => {
  const host = startGate(t);
  const path = `${host.files.path}/shared`;
  const listener = listen(path, 0o600);
  const [watched, closer] = pipe();
  t.teardown(() => [listener, watched, closer].forEach(dispose));
  const { client } = await host.connect();
  for (let i = 0; i < 2; i++) client.bind(CONTEXTS).createListener(listener, watched).commit();
  await client.roundtrip();
  // Blocking again, and with SO_PASSPIDFD where the kernel has it.
  const tamper = `import contextlib, socket
listener = socket.socket(fileno=3)
listener.setblocking(True)
with contextlib.suppress(OSError): listener.setsockopt(socket.SOL_SOCKET, 76, 1)`;
  execFileSync('python3', ['-c', tamper], { stdio: ['ignore', 'ignore', 'inherit', listener.get()] });

  const app = await host.connect(path);
  t.equal(host.lines('stopped listening').length, 1);
  const before = openFds().length;
  for (let i = 0; i < 10; i++) await app.client.roundtrip();
  t.ok(openFds().length <= before);
});

t.test('close_fd ends the listening, not the clients', async (t) => {
  const app = await sandboxed(t, startGate(t), 'app');
  dispose(app.closer);
  await app.client.roundtrip();
  await app.client.roundtrip();
  await until(() => unfinishedForeignCalls() === 0);
  t.throws(() => connect(app.path), { errno: 'ECONNREFUSED' });
});

t.test('mistakes with a context are protocol errors', async (t) => {
  const host = startGate(t);
  const cases = [
    [(context) => (context.setAppId('a'), context.setAppId('b')), 2],
    [(context) => (context.commit(), context.setInstanceId('1')), 1],
    [(context) => (context.commit(), context.commit()), 1],
  ];
  for (const [index, [misuse, code]] of cases.entries()) {
    const engine = await host.connect();
    misuse(prepare(t, engine, `${host.files.path}/${index}`).context);
    t.match(await engine.client.error(), { interface: 'wp_security_context_v1', code });
  }

  const fds = [memoryFile(0), ...socketPair(), listen(`${host.files.path}/good`, 0o600)];
  t.teardown(() => fds.forEach(dispose));
  for (const [listener, closer, code] of [
    [0, 1, 1],
    [1, 1, 1],
    [3, 0, 3],
  ]) {
    const { client } = await host.connect();
    client.bind(CONTEXTS).createListener(fds[listener], fds[closer]).commit();
    t.match(await client.error(), { code });
  }
});

t.test('one user can keep only so many contexts', async (t) => {
  const host = startGate(t);
  const engine = await host.connect();
  for (let i = 0; i <= MAX_CONTEXTS_PER_USER; i++) {
    await engine.client.roundtrip();
    prepare(t, engine, `${host.files.path}/${i}`).context.commit();
  }
  t.match(await engine.client.error(), { message: /security contexts/ });
});
