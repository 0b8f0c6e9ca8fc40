// What a visitor can do, and when: shortcuts, numlock, off_between and restart_after_idle.
import t from 'tap';
import { BTN_LEFT } from '../support/app.js';
import { ManualClock } from '../support/clock.js';
import { succeed } from '../support/processes.js';
import { until } from '../support/wait.js';
import { openKiosk } from './support.js';

const [ESCAPE, Q, CTRL, A, SHIFT, C, N, ALT, F1, F5, KEYPAD_1, ALT_GR, LEFT, COMPOSE, BACK] = [
  1, 16, 29, 30, 42, 46, 49, 56, 59, 63, 79, 100, 105, 127, 158,
];
const LISTED = '[keyboard]\nshortcuts = ["ctrl+c", "F5", "ctrl+Left"]\n';

async function withWindow(t, toml, options) {
  const kiosk = await openKiosk(t, toml, options);
  const app = await kiosk.join();
  await app.window();
  const { keyboard } = await app.devices();
  const key = (key, pressed) => kiosk.host.input({ type: 'key', key, pressed });
  /** The keys that have gone down for the client, and negated, those that have come up. */
  async function got() {
    await app.roundtrip();
    return keyboard.take().flatMap(([name, , , key, state]) => (name === 'key' ? (state ? key : -key) : []));
  }
  /** Whether the last key of a chord reaches the client. */
  async function reaches(...chord) {
    for (const code of chord) key(code, true);
    for (const code of chord.toReversed()) key(code, false);
    return (await got()).includes(chord.at(-1));
  }
  return { ...kiosk, app, keyboard, key, got, reaches };
}

t.test('shortcuts lets through text and the listed chords', async (t) => {
  const { reaches, reload } = await withWindow(t, `${LISTED}layout = "de"\noptions = "compose:menu"`);
  for (const chord of [
    [A],
    [SHIFT, A],
    [ESCAPE],
    [LEFT],
    [ALT_GR, Q],
    [COMPOSE],
    [CTRL, C],
    [CTRL, LEFT],
    [F5],
  ])
    t.ok(await reaches(...chord), `${chord} passes`);
  for (const chord of [
    [CTRL, N],
    [CTRL, SHIFT, C],
    [ALT, LEFT],
    [ALT],
    [F1],
    [CTRL, F5],
    [BACK],
    [SHIFT, ESCAPE],
  ])
    t.notOk(await reaches(...chord), `${chord} does not`);
  reload('');
  t.ok(await reaches(CTRL, N));
});

t.test('a key that repeats, or a click, cannot become a chord', async (t) => {
  const { app, keyboard, host, key, got } = await withWindow(t, LISTED);
  const held = async () => (await app.roundtrip(), keyboard.last('modifiers')[1]);
  key(N, true);
  key(CTRL, true);
  t.same(await got(), [N, CTRL, -N]);
  host.input({ type: 'position', at: { x: 0.5, y: 0.5 } });
  host.input({ type: 'button', button: BTN_LEFT, pressed: true });
  t.equal(await held(), 0);
  key(C, true);
  t.equal(await held(), 4, 'the next key has its modifiers');
});

t.test('a virtual keyboard is judged by its own keymap', async (t) => {
  const { env, got } = await withWindow(t, LISTED, { grants: ['input-injection'] });
  async function presses(args) {
    await succeed(['wtype', ...args.split(' ')], { env });
    return (await got()).filter((key) => key > 0).length;
  }
  t.equal(await presses('-M ctrl n -m ctrl -k F11'), 0);
  t.equal(await presses('-M ctrl c -k Left -m ctrl -k F5 né'), 5);
});

t.test('an input method gets every chord', async (t) => {
  const kiosk = await withWindow(t, LISTED);
  const method = await kiosk.join({ grants: ['input-method'] });
  const grab = method.the('zwp_input_method_manager_v2').getInputMethod(method.the('wl_seat')).grabKeyboard();
  await method.roundtrip();
  await kiosk.reaches(CTRL, N);
  await method.roundtrip();
  t.same(
    grab.all('key').map(([, , key]) => key),
    [CTRL, N, N, CTRL],
  );
});

t.test('numlock', async (t) => {
  const { app, keyboard, key, seat, reload } = await withWindow(t, '[keyboard]\nnumlock = true');
  const locked = async () => (await app.roundtrip(), [keyboard.last('modifiers')[3], seat.lights.num]);
  key(KEYPAD_1, true);
  t.same(await locked(), [16, true]);
  reload('[keyboard]\nnumlock = true\nlayout = "de"');
  key(SHIFT, true);
  t.same(await locked(), [16, true], 'it outlasts a new keymap and other modifiers');
  key(69, true);
  key(69, false);
  t.same(await locked(), [0, false], 'and the key still works');
});

t.test('off_between follows the time of day', async (t) => {
  const clock = new ManualClock();
  let hour = 23;
  t.capture(Date, 'now', () => new Date(2030, 0, 1, hour).getTime());
  const kiosk = await withWindow(t, '[kiosk]\noff_between = ["22:00", "07:00"]', { clock });
  const lit = () => kiosk.outputs.enabled.filter(({ screen }) => screen.state.on).length;
  const litAt = (time) => ((hour = time), clock.advance(10_000), lit());
  kiosk.plug('C', [10, 10]);
  t.same([await kiosk.reaches(A), lit()], [false, 0], 'a start, a new screen and a key leave them off');
  t.same([6, 7, 21, 22, 12, 0].map(litAt), [0, 3, 3, 0, 3, 0], 'wherever the clock jumps');
  kiosk.display.setScreenPower(true);
  t.same([1, 8, 22].map(litAt), [3, 3, 0], 'ctl power on holds until the next closing');
  kiosk.reload('[kiosk]\noff_between = ["12:00", "13:00"]');
  t.same([22, 12].map(litAt), [3, 0]);
  kiosk.reload('');
  t.same([lit(), await kiosk.reaches(A)], [3, true]);
});

t.test('restart_after_idle restarts once for each visitor', async (t) => {
  const clock = new ManualClock();
  const kiosk = await withWindow(t, '[[start]]\ncommand = ["sleep", "1000"]\nrestart_after_idle = 60', {
    clock,
  });
  const [program] = kiosk.display.gate.services.all;
  const restartsAfter = (seconds) => (clock.advance(seconds * 1000), program.restarts);
  t.equal(restartsAfter(600), 0, 'nobody has come');
  for (const visitors of [1, 2]) {
    await kiosk.reaches(A);
    restartsAfter(59);
    await kiosk.reaches(A);
    t.same([restartsAfter(59), restartsAfter(1)], [visitors - 1, visitors]);
    await until(() => program.launch);
    t.equal(restartsAfter(600), visitors);
  }
  await kiosk.display.gate.stop();
});
