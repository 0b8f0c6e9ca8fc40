import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { PNG } from 'pngjs';
import t from 'tap';
import { claimFreeNumber } from '../../dist/xwayland/server/display-number.js';
import { entryOf } from '../../dist/sys/proc.js';
import { dispose } from '../../dist/sys/scope.js';
import { BARE_ENV, startWaygate, waygate, WAYGATE } from '../support/cli.js';
import { complete } from '../support/processes.js';
import { nextEvent, until } from '../support/wait.js';
import { program, xvfbRun } from './support.js';

const sh = (script) => ['sh', '-c', script];
const ours = (args, options) => waygate(['xvfb-run', ...args], options);

function scratch(t) {
  const path = mkdtempSync('/tmp/waygate-test-');
  t.teardown(() => rmSync(path, { recursive: true }));
  return path;
}

/** A display number that no other test will take. */
function spareNumber() {
  const claimed = claimFreeNumber(45_000 + (process.pid % 1000) * 8);
  dispose(claimed);
  return String(claimed.number);
}

t.test('the screen is as under xvfb-run, however the options are spelled', async (t) => {
  const report = sh(
    'xdpyinfo | grep -E "dimensions|resolution|depth of root|^focus|  (GLX|XTEST|RENDER)$" | cut -d "(" -f 1; xdotool getmouselocation | cut -d " " -f 1,2',
  );
  for (const args of [
    [],
    [
      '-as',
      '-screen 0 800x600x24 -ac -nolisten tcp -dpi 96 +extension GLX +extension RANDR +render -noreset',
    ],
    [
      '--auto-servernum',
      '--server-args=-screen 0 1921x1081x24+32 -extension GLX',
      '--wait=3',
      '-p',
      '.',
      '--',
    ],
    ['--auto', '--server-arg', '-nolisten unix -pixdepths 16 24 -maxclients 512', '-w1', '--listen-tcp'],
  ]) {
    const control = await xvfbRun([...args, ...report], { env: BARE_ENV });
    t.match(control, { status: 0, stdout: /dimensions/ });
    t.has(
      await ours([...args, ...report]),
      { status: 0, signal: null, stdout: control.stdout, stderr: '' },
      args.join(' '),
    );
  }
});

t.test('exit statuses are as under xvfb-run', async (t) => {
  const cases = [
    sh('exit 7'),
    sh('kill -TERM $$'),
    ['no-such-program'],
    ['/etc/passwd'],
    [],
    ['--bogus', 'true'],
    ['--server', 'true'],
    ['-h'],
    ['true', '--help'],
  ];
  for (const args of cases)
    t.equal((await ours(args)).status, (await xvfbRun(args, { env: BARE_ENV })).status, args.join(' '));
});

t.test('the environment changes as under xvfb-run, and Wayland is hidden', async (t) => {
  const env = { WAYLAND_DISPLAY: 'wayland-9', GDK_BACKEND: 'mine', DISPLAY: ':0' };
  const { stdout } = await ours(['env'], { env });
  const seen = Object.fromEntries(
    stdout
      .trim()
      .split('\n')
      .map((line) => line.split(/=(.*)/)),
  );
  const inherited = Object.keys(BARE_ENV).filter((name) => BARE_ENV[name] !== undefined);
  const forX11 = /^(XDG_SESSION_TYPE|(QT|SDL|MOZ|ELECTRON)_)/;
  t.same(
    Object.keys(seen)
      .filter((name) => !forX11.test(name))
      .sort(),
    [...inherited, 'DISPLAY', 'GDK_BACKEND', 'WAYGATE_CONTROL', 'XAUTHORITY'].sort(),
  );
  t.match(seen, { GDK_BACKEND: /^mine$/, DISPLAY: /^:(99|1\d\d)$/ });
  t.match(await ours(sh('cat; echo oops >&2; exit 3'), { input: 'in' }), {
    status: 3,
    stdout: 'in',
    stderr: /^oops\n$/,
  });
});

