/** What a test can do to a widget, and ask of it. Actions use real input, at the widget's real place. */
import type { Point, Rect } from '../../graphics/geometry.js';
import { systemClock } from '../../sys/clock.js';
import { WaygateError } from '../../sys/errors.js';
import { oneOf, show, TEXT } from '../../sys/options.js';
import { PATTERN } from '../checks.js';
import { CHORDS, type KeyInput, pressing, typing } from '../input/keyboard.js';
import { action, type Method, type Methods, read, untimed, wait } from '../server/method.js';
import { PICTURE_METHODS } from '../pictures/pictures.js';
import { CLICK, PointerActions } from '../input/pointer.js';
import { NotYet, type Step } from '../server/call-context.js';
import { describeTree, describeWidget } from './describe.js';
import { globalRect, notYet, type WidgetSearch } from './search.js';
import { locate, middleOf } from './place.js';
import { byRole, fits, WIDGET_STATES } from './query.js';
import { Role } from './roles.js';
import type { Widget } from './widget.js';

/** How long a program gets to show the effect of an input, in milliseconds, where it need not show any. */
const REACTION = 1000;
const CHECKABLE = ['checkbox', 'radio', 'switch', 'menuitemcheckbox', 'menuitemradio', 'button'];
const FIELDS = ['textbox', 'searchbox', 'spinbutton', 'combobox'];

const CONDITIONS: Readonly<Record<string, (widget: Widget) => boolean>> = {
  ...WIDGET_STATES,
  visible: () => true,
  enabled: (widget) => widget.enabled,
  unchecked: (widget) => !widget.checked,
  collapsed: (widget) => !widget.has('expanded'),
};

function the(locator: WidgetSearch, step: Step): Promise<Widget> {
  return locator.until(step, locator.label, () => locator.find(step));
}

function ask<T>(question: (widget: Widget, locator: WidgetSearch) => T | Promise<T>): Method<WidgetSearch> {
  return read({}, {}, (locator, _params, step) =>
    locator.until(step, locator.label, async () => {
      const widget = await locator.find(step);
      return widget instanceof NotYet ? widget : question(widget, locator);
    }),
  );
}

async function unfit({ label }: WidgetSearch, widget: Widget, wanted: string): Promise<never> {
  throw new WaygateError(
    'testing.wrong-widget',
    `${label} must be ${wanted}, and is: ${await describeWidget(widget)}.`,
  );
}

/** Returns the widget, once it has one of those roles. */
async function having(
  locator: WidgetSearch,
  step: Step,
  wanted: string,
  holds: (widget: Widget) => boolean,
): Promise<Widget> {
  const widget = await the(locator, step);
  return holds(widget) ? widget : locator.answered(step, unfit(locator, widget, wanted));
}

/** Whether `holds` comes true within the time that a program gets to react. */
async function soon(locator: WidgetSearch, step: Step, holds: () => Promise<boolean>): Promise<boolean> {
  const end = systemClock.now() + REACTION;
  while (!(await locator.answered(step, holds()))) {
    if (systemClock.now() > end) return false;
    await step.pause(10);
  }
  return true;
}

