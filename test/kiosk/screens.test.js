// Several screens: which one a window is on, mirrors, and a window that spans them.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { BLACK, BLUE, GREEN, RED, WHITE } from '../support/app.js';
import { WAYGATE, waygate } from '../support/cli.js';
import { scratch } from '../support/gate.js';
import { decode } from '../support/hosts.js';
import { nextEvent } from '../support/wait.js';
import { openKiosk } from './support.js';

const byAppId = (id, output) => `[[window]]\napp_id = "${id}"\noutput = "${output}"\n`;
const mirror = '[[output]]\nname = "B"\nmirror = "A"\n';

async function open(kiosk, appId, paint, setUp) {
  const app = await kiosk.join();
  const window = await app.window({
    paint,
    setUp: (made) => made.toplevel.setAppId(appId) ?? setUp?.(made, app),
  });
  return { app, ...window };
}

/** Red, green, blue and white quarters. */
const quarters = (width, height) => (x, y) =>
  [RED, GREEN, BLUE, WHITE][(x >= width / 2) + 2 * (y >= height / 2)];

for (const layout of ['kiosk', 'floating']) {
  t.test(`${layout}: windows go to their screens in any order, and return to them`, async (t) => {
    const kiosk = await openKiosk(t, byAppId('a', 'A') + byAppId('b', 'B'), { layout });
    await open(kiosk, 'b', GREEN);
    await open(kiosk, 'a', RED);
    t.same(await kiosk.middles(), { A: RED, B: GREEN });
    kiosk.unplug('A');
    t.same([await kiosk.middles(), kiosk.desktop.active.appId], [{ B: GREEN }, 'b'], 'a guest stays behind');
    kiosk.plug('A');
    t.same(await kiosk.middles(), { A: RED, B: GREEN });
    kiosk.reload(byAppId('a', 'B') + byAppId('b', 'A'));
    t.same(await kiosk.middles(), { A: GREEN, B: RED });
  });
}

t.test('a screen that is plugged in late gets its window', async (t) => {
  const kiosk = await openKiosk(t, byAppId('b', 'B'), { screens: { A: [200, 100] } });
  t.has(kiosk.logs, [
    { msg: 'the config names an output that is not connected', output: 'B', connected: ['A'] },
  ]);
  await open(kiosk, 'a', RED);
  const late = await open(kiosk, 'b', GREEN);
  t.same([await kiosk.middles(), kiosk.desktop.active.appId], [{ A: RED }, 'a']);
  kiosk.plug('B', [80, 60]);
  await late.app.roundtrip();
  t.same(await kiosk.middles(), { A: RED, B: GREEN });
});

t.test("the config comes before a client's wish, follows its app id, and keeps a screen free", async (t) => {
  const kiosk = await openKiosk(t, byAppId('a', 'A') + byAppId('b', 'B'), {
    screens: { A: [90, 90], B: [90, 90], C: [90, 90] },
  });
  await open(kiosk, 'other', BLUE);
  const { app, toplevel } = await open(kiosk, 'b', GREEN, ({ toplevel }, app) =>
    toplevel.setFullscreen(app.the('wl_output')),
  );
  t.same(await kiosk.middles(), { A: BLACK, B: GREEN, C: BLUE });
  toplevel.setAppId('a');
  await app.roundtrip();
  t.same(await kiosk.middles(), { A: GREEN, B: BLACK, C: BLUE });
});

t.test('one window spans all screens, and its dialog does not', async (t) => {
  const kiosk = await openKiosk(t, '[[window]]\noutput = "all"', {
    screens: { A: [100, 100], B: [100, 100] },
  });
  const wall = await open(kiosk, 'wall', quarters(200, 100));
  const { pointer } = await wall.app.devices();
  const [a, b] = [await kiosk.shot(kiosk.output('A')), await kiosk.shot(kiosk.output('B'))];
  t.same([a.at(0, 0), b.at(0, 0), a.at(99, 99), b.at(99, 99)], [RED, GREEN, BLUE, WHITE]);
  kiosk.host.input({ type: 'position', at: { x: 0.5, y: 0.25, screen: kiosk.output('B').screen } });
  t.same((await pointer.next('enter')).slice(2), [150, 25]);

  await wall.app.window({ paint: 0x808080, setUp: ({ toplevel }) => toplevel.setParent(wall.toplevel) });
  t.has(await kiosk.middles(), { A: 0x808080, B: WHITE });
  kiosk.plug('C', [50, 100]);
  t.same((await wall.toplevel.next('configure')).slice(0, 2), [250, 100]);
});

t.test('a mirror is scaled to fit', async (t) => {
  const cases = {
    'by its name': mirror,
    'by its position': '[[output]]\nname = "A"\nposition = [0, 0]\n[[output]]\nname = "B"\nposition = [0, 0]',
    'with a scale and a transform of its own': `${mirror}scale = 2\ntransform = "90"`,
  };
  for (const [name, toml] of Object.entries(cases)) {
    await t.test(name, async (t) => {
      const kiosk = await openKiosk(t, toml);
      await open(kiosk, 'a', quarters(200, 100));
      const { at } = await kiosk.shot(kiosk.output('B'));
      t.same([at(0, 30), at(119, 30), at(0, 89), at(119, 89)], [RED, GREEN, BLUE, WHITE]);
      t.same([at(60, 29), at(60, 90)], [BLACK, BLACK]);
      await open(kiosk, 'next', 0x808080);
      t.same(await kiosk.middles(), { A: 0x808080, B: 0x808080 }, 'it gets no window of its own');
    });
  }
});

