// `waygate exec` against `waygate serve`, as a shell uses them.
import { readFileSync, statSync } from 'node:fs';
import { PNG } from 'pngjs';
import t from 'tap';
import { startWaygate, WAYGATE, waygate } from '../support/cli.js';
import { scratch } from '../support/gate.js';
import { complete } from '../support/processes.js';
import { needsRoot } from '../support/root.js';
import { until } from '../support/wait.js';

const SHELL = '[[allow]]\nprogram = "/bin/sh"\nargs = "any"\n';

async function serve(t, toml, ...flags) {
  const files = scratch(t);
  const socket = `${files.path}/display`;
  const config = files.write('waygate.toml', toml);
  const daemon = startWaygate([
    'serve',
    '--backend=headless',
    '--socket',
    socket,
    '--config',
    config,
    ...flags,
  ]);
  t.teardown(daemon.stop);
  await daemon.printed(/listening/);
  const env = { PATH: process.env.PATH, WAYLAND_DISPLAY: socket };
  /** Runs a script in which `waygate` is the command. */
  const shell = (script, options) =>
    complete(['bash', '--norc', '-c', `waygate() { "${process.execPath}" "${WAYGATE}" "$@"; }\n${script}`], {
      env,
      cwd: files.path,
      ...options,
    });
  return { daemon, env, files, shell };
}

function stateOf(pid) {
  return /\) (\w)/.exec(readFileSync(`/proc/${pid}/stat`, 'utf8'))[1];
}