t.test('an argument that cannot be honoured is named', async (t) => {
  const { status, stdout, stderr } = await ours([
    ...[
      '-p',
      'SUN-DES-1',
      '-s',
      '-screen 0 640x480x8 -screen 1 9x9x24 -fbdir /tmp -terminate -listen tcp :7',
    ],
    ...sh('xdpyinfo >/dev/null; xdpyinfo | grep dimensions'),
  ]);
  t.match({ status, stdout }, { status: 0, stdout: '640x480' });
  for (const named of [
    '-screen 0 640x480x8',
    '-screen 1 9x9x24',
    '-fbdir /tmp',
    '-terminate',
    '-listen tcp',
    ':7',
    'SUN-DES-1',
  ])
    t.match(stderr, new RegExp(`${named}"? cannot be honoured`));
  t.match(await ours(['-s', '-screen 0 64x480x24', ...sh('xdpyinfo | grep dimensions')]), {
    status: 0,
    stdout: /320x480/,
    stderr: /"-screen 0 64x480x24" cannot be honoured: .* is 320x480x24/,
  });
  t.match(await ours(['-s', '-bogus', 'echo']), {
    status: 1,
    stdout: /^$/,
    stderr: /^waygate: .*Unrecognized option: -bogus\n$/,
  });
  t.match(await ours(['-s', '-screen 0 wide', 'echo']), {
    status: 1,
    stderr: /"-screen 0 wide" must look like/,
  });
  t.match(await ours(['/bin/true'], { env: { PATH: '/nowhere' } }), {
    status: 125,
    stderr: /install the xwayland package/,
  });
});

t.test(
  'the command starts while the server does, and a late failure of the server still counts',
  async (t) => {
    for (const command of [['true'], ['sleep', '600']])
      t.match(await ours(['-s', '-xkbdir /nowhere', ...command]), {
        status: 1,
        stderr: /^waygate: Xwayland ended with status 1: .*keyboard/,
      });

    // Xwayland reads its keyboard rules late in its start, and a FIFO holds it there.
    const xkb = scratch(t);
    const rules = '/usr/share/X11/xkb/rules/evdev';
    for (const part of ['compat', 'geometry', 'keycodes', 'symbols', 'types'])
      symlinkSync(`/usr/share/X11/xkb/${part}`, `${xkb}/${part}`);
    await complete(sh('mkdir rules; mkfifo rules/evdev'), { cwd: xkb });
    const release = `exec 3>rules/evdev; ln -sf ${rules} rules/evdev; cat ${rules} >&3; exec 3>&-`;
    t.match(await ours(['-s', `-xkbdir ${xkb}`, ...sh(`xdpyinfo & ${release}; wait $!`)], { cwd: xkb }), {
      status: 0,
      stdout: /1280x1024/,
    });
  },
);

t.test('xrandr resizes the screen where Xwayland allows it, and ctl does everywhere', async (t) => {
  const ctl = `${process.execPath} ${WAYGATE} ctl`;
  const xrandr = `output=$(xrandr | awk '/ connected/ { print $1 }')
    xrandr --newmode small 38.25 800 832 912 1024 600 603 607 624 && xrandr --addmode $output small &&
    xrandr --output $output --mode small`;
  const report = `until ${ctl} outputs | grep -q 800x600 && ${ctl} windows | grep -q 0,0,800x600; do :; done
    ${ctl} move 700 500; xdpyinfo | grep dimensions; xdotool getmouselocation`;
  const resized = { status: 0, stdout: /800x600 pixels.*\nx:700 y:500 / };
  t.match(await ours(sh(`${ctl} set-output --size 800x600 && ${report}`)), resized);

  const major = Number(/Version (\d+)/.exec((await complete(['Xwayland', '-version'])).stderr)[1]);
  const refused = { status: 1, stderr: /BadMatch[^]*RRSetScreenSize/ };
  t.match(
    await ours(sh(`${xrandr} || exit; ${report}`)),
    major >= 23 ? resized : refused,
    `Xwayland ${major}`,
  );
});

