// [[window]]'s area, z and focus, and the place of a window whose program is restarted.
import t from 'tap';
import { BLACK, BLUE, GREEN, RED } from '../support/app.js';
import { until } from '../support/wait.js';
import { openKiosk, terminal } from './support.js';

const ZONES = `[[window]]\napp_id = "video"\narea = [0, 0, 200, 80]
[[window]]\napp_id = "ticker"\narea = [50, 80, 500, 20]\nz = 1\nfocus = false\n`;
const ONE_SCREEN = { screens: { A: [200, 100] } };
const tap = ({ host }, x, y) =>
  [
    { type: 'touch-down', id: 0, at: { x, y } },
    { type: 'touch-up', id: 0 },
  ].forEach(host.input);
const stack = ({ desktop }) => desktop.windows.map(({ appId }) => appId);

async function open(kiosk, appId, paint, fullscreen) {
  const app = await kiosk.join();
  const setUp = ({ toplevel }) => [toplevel.setAppId(appId), fullscreen && toplevel.setFullscreen(null)];
  return { app, ...(await app.window({ paint, setUp })) };
}

for (const layout of ['kiosk', 'floating'])
  t.test(`${layout}: each window fills its zone, even if it asks for the whole screen`, async (t) => {
    const kiosk = await openKiosk(t, ZONES, { layout });
    const ticker = await open(kiosk, 'ticker', BLUE);
    t.equal(kiosk.desktop.active, undefined);
    const video = await open(kiosk, 'video', RED, true);
    t.has(
      [video.offer, ticker.offer],
      [
        { width: 200, height: 80 },
        { width: 150, height: 20 },
      ],
      'cut to the output',
    );
    const { at } = await kiosk.shot();
    t.same([at(0, 79), at(49, 80), at(50, 80), at(199, 99)], [RED, BLACK, BLUE, BLUE]);
    const { touch } = await ticker.app.devices();
    tap(kiosk, 0.5, 0.9);
    t.ok((await ticker.app.heard(touch)).includes('down'));
    t.same([stack(kiosk), kiosk.desktop.active.appId], [['video', 'ticker'], 'video']);
  });

t.test('z orders windows, and a reload applies to those that are open', async (t) => {
  const kiosk = await openKiosk(t, '[[window]]\napp_id = "back"\nz = -1', ONE_SCREEN);
  await open(kiosk, 'front', RED);
  await open(kiosk, 'back', GREEN);
  t.same([await kiosk.middles(), kiosk.desktop.active.appId], [{ A: RED }, 'front']);
  kiosk.reload('[[window]]\napp_id = "front"\nz = -2\nfocus = false');
  t.same([await kiosk.middles(), kiosk.desktop.active.appId], [{ A: GREEN }, 'back']);
});

/** Starts two terminals, one after the other. */
async function pair(t, keys, options) {
  const [first, second] = [terminal('first', keys[0]), terminal('second', keys[1])];
  const kiosk = await openKiosk(t, first, options);
  const shown = (count) => until(() => kiosk.desktop.windows.length === count);
  await shown(1);
  kiosk.reload(first + second);
  await shown(2);
  async function restart(name, meanwhile) {
    kiosk.desktop.windows.find(({ appId }) => appId === name).unmapped.on(() => meanwhile?.());
    const [pid] = await kiosk.display.gate.restart(name);
    await until(() => kiosk.desktop.windows.some((window) => window.pid === pid));
    return [stack(kiosk), kiosk.desktop.active.appId];
  }
  return { kiosk, restart };
}

t.test('on one screen, a restarted program takes its old place', async (t) => {
  const { kiosk, restart } = await pair(t, [], ONE_SCREEN);
  t.same(await restart('first'), [['first', 'second'], 'second'], 'the rear one stays behind');
  t.same(
    await restart('second', () => tap(kiosk, 0.5, 0.5)),
    [['first', 'second'], 'second'],
    'a covered window is not in use',
  );
  await kiosk.display.gate.stop();
});

t.test('on two screens, a restart does not take the keyboard from a window that is in use', async (t) => {
  const { kiosk, restart } = await pair(t, ['output = "A"', 'output = "B"']);
  t.equal((await restart('second'))[1], 'second', 'it gets back what nobody has used');
  t.equal((await restart('second', () => tap(kiosk, 0.5, 0.5)))[1], 'first');
  t.equal((await restart('second'))[1], 'first');
  await kiosk.display.gate.stop();
});

t.test('a restarted program that shows a splash screen first stays behind too', async (t) => {
  const script = '["sh", "-c", "foot -a rear sleep 0.2; exec foot -a rear -T main sleep infinity"]';
  const kiosk = await openKiosk(t, `[[start]]\nname = "rear"\ncommand = ${script}`, ONE_SCREEN);
  const shown = (pid) =>
    until(() => kiosk.desktop.windows.some((one) => one.title === 'main' && one.pid === (pid ?? one.pid)));
  await shown();
  await open(kiosk, 'front', RED);
  await shown((await kiosk.display.gate.restart('rear'))[0]);
  t.same([stack(kiosk), kiosk.desktop.active.appId], [['rear', 'front'], 'front']);
  await kiosk.display.gate.stop();
});
