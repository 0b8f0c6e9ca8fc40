// A terminal, driven from start to exit. Run it with: node --test examples/testing/foot.test.js
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { launchDisplay } from 'waygate/testing';

test('a shell in foot gets what is typed, and what is pasted', async (t) => {
  const display = await launchDisplay({ size: '800x600' });
  t.after(() => display.close());
  const app = display.spawn(['foot', '--config=/dev/null', 'sh'], { env: { LC_ALL: 'C.UTF-8' } });
  const win = display.window({ appId: 'foot' });

  // The shell answers through the window's title, and a locator waits for that.
  await win.type('title() { printf "\\033]2;%s\\007" "$1"; }\n');
  await win.type('title "Grüße, 世界 🌍"\n');
  await display.window({ title: 'Grüße, 世界 🌍' }).waitFor();

  await display.clipboard.write('title pasted\n');
  await win.press('Control+Shift+v');
  await display.window({ title: 'pasted' }).waitFor();

  await win.type('printf "\\033]11;#204080\\007"\n');
  await win.waitForPixel({ x: 400, y: 500 }, '#204080');

  await win.type('exit 3\n');
  assert.equal(await app.waitForExit(), 3);
});
