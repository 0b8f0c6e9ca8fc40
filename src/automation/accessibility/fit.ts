/**
 * How a toolkit's coordinates lie in a pane. A toolkit counts in units and from a corner of its own choosing, and does not
 * say which. The evidence is a widget that fills the pane: its size, against the size that the compositor knows.
 */
import type { Compositor } from '../../compositor/compositor.js';
import { minus, ORIGIN, type PointIn, positionOf, rectOf, type Size } from '../../graphics/geometry.js';
import { outputOf, type Pane, surfaceOf } from '../targets/windows.js';

/** In logical pixels: what rounding may add, and the most that a frame's border and its title bar take. */
const [ROUNDING, MAX_BORDER, MAX_TITLE] = [1.5, 8, 80];
/** What people set QT_SCALE_FACTOR and its like to, and the thirds that come of dividing by an output's scale. */
const USUAL_ZOOMS = [...Array.from({ length: 71 }, (_, step) => (10 + step) / 20), 2 / 3, 4 / 3];

export interface Fit {
  /** The widget's corner. */
  readonly corner: PointIn<'view'>;
  /** How many of the toolkit's units make a logical pixel. */
  readonly scale: number;
  /** By how many pixels the widget fails to fill the pane. */
  readonly distance: number;
  /** Whether a frame around the widget explains that distance. */
  readonly plausible: boolean;
}

/** A toolkit may count the shadow or not, and may leave out a frame that it draws itself. The best comes first. */
function fitsAt(pane: Pane, size: Size, scales: readonly number[]): Fit[] {
  const inner = pane.shell.geometry;
  const frames = [rectOf(inner), rectOf(surfaceOf(pane).size, minus(ORIGIN, positionOf(inner)))];
  const fits = scales.flatMap((scale) =>
    frames.map(({ x, y, width, height }) => {
      // A frame is as thick at the bottom as at the sides. The rest of the height is its title bar.
      const [border, rest] = [(width - size.width / scale) / 2, height - size.height / scale];
      const plausible =
        border >= -ROUNDING && border <= MAX_BORDER && rest >= 2 * border - 2 * ROUNDING && rest <= MAX_TITLE;
      return {
        corner: { x: x + border, y: y + rest - border },
        scale,
        distance: 2 * Math.abs(border) + Math.abs(rest),
        plausible,
      };
    }),
  );
  return fits.sort((a, b) => a.distance - b.distance);
}

/** Any widget of the right shape would fill a popup at some scale, so a popup's scale is given, or is its output's. */
export function fit(compositor: Compositor, pane: Pane, size: Size, scale?: number): Fit {
  const ofOutput = outputOf(compositor, pane)?.scale ?? 1;
  const expected = fitsAt(pane, size, [...(scale ? [scale] : []), 1, ofOutput, Math.ceil(ofOutput)]);
  const isExact = ({ distance }: Fit): boolean => distance <= 2 * ROUNDING;
  if (isExact(expected[0]!) || pane.view !== pane.view.root || size.width < 2) return expected[0]!;
  const ratios = [pane.shell.geometry, surfaceOf(pane).size].map(({ width }) => size.width / width);
  return (
    fitsAt(pane, size, ratios).find(isExact) ??
    expected.find(({ plausible }) => plausible) ??
    fitsAt(
      pane,
      size,
      USUAL_ZOOMS.map((zoom) => 1 / zoom),
    ).find(({ plausible }) => plausible) ??
    expected[0]!
  );
}
