// The gate in front of sway: grants, sandboxes, and how the guard starts and ends.
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { PNG } from 'pngjs';
import t from 'tap';
import { AUDIENCES } from '../../dist/guard/audiences.js';
import { pipe } from '../../dist/sys/fd.js';
import { dispose } from '../../dist/sys/scope.js';
import { listen } from '../../dist/sys/socket.js';
import { GRANTS } from '../../dist/wire/access.js';
import { startWaygate, WAYGATE, waygate } from '../support/cli.js';
import { scratch } from '../support/gate.js';
import { needsRoot } from '../support/root.js';
import { startSway, startWeston } from '../support/hosts.js';
import { complete, startProcess } from '../support/processes.js';
import { nextEvent } from '../support/wait.js';
import { TestClient } from '../support/wayland-client.js';
import { startGuard } from './guard.js';

const rule = (program, args, ...grants) =>
  `[[allow]]\nprogram = "/usr/bin/${program}"\nargs = ${JSON.stringify(args)}\ngrant = ${JSON.stringify(grants)}\n`;
const RULES = [
  rule('grim', ['-'], 'screen-capture'),
  rule('wtype', 'any', 'input-injection'),
  ...GRANTS.map((grant) => rule('env', [`GRANT=${grant}`, 'wayland-info'], grant)),
].join('');

const sway = await startSway(t);
const guard = await startGuard(t, sway, RULES);
const direct = await TestClient.connect(sway.socket);
t.teardown(() => dispose(direct));
const run = (...argv) => complete(argv, { env: guard.env });
const exec = (...argv) => run(process.execPath, WAYGATE, 'exec', '--', ...argv);
const listed = ({ stdout }) => [...stdout.matchAll(/^interface: '(\w+)'/gm)].map(([, name]) => name);

