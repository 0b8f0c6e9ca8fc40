/** Finding widgets by their role or their text, through the accessibility tree. */
import { DRAG, TREE, WIDGET } from '../automation/api/calls.js';
import type * as api from './generated/calls.js';
import { checked, forServer } from './remote.js';
import { Viewable } from './viewable.js';

export interface WidgetScope extends api.TreeCalls {}

/** Something that has widgets in it: a display, a window, a popup or a widget. The display needs `accessibility: true`. */
export abstract class WidgetScope extends Viewable {
  static {
    this.offer(TREE);
  }

  /** The widget in this that has that role and name. Hidden widgets are left out, but not those that are scrolled away. */
  getByRole(role: api.WidgetRole, options: api.RoleOptions = {}): WidgetLocator {
    return new WidgetLocator(
      this.remote.selectChecked({ getByRole: { ...checked(options, ['role']), role } }),
    );
  }

  /** The innermost widget in this that shows that text. What has been typed into a field does not count. */
  getByText(text: string | RegExp, options: api.TextOptions = {}): WidgetLocator {
    return new WidgetLocator(
      this.remote.selectChecked({ getByText: { ...checked(options, ['text']), text } }),
    );
  }

  /** The control in this that has that label. A name that the control does not show counts too, as for an icon's button. */
  getByLabel(text: string | RegExp, options: api.TextOptions = {}): WidgetLocator {
    return new WidgetLocator(
      this.remote.selectChecked({ getByLabel: { ...checked(options, ['text']), text } }),
    );
  }

  /** The widget in this to which `tree({ refs: true })` has given that reference, such as `e12`. */
  getByRef(ref: string): WidgetLocator {
    return new WidgetLocator(this.remote.selectChecked({ getByRef: ref }));
  }
}

export interface WidgetLocator extends api.WidgetCalls, api.DragCalls {}

/**
 * Names a widget. It looks again with every call, waits while nothing matches, and fails if more than one does.
 * An action waits until the widget is enabled and still, scrolls it into view, and then uses the real mouse and keyboard.
 */
export class WidgetLocator extends WidgetScope {
  static {
    this.offer(WIDGET, DRAG);
  }

  /** The first of the widgets that match. */
  first(): WidgetLocator {
    return this.nth(0);
  }

  /** The last of the widgets that match. */
  last(): WidgetLocator {
    return this.nth(-1);
  }

  /** One of the widgets that match, counted from 0 in the order of the tree. */
  nth(index: number): WidgetLocator {
    return new WidgetLocator(this.remote.selectChecked({ nth: index }));
  }

  /** Those of the widgets that match which show a text, or have another widget in them. */
  filter(options: api.FilterOptions = {}): WidgetLocator {
    const { has, hasNot } = checked(options);
    const inner = {
      has: forServer(has, { format: 'locator' }),
      hasNot: forServer(hasNot, { format: 'locator' }),
    };
    return new WidgetLocator(this.remote.selectChecked({ filter: { ...options, ...inner } }));
  }
}
