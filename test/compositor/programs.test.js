// Unmodified programs from Debian. The browsers and toolkits that test/testing drives are not repeated here.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import t from 'tap';
import { dispose } from '../../dist/sys/scope.js';
import { socketPair } from '../../dist/sys/socket.js';
import { BLACK, BLUE, RED } from '../support/app.js';
import { openDisplay } from '../support/display.js';
import { startProcess } from '../support/processes.js';
import { nextEvent, until } from '../support/wait.js';

async function open(t, options) {
  const world = await openDisplay(t, { width: 640, height: 480, refresh: 60, ...options });
  const home = mkdtempSync('/tmp/waygate-test-');
  t.teardown(() => rmSync(home, { recursive: true }));

  /** Starts a program, on a connection with those grants if any are given. It ends with the test. */
  function start(argv, grant) {
    const [near, far] = grant ? socketPair() : [];
    if (grant) world.server.addClient(near, { grants: [grant].flat() });
    const env = { ...world.env, HOME: home, LC_ALL: 'C.UTF-8', WAYLAND_SOCKET: grant && '3' };
    const child = startProcess(t, argv, {
      env,
      cwd: home,
      stdio: ['ignore', 'pipe', 'pipe', far?.get() ?? 'ignore'],
    });
    dispose(far);
    return child;
  }

  /** Resolves once `holds` is true of what the output shows. */
  const shows = (holds) =>
    until(async () => holds(await world.shot()), {
      on: world.outputs.first.framed,
      what: `a frame that fits ${holds}`,
    });

  /** Checks that the program fails without a grant, and then starts it with one. */
  async function granted(command, grant) {
    t.not((await start(command).result).status, 0, `${command[0]} fails without ${grant}`);
    return start(command, grant);
  }
  return { ...world, home, start, shows, granted };
}

t.test('wtype types into foot', async (t) => {
  const { start, granted, desktop, home } = await open(t);
  const foot = start(['foot', 'sh', '-c', 'read line; mkdir "$line"']);
  await nextEvent(desktop.mapped);
  t.equal((await (await granted(['wtype', 'Grüße\n'], 'input-injection')).result).status, 0);
  t.equal((await foot.result).status, 0);
  t.ok(statSync(`${home}/Grüße`).isDirectory());
});

t.test('wl-copy and wl-paste need no grant, but watching does', async (t) => {
  const { start, granted } = await open(t);
  const watcher = await granted(['wl-paste', '--watch', 'cat'], 'clipboard');
  // wl-copy leaves a fork behind that keeps its output open, so there is no `result` yet.
  t.same(await nextEvent(start(['wl-copy', '--type', 'text/plain', 'plain']), 'exit'), [0, null]);
  await t.resolves(watcher.printed(/plain/));
  await t.resolves(start(['wl-paste']).printed(/^plain\n/));
});

t.test('swaybg and wvkbd go below and above a window', async (t) => {
  const { granted, shows, join, outputs, seat } = await open(t);
  await granted(['swaybg', '--color', '#0000ff'], 'layer-shell');
  await shows(({ at }) => at(5, 5) === BLUE);
  const app = await join();
  await app.window({ paint: RED });
  const { keyboard } = await app.devices();
  await granted(['wvkbd-mobintl', '-H', '100', '-L', '100'], ['layer-shell', 'input-injection']);
  await shows(({ at }) => at(320, 5) === RED && ![RED, BLUE, BLACK].includes(at(320, 470)));
  t.match(outputs.first.workArea, { height: 380 });
  seat.touch.down(0, { x: 320, y: 415 });
  seat.touch.up(0);
  await t.resolves(keyboard.next('key'), 'a tap on it types');
});

t.test('wlr-randr turns and scales the output', async (t) => {
  const { granted, outputs } = await open(t);
  const randr = await granted(
    ['wlr-randr', '--output', 'HEADLESS-1', '--transform', '90', '--scale', '2'],
    'output-control',
  );
  t.equal((await randr.result).status, 0);
  t.match(outputs.first.rect, { width: 240, height: 320 });
});

t.test('swaylock locks, and killing it unlocks nothing', async (t) => {
  const { granted, shows, join, scene } = await open(t);
  await (await join()).window({ paint: RED });
  const locker = await granted(['swaylock', '--color', '0000ff'], 'session-lock');
  await shows(({ at }) => at(5, 5) === BLUE);
  locker.kill('SIGKILL');
  await shows(({ at }) => at(5, 5) === BLACK);
  t.ok(scene.locked);
});

t.test('wf-recorder records an EGL client', async (t) => {
  const { start, granted, desktop, outputs, home } = await open(t, { width: 160, height: 120 });
  start(['weston-simple-egl']);
  await nextEvent(desktop.mapped);
  const recorder = await granted(['wf-recorder', '--codec', 'ffv1', '--file', 'film.mkv'], 'screen-capture');
  await recorder.printed(/Output #0/);
  for (let frame = 0; frame < 10; frame++) await nextEvent(outputs.first.framed);
  recorder.kill('SIGINT');
  t.equal((await recorder.result).status, 0);
  const probe = start([
    'ffprobe',
    '-v',
    'error',
    '-show_entries',
    'stream=width,height',
    '-of',
    'csv',
    `${home}/film.mkv`,
  ]);
  await t.resolves(probe.printed(/stream,160,120/));
});

t.test('gtk3-widget-factory opens a menu and closes it', async (t) => {
  const { start, desktop, scene, seat } = await open(t, { width: 1600, height: 900 });
  start(['gtk3-widget-factory']);
  const [window] = await nextEvent(desktop.mapped);
  const press = (key) => [true, false].forEach((pressed) => seat.input({ type: 'key', key, pressed }));
  const menus = (count) => until(() => window.view.children.size === count, { on: scene.settled });
  press(127); // Menu
  await t.resolves(menus(1));
  press(1); // Escape
  await t.resolves(menus(0));
});
