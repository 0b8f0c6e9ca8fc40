/** A toplevel window as window management and automation see it. A shell protocol extends it. */
import { NO_SIZE, type PointIn, type RectIn, rectOf, sameSize, type Size } from '../../graphics/geometry.js';
import { Signal } from '../../sys/signal.js';
import type { Output } from '../output.js';
import type { ShellSurface } from '../shell-surface.js';
import type { Surface } from '../surface.js';
import type { View } from '../view.js';
import type { WindowRule } from './policy.js';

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

/** An interactive resize. It is `active` until the press ends, and lasts until the client has drawn its last size. */
export type Resize = Readonly<{ fixed: PointIn<'global'>; left: boolean; top: boolean; active: boolean }>;

/** What window management has decided. */
export interface Decision {
  readonly configuration: Configuration;
  readonly rule: WindowRule;
  /** Unset while there is no output at all. */
  readonly output?: Output;
  /** The name of the output to be on while no other is requested. */
  readonly defaultOutput?: string;
  /** Where the corner of a floating window is. */
  readonly position?: PointIn<'global'>;
  readonly resize?: Resize;
  /** Whether it has been raised on request since the outputs last changed, although its own output is missing. */
  readonly summoned?: boolean;
}

/** The shell protocol says what the client has drawn. Only the `Desktop` changes the rest. */
export abstract class Window implements ShellSurface {
  /** Its title, app id, parent, output or configuration has changed. */
  readonly changed = new Signal();
  readonly unmapped = new Signal();
  readonly parent: Window | undefined;
  readonly children = new Set<Window>();
  readonly requested = NOTHING_REQUESTED;
  readonly decision: Decision = { configuration: { size: NO_SIZE, bounds: NO_SIZE, states: [] }, rule: {} };
  geometry: RectIn<'surface'> = rectOf(NO_SIZE);
  /** Whether it has chosen its place with no regard to window management, as dmenu does. */
  get placesItself(): boolean {
    return false;
  }

  /** A window that gave up its content when it was minimized starts to map itself anew, and returns true. */
  restore(): boolean {
    return false;
  }

  abstract readonly surface: Surface;
  abstract readonly view: View;
  abstract readonly title: string;
  abstract readonly appId: string;
  abstract readonly pid: number;
  abstract readonly ready: boolean;
  /** Whether it says that it is only a splash screen, as an X window can. */
  abstract readonly splash: boolean;
  /** A side of zero has no limit. */
  abstract readonly minSize: Size;
  abstract readonly maxSize: Size;
  abstract ping(answered: () => void): Disposable;
  /** Sends it, unless it says nothing new and `force` is false. */
  abstract configure(configuration: Configuration, force: boolean): void;
  /** Asks the client to close it. */
  abstract close(): void;
}

/** The request to fill `output`, or else the output that the window is on. */
export function fullscreenOn(output: Output | undefined, { decision }: Window): Partial<RequestedState> {
  return { fullscreen: true, output: (output ?? decision.output)?.name };
}

export function hasFixedSize({ minSize, maxSize }: Window): boolean {
  return minSize.width > 0 && minSize.height > 0 && sameSize(minSize, maxSize);
}

/** Where a window's geometry is. */
export function globalRect({ geometry, view }: Window): RectIn<'global'> {
  return view.toGlobal.rect(rectOf(geometry));
}

/** The window, its parent, its parent's parent, and so on. */
export function lineOf(window: Window | undefined): Window[] {
  const line = [];
  for (let next = window; next; next = next.parent) line.push(next);
  return line;
}

/** The window, its dialogs, their dialogs, and so on, without the branch that starts at `except`. */
export function familyOf(window: Window, except?: Window): Window[] {
  const family = [window];
  for (const { children } of family) for (const child of children) if (child !== except) family.push(child);
  return family;
}

/** How deep the dialogs of a window go. */
export function generationsBelow(window: Window): number {
  return lineOf(familyOf(window).at(-1)).indexOf(window);
}
