/** The X protocol as the `x11` package speaks it: types for the part that we use, and the protocol's constants. */
import type { EventEmitter } from 'node:events';
import type { Rect, Size } from '../../graphics/geometry.js';

export const NONE = 0;
export const CURRENT_TIME = 0;
export const INPUT_ONLY = 2;
export const StackMode = { above: 0, below: 1 } as const;
export const EventMask = {
  structureNotify: 1 << 17,
  substructureNotify: 1 << 19,
  substructureRedirect: 1 << 20,
  focusChange: 1 << 21,
  propertyChange: 1 << 22,
} as const;

/** What we select on a client's window. A second selection replaces the first, so it is the same everywhere. */
export const CLIENT_WINDOW_EVENTS = EventMask.propertyChange | EventMask.focusChange;

/** The fields of a ConfigureWindow request, in the order of the bits of its mask. */
export const CONFIGURE_FIELDS = ['x', 'y', 'width', 'height', 'borderWidth', 'sibling', 'stackMode'] as const;
export type WindowChanges = Partial<Record<(typeof CONFIGURE_FIELDS)[number], number>>;

// prettier-ignore
export const ATOM_NAMES = [
  // The core protocol and ICCCM
  'ATOM', 'CARDINAL', 'INTEGER', 'STRING', 'UTF8_STRING', 'WINDOW', 'WM_CLASS', 'WM_HINTS', 'WM_NAME',
  'WM_NORMAL_HINTS', 'WM_STATE', 'WM_TRANSIENT_FOR', 'WM_DELETE_WINDOW', 'WM_PROTOCOLS', 'WM_S0',
  'WM_TAKE_FOCUS', 'WM_CHANGE_STATE', 'CLIPBOARD', 'INCR', 'PRIMARY', 'TARGETS', 'TEXT', 'TIMESTAMP',
  // EWMH
  '_NET_ACTIVE_WINDOW', '_NET_CLIENT_LIST', '_NET_CLIENT_LIST_STACKING', '_NET_CLOSE_WINDOW',
  '_NET_FRAME_EXTENTS', '_NET_SUPPORTED', '_NET_SUPPORTING_WM_CHECK', '_NET_WM_CM_S0', '_NET_WM_MOVERESIZE',
  '_NET_WM_NAME', '_NET_WM_PING', '_NET_WM_STATE', '_NET_WM_STATE_MODAL', '_NET_WM_STATE_FOCUSED',
  '_NET_WM_STATE_FULLSCREEN', '_NET_WM_STATE_HIDDEN', '_NET_WM_STATE_MAXIMIZED_HORZ',
  '_NET_WM_STATE_MAXIMIZED_VERT', '_NET_WM_WINDOW_TYPE', '_NET_WM_WINDOW_TYPE_DIALOG',
  '_NET_WM_WINDOW_TYPE_DND', '_NET_WM_WINDOW_TYPE_NOTIFICATION', '_NET_WM_WINDOW_TYPE_SPLASH',
  '_NET_WM_WINDOW_TYPE_TOOLTIP', '_NET_WM_WINDOW_TYPE_UTILITY',
  // XDND
  'XdndAware', 'XdndSelection', 'XdndTypeList', 'XdndEnter', 'XdndPosition', 'XdndStatus', 'XdndLeave',
  'XdndDrop', 'XdndFinished', 'XdndActionCopy', 'XdndActionMove',
  // What setxkbmap has set
  '_XKB_RULES_NAMES',
  // Xwayland's own
  'WL_SURFACE_ID', 'WL_SURFACE_SERIAL', '_XWAYLAND_ALLOW_COMMITS',
] as const;
export type AtomName = (typeof ATOM_NAMES)[number];

export interface Property {
  /** `NONE` if the window has no such property. */
  readonly type: number;
  /** Bits for each item. */
  readonly format: number;
  readonly bytesAfter: number;
  readonly data: Buffer;
}

export interface Geometry extends Size {
  readonly xPos: number;
  readonly yPos: number;
}

export interface SelectionRequest {
  readonly time: number;
  readonly requestor: number;
  readonly selection: number;
  readonly target: number;
  readonly property: number;
}

