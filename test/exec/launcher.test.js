import { closeSync, openSync, readFileSync, readlinkSync, readSync } from 'node:fs';
import t from 'tap';
import { launch } from 'waygate';
import { adoptOrphans, endDescendants } from '../../dist/exec/family.js';
import { Launch } from '../../dist/exec/launch.js';
import { pipe } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { scratch } from '../support/gate.js';
import { needsRoot } from '../support/root.js';
import { openFds } from '../support/leaks.js';
import { complete } from '../support/processes.js';
import { fc } from '../support/properties.js';
import { readable } from '../support/wait.js';

const entry = new URL('../../dist/index.js', import.meta.url);

/** The next bytes that arrive on an fd. */
async function nextText(fd) {
  await readable(fd);
  const bytes = Buffer.alloc(4096);
  return bytes.toString('utf8', 0, readSync(fd, bytes));
}

/** Runs `launch(options)` in a new Node process under `wrapper`, and returns what the child prints. */
async function launchUnder(wrapper, options) {
  const program = `const { launch } = await import('${entry}');
    process.exitCode = await launch({ ...${JSON.stringify(options)}, fds: { 1: 1, 2: 2 } }).exit;`;
  return complete([...wrapper, process.execPath, '--input-type=module', '-e', program]);
}

t.test('argv, env and fds in; a connected socket, pid and exit out', async (t) => {
  const before = openFds();
  const child = launch({
    argv: ['sh', '-c', 'echo $$ $A >&$WAYLAND_SOCKET; exec sleep 600'],
    env: { A: 'b' },
  });
  t.equal(await nextText(child.socket), `${child.pid} b\n`);
  t.ok(child.kill());
  t.equal(await child.exit, 143);
  t.notOk(child.kill());
  closeSync(child.socket);

  t.throws(() => launch({ argv: [] }), { code: 'exec.invalid-argument' });
  t.throws(() => launch({ argv: ['no-such-program'] }), { code: 'exec.not-found' });
  t.throws(() => launch({ argv: ['true', 'a\0b'] }), { code: 'exec.invalid-argument' });
  t.throws(() => launch({ argv: ['true'], env: { 'A=': '' } }), { code: 'exec.invalid-argument' });
  t.throws(() => launch({ argv: ['true'], fds: { x: 1 } }), { code: 'exec.invalid-argument' });
  for (const closed of [child.socket, 999])
    t.throws(() => launch({ argv: ['true'], fds: { 1: closed } }), { code: 'exec.invalid-argument' });
  t.throws(() => launch({ argv: ['true'], user: 'no-such-user' }), { code: 'exec.unknown-user' });
  t.same(openFds(), before);
});

t.test('a program that cannot be run says why', async (t) => {
  const child = launch({ argv: ['true'], cwd: '/nope' });
  closeSync(child.socket);
  t.equal(await child.exit, 126);
  t.match(child.failure, /true in \/nope: no such file or directory/);
});

t.test('any map of fds arrives exactly, swaps and cycles too', async (t) => {
  const files = scratch(t);
  const sources = Array.from({ length: 6 }, (_, i) => openSync(files.write(`file-${i}`, ''), 'r'));
  t.teardown(() => sources.forEach((fd) => closeSync(fd)));
  // The numbers just above the sources are those that the launcher's own fds will have.
  const above = Array.from({ length: 6 }, (_, i) => Math.max(...sources) + 1 + i);
  const target = fc.constantFrom(0, 1, 2, 3, 4, ...sources, ...above, 255);
  const anyMap = fc.array(fc.tuple(target, fc.constantFrom(...sources)), { maxLength: 16 });
  const cycles = fc
    .shuffledSubarray(sources, { minLength: 6 })
    .map((order) => order.map((fd, i) => [sources[i], fd]));

  const property = fc.asyncProperty(fc.oneof(anyMap, cycles), async (pairs) => {
    const fds = Object.fromEntries(pairs);
    const script = '(find /proc/$$/fd -mindepth 1 -printf "%f %l\\n" >&$WAYLAND_SOCKET); :';
    const child = launch({ argv: ['bash', '--norc', '-c', script], fds });
    await child.exit;
    const seen = (await nextText(child.socket)).trim().split('\n');
    closeSync(child.socket);

    const expected = { 0: '/dev/null', 1: '/dev/null', 2: '/dev/null' };
    for (const [number, fd] of pairs) expected[number] = readlinkSync(`/proc/self/fd/${fd}`);
    const others = seen.filter((line) => !line.includes('socket:'));
    const wanted = Object.entries(expected).map((pair) => pair.join(' '));
    return seen.length === others.length + 1 && String(others.sort()) === String(wanted.sort());
  });
  await t.resolves(fc.assert(property, { numRuns: 150 }));
});

