// One real job in each of ten programs, by role and name. The result is checked outside the program.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { until } from '../support/wait.js';
import { java, SCALES, start } from './support.js';

const exactly = (name) => ({ name, exact: true });
const button = (within, name) => within.getByRole('button', exactly(name));

async function choose(within, ...names) {
  for (const name of names)
    await within.getByRole('menuitem', typeof name === 'string' ? exactly(name) : { name }).click();
}

const TS =
  '<TS version="2.1" language="de"><context><name>Main</name><message><source>Hello</source><translation type="unfinished"/></message></context></TS>';
const PO =
  'msgid ""\nmsgstr ""\n"Language: de\\n"\n"Content-Type: text/plain; charset=UTF-8\\n"\n\nmsgid "Hello"\nmsgstr ""\n';

/** A job leaves `result` in its file, or on the clipboard if it has no file. */
const JOBS = {
  'Mousepad (GTK 3)': {
    argv: ['mousepad'],
    file: ['a.txt', 'one'],
    async run(display) {
      await display.getByRole('textbox').fill('Hallo');
      await choose(display, 'File', /^Save\s*$/);
    },
  },
  'Geany (GTK 3)': {
    argv: ['geany'],
    file: ['a.txt', 'one'],
    async run(display) {
      await display.getByRole('tab', { name: 'a.txt' }).getByRole('textbox').fill('Hallo');
      await button(display, 'Save').click();
    },
  },
  'galculator (GTK 3)': {
    argv: ['galculator'],
    result: /^42$/,
    async run(display) {
      for (const name of '6*7=') await button(display, name).click();
      await choose(display, 'Edit', /^Copy/);
    },
  },
  'Text Editor (GTK 4)': {
    argv: ['gnome-text-editor'],
    file: ['a.txt', 'one'],
    async run(display) {
      await display.getByRole('textbox').waitFor({ value: 'one' });
      await display.getByRole('textbox').fill('Hallo');
      await button(display, 'Menu').click();
      await choose(display, 'Save');
    },
  },
  'Calculator (GTK 4)': {
    argv: ['gnome-calculator'],
    result: /^42$/,
    async run(display) {
      for (const name of '6×7=') await button(display, name).click();
      const field = display.getByRole('textbox').first();
      await field.waitFor({ value: '42' });
      await field.press(['Control+a', 'Control+c']);
    },
  },
  'FeatherPad (Qt 5)': {
    argv: ['featherpad'],
    file: ['a.txt', 'one'],
    async run(display) {
      await display.getByRole('textbox').first().fill('Hallo');
      await button(display, 'Save').click();
    },
  },
  'SpeedCrunch (Qt 5)': {
    argv: ['speedcrunch'],
    result: /^42$/,
    async run(display) {
      await display.getByRole('textbox').last().type('6*7\n');
      await choose(display, 'Edit', 'Copy Last Result');
    },
  },
  'Linguist (Qt 6)': {
    argv: ['/usr/lib/qt6/bin/linguist'],
    file: ['a.ts', TS],
    async run(display) {
      await display.getByRole('cell', { name: 'Hello' }).click();
      await display.getByRole('textbox').nth(2).fill('Hallo');
      await choose(display, 'File', 'Save');
    },
  },
  'Poedit (wxWidgets)': {
    argv: ['poedit'],
    file: ['a.po', PO],
    async run(display) {
      await display.getByRole('cell', { name: 'Hello' }).click();
      await display.getByRole('textbox').last().fill('Hallo');
      await button(display, 'Save').click();
    },
  },
  'jEdit (Java)': {
    argv: java(
      '/usr/share/jedit/jedit.jar',
      'org.gjt.sp.jedit.jEdit',
      '-nosplash',
      '-noserver',
      '-nosettings',
    ),
    file: ['a.txt', 'Hallo'],
    result: /^HALLO/,
    x11: true,
    async run(display) {
      await button(display.getByRole('dialog'), 'Close').click();
      await choose(display, 'Edit', /^Select All/, 'Edit', 'Text', /^To Upper Case/, 'File', /^Save$/);
    },
  },
};

const only = new RegExp(process.env.WAYGATE_PROGRAMS ?? '');
for (const scale of SCALES)
  for (const [name, { argv, file, result = /Hallo/, x11, run }] of Object.entries(JOBS).filter(([name]) =>
    only.test(name),
  ))
    await t.test(`${name}, at scale ${scale}`, async (t) => {
      const display = await start(t, { scale, x11 });
      const path = file && `${display.env.HOME}/${file[0]}`;
      if (file) writeFileSync(path, file[1]);
      display.spawn(file ? [...argv, path] : argv);
      await run(display);
      const read = () => (file ? existsSync(path) && readFileSync(path, 'utf8') : display.clipboard.read());
      t.ok(await until(async () => result.test(await read()), { what: `${result} as the result` }));
    });
