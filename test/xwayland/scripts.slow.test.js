// What scripts do under xvfb-run or an X window manager, and expect to work here too.
import { writeFileSync } from 'node:fs';
import t from 'tap';
import { WAYGATE, waygate } from '../support/cli.js';
import { until } from '../support/wait.js';
import { launch } from '../testing/support.js';
import { program, xvfbRun } from './support.js';

const CTL = `${process.execPath} ${WAYGATE} ctl`;
const bare = (script, options, ...flags) => waygate(['xvfb-run', ...flags, 'sh', '-ec', script], options);
const start = (t, options) =>
  launch(t, { x11: true, size: '640x360', refresh: 60, timeout: 90_000, ...options });

function wish(display, script) {
  writeFileSync(`${display.folder}/script.tcl`, `fconfigure stdout -buffering line\n${script}`);
  return display.spawn(['wish', `${display.folder}/script.tcl`]);
}

await t.test('the pointer has one place, whoever moves it', async (t) => {
  const where = 'xdotool getmouselocation';
  const { stdout } =
    await bare(`${CTL} wait; ${CTL} click 100 100; xdotool mousemove 300 300; ${CTL} click 100 100; ${where}
    xdotool mousemove 200 200; ${CTL} move --relative 5 5; ${where}`);
  t.same(stdout.match(/x:\d+ y:\d+/g), ['x:100 y:100', 'x:205 y:205']);
});

await t.test('after setxkbmap, xdotool and ctl both type what they are given', async (t) => {
  const cwd = t.testdir();
  const { stdout } = await bare(
    `setxkbmap fr >&2; mkfifo typed; xterm -e sh -c 'head -n 3 > typed' &
    exec 3< typed; xdotool search --sync --onlyvisible --class xterm mousemove 20 20
    for typist in xdotool "${CTL}" xdotool; do $typist type maze; $typist key Return; done; cat <&3`,
    { cwd },
  );
  t.equal(stdout, 'maze\n'.repeat(3));
});

await t.test('on a Wayland desktop, programs are sent to the X screen', async (t) => {
  const env = { XDG_SESSION_TYPE: 'wayland', GDK_BACKEND: 'wayland,x11', SDL_VIDEODRIVER: 'dummy' };
  const script = 'echo $XDG_SESSION_TYPE $GDK_BACKEND $QT_QPA_PLATFORM $SDL_VIDEODRIVER';
  t.equal((await bare(script, { env })).stdout, 'x11 x11 xcb dummy\n');
  t.equal((await bare(script)).stdout, '\n');
});

await t.test("a screen's number is read as Xvfb reads it", async (t) => {
  for (const number of ['0,', 'scrn']) {
    const [flags, script] = [['-s', `-screen ${number} 1024x768x24`], 'xdpyinfo | grep -o "[0-9x]* pixels "'];
    t.equal((await bare(script, {}, ...flags)).stdout, '1024x768 pixels \n');
    t.equal((await xvfbRun([...flags, 'sh', '-c', script])).stdout, '1024x768 pixels \n');
  }
});

await t.test("wtype's small keymap does not end an X program", async (t) => {
  const display = await start(t);
  const app = wish(display, 'pack [entry .e]; focus .e; bind .e <Return> {puts "got [.e get]"}');
  await display.window().click();
  await display.spawn(['wtype', 'first', '-k', 'Return'], { grants: ['input-injection'] }).waitForExit();
  t.same(await app.waitForOutput(/got .*\n/), ['got first\n']);
});

await t.test('all of a window that is scaled down can be touched', async (t) => {
  const display = await start(t, { size: '1280x720' });
  const app = wish(display, 'wm minsize . 1920 1080; wm maxsize . 1920 1080; bind . <1> {puts "at %x,%y"}');
  await display.window().waitFor();
  await display.touch.tap({ x: 1000, y: 600 });
  await display.mouse.click({ x: 1200, y: 700 });
  t.match(await app.waitForOutput(/at (.*)\nat (.*)\n/), [String, /^(1499|1500),(899|900)$/, '1800,1050']);
});

await t.test('dmenu stays where it has put itself in a kiosk', async (t) => {
  const display = await start(t);
  const app = display.spawn(['sh', '-c', 'echo one | dmenu']);
  t.match(await display.window().info(), { x: 0, y: 0, width: 640 });
  await display.window().press('Enter');
  await app.waitForOutput('one');
});

for (const layout of ['kiosk', 'floating'])
  await t.test(`a window can iconify itself and be restored, in the ${layout} layout`, async (t) => {
    const display = await start(t, { layout });
    const app = wish(
      display,
      `bind . i {wm iconify .; puts [wm state .]}
      bind . b {wm iconify .; puts [wm state .]; wm deiconify .}
      bind . s {puts [wm state .]}`,
    );
    const win = display.window();
    const { x, y } = await win.info();
    await win.press('i');
    await app.waitForOutput('iconic\n');
    t.match(display.windows(), [{ focused: false }]);
    await win.press('b');
    await app.waitForOutput('iconic\niconic\n');
    await until(() => display.windows()[0]?.focused);
    await win.press('s');
    await app.waitForOutput('iconic\niconic\nnormal\n');
    t.match(await win.info(), { x, y });
  });

await t.test('drags pass between X11 and Wayland windows, both ways', async (t) => {
  const display = await start(t);
  await display.addOutput({ size: '640x360' });
  const apps = {};
  for (const backend of ['x11', 'wayland']) {
    const app = display.spawn(['/usr/bin/python3', program('drag.py'), backend], {
      env: { GDK_BACKEND: backend },
    });
    const { x } = await display.window({ title: backend }).info();
    apps[backend] = Object.assign(app, { x: x + 300 });
  }
  for (const [from, to] of [
    ['x11', 'wayland'],
    ['wayland', 'x11'],
  ]) {
    await display.mouse.move({ x: apps[from].x, y: 200 });
    await display.mouse.down();
    let step = 0;
    const wiggle = (app) => display.mouse.move({ x: app.x + 20 * (++step % 3), y: 200 });
    await until(() => wiggle(apps[from]).then(() => apps[from].stdout.includes('began')));
    const before = apps[to].stdout.length;
    // By its third motion, the target's answer to the first has reached the source.
    await until(() => wiggle(apps[to]).then(() => /(hovered\n){3}/.test(apps[to].stdout.slice(before))));
    await display.mouse.up();
    t.same(await apps[to].waitForOutput(/got .*/), [`got Grüße from ${from}`]);
    await apps[from].waitForOutput('ended');
    t.notMatch(apps[from].stdout, 'failed');
  }
});
