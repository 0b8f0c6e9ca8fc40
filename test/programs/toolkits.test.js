// Programs whose places or trees need more than the usual reading.
import t from 'tap';
import { java, start } from './support.js';

const here = import.meta.dirname;

for (const layout of ['kiosk', 'floating'])
  await t.test(`KCalc with QT_SCALE_FACTOR=1.25, ${layout}`, async (t) => {
    const display = await start(t, { layout });
    display.spawn(['kcalc'], { env: { QT_SCALE_FACTOR: '1.25' } });
    for (const name of ['7', '5']) await display.getByRole('button', { name, exact: true }).click();
    await display.keyboard.press('Control+c');
    t.equal(await display.clipboard.read(), '75');
    await display.getByRole('menuitem', { name: 'Settings' }).click();
    await display.getByRole('menuitem', { name: 'Science Mode' }).click();
    await t.resolves(display.getByRole('button', { name: 'sin', exact: true }).waitFor());
  });

await t.test('Swing', async (t) => {
  const display = await start(t, { layout: 'floating', x11: true });
  const app = display.spawn(java(here, `${here}/Grid.java`));
  await display.getByRole('button', { name: 'b5' }).click();
  t.same(await app.waitForOutput(/^b\d+$/m), ['b5']);
  for (const names of [
    ['Short', 'Short1'],
    ['Short', 'More', 'More2'],
    ['Long', 'Long7'],
  ]) {
    for (const name of names) await display.getByRole('menuitem', { name, exact: true }).click();
    await app.waitForOutput(names.at(-1));
  }
  await display.getByRole('combobox').selectOption('three');
  await app.waitForOutput('three');
  t.equal(app.stdout, 'b5\nShort1\nMore2\nLong7\nthree\n');
  t.equal(await display.getByRole('combobox').inputValue(), 'three');
});

await t.test('LibreOffice Calc', async (t) => {
  const display = await start(t);
  display.spawn(['soffice', '--calc', '--norestore', '--nologo'], { env: { SAL_USE_VCLPLUGIN: 'gtk3' } });
  const cell = (name) => display.getByRole('cell', { name, exact: true });
  for (const name of ['A1', 'A2', 'H20']) t.ok(await cell(name).isEnabled(), name);
  await cell('B3').click();
  await display.keyboard.type('text\n');
  await cell('B3').waitFor({ text: 'text' });
  await display.getByRole('button', { name: 'Bold' }).click();
  await display.getByRole('button', { name: 'Bold', pressed: true }).waitFor();
  t.equal(await display.getByRole('menuitem', { name: 'File' }).count(), 1);
});

const BROWSERS = {
  Firefox: [['firefox-esr', '--no-remote', `${here}/page.html`]],
  // Its own sandbox needs namespaces that a container may not have.
  WebKitGTK: [
    ['/usr/bin/python3', `${here}/webkit.py`, `${here}/page.html`],
    { env: { WEBKIT_DISABLE_SANDBOX_THIS_IS_DANGEROUS: '1' } },
  ],
};

for (const [name, command] of Object.entries(BROWSERS))
  for (const scale of [1, 2])
    await t.test(`a page in ${name}, at scale ${scale}`, async (t) => {
      const display = await start(t, { scale, layout: 'floating' });
      display.spawn(...command);
      const page = display.getByRole('document', { name: 'Page' });
      t.equal(await page.getByRole('status').textContent(), 'Saved');
      t.equal((await page.getByText('Hello bold world').info()).role, 'paragraph');
      t.match(await page.tree(), '- status: "Saved"');
      await page.getByLabel('Name').fill('Ada');
      t.equal(await page.getByRole('textbox').inputValue(), 'Ada');
      await page.getByRole('button', { name: 'Press' }).click();
      await page.getByRole('status').waitFor({ text: 'Pressed' });
      if (name !== 'Firefox') return;
      await page.getByLabel('Letter').selectOption('B');
      await page.getByRole('combobox').waitFor({ value: 'B' });
    });
