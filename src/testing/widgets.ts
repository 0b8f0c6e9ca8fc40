/** Finding widgets by their role or their text, through the accessibility tree. */
import type { AriaRole } from '../automation/accessibility/roles.js';
import type { Rect } from '../graphics/geometry.js';
import type { ClickOptions } from './devices.js';
import { checked } from './remote.js';
import { Viewable, type WaitOptions } from './viewable.js';

/** An ARIA role, such as `button` or `textbox`. There are two more: `text` for a label, and `window`. */
export type WidgetRole = AriaRole;

/** How a text is matched. */
export interface TextOptions {
  /** Whether a string must be the whole text, in its case. By default it may be any part, in any case. */
  readonly exact?: boolean;
}

/** Narrows a search by role. */
export interface RoleOptions extends TextOptions {
  /** The widget's accessible name, which is usually its text or its label. */
  readonly name?: string | RegExp;
  /** Only widgets that are checked, or only those that are not. */
  readonly checked?: boolean;
  /** Only widgets that are disabled, or only those that are not. */
  readonly disabled?: boolean;
  /** Only widgets that are expanded, or only those that are not. */
  readonly expanded?: boolean;
  /** Only toggle buttons that are pressed, or only those that are not. */
  readonly pressed?: boolean;
  /** Only widgets that are selected, or only those that are not. */
  readonly selected?: boolean;
}

/** What a widget is, and the state that it is in. */
export interface WidgetInfo {
  /** Its role. */
  readonly role: WidgetRole;
  /** Its accessible name. */
  readonly name: string;
  /** Whether it is checked, or is a toggle button that is on. */
  readonly checked: boolean;
  /** Whether it refuses input. */
  readonly disabled: boolean;
  /** Whether its text can be changed. */
  readonly editable: boolean;
  /** Whether its menu, list or section is open. */
  readonly expanded: boolean;
  /** Whether it has the keyboard focus. */
  readonly focused: boolean;
  /** Whether it is a button that is down. */
  readonly pressed: boolean;
  /** Whether it is the chosen tab, row or option. */
  readonly selected: boolean;
  /** Its place in global coordinates, as the mouse takes them. It is null if the toolkit does not say. */
  readonly box: Rect | null;
}

/** What to wait for. All that is given must hold at once. */
export interface WidgetCondition extends WaitOptions {
  /** The default is `visible`. `hidden` also holds once the widget or its window has gone. */
  readonly state?:
    | 'visible'
    | 'hidden'
    | 'enabled'
    | 'disabled'
    | 'checked'
    | 'unchecked'
    | 'expanded'
    | 'collapsed'
    | 'editable'
    | 'focused'
    | 'pressed'
    | 'selected';
  /** What `textContent` must return. A string must be the whole text. */
  readonly text?: string | RegExp;
  /** What `inputValue` must return. A string must be the whole value. */
  readonly value?: string | RegExp;
}

/** Something that has widgets in it: a display, a window, a popup or a widget. The display needs `accessibility: true`. */
export abstract class WidgetScope extends Viewable {
  /** The widget in this that has that role and name. Hidden widgets are left out, but not those that are scrolled away. */
  getByRole(role: WidgetRole, options: RoleOptions = {}): WidgetLocator {
    return new WidgetLocator(
      this.remote.selectChecked({ getByRole: { ...checked(options, ['role']), role } }),
    );
  }

  /** The innermost widget in this that shows that text. What has been typed into a field does not count. */
  getByText(text: string | RegExp, options: TextOptions = {}): WidgetLocator {
    return new WidgetLocator(
      this.remote.selectChecked({ getByText: { ...checked(options, ['text']), text } }),
    );
  }

  /** Returns the widgets in this as indented text, with their roles, names and states. Print it to see what to ask for. */
  tree(options: WaitOptions = {}): Promise<string> {
    return this.remote.call('tree', {}, options);
  }
}

/**
 * Names a widget. It looks again with every call, waits while nothing matches, and fails if more than one does.
 * An action waits until the widget is enabled and still, scrolls it into view, and then uses the real mouse and keyboard.
 */
export class WidgetLocator extends WidgetScope {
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

  /** How many widgets match now. It waits for the window, but not for the widgets. */
  count(options: WaitOptions = {}): Promise<number> {
    return this.remote.call('count', {}, options);
  }

  /** Clicks in its middle. */
  click(options: ClickOptions = {}): Promise<void> {
    return this.remote.call('click', {}, options);
  }

  /** Moves the mouse to its middle. It need not be enabled. */
  hover(options: WaitOptions = {}): Promise<void> {
    return this.remote.call('hover', {}, options);
  }

  /** Touches its middle with a finger, and lifts that again. */
  tap(options: WaitOptions = {}): Promise<void> {
    return this.remote.call('tap', {}, options);
  }

  /** Gives it the keyboard focus, without a click. */
  focus(options: WaitOptions = {}): Promise<void> {
    return this.remote.call('focus', {}, options);
  }

  /** Replaces the text of a field: it clicks the field, selects all, and types. An empty text clears it. */
  fill(text: string, options: WaitOptions = {}): Promise<void> {
    return this.remote.call('fill', { text }, options);
  }

  /** Gives it the focus, and types any Unicode text. */
  type(text: string, options: WaitOptions = {}): Promise<void> {
    return this.remote.call('type', { text }, options);
  }

  /** Gives it the focus, and presses a key, such as `Enter`, or a chord, such as `Control+a`. */
  press(chord: string, options: WaitOptions = {}): Promise<void> {
    return this.remote.call('press', { chord }, options);
  }

  /** Clicks a check box, a radio button or a switch unless it is checked, and waits until it is. */
  check(options: WaitOptions = {}): Promise<void> {
    return this.remote.call('check', {}, options);
  }

  /** Clicks a check box or a switch if it is checked, and waits until it is not. */
  uncheck(options: WaitOptions = {}): Promise<void> {
    return this.remote.call('uncheck', {}, options);
  }

  /** Clicks the option with that whole name in a combo box or a list. It opens a combo box first. */
  selectOption(label: string | RegExp, options: WaitOptions = {}): Promise<void> {
    return this.remote.call('selectOption', { label }, options);
  }

  /** The text that it and the widgets in it show, with each run of white space as one space. */
  textContent(options: WaitOptions = {}): Promise<string> {
    return this.remote.call('textContent', {}, options);
  }

  /** The text in a field, the option that a combo box shows, or the number of a slider or a progress bar. */
  inputValue(options: WaitOptions = {}): Promise<string> {
    return this.remote.call('inputValue', {}, options);
  }

  /** Its role, name, states and place. */
  info(options: WaitOptions = {}): Promise<WidgetInfo> {
    return this.remote.call('info', {}, options);
  }

  /** Whether it is checked. */
  async isChecked(options: WaitOptions = {}): Promise<boolean> {
    return (await this.info(options)).checked;
  }

  /** Whether it takes input. */
  async isEnabled(options: WaitOptions = {}): Promise<boolean> {
    return !(await this.info(options)).disabled;
  }

  /** Whether it is there now. This does not wait for it. */
  isVisible(options: WaitOptions = {}): Promise<boolean> {
    return this.remote.call('isVisible', {}, options);
  }

  /** Waits until it is there, and has the state, text and value that are given. */
  waitFor(condition: WidgetCondition = {}): Promise<void> {
    return this.remote.call('waitFor', {}, condition);
  }
}
