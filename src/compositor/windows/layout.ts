/** The two layouts. Each is a pair of pure rules: what size to offer a window, and where to put what it has drawn. */
import {
  clamp,
  intersection,
  NO_SIZE,
  type PointIn,
  positionOf,
  type RectIn,
  rectOf,
  sameRect,
  type Size,
} from '../../graphics/geometry.js';
import { MAX_SIDE } from '../../sys/size.js';
import type { Area, Pose } from '../view.js';
import type { FocusReason } from './policy.js';
import { hasFixedSize, type ToplevelState, type Window } from './window.js';

/** What a client may do with its window. To `decorate` is to draw a title bar. */
export type Capability = 'move' | 'resize' | 'maximize' | 'minimize' | 'fullscreen' | 'decorate';

export interface Layout {
  readonly capabilities: readonly Capability[];
  readonly raisedBy: readonly FocusReason[];
  /** Whether a new window goes to an output that has none, if there is one. */
  readonly spreads: boolean;
  offer(window: Window, output: Area): { readonly size: Size; readonly states: readonly ToplevelState[] };
  place(window: Window, output: Area): Omit<Pose<PointIn<'global'>>, 'anchor'>;
}

/** Windows fill the output. Dialogs and windows of a fixed size are centred. */
const kiosk: Layout = {
  capabilities: ['fullscreen'],
  // A click raises nothing: a small window could never be got back from behind a large one.
  raisedBy: ['mapped', 'client', 'controller'],
  spreads: true,
  offer(window, { workArea }) {
    const whole = grown(workArea, window.minSize);
    // Even a fullscreen program makes room for an on-screen keyboard, or the field being typed in could be under it.
    if (window.requested.fullscreen) return { size: whole, states: ['fullscreen'] };
    if (window.requested.size) return { size: window.requested.size, states: [] };
    if (window.parent || hasFixedSize(window)) return { size: shrunk(window, workArea), states: [] };
    return { size: whole, states: ['maximized'] };
  },
  place({ placesItself, decision: { position }, geometry }, output) {
    const chosen = placesItself && position && rectOf(geometry, position);
    const fits = chosen && sameRect(intersection(chosen, output.rect), chosen);
    return { ...(fits ? { position, zoom: 1 } : centred(geometry, output.workArea)), output };
  },
};

/** Windows have the size that they choose, and start in the middle. */
const floating: Layout = {
  capabilities: ['move', 'resize', 'maximize', 'minimize', 'fullscreen', 'decorate'],
  raisedBy: ['mapped', 'pressed', 'client', 'controller'],
  spreads: false,
  offer(window, { rect, workArea }) {
    const { fullscreen, maximized, size } = window.requested;
    if (fullscreen) return { size: rect, states: maximized ? ['fullscreen', 'maximized'] : ['fullscreen'] };
    if (maximized) return { size: workArea, states: ['maximized'] };
    return {
      size: size ?? (window.parent ? shrunk(window, workArea) : NO_SIZE),
      states: window.decision.resize?.active ? ['resizing'] : [],
    };
  },
  place({ requested, decision, geometry, parent }, output) {
    if (requested.fullscreen) return { ...centred(geometry, output.rect), output };
    if (requested.maximized) return { position: positionOf(output.workArea), zoom: 1, output };
    const fitted = centred(geometry, output.workArea);
    if (parent && fitted.zoom < 1) return { ...fitted, output };
    const middle = fitted.zoom < 1 ? positionOf(output.workArea) : fitted.position;
    return { position: decision.position ?? middle, zoom: 1, output: undefined };
  },
};

export const LAYOUTS = { kiosk, floating };
export type LayoutName = keyof typeof LAYOUTS;

/** An area of the same shape that holds `least`, so that the window still fills the output once it is scaled down. */
function grown(area: Size, least: Size): Size {
  const factor = Math.max(1, least.width / area.width, least.height / area.height);
  const side = (length: number): number => Math.min(Math.round(length * factor), MAX_SIDE);
  return { width: side(area.width), height: side(area.height) };
}

/** Leaves the size to the client, unless what it has chosen does not fit. */
function shrunk({ geometry, minSize, decision: { configuration } }: Window, area: Size): Size {
  const fits = geometry.width <= area.width && geometry.height <= area.height;
  // Offering a free choice again to a dialog that has shrunk would only make it grow back.
  const wasShrunk =
    configuration.size.width > 0 && !configuration.states.some((state) => state !== 'activated');
  if (fits && !wasShrunk) return NO_SIZE;
  return {
    width: clamp(geometry.width, minSize.width, area.width),
    height: clamp(geometry.height, minSize.height, area.height),
  };
}

/** What cannot be made to fit is scaled down, so that all of it can be seen and touched. */
function centred(size: Size, area: RectIn<'global'>): Pick<Pose<PointIn<'global'>>, 'position' | 'zoom'> {
  const zoom = Math.min(1, area.width / size.width, area.height / size.height);
  const margin = (side: keyof Size): number => Math.max(Math.floor((area[side] - size[side] * zoom) / 2), 0);
  return { position: { x: area.x + margin('width'), y: area.y + margin('height') }, zoom };
}
