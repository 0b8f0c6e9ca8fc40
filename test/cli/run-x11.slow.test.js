// What `waygate run` does for those who come to it from xvfb-run, and how it picks the moment of a screenshot.
import { existsSync, readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import t from 'tap';
import { BARE_ENV, waygate, WAYGATE } from '../support/cli.js';
import { complete } from '../support/processes.js';

const run = (args, options) => waygate(['run', ...args], options);
const APP = new URL('../support/app.js', import.meta.url);

/** A Wayland program. `body` has `app`, and `pause(milliseconds)`. */
const wayland = (body) => [
  ...['--', process.execPath, '--input-type=module', '-e'],
  `import { setTimeout as pause } from 'node:timers/promises';
   const app = await (await import('${APP}')).App.connect(process.env.WAYLAND_DISPLAY);
   ${body}`,
];

function middleOf(path) {
  const { width, height, data } = PNG.sync.read(readFileSync(path));
  return data.readUIntBE(4 * ((height >> 1) * width + (width >> 1)), 3);
}

t.test('a command that fails without having connected is pointed to --x11', async (t) => {
  const hint = /\nwaygate: [^\n]+ add --x11\.\n$/;
  t.match(await run(['xdpyinfo']), { status: 1, stderr: hint });
  t.match(await run(['sh', '-c', 'echo >&2; ulimit -c 0; kill -ABRT $$']), { status: 134, stderr: hint });
  for (const args of [
    ['true'],
    ['sh', '-c', 'kill $$'],
    ['sh', '-c', 'wayland-info; false'],
    ['--x11', 'false'],
  ])
    t.equal((await run(args)).stderr, '', args.join(' '));
});

t.test("xvfb-run's options are pointed to waygate xvfb-run, and a depth of 24 is accepted", async (t) => {
  for (const args of [['-a'], ['-s', '-screen 0 800x600x24'], ['--server-num=3']])
    t.match(await run([...args, 'true']), {
      status: 125,
      stderr: /^waygate: [^\n]*"waygate xvfb-run"[^\n]*\n$/,
    });
  t.match(await run(['--size', '800x600x24', '--x11', 'xdpyinfo']), { status: 0, stdout: '800x600 pixels' });
  t.match(await run(['--size', '800x600x16', 'true']), { status: 125 });
});

t.test('--x11 names the package that is missing, and without it nothing of X is touched', async (t) => {
  t.match(await run(['--x11', '/bin/true'], { env: { PATH: '/nowhere' } }), {
    status: 125,
    stderr: /install the xwayland package/,
  });
  const traced = async (...flags) =>
    (
      await complete(
        ['strace', '-f', '-e', 'trace=%file,bind', process.execPath, WAYGATE, 'run', ...flags, 'true'],
        { env: BARE_ENV },
      )
    ).stderr;
  t.notMatch(await traced(), /Xwayland|X11-unix|node_modules\/x11/);
  const unused = await traced('--x11');
  t.match(unused, /X11-unix/);
  t.notMatch(unused, /execve\("[^"]*Xwayland|node_modules\/x11/);
});

t.test('a screenshot is of a window that stays, not of a splash screen that has gone', async (t) => {
  const file = `${t.testdir()}/shot.png`;
  // The window goes in the same batch of requests that shows it, so no load on the machine can make it stay.
  const splash = `const splash = await app.toplevel(); splash.surface.draw(40, 20, 0xff0000); splash.toplevel.destroy();`;
  const options = ['--size', '64x64', '--renderer', 'pixman', '--delay', '0.2', '--screenshot', file];
  t.match(await run([...options, ...wayland(`${splash} await pause(600); process.exit(0);`)]), {
    status: 125,
    stderr: /before its window/,
  });
  t.notOk(existsSync(file));
  t.match(
    await run([...options, ...wayland(`${splash} await pause(600); await app.window({ paint: 0x00ff00 });`)]),
    { status: 0 },
  );
  t.equal(middleOf(file), 0x00ff00);
});

t.test('a window that is still empty is not taken', async (t) => {
  const file = `${t.testdir()}/shot.png`;
  const options = ['--size', '64x64', '--renderer', 'pixman', '--delay', '0', '--screenshot', file];
  const late = `const { surface } = await app.window({ paint: 0, format: 0 }); await pause(1500); surface.draw(64, 64, 0x00ff00);`;
  t.match(await run([...options, ...wayland(late)]), { status: 0 });
  t.equal(middleOf(file), 0x00ff00);

  const input = '. configure -bg black; wm geometry . 320x200; after 1500 {. configure -bg #0000ff}\n';
  t.match(await waygate(['xvfb-run', '-s', '-screen 0 320x200x24', ...options.slice(4), 'wish'], { input }), {
    status: 0,
  });
  t.equal(middleOf(file), 0x0000ff);
});

t.test('a window that calls itself a splash screen is passed over', async (t) => {
  const file = `${t.testdir()}/shot.png`;
  const input = `wm attributes . -type splash; . configure -bg red; wm geometry . 64x64
    after 1000 {toplevel .main -bg #0000ff; wm geometry .main 320x200+0+0}\n`;
  for (const way of [
    ['run', '--x11', '--size', '320x200'],
    ['xvfb-run', '-s', '-screen 0 320x200x24'],
  ]) {
    t.match(await waygate([...way, '--screenshot', file, 'wish'], { input }), { status: 0 });
    t.equal(middleOf(file), 0x0000ff, way[0]);
  }
});
