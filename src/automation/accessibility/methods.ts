/** What a test can do to a widget, and ask of it. Actions use real input, at the widget's real place. */
import type { Point, Rect } from '../../graphics/geometry.js';
import { WaygateError } from '../../sys/errors.js';
import { show } from '../../sys/options.js';
import { TREE, WIDGET } from '../api/calls.js';
import type { Value } from '../api/schema.js';
import type * as is from '../api/values.js';
import { invalid } from '../checks.js';
import { type KeyInput, pressing, typing } from '../input/keyboard.js';
import { PointerActions } from '../input/pointer.js';
import { type CallContext, NotYet } from '../server/call-context.js';
import { implement, type Methods } from '../server/method.js';
import { keyOf } from './atspi.js';
import { describeTree, describeWidget } from './describe.js';
import { locate, middleOf } from './place.js';
import { byRole, fits, statesOf, WIDGET_STATES, type WidgetQuery } from './query.js';
import { Role } from './roles.js';
import { globalRect, notYet, type WidgetSearch } from './search.js';
import { FIELDS, type Widget } from './widget.js';

const CHECKABLE = ['checkbox', 'radio', 'switch', 'menuitemcheckbox', 'menuitemradio', 'button'];

const CONDITIONS: Readonly<Record<string, (widget: Widget) => boolean>> = {
  ...WIDGET_STATES,
  visible: () => true,
  enabled: (widget) => widget.enabled,
  unchecked: (widget) => !widget.checked,
  collapsed: (widget) => !widget.has('expanded'),
};

function waitForWidget(locator: WidgetSearch, call: CallContext): Promise<Widget> {
  return locator.until(call, locator.label, () => locator.find(call));
}

function ask<T>(
  question: (widget: Widget, locator: WidgetSearch) => T | Promise<T>,
): (locator: WidgetSearch, params: unknown, call: CallContext) => Promise<T> {
  return (locator, _params, call) =>
    locator.until(call, locator.label, async () => {
      const widget = await locator.find(call);
      return widget instanceof NotYet ? widget : question(widget, locator);
    });
}

async function unfit({ label }: WidgetSearch, widget: Widget, wanted: string): Promise<never> {
  throw new WaygateError(
    'testing.wrong-widget',
    `${label} must be ${wanted}, and is: ${await describeWidget(widget)}.`,
  );
}

/** Waits for the widget, and fails unless `holds` is true of it. `wanted` finishes the sentence "It must be ...". */
async function requireWidget(
  locator: WidgetSearch,
  call: CallContext,
  wanted: string,
  holds: (widget: Widget) => boolean,
): Promise<Widget> {
  const widget = await waitForWidget(locator, call);
  return holds(widget) ? widget : locator.answered(call, unfit(locator, widget, wanted));
}

async function click(locator: WidgetSearch, call: CallContext, spot = middleOf): Promise<Widget> {
  const { widget, point } = await locator.aim(call, { spot });
  await new PointerActions(locator.driver, call).click(point, {});
  return widget;
}

/** A widget such as a combo box leaves the focus to one of its parts. */
async function hasFocus(widget: Widget): Promise<boolean> {
  const parts = [widget, ...widget.descendants()];
  await Promise.all(parts.map((part) => part.refresh()));
  return parts.some((part) => part.has('focused'));
}

/** The buttons of a spin button or a combo box are at its right. */
const nearLeft = (rect: Rect): Point => middleOf({ ...rect, width: rect.width / 2 });
const nearRight = (rect: Rect): Point => middleOf({ ...rect, x: rect.x + rect.width - 20, width: 20 });

/** Repeats `attempt` until the widget has the focus. */
async function focusBy(
  locator: WidgetSearch,
  call: CallContext,
  attempt: () => Promise<Widget>,
): Promise<Widget> {
  return call.until(`${locator.label} to get the focus`, async () => {
    const widget = await attempt();
    return (await locator.reacts(call, () => hasFocus(widget))) ? widget : notYet('it has not taken it');
  });
}

