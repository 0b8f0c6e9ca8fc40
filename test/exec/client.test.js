// waygate/client's exec and ensureTrusted, over libwayland-client.
import { closeSync, openSync, readFileSync } from 'node:fs';
import t from 'tap';
import { ensureTrusted, exec } from 'waygate/client';
import { createLogger } from '../../dist/sys/log.js';
import { dispose, Scope } from '../../dist/sys/scope.js';
import { ZwlrExecManagerV1 } from '../../dist/wire/generated/wlr-exec-secure-unstable-v1.js';
import { acceptFrom, claimSocket } from '../../dist/wire/listener.js';
import { Server } from '../../dist/wire/server.js';
import { scratch, startGate } from '../support/gate.js';
import { openFds } from '../support/leaks.js';
import { complete } from '../support/processes.js';

const SHELL = '[[allow]]\nprogram = "/bin/sh"\nargs = "any"\n';
const IMPORT = `import { ensureTrusted } from '${new URL('../../dist/client/index.js', import.meta.url)}';`;

t.test('exec gives a pid and an exit, and passes what the rule allows', async (t) => {
  const { socket: display, files, lines, server } = startGate(t, `${SHELL}env = ["A"]\ncwd = "caller"`);
  const path = files.write('output', '');
  const fd = openSync(path, 'w');
  t.teardown(() => closeSync(fd));
  const trace = [];
  server.trace = (client, line) => trace.push(line);

  const env = { A: 'é', SECRET: 'hunter2', LC_ALL: '/tmp/x' };
  const child = await exec(['sh', '-c', 'echo $$ $A $SECRET $LC_ALL $PWD; exit 3'], {
    display,
    env,
    fds: { 1: fd },
    cwd: '/usr',
  });
  t.equal(await child.exit, 3);
  t.equal(readFileSync(path, 'utf8'), `${child.pid} é /usr\n`);
  t.same(lines('allowed')[0].dropped, ['SECRET', 'LC_ALL']);
  t.notMatch(trace.join(), /hunter2/, 'a dropped value is never sent');
  child.kill();
});

t.test('kill, dispose, and a daemon that goes away', async (t) => {
  const { socket: display, gate, server } = startGate(t, SHELL);
  const sleep = () => exec(['sh', '-c', 'exec sleep 600'], { display, fds: {} });
  const killed = await sleep();
  t.throws(() => killed.kill('SIGNOTHING'), { code: 'exec.invalid-argument' });
  killed.kill('SIGINT');
  t.equal(await killed.exit, 130);

  const detached = await sleep();
  dispose(detached);
  await t.rejects(detached.exit, { code: 'sys.disposed' });
  const orphaned = await sleep();
  t.same(
    gate.children.map(({ pid }) => pid),
    [detached.pid, orphaned.pid],
  );
  dispose(server);
  await t.rejects(orphaned.exit, { code: 'client.disconnected' });
});

t.test('a refusal has a code, and leaves nothing open', async (t) => {
  const before = openFds();
  const { socket: display, stop } = startGate(t, `${SHELL}env = ["BIG"]`);
  const cases = [
    [['id'], {}, 'exec.denied'],
    [['no-such-program'], {}, 'exec.not-found'],
    [[], {}, 'exec.invalid-command'],
    [['sh', 'a\0b'], {}, 'exec.invalid-argument'],
    [['sh'], { fds: { 7: 0 } }, 'exec.invalid-fd'],
    [['sh'], { cwd: '/etc/passwd' }, 'exec.invalid-argument'],
    [['sh', 'x'.repeat(4077)], {}, 'exec.limit'],
    [['sh'], { env: { BIG: 'x'.repeat(4076) } }, 'exec.limit'],
  ];
  for (const [command, options, code] of cases)
    await t.rejects(exec(command, { display, ...options }), { code });
  await t.rejects(ensureTrusted({ display }), { code: 'exec.denied' });

  const env = { BIG: 'x'.repeat(4075), OTHER: 'x'.repeat(1e5) };
  const largest = await exec(['sh', '-c', `#${'x'.repeat(4072)}`], { display, env, fds: {} });
  t.equal(await largest.exit, 0, 'the largest command and variable fit');
  await stop();
  t.same(openFds(), before);
});

t.test('exec needs only the published protocol', async (t) => {
  const log = createLogger('silent');
  const scope = new Scope();
  t.teardown(() => dispose(scope));
  const server = scope.use(new Server(log));
  const socket = scope.use(claimSocket('plain', scratch(t).path));
  scope.use(acceptFrom(socket.fd, log, (fd) => server.addClient(fd)));
  await t.rejects(exec(['a'], { display: socket.path }), {
    code: 'exec.denied',
    message: /no exec protocol/,
  });

  const seen = [];
  server.addGlobal(ZwlrExecManagerV1, 1, 'everyone', (manager) =>
    manager.implement({
      execProcess(handle, command) {
        if (String(command) !== 'a\0') throw manager.error(0, 'only a');
        handle.implement({
          environment: (...variable) => seen.push(variable),
          fd: (fd, number) => seen.push(number),
          exec: () => (handle.sendPid(42), handle.sendExit(5)),
        });
      },
    }),
  );
  const child = await exec(['a'], { display: socket.path, env: { A: 'b' } });
  t.same([child.pid, await child.exit, seen], [42, 5, [['A', 'b'], 0, 1, 2]]);
  await t.rejects(exec(['b'], { display: socket.path }), { code: 'exec.denied', message: /only a/ });
});

t.test('ensureTrusted runs the program again, once', async (t) => {
  const files = scratch(t);
  const body = `${IMPORT}
    await ensureTrusted();
    const { WAYLAND_SOCKET } = process.env;
    delete process.env.WAYLAND_SOCKET;
    await ensureTrusted();
    console.log(WAYLAND_SOCKET, process.argv[2]);
    process.exitCode = 9;`;
  const plain = files.write('plain.mjs', body);
  const executable = files.write('executable.mjs', `#!${process.execPath}\n${body}`, 0o755);
  const { env, lines } = startGate(
    t,
    `[[allow]]\nprogram = "${process.execPath}"\nargs = ["${plain}", "x"]
     [[allow]]\nprogram = "${executable}"\nargs = ["x"]`,
  );
  for (const command of [
    [process.execPath, 'plain.mjs', 'x'],
    ['./executable.mjs', 'x'],
  ])
    t.has(await complete(command, { env, cwd: files.path }), { status: 9, stdout: '3 x\n', stderr: '' });
  t.same(
    lines('allowed').map(({ rule }) => rule),
    [1, 2],
  );
});

t.test('ensureTrusted does not loop when a wrapper loses the socket', async (t) => {
  const files = scratch(t);
  const wrapper = files.script('wrapper', `env -u WAYLAND_SOCKET ${process.execPath} ${files.path}/main.mjs`);
  files.write(
    'main.mjs',
    `${IMPORT} await ensureTrusted({ command: ['${wrapper}'] }).catch((e) => console.log(e.code));`,
  );
  const { env, lines } = startGate(t, `[[allow]]\nprogram = "${wrapper}"`);
  t.equal((await complete([wrapper], { env })).stdout, 'exec.loop\n');
  t.equal(lines('allowed').length, 1);
});
