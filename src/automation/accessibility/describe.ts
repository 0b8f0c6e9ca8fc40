/** Widgets as text: a tree to read, and the nearest candidates for a locator that has found nothing. */
import type * as Levenshtein from 'fastest-levenshtein';
import { printable } from '../../sys/foreign-text.js';
import { requireLate } from '../../sys/package.js';
import { WIDGET_STATES, type WidgetQuery } from './query.js';
import { normalized, type Widget } from './widget.js';

const CANDIDATES = 5;
const MAX_LENGTH = 200;
const VALUED = ['textbox', 'searchbox', 'combobox', 'spinbutton', 'slider', 'progressbar', 'meter'];

const quoted = (text: string): string =>
  printable(JSON.stringify(text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text));

/** A widget as `tree` shows it. */
export interface TreeNode {
  readonly widget: Widget;
  readonly role: string;
  readonly name: string;
  readonly states: readonly string[];
  /** The value of a field, or the text of a paragraph or a cell where the name and the children do not show that. */
  readonly value: string;
  readonly children: readonly TreeNode[];
}

async function nodeOf(widget: Widget, children: readonly TreeNode[] = []): Promise<TreeNode> {
  const { role } = widget;
  const name = await widget.name();
  const inChildren = children.some((child) => child.role === 'text');
  const own = widget.inWebPage
    ? !inChildren && (await widget.hasOwnWords()) && (await widget.text())
    : widget.holdsText && (await widget.ownText());
  const shown = normalized(own || '');
  const value = VALUED.includes(role) ? await widget.value() : name === shown ? '' : shown;
  const states = Object.entries(WIDGET_STATES).flatMap(([state, holds]) =>
    state !== 'editable' && holds(widget) ? state : [],
  );
  return { widget, role, name, states, value: value ?? '', children };
}

function lineOf({ role, name, states, value }: TreeNode, ref?: string): string {
  const marks = [...states, ...(ref ? [`ref=${ref}`] : [])].map((mark) => ` [${mark}]`).join('');
  return `${role}${name ? ` ${quoted(name)}` : ''}${marks}${value ? `: ${quoted(value)}` : ''}`;
}

/** Such as `checkbox "Gift wrap" [checked]`. */
export async function describeWidget(widget: Widget): Promise<string> {
  return lineOf(await nodeOf(widget));
}

/** Boxes without a name are left out, as is a text that only repeats `above`, the name of the nearest ancestor that is listed. */
export async function nodesOf(widget: Widget, above = ''): Promise<TreeNode[]> {
  const name = await widget.name();
  const isPlain = widget.role === 'generic' || widget.role === 'text';
  const tells = !isPlain || (name !== '' && name !== above) || (name === '' && (await widget.hasOwnWords()));
  const listed = tells && (await widget.present());
  const inner = (
    await Promise.all(widget.children.map((child) => nodesOf(child, listed ? name : above)))
  ).flat();
  return listed ? [await nodeOf(widget, inner)] : inner;
}

/** One line for each widget. `refOf` gives the references to show. */
export async function describeTree(
  tops: readonly Widget[],
  refOf?: (widget: Widget) => string,
): Promise<string> {
  const lines: string[] = [];
  function add(node: TreeNode, indent: string): void {
    lines.push(`${indent}- ${lineOf(node, refOf?.(node.widget))}`);
    for (const child of node.children) add(child, `${indent}  `);
    if (node.widget.incomplete) lines.push(`${indent}  # It has more widgets than are read.`);
  }
  for (const node of (await Promise.all(tops.map((top) => nodesOf(top)))).flat()) add(node, '');
  return lines.join('\n');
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
  const nearest: Widget[] = [];
  for (const { widget } of scored.sort((a, b) => a.score - b.score))
    if ((await widget.present()) && nearest.push(widget) === CANDIDATES) break;
  return Promise.all(nearest.map(describeWidget));
}
