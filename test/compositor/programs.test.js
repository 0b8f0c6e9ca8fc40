// Unmodified programs from Debian. The browsers and toolkits that test/testing drives are not repeated here.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import t from 'tap';
import { dispose } from '../../dist/sys/scope.js';
import { socketPair } from '../../dist/sys/socket.js';
import { BLACK, BLUE, RED } from '../support/app.js';
import { openDisplay } from '../support/display.js';

async function open(t, options) {
  const world = await openDisplay(t, { width: 640, height: 480, refresh: 60, ...options });
  const home = mkdtempSync('/tmp/waygate-test-');
  t.teardown(() => rmSync(home, { recursive: true }));

  /** Starts a program, on a connection with those grants if any are given. It ends with the test. */
  function start([program, ...args], grant) {
    const [near, far] = grant ? socketPair() : [];
    if (grant) world.server.addClient(near, { grants: [grant].flat() });
    const env = { ...world.env, HOME: home, LC_ALL: 'C.UTF-8', WAYLAND_SOCKET: grant && '3' };
    const child = spawn(program, args, {
      env,
      cwd: home,
      detached: true,
      stdio: ['ignore', 'pipe', 'pipe', far?.get() ?? 'ignore'],
    });
    dispose(far);
    child.text = '';
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => child.emit('text', (child.text += text)));
    child.status = once(child, 'exit').then(([status]) => status);
    child.printed = async (pattern) => {
      while (!pattern.test(child.text)) await once(child, 'text');
    };
    const closed = once(child, 'close');
    t.teardown(async () => {
      // Its group, because wl-copy leaves a fork behind.
      try {
        if (child.stdout.readable || child.stderr.readable) process.kill(-child.pid, 'SIGKILL');
      } catch (error) {
        // The group can end a moment before its pipes are seen to close.
        if (error.code !== 'ESRCH') throw error;
      }
      await closed;
    });
    return child;
  }

  /** Resolves once `holds` is true of what the output shows. */
  async function shows(holds) {
    for (;;) {
      const next = world.outputs.first.framed.next();
      if (holds(await world.shot())) return;
      await next;
    }
  }

  /** Checks that the program fails without a grant, and then starts it with one. */
  async function granted(command, grant) {
    t.not(await start(command).status, 0, `${command[0]} fails without ${grant}`);
    return start(command, grant);
  }
  return { ...world, home, start, shows, granted };
}

t.test('wtype types into foot', async (t) => {
  const { start, granted, desktop, home } = await open(t);
  const foot = start(['foot', 'sh', '-c', 'read line; mkdir "$line"']);
  await desktop.mapped.next();
  t.equal(await (await granted(['wtype', 'Grüße\n'], 'input-injection')).status, 0);
  t.equal(await foot.status, 0);
  t.ok(statSync(`${home}/Grüße`).isDirectory());
});

t.test('wl-copy and wl-paste need no grant, but watching does', async (t) => {
  const { start, granted } = await open(t);
  const watcher = await granted(['wl-paste', '--watch', 'cat'], 'clipboard');
  t.equal(await start(['wl-copy', '--type', 'text/plain', 'plain']).status, 0);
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
  t.equal(await randr.status, 0);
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
  await desktop.mapped.next();
  const recorder = await granted(['wf-recorder', '--codec', 'ffv1', '--file', 'film.mkv'], 'screen-capture');
  await recorder.printed(/Output #0/);
  for (let frame = 0; frame < 10; frame++) await outputs.first.framed.next();
  recorder.kill('SIGINT');
  t.equal(await recorder.status, 0);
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
  const [window] = await desktop.mapped.next();
  const press = (key) => [true, false].forEach((pressed) => seat.input({ type: 'key', key, pressed }));
  const menus = async (count) => {
    while (window.view.children.size !== count) await scene.settled.next();
  };
  press(127); // Menu
  await t.resolves(menus(1));
  press(1); // Escape
  await t.resolves(menus(0));
});
