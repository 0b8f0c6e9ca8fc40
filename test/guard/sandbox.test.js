// `waygate sandbox` on sway: what is shut, what each option opens, and how it stands in for its program.
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import t from 'tap';
import { entryOf } from '../../dist/sys/proc.js';
import { dispose } from '../../dist/sys/scope.js';
import { listen } from '../../dist/sys/socket.js';
import { startWaygate, WAYGATE } from '../support/cli.js';
import { startSway } from '../support/hosts.js';
import { complete } from '../support/processes.js';
import { nextEvent, until } from '../support/wait.js';
import { sandboxOn, usersFolder } from './sandbox.js';

const sway = await startSway(t);
await sway.plugKeyboard();
const sandbox = sandboxOn(t, sway);
const sh = (t, options, script, more) => sandbox(t, [...options, '--', 'sh', '-c', script], more);
const printed = async (...args) => (await sh(...args).result).stdout;

t.test('the desktop is shut', async (t) => {
  const attempts = [
    'grim -',
    'wtype x',
    'swaymsg -t get_tree',
    `swaymsg -s ${sway.env.SWAYSOCK} -t get_tree`,
    'cat ~/.ssh/id_ed25519',
    'touch /usr/x',
    'waygate exec true',
  ];
  const script = `${attempts.map((command) => `${command} >/dev/null 2>&1 && echo '${command}'`).join('; ')}
    ls -A ~ /tmp $XDG_RUNTIME_DIR; env | grep -E 'SECRET|SWAYSOCK|^DISPLAY|DBUS'; wayland-info | grep -c xdg_wm_base`;
  const env = { SECRET: '1', DISPLAY: ':0', DBUS_SESSION_BUS_ADDRESS: 'unix:path=/bus' };
  const output = await printed(t, [], script, { env });
  t.same(
    output
      .split('\n')
      .filter((line) => line && !line.endsWith(':'))
      .sort(),
    ['1', sandbox.home.path.slice(5), 'wayland-0'].sort(),
  );
  t.same(
    readdirSync(sway.directory).filter((name) => name.startsWith('waygate')),
    [],
    'and nothing is left',
  );
});

t.test('each option opens one thing', async (t) => {
  const [a, b] = [usersFolder(t), usersFolder(t)];
  a.write('file', 'text\n');
  const options = [
    '--read',
    a.path,
    '--write',
    b.path,
    '--home',
    `${b.path}/home`,
    '--env',
    'ONE',
    '--env',
    'TWO=2',
  ];
  const script = `cat ${a.path}/file; touch ${a.path}/new ${b.path}/new ~/kept; echo $ONE$TWO$THREE`;
  t.equal(await printed(t, options, script, { env: { ONE: '1', THREE: '3' } }), 'text\n12\n');
  t.same([`${a.path}/new`, `${b.path}/new`, `${b.path}/home/kept`].map(existsSync), [false, true, true]);
  t.match(await printed(t, ['--grant', 'screen-capture'], 'grim -; wtype x || echo no'), /^.PNG[^]*no\n$/);
  t.equal(
    await printed(t, ['--read', '/tmp'], `ls -A ${sway.directory}`),
    '',
    "a folder does not open the desktop's sockets",
  );
  t.match(await sh(t, ['--read', '/nope'], 'true').result, {
    status: 125,
    stderr: /--read: \/nope does not exist/,
  });
});

t.test("the user's fonts are there", async (t) => {
  mkdirSync(`${sandbox.home.path}/.local/share/fonts`, { recursive: true });
  sandbox.home.write(
    '.local/share/fonts/own.ttf',
    readFileSync('/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf'),
  );
  t.match(await printed(t, [], 'fc-list'), /own\.ttf/);
});

t.test('--network opens the network, and not the abstract socket of an X server', async (t) => {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  t.teardown(() => server.close());
  await nextEvent(server, 'listening');
  const name = `/tmp/.X11-unix/Xtest${process.pid}`;
  const x11 = listen(`\0${name}`);
  t.teardown(() => dispose(x11));
  const script = `python3 -c "import socket as s; print(s.socket().connect_ex(('127.0.0.1', ${server.address().port})) == 0, s.socket(s.AF_UNIX).connect_ex('\\0${name}') == 0)"`;
  t.equal(await printed(t, [], script), 'False False\n');
  // Before Linux 6.12, that cannot be enforced.
  const { stdout, stderr } = await sh(t, ['--network'], script).result;
  t.match(stdout + stderr, /^(True False\n|waygate: The network cannot be opened.*\n)$/);
});

