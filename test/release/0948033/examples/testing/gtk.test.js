// A GTK 4 editor, through a menu and a dialog. Run it with: node --test examples/testing/gtk.test.js
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { launchDisplay } from 'waygate/testing';

test('gtk4-demo-application takes text, shows its About dialog, and quits', async (t) => {
  const display = await launchDisplay({ size: '800x600' });
  t.after(() => display.close());
  const app = display.spawn(['gtk4-demo-application'], { env: { LC_ALL: 'C.UTF-8', GSK_RENDERER: 'cairo' } });
  const win = display.window({ title: 'Application Class' });

  const text = 'Grüße, 世界 🌍\nsecond line';
  await win.click();
  await win.type(text);
  await win.press('Control+a');
  await win.press('Control+c');
  assert.equal(await display.clipboard.read(), text);

  // The Help menu has one item, in its middle.
  await win.press('Alt+h');
  await win.popup().click();
  const about = display.window({ title: /^About/ });
  await about.press('Escape');
  await about.waitFor({ state: 'gone' });

  await win.close();
  assert.equal(await app.waitForExit(), 0);
});
