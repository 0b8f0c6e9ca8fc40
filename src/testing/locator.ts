/** Locators of windows, panels, lock screens and popups. */
import { PANE, WINDOW } from '../automation/api/calls.js';
import type { PaneCalls, WindowCalls } from './generated/calls.js';
import { WidgetScope } from './widgets.js';

export interface Locator extends PaneCalls {}

/**
 * Names a window, a panel, a lock screen or a popup. It looks again with every call, waits while nothing matches, and
 * fails if more than one does. Points are in logical pixels from its top left corner, and a point that is left out is
 * its middle.
 */
export class Locator extends WidgetScope {
  static {
    this.offer(PANE);
  }

  /** The menu or other popup that is open on this. A submenu is `popup().popup()`. */
  popup(): Locator {
    return new Locator(this.remote.select({ popup: {} }));
  }
}

export interface WindowLocator extends WindowCalls {}

/** The locator of a window, which can also be resized, moved and closed. */
export class WindowLocator extends Locator {
  static {
    this.offer(WINDOW);
  }
}
