// A click lands on its widget, or the call fails and says why. The program here gives its places as real ones do.
import t from 'tap';
import { fakeWidgets, MANAGES_DESCENDANTS, SHOWN } from './fake-widgets.js';
import { failure, launch } from './support.js';

const display = await launch(t, { accessibility: true, trace: false });
const [FRAME, BUTTON, TABLE, CELL] = [23, 43, 55, 56];
let [widgets, forge] = [{}, () => {}];
const { app, bus } = await fakeWidgets(
  t,
  display,
  (id) => widgets[id] ?? widgets.other(id),
  (message) => forge(message),
);
const button = display.getByRole('button', { name: 'OK' });

/** The window is 200x100. `holders` are the places of the widgets from the window inwards. */
function nest(holders, rect) {
  widgets = [
    ...holders.map((rect, id) => ({ rect, children: [id + 1] })),
    { role: BUTTON, name: 'OK', rect },
  ];
  widgets[0].role = FRAME;
}

const CASES = {
  'in units of 1.25 pixels': [[[0, 0, 160, 80]], [80, 40, 16, 16], [110, 60]],
  'on a screen, with no place for the window': [
    [
      [-1, -1, -1, -1],
      [300, 400, 200, 100],
    ],
    [310, 420, 20, 20],
    [20, 30],
  ],
  'inside a frame that the toolkit draws': [[[0, 0, 194, 67]], [0, 0, 20, 20], [13, 40]],
  'from the corner of an inner widget': [
    [
      [0, 0, 200, 100],
      [0, 30, 200, 70],
      [0, 0, 200, 70],
    ],
    [10, 10, 20, 20],
    [20, 50],
  ],
};
for (const [name, [holders, rect, point]] of Object.entries(CASES))
  t.test(`places ${name}`, async (t) => {
    nest(holders, rect);
    await button.click();
    t.same((app.pointer.last('motion') ?? app.pointer.last('enter')).slice(-2), point);
    app.pointer.take();
  });

async function refusal(t, pattern) {
  t.match((await failure(button.click({ timeout: 0 }))).message, pattern);
  await app.roundtrip();
  t.notOk(app.pointer.last('button'));
}

t.test('places that cannot be true are refused, and the action is offered', async (t) => {
  nest([[0, 0, 90, 400]], [0, 0, 20, 20]);
  await refusal(t, /size as 90x400, which does not fit the real 200x100.*useAction/);
  t.equal((await button.info()).box, null);
  nest(
    [
      [0, 0, 200, 100],
      [0, 50, 200, 50],
    ],
    [0, 0, 20, 20],
  );
  await refusal(t, /places it outside .*useAction/);

  await t.rejects(button.click({ useAction: true }), { code: 'testing.wrong-widget' });
  const acted = [];
  forge = ({ member, path }) => (member === 'DoAction' ? ['b', acted.push(path) > 0] : undefined);
  await button.click({ useAction: true });
  t.same(acted, ['/w/2']);
});

t.test('a widget that is covered is not clicked', async (t) => {
  widgets = [
    { role: FRAME, children: [1, 2] },
    ...['OK', 'Later'].map((name) => ({ role: BUTTON, name, rect: [0, 0, 50, 50] })),
  ];
  forge = ({ member }) => (member === 'GetAccessibleAtPoint' ? ['(so)', [bus.name, '/w/2']] : undefined);
  await refusal(t, 'button "Later" is in front of it');
});

t.test(
  'every cell in view is found in a table too wide to read, and the tree says that there are more',
  async (t) => {
    const table = { role: TABLE, states: SHOWN + MANAGES_DESCENDANTS, count: 2 ** 31 - 1 };
    const cell = (id) => ({ role: CELL, name: id, rect: [50 * id[1], 25 * id[2], 50, 25] });
    widgets = { 0: { role: FRAME, children: [1] }, 1: table, other: cell };
    const { Variant } = await import('@jellybrick/dbus-next');
    forge = ({ member, body: [x, y] }) => {
      if (y === 'NColumns') return ['v', new Variant('i', 16384)];
      if (member === 'GetAccessibleAtPoint')
        return ['(so)', [bus.name, `/w/c${Math.floor(x / 50)}${Math.floor(y / 25)}`]];
    };
    t.equal(await display.getByRole('cell').count(), 16);
    t.match(await display.tree(), /cell "c33"\n +# It has more widgets/);
  },
);

t.test('the tree, locators and errors leave out the same widgets', async (t) => {
  nest(
    [
      [0, 0, 200, 100],
      [0, 0, 200, 0],
    ],
    [0, 0, 20, 20],
  );
  t.notMatch(await display.tree(), 'OK');
  t.equal(await button.count(), 0);
  t.notMatch((await failure(button.click({ timeout: 0 }))).message, 'button "OK"');
});
