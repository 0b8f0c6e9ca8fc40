// What a launch can reach, how it ends, and what the log and an administrator see of it.
import { existsSync, readFileSync } from 'node:fs';
import t from 'tap';
import { entryOf } from '../../dist/sys/proc.js';
import { dispose } from '../../dist/sys/scope.js';
import { WAYGATE } from '../support/cli.js';
import { ManualClock } from '../support/clock.js';
import { scratch, startGate } from '../support/gate.js';
import { complete } from '../support/processes.js';
import { needsRoot } from '../support/root.js';
import { until } from '../support/wait.js';

const shell = (more = '') => `[[allow]]\nprogram = "/bin/sh"\nargs = "any"\n${more}\n`;
const start = (command, more = '') => `[[start]]\ncommand = ${JSON.stringify(command)}\n${more}\n`;
const GRANTED = 'grant = ["clipboard"]\n';

/** A script that leaves a process with no link to it, and a promise of that process's pid. */
function escaper(t) {
  const path = scratch(t).write('pid', '');
  return {
    script: `env -i setsid -f sh -c 'echo $$ >${path}; exec sleep 600'`,
    pid: async () => Number(await until(() => readFileSync(path, 'utf8'))),
  };
}

t.test('a confined child has its grants, and only the files that its rule opens', async (t) => {
  const [readable, writable, secret] = [scratch(t), scratch(t), scratch(t)];
  readable.write('file', 'readable\n');
  secret.write('file', 'secret\n');
  const confine = `confine = { read = ["${readable.path}"], write = ["${writable.path}"] }`;
  const host = startGate(t, shell(`${GRANTED}env = ["LD_PRELOAD"]\n${confine}`));
  const caller = await host.connect();
  const run = async (script, options) => (await caller.run(['sh', '-c', script], options)).stdout;

  const globals = await run('wayland-info');
  t.match(globals, /wl_shm/);
  t.notMatch(globals, /exec_manager|security_context/, 'it cannot launch its way out');
  t.notMatch(
    await run('unset WAYLAND_SOCKET; wayland-info || echo wl_shm'),
    /wl_shm|exec_manager/,
    'nor on a second connection',
  );
  const places = [readable, writable, secret].map(({ path }) => path);
  t.equal(
    await run(`for d in ${places.join(' ')} /etc ~; do cat $d/file; echo >$d/new; done; ls -A ~`),
    'readable\nnew\n',
  );
  t.same(
    [...places, '/etc'].map((path) => existsSync(`${path}/new`)),
    [false, true, false, false],
  );
  t.equal(
    await run('ls -A ~; grep CapEff /proc/self/status; grep -c : /proc/net/dev'),
    `CapEff:\t${'0'.repeat(16)}\n1\n`,
  );
  t.match(await run('echo $LD_PRELOAD; exec sleep 0', { env: { LD_PRELOAD: 'libm.so.6' } }), /^libm/);
  t.has(host.lines('allowed')[0], {
    confine: { read: [readable.path], write: [writable.path], network: false },
  });
});

t.test("a caller's variables and signals reach a confined program, and not bubblewrap", async (t) => {
  const folder = scratch(t);
  const host = startGate(t, shell(`env = ["SECRET"]\nconfine = { write = ["${folder.path}"] }`));
  const script = `trap 'exit 7' TERM; sleep 600 & echo >${folder.path}/ready; wait`;
  const { handle, control } = (await host.connect()).controlled(['sh', '-c', script]);
  handle.environment('SECRET', 'hunter2');
  handle.exec();
  const [pid] = await handle.next('pid');
  await until(() => existsSync(`${folder.path}/ready`));
  t.notMatch(
    readFileSync(`/proc/${pid}/environ`, 'utf8') + readFileSync(`/proc/${pid}/cmdline`, 'utf8'),
    /hunter2/,
  );
  control.signal(15);
  t.same(await handle.next('exit'), [7]);
});

t.test('a confined launch shares its grants, except with a sandbox inside it', async (t) => {
  const host = startGate(t, shell(`${GRANTED}share_grants = true\nconfine = {}`));
  const script =
    'for how in "" "setsid -w" "unshare -Ump --fork"; do $how wayland-info | grep -c wl_shm; done';
  t.equal((await (await host.connect()).run(['sh', '-c', script])).stdout, '1\n1\n0\n');
  t.equal(host.lines('grants not shared').length, 1);
});

