/** Scrolls a widget into view. The wheel is the last resort, since it would also turn a slider that came under it. */
import { contains, intersection, isEmpty, type Rect, rectOf } from '../../graphics/geometry.js';
import { PointerActions } from '../input/pointer.js';
import type { CallContext } from '../server/call-context.js';
import type { Driver } from '../server/driver.js';
import { type Box, clips, middleOf, type Place } from './place.js';
import { Role } from './roles.js';
import type { Widget } from './widget.js';

const ANYWHERE = 6;
/** No toolkit scrolls further than this for one click of the wheel. */
const WHEEL_PIXELS = 120;
const MAX_PAGES = 2000;
const WHEELED: readonly number[] = [Role.list, Role.listBox, Role.table, Role.tree, Role.treeTable];

const AXES = [
  { start: 'y', length: 'height' },
  { start: 'x', length: 'width' },
] as const;
type Axis = (typeof AXES)[number];

/** A scroll bar. Its values are in pixels. */
interface Bar {
  readonly value: number;
  readonly minimum: number;
  readonly maximum: number;
  set(value: number): Promise<void>;
}

async function barOf(scroller: Widget, { length }: Axis): Promise<Bar | undefined> {
  const { bus, toolkit } = scroller.owner;
  // Qt wraps each bar in a container.
  const near = scroller.children.flatMap((child) =>
    toolkit === 'qt' && child.children.length === 1 ? child.children : child,
  );
  for (const bar of near.filter(({ atspiRole }) => atspiRole === Role.scrollBar)) {
    const size = await bar.extents();
    if (!size || size[length] <= Math.min(size.width, size.height)) continue;
    // In an older GTK 4, its child has the value.
    for (const { ref } of [bar, ...bar.children]) {
      const [value, minimum = 0, maximum = 0] = await Promise.all(
        ['CurrentValue', 'MinimumValue', 'MaximumValue'].map((name) => bus.number(ref, 'Value', name)),
      );
      if (value !== undefined)
        return {
          value,
          minimum,
          maximum,
          set: (to) => bus.setValue(ref, Math.min(Math.max(to, minimum), maximum)),
        };
    }
  }
  return undefined;
}

/** GTK 3 does not say where a widget is until it is in view, so this turns the pages until it does. */
async function search(boxes: readonly Box[]): Promise<void> {
  const lost = boxes.findIndex(({ rect }) => !rect);
  const scroller = boxes.slice(0, lost).findLast(({ widget }) => widget.atspiRole === Role.scrollPane);
  if (!scroller?.rect) return;
  const { widget } = boxes[lost]!;
  const [down, across] = await Promise.all(AXES.map((axis) => barOf(scroller.widget, axis)));
  const pages = (bar: Bar | undefined, length: number): number[] => {
    const count = bar ? Math.min(Math.ceil((bar.maximum - bar.minimum) / (length / 2)) + 1, MAX_PAGES) : 1;
    return Array.from({ length: count }, (_, page) => (bar?.minimum ?? 0) + (page * length) / 2);
  };
  for (const x of pages(across, scroller.rect.width)) {
    await across?.set(x);
    for (const y of pages(down, scroller.rect.height)) {
      await down?.set(y);
      if (!(await widget.refresh()) || widget.has('showing')) return;
    }
  }
}

/** How far to scroll for the middle of `rect` to come to that of `view`, or 0 if it is in view. */
function distance(rect: Rect, view: Rect, { start, length }: Axis): number {
  const shown =
    Math.min(rect[start] + rect[length], view[start] + view[length]) - Math.max(rect[start], view[start]);
  return shown >= Math.min(rect[length], view[length]) / 2
    ? 0
    : middleOf(rect)[start] - middleOf(view)[start];
}

/** Whether enough of it is in view to be used. */
export function inView({ boxes, rect, visible }: Place): boolean {
  const { widget } = boxes.at(-1)!;
  if (!rect || isEmpty(visible)) return false;
  return !widget.inWebPage || widget.has('showing');
}

/** Scrolls once towards the widget, unless at least half of it is in view. Returns whether it tried. */
export async function scrollTowards(driver: Driver, call: CallContext, place: Place): Promise<boolean> {
  const { pane, boxes, rect } = place;
  const { widget } = boxes.at(-1)!;
  if (!rect) return search(boxes).then(() => true);
  const whole = rectOf(pane.shell.geometry);
  if (widget.inWebPage) {
    // Any element may scroll, and nothing says which do.
    const outside = boxes.some(
      (box) => box.rect && !isEmpty(box.rect) && !contains(box.rect, middleOf(rect)),
    );
    if (inView(place) && (!outside || widget.inSelectPopup)) return false;
    await widget.owner.bus.call(widget.ref, 'scrollTo', ANYWHERE);
    return true;
  }

  const inPopup = pane.view !== pane.view.root;
  for (const box of [...boxes.slice(0, -1).reverse(), ...(inPopup ? [{ widget, rect: whole }] : [])]) {
    if (!box.rect || !(box.rect === whole || clips(box.widget))) continue;
    for (const axis of AXES) {
      const pixels = distance(rect, box.rect, axis);
      if (pixels === 0) continue;
      const bar = await barOf(box.widget, axis);
      if (bar) return bar.set(bar.value + pixels).then(() => true);
      const view = intersection(box.rect, whole);
      const wheeled =
        box.rect === whole || (box.widget.owner.toolkit === 'qt' && WHEELED.includes(box.widget.atspiRole));
      if (!wheeled || isEmpty(view)) continue;
      const pointer = new PointerActions(driver, call);
      await pointer.move(pane.view.toGlobal.point(middleOf(view)));
      await pointer.wheel({
        [axis.start]: Math.sign(pixels) * Math.max(Math.floor(Math.abs(pixels) / WHEEL_PIXELS), 1),
      });
      return true;
    }
  }
  return false;
}
