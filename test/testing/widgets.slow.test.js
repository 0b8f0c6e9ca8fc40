import { readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import t from 'tap';
import { FORMS } from '../../examples/testing/order/forms.js';
import { WAYGATE, waygate } from '../support/cli.js';
import { failure, launch } from './support.js';

const start = (t, options) =>
  launch(t, { size: '900x700', refresh: 60, accessibility: true, timeout: 90_000, ...options });

await t.test('locators read, wait, are strict, and say what is near', async (t) => {
  const display = await start(t, { layout: 'floating' });
  const win = display.window({ title: 'Order form' });
  const [name, gift] = [win.getByRole('textbox'), win.getByRole('checkbox', { name: 'gift' })];
  const app = FORMS['GTK 3'](display);
  t.match(
    await win.tree(),
    /^- window "Order form"\n[^]*\n {2}- combobox "Size": "Small"\n {2}- checkbox "Gift wrap"\n/,
  );

  t.equal(await win.getByRole('checkbox').count(), 2, 'one that is scrolled away counts');
  t.equal(await win.getByRole('menuitem', { name: 'Submit' }).count(), 0, 'one in a closed menu does not');
  t.equal(await win.getByRole('checkbox', { name: 'gift', exact: true }).isVisible(), false);
  t.equal(await win.getByRole('checkbox').last().textContent(), 'I accept the terms');
  t.equal(await win.getByRole('menubar').getByText(/^Act/).textContent(), 'Actions');
  await t.rejects(win.getByRole('checkbox').click(), {
    code: 'testing.ambiguous',
    message: /matches 2:\n {2}checkbox "Gift wrap"\n {2}checkbox "I accept the terms"/,
  });

  const checked = gift.waitFor({ state: 'checked' });
  await gift.press('Space');
  await checked;
  await gift.check();
  t.match(await win.getByRole('checkbox', { checked: true }).info(), { name: 'Gift wrap', focused: true });
  await gift.uncheck();
  t.equal(await gift.isChecked(), false);

  await name.fill('first');
  await name.fill('Grüße');
  await name.type('!');
  await name.waitFor({ value: 'Grüße!' });
  await name.fill('');
  t.equal(await name.inputValue(), '');
  await t.rejects(gift.fill('x'), {
    code: 'testing.wrong-widget',
    message: /a text field, and is: checkbox "Gift wrap"/,
  });

  const { box } = await name.info();
  const [own, cut] = [await name.screenshot(), await display.screenshot({ region: box })].map((png) =>
    PNG.sync.read(png),
  );
  t.same(
    [own.width, own.height, own.data.subarray(0, 4 * box.width)],
    [box.width, box.height, cut.data.subarray(0, 4 * box.width)],
  );

  const { message } = await failure(win.getByRole('button', { name: 'Gift warp' }).click({ timeout: 0 }));
  t.match(
    message,
    /getByRole\('button', { name: 'Gift warp' }\): nothing matches.\nThe nearest widgets are:\n {2}checkbox "Gift wrap"/,
  );
  t.match(readFileSync(/^trace: (.*)/m.exec(message)[1], 'utf8'), /checkbox &#34;Gift wrap/);
  t.throws(() => win.getByRole('push button'), /role must be one of .*'button'/);

  await win.getByRole('menuitem', { name: 'Actions' }).click();
  await win.popup().getByRole('menuitem').nth(1).click();
  await display.getByRole('dialog').waitFor();
  await t.rejects(gift.click({ timeout: 0 }), /a modal dialog is open/);
  await display.getByText('Cancel').click();
  await display.getByRole('dialog').waitFor({ state: 'hidden' });

  app.kill('SIGSTOP');
  await t.rejects(gift.click({ timeout: 100 }), {
    code: 'testing.timeout',
    message: /does not answer on the accessibility bus/,
  });
  t.equal(
    await display.spawn(['wayland-info']).exited,
    0,
    'a program that hangs on the bus does not stop the display',
  );
  app.kill('SIGCONT');
  await gift.check();
  await win.close();
  await gift.waitFor({ state: 'hidden' });
});

const onX11 = (display) => ({
  env: display.env,
  spawn: (argv, { env } = {}) =>
    display.spawn(argv, { env: { ...env, GDK_BACKEND: 'x11', QT_QPA_PLATFORM: 'xcb' } }),
});

for (const [toolkit, options] of [
  ['GTK 3', { x11: true }],
  ['GTK 4', { scale: 2, size: '1400x1200' }],
  ['Qt 6', { x11: true }],
  ['Chromium', { scale: 1.5, size: '1200x900' }],
]) {
  await t.test(
    `popups and scrolling in a floating ${toolkit} window with ${JSON.stringify(options)}`,
    async (t) => {
      const display = await start(t, { layout: 'floating', ...options });
      const win = display.window({ process: FORMS[toolkit](options.x11 ? onX11(display) : display) });
      const [size, terms] = [win.getByRole('combobox'), win.getByRole('checkbox', { name: 'terms' })];
      await terms.check();
      await size.selectOption('Medium');
      await size.waitFor({ value: 'Medium' });
      await win.getByRole('checkbox', { name: 'Gift' }).focus();
      await display.keyboard.press('Space');
      await win.getByRole('checkbox', { name: 'Gift' }).waitFor({ state: 'checked' });
      t.equal(await win.getByRole('checkbox', { checked: true }).count(), 2);
    },
  );
}

await t.test('a popover and a context menu of a program that nobody here wrote', async (t) => {
  const display = await start(t, { size: '1600x1000' });
  display.spawn(['gtk3-widget-factory']);
  const win = display.window({ title: 'gtk3-widget-factory' });
  await win.getByText('Page 2', { exact: true }).click();
  const editor = win.getByRole('textbox').first();
  await editor.click({ button: 'right' });
  await win.getByRole('menuitem', { name: 'Select All' }).click();
  await win.press('Control+c');
  t.equal(await display.clipboard.read(), await editor.inputValue());
  await win.getByRole('button', { name: 'Menu', exact: true }).first().click();
  await win.getByRole('button', { name: 'About' }).click();
  await t.resolves(
    display
      .window({ title: /^About/ })
      .getByText('Credits')
      .click(),
  );
});

await t.test('without the option there is no bus, and the error names the option', async (t) => {
  const display = await launch(t);
  t.equal(display.env.DBUS_SESSION_BUS_ADDRESS, undefined);
  await t.rejects(display.getByText('a').click(), /accessibility: true/);
});

await t.test('ctl drives widgets under run --accessibility', async (t) => {
  const script = `/usr/bin/python3 examples/testing/order/qt6.py & "$@" ctl - <<'END'
    wait --role textbox --timeout 90
    fill --role textbox --name name 'Ada L'
    select --role combobox Large
    check --role checkbox --nth 1
    click --shows Actions
    click --role menuitem --name Submit
    click --title Confirm --role button --name /^Se/
    wait --shows Ordered --text '/Ada L$/'
    text --shows Ordered
    value --role combobox
    count --role checkbox
    state --role checkbox --name terms
    tree --role menubar
END`;
  const { status, stdout } = await waygate(
    ['run', '--accessibility', 'sh', '-c', script, 'sh', process.execPath, WAYGATE],
    { cwd: process.cwd() },
  );
  t.equal(status, 0);
  t.match(
    stdout,
    /^Ordered: Large, plain, for Ada L\nLarge\n2\nchecked\n(focused\n)?- menubar\n {2}- menuitem "Actions"/m,
  );
});
