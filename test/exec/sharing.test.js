// Scripts and helpers: who gets a launch's grants, and what the log says when one does not.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { entryOf } from '../../dist/sys/proc.js';
import { holdsOtherEnd } from '../../dist/exec/membership.js';
import { parseConfig } from '../../dist/policy/config.js';
import { pipe } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { accept, connect, listen } from '../../dist/sys/socket.js';
import { NOBODY, scratch, startGate } from '../support/gate.js';
import { openFds } from '../support/leaks.js';
import { complete, startProcess } from '../support/processes.js';
import { needsRoot } from '../support/root.js';
import { nextEvent } from '../support/wait.js';

const GRANTED = 'grant = ["clipboard"]\n';
const SHARED = `${GRANTED}share_grants = true\n`;
const SHELL = '[[allow]]\nprogram = "/bin/sh"\nargs = "any"\nfds = [0, 1, 3]\n';

/** What a connection turned out to be. In `startGate`, wl_shm needs the `clipboard` grant. */
const PROBE = `probe() { case $("$@" wayland-info 2>&1) in
  *wl_shm*) echo granted;; *zwlr_exec*) echo ordinary;; *) echo refused;; esac; }\n`;

const start = (command, more = '') => `[[start]]\ncommand = ${JSON.stringify(command)}\n${more}\n`;

/** Runs `script` as a [[start]], and returns the lines that it prints. */
async function started(t, script, more, wrapper = []) {
  const output = scratch(t).write('output', '', 0o666);
  const host = startGate(t, start([...wrapper, 'sh', '-c', `${PROBE}exec >$0; ${script}`, output], more));
  for (let count = 1; (await host.line('exited', count)).rule; count++);
  return { ...host, printed: readFileSync(output, 'utf8').trim().split('\n') };
}

t.test('a script with no grant runs any number of programs', async (t) => {
  const script = 'probe; probe; probe & probe & wait; probe setsid -w';
  const expected = Array(5).fill('ordinary');
  const plain = await started(t, `${script}; echo $WAYLAND_DISPLAY \${WAYLAND_SOCKET-unset}`);
  t.same(plain.printed, [...expected, 'wayland-7 unset']);
  t.same(
    plain.records.filter(({ level }) => level !== 'info'),
    [],
  );
  t.same(
    (await started(t, script, 'env.XDG_RUNTIME_DIR = "/usr"')).printed,
    expected,
    'with other variables',
  );

  t.test('as another user, to whom the ordinary socket is closed', needsRoot(), async (t) => {
    const host = await started(t, `${script}; echo $WAYLAND_DISPLAY`, 'user = "nobody"');
    const env = { ...host.env, WAYLAND_DISPLAY: host.printed.pop() };
    t.same(host.printed, expected);
    t.match(
      (await complete(['wayland-info'], { env, user: NOBODY })).stdout,
      'zwlr_exec',
      'after the script',
    );
    t.equal((await complete(['wayland-info'], { env, user: { uid: 1, gid: 1 } })).stdout, '', 'a third user');
    await host.stop();
    t.notOk(existsSync(env.WAYLAND_DISPLAY));
  });

  t.test('a sandbox that hides the socket is still handed a connection', async (t) => {
    const bwrap = ['bwrap', '--dev-bind', '/', '/', '--unsetenv', 'XDG_RUNTIME_DIR'];
    t.same((await started(t, 'probe', '', bwrap)).printed, ['ordinary']);
  });

  t.test('what it leaves in the background is disconnected when it is removed', async (t) => {
    const stay = `import os, socket
s = socket.socket(socket.AF_UNIX); s.connect(os.environ["XDG_RUNTIME_DIR"] + "/wayland-7"); s.recv(1)`;
    const { server, line, reload } = startGate(t, start(['sh', '-c', 'python3 -c "$0" &', stay]));
    const [[client]] = await Promise.all([nextEvent(server.connected), line('exited')]);
    reload('');
    await nextEvent(client.closed);
    t.equal(server.clients.size, 0);
  });
});