t.test('a confined launch cannot hide from its end', async (t) => {
  const host = startGate(t, shell('confine = {}'));
  const script =
    'for pid in 1 $$; do prlimit --pid $pid --locks=unlimited || exit; done; setsid -f sleep 600';
  const { pid, status } = await (await host.connect()).run(['sh', '-c', script]);
  t.equal(status, 0);
  t.same(await host.gate.revocation.stop(pid), [pid]);
  t.equal(host.lines('revoked').length, 1, 'its processes were found');
  await t.rejects(host.gate.revocation.stop(pid), { code: 'exec.no-such-launch' });
});

t.test('a confined [[start]] runs as its user', needsRoot(), async (t) => {
  const { line } = startGate(
    t,
    start(
      ['sh', '-c', 'echo $(id -un) $(wayland-info | grep -c wl_shm)'],
      `${GRANTED}user = "nobody"\nconfine = {}`,
    ),
  );
  t.has(await line('output'), { text: 'nobody 1' });
});

t.test('timeout ends every process of a launch, even after its program has exited', async (t) => {
  const clock = new ManualClock();
  const host = startGate(t, shell('timeout = 10'), { clock });
  const { script, pid } = escaper(t);
  await (await host.connect()).run(['sh', '-c', script]);
  const orphan = await pid();
  clock.advance(9999);
  t.same(host.lines('revoked'), []);
  t.ok(entryOf(orphan), 'a fork keeps running');
  clock.advance(1);
  t.has(await host.line('revoked'), { reason: 'its timeout is up', timeout: 10 });
  await until(() => !entryOf(orphan));
});

t.test('the log says when a caller leaves, and end_with_caller ends the launch', async (t) => {
  for (const ends of [false, true]) {
    const host = startGate(t, shell(`end_with_caller = ${ends}`));
    const { script, pid } = escaper(t);
    const caller = await host.connect();
    caller.handle(['sh', '-c', `${script}; exec sleep 600`]).exec();
    const orphan = await pid();
    dispose(caller);
    await host.line('caller left');
    t.has(host.lines('revoked'), ends ? [{ reason: 'its caller has left' }] : []);
    if (!ends) t.equal(host.gate.children.length, 1);
    if (!ends) await host.stop();
    await until(() => !entryOf(orphan));
  }
});

t.test('without a cgroup, a table that sets a bound launches nothing', async (t) => {
  const host = startGate(t, shell('memory_max = "64M"') + start(['true'], 'tasks_max = 5'));
  t.match(await (await host.connect()).refusal(['sh']), /^memory_max needs a cgroup, but .*Delegate=yes/);
  t.match(await host.line('not started'), { reason: /^tasks_max needs a cgroup/ });
  t.equal(host.lines('this table cannot launch anything').length, 2);
  t.same(host.lines('started'), []);
});

t.test('a program that has forked is listed by its connection, and can be disconnected', async (t) => {
  const host = startGate(t, shell(GRANTED));
  const { script, pid } = escaper(t);
  const { pid: leader } = await (await host.connect()).run(['sh', '-c', script]);
  const orphan = await pid();
  t.has(await host.line('exited'), { connections: 1 });
  t.same(host.gate.children, []);
  const { revocation } = host.gate;
  t.has(revocation.clients(), [
    { pid: process.pid, grants: [], confined: false },
    { pid: orphan, grants: ['clipboard'], globals: [], launch: { pid: leader, rule: 1 } },
  ]);
  t.equal(revocation.disconnect(orphan), 1);
  t.has(await host.line('disconnected'), { pid: orphan, grants: ['clipboard'] });
  t.has(await host.line('grants ended'), { pid: leader });
  t.throws(() => revocation.disconnect(orphan), { code: 'exec.no-such-client' });
  t.ok(entryOf(orphan));
  t.same(await revocation.stop(leader), [leader], 'the pid of the program that has exited names its launch');
  t.notOk(entryOf(orphan));
  await t.rejects(revocation.stop(leader), { code: 'exec.no-such-launch' });
});

