// A local page in Chromium. Run it with: node --test examples/testing/chromium.test.js
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { launchDisplay } from 'waygate/testing';

test('a page gets text, clicks and the wheel', async (t) => {
  const display = await launchDisplay({ size: '800x600', timeout: 90_000 });
  t.after(() => display.close());
  const app = display.spawn([
    'chromium',
    '--ozone-platform=wayland',
    '--disable-gpu',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--host-resolver-rules=MAP * ~NOTFOUND',
    // This folder goes when the display does.
    `--user-data-dir=${display.env.XDG_RUNTIME_DIR}/profile`,
    ...(process.getuid() === 0 ? ['--no-sandbox', '--test-type'] : []),
    `--app=${new URL('page.html', import.meta.url)}`,
  ]);
  const win = display.window({ process: app });
  const field = { x: 100, y: 150 };
  const background = { x: 600, y: 500 };

  // Chromium drops input until it has painted the page, and shows the title and background colour sooner than that.
  await win.waitForPixel(field, '#ffe080');
  await win.click(field);
  const text = '🌍 Hello, <World>!\nGrüße, Привет, 世界, مرحبا 🌍👍🏽';
  await win.type(text);
  await display.window({ title: `Typed: ${encodeURIComponent(text)}` }).waitFor();

  await win.wheel({ y: 3 }, { at: background });
  await win.waitForPixel(background, '#ff8000');

  await win.close();
  assert.equal(await app.waitForExit(), 0);
});
