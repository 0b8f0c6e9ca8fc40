/** Locators of windows, panels, lock screens and popups. */
import type { Point } from '../graphics/geometry.js';
import type { ButtonOptions, ClickOptions } from './devices.js';
import type { SpawnedProgram } from './program.js';
import type { WaitOptions } from './viewable.js';
import { WidgetScope } from './widgets.js';

/** Picks a window. A string must be the whole text, and a RegExp may match any part of it. */
export interface WindowQuery {
  /** Its app id, such as `org.gnome.Calculator`. For an X11 window, this is its class. */
  readonly appId?: string | RegExp;
  /** Its title. */
  readonly title?: string | RegExp;
  /** A program from `spawn`, with all that it has started, or one pid. */
  readonly process?: SpawnedProgram | number;
}

/** Picks a lock screen. There is one on each output. */
export interface LockScreenQuery extends Pick<WindowQuery, 'process'> {
  /** The name of the output that it is on. */
  readonly output?: string;
}

/** Picks a panel: any layer-shell surface, such as a bar, a launcher, a notification or a wallpaper. */
export interface PanelQuery extends LockScreenQuery {
  /** The name that its program gives it, such as `waybar`. A string must be the whole name. */
  readonly namespace?: string | RegExp;
}

/** What the display knows of a window. Its place and size are in logical pixels, and leave out its shadow. */
export interface WindowInfo {
  /** Its app id. For a panel, this is its namespace. */
  readonly appId: string;
  /** Its title. Panels and lock screens have none. */
  readonly title: string;
  /** The id of the process that shows it. */
  readonly pid: number;
  /** Its left edge, in global coordinates. */
  readonly x: number;
  /** Its top edge, in global coordinates. */
  readonly y: number;
  /** Its width. */
  readonly width: number;
  /** Its height. */
  readonly height: number;
  /** The name of the output that it is on, or null if it is on none. */
  readonly output: string | null;
  /** Whether it is the active window. */
  readonly focused: boolean;
  /** Whether it is maximized. */
  readonly maximized: boolean;
  /** Whether it is fullscreen. */
  readonly fullscreen: boolean;
}

/**
 * Names a window, a panel, a lock screen or a popup. It looks again with every call, waits while nothing matches, and
 * fails if more than one does. Points are in logical pixels from its top left corner, and a point that is left out is
 * its middle.
 */
export class Locator extends WidgetScope {
  /** The menu or other popup that is open on this. A submenu is `popup().popup()`. */
  popup(): Locator {
    return new Locator(this.remote.select({ popup: {} }));
  }

  /** Waits until it is `ready` (the default), which is shown and drawn as it was asked to be, or until it is `gone`. */
  waitFor(options: WaitOptions & { readonly state?: 'ready' | 'gone' } = {}): Promise<void> {
    return this.remote.call('waitFor', {}, options);
  }

  /** Waits until it is ready, and describes it. A popup has its own place and size, and the rest from its window. */
  info(options: WaitOptions = {}): Promise<WindowInfo> {
    return this.remote.call('info', {}, options);
  }

  /** Gives it the keyboard focus, and types any Unicode text. A newline is Enter. */
  type(text: string, options: WaitOptions = {}): Promise<void> {
    return this.remote.call('type', { text }, options);
  }

  /** Gives it the keyboard focus, and presses a key, such as `Enter`, or a chord, such as `Control+Shift+v`. */
  press(chord: string, options: WaitOptions = {}): Promise<void> {
    return this.remote.call('press', { chord }, options);
  }

  /** Moves the mouse to a point of it. */
  hover(at?: Point, options: WaitOptions = {}): Promise<void> {
    return this.remote.call('hover', { at }, options);
  }

  /** Clicks at a point of it. */
  click(at?: Point, options: ClickOptions = {}): Promise<void> {
    return this.remote.call('click', { at }, options);
  }

  /** Touches a point of it with a finger, and lifts that again. */
  tap(at?: Point, options: WaitOptions = {}): Promise<void> {
    return this.remote.call('tap', { at }, options);
  }

  /** Presses a button at `from`, moves to `to` in steps, and releases it. `to` may lie outside. */
  drag(from: Point, to: Point, options: ButtonOptions = {}): Promise<void> {
    return this.remote.call('drag', { from, to }, options);
  }

  /** Turns the wheel by that many clicks, down and to the right if they are positive, with the mouse at `at`. */
  wheel(clicks: Partial<Point>, options: WaitOptions & { readonly at?: Point } = {}): Promise<void> {
    return this.remote.call('wheel', { clicks }, options);
  }
}

/** The locator of a window, which can also be resized, moved and closed. */
export class WindowLocator extends Locator {
  /** Offers it a size such as `640x480`, and waits for its answer. A program may round the size, or refuse it. */
  resize(size: string, options: WaitOptions = {}): Promise<void> {
    return this.remote.call('resize', { size }, options);
  }

  /** Maximizes it, and waits until it has drawn that. */
  maximize(options: WaitOptions = {}): Promise<void> {
    return this.remote.call('maximize', {}, options);
  }

  /** Puts it on the output of that name, and waits until it has drawn itself there. */
  moveTo(output: string, options: WaitOptions = {}): Promise<void> {
    return this.remote.call('moveTo', { output }, options);
  }

  /** Asks it to close, as its title bar would. The program may ask back, so this does not wait for it to go. */
  close(options: WaitOptions = {}): Promise<void> {
    return this.remote.call('close', {}, options);
  }
}