t.test('grim works through waygate exec, and fails outside it', async (t) => {
  const rule = `[[allow]]\nprogram = "/usr/bin/grim"\nargs = [{ pattern = '-|\\w+\\.png' }]\ncwd = "caller"\ngrant = ["screen-capture"]`;
  const { shell, files } = await serve(t, rule, '--size=64x48');
  t.has(PNG.sync.read((await shell('waygate exec -- grim -')).bytes), { width: 64, height: 48 });
  t.has(await shell('waygate exec grim shot.png'), { status: 0, stdout: '', stderr: '' });
  t.has(PNG.sync.read(readFileSync(`${files.path}/shot.png`)), { width: 64, height: 48 });

  t.match(await shell('grim -'), { status: 1, stdout: /^$/, stderr: /doesn't support/ });
  t.match(await shell('waygate exec -- grim ../shot.png'), { status: 126, stderr: /argument 1/ });
});

t.test('pipes, other fds, relative paths, bytes and the status pass through', async (t) => {
  const { shell, files } = await serve(t, `${SHELL}cwd = "caller"\nfds = [0, 1, 2, 3, 4, 5, 6, 7, 63]`);
  const run = 'waygate exec -- sh -c';
  t.has(await shell(`echo in | ${run} 'tr a-z A-Z; echo err >&2; exit 42'`), {
    status: 42,
    stdout: 'IN\n',
    stderr: 'err\n',
  });
  t.equal((await shell(`${run} yes | head -1; echo $PIPESTATUS`)).stdout, 'y\n141\n');
  t.equal((await shell(`${run} 'cat waygate.toml' | head -1`)).stdout, '[[allow]]\n');
  t.equal(
    (await shell(`${run} 'head -qn1 "$0" - <&4' <(echo sub) 4<waygate.toml`)).stdout,
    'sub\n[[allow]]\n',
  );
  t.equal((await shell(`${run} 'ls /proc/$$/fd' 9</dev/null`)).stdout, '0\n1\n2\n8\n', "none of Node's own");
  t.equal((await shell(`${run} 'printf %s "$0"' $'\\xff\\xe9'`)).bytes.toString('hex'), 'ffe9');
  t.equal((await shell(`ln -s /bin/sh tool; waygate exec ./tool -c pwd`)).stdout, `${files.path}\n`);
});

t.test("the statuses of waygate's own", async (t) => {
  const broken = scratch(t).write('broken', '');
  const { shell } = await serve(t, `[[allow]]\nprogram = "${broken}"`);
  const cases = [
    ['waygate exec id', 126, /^waygate: Denied: no rule allows uid \d+ to run "id"\.\n$/],
    ['waygate exec no-such-program', 127, /"no-such-program" was not found/],
    ['waygate exec ./absent', 127, /absent" was not found/],
    [`waygate exec ${broken}`, 126, /^waygate: Cannot run .*broken: permission denied/],
    ['WAYLAND_DISPLAY=$PWD/absent waygate exec id', 125, /No Wayland display/],
  ];
  for (const [script, status, stderr] of cases) t.match(await shell(script), { status, stderr }, script);
});

t.test('signals pass through', async (t) => {
  const { env } = await serve(t, SHELL);
  async function start(script) {
    const caller = startWaygate(['exec', 'sh', '-c', script], { env });
    return { caller, pid: (await caller.printed(/^(\d+)\n/))[1] };
  }
  for (const [signal, status] of [
    ['SIGINT', 130],
    ['SIGTERM', 143],
    ['SIGUSR1', 138],
  ]) {
    const { caller } = await start('echo $$; exec sleep 600');
    caller.kill(signal);
    t.has(await caller.result, { status, stderr: '' }, signal);
  }

  const { caller, pid } = await start(
    'trap "echo caught; exit 5" INT; echo $$; while :; do sleep 0.05; done',
  );
  caller.kill('SIGTSTP');
  // A process that waits in vfork for its stopped child shows as D.
  await until(() => stateOf(caller.pid) === 'T' && 'TD'.includes(stateOf(pid)));
  caller.kill('SIGCONT');
  caller.kill('SIGINT');
  t.match(await caller.result, { status: 5, stdout: /caught/ });
});

t.test('SIGHUP reloads the config, and a broken one changes nothing', async (t) => {
  const { daemon, files, shell } = await serve(t, SHELL);
  files.write('waygate.toml', '[[allow]]\nprogram = "/usr/bin/true"\ngrants = []');
  daemon.kill('SIGHUP');
  await daemon.printed(/waygate.toml:3: .*did you mean/);
  t.equal((await shell('waygate exec sh -c true')).status, 0);

  files.write('waygate.toml', '[[allow]]\nprogram = "/usr/bin/true"');
  daemon.kill('SIGHUP');
  await daemon.printed(/reloaded/);
  t.equal((await shell('waygate exec true; echo $?; waygate exec sh; echo $?')).stdout, '0\n126\n');
});

t.test("a caller's text cannot forge a log line or reach the terminal", async (t) => {
  const { daemon, env } = await serve(t, SHELL);
  const nasty = '\n{"msg":"forged"}\r\x1b[2J\u009b\u202e';
  const { stderr } = await waygate(['exec', `/${nasty}`], { env });
  await waygate(['exec', 'sh', '-c', ':', nasty], { env: { ...env, [nasty]: 'x' } });
  daemon.kill();
  const log = (await daemon.result).stderr;
  t.notMatch((log + stderr).replaceAll('\n', ''), /[\p{Cc}\u202e]/u);
  const records = log
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter(({ argv }) => argv);
  t.has(records, [
    { msg: 'denied', argv: [`/${nasty}`] },
    { msg: 'allowed', dropped: ['PATH', 'HOME', 'WAYLAND_DISPLAY', nasty] },
    { msg: 'exited' },
  ]);
});

t.test('the daemon is not dumpable, and has no debugger', needsRoot(), async (t) => {
  const socket = `${scratch(t).path}/display`;
  // The kernel gives the /proc files of a process that is not dumpable to root's group.
  const daemon = startWaygate(['serve', '--backend=headless', '--socket', socket], { gid: 65534 });
  t.teardown(daemon.stop);
  await daemon.printed(/listening/);
  t.equal(statSync(`/proc/${daemon.pid}/mem`).gid, 0);
  daemon.kill('SIGUSR1');
  t.equal((await waygate(['exec', '--socket', socket, 'id'])).status, 126, 'it still answers');
  daemon.kill();
  t.notMatch((await daemon.result).stderr, /Debugger/);

  const env = { NODE_OPTIONS: '--inspect=127.0.0.1:0' };
  const inspected = await waygate(['serve', '--backend=headless', '--socket', socket], { env });
  t.match(inspected, { status: 125, stderr: /inspector is open/ });
});
