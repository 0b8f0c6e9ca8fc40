/** The steps of a widget locator, with Playwright's meanings: by role, by text, and by position. */
import { show } from '../../sys/options.js';
import type { ParamsOf } from '../api/call.js';
import type { SELECTORS } from '../api/calls.js';
import { Role } from './roles.js';
import { normalized, type Widget } from './widget.js';

export interface WidgetQuery {
  /** As a test would write it. */
  readonly label: string;
  /** What it looks for, to which the nearest widgets are shown when nothing matches. */
  readonly sought?: { readonly role?: string; readonly name?: string | RegExp };
  /** `within` are the widgets that are searched, and `previous` those that the step before has found. */
  select(within: readonly Widget[], previous: readonly Widget[]): Widget[] | Promise<Widget[]>;
}

/** The states that a test can ask about. */
export const WIDGET_STATES = {
  checked: (widget: Widget) => widget.checked,
  disabled: (widget: Widget) => !widget.enabled,
  editable: (widget: Widget) => widget.has('editable') && !widget.has('readOnly'),
  expanded: (widget: Widget) => widget.has('expanded'),
  focused: (widget: Widget) => widget.has('focused'),
  pressed: (widget: Widget) =>
    widget.has('pressed') || (widget.atspiRole === Role.toggleButton && widget.checked),
  selected: (widget: Widget) => widget.has('selected'),
};

type States = Record<keyof typeof WIDGET_STATES, boolean>;

export function statesOf(widget: Widget): States {
  return Object.fromEntries(
    Object.entries(WIDGET_STATES).map(([name, holds]) => [name, holds(widget)]),
  ) as States;
}

/** A string matches any part of the text in any case, unless `exact`. Runs of white space count as one space. */
export function fits(text: string, pattern: string | RegExp, exact = false): boolean {
  if (typeof pattern !== 'string') return text.search(pattern) >= 0;
  return exact
    ? text === normalized(pattern)
    : text.toLowerCase().includes(normalized(pattern).toLowerCase());
}

async function filtered(
  widgets: readonly Widget[],
  keep: (widget: Widget) => Promise<boolean>,
): Promise<Widget[]> {
  const verdicts = await Promise.all(widgets.map(keep));
  return widgets.filter((_, index) => verdicts[index]);
}

/** Some toolkits list widgets that have never been laid out, such as those of a page that is not shown. */
async function hasSize(widget: Widget): Promise<boolean> {
  const size = await widget.extents();
  return !!size && size.width > 0 && size.height > 0 && size.width * size.height > 1;
}

const spell = (method: string, first: unknown, options: object): string =>
  `${method}(${[first, ...(Object.keys(options).length > 0 ? [options] : [])].map(show).join(', ')})`;

export function byRole({ role, ...options }: ParamsOf<typeof SELECTORS.getByRole>): WidgetQuery {
  const { name, exact, ...filters } = options;
  const hasRole = (widget: Widget): boolean =>
    widget.role === role ||
    (role === 'alertdialog' && widget.role === 'dialog' && widget.atspiRole === Role.alert);
  const hasStates = (widget: Widget): boolean =>
    Object.entries(filters).every(
      ([state, wanted]) => WIDGET_STATES[state as keyof States](widget) === wanted,
    );
  return {
    label: spell('getByRole', role, options),
    sought: { role, name },
    select: (within) =>
      filtered(
        within.filter((widget) => hasRole(widget) && hasStates(widget)),
        async (widget) => (name === undefined || fits(await widget.name(), name, exact)) && hasSize(widget),
      ),
  };
}

export function byText({ text, ...options }: ParamsOf<typeof SELECTORS.getByText>): WidgetQuery {
  return {
    label: spell('getByText', text, options),
    sought: { name: text },
    async select(within) {
      // Only a web page spreads one text over several widgets.
      const showing = await filtered(within, async (widget) => {
        const shown = widget.inWebPage ? await widget.text() : normalized(await widget.ownText());
        return shown !== '' && fits(shown, text, options.exact) && hasSize(widget);
      });
      const outer = new Set(showing.flatMap(({ path }) => path.slice(0, -1)));
      return showing.filter((widget) => !outer.has(widget));
    },
  };
}

export function byIndex(index: number): WidgetQuery {
  const label = { 0: 'first()', [-1]: 'last()' }[index] ?? `nth(${index})`;
  return { label, select: (_within, previous) => previous.slice(index).slice(0, 1) };
}
