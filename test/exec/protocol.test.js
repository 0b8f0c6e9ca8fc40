import { chmodSync, readFileSync, symlinkSync } from 'node:fs';
import t from 'tap';
import { ENVIRONMENT_LIMITS } from '../../dist/exec/quota.js';
import { pipe, UniqueFd } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { LIMITS } from '../../dist/wire/limits.js';
import { ManualClock } from '../support/clock.js';
import { buildCaller, scratch, startGate } from '../support/gate.js';
import { complete } from '../support/processes.js';
import { nextEvent, until } from '../support/wait.js';

const SHELL = '[[allow]]\nprogram = "/bin/sh"\nargs = "any"\n';
const SLEEP = '[[allow]]\nprogram = "/usr/bin/sleep"\nargs = ["600"]\n';
const MANAGER = 'zwlr_exec_manager_v1';
const HANDLE = 'zwlr_exec_handle_v1';

t.test('a C client that knows only the published protocol gets pid and exit', async (t) => {
  const { env } = startGate(t, SHELL);
  const caller = buildCaller(t);
  const { stdout, stderr, status } = await complete([caller, 'sh', '-c', 'echo $$ $LANG; exit 7'], { env });
  const [pid, lang] = stdout.trim().split(' ');
  t.same([stderr, status, lang], [`pid ${pid}\nexit 7\n`, 7, 'C.UTF-8']);
  t.match(
    (await complete([caller, 'id'], { env })).stderr,
    /zwlr_exec_manager_v1.\d+: error 0: no rule allows/,
  );
});

t.test('without a config nothing is launched', async (t) => {
  const caller = await startGate(t).connect();
  await t.rejects(caller.run(['true']), { interface: MANAGER, code: 0, message: /no config/ });
});

t.test('a malformed command is invalid_command', async (t) => {
  const { connect } = startGate(t, SHELL);
  for (const raw of ['', '\0', '\0sh\0', 'sh', 'sh\0-c'])
    await t.rejects(
      (await connect()).run(Buffer.from(raw)),
      { interface: MANAGER, code: 1 },
      JSON.stringify(raw),
    );
});

t.test('exit is the code, or 128 plus the signal', async (t) => {
  const caller = await startGate(t, SHELL).connect();
  for (const [script, status] of [
    ['exit 0', 0],
    ['exit 255', 255],
    ['exit 127', 127],
    ['kill -9 $$', 137],
  ])
    t.equal((await caller.run(['sh', '-c', script])).status, status);
});