async function focus(locator: WidgetSearch, call: CallContext): Promise<void> {
  await focusBy(locator, call, async () => {
    const { widget } = await locator.aim(call);
    const focused = (): Promise<boolean> => locator.answered(call, hasFocus(widget));
    if ((await focused()) || (await locator.answered(call, widget.owner.bus.call(widget.ref, 'grabFocus'))))
      return widget;
    // GTK 4 moves the focus only for real input. With Control, Tab leaves a text view instead of typing into it.
    const stops = widget.path[0]!.descendants();
    const views = stops.filter((one) => one.has('multiLine') && one.has('editable'));
    for (let presses = 0; presses < stops.length && !(await focused()); presses++) {
      const inView = (await locator.answered(call, Promise.all(views.map(hasFocus)))).includes(true);
      await pressing(inView ? 'Control+Tab' : 'Tab')(locator.driver, call);
    }
    return widget;
  });
}

async function sendKeys(locator: WidgetSearch, call: CallContext, input: KeyInput): Promise<void> {
  await focus(locator, call);
  await input(locator.driver, call);
}

function setChecked(
  checked: boolean,
): (locator: WidgetSearch, params: Value<typeof is.CHECK>, call: CallContext) => Promise<void> {
  return async (locator, { useAction }, call) => {
    const found = await requireWidget(locator, call, 'something that can be checked', ({ role }) =>
      CHECKABLE.includes(role),
    );
    if (found.checked === checked) return;
    const widget = await (useAction ? locator.act(call) : click(locator, call));
    // The item of a menu goes with the click.
    await locator.until(call, `${locator.label} to be ${checked ? 'checked' : 'unchecked'}`, async () =>
      !(await widget.refresh()) || widget.checked === checked ? true : notYet('a click has not changed it'),
    );
  };
}

/** Firefox and Java list the options of an open combo box elsewhere in its window. */
function orInPopup(query: WidgetQuery): WidgetQuery {
  return {
    ...query,
    async select(within, previous) {
      const own = await query.select(within, previous);
      const [list] = previous;
      if (own.length > 0 || list?.role !== 'combobox') return own;
      const top = list.path[0]!;
      const boxes = list.inWebPage
        ? top.children.filter(({ role }) => role === 'combobox')
        : top
            .descendants()
            .filter(({ owner, atspiRole }) => owner.toolkit === 'java' && atspiRole === Role.popupMenu);
      return query.select(
        boxes.flatMap((box) => box.descendants()),
        previous,
      );
    },
  };
}

export const TREE_METHODS: Methods<WidgetSearch> = implement(TREE, {
  tree: (locator, { refs }, call) =>
    locator.until(call, locator.label, async () => {
      const sighting = await locator.look(call);
      if (sighting instanceof NotYet) return sighting;
      return sighting.matches.length > 0
        ? describeTree(
            sighting.matches,
            refs ? (widget) => locator.driver.refs.of(keyOf(widget.ref)) : undefined,
          )
        : notYet('nothing matches');
    }),
});

