/** Assertions that retry, with Playwright's names and meanings. Each waits until it holds, or with `not` until it does not. */
import { show } from '../sys/options.js';
import { describeTree, describeWidget, nodesOf } from './accessibility/describe.js';
import { fits } from './accessibility/query.js';
import { notYet, type Sighting, type WidgetSearch } from './accessibility/search.js';
import { containsTemplate, parseTemplate } from './accessibility/snapshot.js';
import { normalized, type Widget } from './accessibility/widget.js';
import { PRESENCE_ASSERTIONS, TREE_ASSERTIONS, WIDGET_ASSERTIONS } from './api/calls.js';
import { type CallContext, NotYet } from './server/call-context.js';
import { implement, type Methods } from './server/method.js';
import type { PaneLocator } from './targets/locator.js';
import { hasKeyboard } from './targets/windows.js';

/** Whether it holds, and what is there. The second finishes the sentence "Timed out ...: ". */
type Verdict = [holds: boolean, found: string] | NotYet;

async function expect(
  { label }: { label: string },
  call: CallContext,
  not: boolean,
  wish: string,
  judge: () => Verdict | Promise<Verdict>,
): Promise<void> {
  await call.until(`${label} ${not ? 'not ' : ''}to ${wish}`, async () => {
    const verdict = await judge();
    return verdict instanceof NotYet ? verdict : verdict[0] !== not || notYet(verdict[1]);
  });
}

/** Where the window has gone, so have its widgets. */
function expectOfMatches(
  search: WidgetSearch,
  call: CallContext,
  not: boolean,
  wish: string,
  judge: (sighting: Sighting) => Verdict | Promise<Verdict>,
): Promise<void> {
  const look = async (): Promise<Verdict> => {
    const sighting = await search.look(call);
    return sighting instanceof NotYet
      ? search.absent
        ? judge({ matches: [], modals: [] })
        : sighting
      : judge(sighting);
  };
  return expect(search, call, not, wish, () => search.answered(call, look()));
}

/** The widget must be there, with `not` too. */
function expectOfWidget(
  search: WidgetSearch,
  call: CallContext,
  not: boolean,
  wish: string,
  judge: (widget: Widget) => boolean | Promise<Verdict>,
): Promise<void> {
  return expectOfMatches(search, call, not, wish, async (sighting) => {
    const widget = await search.only(sighting);
    if (widget instanceof NotYet) return widget;
    const verdict = await judge(widget);
    return typeof verdict === 'boolean' ? [verdict, `it is ${await describeWidget(widget)}`] : verdict;
  });
}

function isText(text: string, expected: string | RegExp, ignoreCase?: boolean): boolean {
  if (ignoreCase === undefined) return fits(text, expected, true);
  if (typeof expected === 'string')
    return ignoreCase ? fits(text.toLowerCase(), expected.toLowerCase(), true) : fits(text, expected, true);
  return fits(text, new RegExp(expected, expected.flags.replace('i', '') + (ignoreCase ? 'i' : '')));
}

const counted = (found: number, wanted: number): Verdict => [found === wanted, `it matches ${found}`];

export const PANE_PRESENCE_METHODS: Methods<PaneLocator> = implement(PRESENCE_ASSERTIONS, {
  toBeVisible: (locator, { not = false, visible = true }, call) =>
    expect(locator, call, not === visible, 'be visible', () => {
      const pane = locator.find(false);
      const shown =
        !(pane instanceof NotYet) && !!locator.driver.display.compositor.scene.nodeOf(pane.view.content);
      return [shown, shown ? 'it is shown' : pane instanceof NotYet ? pane.reason : 'it is not shown'];
    }),

  toHaveCount: (locator, { not = false, count }, call) =>
    expect(locator, call, not, `match ${count}`, () => counted(locator.candidates().length, count)),

  toBeFocused: (locator, { not = false }, call) =>
    expect(locator, call, not, 'be focused', () => {
      const pane = locator.find(false);
      if (pane instanceof NotYet) return pane;
      const focused = hasKeyboard(locator.driver.display.compositor, pane);
      return [focused, focused ? 'it has the keyboard' : 'it does not have the keyboard'];
    }),
});

export const WIDGET_PRESENCE_METHODS: Methods<WidgetSearch> = implement(PRESENCE_ASSERTIONS, {
  toBeVisible: (search, { not = false, visible = true }, call) =>
    expectOfMatches(search, call, not === visible, 'be visible', async (sighting) =>
      (await search.only(sighting)) instanceof NotYet
        ? [false, 'nothing matches']
        : [true, 'it is still there'],
    ),

  toHaveCount: (search, { not = false, count }, call) =>
    expectOfMatches(search, call, not, `match ${count}`, ({ matches }) => counted(matches.length, count)),

  toBeFocused: (search, { not = false }, call) =>
    expectOfWidget(search, call, not, 'be focused', (widget) => widget.focused),
});

export const WIDGET_ASSERTION_METHODS: Methods<WidgetSearch> = implement(WIDGET_ASSERTIONS, {
  toBeEnabled: (search, { not = false, enabled = true }, call) =>
    expectOfWidget(search, call, not === enabled, 'be enabled', (widget) => widget.enabled),

  toBeChecked: (search, { not = false, checked = true }, call) =>
    expectOfWidget(search, call, not === checked, 'be checked', (widget) => widget.checked),

  toHaveValue: (search, { not = false, value }, call) =>
    expectOfWidget(search, call, not, `hold ${show(value)}`, async (widget) => {
      const held = await widget.value();
      if (held === undefined) return notYet(`it has no value: ${await describeWidget(widget)}`);
      return [typeof value === 'string' ? held === value : fits(held, value), `it holds ${show(held)}`];
    }),

  toHaveText(search, { not = false, expected, ignoreCase }, call) {
    const wish = `show ${show(expected)}`;
    if (typeof expected === 'string' || expected instanceof RegExp)
      return expectOfWidget(search, call, not, wish, async (widget) => {
        const text = normalized(await widget.content());
        return [isText(text, expected, ignoreCase), `it shows ${show(text)}`];
      });
    return expectOfMatches(search, call, not, wish, async ({ matches }) => {
      const texts = await Promise.all(matches.map(async (widget) => normalized(await widget.content())));
      const same =
        texts.length === expected.length &&
        texts.every((text, index) => isText(text, expected[index]!, ignoreCase));
      return [same, `they show ${show(texts)}`];
    });
  },
});

export const TREE_ASSERTION_METHODS: Methods<WidgetSearch> = implement(TREE_ASSERTIONS, {
  toMatchAriaSnapshot(search, { not = false, expected }, call) {
    const template = parseTemplate(expected);
    return expectOfMatches(search, call, not, 'match the snapshot', async ({ matches }) => {
      if (matches.length === 0) return notYet('nothing matches');
      const nodes = (await Promise.all(matches.map((widget) => nodesOf(widget)))).flat();
      const tree = await describeTree(matches);
      call.explain = () =>
        Promise.resolve(['The snapshot is:', expected.replace(/^\n|\s+$/g, ''), 'The tree is:', tree]);
      return [containsTemplate(nodes, template), not ? 'it does' : 'it does not'];
    });
  },
});
