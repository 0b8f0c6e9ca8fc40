/** The two layouts. Each is a pair of pure rules: what size to offer a window, and where to put what it has drawn. */
import { clamp, NO_SIZE, type Point, type Rect, type Size } from '../../graphics/geometry.js';
import { MAX_SIDE } from '../../sys/size.js';
import type { Area, Pose } from '../view.js';
import { hasFixedSize, type ToplevelState, type Window } from './window.js';

export interface Layout {
  /** Whether windows can be moved, resized, minimized, and raised by a click. */
  readonly floats: boolean;
  offer(window: Window, output: Area): { readonly size: Size; readonly states: readonly ToplevelState[] };
  place(window: Window, output: Area): Omit<Pose, 'anchor'>;
}

/** Windows fill the output. Dialogs and windows of a fixed size are centred. */
const kiosk: Layout = {
  floats: false,
  offer(window, { workArea }) {
    const whole = grown(workArea, window.minSize);
    // Even a fullscreen program makes room for an on-screen keyboard, or the field being typed in could be under it.
    if (window.requested.fullscreen) return { size: whole, states: ['fullscreen'] };
    if (window.requested.size) return { size: window.requested.size, states: [] };
    if (window.parent || hasFixedSize(window)) return { size: shrunk(window, workArea), states: [] };
    return { size: whole, states: ['maximized'] };
  },
  place: (window, output) => ({ ...centred(window.geometry, output.workArea), output }),
};

/** Windows have the size that they choose, and start in the middle. */
const floating: Layout = {
  floats: true,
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
    if (requested.maximized) return { position: output.workArea, zoom: 1, output };
    const fitted = centred(geometry, output.workArea);
    if (parent && fitted.zoom < 1) return { ...fitted, output };
    const middle = fitted.zoom < 1 ? output.workArea : fitted.position;
    return { position: decision.position ?? { x: middle.x, y: middle.y }, zoom: 1, output: undefined };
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
function centred({ width, height }: Size, area: Rect): { position: Point; zoom: number } {
  const zoom = Math.min(1, area.width / width, area.height / height);
  const [left, top] = [
    Math.floor((area.width - width * zoom) / 2),
    Math.floor((area.height - height * zoom) / 2),
  ];
  return { position: { x: area.x + Math.max(left, 0), y: area.y + Math.max(top, 0) }, zoom };
}
