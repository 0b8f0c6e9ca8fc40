/** Where layer surfaces go on an output, and what room they leave for windows. */
import type { RectIn, Size } from '../../graphics/geometry.js';
import type { Insets } from '../../compositor/output.js';

export type Edge = keyof Insets;

export interface LayerRules {
  /** A side of zero stretches between its two anchors. */
  readonly size: Size;
  readonly anchors: ReadonlySet<Edge>;
  readonly margin: Insets;
  /** Positive to reserve room, zero to keep clear of others' room, negative to ignore it. */
  readonly exclusiveZone: number;
  /** Needed only for a surface in a corner. */
  readonly exclusiveEdge?: Edge;
}

const OPPOSITE = { top: 'bottom', bottom: 'top', left: 'right', right: 'left' } as const;

/** The edge along which it reserves room: the one anchor that has no opposite. */
export function reservedEdge({ anchors, exclusiveZone, exclusiveEdge }: LayerRules): Edge | undefined {
  const unpaired = [...anchors].filter((edge) => !anchors.has(OPPOSITE[edge]));
  return exclusiveZone > 0 ? (exclusiveEdge ?? (unpaired.length === 1 ? unpaired[0] : undefined)) : undefined;
}

/** The rectangle that the rules give a surface within `area`. */
export function placeLayer({ size, anchors, margin }: LayerRules, area: RectIn<'global'>): RectIn<'global'> {
  function along(axis: 'x' | 'y', side: keyof Size, low: Edge, high: Edge): [start: number, length: number] {
    const from = area[axis] + (anchors.has(low) ? margin[low] : 0);
    const to = area[axis] + area[side] - (anchors.has(high) ? margin[high] : 0);
    const length = size[side] || Math.max(to - from, 0);
    if (anchors.has(low) === anchors.has(high)) return [from + Math.floor((to - from - length) / 2), length];
    return [anchors.has(low) ? from : to - length, length];
  }
  const [x, width] = along('x', 'width', 'left', 'right');
  const [y, height] = along('y', 'height', 'top', 'bottom');
  return { x, y, width, height };
}