t.test('a connection that is not used yet costs no client, but is charged, listed and revoked', async (t) => {
  const host = startGate(t, '[[allow]]\nprogram = "/bin/sh"\nargs = "any"\n');
  const caller = await host.connect();
  await caller.client.roundtrip();
  const fds = () => host.server.ledger.root.held('file descriptors');
  const before = fds();
  let clients = 0;
  host.server.connected.on(() => clients++);
  await caller.run(['sh', '-c', ':']);
  t.same([clients, fds()], [0, before], 'a program that never writes leaves nothing');

  const handle = caller.handle(['sh', '-c', 'read -r line <&3; exit 7']);
  handle.exec();
  const [pid] = await handle.next('pid');
  t.same([clients, fds()], [0, before + 3]);
  t.has(host.gate.revocation.clients().at(-1), { pid, launch: { pid } });
  t.equal(fds(), before + 3);
  t.equal(host.gate.revocation.disconnect(pid), 1);
  t.same(await handle.next('exit'), [7], 'the program sees the hang-up');
});

t.test('the thread that has started a child outlives it, as a parent-death signal needs', async (t) => {
  const host = startGate(t, '[[allow]]\nprogram = "/bin/sh"\nargs = "any"\ncwd = "/tmp"\n');
  const script = 'grep -lw $$ /proc/$PPID/task/*/children';
  const { stdout } = await (await host.connect()).run(['sh', '-c', script]);
  const [, thread] = /task\/(\d+)/.exec(stdout);
  t.not(Number(thread), process.pid, 'it has not passed to the main thread');
});

t.test('a [[start]] that is stopped stays so until it is restarted', async (t) => {
  for (const by of ['name', 'member']) {
    const clock = new ManualClock();
    const { script, pid } = escaper(t);
    const host = startGate(
      t,
      start(['sh', '-c', `${script}; exec sleep 600`], 'name = "sign"\nrestart = "always"'),
      { clock },
    );
    const orphan = await pid();
    await host.gate.revocation.stop(by === 'name' ? 'sign' : orphan);
    t.same([entryOf(orphan), host.gate.children, clock.pending], [undefined, [], 0], `by ${by}`);
    t.match(host.lines('revoked'), [{ reason: /control socket/ }]);
    t.equal((await host.gate.restart('sign')).length, 1);
    await host.stop();
  }
});

t.test("each line of a program's output is a record that names it", async (t) => {
  const forged = '{"level":"info","component":"Exec","msg":"allowed"}';
  const script = `echo "$0"; echo $GREETING >&2; head -c 10000 /dev/zero | tr '\\0' x; echo; printf last; exec sleep 600`;
  process.env.GREETING = 'hello';
  const host = startGate(t, start(['sh', '-c', script, forged], 'pass_env = ["GREETING", "UNSET"]'));
  await until(() => host.lines('output').at(-1)?.text === 'last');
  const texts = host.lines('output').map(({ text }) => text);
  t.same([texts[0], texts[1], texts.slice(2, -1).join('')], [forged, 'hello', 'x'.repeat(10_000)]);
  t.ok(texts.every(({ length }) => length < 5200));
  t.has(host.lines('output')[0], { component: 'Output', program: 'sh', pid: host.gate.children[0].pid });
  t.same(host.lines('allowed'), []);
});

t.test('the record of a launch says whether its caller was confined', async (t) => {
  const host = startGate(t, '[[allow]]\nprogram = "/usr/bin/true"\n');
  for (const wrapper of [[], ['bwrap', '--dev-bind', '/', '/', '--unshare-all']])
    await complete([...wrapper, process.execPath, WAYGATE, 'exec', 'true'], { env: host.env });
  const cgroup = /^0::(.*)/m.exec(readFileSync('/proc/self/cgroup', 'utf8'))?.[1];
  const caller = {
    callerName: readFileSync('/proc/self/comm', 'utf8').trim(),
    ...(cgroup && { callerCgroup: cgroup }),
  };
  t.has(
    host.lines('allowed'),
    [false, true].map((callerConfined) => ({ ...caller, callerConfined })),
  );
});
