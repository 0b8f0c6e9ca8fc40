// The test driver on real X11 programs, in both layouts.
import { execFileSync } from 'node:child_process';
import t from 'tap';
import { colorAt, failure, launch } from '../testing/support.js';
import { program } from './support.js';

const classes = t.testdir();
execFileSync('javac', ['-d', classes, program('Swing.java')]);

const env = { LANG: 'C.UTF-8', LC_ALL: undefined };
const TEXT = 'Grüße, Привет, 世界';
/** More than a keymap has room for at once. */
const MANY = String.fromCodePoint(...Array.from({ length: 120 }, (_, index) => 0x4e00 + index));

for (const layout of ['kiosk', 'floating']) {
  t.test(`in the ${layout} layout`, async (t) => {
    const display = await launch(t, { x11: true, layout, size: '640x480', refresh: 60 });

    await t.test('xterm', async (t) => {
      const typed = `${display.folder}/typed`;
      const xterm = display.spawn(['xterm', '-bg', '#204080', '-e', 'sh', '-c', `head -n 2 > ${typed}`], {
        env,
      });
      const window = display.window({ process: xterm });
      t.match(await window.info(), {
        appId: 'XTerm',
        pid: xterm.pid,
        focused: true,
        maximized: layout === 'kiosk',
      });
      t.equal(colorAt(await window.pixels(), 200, 200), 0x204080, 'its first picture is drawn');
      await window.type(`${TEXT} 😀\n${MANY}\n`);
      t.equal(await xterm.waitForExit(), 0);
      t.equal(execFileSync('cat', [typed], { encoding: 'utf8' }), `${TEXT} 😀\n${MANY}\n`);
    });

    await t.test('Tk, with menus and a baseline', async (t) => {
      const wish = display.spawn(['wish', program('menu.tcl')], { env });
      const window = display.window({ title: 'Tk test' });
      await window.click({ x: 15, y: 12 });
      const menu = window.popup();
      const { width, height } = await menu.info();
      t.not(colorAt(await menu.pixels(), width - 5, 5), 0, 'its first picture is drawn');
      const baseline = `${display.folder}/menu.png`;
      await menu.waitForStill();
      await menu.screenshot({ path: baseline });
      await menu.matchBaseline(baseline);
      await menu.click({ x: 20, y: height - 8 });
      await menu.popup().waitFor();
      t.match(await failure(menu.matchBaseline(baseline, { timeout: 300 })), { message: /menu\.png/ });
      await menu.popup().click();
      await wish.waitForOutput('notes.txt');
      await menu.waitFor({ state: 'gone' });

      await window.type(`${TEXT}\n`);
      await wish.waitForOutput(`typed ${TEXT}\n`);
      await display.clipboard.write('pasted é');
      await window.press('Control+v');
      // Tk goes on handling keys while it waits for the text.
      await wish.waitForOutput('has pasted');
      await window.press('Control+/');
      await window.press('Control+c');
      await window.type('!\n');
      await wish.waitForOutput('typed !\n');
      t.equal(await display.clipboard.read(), 'pasted é');

      await window.resize('320x240');
      t.match(await window.info(), { width: 320, height: 240 });
      await window.close();
      t.equal(await wish.waitForExit(), 0);
    });

    await t.test('Swing, with a dialog', async (t) => {
      const java = display.spawn(['java', '-XX:TieredStopAtLevel=1', '-cp', classes, 'Swing'], { env });
      const window = display.window({ title: 'Swing test' });
      await window.click({ x: 100, y: 10 });
      await window.type(`${TEXT}\n`);
      await java.waitForOutput(`typed ${TEXT}\n`);
      await window.click();
      const dialog = display.window({ title: 'Question' });
      t.match(await dialog.info(), { pid: java.pid, focused: true, maximized: false });
      await dialog.press('Alt+n');
      await java.waitForOutput('answer 1');
      await window.close();
      t.equal(await java.waitForExit(), 0);
    });

    await t.test('GTK on X11 beside GTK on Wayland', async (t) => {
      const [x11, wayland] = ['x11', display.env.GDK_BACKEND].map((GDK_BACKEND) => {
        const process = display.spawn(['gtk3-demo', '--run=search_entry'], { env: { ...env, GDK_BACKEND } });
        t.teardown(() => process.kill());
        return display.window({ process, title: 'Search Entry' });
      });
      t.same([(await x11.info()).appId, (await wayland.info()).appId], ['Gtk3-demo', 'gtk3-demo']);
      await wayland.type(TEXT);
      for (const key of ['Control+a', 'Control+c']) await wayland.press(key);
      t.equal(await display.clipboard.read(), TEXT);
      await x11.type(`X: ${TEXT}`);
      await display.spawn(['xclip', '-o', '-selection', 'clipboard']).waitForOutput(TEXT);
      for (const key of ['Control+a', 'Control+c']) await x11.press(key);
      t.equal(await display.clipboard.read(), `X: ${TEXT}`);
      await x11.press('Menu');
      t.ok((await x11.popup().info()).height > 50);
    });
  });
}
