/** Something that has a place in the scene: a surface with its subsurfaces, or an image of our own. */
import { ORIGIN, type PointIn, type RectIn } from '../graphics/geometry.js';
import { Mapping } from '../graphics/mapping.js';
import type { Appearance } from './appearance.js';
import type { Surface } from './surface.js';

/** Back to front. */
export const LAYERS = [
  'backdrop',
  'background',
  'bottom',
  'windows',
  'top',
  'overlay',
  'lock',
  'drag',
  'cursor',
] as const;
export type Layer = (typeof LAYERS)[number];

/** One output, or all of them together. */
export interface Area {
  readonly rect: RectIn<'global'>;
  /** Where windows go. */
  readonly workArea: RectIn<'global'>;
  /** Set on a mirror. What is put on a mirror is not seen, and takes no input. */
  readonly source?: Area;
}

/** Where a view is, and how large. */
export interface Pose<Position = PointIn<'global'> | PointIn<'view'>> {
  /** Where `anchor` goes: in global coordinates, or for a child, in its parent's view coordinates. */
  readonly position: Position;
  /** A point of the content, such as a window's corner within its shadow, or a cursor's hotspot. */
  readonly anchor: PointIn<'surface'>;
  /** Below 1 for a window that would not fit on its output otherwise. Children inherit it. */
  readonly zoom: number;
  /** If set, the view is seen and takes input in this area alone. Children inherit it. */
  readonly output?: Area;
  /** Nothing behind a fullscreen window is seen or takes input, even where the window does not cover it. */
  readonly fullscreen?: boolean;
}

/** A view's place among its siblings. The higher `z` is in front, and within one `z`, the higher `serial`. */
export type Order = Readonly<{ z: number; serial: number }>;
let lastSerial = 0;

export const frontOf = (z: number): Order => ({ z, serial: ++lastSerial });
export const byOrder = ({ order: a }: View, { order: b }: View): number => a.z - b.z || a.serial - b.serial;

/** A view is shown, moved and restacked through the `Scene`. */
export class View {
  pose: Pose = { position: ORIGIN, anchor: ORIGIN, zoom: 1 };
  /** It is kept while the view is hidden. */
  order = frontOf(0);
  /** Its layer, or the view above which it is shown, as a popup is. Unset while it is hidden. */
  place: Layer | View | undefined;
  /** Set on a menu: a button that is held can be dragged onto it from its client's other surfaces, and off it again. */
  grabbing = false;
  /** Of a layer surface: what its client says that it is for, such as `panel`. */
  namespace = '';
  /** Back to front. */
  readonly children = new Set<View>();

  /** `pressed` is told of a button or a finger that goes down on the view or its children. */
  constructor(
    readonly content: Surface | Appearance,
    readonly pressed?: () => void,
  ) {}

  get root(): View {
    return this.place instanceof View ? this.place.root : this;
  }

  get depth(): number {
    return this.place instanceof View ? this.place.depth + 1 : 0;
  }

  get toGlobal(): Mapping<'view', 'global'> {
    const { place, pose } = this;
    const { x, y } = pose.position;
    const position = place instanceof View ? place.toGlobal.point({ x, y }) : { x, y };
    return new Mapping(ORIGIN, position, this.root.pose.zoom);
  }
}
