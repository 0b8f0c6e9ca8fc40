/** A toplevel window as the layout sees it: what its client wishes, and what it has been granted. */
import { NO_SIZE, type Point, type Rect, rectOf, sameSize, type Size } from '../../graphics/geometry.js';
import { Signal } from '../../sys/signal.js';
import type { Output } from '../output.js';
import type { Surface } from '../surface.js';
import { View } from '../view.js';

export type WindowState = 'maximized' | 'fullscreen' | 'resizing' | 'activated';

export interface Configuration {
  /** A side of zero is the client's to choose. */
  readonly size: Size;
  /** The most that it should choose. */
  readonly bounds: Size;
  readonly states: readonly WindowState[];
}

/** The protocol's side of a window. */
export interface WindowShell {
  /** Whether the client has drawn for the last configuration that it was sent. */
  readonly settled: boolean;
  /** Sends it, unless it says nothing new and is not `owed`. */
  configure(configuration: Configuration, owed: boolean): void;
  close(): void;
}

/** What a client, a task bar or a test can ask for. The layout decides what comes of it. */
export interface Wishes {
  readonly maximized: boolean;
  readonly fullscreen: boolean;
  readonly minimized: boolean;
  /** The name of the output to be on whenever it is there. */
  readonly output?: string;
  /** Of the corner of a window that floats. */
  readonly position?: Point;
  /** Dropped once the client has answered it, so that it can then change its own size. */
  readonly size?: Size;
}

export const NO_WISHES: Wishes = { maximized: false, fullscreen: false, minimized: false };

/** Changed through the `Desktop`. */
export class Window {
  /** Its title, app id, parent, output or configuration has changed. */
  readonly changed = new Signal();
  readonly unmapped = new Signal();
  readonly view: View;
  title = '';
  appId = '';
  parent: Window | undefined;
  /** A side of zero has no limit. */
  minSize = NO_SIZE;
  maxSize = NO_SIZE;
  /** The part of the surface that is the window proper, without shadows. */
  geometry: Rect = rectOf(NO_SIZE);
  wishes = NO_WISHES;
  /** Set during an interactive resize, and until the client has drawn its last size: the corner that stays put. */
  resize:
    { readonly fixed: Point; readonly left: boolean; readonly top: boolean; active: boolean } | undefined;
  /** Unset while there is no output at all. */
  output: Output | undefined;
  configuration: Configuration = { size: NO_SIZE, bounds: NO_SIZE, states: [] };

  constructor(
    readonly surface: Surface,
    readonly shell: WindowShell,
    pressed: () => void,
  ) {
    this.view = new View(surface, pressed);
  }

  get fixedSize(): boolean {
    return this.minSize.width > 0 && this.minSize.height > 0 && sameSize(this.minSize, this.maxSize);
  }

  /** Where `geometry` is in the layout. */
  get rect(): Rect {
    const { position, zoom } = this.view.pose;
    return {
      x: position.x,
      y: position.y,
      width: this.geometry.width * zoom,
      height: this.geometry.height * zoom,
    };
  }

  /** Its parent, its parent's parent, and so on. */
  get ancestors(): Window[] {
    return this.parent ? [this.parent, ...this.parent.ancestors] : [];
  }
}
