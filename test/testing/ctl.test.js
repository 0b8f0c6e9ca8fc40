import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createConnection } from 'node:net';
import { PNG } from 'pngjs';
import t from 'tap';
import { PrivateDirectory } from '../../dist/daemon/session.js';
import { RED } from '../support/app.js';
import { startWaygate, WAYGATE, waygate } from '../support/cli.js';
import { succeed } from '../support/processes.js';
import { needsRoot } from '../support/root.js';
import { nextEvent } from '../support/wait.js';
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
  await daemon.stop();
  directory[Symbol.dispose]();
});
await daemon.printed(/wayland\n/);
const app = await join({ env: { WAYLAND_DISPLAY: socket } });
const ctl = (...args) => waygate(['ctl', ...args], { env: { WAYGATE_CONTROL: control } });
const json = async (...args) => JSON.parse((await ctl(...args, '--json')).stdout);

async function raw(text) {
  const connection = createConnection(control).on('error', () => {});
  connection.write(text);
  return JSON.parse((await nextEvent(connection, 'data'))[0]);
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
  const offRed = ['wait', '--pixel', '1,1=fa0000', '--timeout', '0'];
  t.match(await ctl(...offRed, '--tolerance', '5'), { status: 0 });
  t.match(await ctl(...offRed, '--tolerance', '4'), { status: 124 });
  t.match(await ctl('wait', '--still', '--duration', '60', '--timeout', '0'), {
    stderr: /the last 60000 ms/,
  });
  t.match(await ctl('wait', '--duration', '1'), { status: 125, stderr: /--duration needs --still/ });
  t.match(await ctl('wait', '--gone', '--timeout', '0'), { status: 124, stderr: /window\(\) to go/ });
  t.match(await json('key', 'Nope'), { error: { code: 'testing.invalid-argument' } });

  writeFileSync(config, '[[start]]\ncommand = ["/usr/bin/sleep", "1000"]\ngrant = ["layer-shell"]\n');
  t.match(await ctl('reload'), { status: 0 });
  writeFileSync(config, 'nonsense');
  t.match(await ctl('reload'), { status: 125, stderr: /policy\.toml:1/ });
  t.match(await json('ps'), [{ argv: ['/usr/bin/sleep', '1000'], grants: ['layer-shell'] }]);
});

/** Runs the lines over one connection. */
const script = (input, ...flags) => waygate(['ctl', '--control', control, ...flags, '-'], { input });

await t.test("a line's options do not carry over to the next", async (t) => {
  const [json, plain] = [await script('outputs --json'), await script('outputs')];
  t.not(json.stdout, plain.stdout);
  t.equal((await script('outputs --json\noutputs')).stdout, json.stdout + plain.stdout);
});

await t.test('a script may be a file, have CRLF, lack its last newline and come in pieces', async (t) => {
  const env = { ...process.env, WAYGATE_CONTROL: control };
  const run = (shell) => succeed(['sh', '-c', shell, 'sh', process.execPath, WAYGATE], { env });
  const script = `${directory.path}/script`;
  // The comment is so long that the first read ends in the middle of a character.
  const text = 'é'.repeat(9);
  writeFileSync(script, `#${'-'.repeat(65536 - 22)}\r\nclipboard write ${text}\r\nclipboard read`);
  t.equal((await run(`"$@" ctl - < ${script}`)).stdout, text);
  t.equal((await run(`cat ${script} | "$@" ctl -`)).stdout, text);
  await t.rejects(run('"$@" ctl - < /'), { status: 125, stderr: /Cannot read stdin: EISDIR/ });
});

await t.test('input verbs, from stdin', async (t) => {
  app.keys.length = 0;
  app.pointer.take();
  const { status } = await script(`
    # A comment, and then an empty line.

    type "a b"\\ 'c"'
    keydown Shift
    move 10 10
    move --relative -3 4
    drag 1 1 21 1 --window --button middle
    scroll 0 -2
    tap 4 5
    touch down 6 7 --finger 2
    touch move 8 9 --finger 2
    touch up --finger 2`);
  t.equal(status, 0);
  await script('key KeyX\nkeyup Shift\nkeyboard-layout de\nkey KeyY\nkeyboard-layout us');
  t.equal(app.keys.map(({ text }) => text).join(''), 'a b c"Xz', 'a key stays down between connections');
  t.same(
    app.pointer
      .all('motion')
      .slice(0, 2)
      .map((args) => args.slice(1)),
    [
      [10, 10],
      [7, 14],
    ],
  );
  t.same(
    [app.pointer.last('button').slice(2), app.pointer.last('axis').slice(1)],
    [
      [0x112, 0],
      [0, -30],
    ],
  );
  t.same(
    app.touch.all('down').map((args) => args.slice(3)),
    [
      [0, 4, 5],
      [2, 6, 7],
    ],
  );
  t.same(app.touch.last('motion').slice(1), [2, 8, 9]);
});

await t.test('a script stops at its first failure, and names the line', async (t) => {
  for (const [line, status, stderr] of [
    ['wait --title none --timeout 0', 124, /line 2: Timed out/],
    ['clik', 125, /line 2: unknown command 'clik'[^]*click/],
    ['type "open', 125, /line 2: A quote/],
    ['fill text', 125, /line 2: Pick a widget/],
  ])
    t.match(await script(`clock\n${line}\nclock\n`), { status, stdout: /^real\n$/, stderr });
});

await t.test('the clipboard, outputs and baselines', async (t) => {
  const bytes = Buffer.alloc(3 << 20, 'large');
  const write = ['ctl', '--control', control, 'clipboard', 'write', '--type', 'x/y'];
  t.match(await waygate(write, { input: bytes }), { status: 0 });
  t.ok((await ctl('clipboard', 'read', '--type', 'x/y')).stdout === bytes.toString());

  const folder = t.testdir();
  const { stdout } = await script(
    `clipboard write hé
    clipboard read
    add-output --size 80x60
    move-to HEADLESS-2
    set-output HEADLESS-2 --scale 2
    outputs
    wait
    remove-output HEADLESS-2
    baseline ${folder}/red.png --window --update
    baseline ${folder}/red.png
    baseline ${folder}/red.png --region 0,0,5x5 --timeout 0 --artifacts ${folder}`,
    '--json',
  );
  t.match(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
    [
      ...[null, 'hé', 'HEADLESS-2', null, null],
      [{ name: 'HEADLESS-1' }, { name: 'HEADLESS-2', size: '80x60', scale: 2 }],
      { output: 'HEADLESS-2', width: 40 },
      ...[null, null, null],
      { error: { code: 'testing.timeout', message: /5x5 pixels[^]*diff: .*diff.png/ } },
    ],
  );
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
  await nextEvent(leaver.resume(), 'close');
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