t.test('a mirror shows nothing of the next screen, and leads touches to what it shows', async (t) => {
  const screens = { B: [400, 100], A: [200, 100], C: [100, 100] };
  const kiosk = await openKiosk(t, `${mirror}[[window]]\noutput = "all"`, { screens });
  const { app, offer } = await open(kiosk, 'wall', (x) => (x < 200 ? RED : GREEN));
  t.equal(offer.width, 300);
  const { at } = await kiosk.shot(kiosk.output('B'));
  t.same(
    [99, 100, 299, 300].map((x) => at(x, 50)),
    [BLACK, RED, RED, BLACK],
  );

  const { touch } = await app.devices();
  kiosk.host.input({ type: 'touch-down', id: 0, at: { x: 0.375, y: 0.5, screen: kiosk.output('B').screen } });
  t.same((await touch.next('down')).slice(4), [50, 50]);
  kiosk.host.input({ type: 'motion', delta: { x: 999, y: 0 }, unaccelerated: { x: 999, y: 0 } });
  t.equal(kiosk.seat.pointer.position.x, 299, 'the pointer cannot enter it');
});

t.test('a panel on a mirror takes no clicks from the output under it', async (t) => {
  const kiosk = await openKiosk(
    t,
    ['A', 'B'].map((name) => `[[output]]\nname = "${name}"\nposition = [0, 0]\n`).join(''),
  );
  const { app, surface } = await open(kiosk, 'a', RED);
  const panels = await kiosk.join({ grants: ['layer-shell'] });
  const { name } = [...panels.globals.values()].findLast((global) => global.interface === 'wl_output');
  const panel = panels.surface();
  const layer = panels
    .the('zwlr_layer_shell_v1')
    .getLayerSurface(panel, panels.bind('wl_output', { name }), 3, '');
  layer.setAnchor(15);
  panel.commit();
  layer.ackConfigure((await layer.next('configure'))[0]);
  panel.draw(120, 120, BLUE);
  await panels.roundtrip();
  const { pointer } = await app.devices();
  kiosk.host.input({ type: 'position', at: { x: 0.25, y: 0.5 } });
  t.same([(await pointer.next('enter'))[1] === surface, await kiosk.middles()], [true, { A: RED, B: RED }]);
});

t.test('a mirror follows each frame, and stands in for a source that has gone', async (t) => {
  const kiosk = await openKiosk(t, mirror);
  const { app, surface, toplevel } = await open(kiosk, 'a', RED);
  const next = () => Promise.all(['A', 'B'].map((name) => nextEvent(kiosk.output(name).framed)));
  for (const paint of [BLUE, GREEN]) await Promise.all([next(), surface.draw(200, 100, paint)]);
  await app.roundtrip();
  kiosk.unplug('A');
  t.same((await toplevel.next('configure')).slice(0, 2), [120, 120]);
  kiosk.plug('A');
  t.same(await kiosk.middles(), { A: GREEN, B: GREEN });
  kiosk.reload('');
  t.same(await kiosk.middles(), { A: GREEN, B: BLACK });
});

t.test('real programs go to the output of their [[start]] or their rule, under --outputs', async (t) => {
  const files = scratch(t);
  const ready = `${files.path}/ready`;
  const foot = (color) => `foot -o colors.background=${color} sh -c 'echo >>${ready}; sleep 600'`;
  const start = (script, more) => `[[start]]\ncommand = ["sh", "-c", "${script}"]\n${more}\n`;
  const config = files.write(
    'kiosk.toml',
    start(`until [ -e ${ready} ]; do sleep 0.05; done; ${foot('ff0000')}`, 'output = "HEADLESS-1"') +
      start(`setsid -f ${foot('00ff00')}`, 'output = "HEADLESS-3"') +
      '[[allow]]\nprogram = "/bin/sh"\nargs = "any"\noutput = "HEADLESS-4"\n' +
      '[[output]]\nname = "HEADLESS-5"\nmirror = "HEADLESS-3"\nmode = "160x120"',
  );
  const waygateAgain = `${process.execPath} ${WAYGATE}`;
  const colors = [RED, BLACK, GREEN, BLUE, GREEN];
  const count = `grim -t ppm - | python3 -c 'import sys; d = sys.stdin.buffer.read()
sys.exit(min(d.count(bytes(c) * 200) for c in [(255, 0, 0), (0, 255, 0), (0, 0, 255)]) < 100)'`;
  const script = `${waygateAgain} exec -- sh -c "${foot('0000ff')}" &
    until ${count}; do :; done
    for n in 1 2 3 4 5; do grim -o HEADLESS-$n ${files.path}/$n.png; done`;
  const options = ['--outputs', '5', '--size', '320x240', '--grant', 'screen-capture', '--timeout', '100'];
  t.has(await waygate(['run', ...options, '--config', config, '--', 'sh', '-c', script]), { status: 0 });
  const shots = colors.map((_, index) => decode(readFileSync(`${files.path}/${index + 1}.png`)));
  t.same(
    shots.map(({ at }) => at(80, 80)),
    colors,
  );
  t.match(await waygate(['serve', '--backend', 'drm', '--outputs', '2', '--socket', `${files.path}/s`]), {
    status: 125,
    stderr: /--outputs makes headless outputs/,
  });
});
