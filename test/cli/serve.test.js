import { mkdtempSync, readdirSync, readSync, rmSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { dispose } from '../../dist/sys/scope.js';
import { XkbState } from '../../dist/sys/xkb.js';
import { App } from '../support/app.js';
import { startWaygate, waygate } from '../support/cli.js';
import { nextEvent } from '../support/wait.js';

function runtimeDir(t) {
  const path = mkdtempSync('/tmp/waygate-test-');
  t.teardown(() => rmSync(path, { recursive: true }));
  return path;
}

async function serve(t, XDG_RUNTIME_DIR, ...args) {
  const daemon = startWaygate(['serve', '--backend=headless', '--ready-fd=3', ...args], {
    env: { XDG_RUNTIME_DIR },
    stdio: Array(4).fill('pipe'),
  });
  t.teardown(daemon.stop);
  return Object.assign(daemon, { name: String(await nextEvent(daemon.stdio[3], 'data')).trim() });
}

t.test('it says when it is ready, keeps its name to itself, and cleans up', async (t) => {
  const XDG_RUNTIME_DIR = runtimeDir(t);
  const [first, second] = [await serve(t, XDG_RUNTIME_DIR), await serve(t, XDG_RUNTIME_DIR)];
  t.same([first.name, second.name], ['wayland-0', 'wayland-1']);
  t.match(
    await waygate(['serve', '--backend=headless', '--socket=wayland-0'], { env: { XDG_RUNTIME_DIR } }),
    { status: 125, stderr: /running server/ },
  );

  first.kill('SIGKILL');
  await first.result;
  const heir = await serve(t, XDG_RUNTIME_DIR);
  t.equal(heir.name, 'wayland-0', 'a stale socket is taken over');
  for (const daemon of [second, heir]) {
    daemon.kill('SIGTERM');
    t.match(await daemon.result, { status: 0, stderr: /^\{"level":"info".*"msg":"listening"\}\n$/ });
  }
  t.same(readdirSync(XDG_RUNTIME_DIR), []);
});

t.test('the keyboard layout comes from the environment, and a wrong one stops the start', async (t) => {
  const XDG_RUNTIME_DIR = runtimeDir(t);
  const args = ['serve', '--backend=headless', '--socket=keys', '--ready-fd=1'];
  t.match(await waygate(args, { env: { XDG_RUNTIME_DIR, XKB_DEFAULT_LAYOUT: 'nowhere' } }), {
    status: 125,
    stderr: /waygate: .*XKB_DEFAULT/,
  });

  for (const [XKB_DEFAULT_LAYOUT, letter] of [
    [undefined, 'y'],
    ['de', 'z'],
  ]) {
    const daemon = startWaygate(args, { env: { XDG_RUNTIME_DIR, XKB_DEFAULT_LAYOUT } });
    await daemon.printed(/^keys\n/);
    const app = await App.connect(`${XDG_RUNTIME_DIR}/keys`);
    const [, file, size] = (await app.devices()).keyboard.last('keymap');
    const bytes = Buffer.alloc(size - 1);
    readSync(file.get(), bytes, 0, bytes.length, 0);
    const layout = new XkbState(bytes.toString());
    t.equal(layout.meaning(21).text, letter);
    [layout, app].forEach(dispose);
    daemon.kill();
    await daemon.result;
  }
});

t.test('it ends with its command', async (t) => {
  const env = { XDG_RUNTIME_DIR: runtimeDir(t) };
  t.match(await waygate(['serve', '--backend=headless', 'sh', '-c', 'wayland-info && exit 9'], { env }), {
    status: 9,
    stdout: /wl_seat/,
  });
});

t.test('[[output]] is applied, and again at SIGHUP unless the file is broken', async (t) => {
  const directory = runtimeDir(t);
  const config = `${directory}/waygate.toml`;
  const write = (settings) =>
    writeFileSync(config, `[[output]]\nname = "HEADLESS-1"\n${settings}\n`, { mode: 0o600 });
  write('mode = "640x480@30"\ntransform = "90"');
  const daemon = await serve(t, directory, '--config', config);
  const app = await App.connect(`${directory}/${daemon.name}`);
  t.teardown(() => app.close());
  const output = app.the('wl_output');
  await app.roundtrip();
  t.same([output.last('mode').slice(1), output.last('geometry').at(-1)], [[640, 480, 30_000], 1]);

  write('scael = 2');
  daemon.kill('SIGHUP');
  await daemon.printed(/old config stays.*scale/);
  write('scale = 2');
  daemon.kill('SIGHUP');
  t.same([await output.next('scale'), output.last('geometry').at(-1)], [[2], 0]);
});

t.test('the log and the protocol trace can both wait for a reader that has stalled', async (t) => {
  const socket = `${runtimeDir(t)}/display`;
  const daemon = startWaygate(['serve', '--backend=headless', '--socket', socket], {
    env: { WAYLAND_DEBUG: 'server' },
  });
  t.teardown(daemon.stop);
  await daemon.printed(/listening/);
  daemon.stderr.pause();
  const [careless, bystander] = [await App.connect(socket), await App.connect(socket)];
  t.teardown(() => [careless, bystander].forEach(dispose));
  const surface = careless.the('wl_compositor').createSurface();
  for (let count = 0; count < 10_000; count++) surface.damage(0, 0, 1, 1);
  surface.setBufferScale(0);
  t.match(await careless.error(), { interface: 'wl_surface' }, 'this is logged');
  t.equal(await bystander.error(), undefined);
  daemon.stderr.resume();
  t.ok(await daemon.printed(/"level":"warn".*must be positive/));
});