t.test('clients need the cookie unless -ac is given, and TCP is off unless it is asked for', async (t) => {
  const attempts = sh(
    'for how in XAUTHORITY=/dev/null DISPLAY=localhost$DISPLAY; do env $how xdpyinfo >/dev/null 2>&1; echo $?; done',
  );
  for (const [args, expected] of [
    [[], '1\n1\n'],
    [['-l', '-s', '-ac'], '0\n1\n'],
    [['-l', '-s', '-listen tcp'], '1\n0\n'],
  ])
    t.equal((await ours(['-n', spareNumber(), ...args, ...attempts])).stdout, expected, args.join(' '));
});

t.test('-f keeps the other cookies, and -e appends', async (t) => {
  const cwd = scratch(t);
  const xauth = async (...args) => (await complete(['xauth', '-f', 'cookies', ...args], { cwd })).stdout;
  await xauth('add', ':5', '.', 'ab'.repeat(16));
  const before = await xauth('list');
  const { stdout } = await ours(
    ['-f', 'cookies', ...sh('echo $XAUTHORITY; xauth list | wc -l; xdpyinfo | grep -c dimensions')],
    { cwd },
  );
  t.equal(stdout, 'cookies\n2\n1\n');
  t.equal(await xauth('list'), before);

  for (const bogus of ['-first', '-second']) await ours(['-e', 'log', '-s', bogus, 'true'], { cwd });
  t.match(readFileSync(`${cwd}/log`, 'utf8'), /-first[^]*-second/);
  t.match((await ours(['-e', '/dev/stdout', '-s', '-third', 'true'])).stdout, /Unrecognized option: -third/);
  t.match(await ours(['-e', '/no/such', 'true']), { status: 1, stderr: /Cannot write \/no\/such/ });
});

t.test('it works through a symlink named xvfb-run', async (t) => {
  const folder = scratch(t);
  symlinkSync(`${dirname(WAYGATE)}/waygate-xvfb-run.js`, `${folder}/xvfb-run`);
  const env = { ...BARE_ENV, PATH: `${folder}:${dirname(process.execPath)}:${BARE_ENV.PATH}` };
  const script =
    'xvfb-run -a -s "-screen 0 320x240x24" sh -c "xdpyinfo | grep dimensions; echo \\$WAYGATE_CONTROL"';
  t.match(await complete(sh(script), { env }), { status: 0, stdout: /320x240[^]*\/control\n$/ });
});

t.test('sixteen at once get sixteen displays', async (t) => {
  const fifo = `${scratch(t)}/go`;
  await complete(['mkfifo', fifo]);
  const script = `xprop -root -f MINE 8s -set MINE $$; echo $DISPLAY; read _ < ${fifo}; xprop -root MINE | grep -q "$$"`;
  const runs = Array.from({ length: 16 }, (_, index) =>
    startWaygate([
      'xvfb-run',
      ...(index % 2 ? ['-a'] : []),
      '-s',
      '-screen 0 320x200x24 -extension GLX',
      ...sh(script),
    ]),
  );
  const displays = await Promise.all(runs.map(async (run) => (await run.printed(/:\d+\n/))[0]));
  t.equal(new Set(displays).size, 16);
  const release = await open(fifo, 'r+');
  await release.write('\n'.repeat(16));
  t.same(await Promise.all(runs.map(async ({ result }) => (await result).status)), Array(16).fill(0));
  await release.close();
});

