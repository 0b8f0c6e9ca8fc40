/** One widget, as its program described it a moment ago. This is where the toolkits' dialects of AT-SPI are evened out. */
import type { Rect } from '../../graphics/geometry.js';
import { lazy } from '../../sys/library.js';
import type { Pane } from '../targets/windows.js';
import type { Atspi } from './atspi.js';
import type { ObjectRef } from './dbus.js';
import { type AriaRole, ariaRoleOf, NAMED_BY_CONTENT, Role, STATES } from './roles.js';

export const [SCREEN_COORDINATES, WINDOW_COORDINATES] = [0, 1];
const LABELLED_BY = 2;
/** Characters: of a whole text, and of as much as fits in one reply. */
const [MAX_TEXT, TEXT_PIECE] = [1 << 24, 1 << 17];

/** A program on the bus. */
export interface WidgetOwner {
  readonly bus: Atspi;
  readonly toolkit: 'gtk3' | 'gtk4' | 'qt' | 'other';
}

export function normalized(text: string): string {
  // U+FFFC stands for a child within a web element's text.
  return text.replace(/[\s\ufffc]+/g, ' ').trim();
}

export class Widget {
  /** Those that are not hidden. */
  children: Widget[] = [];
  /** Of a top-level widget: the window, panel or popup that it is. */
  pane: Pane | undefined;
  /** The role that a web page has given it, where AT-SPI has no such role. */
  webRole: AriaRole | undefined;
  /** Its name, from whichever source its toolkit has one in. */
  readonly name = lazy(() => this.#findName());
  /** The name exactly as the toolkit gives it. */
  readonly ownName = lazy(async () => this.knownName ?? this.#nameOf(this.ref));

  constructor(
    readonly owner: WidgetOwner,
    readonly ref: ObjectRef,
    readonly parent: Widget | undefined,
    readonly atspiRole: number,
    private states: readonly number[],
    private readonly knownName?: string,
  ) {}

  get role(): AriaRole {
    const { atspiRole, parent } = this;
    if (this.webRole) return this.webRole;
    if (atspiRole === Role.alert && !parent) return 'dialog';
    // GTK 3 has one object for an item and its submenu.
    if (atspiRole === Role.menu && this.has('selectable')) return 'menuitem';
    const role = ariaRoleOf(atspiRole);
    if (role === 'menu' || role === 'list') return this.#within(Role.comboBox) ? 'listbox' : role;
    if (role === 'menuitem' || role === 'listitem')
      return this.#within(Role.comboBox) || parent?.atspiRole === Role.listBox ? 'option' : role;
    return role;
  }

  /** From its top-level widget down to itself. */
  get path(): Widget[] {
    return [...(this.parent?.path ?? []), this];
  }

  get inWebPage(): boolean {
    return this.#within(Role.documentWeb);
  }

  /** Whether it is an option of a web page's `select`. That is measured from the window, but is drawn in a popup. */
  get inSelectPopup(): boolean {
    return this.atspiRole === Role.menuItem && this.inWebPage && this.#within(Role.comboBox);
  }

  get enabled(): boolean {
    // GTK 4 does not pass a container's state on to what is in it.
    return (this.owner.toolkit === 'gtk4' ? this.path : [this]).every((widget) => widget.has('sensitive'));
  }

  get checked(): boolean {
    return (
      this.has('checked') || (this.owner.toolkit !== 'qt' && this.role === 'button' && this.has('pressed'))
    );
  }

  has(state: keyof typeof STATES): boolean {
    return (((this.states[STATES[state] >> 5] ?? 0) >>> (STATES[state] & 31)) & 1) === 1;
  }

  /** Depth first, without itself. */
  descendants(found: Widget[] = []): Widget[] {
    for (const child of this.children) {
      found.push(child);
      child.descendants(found);
    }
    return found;
  }

  /** Reads its states again. False if it has gone. */
  async refresh(): Promise<boolean> {
    const states = await this.owner.bus.call(this.ref, 'states');
    this.states = states ?? [];
    return !!states;
  }

  /** Its place now, in its toolkit's coordinates. */
  async extents(): Promise<Rect | undefined> {
    const kind = this.#onScreen ? SCREEN_COORDINATES : WINDOW_COORDINATES;
    const [x, y = 0, width = 0, height = 0] = (await this.owner.bus.call(this.ref, 'extents', kind)) ?? [];
    return x === undefined ? undefined : { x, y, width, height };
  }

  /** The text that it shows itself, leaving out what its children show. */
  async ownText(): Promise<string> {
    if (!NAMED_BY_CONTENT.has(this.role)) return '';
    return (await this.ownName()) || (this.role === 'menuitem' ? this.#label() : '');
  }

  /** The text that it and its children show. What is typed into a field is its value, and not part of this. */
  async text(): Promise<string> {
    return normalized(await this.#rawText());
  }

  /** What a field holds, the option that a combo box shows, or the number of a slider. Undefined if it has none. */
  async value(): Promise<string | undefined> {
    const { bus, toolkit } = this.owner;
    if (this.role === 'combobox' && !this.has('editable')) {
      const field = this.descendants().find(({ role }) => role === 'textbox');
      if (field) return field.value();
      if (toolkit === 'gtk4') return this.children[0]?.text();
      return this.inWebPage ? this.#selectedOption() : this.ownName();
    }
    const isField =
      ['textbox', 'searchbox', 'spinbutton', 'combobox'].includes(this.role) || this.has('editable');
    const typed = isField ? await this.#textOf(this.ref) : undefined;
    if (typed !== undefined) return typed;
    return (await bus.number(this.ref, 'Value', 'CurrentValue'))?.toString();
  }

  /**
   * Whether its screen coordinates are of more use than those in its window. In the latter, Qt 6.4 gives wrong sizes, and
   * GTK 3 measures from a popover. But only the compositor knows where a GTK 3 menu is on the screen.
   */
  get #onScreen(): boolean {
    const { toolkit } = this.owner;
    const inMenu = this.#within(Role.menu) || this.path[0]!.atspiRole === Role.window;
    return toolkit === 'qt' || (toolkit === 'gtk3' && !inMenu);
  }

  #within(atspiRole: number): boolean {
    return !!this.parent && (this.parent.atspiRole === atspiRole || this.parent.#within(atspiRole));
  }

  async #nameOf(ref: ObjectRef): Promise<string> {
    const name = await this.owner.bus.string(ref, 'Accessible', 'Name');
    // An older GTK 4 gives the name of the class where there is no other.
    return this.owner.toolkit === 'gtk4' && /^(Gtk|Adw)[A-Z]\w+$/.test(name) ? '' : name;
  }

  async #textOf(ref: ObjectRef): Promise<string | undefined> {
    const { bus } = this.owner;
    // Not every toolkit takes -1 for the end.
    const length = await bus.number(ref, 'Text', 'CharacterCount');
    if (length === undefined) return undefined;
    let text = '';
    for (let start = 0; start < Math.min(length, MAX_TEXT); start += TEXT_PIECE) {
      const piece = await bus.call(ref, 'text', start, Math.min(length, start + TEXT_PIECE));
      if (!piece) return text || piece;
      text += piece;
    }
    return text;
  }

  async #label(): Promise<string> {
    const relations = (await this.owner.bus.call(this.ref, 'relations')) ?? [];
    const labels = relations.flatMap(([type, targets]) => (type === LABELLED_BY ? targets : [])).slice(0, 8);
    // The label of an item in a GTK 4 menu has a text, and no name.
    const texts = labels.map(
      async (label) => (await this.#nameOf(label)) || ((await this.#textOf(label)) ?? ''),
    );
    return (await Promise.all(texts)).join(' ');
  }

  async #findName(): Promise<string> {
    const title = this.pane?.view === this.pane?.window?.view && this.pane?.window?.title;
    // GTK 3 and Qt give a combo box's value as its name.
    const label = this.role === 'combobox' && !this.inWebPage && (await this.#label());
    // An older GTK 4 leaves the marks of mnemonics in a name, and calls every tab "Tab".
    const isOld = this.owner.toolkit === 'gtk4' && !this.has('showing');
    const shown = isOld && NAMED_BY_CONTENT.has(this.role) && (await this.text());
    const name = normalized(shown || title || label || (await this.ownName()) || (await this.#label()));
    return name || (NAMED_BY_CONTENT.has(this.role) ? this.text() : '');
  }

  async #rawText(): Promise<string> {
    // A menu or a page that opens from it is not part of its text.
    const opens = this.role === 'menuitem' || (this.role === 'tab' && this.owner.toolkit === 'gtk3');
    const parts = this.role === 'textbox' || opens ? [] : this.children;
    const pieces = await Promise.all(
      parts.map(async (child) => {
        const inline = child.atspiRole === Role.static || child.role === 'link';
        return inline ? child.#rawText() : ` ${await child.#rawText()} `;
      }),
    );
    return pieces.join('').trim() ? pieces.join('') : await this.ownText();
  }

  /** The options of a web page's closed combo box are hidden, and so not among its children. */
  async #selectedOption(): Promise<string> {
    const { bus } = this.owner;
    const [menu] = (await bus.call(this.ref, 'children')) ?? [];
    const refs = (menu && (await bus.call(menu, 'children'))) ?? [];
    const options = refs.map((ref) => new Widget(this.owner, ref, this, Role.menuItem, []));
    await Promise.all(options.map((option) => option.refresh()));
    return (await options.find((option) => option.has('selected'))?.ownName()) ?? this.text();
  }
}
