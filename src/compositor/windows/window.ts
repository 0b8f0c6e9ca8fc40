/** A toplevel window as window management and automation see it. A shell protocol implements it. */
import {
  NO_SIZE,
  type Point,
  type Rect,
  rectOf,
  sameSize,
  scaled,
  type Size,
} from '../../graphics/geometry.js';
import type { Signal } from '../../sys/signal.js';
import type { Output } from '../output.js';
import type { ShellSurface } from '../shell-surface.js';
import type { Surface } from '../surface.js';
import type { View } from '../view.js';

export type ToplevelState = 'maximized' | 'fullscreen' | 'resizing' | 'activated';

/** What the client is told. */
export interface Configuration {
  /** A side of zero is the client's to choose. */
  readonly size: Size;
  /** The most that it should choose. */
  readonly bounds: Size;
  readonly states: readonly ToplevelState[];
}

/** What a client, a task bar or a test has asked for. The layout decides what comes of it. */
export interface RequestedState {
  readonly maximized: boolean;
  readonly fullscreen: boolean;
  readonly minimized: boolean;
  /** A modal dialog gets the keyboard when the user turns to its parent. */
  readonly modal?: boolean;
  /** The name of the output to be on whenever it is there. */
  readonly output?: string;
  /** Dropped once the client has answered it, so that it can then change its own size. */
  readonly size?: Size;
}

export const NOTHING_REQUESTED: RequestedState = { maximized: false, fullscreen: false, minimized: false };

/** What window management has decided. */
export class Decision {
  configuration: Configuration = { size: NO_SIZE, bounds: NO_SIZE, states: [] };
  /** Unset while there is no output at all. */
  output: Output | undefined;
  /** The name of the output that the config puts it on, or `ALL_OUTPUTS`. It comes before what is requested. */
  assignedOutput: string | undefined;
  /** The name of the output to be on while no other is requested. */
  defaultOutput: string | undefined;
  /** Of the corner of a window that floats. */
  position: Point | undefined;
  /** Set during an interactive resize, and until the client has drawn its last size: the corner that stays put. */
  resize:
    { readonly fixed: Point; readonly left: boolean; readonly top: boolean; active: boolean } | undefined;
}

/** The shell protocol says what the client has drawn. Only window management changes `parent`, `requested` and `decision`. */
export interface Window extends ShellSurface {
  /** Its title, app id, parent, output or configuration has changed. */
  readonly changed: Signal;
  readonly unmapped: Signal;
  readonly surface: Surface;
  readonly view: View;
  readonly title: string;
  readonly appId: string;
  readonly pid: number;
  /** Whether it says that it is only a splash screen, as an X window can. */
  readonly splash?: boolean;
  /** A side of zero has no limit. */
  readonly minSize: Size;
  readonly maxSize: Size;
  parent: Window | undefined;
  requested: RequestedState;
  readonly decision: Decision;
  /** Sends it, unless it says nothing new and `force` is false. */
  configure(configuration: Configuration, force: boolean): void;
  /** Asks the client to close it. */
  close(): void;
}

export function hasFixedSize({ minSize, maxSize }: Window): boolean {
  return minSize.width > 0 && minSize.height > 0 && sameSize(minSize, maxSize);
}

/** Where a window's geometry is, in global coordinates. */
export function globalRect({ geometry, view: { pose } }: Window): Rect {
  return rectOf(scaled(geometry, pose.zoom), pose.position);
}

/** Its parent, its parent's parent, and so on. */
export function ancestorsOf({ parent }: Window): Window[] {
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}