t.test('a failed exec is pid, then 126 or 127', async (t) => {
  const files = scratch(t);
  const cases = [
    [`${files.path}/absent`, 127, /no such file/],
    [files.write('data', 'true\n'), 126, /permission denied/],
    [files.write('no-shebang', 'true\n', 0o755), 126, /needs a #! line/],
    [files.write('lost', '#!/no/such/shell\n', 0o755), 127, /no such file/],
  ];
  const caller = await startGate(
    t,
    cases.map(([path]) => `[[allow]]\nprogram = "${path}"\n`).join(''),
  ).connect();
  for (const [path, status, reason] of cases) {
    const { handle, control } = caller.controlled([path]);
    handle.exec();
    await handle.next('exit');
    t.match(handle.take(), [
      ['pid', Number],
      ['exit', status],
    ]);
    t.match(control.last('failed')[0], reason);
  }
});

t.test('requests are an error after exec, and ignored after exit', async (t) => {
  const { connect } = startGate(t, SHELL + SLEEP);
  const file = UniqueFd.open('/dev/null', 'r');
  t.teardown(() => dispose(file));
  for (const request of [(h) => h.exec(), (h) => h.environment('A', 'b'), (h) => h.fd(file, 0)]) {
    const caller = await connect();
    const done = caller.handle(['sh', '-c', '']);
    done.exec();
    await done.next('exit');
    request(done);
    t.equal(await caller.client.error(), undefined);
    t.equal(done.events.length, 2);

    const running = caller.handle(['sleep', '600']);
    running.exec();
    request(running);
    t.match(await caller.client.error(), { interface: HANDLE, code: 0 });
  }
});

t.test('the process outlives its handle and its caller, and is reaped', async (t) => {
  const { connect, line, gate } = startGate(t, SHELL);
  const [read, write] = pipe();
  const caller = await connect();
  const handle = caller.handle(['sh', '-c', 'cat; exit 3']);
  handle.fd(read, 0);
  handle.exec();
  handle.destroy();
  dispose(caller);
  dispose(read);
  const { pid } = await line('allowed');
  t.match(gate.children, [
    { pid, argv: ['/bin/sh', '-c', 'cat; exit 3'], rule: 1, caller: { pid: process.pid } },
  ]);
  dispose(write);
  t.match(await line('exited'), { pid, status: 3 });
  t.throws(() => process.kill(pid, 0), { code: 'ESRCH' });
  t.same(gate.children, []);
});

t.test('arguments arrive byte for byte, under the name that the rule gives', async (t) => {
  const { connect, files, lines } = startGate(t, '[[allow]]\nprogram = "/bin/cat"\nargs = "any"');
  symlinkSync('/usr/bin/cat', `${files.path}/alias`);
  const odd = Buffer.from([0xff, 0xc3, 0x28]);
  const { bytes } = await (
    await connect()
  ).run([`${files.path}/alias`, '/proc/self/cmdline', odd, '', '$(id)']);
  t.equal(bytes.toString('latin1'), '/bin/cat\0/proc/self/cmdline\0\xff\xc3(\0\0$(id)\0');
  t.same(lines('allowed')[0].argv, ['/bin/cat', '/proc/self/cmdline', { hex: 'ffc328' }, '', '$(id)']);
});

t.test("the extension's refusals leave the connection alive", async (t) => {
  const caller = await startGate(t, `${SHELL}env = ["A"]\nfds = [1, 5]`).connect();
  const file = UniqueFd.open('/dev/null', 'r');
  t.teardown(() => dispose(file));
  const cases = [
    [['id'], 0, 126],
    [Buffer.from('sh'), 1, 126],
    [['no-such-program'], 2, 127],
    [['sh'], 3, 126],
  ];
  for (const [command, cause, status] of cases) {
    const { handle, control } = caller.controlled(command);
    handle.fd(file, 4);
    handle.exec();
    await caller.client.roundtrip();
    t.same([control.all('refused').map(([code]) => code), handle.take()], [[cause], [['exit', status]]]);
  }
  const { control } = caller.controlled(['sh']);
  await control.next('accepted');
  t.same(control.take(), [['allow_fd', 1], ['allow_fd', 5], ['allow_variable', 'A'], ['accepted']]);
});

t.test('a signal reaches the whole process group, even straight after exec', async (t) => {
  const { connect, lines } = startGate(t, SHELL + SLEEP);
  const caller = await connect();
  const early = caller.controlled(['sleep', '600']);
  early.handle.exec();
  early.control.signal(0xffffffff);
  early.control.signal(2);
  t.same(await early.handle.next('exit'), [130]);
  t.match(lines('signal not sent'), [{ signal: 0xffffffff }]);

  const { handle, control } = caller.controlled([
    'sh',
    '-c',
    'trap : TERM; sh -c "kill -STOP \\$\\$; exit 9"; exit $?',
  ]);
  handle.exec();
  const [pid] = await handle.next('pid');
  const stopped = () =>
    readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8')
      .split(' ')
      .some((child) => child && /\) T /.test(readFileSync(`/proc/${child}/stat`, 'utf8')));
  await until(stopped);
  control.signal(15);
  control.signal(18);
  t.same(await handle.next('exit'), [143], 'the grandchild died of it');
});

