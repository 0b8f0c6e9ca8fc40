import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { PNG } from 'pngjs';
import t from 'tap';
import { BARE_ENV, startWaygate, waygate, WAYGATE } from '../support/cli.js';
import { startProcess } from '../support/processes.js';
import { HEIGHT, pattern, WIDTH } from '../support/show-pattern.js';

const SHOW_PATTERN = [process.execPath, `${import.meta.dirname}/../support/show-pattern.js`];
const sh = (script) => ['--', 'sh', '-c', script];
const ONE_SENTENCE = /^waygate: [^\n]+\n$/;

function scratch(t) {
  const path = mkdtempSync('/tmp/waygate-test-');
  t.teardown(() => rmSync(path, { recursive: true }));
  return path;
}

for (const renderer of ['vulkan', 'pixman']) {
  t.test(`a screenshot has exact pixels on ${renderer}`, async (t) => {
    const file = `${scratch(t)}/shot.png`;
    const options = [
      '--renderer',
      renderer,
      '--validate',
      '--size',
      '121x77',
      '--delay',
      '0',
      '--screenshot',
      file,
    ];
    t.match(await waygate(['run', ...options, '--', ...SHOW_PATTERN]), {
      status: 0,
      stdout: /^$/,
      stderr: /^$/,
    });
    const { width, height, data } = PNG.sync.read(readFileSync(file));
    const expected = Buffer.alloc(width * height * 4);
    for (let i = 0; i < width * height; i++) {
      const [x, y] = [(i % width) - 10, Math.floor(i / width) - 5];
      expected.writeUInt32BE(
        (x >= 0 && y >= 0 && x < WIDTH && y < HEIGHT ? pattern(x, y) : 0) * 256 + 255,
        4 * i,
      );
    }
    t.same([width, height, data.equals(expected)], [121, 77, true]);
  });
}

t.test('wayland-info and weston-simple-shm run with no set-up', async (t) => {
  t.match(await waygate(['run', '--size=640x480', 'wayland-info']), {
    status: 0,
    stdout: /width: 640 px, height: 480 px/,
    stderr: /^$/,
  });
  const file = `${scratch(t)}/shot.png`;
  t.match(await waygate(['run', '--delay=0', '--screenshot', file, 'weston-simple-shm']), { status: 0 });
  t.ok(new Set(PNG.sync.read(readFileSync(file)).data).size > 100, 'its rings are in the picture');
});

t.test('stdio, other fds, arguments and the exit status pass through', async (t) => {
  t.has(await waygate(['run', ...sh('cat; echo oops >&2; exit 7')], { input: 'in' }), {
    status: 7,
    signal: null,
    stdout: 'in',
    stderr:
      'oops\nwaygate: The command failed without connecting to the display. If it is an X11 program, add --x11.\n',
  });
  t.match(await waygate(['run', ...sh('kill -SEGV $$')]), { status: 139 });
  t.match(await waygate(['run', 'printf', '%s', '--help', '--', '']), { stdout: '--help--' });
  const script = `"$0" "$1" run cat <(printf '\\xff') | od -An -tx1; "$0" "$1" run printf $'\\xfe' | od -An -tx1`;
  t.equal(
    execFileSync('bash', ['-c', script, process.execPath, WAYGATE], { encoding: 'utf8' }),
    ' ff\n fe\n',
  );
});

t.test('toolkits are pointed at the display, wherever it is run', async (t) => {
  const own = scratch(t);
  const report = sh('test -S "$WAYLAND_DISPLAY" -a -w "$XDG_RUNTIME_DIR" && env');
  const { stdout } = await waygate(['run', ...report], {
    env: { DISPLAY: ':0', WAYLAND_SOCKET: '9', GDK_BACKEND: 'x11', XDG_RUNTIME_DIR: own },
  });
  for (const name of ['GDK_BACKEND', 'QT_QPA_PLATFORM', 'SDL_VIDEODRIVER', 'ELECTRON_OZONE_PLATFORM_HINT'])
    t.match(stdout, `${name}=wayland\n`);
  t.notMatch(stdout, /^(DISPLAY|WAYLAND_SOCKET)=/m);
  t.match(stdout, `XDG_RUNTIME_DIR=${own}\n`);

  const deep = t.testdir({ ['deep'.repeat(40)]: {} }) + `/${'deep'.repeat(40)}`;
  for (const path of ['', '/no/such/place', 'relative', '/etc/passwd', deep])
    t.match(await waygate(['run', 'wayland-info'], { env: { XDG_RUNTIME_DIR: path, TMPDIR: path } }), {
      status: 0,
      stderr: /^$/,
    });
});

