import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createConnection } from 'node:net';
import { PNG } from 'pngjs';
import t from 'tap';
import { PrivateDirectory } from '../../dist/daemon/session.js';
import { RED } from '../support/app.js';
import { startWaygate, WAYGATE, waygate } from '../support/cli.js';
import { needsRoot } from '../support/root.js';
import { colorAt, join } from './support.js';

const directory = new PrivateDirectory({});
const [socket, control, config] = ['wayland', 'control', 'policy.toml'].map(
  (name) => `${directory.path}/${name}`,
);
writeFileSync(config, '', { mode: 0o600 });
const daemon = startWaygate([
  ...['serve', '--backend', 'headless', '--size', '200x100', '--ready-fd', '1'],
  ...['--socket', socket, '--control', control, '--config', config],
]);
t.teardown(async () => {
  daemon.kill();
  await daemon.result;
  directory[Symbol.dispose]();
});
await daemon.printed(/wayland\n/);
const app = await join({ env: { WAYLAND_DISPLAY: socket } });
const ctl = (...args) => waygate(['ctl', ...args], { env: { WAYGATE_CONTROL: control } });
const json = async (...args) => JSON.parse((await ctl(...args, '--json')).stdout);

async function raw(text) {
  const connection = createConnection(control).on('error', () => {});
  connection.write(text);
  return JSON.parse((await once(connection, 'data'))[0]);
}

await t.test('the verbs', async (t) => {
  const waiting = json('wait', '--title', '/^one/');
  await app.open({ title: 'one\x1b[2J', paint: RED });
  t.match(await waiting, { appId: 'test', width: 200, focused: true });
  t.match(
    (await ctl('windows')).stdout,
    /^PID .*\n\d+ +test +0,0,200x100 +HEADLESS-1 +focused,maximized +one\\u001b\[2J\n$/,
  );

  t.match(await ctl('type', '--app-id', 'test', 'hé'), { status: 0, stdout: /^$/ });
  await ctl('key', 'Enter', 'Control+c');
  t.same(
    app.keys.map(({ name }) => name),
    ['h', 'eacute', 'Return', 'Control_L', 'c'],
  );
  await ctl('click', '5', '6', '--button', 'right');
  t.same(
    [app.pointer.last('enter').slice(2), app.pointer.last('button').slice(2)],
    [
      [5, 6],
      [0x111, 0],
    ],
  );

  const path = `${t.testdir()}/shot.png`;
  t.same(await json('screenshot', path, '--region', '1,2,30x20'), { path, width: 30, height: 20 });
  t.equal(colorAt(PNG.sync.read(readFileSync(path)), 0, 0), RED);
  t.match(await ctl('wait', '--pixel', '1,1=ff0000', '--still'), { status: 0 });
  t.match(await ctl('wait', '--gone', '--timeout', '0'), { status: 124, stderr: /window\(\) to go/ });
  t.match(await json('key', 'Nope'), { error: { code: 'testing.invalid-argument' } });

  writeFileSync(config, '[[start]]\ncommand = ["/usr/bin/sleep", "1000"]\ngrant = ["layer-shell"]\n');
  t.match(await ctl('reload'), { status: 0 });
  writeFileSync(config, 'nonsense');
  t.match(await ctl('reload'), { status: 125, stderr: /policy\.toml:1/ });
  t.match(await json('ps'), [{ argv: ['/usr/bin/sleep', '1000'], grants: ['layer-shell'] }]);
});

await t.test('a bad request is answered, and one whose caller has left is dropped', async (t) => {
  for (const text of [
    'nonsense\n',
    'null\n',
    '{"verb":"constructor"}\n',
    '{"verb":"type","text":1}\n',
    'x'.repeat(2 << 20),
  ])
    t.match(await raw(text), { error: { code: /^testing\./ } });

  const leaver = createConnection(control).end('{"verb":"type","title":"late","text":"x"}\n');
  await once(leaver.resume(), 'close');
  app.keys.length = 0;
  await app.open({ title: 'late' });
  await raw('{"verb":"type","title":"late","text":"y"}\n');
  t.same(
    app.keys.map(({ text }) => text),
    ['y'],
  );
});

await t.test('a sandbox or another user is refused, even where it can see the socket', async (t) => {
  t.equal(statSync(control).mode & 0o777, 0o600);
  const args = ['--dev-bind', '/', '/', process.execPath, WAYGATE, 'ctl', '--control', control, 'windows'];
  t.match(spawnSync('bwrap', args, { encoding: 'utf8', env: { PATH: process.env.PATH } }), {
    status: 125,
    stdout: /^$/,
    stderr: /in a sandbox/,
  });

  await t.test('another user', needsRoot(), async (t) => {
    chmodSync(directory.path, 0o755);
    chmodSync(control, 0o666);
    const script = `process.setuid(65534); net.connect(${JSON.stringify(control)}).pipe(process.stdout)`;
    t.match(
      execFileSync(process.execPath, ['-e', script], { encoding: 'utf8', env: {} }),
      /only for the display's own user/,
    );
  });
});

await t.test('run always has a control socket, and can record', async (t) => {
  const video = `${t.testdir()}/run.mkv`;
  const script = 'echo $WAYGATE_CONTROL; "$@" ctl --json windows; exit 7';
  const { status, stdout } = await waygate([
    'run',
    '--size',
    '64x48',
    '--record',
    video,
    '--',
    'sh',
    '-c',
    script,
    'sh',
    process.execPath,
    WAYGATE,
  ]);
  const [path, windows] = stdout.split('\n');
  t.same([status, windows, existsSync(path)], [7, '[]', false]);
  t.match(
    execFileSync('ffprobe', ['-v', 'error', '-show_streams', video], { encoding: 'utf8' }),
    /width=64\nheight=48/,
  );

  t.match(await waygate(['run', '--record', video, '--', '/bin/true'], { env: { PATH: '/nonexistent' } }), {
    status: 125,
    stderr: /install the ffmpeg package/,
  });
  t.match(await waygate(['ctl', 'windows']), { status: 125, stderr: /WAYGATE_CONTROL is not set/ });
});