t.test('ensureTrusted returns in a launch that has no WAYLAND_SOCKET', async (t) => {
  const files = scratch(t);
  const library = fileURLToPath(new URL('../../dist/client/index.js', import.meta.url));
  const main = files.write(
    'main.mjs',
    `import { ensureTrusted } from '${library}';
    await ensureTrusted().then(() => console.log(process.env.WAYLAND_SOCKET ? 'again' : 'as is'), (e) => console.log(e.code));`,
  );
  const node = `${process.execPath} ${main}`;
  t.same((await started(t, `${node}; setsid -w ${node}; exec ${node}`)).printed, [
    'as is',
    'exec.denied',
    'as is',
  ]);
  const rule = `[[allow]]\nprogram = "${process.execPath}"\nargs = ["${main}"]\n`;
  t.same((await started(t, `${node}; exec ${node}`, SHARED + rule)).printed, ['again', 'as is']);
});

t.test('share_grants gives the grants to all that the program starts', async (t) => {
  const orphan = `(sh -c '${PROBE}probe' &) | cat`;
  const script = `probe; probe & probe & wait; probe setsid -w; ${orphan}`;
  const expected = Array(5).fill('granted');
  const host = await started(t, script, SHARED);
  t.same(host.printed, expected);
  const audit = { line: 1, grants: ['clipboard'], shareGrants: true, pid: host.lines('started')[0].pid };
  t.has(host.lines('started'), [audit]);
  t.has(host.lines('grants shared'), Array(5).fill({ ...audit, peerName: 'wayland-info' }));

  t.test('under a rule, which leaves no fd or file behind', async (t) => {
    const host = startGate(t, SHELL + SHARED);
    const caller = await host.connect();
    const before = [openFds(), readdirSync(host.files.path)];
    t.same((await caller.run(['sh', '-c', PROBE + script])).stdout.trim().split('\n'), expected);
    await caller.client.roundtrip();
    t.same([openFds(), readdirSync(host.files.path)], before);
  });

  t.test('as another user, but not after a change of user', needsRoot(), async (t) => {
    t.same((await started(t, script, `${SHARED}user = "nobody"`)).printed, expected);
    const dropped = await started(t, 'probe setpriv --reuid 65534', SHARED);
    t.same(dropped.printed, ['ordinary']);
    t.has(dropped.lines('grants not shared'), [{ reason: 'it has changed user' }]);
  });
});