t.test("none of the launcher's own state reaches the child", async (t) => {
  const hostile = [
    'bash',
    '--norc',
    '-c',
    'umask 0; ulimit -Sc hard; trap "" HUP; exec "$@" 40</dev/null',
    '-',
  ];
  const script =
    'ls /proc/$$/fd; umask; ulimit -Sn; ulimit -Sc; pwd; [ $(cut -d" " -f6 /proc/$$/stat) = $$ ] && echo leader';
  const expected = '0\n1\n2\n3\n0022\n1024\n0\n/\nleader\n';
  t.equal((await launchUnder(hostile, { argv: ['sh', '-c', script] })).stdout, expected);

  const old = [
    'strace',
    '-fqq',
    '-o/dev/null',
    '--trace=close_range',
    '--inject=close_range:error=ENOSYS',
    ...hostile,
  ];
  t.equal(
    (await launchUnder(old, { argv: ['sh', '-c', script] })).stdout,
    expected,
    'also without close_range',
  );

  const { stdout } = await launchUnder(hostile, {
    argv: ['grep', '-E', '^Sig(Blk|Ign)', '/proc/self/status'],
  });
  t.match(stdout, /^SigBlk:\t0+\nSigIgn:\t0+\n$/);
});

t.test('a launcher that is not root keeps its capabilities to itself', needsRoot(), async (t) => {
  // The last one lets it read this checkout, wherever that is.
  const as = (caps) => [
    'setpriv',
    '--reuid=1',
    '--regid=1',
    '--clear-groups',
    `--inh-caps=${caps}`,
    `--ambient-caps=${caps}`,
  ];
  const argv = ['sh', '-c', 'id -u; grep -E "^Cap(Inh|Prm|Eff|Amb)" /proc/self/status | cut -f2 | uniq'];
  const none = '0'.repeat(16);
  const able = as('+setuid,+setgid,+dac_read_search');
  t.equal((await launchUnder(able, { argv })).stdout, `1\n${none}\n`);
  t.equal((await launchUnder(able, { argv, user: 'nobody' })).stdout, `65534\n${none}\n`);
  t.has(await launchUnder(as('+dac_read_search'), { argv, user: 'nobody' }), { status: 126, stdout: '' });
});

t.test(
  'a child that stalls on its way to another user does not stall the launcher',
  needsRoot(),
  async (t) => {
    const program = `const { launch } = await import('${entry}');
    const child = launch({ argv: ['true'], user: 'nobody' });
    const fds = (await import('node:fs')).readdirSync('/proc/' + child.pid + '/fd');
    child.kill('SIGKILL');
    console.log(fds.length, await child.exit);`;
    const stall = ['strace', '-fqq', '-o/dev/null', '--trace=setresuid', '--inject=setresuid:signal=STOP'];
    t.equal(
      (await complete([...stall, process.execPath, '--input-type=module', '-e', program])).stdout,
      '5 137\n',
      'and it holds only stdio, its socket and its report',
    );
  },
);

/** Starts a command with a child in the background, one that ignores SIGTERM, and an orphan in a session of its own. */
async function startFamily() {
  const [read, write] = pipe();
  const script = `{ sleep 600 & echo $!; (trap "" TERM; sleep 600 & echo $!; (env -i setsid sleep 600 & echo $!; echo $$)) ; } >"$0"; echo; exec sleep 600`;
  const list = scratch(t).write('pids', '');
  const fds = new Map([[1, write.get()]]);
  const launch = new Launch({ file: '/bin/sh', argv: ['sh', '-c', script, list], env: [], fds });
  await nextText(read.get());
  [read, write].forEach(dispose);
  return { launch, child: launch.child, pids: readFileSync(list, 'utf8').trim().split('\n') };
}

function living(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

t.test('ending a launch ends all that it has started, and nothing of another launch', async (t) => {
  const [ours, theirs] = [await startFamily(), await startFamily()];
  await ours.launch.end(undefined, 50);
  t.same(ours.pids.map(living), [false, false, false, false]);
  t.same(theirs.pids.map(living), [true, true, true, true]);
  process.kill(theirs.child.pid);
  await theirs.child.exited;
  await theirs.launch.end(undefined, 0);
  t.same(theirs.pids.filter(living), [], 'also once the program itself has gone');
});

t.test('endDescendants ends and reaps orphans too', async (t) => {
  const adoption = adoptOrphans();
  const { child, pids } = await startFamily();
  await endDescendants(50);
  dispose(adoption);
  t.notOk(child.running);
  for (const pid of pids) t.throws(() => process.kill(pid, 0), { code: 'ESRCH' });
});
