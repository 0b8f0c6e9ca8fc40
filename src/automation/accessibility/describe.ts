/** Widgets as text: a tree to read, and the nearest candidates for a locator that has found nothing. */
import type * as Levenshtein from 'fastest-levenshtein';
import { printable } from '../../sys/foreign-text.js';
import { requireLate } from '../../sys/package.js';
import { WIDGET_STATES, type WidgetQuery } from './query.js';
import type { Widget } from './widget.js';

const CANDIDATES = 5;
const MAX_LENGTH = 200;
const VALUED = ['textbox', 'searchbox', 'combobox', 'spinbutton', 'slider', 'progressbar', 'meter'];

const quoted = (text: string): string =>
  printable(JSON.stringify(text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text));

/** Such as `checkbox "Gift wrap" [checked]`. */
export async function describeWidget(widget: Widget): Promise<string> {
  const [name, value] = await Promise.all([
    widget.name(),
    VALUED.includes(widget.role) ? widget.value() : undefined,
  ]);
  const states = Object.entries(WIDGET_STATES).flatMap(([state, holds]) =>
    state !== 'editable' && holds(widget) ? ` [${state}]` : [],
  );
  return `${widget.role}${name ? ` ${quoted(name)}` : ''}${states.join('')}${value ? `: ${quoted(value)}` : ''}`;
}

/** `above` is the name of the nearest ancestor that is listed. */
async function linesOf(widget: Widget, above: string): Promise<string[]> {
  const name = await widget.name();
  const tells = widget.role === 'generic' || widget.role === 'text' ? name !== '' && name !== above : true;
  const inner = await Promise.all(widget.children.map((child) => linesOf(child, tells ? name : above)));
  if (!tells) return inner.flat();
  return [`- ${await describeWidget(widget)}`, ...inner.flat().map((line) => `  ${line}`)];
}

/** One line for each widget. Boxes without a name are left out, as is a text that only repeats the name above it. */
export async function describeTree(tops: readonly Widget[]): Promise<string> {
  return (await Promise.all(tops.map((top) => linesOf(top, '')))).flat().join('\n');
}

/** The widgets that are most like what was sought: by their name first, and then by their role. */
export async function describeNearest(
  widgets: readonly Widget[],
  sought: WidgetQuery['sought'] = {},
): Promise<string[]> {
  const { distance } = requireLate('fastest-levenshtein') as typeof Levenshtein;
  const wanted = (sought.name instanceof RegExp ? sought.name.source : sought.name)
    ?.toLowerCase()
    .slice(0, MAX_LENGTH);
  const scored = await Promise.all(
    widgets
      .filter(({ role }) => role !== 'generic')
      .map(async (widget) => {
        const name = (await widget.name()).toLowerCase().slice(0, MAX_LENGTH);
        const apart = !wanted
          ? Number(!name)
          : name.includes(wanted)
            ? 0
            : distance(name, wanted) / Math.max(name.length, wanted.length);
        return { widget, score: apart + (widget.role === sought.role ? 0 : 0.3) };
      }),
  );
  const nearest = scored.sort((a, b) => a.score - b.score).slice(0, CANDIDATES);
  return Promise.all(nearest.map(({ widget }) => describeWidget(widget)));
}