t.test('a signal reaches the command, which still has its display', async (t) => {
  const child = startWaygate([
    'run',
    ...sh('trap "wayland-info >/dev/null && exit 42" TERM; echo ready; sleep 100 & wait'),
  ]);
  await child.printed(/ready/);
  child.kill('SIGTERM');
  t.match(await child.result, { status: 42 });
});

t.test('Ctrl+C on a terminal reaches the command once', async (t) => {
  const counter = `let n = 0; process.on('SIGINT', () => { n++; process.kill(process.ppid, 'SIGUSR2') });
    process.on('SIGUSR2', () => { console.log('count', n); process.exit() }); process.stdin.resume(); console.log('ready')`;
  const env = { ...BARE_ENV, NODE: process.execPath, WAYGATE, COUNTER: counter };
  const script = ['script', '-qec', 'exec "$NODE" "$WAYGATE" run "$NODE" -e "$COUNTER"', '/dev/null'];
  const terminal = startProcess(t, script, { env, input: null });
  await terminal.printed(/ready/);
  terminal.stdin.write('\x03');
  t.match((await terminal.result).stdout, /count 1\b/);
});

t.test('nothing is left behind', async (t) => {
  const TMPDIR = scratch(t);
  const stubborn = `sh -c 'trap "" TERM; echo $$; exec sleep 100 >&-'`;
  const { status, stdout } = await waygate(
    ['run', ...sh(`touch "$XDG_RUNTIME_DIR/junk"; (setsid ${stubborn} &) | head -1`)],
    { env: { TMPDIR } },
  );
  t.same(
    [status, /^\d+\n$/.test(stdout), existsSync(`/proc/${stdout.trim()}`), readdirSync(TMPDIR)],
    [0, true, false, []],
  );
});

t.test('a timeout ends the command', async (t) => {
  t.match(await waygate(['run', '--timeout', '0.05', 'sleep', '100']), { status: 124, stderr: ONE_SENTENCE });
});

t.test('each failure is one sentence that names its cause', async (t) => {
  const shot = ['--delay=0', '--screenshot', `${scratch(t)}/shot.png`];
  const noDriver = { VK_ICD_FILENAMES: '/nowhere.json', VK_DRIVER_FILES: '/nowhere.json' };
  const failures = [
    [['run', 'no-such-program'], 127, /no-such-program/],
    [['run', '/etc/passwd'], 126, /\/etc\/passwd: permission denied/],
    [['run', '--size', '0x5', 'true'], 125, /1280x720/],
    [['run', '--grant', 'clipbored', 'true'], 125, /no grant "clipbored"/],
    [['run', '--timeout', '5s', 'true'], 125, /--timeout/],
    [['run', '--config', '/no/such.toml', 'true'], 125, /\/no\/such.toml/],
    [['run', '--screenshot', '/no/such/shot.png', 'true'], 125, /\/no\/such\/shot.png/],
    [['run', ...shot, 'true'], 125, /before its window/],
    [['run', ...shot, '--renderer=vulkan', ...SHOW_PATTERN], 125, /mesa-vulkan-drivers/, noDriver],
    [['serve', '--backend=headless'], 125, /XDG_RUNTIME_DIR/],
    [['run'], 125, /command/],
  ];
  for (const [args, status, cause, env] of failures) {
    const result = await waygate(args, { env });
    t.match(result, { status, stderr: ONE_SENTENCE }, args.join(' '));
    t.match(result.stderr, cause);
  }
});

t.test('--help and --version', async (t) => {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url)));
  t.match(await waygate(['--version']), { status: 0, stdout: `${version}\n` });
  t.match(await waygate(['run', '--help']), { status: 0, stdout: /--screenshot/ });
});

t.test('the demo launches vkcube through the gate and shows the cube', async (t) => {
  const file = `${scratch(t)}/cube.png`;
  const demo = spawnSync(process.execPath, [`${import.meta.dirname}/../../scripts/demo.js`, file], {
    encoding: 'utf8',
  });
  t.match(demo, { status: 0, stdout: /event: pid \d+\n[^]*event: exit 0\n/ });
  const { data } = PNG.sync.read(readFileSync(file));
  const teal = data.filter((red, i) => i % 4 === 0 && data[i + 2] > red + 20).length;
  t.ok(teal > 2000, `${teal} pixels of the cube's texture`);
});