t.test('an outsider gets nothing from the path and the environment', async (t) => {
  const fifo = `${scratch(t).path}/environment`;
  execFileSync('mkfifo', [fifo]);
  const leaky = start(['sh', '-c', 'env >$0; sleep 600', fifo], SHARED);
  const host = startGate(t, leaky);
  const variables = readFileSync(fifo, 'utf8').trim().split('\n');
  const env = Object.fromEntries(variables.map((text) => text.split('=')));
  t.match(env.WAYLAND_DISPLAY, /^waygate-launch-/);
  t.equal((await complete(['sh', '-c', `${PROBE}probe`], { env })).stdout, 'refused\n');
  t.match(host.lines('connection refused'), [
    { peerUid: process.getuid(), reason: /neither in the launch's/ },
  ]);

  host.reload(leaky + SHELL + SHARED);
  const script = `${PROBE}probe env WAYLAND_DISPLAY=${env.WAYLAND_DISPLAY}`;
  t.equal(
    (await (await host.connect()).run(['sh', '-c', script])).stdout,
    'refused\n',
    'nor does another launch',
  );

  const path = `${env.XDG_RUNTIME_DIR}/${env.WAYLAND_DISPLAY}`;
  for (let i = 0; i < 40; i++) await host.connect(path).catch(() => {});
  t.equal(host.lines('connection refused').length, 32, 'and it cannot fill the log');
});

t.test('a sandboxed process of the launch is an ordinary client', async (t) => {
  const signs = {
    'unshare --user --map-root-user': /user namespace/,
    'bwrap --dev-bind / /': /user namespace|other mounts/,
    'bwrap --dev-bind / / --unshare-all --new-session': /user namespace/,
    'setpriv --no-new-privs': /no_new_privs/,
  };
  const script = Object.keys(signs).map((sandbox) => `probe ${sandbox}; `);
  const host = await started(t, `${script.join('')}probe`, `${SHARED}no_new_privs = false`);
  t.same(host.printed, [...script.map(() => 'ordinary'), 'granted']);
  t.match(
    host.lines('grants not shared'),
    Object.values(signs).map((reason) => ({ reason })),
  );
});

t.test("a helper's name cannot hide that it is sandboxed", async (t) => {
  const files = scratch(t);
  // A program takes its name from the link through which it is run.
  const names = ['\rNoNewPrivs:\t0', '\nNoNewPrivs:\t0', '\u2028NoNewPrivs:0', 'a) S 1 1 1 ('];
  const links = names.map((name, index) => {
    symlinkSync('/usr/bin/wayland-info', `${files.path}/${name}`);
    return files.script(`run-${index}`, `exec setpriv --no-new-privs '${files.path}/${name}'`);
  });
  const script = links.map((link) => `probe ${link}; `).join('');
  const host = await started(t, script, `${SHARED}no_new_privs = false`);
  t.same(
    host.printed,
    names.map(() => 'ordinary'),
  );
  t.has(
    host.lines('grants not shared'),
    names.map((peerName) => ({ peerName, reason: 'it has set no_new_privs' })),
  );
});

t.test('sharing ends with the launch', async (t) => {
  const host = startGate(t, SHELL + SHARED);
  const [[go, release], [ended, held]] = [pipe(), pipe()];
  const output = `${host.files.path}/output`;
  const script = `${PROBE}probe >$0; (cat <&3; probe >>$0) &`;
  await (
    await host.connect()
  ).run(['sh', '-c', script, output], {
    fds: [
      [3, go],
      [1, held],
    ],
  });
  [go, release, held].forEach(dispose);
  await complete(['cat'], { stdio: [ended.get(), 'ignore', 'ignore'] });
  dispose(ended);
  t.equal(readFileSync(output, 'utf8'), 'granted\nrefused\n');
});

t.test(
  "a connection is not granted because a member has come to have its maker's pid",
  needsRoot(),
  async (t) => {
    // In a pid namespace of its own, the scenario can choose the next pid.
    const scenario = fileURLToPath(new URL('reused-pid.js', import.meta.url));
    const namespaces = ['unshare', '--map-root-user', '--pid', '--kill-child', '--mount-proc'];
    const { stdout, stderr } = await complete([...namespaces, process.execPath, scenario, scratch(t).path]);
    t.match(
      JSON.parse(stdout || '{}'),
      { reused: true, msg: 'connection refused', reason: /cannot confirm/ },
      stderr,
    );
  },
);

t.test('before Linux 6.5, the proof is that the process holds the other end', async (t) => {
  const path = `${scratch(t).path}/socket`;
  const listener = listen(path);
  const [far, near] = [connect(path), accept(listener)];
  const other = startProcess(t, ['sleep', '600']);
  t.teardown(() => [listener, far, near].forEach(dispose));
  t.ok(holdsOtherEnd(entryOf(process.pid), near));
  t.notOk(holdsOtherEnd(entryOf(other.pid), near));
  t.notOk(holdsOtherEnd({ ...entryOf(process.pid), started: '1' }, near));
  dispose(far);
  t.notOk(holdsOtherEnd(entryOf(process.pid), near));
});

t.test('the log explains the usual mistakes', async (t) => {
  const advice = ({ records }) => records.filter(({ remedy }) => remedy);
  const remedy = /share_grants = true to the table on line 1/;
  const twice = await started(t, 'probe; probe', GRANTED);
  t.same(twice.printed, ['granted', 'refused']);
  t.match(advice(twice), {
    length: 1,
    0: { level: 'warn', msg: /two processes .* one WAYLAND_SOCKET/, remedy },
  });

  const helper = await started(t, 'probe; unset WAYLAND_SOCKET; probe; probe', GRANTED);
  t.same(helper.printed, ['granted', 'ordinary', 'ordinary']);
  t.match(advice(helper), {
    length: 1,
    0: { msg: /helper.* without the grants/, peerName: 'wayland-info', remedy },
  });

  const astray = await started(t, 'probe env WAYLAND_DISPLAY=wayland-7', SHARED);
  t.match(advice(astray), [{ remedy: /leave WAYLAND_DISPLAY/ }]);
  t.same(advice(await started(t, 'probe', GRANTED)), []);
});

t.test('a config is warned of sharing that reaches too far', async (t) => {
  const warnings = (text) => parseConfig(Buffer.from(text), 'f', process.getuid()).value.warnings.join('\n');
  t.match(
    warnings(start(['foot'], SHARED)),
    /f:1: share_grants gives clipboard to everything that .*foot starts/,
  );
  t.match(warnings(start(['waypipe', 'client'], SHARED)), /every program on the other machine/);
  t.match(
    warnings(`[[allow]]\nprogram = "/usr/bin/grim"\nargs = "any"\n${SHARED}`),
    /share_grants with any arg/,
  );
  t.equal(
    warnings(start(['swayidle'], SHARED) + start(['foot'], GRANTED) + start(['foot'], 'share_grants = true')),
    '',
  );
});