export const WIDGET_METHODS: Methods<WidgetSearch> = implement(WIDGET, {
  count: (locator, _params, call) =>
    locator.until(call, locator.label, async () => {
      const sighting = await locator.look(call);
      return sighting instanceof NotYet ? sighting : sighting.matches.length;
    }),

  isVisible: async (locator, _params, call) =>
    !((await locator.answered(call, locator.find(call))) instanceof NotYet),

  textContent: ask((widget) => widget.content()),

  inputValue: ask(
    async (widget, locator) => (await widget.value()) ?? unfit(locator, widget, 'something with a value'),
  ),

  info: ask(async (widget, { driver }) => {
    const [name, place] = await Promise.all([widget.name(), locate(driver.display.compositor, widget)]);
    const box = place?.rect && !place.doubt ? globalRect(place.pane, place.rect) : null;
    return { role: widget.role, name, ...statesOf(widget), box };
  }),

  waitFor: async (locator, { state = 'visible', text, value }, call) => {
    const wishes = [
      `be ${state}`,
      text !== undefined && `show ${show(text)}`,
      value !== undefined && `hold ${show(value)}`,
    ];
    await locator.until(call, `${locator.label} to ${wishes.filter(Boolean).join(' and ')}`, async () => {
      const sighting = await locator.look(call);
      if (sighting instanceof NotYet) return (state === 'hidden' && locator.absent) || sighting;
      if (state === 'hidden') return sighting.matches.length === 0 || notYet('it is still there');
      const widget = await locator.only(sighting);
      if (widget instanceof NotYet) return widget;
      if (!CONDITIONS[state]!(widget)) return notYet(`it is ${await describeWidget(widget)}`);
      const [shown, held = ''] = await Promise.all([
        text === undefined ? '' : widget.text(),
        value === undefined ? '' : widget.value(),
      ]);
      if (text !== undefined && !fits(shown, text, true)) return notYet(`it shows ${show(shown)}`);
      const holds = typeof value === 'string' ? held === value : fits(held, value ?? '');
      return holds || notYet(`it holds ${show(held)}`);
    });
  },

  async click(locator, { useAction, ...options }, call) {
    if (!useAction)
      return new PointerActions(locator.driver, call).click((await locator.aim(call)).point, options);
    if ((options.button ?? 'left') !== 'left' || (options.count ?? 1) !== 1)
      throw invalid('useAction stands for one click of the left button.');
    await locator.act(call);
  },

  dblclick: async (locator, options, call) =>
    new PointerActions(locator.driver, call).click((await locator.aim(call)).point, { ...options, count: 2 }),

  isEnabled: ask((widget) => widget.enabled),

  isChecked: ask((widget) => widget.checked),

  hover: async (locator, _params, call) =>
    new PointerActions(locator.driver, call).move((await locator.aim(call, { enabled: false })).point),

  tap: async (locator, _params, call) =>
    new PointerActions(locator.driver, call).tap((await locator.aim(call)).point),

  focus: (locator, _params, call) => focus(locator, call),

  type: (locator, { text }, call) => sendKeys(locator, call, typing(text)),

  press: (locator, { chord }, call) => sendKeys(locator, call, pressing(chord)),

  fill: async (locator, { text }, call) => {
    const inputs = [pressing('Control+a'), text ? typing(text) : pressing('Backspace')];
    const isField = (widget: Widget): boolean =>
      widget.has('editable') || (FIELDS.includes(widget.role) && widget.role !== 'combobox');
    const isEditable = (widget: Widget): boolean =>
      [widget, ...widget.descendants()].some(WIDGET_STATES.editable);
    await requireWidget(
      locator,
      call,
      'a text field',
      (widget) => isField(widget) || (widget.role === 'combobox' && isEditable(widget)),
    );
    await locator.until(call, locator.label, async () => {
      const found = await locator.find(call);
      return found instanceof NotYet || isEditable(found)
        ? found
        : notYet(found.enabled ? 'it is read-only' : 'it is disabled');
    });
    const widget = await focusBy(locator, call, () => click(locator, call, nearLeft));
    for (const input of inputs) await input(locator.driver, call);
    // A field may hide or change what is typed, so this is no condition. It makes the next read see the new value.
    if (widget.atspiRole !== Role.passwordText)
      await locator.reacts(call, async () => (await widget.value()) === text);
  },

  check: setChecked(true),

  uncheck: setChecked(false),

  selectOption: async (locator, { label }, call) => {
    const lists = ['combobox', 'listbox', 'list'];
    const list = await requireWidget(locator, call, 'a combo box or a list', ({ role }) =>
      lists.includes(role),
    );
    const role = list.role === 'list' ? 'listitem' : 'option';
    const drops = list.role === 'combobox';
    const shown = list.descendants().find((part) => part.role === role && part.has('showing'));
    if (drops && !list.has('expanded') && !(shown && (await locator.answered(call, shown.present()))))
      await click(locator, call, nearRight);
    const option = await click(locator.narrowed(orInPopup(byRole({ role, name: label, exact: true }))), call);
    const name = await locator.answered(call, option.name());
    if (drops)
      await locator.reacts(call, async () => {
        const box = await locator.find(call);
        return box instanceof NotYet || (!box.has('expanded') && (await box.value()) === name);
      });
  },
});