interface Events {
  MapRequest: { wid: number };
  MapNotify: { wid: number; overrideRedirect: boolean };
  UnmapNotify: { wid: number };
  DestroyNotify: { wid: number };
  ReparentNotify: { wid: number; parent: number };
  ConfigureRequest: { wid: number; mask: number } & Required<WindowChanges>;
  /** `wid1` is the window that has changed, and `wid` the one on which the event was selected. */
  ConfigureNotify: { wid: number; wid1: number } & Rect;
  PropertyNotify: { wid: number; atom: number; time: number; state: number };
  FocusIn: { wid: number; mode: number; detail: number };
  ClientMessage: { wid: number; format: number; message_type: number; data: readonly number[] };
  SelectionRequest: SelectionRequest;
  SelectionNotify: SelectionRequest;
  /** XFIXES's SelectionNotify, under a name of its own. */
  SelectionOwnerNotify: { selection: number; owner: number; selectionTimestamp: number };
}

export type XEvent<Name extends keyof Events = keyof Events> = Name extends unknown
  ? Readonly<{ name: Name } & Events[Name]>
  : never;

/** Returns true, which tells the package that an error has been dealt with. */
export type Reply<T> = (error: Error | null | undefined, result: T) => true;

interface Color {
  readonly R: number;
  readonly G: number;
  readonly B: number;
}

interface WindowAttributes {
  readonly eventMask?: number;
  readonly cursor?: number;
  readonly overrideRedirect?: number;
}

export interface InputDevice {
  readonly deviceId: number;
  readonly use: number;
  readonly classes: readonly { readonly type: number }[];
}

export interface Extensions {
  composite: { RedirectSubwindows(window: number, update: number): void };
  fixes: { SelectSelectionInput(window: number, selection: number, mask: number): void };
  res: {
    QueryClientIds(specs: { client: number; mask: number }[], reply: Reply<{ value: number[] }[]>): void;
  };
  xinput: { readonly majorOpcode: number; XIQueryDevice(device: number, reply: Reply<InputDevice[]>): void };
}

// prettier-ignore
export interface Requests {
  AllocID(): number;
  ReleaseID(id: number): void;
  CreateWindow(id: number, parent: number, x: number, y: number, width: number, height: number, border: number, depth: number, kind: number, visual: number, attributes: WindowAttributes): void;
  ChangeWindowAttributes(window: number, attributes: WindowAttributes): void;
  GetWindowAttributes(window: number, reply: Reply<{ klass: number; mapState: number }>): void;
  GetGeometry(window: number, reply: Reply<Geometry>): void;
  ConfigureWindow(window: number, changes: WindowChanges): void;
  MapWindow(window: number): void;
  UnmapWindow(window: number): void;
  DestroyWindow(window: number): void;
  KillClient(resource: number): void;
  InternAtom(onlyIfExists: boolean, name: string, reply: Reply<number>): void;
  GetAtomName(atom: number, reply: Reply<string>): void;
  ChangeProperty(mode: number, window: number, name: number, type: number, format: number, data: Buffer | readonly number[]): void;
  DeleteProperty(window: number, name: number): void;
  GetProperty(remove: number, window: number, name: number, type: number, wordOffset: number, words: number, reply: Reply<Property>): void;
  SetSelectionOwner(owner: number, selection: number, time: number): void;
  ConvertSelection(requestor: number, selection: number, target: number, property: number, time: number): void;
  SendEvent(destination: number, propagate: number, mask: number, event: XEvent): void;
  SetInputFocus(window: number, revertTo: number): void;
  GetInputFocus(reply: Reply<{ focus: number }>): void;
  QueryPointer(window: number, reply: Reply<{ rootX: number; rootY: number }>): void;
  OpenFont(id: number, name: string): void;
  CreateGlyphCursor(id: number, font: number, maskFont: number, glyph: number, maskGlyph: number, foreground: Color, background: Color): void;
  require<Name extends keyof Extensions>(name: Name, reply: Reply<Extensions[Name]>): void;
}

export interface LibraryClient extends Requests, EventEmitter {
  atoms: object;
  atom_names: object;
  seq_num: number;
  readonly pack_stream: { put(request: Buffer): void; submit(expectsReply: boolean): void };
}

export interface Setup {
  readonly screen: readonly { readonly root: number }[];
  readonly resource_base: number;
  readonly resource_mask: number;
}

export interface X11Library {
  createClient(
    options: {
      display: string;
      stream: EventEmitter & { write(bytes: Buffer): boolean };
      auth: { name: string; data: string };
      disableBigRequests: boolean;
    },
    connected: (error: Error | undefined, setup: Setup) => void,
  ): LibraryClient;
}