t.test('grim fails through the guard, and works under its rule', async (t) => {
  t.match(await run('grim', '-'), { status: 1, stderr: /doesn't support/ });
  const { status, bytes } = await exec('grim', '-');
  t.equal(status, 0);
  t.match(PNG.sync.read(bytes), { width: 640, height: 480 });
  t.match(await guard.line(/^allowed/), { argv: ['/usr/bin/grim', '-'], grants: ['screen-capture'] });
  t.equal((await exec('grim', 'other.png')).status, 126);
});

t.test('wtype fails through the guard, and works under its rule', async (t) => {
  t.match(await run('wtype', 'a'), { status: 1, stderr: /does not support the virtual keyboard/ });
  await sway.swaymsg('bindsym', 'x', 'workspace', 'typed');
  t.equal((await exec('wtype', 'x')).status, 0);
  t.match(JSON.parse(await sway.run('swaymsg', '--raw', '--type', 'get_workspaces')), [{ name: 'typed' }]);
});

t.test('a rule for one grant shows no other', async (t) => {
  const ordinary = listed(await run('wayland-info'));
  for (const name of ordinary.filter((name) => AUDIENCES.has(name)))
    t.equal(AUDIENCES.get(name), 'everyone', name);
  const gains = {};
  for (const grant of GRANTS) {
    const shown = listed(await exec('env', `GRANT=${grant}`, 'wayland-info'));
    gains[grant] = shown.filter((name) => !ordinary.includes(name));
    t.same(
      gains[grant],
      direct.interfaces.filter((name) => AUDIENCES.get(name) === grant),
      grant,
    );
  }
  t.ok(gains['screen-capture'].includes('zwlr_screencopy_manager_v1'));
  t.same(gains['layer-shell'], ['zwlr_layer_shell_v1']);
});

t.test("a client in bubblewrap, with only the guard's socket, gets no further than any other", async (t) => {
  const project = dirname(dirname(WAYGATE));
  const confined = (...argv) =>
    run(
      ...[
        'bwrap',
        '--unshare-all',
        '--ro-bind',
        '/',
        '/',
        '--dev',
        '/dev',
        '--tmpfs',
        dirname(sway.directory),
      ],
      ...['--ro-bind', project, project, '--ro-bind', guard.socket, guard.socket, process.execPath, ...argv],
    );
  const bind = (socket) => `
    import { TestClient } from '${join(project, 'test/support/wayland-client.js')}';
    const client = await TestClient.connect('${socket}');
    client.bind('${hidden.interface}', { name: ${hidden.name} });
    console.log((await client.error())?.message ?? 'bound');
    client.close();`;
  const hidden = [...direct.globals.values()].find(
    (global) => global.interface === 'zwlr_screencopy_manager_v1',
  );

  t.match(await run(process.execPath, '--input-type=module', '-e', bind(sway.socket)), { stdout: 'bound' });
  t.match(await confined('--input-type=module', '-e', bind(sway.socket)), { stderr: /ENOENT/ });
  t.match(await confined('--input-type=module', '-e', bind(guard.socket)), { stdout: /there is no global/ });
  t.match(await confined(WAYGATE, 'exec', '--', 'id'), { status: 126, stdout: /^$/ });
  t.match(await confined(WAYGATE, 'exec', '--', 'grim', '-'), { status: 0, stdout: /PNG/ });
});

t.test('the recipe in the docs works', async (t) => {
  const page = readFileSync(new URL('../../docs/guard.md', import.meta.url), 'utf8');
  const [, config] = /```toml\n([^`]*)/.exec(page);
  // A container that masks parts of /proc refuses a new one.
  const sandbox = /(bwrap [^`]*) foot\n/.exec(page)[1].replace('--proc /proc', '');
  const options = /^exec waygate guard (--socket \S+)/m.exec(page)[1].split(' ');
  const files = scratch(t);
  const env = { ...sway.env, XDG_RUNTIME_DIR: files.path, WAYLAND_DISPLAY: sway.socket };
  async function startDocumented() {
    const daemon = startWaygate(['guard', ...options, '--config', files.write('guard.toml', config)], {
      env,
    });
    t.teardown(daemon.stop);
    await daemon.printed(/"listening"/);
    return daemon;
  }
  const first = await startDocumented();
  const inside = (command) => complete(['sh', '-c', `${sandbox} ${command}`], { env });
  t.match(await inside('foot sh -c "exit 7"'), { status: 7 });
  t.match(await inside('grim shot.png'), { status: 1, stderr: /doesn't support/ });

  const waiting = startProcess(t, ['sh', '-c', `${sandbox} sh -c 'echo ready; read line; wayland-info'`], {
    env,
    input: null,
  });
  await waiting.printed(/ready/);
  await first.stop();
  await startDocumented();
  waiting.stdin.end('\n');
  t.match(
    await waiting.result,
    { status: 0, stdout: /xdg_wm_base/ },
    'a sandbox reaches a guard that has been restarted',
  );
});

t.test('a security context leads to the guard, and its clients can draw but not launch', async (t) => {
  const engine = await guard.connect();
  const path = join(guard.files.path, 'sandbox');
  const owned = [listen(path), ...pipe()];
  const context = engine.bind('wp_security_context_manager_v1').createListener(owned[0], owned[1]);
  context.setAppId('org.example.App');
  context.commit();
  await engine.roundtrip();
  const inside = await TestClient.connect(path);
  t.teardown(() => [inside, engine, ...owned].forEach(dispose));
  t.same(
    inside.interfaces,
    direct.interfaces.filter((name) => AUDIENCES.get(name) === 'everyone'),
  );
});

t.test('an output that is plugged in shows within one round trip', async (t) => {
  const client = await guard.connect();
  t.teardown(() => dispose(client));
  await sway.swaymsg('create_output');
  await client.roundtrip();
  t.equal(client.interfaces.filter((name) => name === 'wl_output').length, 2);
});

for (const [name, startHost] of Object.entries({ sway: startSway, weston: startWeston })) {
  t.test(`when ${name} ends, so do the guard, its clients and its programs`, async (t) => {
    const host = await startHost(t);
    const guard = await startGuard(t, host, '[[start]]\ncommand = ["/usr/bin/sleep", "1000"]');
    const client = await guard.connect();
    const { pid } = await guard.line(/^started/);
    await host.stop();
    t.equal(await client.closed, undefined);
    t.equal(await guard.exited, 0);
    t.equal(guard.lines(/the compositor has gone/).length, 1);
    t.same([guard.socket, `${guard.socket}.lock`, `/proc/${pid}`].filter(existsSync), []);
  });
}

t.test('it finds the host in WAYLAND_DISPLAY, and loads no renderer', async (t) => {
  const socket = join(scratch(t).path, 'guarded');
  const child = startWaygate(['guard', '--socket', socket], { env: sway.env });
  await child.printed(/listening/);
  t.ok(
    listed(await complete(['wayland-info'], { env: { ...sway.env, WAYLAND_DISPLAY: socket } })).length > 10,
  );
  // The guard is not dumpable, so only root may read its mappings.
  await t.test('its libraries', needsRoot(), async (t) => {
    t.notMatch(readFileSync(`/proc/${child.pid}/maps`, 'utf8'), /koffi|ffi-rs|vulkan|pixman|wayland-client/);
  });
  child.kill();
  t.match(await child.result, { status: 0 });
});

t.test('an upstream that is no compositor is an error that says so', async (t) => {
  const { path } = scratch(t);
  const stranger = createServer((socket) => socket.end('HTTP/1.1 400 Bad Request\r\n\r\n').resume());
  await nextEvent(stranger.listen(join(path, 'web')), 'listening');
  t.teardown(() => stranger.close());
  for (const [args, stderr] of [
    [[], /WAYLAND_DISPLAY is not set.*--upstream/],
    [['--upstream', 'absent'], /No compositor answers at .*absent.*ENOENT.*--upstream/],
    [['--upstream', 'web'], /does not speak Wayland/],
    [['--upstream', 'own'], /own is the guard's own socket/],
  ]) {
    const result = await waygate(['guard', '--socket', 'own', ...args], { env: { XDG_RUNTIME_DIR: path } });
    t.match(result, { status: 125, stderr });
    t.notOk(existsSync(join(path, 'own')));
  }
});
