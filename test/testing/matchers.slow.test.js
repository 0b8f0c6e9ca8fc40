// Assertions that retry, and the locators that go with them, on real GTK programs.
import { existsSync, readFileSync } from 'node:fs';
import t from 'tap';
import { matchers } from 'waygate/testing';
import { FORMS } from '../../examples/testing/order/forms.js';
import { failure, launch } from './support.js';

const start = (t, options) =>
  launch(t, { size: '900x700', refresh: 60, accessibility: true, timeout: 90_000, ...options });

/** As a test runner calls a matcher. test/install does it with the real runners. */
function expect(received, state = {}) {
  const bound = Object.entries(matchers).map(([name, matcher]) => [
    name,
    async (...args) => {
      const { pass, message } = await matcher.call(state, received, ...args);
      if (pass === !!state.isNot) throw new Error(message());
    },
  ]);
  return {
    ...Object.fromEntries(bound),
    get not() {
      return expect(received, { ...state, isNot: true });
    },
  };
}

const once = { timeout: 0 };

await t.test('each matcher holds, fails, and can be turned round', async (t) => {
  const display = await start(t, { updateBaselines: true });
  FORMS['GTK 3'](display);
  const win = display.window();
  const [name, boxes] = [win.getByLabel('Name'), win.getByRole('checkbox')];
  const [gift, missing] = [boxes.filter({ hasText: 'gift' }), win.getByText('missing')];
  const checked = expect(gift).toBeChecked();
  await gift.check();
  await checked;
  await name.fill('Ada');

  const HOLD = [
    [win, 'toBeVisible'],
    [gift, 'toBeVisible'],
    [gift, 'toBeEnabled'],
    [gift, 'toBeChecked'],
    [name, 'toBeFocused'],
    [win, 'toBeFocused'],
    [name, 'toHaveValue', 'Ada'],
    [gift, 'toHaveText', ' Gift  wrap'],
    [boxes, 'toHaveText', ['Gift wrap', /terms/]],
    [boxes.filter({ hasNotText: /Gift/ }), 'toHaveCount', 1],
    [
      win.getByRole('menubar').filter({ has: display.getByRole('menuitem'), hasNot: missing }),
      'toHaveCount',
      1,
    ],
    [
      win,
      'toMatchAriaSnapshot',
      '- menubar:\n  - menuitem /^Act/\n- textbox "Name": Ada\n- checkbox [checked]',
    ],
    [win, 'toMatchAriaSnapshot', await win.tree()],
  ];
  const FAIL = [
    [missing, 'toBeVisible'],
    [display.window({ title: 'none' }).getByText('a'), 'toBeVisible'],
    [boxes.last(), 'toBeChecked'],
    [gift, 'toBeFocused'],
    [name, 'toHaveValue', 'Ad'],
    [gift, 'toHaveText', 'Gift'],
    [boxes, 'toHaveCount', 3],
    [win, 'toMatchAriaSnapshot', '- checkbox [checked]\n- textbox'],
    [win, 'toMatchAriaSnapshot', '- checkbox "Gift wrap" [checked=false]'],
  ];
  for (const [cases, holds] of [
    [HOLD, true],
    [FAIL, false],
  ])
    for (const [target, matcher, ...args] of cases) {
      const [right, wrong] = holds
        ? [expect(target), expect(target).not]
        : [expect(target).not, expect(target)];
      await right[matcher](...args);
      await t.rejects(wrong[matcher](...args, once), /^Timed out/, `${matcher}(${args})`);
    }

  const { message } = await failure(expect(name).not.toHaveValue('Ada', once));
  t.match(readFileSync(/^trace: (.*)/m.exec(message)[1], 'utf8'), /Failed: expect\(.*\)\.not\.toHaveValue/);
  await t.rejects(expect(missing).not.toBeChecked(once), /nothing matches/);
  await t.rejects(expect(boxes).not.toBeVisible(), { code: 'testing.ambiguous' });
  await t.rejects(expect(win).toMatchAriaSnapshot('- buton'), /no role that is known/);
  await t.rejects(expect(7).toBeVisible(), /needs a display or a locator/);

  const picture = expect(win.getByRole('menubar'), { testPath: `${display.folder}/a.test.js` });
  await picture.toHaveScreenshot('bar.png');
  t.ok(existsSync(`${display.folder}/a.test.js-snapshots/bar.png`));
  await t.rejects(picture.not.toHaveScreenshot('bar.png', once), /not to match/);
});

// Qt goes by the clicks' timestamps. GTK goes by its own timer, which can run out between them on a busy machine.
await t.test('a double click selects a word, and a reference names a widget', async (t) => {
  const display = await start(t);
  FORMS['Qt 6'](display);
  const win = display.window();
  const name = win.getByRole('textbox', { name: 'Name' });
  await name.fill(`one ${'w'.repeat(90)}`);
  await name.dblclick();
  await display.keyboard.type('three');
  await expect(name).toHaveValue('one three');
  const [, ref] = /textbox.*ref=(\w+)/.exec(await win.tree({ refs: true }));
  t.equal(await display.getByRef(ref).inputValue(), 'one three');
});

await t.test('GTK 4: a menu button, its menu, a drag and a file chooser', async (t) => {
  const display = await start(t, { home: 'temporary' });
  const app = display.spawn(['/usr/bin/python3', `${import.meta.dirname}/menus-gtk4.py`]);
  const win = display.window({ title: 'Menus' });
  await win.getByText('Cargo').dragTo(win.getByText('Harbour'));
  await app.waitForOutput('dropped cargo');
  await win.getByRole('button', { name: 'Menu' }).click();
  await win.getByRole('menuitem', { name: 'Other' }).waitFor();
  t.notMatch(await win.popup().tree(), /window|Cargo/);
  await win.popup().getByRole('menuitem', { name: 'Open' }).click();
  await t.resolves(expect(display.getByRole('dialog', { name: 'Pick' })).toBeVisible());
});