t.test("it cannot type into its caller's terminal, even one that it can take over", async (t) => {
  const attempt = `import ctypes, fcntl, os, termios
if os.fork(): os.wait(); os._exit(0)
os.setsid(); fcntl.ioctl(0, termios.TIOCSCTTY, 0)
libc = ctypes.CDLL(None, use_errno=True)
for request in termios.TIOCSTI, termios.TIOCSTI + (1 << 32): print(libc.ioctl(0, ctypes.c_ulong(request), b'x'), ctypes.get_errno())`;
  const wrapper = [
    'python3',
    '-c',
    'import os, subprocess, sys; subprocess.run(sys.argv[1:], stdin=os.openpty()[1])',
  ];
  t.equal((await sandbox(t, ['python3', '-c', attempt], { wrapper }).result).stdout, '-1 1\n-1 1\n');
});

t.test('status, stdio and signals are those of the program', async (t) => {
  t.has(await sh(t, [], 'cat; echo err >&2; exit 7', { input: 'in' }).result, {
    status: 7,
    stdout: 'in',
    stderr: 'err\n',
  });
  t.has(await sh(t, [], 'kill -SEGV $$').result, { status: 139 });
  t.has(await sandbox(t, ['no-such-program']).result, { status: 127 });
  const script = usersFolder(t).script('tool', 'echo ran');
  t.has(
    await sandbox(t, [script]).result,
    { status: 0, stdout: 'ran\n' },
    'a program outside /usr is brought in',
  );
  chmodSync(script, 0o644);
  t.has(await sandbox(t, [script]).result, { status: 126 });

  const child = sh(
    t,
    [],
    `trap 'echo usr1' USR1; trap 'echo int' INT; trap 'exit 3' TERM; echo ready; while :; do sleep 600 & wait; done`,
  );
  for (const [before, signal] of [
    ['ready', 'SIGUSR1'],
    ['usr1', 'SIGINT'],
    ['int', 'SIGTERM'],
  ]) {
    await child.printed(new RegExp(before));
    child.kill(signal);
  }
  t.has(await child.result, { status: 3 });
});

t.test('the sandbox dies with a guard that is killed', async (t) => {
  const child = sh(t, [], 'setsid sleep 600 & echo ready; wait');
  await child.printed(/ready/);
  const [bubblewrap] = readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').split(' ');
  child.kill('SIGKILL');
  t.has(await child.result, { signal: 'SIGKILL' }, 'nothing holds its output any more');
  await until(() => !entryOf(Number(bubblewrap)));
});

t.test('--config lets it launch under the rules that name its app id', async (t) => {
  const rule =
    '[[allow]]\nprogram = "/usr/bin/grim"\nargs = ["-"]\ngrant = ["screen-capture"]\nconfine = {}\nsandbox = "org.example.App"';
  const options = ['--config', usersFolder(t).write('rules.toml', rule), '--log-level', 'info', '--app-id'];
  const script = 'grim - 2>&-; waygate exec -- grim -';
  t.match(await sh(t, [...options, 'org.example.App'], script).result, {
    status: 0,
    stdout: /^.PNG/,
    stderr: /"sandbox":"org.example.App".*"msg":"allowed"/,
  });
  t.match(await sh(t, [...options, 'other'], script).result, {
    status: 126,
    stdout: /^$/,
    stderr: /No rule of the config has sandbox = "other"/,
  });
});

t.test('a host with security-context is told of the sandbox', async (t) => {
  const folder = usersFolder(t);
  const [socket, control] = [`${folder.path}/host`, `${folder.path}/control`];
  const host = startWaygate(['serve', '--backend=headless', '--socket', socket, '--control', control]);
  t.teardown(host.stop);
  await host.printed(/listening/);
  chmodSync(socket, 0o777);
  const env = { WAYLAND_DISPLAY: socket };
  sandbox(t, ['--app-id', 'org.example.App', 'weston-simple-shm'], { env });
  const ctl = async (verb) =>
    (await startWaygate(['ctl', '--control', control, '--json', verb]).result).stdout;
  await ctl('wait');
  t.ok(JSON.parse(await ctl('clients')).some((client) => client.sandbox === 'org.example.App'));
});

t.test('where user namespaces are forbidden, it says what to do and runs nothing', async (t) => {
  const script =
    'echo 0 >/proc/sys/user/max_user_namespaces; exec setpriv --bounding-set=-all --inh-caps=-all "$@"';
  const env = { PATH: process.env.PATH, WAYLAND_DISPLAY: sway.socket };
  chmodSync(sway.directory, 0o755);
  chmodSync(sway.socket, 0o777);
  const result = await complete(
    ['unshare', '-Ur', 'sh', '-c', script, 'sh', process.execPath, WAYGATE, 'sandbox', 'echo', 'ran'],
    { env },
  );
  t.match(result, {
    status: 125,
    stdout: /^$/,
    stderr: /was not run, because .* user namespaces[^]*Ubuntu 24.04/,
  });
});
