/** Reads the widgets of windows from their programs. All calls of one level of the tree are under way at once. */
import type { Compositor } from '../../compositor/compositor.js';
import { ORIGIN } from '../../graphics/geometry.js';
import type { CallContext } from '../server/call-context.js';
import {
  findLockScreens,
  findPanels,
  findWindows,
  type Pane,
  pidOf,
  withPopups,
} from '../targets/windows.js';
import { isNull, keyOf } from './atspi.js';
import type { AccessibilityBus, Application } from './bus.js';
import { WidgetCache } from './cache.js';
import { cellsInView } from './cells.js';
import type { ObjectRef } from './dbus.js';
import { fit } from './fit.js';
import { middleOf } from './place.js';
import { ARIA_ROLES, Role } from './roles.js';
import { Widget, type WidgetOwner, WINDOW_COORDINATES } from './widget.js';

/** A program may describe a tree without end, or a table with millions of cells. */
const [MAX_WIDGETS, MAX_DEPTH, MAX_CELLS] = [50_000, 200, 2000];
/** A table that is wider than this is a spreadsheet, and its first cells are of no more use than any others. */
const MAX_COLUMNS = 200;
/** Pixels by which a top-level widget may differ from the popup that it is. */
const POPUP_SLACK = 16;

const TOOLKITS: Readonly<Record<string, WidgetOwner['toolkit']>> = {
  gtk: 'gtk3',
  GTK: 'gtk4',
  Qt: 'qt',
  Chromium: 'chromium',
  'J2SE-access-bridge': 'java',
};
/** In a web page, each of these stands for several of ARIA's roles. */
const VAGUE_ROLES: readonly number[] = [
  Role.panel,
  Role.scrollPane,
  Role.table,
  Role.tableCell,
  Role.toggleButton,
  Role.dialog,
  Role.alert,
  Role.entry,
  Role.landmark,
];
const SCROLLED: readonly number[] = [Role.viewport, Role.table, Role.treeTable];

/** Whether it is where another process's widgets are embedded, as in a WebKitGTK view. */
function isSocket(widget: Widget): boolean {
  return widget.atspiRole === Role.filler && widget.stateless;
}

/** GTK 4 makes a menu button of two buttons, one inside the other. To a user they are one. */
async function mergeButtons(outer: Widget): Promise<void> {
  const inner = outer.role === 'button' && outer.children.find(({ role }) => role === 'button');
  if (!inner || outer.owner.toolkit !== 'gtk4') return;
  const [ownName, innerName] = await Promise.all([outer.ownName(), inner.ownName()]);
  (innerName || !ownName ? outer : inner).merged = true;
}

/** Whether a user could not see it even by scrolling. */
function isHidden(widget: Widget): boolean {
  const { parent, owner } = widget;
  // WebKit calls neither its plug nor the scroll pane in that visible.
  if (isSocket(widget) || (owner.toolkit === 'embedded' && widget.atspiRole === Role.scrollPane))
    return false;
  // Qt calls a cell invisible that is only scrolled out of view.
  if (!widget.has('visible')) return !(owner.toolkit === 'qt' && parent?.has('managesDescendants'));
  if (widget.has('showing')) return false;
  // Java shows whatever can be scrolled to, except in a list. A page that is not showing is in another tab.
  if (owner.toolkit === 'java') return !parent?.has('managesDescendants');
  if (owner.toolkit !== 'gtk3')
    return widget.atspiRole === Role.documentWeb && !widget.inWebPage && owner === parent?.owner;
  // GTK 3 says the same of what is scrolled away, and of a closed menu or another tab's page.
  if (parent?.atspiRole === Role.menu || (parent?.atspiRole === Role.pageTab && !parent.has('selected')))
    return true;
  return !widget.path.some(({ atspiRole }) => SCROLLED.includes(atspiRole));
}

/** An older GTK 4 never says what is showing. Its stacks and their pages are panels like any other. */
function mayBeOldStack(widget: Widget): boolean {
  return widget.owner.toolkit === 'gtk4' && !widget.has('showing') && widget.atspiRole === Role.panel;
}

