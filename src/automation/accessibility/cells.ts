/** Finds the cells that a table shows, for one that has too many to read them all. */
import { type Atspi, isNull, keyOf } from './atspi.js';
import type { ObjectRef } from './dbus.js';
import type { Widget } from './widget.js';

const [MAX_COLUMNS, MAX_ROWS] = [100, 200];
/** In the toolkit's units: how far to go on where there is no cell, such as in a header or on a grid line. */
const GAP = 8;

/** Row by row. It asks what is at a point, since a spreadsheet has more cells than an index can count. */
export async function cellsInView(bus: Atspi, table: Widget): Promise<ObjectRef[]> {
  const view = await table.extents();
  if (!view) return [];
  const cellAt = (x: number, y: number): Promise<ObjectRef | undefined> =>
    bus.call(table.ref, 'at', x, y, table.coordinates);

  /** A place in each column, or in each row, along the line at `across`. */
  async function walk(down: boolean, across: number): Promise<number[]> {
    const [start, length, most] = down
      ? [view!.y, view!.height, MAX_ROWS]
      : [view!.x, view!.width, MAX_COLUMNS];
    const places: number[] = [];
    for (let at = start + 1, steps = 0; at < start + length && steps < most; steps++) {
      const cell = await (down ? cellAt(across, at) : cellAt(at, across));
      const rect = isNull(cell) ? undefined : await bus.call(cell, 'extents', table.coordinates);
      if (rect) places.push(at);
      const end = !rect ? at : down ? rect[1] + rect[3] : rect[0] + rect[2];
      at = end > at ? end + 1 : at + GAP;
    }
    return places;
  }

  const rows = await walk(true, Math.floor(view.x + view.width / 4));
  const columns = await walk(false, rows[rows.length >> 1] ?? view.y);
  const cells = await Promise.all(rows.flatMap((y) => columns.map((x) => cellAt(x, y))));
  return cells.filter((cell): cell is ObjectRef => !isNull(cell) && keyOf(cell) !== keyOf(table.ref));
}
