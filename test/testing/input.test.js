import { readFileSync } from 'node:fs';
import t from 'tap';
import { BTN_LEFT, RED } from '../support/app.js';
import { failure, join, launch } from './support.js';

const edges = (pointer) => pointer.all('button').map(([, , button, pressed]) => [button, pressed]);

async function start(t, options) {
  const display = await launch(t, options);
  const app = await join(display);
  return { display, app, window: await app.open(), win: display.window() };
}

await t.test('any text arrives exactly, however many keymaps it takes', async (t) => {
  const { app, win } = await start(t);
  const span = (from, count) => String.fromCodePoint(...Array.from({ length: count }, (_, i) => from + i));
  const text = `${span(0x20, 95)}${span(0xa0, 96)}é${span(0x4e00, 60)}a🌍e\u0301\t`;
  await win.type(text);
  t.equal(app.keys.map((key) => key.text).join(''), text);
  t.same(app.keyboard.last('modifiers').slice(1), [0, 0, 0, 0], 'no modifier stays down');

  app.keys.length = 0;
  await win.type('aA\r\n');
  t.match(
    app.keys,
    [{ code: 30 }, { name: 'Shift_L' }, { code: 30 }, { name: 'Return' }],
    'on the keys of a US keyboard',
  );
  t.equal(app.keys.length, 4);
});

await t.test('a terminal gets an emoji that is the first thing typed', async (t) => {
  const display = await launch(t);
  const file = `${display.folder}/line`;
  const foot = display.spawn(['foot', '--config=/dev/null', 'sh', '-c', 'head -n1 >"$0"', file], {
    env: { LC_ALL: 'C.UTF-8' },
  });
  await display.window().type('🌍a😀é\n');
  await foot.waitForExit();
  t.equal(readFileSync(file, 'utf8'), '🌍a😀é\n');
});

await t.test('chords, and keys that are held', async (t) => {
  const { display, app, win } = await start(t);
  for (const [chord, name, modifiers] of [
    ['Control+C', 'c', 4],
    ['ctrl+shift+v', 'V', 5],
    ['Control++', 'plus', 5],
    ['+', 'plus', 1],
    ['Alt+F4', 'F4', 8],
    ['Meta+ArrowLeft', 'Left', 64],
    ['Shift+Tab', 'ISO_Left_Tab', 1],
    ['Return', 'Return', 0],
    ['é', 'eacute', 128],
  ]) {
    await win.press(chord);
    t.match(app.keys.at(-1), { name, modifiers }, chord);
  }
  await display.keyboard.down('Control');
  await display.keyboard.press('Shift+x');
  await display.keyboard.type('y');
  await display.keyboard.up('Control');
  await display.keyboard.type('z');
  t.same(
    app.keys.slice(-3).map(({ modifiers }) => modifiers),
    [5, 4, 0],
  );

  app.keys.length = 0;
  await t.rejects(win.press('Control+Entr'), {
    code: 'testing.invalid-argument',
    message: /no key 'Entr'.*Enter/,
  });
  await t.rejects(win.type('ok\x01'), /no key '\\x01'/);
  t.same(app.keys, [], 'nothing of a bad call is typed');
});

await t.test('the mouse, the wheel and touch take points of the window', async (t) => {
  const { display, app, win } = await start(t, { layout: 'floating' });
  await win.click({ x: 3, y: 4 }, { count: 2 });
  t.same(app.pointer.last('enter').slice(2), [3, 4]);
  t.same(
    edges(app.pointer),
    [1, 0, 1, 0].map((edge) => [BTN_LEFT, edge]),
  );

  app.pointer.take();
  await win.drag({ x: 5, y: 5 }, { x: 55, y: 15 }, { button: 'right' });
  t.same(app.pointer.last('motion').slice(1), [55, 15]);
  t.equal(app.pointer.all('motion').length, 11);
  t.same(
    edges(app.pointer),
    [1, 0].map((edge) => [BTN_LEFT + 1, edge]),
  );

  await win.wheel({ y: -2 });
  t.same(app.pointer.last('axis').slice(1), [0, -30]);
  await display.mouse.move({ x: 81, y: 42 });
  t.same(app.pointer.last('motion').slice(1), [1, 2], 'the display takes points of the layout');

  await win.tap({ x: 7, y: 8 });
  await display.touch.down({ x: 81, y: 41 }, { finger: 1 });
  await display.touch.move({ x: 90, y: 45 }, { finger: 1 });
  await display.touch.up({ finger: 1 });
  t.same(
    app.touch.all('down').map((args) => args.slice(3)),
    [
      [0, 7, 8],
      [1, 1, 1],
    ],
  );
  t.same(app.touch.last('motion').slice(1), [1, 10, 5]);
  t.equal(app.touch.all('up').length, 2);

  await t.rejects(win.click({ x: 50, y: 1 }, { timeout: 0 }), /is outside its 40x20/);
  await t.rejects(display.mouse.click({ x: 500, y: 1 }), /is on no output/);
});

await t.test('an action focuses its window, and a popup is found on it', async (t) => {
  const { display, app, window } = await start(t);
  await app.open({ title: 'two' });
  const one = display.window({ title: 'one' });
  await one.type('a');
  t.equal(app.keyboard.last('enter')[1], window.surface);

  const clicked = one.popup().click({ x: 2, y: 3 });
  const surface = app.surface();
  const xdg = app.the('xdg_wm_base').getXdgSurface(surface);
  const positioner = app.the('xdg_wm_base').createPositioner();
  positioner.setSize(20, 10);
  positioner.setAnchorRect(50, 50, 2, 2);
  xdg.getPopup(window.xdg, positioner);
  surface.commit();
  xdg.ackConfigure(...(await xdg.next('configure')));
  surface.draw(20, 10, RED);
  await clicked;
  t.same(app.pointer.last('enter').slice(1), [surface, 2, 3]);
  t.match(await one.popup().info(), { x: 41, y: 46, width: 20, height: 10 });
  t.match(await one.popup().pixels(), { width: 20, height: 10, data: { 0: 255, 1: 0 } });
});

await t.test('a program that has stopped reading fails the action', async (t) => {
  const { app, win } = await start(t);
  app.deaf = true;
  t.match(await failure(win.type('abc', { timeout: 50 })), { message: /does not answer a ping/ });
  await app.roundtrip();
  t.equal(app.keys.length, 1);
});

await t.test('the clipboard, both ways, with real programs', async (t) => {
  const display = await launch(t, { grants: ['clipboard'] });
  await t.rejects(display.clipboard.read({ timeout: 0 }), /text on the clipboard: it is empty/);
  const text = 'Grüße '.repeat(50_000);
  await display.clipboard.write(text);
  const paste = display.spawn(['wl-paste', '-n']);
  t.equal(await paste.exited, 0);
  t.ok(paste.stdout === text);

  display.spawn(['wl-copy', '--type', 'image/x-test', 'bytes']);
  t.same(await display.clipboard.read({ type: 'image/x-test' }), Buffer.from('bytes'));
});