/** Such a stack lists all of its pages, and only the one that is shown contains any point. */
async function isHiddenPage(page: Widget, [content, ...more]: readonly Widget[]): Promise<boolean> {
  const { bus } = page.owner;
  if (!mayBeOldStack(page) || !content || more.length > 0) return false;
  // A page is no widget, and so has no place.
  if (await page.extents()) return false;
  const extents = await content.extents();
  const { x, y } = extents ? middleOf(extents) : ORIGIN;
  return (await bus.call(content.ref, 'contains', x, y, WINDOW_COORDINATES)) === false;
}

class TreeReader {
  readonly #seen = new Set<string>();
  /** How many children have been asked for one by one. */
  #asked = 0;

  constructor(
    private readonly owner: WidgetOwner,
    private readonly cache: WidgetCache,
  ) {}

  /** Those of `refs` that are not hidden, without their children. */
  async read(refs: readonly ObjectRef[], parent?: Widget): Promise<Widget[]> {
    const fresh = refs.filter((ref) => {
      const known = this.#seen.size;
      if (known >= MAX_WIDGETS && parent) parent.incomplete = true;
      return known < MAX_WIDGETS && !isNull(ref) && this.#seen.add(keyOf(ref)).size > known;
    });
    const widgets = await Promise.all(fresh.map((ref) => this.#readOne(ref, parent)));
    return widgets.filter((widget): widget is Widget => !!widget && !isHidden(widget));
  }

  async expand(widget: Widget, depth = 0): Promise<void> {
    if (depth >= MAX_DEPTH) return void (widget.incomplete = true);
    const children = await this.read(
      (isSocket(widget) ? undefined : this.cache.childrenOf(widget.ref)) ?? (await this.#childrenOf(widget)),
      widget,
    );
    widget.children = (await isHiddenPage(widget, children)) ? [] : children;
    await Promise.all(widget.children.map((child) => this.expand(child, depth + 1)));
    widget.incomplete ||= this.owner.bus.exhausted;
    await mergeButtons(widget);
  }

  async #readOne(ref: ObjectRef, parent: Widget | undefined): Promise<Widget | undefined> {
    const { bus } = this.owner;
    const owner = !parent
      ? this.owner
      : ref[0] === parent.ref[0]
        ? parent.owner
        : { bus, toolkit: 'embedded' as const };
    const known = this.cache.describe(ref);
    if (known) return new Widget(owner, ref, parent, known.role, known.states, known.name);
    const [role, states] = await Promise.all([bus.call(ref, 'role'), bus.call(ref, 'states')]);
    if (role === undefined || !states) return undefined;
    const widget = new Widget(owner, ref, parent, role, states);
    if (VAGUE_ROLES.includes(role) && widget.inWebPage) {
      const given = (await bus.call(ref, 'attributes'))?.['xml-roles'];
      widget.knownRole = ARIA_ROLES.find((name) => name === given);
    }
    return widget;
  }

  async #childrenOf(widget: Widget): Promise<ObjectRef[]> {
    const { bus } = this.owner;
    // An older GTK 4 leaves out the pages of a stack unless they are asked for one by one.
    const byIndex = mayBeOldStack(widget) || isSocket(widget);
    const count =
      byIndex || widget.has('managesDescendants')
        ? await bus.number(widget.ref, 'Accessible', 'ChildCount')
        : 0;
    if (!count || (count <= MAX_CELLS && !byIndex)) return (await bus.call(widget.ref, 'children')) ?? [];
    const shown = byIndex || this.#asked >= MAX_WIDGETS ? [] : await cellsInView(bus, widget);
    const wide = shown.length > 0 && ((await bus.number(widget.ref, 'Table', 'NColumns')) ?? 0) > MAX_COLUMNS;
    const length = wide ? 0 : Math.max(Math.min(count, MAX_CELLS, MAX_WIDGETS - this.#asked), 0);
    this.#asked += length + shown.length;
    widget.incomplete = length < count;
    const first = await Promise.all(
      Array.from({ length }, (_, index) => bus.call(widget.ref, 'childAt', index)),
    );
    // A toolkit may make a new object each time that it is asked for a cell.
    const indices = length > 0 ? await Promise.all(shown.map((cell) => bus.call(cell, 'index'))) : [];
    return [...first.filter((ref) => !!ref), ...shown.filter((_, at) => (indices[at] ?? length) >= length)];
  }
}

/** Nothing links a top-level widget to a Wayland surface, so they are paired by size, title and focus: the best fit first. */
async function pair(
  compositor: Compositor,
  tops: readonly Widget[],
  panes: readonly Pane[],
  scale?: number,
): Promise<void> {
  const pairs = await Promise.all(
    tops.map(async (top) => {
      const [extents, name] = await Promise.all([top.knownExtents(), top.ownName()]);
      top.scale = scale;
      return panes.flatMap((pane) => {
        const distance = extents ? fit(compositor, pane, extents, scale).distance : Infinity;
        if (pane.view !== pane.view.root)
          return distance <= POPUP_SLACK ? { top, pane, cost: distance + 1 } : [];
        const title = pane.window?.title ?? name;
        const titleCost = name === title ? 0 : name.startsWith(title) ? 8 : 40;
        const active = compositor.desktop.active === pane.window;
        return {
          top,
          pane,
          cost: Math.min(distance, 1000) + titleCost + Number(active !== top.has('active')) / 2,
        };
      });
    }),
  );
  const taken = new Set<Pane>();
  for (const { top, pane } of pairs.flat().sort((a, b) => a.cost - b.cost)) {
    if (top.pane || taken.has(pane)) continue;
    top.pane = pane;
    taken.add(pane);
  }
}

function isPopup({ pane }: Widget): boolean {
  return pane?.view !== pane?.view.root;
}

export function allPanes(compositor: Compositor): Pane[] {
  return [findWindows, findPanels, findLockScreens].flatMap((find) => find(compositor));
}

export interface WidgetForest {
  /** The top-level widgets of the panes that were asked for and of their popups, with all that is in them. */
  readonly tops: readonly Widget[];
  /** The other top-level widgets of the same programs, without their children. */
  readonly others: readonly Widget[];
}

/** Only the programs that own `panes` are asked. */
export async function readForest(
  accessibility: AccessibilityBus,
  call: CallContext,
  compositor: Compositor,
  panes: readonly Pane[],
): Promise<WidgetForest> {
  const bus = accessibility.open(call);
  const isWanted = ({ pane }: Widget): boolean => panes.some(({ view }) => view.root === pane?.view.root);

  async function readApplication({ root, pid }: Application): Promise<Widget[]> {
    const [toolkit, refs = []] = await Promise.all([
      bus.string(root, 'Application', 'ToolkitName'),
      bus.call(root, 'children'),
    ]);
    const dialect = Object.hasOwn(TOOLKITS, toolkit) ? TOOLKITS[toolkit]! : 'other';
    const cache = dialect === 'gtk3' ? await WidgetCache.read(bus, root) : new WidgetCache();
    const reader = new TreeReader({ bus, toolkit: dialect }, cache);
    const tops = await reader.read(refs);
    const own = allPanes(compositor).filter((pane) => pidOf(pane) === pid);
    const withOwnPopups = own.flatMap(withPopups);
    await pair(compositor, tops, withOwnPopups);
    // A popup in unusual units is known only once its window has shown what those are.
    const window = tops.find((top) => top.pane && !isPopup(top));
    const extents = await window?.knownExtents();
    const free = withOwnPopups.filter(
      (pane) => !own.includes(pane) && !tops.some((top) => top.pane === pane),
    );
    if (extents)
      await pair(
        compositor,
        tops.filter((top) => !top.pane),
        free,
        fit(compositor, window!.pane!, extents).scale,
      );
    // Chromium builds the tree of a page only once someone has asked for more than a screen magnifier would.
    if (dialect === 'chromium') await Promise.all(tops.map(({ ref }) => bus.call(ref, 'attributes')));
    // GTK 3 lists the menu of a combo box twice. It counts where it belongs, and not as a top-level widget.
    const wanted = tops.filter(isWanted);
    await Promise.all(wanted.filter((top) => !isPopup(top)).map((top) => reader.expand(top)));
    await Promise.all(wanted.filter(isPopup).map((top) => reader.expand(top)));
    return tops.filter((top) => !isPopup(top) || top.descendants().some(({ role }) => role !== 'menu'));
  }

  const applications = (await accessibility.applications()).filter(({ pid }) =>
    panes.some((pane) => pidOf(pane) === pid),
  );
  const all = (await Promise.all(applications.map(readApplication))).flat();
  return { tops: all.filter(isWanted), others: all.filter((top) => top.pane && !isWanted(top)) };
}