t.test('a handle that was kept is decided again', async (t) => {
  const files = scratch(t);
  const program = files.script('tool', 'true');
  const rule = `[[allow]]\nprogram = "${program}"\n`;
  const { connect, reload } = startGate(t, rule);
  const changes = [() => reload(SHELL), () => chmodSync(program, 0o777)];
  for (const change of changes) {
    reload(rule);
    const caller = await connect();
    const handle = caller.handle([program]);
    t.equal(await caller.client.error(), undefined);
    change();
    handle.exec();
    t.match(await caller.client.error(), { interface: MANAGER, code: 0 });
  }
});

t.test('limits hold across the connections of one caller', async (t) => {
  const clock = new ManualClock();
  const limits = '[limits]\nhandles = 2\nchildren = 2\nlaunches_per_minute = 60';
  const start = () => startGate(t, SHELL + SLEEP + limits, { clock });

  const handles = start();
  const holder = await handles.connect();
  const held = [holder.handle(['sh']), holder.handle(['sh'])];
  await holder.client.roundtrip();
  await t.rejects((await handles.connect()).run(['sh']), {
    interface: HANDLE,
    code: 2,
    message: /2 handles/,
  });
  held[0].destroy();
  t.equal(await holder.refusal(['sh']), undefined);

  const children = start();
  const parent = await children.connect();
  const sleepers = [parent.controlled(['sleep', '600']), parent.controlled(['sleep', '600'])];
  for (const { handle } of sleepers) handle.exec();
  await parent.client.roundtrip();
  await t.rejects((await children.connect()).run(['sh']), { code: 2, message: /2 running children/ });
  sleepers[0].control.signal(9);
  await sleepers[0].handle.next('exit');
  t.equal((await parent.run(['sh'])).status, 0);

  const rate = start();
  const hasty = await rate.connect();
  for (let i = 0; i < 60; i++) await hasty.refusal(['id']);
  for (let i = 0; i < 3; i++) t.match(await hasty.refusal(['sh']), /60 launches a minute/);
  t.equal(rate.lines('denied').length, 61, 'a flood is logged once');
  clock.advance(1000);
  t.equal(await hasty.refusal(['sh']), undefined);
  t.match(await hasty.refusal(['sh']), /60 launches a minute/);
});

t.test('the environment has a limit', async (t) => {
  const { connect } = startGate(t, SHELL);
  const variables = (count, size) => ({
    env: Object.fromEntries(Array.from({ length: count }, (_, i) => [`V${i}`, 'x'.repeat(size)])),
  });
  const most = ENVIRONMENT_LIMITS.variables;
  t.equal((await (await connect()).run(['sh'], variables(most, 1))).status, 0);
  await t.rejects((await connect()).run(['sh'], variables(most + 1, 1)), { interface: HANDLE, code: 2 });
  await t.rejects((await connect()).run(['sh'], variables(40, 4000)), { interface: HANDLE, code: 2 });
});

t.test('each decision and each exit is logged, without values', async (t) => {
  const { connect, records } = startGate(t, `${SLEEP}${SHELL}grant = ["clipboard"]`);
  const caller = await connect();
  const { pid } = await caller.run(['sh', '-c', 'exit 4'], {
    env: { TOKEN: 'hunter2', 'A=hunter2': '', LANG: 'C' },
  });
  caller.handle(['sh']).destroy();
  t.equal(await caller.refusal(['/\x1b[2J\n\u009b']), '"/\\u001b[2J\\n\\u009b" was not found');

  const who = { component: 'Exec', callerPid: process.pid, callerUid: process.getuid(), sandbox: null };
  const launch = { ...who, argv: ['/bin/sh', '-c', 'exit 4'], rule: 2, line: 4, grants: ['clipboard'], pid };
  t.has(
    records.filter((record) => record.argv),
    [
      { msg: 'allowed', ...launch, dropped: ['TOKEN', 'A='] },
      { msg: 'exited', ...launch, status: 4 },
      { msg: 'allowed but never started', ...who, argv: ['sh'], rule: 2 },
      { msg: 'denied', ...who, argv: ['/\x1b[2J\n\u009b'], rule: null, grants: [] },
    ],
  );
  t.notMatch(JSON.stringify(records), /hunter2/);
});

