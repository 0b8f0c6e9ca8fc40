// connectDisplay, and a temporary home.
import { existsSync, readFileSync } from 'node:fs';
import t from 'tap';
import { connectDisplay } from 'waygate/testing';
import { PrivateDirectory } from '../../dist/daemon/session.js';
import { RED } from '../support/app.js';
import { startWaygate, waygate } from '../support/cli.js';
import { colorAt, join, launch } from './support.js';

await t.test('a running daemon takes the calls of a test, and outlives the connection', async (t) => {
  const directory = new PrivateDirectory({});
  t.teardown(() => directory[Symbol.dispose]());
  const [socket, control, path] = ['wayland', 'control', 'shot.png'].map(
    (name) => `${directory.path}/${name}`,
  );
  await t.rejects(connectDisplay({ control }), { code: 'testing.no-control', message: /ENOENT/ });
  await t.rejects(connectDisplay({ contrl: control }), /no option contrl/);
  const daemon = startWaygate([
    'serve',
    '--backend=headless',
    '--size=200x100',
    '--ready-fd=1',
    '--socket',
    socket,
    '--control',
    control,
  ]);
  t.teardown(daemon.stop);
  await daemon.printed(/wayland\n/);
  const app = await join({ env: { WAYLAND_DISPLAY: socket } });
  await app.open({ paint: RED });

  const display = await connectDisplay({ control });
  await display.window().type('a');
  t.match([app.keys, display.windows()], [[{ text: 'a' }], [{ title: 'one' }]]);
  t.equal(colorAt(await display.pixels(), 1, 1), RED);
  t.same(await display.screenshot({ path }), readFileSync(path));
  await display.clipboard.write('x'.repeat(2 << 20));
  t.throws(() => display.spawn(['true']), /needs a display that was launched/);
  await display.close();
  t.throws(() => display.windows(), { code: 'testing.closed' });

  const again = await connectDisplay({ control, timeout: 0 });
  await t.rejects(again.window().waitFor({ state: 'gone' }), /after 0 ms/);
  await daemon.stop();
  await t.rejects(again.reload(), { code: 'testing.closed' });
});

const LIST =
  'echo "$HOME"; find "$HOME" -type f; ls -d "$XDG_CONFIG_HOME" "$XDG_CACHE_HOME" "$XDG_DATA_HOME" "$XDG_STATE_HOME"; mkdir -p ~/a/b; chmod 500 ~/a';

function checkHome(t, output) {
  const [home, ...folders] = output.trim().split('\n');
  t.same(
    folders.map((folder) => folder.replace(home, '~')),
    ['~/.cache', '~/.config', '~/.local/share', '~/.local/state'],
  );
  t.notOk(existsSync(home));
}

await t.test('a temporary home is empty, and goes with its display', async (t) => {
  const display = await launch(t, { home: 'temporary' });
  const app = display.spawn(['sh', '-c', LIST]);
  await app.waitForExit();
  await display.close();
  checkHome(t, app.stdout);
  checkHome(
    t,
    (await waygate(['run', '--temporary-home', 'sh', '-c', LIST], { env: { XDG_DATA_HOME: '/x' } })).stdout,
  );
});