t.test('a number that is taken is refused, and a SIGKILL leaves nothing that blocks it', async (t) => {
  const [number, TMPDIR] = [spareNumber(), scratch(t)];
  const files = [`/tmp/.X${number}-lock`, `/tmp/.X11-unix/X${number}`];
  const first = startWaygate(['xvfb-run', '-n', number, 'xprop', '-root', '-spy'], { env: { TMPDIR } });
  await first.printed(/_XKB_RULES_NAMES/);
  t.match(await ours(['-n', number, 'true']), { status: 1, stderr: `:${number} is in use` });
  t.equal((await complete(['xvfb-run', '-n', number, 'true'])).status, 1, 'Xvfb respects the lock');
  t.equal((await ours(['-a', '-n', number, 'printenv', 'DISPLAY'])).stdout, `:${Number(number) + 1}\n`);

  first.kill('SIGKILL');
  await nextEvent(first, 'exit');
  t.equal((await ours(['-n', number, 'xdpyinfo'])).status, 0);
  t.same(files.filter(existsSync), []);
  // This waits for the command too, which ends only when its X server has.
  t.equal((await first.result).signal, 'SIGKILL');
});

t.test('signals are passed on, a timeout ends the command, and nothing is left', async (t) => {
  const TMPDIR = scratch(t);
  const script = `trap 'xdpyinfo >/dev/null; exit 4$?' TERM; sleep 600 & echo $! $(pgrep -P $PPID Xwayland); wait`;
  const run = startWaygate(['xvfb-run', ...sh(script)], { env: { TMPDIR } });
  const [, sleep, xwayland] = await run.printed(/(\d+) (\d+)\n/);
  run.kill('SIGTERM');
  t.equal((await run.result).status, 40, 'the command still has its display');
  t.notOk(existsSync(`/proc/${sleep}`));
  await until(() => !entryOf(Number(xwayland)));
  t.same(readdirSync(TMPDIR), []);
  t.match(await ours(['--timeout', '0.2', 'xprop', '-root', '-spy']), {
    status: 124,
    stderr: /^waygate: [^\n]+\n$/,
  });
  t.match(
    await ours(
      sh(
        'xdpyinfo >/dev/null; kill -KILL $(pgrep -P $PPID Xwayland); while pgrep -P $PPID Xwayland; do :; done; xdpyinfo',
      ),
    ),
    {
      status: 1,
      stderr: /Xwayland ended with status 137/,
    },
  );
});

t.test('--screenshot, --record and ctl', async (t) => {
  const cwd = scratch(t);
  const screen = ['-s', '-screen 0 400x300x24'];
  const tk = (script) => ({ cwd, input: `wm withdraw .; ${script}` });
  const orange = 'toplevel .main -bg #ff8000; wm geometry .main 100x50+10+20';
  const { status } = await ours(
    [...screen, '--screenshot', 'shot.png', '--delay', '0.2', 'wish'],
    tk(`toplevel .helper; wm geometry .helper 1x1; after 600 {${orange}}`),
  );
  const { width, height, data } = PNG.sync.read(readFileSync(`${cwd}/shot.png`));
  const at = (x, y) => data.readUIntBE(4 * (y * width + x), 3);
  t.same([status, width, height, at(10, 20), at(109, 69), at(110, 69)], [0, 400, 300, 0xff8000, 0xff8000, 0]);

  const ctl = `${process.execPath} ${WAYGATE} ctl`;
  const script = `wish ${program('menu.tcl')} & xdotool search --sync --onlyvisible --name 'Tk test' >/dev/null
    ${ctl} click 100 40 && ${ctl} type 'Grüße 世界' && ${ctl} key Enter; wait`;
  const run = startWaygate(['xvfb-run', ...screen, '--record', 'film.mkv', ...sh(script)], {
    cwd,
    env: { LANG: 'C.UTF-8' },
  });
  await run.printed(/^typed Grüße 世界$/m);
  run.kill();
  await run.result;
  const probe = await complete(
    ['ffprobe', '-v', 'error', '-show_entries', 'stream=width,height', '-of', 'csv=p=0', 'film.mkv'],
    { cwd },
  );
  t.equal(probe.stdout, '400,300\n');
});
