/** The steps of a widget locator, with Playwright's meanings: by role, by text, and by position. */
import { show } from '../../sys/options.js';
import type { ParamsOf } from '../api/call.js';
import type { SELECTORS } from '../api/calls.js';
import { keyOf } from './atspi.js';
import { ariaRoleOf, NAMED_BY_CONTENT, Role } from './roles.js';
import { FIELDS, normalized, type Widget } from './widget.js';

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

const spell = (method: string, first: unknown, options: object): string =>
  `${method}(${[first, ...(Object.keys(options).length > 0 ? [options] : [])].map(show).join(', ')})`;

export function byRole({ role, ...options }: ParamsOf<typeof SELECTORS.getByRole>): WidgetQuery {
  const { name, exact, ...filters } = options;
  const hasRole = (widget: Widget): boolean =>
    widget.role === role ||
    (role === 'window' && widget.role === 'dialog' && ariaRoleOf(widget.atspiRole) === role) ||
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
        async (widget) => (name === undefined || fits(await widget.name(), name, exact)) && widget.present(),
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
        return shown !== '' && fits(shown, text, options.exact) && widget.present();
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

/** These show their own label. */
const SELF_LABELLED = ['checkbox', 'radio', 'switch'];

export function byLabel({ text, ...options }: ParamsOf<typeof SELECTORS.getByLabel>): WidgetQuery {
  async function isLabelled(widget: Widget): Promise<boolean> {
    const { role, parent } = widget;
    if (!parent || role === 'text' || role === 'document') return false;
    const [name, label] = await Promise.all([widget.name(), widget.label()]);
    // A name that is only the text that it shows is no label.
    const given =
      !NAMED_BY_CONTENT.has(role) || SELF_LABELLED.includes(role) || name !== (await widget.text());
    const labels = [normalized(label), given ? name : ''];
    return labels.some((one) => one !== '' && fits(one, text, options.exact)) && widget.present();
  }
  return {
    label: spell('getByLabel', text, options),
    sought: { name: text },
    async select(within) {
      // The parts of a control, such as the field of a spin button, may repeat its label.
      const found = new Set(await filtered(within, isLabelled));
      return [...found].filter(
        ({ path }) => !path.slice(0, -1).some((outer) => found.has(outer) && FIELDS.includes(outer.role)),
      );
    },
  };
}

/** Applies the queries one after another. `missed` hears of the first that finds nothing. */
export async function runQueries(
  queries: readonly WidgetQuery[],
  within: readonly Widget[],
  missed?: (query: WidgetQuery, searched: readonly Widget[]) => void,
): Promise<readonly Widget[]> {
  let matches: readonly Widget[] = [];
  for (const query of queries) {
    matches = await query.select(within, matches);
    if (matches.length === 0) {
      missed?.(query, within);
      break;
    }
    const outermost = new Set(matches);
    within = matches.flatMap((one) =>
      one.path.slice(0, -1).some((outer) => outermost.has(outer)) ? [] : one.descendants(),
    );
  }
  return matches;
}

export interface Filter {
  readonly hasText?: string | RegExp;
  readonly hasNotText?: string | RegExp;
  readonly has?: readonly WidgetQuery[];
  readonly hasNot?: readonly WidgetQuery[];
}

export function byFilter(filter: Filter): WidgetQuery {
  const { hasText, hasNotText, has, hasNot } = filter;
  const holds = async (widget: Widget, queries: readonly WidgetQuery[]): Promise<boolean> =>
    (await runQueries(queries, widget.descendants())).length > 0;
  const parts = Object.entries(filter).flatMap(([name, value]: [string, Filter[keyof Filter]]) =>
    value === undefined
      ? []
      : `${name}: ${Array.isArray(value) ? (value as WidgetQuery[]).map(({ label }) => label).join('.') : show(value)}`,
  );
  return {
    label: `filter({ ${parts.join(', ')} })`,
    select: (_within, previous) =>
      filtered(
        previous,
        async (widget) =>
          (hasText === undefined || fits(await widget.text(), hasText)) &&
          (hasNotText === undefined || !fits(await widget.text(), hasNotText)) &&
          (!has || (await holds(widget, has))) &&
          !(hasNot && (await holds(widget, hasNot))),
      ),
  };
}

/** `key` is unset if the reference is not known. */
export function byRef(ref: string, key: string | undefined): WidgetQuery {
  return {
    label: `getByRef(${show(ref)})`,
    select: (within) => within.filter((widget) => keyOf(widget.ref) === key),
  };
}
