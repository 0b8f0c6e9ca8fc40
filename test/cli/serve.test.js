import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { App } from '../support/app.js';
import { startWaygate, waygate } from '../support/cli.js';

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
  t.teardown(() => (daemon.kill('SIGKILL'), daemon.result));
  return Object.assign(daemon, { name: String(await once(daemon.stdio[3], 'data')).trim() });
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
