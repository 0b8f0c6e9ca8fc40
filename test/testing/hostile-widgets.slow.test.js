// Programs that lie on the accessibility bus, or say too much there.
import * as dbus from '@jellybrick/dbus-next';
import t from 'tap';
import { Dice, RUNS } from '../robustness/dice.js';
import { SEED } from '../support/properties.js';
import { fakeWidgets, MANAGES_DESCENDANTS, SHOWN } from './fake-widgets.js';
import { failure, launch } from './support.js';

const start = (t) => launch(t, { accessibility: true, trace: false });
const upTo = (length) => Array.from({ length }, (_, index) => index + 1);
const FRAME = 23;

await t.test('a tree without end is asked about only until the timeout', async (t) => {
  const display = await start(t);
  const table = { role: 55, states: SHOWN + MANAGES_DESCENDANTS, count: 1e6 };
  const program = await fakeWidgets(t, display, (id) =>
    id === '0' ? { role: FRAME, children: upTo(100) } : table,
  );
  const { code, message } = await failure(display.tree({ timeout: 1000 }));
  t.equal(code, 'testing.timeout');
  t.match(message, /widgets are still being read|does not answer/);
  const asked = program.calls;
  await display.waitForStill();
  t.ok(program.calls - asked <= 64, `${program.calls - asked} calls came after the timeout`);
});

await t.test('a reply that is too long counts as none, and other messages are passed over', async (t) => {
  const display = await start(t);
  const names = { 1: 'x'.repeat(2 << 20), 2: 'short' };
  let flood = 0;
  const program = await fakeWidgets(
    t,
    display,
    (id) => (id === '0' ? { role: FRAME, children: [1, 2] } : { role: 43, name: names[id] }),
    ({ sender }) => {
      const signal = {
        type: dbus.MessageType.SIGNAL,
        destination: sender,
        path: '/',
        interface: 'a.b',
        member: 'c',
      };
      if (flood++ < 3) program.bus.send(new dbus.Message({ ...signal, signature: 's', body: [names[1]] }));
    },
  );
  t.match(await display.tree(), /\n {2}- button\n {2}- button "short"$/);
});

await t.test('random answers give results or coded errors', async (t) => {
  const display = await start(t);
  const dice = new Dice(SEED);
  const number = () => dice.pick([0, 1, -1, 7, 50, 150, 2 ** 31 - 1, -(2 ** 31)]);
  const text = () => dice.pick(['', 'a', 'a\ufffc\ufffc', '\x1b[2J\n\u202e', 'Qt', 'GTK', 'gtk', 'Chromium']);
  const refs = () =>
    upTo(dice.below(4)).map(() => [dice.pick([program.bus.name, ':9.9', '']), `/w/${dice.below(12)}`]);
  const lies = [
    () => ['s', text()],
    () => ['b', !dice.below(2)],
    () => ['i', number()],
    () => ['(iiii)', upTo(4).map(number)],
    () => ['a(so)', refs()],
    () => ['a(ua(so))', [[2, refs()]]],
    () => ['au', upTo(dice.below(3)).map(() => dice.below(2 ** 32))],
    () => [
      'v',
      new dbus.Variant(
        ...dice.pick([
          ['s', text()],
          ['i', dice.below(9) - 2],
          ['d', -0.5],
          ['as', []],
        ]),
      ),
    ],
  ];
  const widget = (id) => ({
    role: id === '0' ? FRAME : dice.pick([43, 43, 11, 33, 55, 95, 79, dice.below(140)]),
    name: text(),
    children: upTo(dice.below(4)).map(() => dice.below(12)),
  });
  const program = await fakeWidgets(t, display, widget, () =>
    dice.below(6) ? undefined : dice.pick(lies)(),
  );
  const one = () =>
    dice.pick([display.getByRole('button'), display.getByRole('combobox'), display.getByText('a')]).first();
  let results = 0;
  for (let run = 0; run < RUNS; run++) {
    const method = dice.pick([
      'tree',
      'count',
      'info',
      'textContent',
      'inputValue',
      'click',
      'screenshot',
      'isVisible',
    ]);
    const asked = one()[method]({ timeout: 0 });
    const outcome = await asked.then(
      (result) => (results++, result),
      (error) => error,
    );
    if (outcome instanceof Error) t.match(outcome.code, /^testing\.(timeout|wrong-widget)$/, outcome.message);
    if (method === 'tree' || outcome instanceof Error) t.notMatch(String(outcome), /[^\P{Cc}\n]|\u202e/u);
  }
  t.ok(results > 0);
});
