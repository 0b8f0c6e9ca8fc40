import t from 'tap';
import { colorAt, launch } from './support.js';

await t.test('a panel is found by its namespace, and takes keys and clicks', async (t) => {
  const display = await launch(t, { size: '800x600', refresh: 60, grants: ['layer-shell'] });
  display.spawn(['swaybg', '-c', '#204080']);
  const wallpaper = display.panel({ namespace: 'wallpaper' });
  await wallpaper.waitForPixel({ x: 1, y: 1 }, '#204080');

  const menu = display.spawn(['sh', '-c', "printf 'one\\ntwo\\n' | fuzzel --dmenu"]);
  const launcher = display.panel({ process: menu });
  t.match(await launcher.info(), { appId: 'launcher', output: 'HEADLESS-1', focused: true });
  t.same(
    display.panels().map(({ appId }) => appId),
    ['wallpaper', 'launcher'],
  );
  t.same(display.windows(), []);
  t.equal(colorAt(await wallpaper.pixels(), 400, 300), 0x204080, 'its picture leaves out what covers it');
  await t.rejects(display.panel().click(), { code: 'testing.ambiguous', message: /Panels:\n.*'wallpaper'/ });
  await t.rejects(wallpaper.type('a', { timeout: 0 }), /does not take the keyboard/);
  await launcher.type('tw\n');
  await menu.waitForOutput('two');

  const picker = display.spawn(['slurp']);
  await display.panel({ namespace: /^select/ }).drag({ x: 10, y: 20 }, { x: 109, y: 69 });
  t.match(await picker.waitForOutput(/.+/), [/^10,20 (99|100)x(49|50)$/]);
});

await t.test('a lock screen is found on its output', async (t) => {
  const display = await launch(t, { size: '400x300', refresh: 60 });
  const second = await display.addOutput({ size: '300x300' });
  display.spawn(['swaylock', '--color', '336699', '--inside-color', 'ff0000'], { grants: ['session-lock'] });
  const lock = display.lockScreen({ output: second.name });
  t.match(await lock.info(), { x: 400, width: 300 });
  await lock.waitForPixel({ x: 150, y: 150 }, '#336699');
  await lock.type('a');
  await t.resolves(lock.waitForPixel({ x: 150, y: 170 }, '#ff0000'), 'its indicator answers a key');
});