async function click(locator: WidgetSearch, step: Step, spot = middleOf): Promise<Widget> {
  const { widget, point } = await locator.aim(step, { spot });
  await new PointerActions(locator.driver, step).click(point, {});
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
async function focusBy(locator: WidgetSearch, step: Step, attempt: () => Promise<Widget>): Promise<Widget> {
  return step.until(`${locator.label} to get the focus`, async () => {
    const widget = await attempt();
    return (await soon(locator, step, () => hasFocus(widget))) ? widget : notYet('it has not taken it');
  });
}

async function focus(locator: WidgetSearch, step: Step): Promise<void> {
  await focusBy(locator, step, async () => {
    const { widget } = await locator.aim(step);
    const focused = (): Promise<boolean> => locator.answered(step, hasFocus(widget));
    if ((await focused()) || (await locator.answered(step, widget.owner.bus.call(widget.ref, 'grabFocus'))))
      return widget;
    // GTK 4 moves the focus only for real input. With Control, Tab leaves a text view instead of typing into it.
    const stops = widget.path[0]!.descendants();
    const views = stops.filter((one) => one.has('multiLine') && one.has('editable'));
    for (let presses = 0; presses < stops.length && !(await focused()); presses++) {
      const inView = (await locator.answered(step, Promise.all(views.map(hasFocus)))).includes(true);
      await pressing(inView ? 'Control+Tab' : 'Tab')(locator.driver, step);
    }
    return widget;
  });
}

async function sendKeys(locator: WidgetSearch, step: Step, input: KeyInput): Promise<void> {
  await focus(locator, step);
  await input(locator.driver, step);
}

function setChecked(checked: boolean): Method<WidgetSearch> {
  return action({}, {}, async (locator, _params, step) => {
    const found = await having(locator, step, 'something that can be checked', ({ role }) =>
      CHECKABLE.includes(role),
    );
    if (found.checked === checked) return;
    const widget = await click(locator, step);
    // The item of a menu goes with the click.
    await locator.until(step, `${locator.label} to be ${checked ? 'checked' : 'unchecked'}`, async () =>
      !(await widget.refresh()) || widget.checked === checked ? true : notYet('a click has not changed it'),
    );
  });
}

/** Of a window, a display or a widget. */
export const TREE: Method<WidgetSearch> = read({}, {}, (locator, _params, step) =>
  locator.until(step, locator.label, async () => {
    const sighting = await locator.look(step);
    if (sighting instanceof NotYet) return sighting;
    return sighting.matches.length > 0 ? describeTree(sighting.matches) : notYet('nothing matches');
  }),
);

export const WIDGET_METHODS: Methods<WidgetSearch> = {
  ...PICTURE_METHODS,

  label: untimed({}, {}, ({ label }) => label),

  tree: TREE,

  count: read({}, {}, (locator, _params, step) =>
    locator.until(step, locator.label, async () => {
      const sighting = await locator.look(step);
      return sighting instanceof NotYet ? sighting : sighting.matches.length;
    }),
  ),

  isVisible: read(
    {},
    {},
    async (locator, _params, step) => !((await locator.answered(step, locator.find(step))) instanceof NotYet),
  ),

  textContent: ask((widget) => (widget.role === 'textbox' ? widget.value() : widget.text())),

  inputValue: ask(
    async (widget, locator) => (await widget.value()) ?? unfit(locator, widget, 'something with a value'),
  ),

  info: ask(async (widget, { driver }) => {
    const [name, place] = await Promise.all([widget.name(), locate(driver.display.compositor, widget)]);
    const states = Object.entries(WIDGET_STATES).map(([state, holds]) => [state, holds(widget)] as const);
    const box = place?.rect ? globalRect(place.pane, place.rect) : null;
    return { role: widget.role, name, ...Object.fromEntries(states), box };
  }),

  waitFor: wait(
    {},
    { state: oneOf([...Object.keys(CONDITIONS), 'hidden']), text: PATTERN, value: PATTERN },
    async (locator, { state = 'visible', text, value }, step) => {
      const wishes = [
        `be ${state}`,
        text !== undefined && `show ${show(text)}`,
        value !== undefined && `hold ${show(value)}`,
      ];
      await locator.until(step, `${locator.label} to ${wishes.filter(Boolean).join(' and ')}`, async () => {
        const sighting = await locator.look(step);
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
  ),

  click: action({}, CLICK, async (locator, options, step) =>
    new PointerActions(locator.driver, step).click((await locator.aim(step)).point, options),
  ),

  hover: action({}, {}, async (locator, _params, step) =>
    new PointerActions(locator.driver, step).move((await locator.aim(step, { enabled: false })).point),
  ),

  tap: action({}, {}, async (locator, _params, step) =>
    new PointerActions(locator.driver, step).tap((await locator.aim(step)).point),
  ),

  focus: action({}, {}, (locator, _params, step) => focus(locator, step)),

  type: action({ text: TEXT }, {}, (locator, { text }, step) => sendKeys(locator, step, typing(text))),

  press: action({ chord: CHORDS }, {}, (locator, { chord }, step) =>
    sendKeys(locator, step, pressing(chord)),
  ),

  fill: action({ text: TEXT }, {}, async (locator, { text }, step) => {
    const inputs = [pressing('Control+a'), text ? typing(text) : pressing('Backspace')];
    const isField = (widget: Widget): boolean =>
      widget.has('editable') || (FIELDS.includes(widget.role) && widget.role !== 'combobox');
    const isEditable = (widget: Widget): boolean =>
      [widget, ...widget.descendants()].some(WIDGET_STATES.editable);
    await having(
      locator,
      step,
      'a text field',
      (widget) => isField(widget) || (widget.role === 'combobox' && isEditable(widget)),
    );
    await locator.until(step, locator.label, async () => {
      const found = await locator.find(step);
      return found instanceof NotYet || isEditable(found)
        ? found
        : notYet(found.enabled ? 'it is read-only' : 'it is disabled');
    });
    const widget = await focusBy(locator, step, () => click(locator, step, nearLeft));
    for (const input of inputs) await input(locator.driver, step);
    // A field may hide or change what is typed, so this is no condition. It makes the next read see the new value.
    if (widget.atspiRole !== Role.passwordText)
      await soon(locator, step, async () => (await widget.value()) === text);
  }),

  check: setChecked(true),

  uncheck: setChecked(false),

  selectOption: action({ label: PATTERN }, {}, async (locator, { label }, step) => {
    const lists = ['combobox', 'listbox', 'list'];
    const list = await having(locator, step, 'a combo box or a list', ({ role }) => lists.includes(role));
    const role = list.role === 'list' ? 'listitem' : 'option';
    const drops = list.role === 'combobox';
    if (
      drops &&
      !list.descendants().some((part) => part.role === role && part.has('showing')) &&
      !list.has('expanded')
    )
      await click(locator, step, nearRight);
    const option = await click(locator.narrowed(byRole({ role, name: label, exact: true })), step);
    const name = await locator.answered(step, option.name());
    if (drops)
      await soon(locator, step, async () => {
        const box = await locator.find(step);
        return box instanceof NotYet || (!box.has('expanded') && (await box.value()) === name);
      });
  }),
};