t.test('an audit line has a bound, and holds all of a command that runs', async (t) => {
  const { connect, lines } = startGate(t, SHELL);
  const caller = await connect();
  const long = '\x01'.repeat(4000);
  const env = Object.fromEntries(Array.from({ length: 1000 }, (_, i) => [`${i}${long.slice(-70)}`, '']));
  await caller.run(['sh', '-c', ':', long], { env });
  const [allowed] = lines('allowed');
  t.same([allowed.argv[3], allowed.dropped.length, allowed.moreDropped], [long, 32, 968]);
  t.ok(JSON.stringify(allowed).length < 40_000);
  await caller.refusal(['true', 'a', long, 'b']);
  t.same([lines('denied')[0].argv, lines('denied')[0].moreArgs], [['true', 'a'], 2]);
});

t.test('nothing is launched while the log drops lines', async (t) => {
  let stalled = true;
  const { connect, lines } = startGate(t, SHELL, { dropping: () => stalled });
  await t.rejects((await connect()).run(['sh']), {
    interface: HANDLE,
    code: 2,
    message: /log is not being read/,
  });
  t.same(lines('allowed'), []);
  stalled = false;
  t.equal((await (await connect()).run(['sh'])).status, 0);
});

t.test("a handle cannot keep its caller's socket for ever", async (t) => {
  const clock = new ManualClock();
  const { connect, server, lines } = startGate(t, SHELL, { clock });
  const caller = await connect();
  await caller.run(['sh']);
  t.equal(clock.pending, 0, 'a launch leaves no timer');
  const peer = [...server.clients][0];
  const socket = UniqueFd.dup(caller.client.fd);
  caller.controlled(['sh']).handle.fd(socket, 0);
  await caller.client.roundtrip();
  [socket, caller].forEach(dispose);
  clock.advance(1000 * LIMITS.secondsThatAnFdWaits);
  await nextEvent(peer.closed);
  t.match(lines('denied'), [{ reason: /30 s from a handle's first fd/ }]);
});

t.test('an exception while serving a caller ends only that caller', async (t) => {
  const { server, connect, line } = startGate(t, '[[allow]]\nprogram = "/usr/bin/true"\n');
  const [broken, other] = [await connect(), await connect()];
  const [victim] = server.clients;
  server.trace = (client, message) => {
    if (client === victim && message.includes('.exit(')) throw new Error('a bug');
  };
  await t.rejects(broken.run(['true']), /the server failed/);
  t.has(await line('internal error'), { err: { message: 'a bug' } });
  t.has(await other.run(['true']), { status: 0 });
});

t.test("the manual's caller in C", async (t) => {
  const page = readFileSync(new URL('../../docs/exec-protocol.md', import.meta.url), 'utf8');
  const [, source, build] = /```c\n([^`]*)```[^]*?```sh\n([^`]*)/.exec(page);
  const files = scratch(t);
  files.write('caller.c', source.replace('"grim', '"echo'));
  const xml = 'wlr-exec-secure-unstable-v1.xml';
  files.write(xml, readFileSync(new URL(`../../protocols/${xml}`, import.meta.url)));
  t.has(await complete(['sh', '-ec', build], { cwd: files.path }), { status: 0, stderr: '' });
  const { env, reload } = startGate(t, '[[allow]]\nprogram = "/usr/bin/echo"\nargs = ["-"]');
  t.has(await complete([`${files.path}/caller`], { env }), { status: 0, stdout: '-\n' });
  reload('');
  t.match(await complete([`${files.path}/caller`], { env }), { status: 126, stderr: /no rule allows/ });
});
