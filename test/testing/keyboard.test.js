import t from 'tap';
import { join, launch } from './support.js';

async function start(t, options) {
  const display = await launch(t, options);
  const app = await join(display);
  await app.open();
  /** What the last key of a chord means to the program. */
  const press = async (chord) => (await display.keyboard.press(chord), app.keys.at(-1));
  return { display, app, press };
}

await t.test("xdotool's keysyms, and Playwright's keys and codes", async (t) => {
  const { press } = await start(t);
  for (const [chord, meaning] of Object.entries({
    'ctrl+plus': { name: 'plus', code: 13, modifiers: 5 },
    'ctrl+minus': { name: 'minus', code: 12, modifiers: 4 },
    KP_8: { name: 'KP_8', code: 72, text: '8' },
    Numpad8: { name: 'KP_Up', code: 72 },
    NumpadEnter: { name: 'KP_Enter', code: 96 },
    ShiftRight: { name: 'Shift_R', code: 54 },
    'ShiftRight+KeyA': { name: 'A', code: 30 },
    'ControlOrMeta+Digit1': { name: '1', modifiers: 4 },
    Backquote: { name: 'grave' },
    F13: { name: 'F13', code: 183 },
    Prior: { name: 'Prior', code: 104 },
    AudioVolumeUp: { name: 'XF86AudioRaiseVolume', code: 115 },
    38: { name: 'a', code: 30 },
    dead_acute: { name: 'dead_acute' },
    Cyrillic_zhe: { name: 'Cyrillic_zhe', text: 'ж' },
    XF86Calculator: { name: 'XF86Calculator' },
    U20AC: { text: '€' },
  }))
    t.has(await press(chord), meaning, chord);
});

await t.test('lock keys', async (t) => {
  const { display, app, press } = await start(t);
  await press('CapsLock');
  t.same(
    [(await press('KeyA')).text, (await press('Shift+KeyA')).text, (await press('Digit1')).text],
    ['A', 'a', '1'],
  );
  await display.keyboard.type('aBé');
  t.equal(
    app.keys
      .slice(-4)
      .map(({ text }) => text)
      .join(''),
    'aBé',
    'typed text stays exact',
  );
  await press('CapsLock');
  await press('NumLock');
  t.same([(await press('KeyA')).text, (await press('Numpad8')).text], ['a', '8']);
  t.same(app.keyboard.last('modifiers').slice(1), [0, 0, 16, 0]);
});

await t.test('keyboard layouts', async (t) => {
  const { display, app, press } = await start(t, { keyboardLayout: 'de' });
  t.has(await press('KeyY'), { text: 'z' });
  t.has(await press('ü'), { code: 26, modifiers: 0 });
  t.has(await press('@'), { code: 16, modifiers: 128 });
  t.has(await press('AltRight+KeyE'), { text: '€' });
  t.has(await press('dead_acute'), { code: 13, name: 'dead_acute' });
  app.keys.length = 0;
  await display.keyboard.type('yZ世@€ж');
  t.equal(app.keys.map(({ text }) => text).join(''), 'yZ世@€ж');

  await display.keyboard.setLayout('us(dvorak)');
  t.has(await press('KeyS'), { text: 'o' });
  for (const name of ['klingon', 'de"; include "us'])
    await t.rejects(display.keyboard.setLayout(name), {
      code: 'testing.invalid-argument',
      message: /no keyboard layout/,
    });
});

await t.test('an input method composes in a real program, and then commits', async (t) => {
  const display = await launch(t, { size: '400x200' });
  const script = `import gi
gi.require_version('Gtk', '3.0')
from gi.repository import Gtk
entry = Gtk.Entry()
entry.connect('preedit-changed', lambda _, text: print('preedit', repr(text), flush=True))
entry.connect('changed', lambda _: print('text', entry.get_text(), flush=True))
Gtk.Window(child=entry).show_all()
Gtk.main()`;
  const app = display.spawn(['/usr/bin/python3', '-c', script], {
    env: { LC_ALL: 'C.UTF-8', GTK_IM_MODULE: 'wayland' },
  });
  await display.keyboard.compose('にほん');
  await app.waitForOutput("preedit 'にほん'");
  t.notMatch(app.stdout, /^text/m);
  await display.keyboard.commit('日本');
  await app.waitForOutput('text 日本');
  await app.waitForOutput(/にほん[^]*preedit ''/);
  await t.rejects(display.keyboard.compose('a', { cursor: 2 }), /cursor must be a whole number from 0 to 1/);
});

await t.test('a locked pointer gets relative motion, from moveBy and from move', async (t) => {
  const display = await launch(t);
  const app = await join(display);
  const { surface } = await app.open();
  const relative = app.the('zwp_relative_pointer_manager_v1').getRelativePointer(app.pointer);
  await display.window().hover({ x: 50, y: 50 });
  t.same(app.pointer.last('motion').slice(1), [50, 50], 'the first hover has a motion after its enter');
  await app.the('zwp_pointer_constraints_v1').lockPointer(surface, app.pointer, null, 2).next('locked');
  await display.mouse.move({ x: 60, y: 45 });
  await display.mouse.moveBy({ x: -500, y: 3 });
  t.same(
    relative
      .all('relative_motion')
      .map((args) => args.slice(2, 4))
      .slice(-2),
    [
      [10, -5],
      [-500, 3],
    ],
  );
});
