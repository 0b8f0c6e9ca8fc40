/**
 * Where the items of a Swing menu are. Java measures them from the button that opened the menu, and not from the menu.
 * Together they fill it, so they are lined up with the one open menu that has their size.
 */
import { bounds, type Point, type Rect, type RectIn, rectOf } from '../../graphics/geometry.js';
import { Mapping } from '../../graphics/mapping.js';
import { type Pane, withPopups } from '../targets/windows.js';
import { Role } from './roles.js';
import type { Widget } from './widget.js';

/** The most that a menu's border adds to its items, in logical pixels. */
const PADDING = 16;

const centerOf = ({ x, y, width, height }: Rect): Point => ({ x: x + width / 2, y: y + height / 2 });

export function isJavaMenuItem({ owner, parent, role }: Widget): boolean {
  return (
    owner.toolkit === 'java' &&
    role.startsWith('menuitem') &&
    [Role.menu, Role.popupMenu].some((one) => one === parent?.atspiRole)
  );
}

/** `toView` is the mapping of its window. Undefined unless exactly one menu fits. */
export async function menuOf(
  item: Widget,
  toView: Mapping<'toolkit', 'view'>,
): Promise<{ pane: Pane; toView: Mapping<'toolkit', 'view'> } | undefined> {
  const [top, parent] = [item.path[0]!, item.parent!];
  const extentsOf = async (widgets: Widget[]): Promise<Rect[]> =>
    (await Promise.all(widgets.map((one) => one.extents()))).filter((rect) => !!rect);
  const items = bounds(await extentsOf(parent.children));
  // A menu that fits in its window is drawn there, and any other in a popup.
  const inside = parent.atspiRole === Role.popupMenu;
  const drawn = inside
    ? [parent]
    : top
        .descendants()
        .filter(({ atspiRole, children }) => atspiRole === Role.popupMenu && children.length === 0);
  const menus: { pane: Pane; rect: RectIn<'view'> }[] = [
    ...(await extentsOf(drawn)).map((rect) => ({ pane: top.pane!, rect: toView.rect(rect) })),
    ...(inside ? [] : withPopups(top.pane!).slice(1)).map((pane) => ({
      pane,
      rect: rectOf<'view'>(pane.shell.geometry),
    })),
  ];
  const { width, height } = toView.rect(items);
  const [menu, other] = menus.filter(({ rect }) =>
    [rect.width - width, rect.height - height].every((spare) => spare >= 0 && spare <= PADDING),
  );
  return menu && !other
    ? { pane: menu.pane, toView: new Mapping(centerOf(items), centerOf(menu.rect), toView.length(1)) }
    : undefined;
}
