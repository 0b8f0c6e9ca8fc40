/** Checks that input at a point would reach a widget, before any is sent. */
import { contains, isEmpty, type PointIn } from '../../graphics/geometry.js';
import { isNull, keyOf } from './atspi.js';
import { describeWidget } from './describe.js';
import type { Box, Place } from './place.js';
import { NAMED_BY_CONTENT, Role } from './roles.js';
import { FIELDS, type Widget } from './widget.js';

const MAX_STEPS = 64;
/** What these hold is drawn beside them, and not inside. */
const OPEN_ENDED: readonly number[] = [
  Role.pageTab,
  Role.pageTabList,
  Role.menu,
  Role.menuItem,
  Role.comboBox,
  Role.tableCell,
];

/** The innermost widget that the program says is at the point. Undefined if it does not say. */
async function widgetAt({ widget: outer, toView }: Box, point: PointIn<'view'>): Promise<Widget | undefined> {
  const { x, y } = toView.inverse.point(point);
  const known = new Map(outer.descendants().map((widget) => [keyOf(widget.ref), widget]));
  let found = outer;
  for (let step = 0; step < MAX_STEPS; step++) {
    const ref = await found.owner.bus.call(found.ref, 'at', Math.round(x), Math.round(y), found.coordinates);
    const inner = isNull(ref) ? undefined : known.get(keyOf(ref));
    if (!inner || inner === found) break;
    found = inner;
  }
  // On a scaled output, Firefox takes the point in other units than it gives places in.
  const rect = found === outer ? undefined : await found.extents();
  return rect && contains(rect, { x, y }) ? found : undefined;
}

/** A browser knows what is in front. Other toolkits may name any widget that lies there, so only a later control counts. */
function covers(other: Widget, widget: Widget): boolean {
  if (other.path.includes(widget) || widget.path.includes(other)) return false;
  // A click on a label goes to its control.
  if (widget.inWebPage) return !other.path.some(({ atspiRole }) => atspiRole === Role.label);
  const isControl = ({ role }: Widget): boolean =>
    FIELDS.includes(role) || (NAMED_BY_CONTENT.has(role) && role !== 'text');
  const fork = other.path.findIndex((one, index) => one !== widget.path[index]);
  const siblings = other.path[fork]!.parent!.children;
  return (
    other.path.slice(fork).some(isControl) &&
    siblings.indexOf(other.path[fork]!) > siblings.indexOf(widget.path[fork]!)
  );
}

/** Why the place that a program gives for a widget contradicts its other places, if it does. */
export async function contradiction(
  { boxes, doubt }: Place,
  point: PointIn<'view'>,
): Promise<string | undefined> {
  const { widget } = boxes.at(-1)!;
  if (doubt ?? (widget.inWebPage || widget.inPopup)) return doubt;
  const holders = boxes.slice(
    boxes.findLastIndex((box) => box.widget !== widget && OPEN_ENDED.includes(box.widget.atspiRole)) + 1,
    -1,
  );
  const apart = holders.findLast(
    ({ rect, widget }) => rect && !isEmpty(rect) && !contains(rect, point) && widget.owner.toolkit !== 'gtk4',
  );
  return apart && `its program places it outside the ${await describeWidget(apart.widget)} that holds it`;
}

/** Names the widget that would get the input in place of this one, if the program knows of one. */
export async function cover({ boxes }: Place, point: PointIn<'view'>): Promise<string | undefined> {
  const { widget, toView } = boxes.at(-1)!;
  if (widget.inPopup) return undefined;
  const page = boxes.find((box) => box.widget.atspiRole === Role.documentWeb);
  const other = await widgetAt(page ?? boxes.find((box) => box.toView === toView)!, point);
  return other && covers(other, widget) ? `${await describeWidget(other)} is in front of it` : undefined;
}
