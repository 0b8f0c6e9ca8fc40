/** One widget, as its program described it a moment ago. This is where the toolkits' dialects of AT-SPI are evened out. */
import type { Rect } from '../../graphics/geometry.js';
import { lazy } from '../../sys/library.js';
import type { Pane } from '../targets/windows.js';
import { type Atspi, isNull } from './atspi.js';
import type { ObjectRef } from './dbus.js';
import { type AriaRole, ariaRoleOf, NAMED_BY_CONTENT, Role, STATES } from './roles.js';

export const [SCREEN_COORDINATES, WINDOW_COORDINATES] = [0, 1];
const LABELLED_BY = 2;
/** Characters: of a whole text, and of as much as fits in one reply. */
const [MAX_TEXT, TEXT_PIECE] = [1 << 24, 1 << 17];

export const FIELDS = ['textbox', 'searchbox', 'spinbutton', 'combobox'];
const HOLDERS_OF_TEXT = ['cell', 'paragraph', 'status', 'alert'];

/** A program on the bus. */
export interface WidgetOwner {
  readonly bus: Atspi;
  readonly toolkit: 'gtk3' | 'gtk4' | 'qt' | 'java' | 'chromium' | 'embedded' | 'other';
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
  /** Of a top-level widget that is a popup: how many of the toolkit's units make a logical pixel in its window. */
  scale: number | undefined;
  /** Its role, where that is known from elsewhere than AT-SPI's number, such as from a web page. */
  knownRole: AriaRole | undefined;
  /** It is a part of another widget, which stands for both. */
  merged = false;
  /** Some of its children have been left out, because there are too many. */
  incomplete = false;
  /** Its name, from whichever source its toolkit has one in. */
  readonly name = lazy(() => this.#findName());
  /** The name exactly as the toolkit gives it. */
  readonly ownName = lazy(async () => this.knownName ?? this.#nameOf(this.ref));
  /** Its place when it was first asked for. */
  readonly knownExtents = lazy(() => this.extents());
  /** Whether a user could ever see it. Toolkits also list widgets that have no room, or were never laid out. */
  readonly present = lazy(() => this.#findPresence());
  /** Chromium has a child for each run of text. In other browsers an element has its text, with a mark for each child. */
  readonly #markedText = lazy(async () => {
    const inRuns =
      this.atspiRole === Role.static || this.children.some(({ atspiRole }) => atspiRole === Role.static);
    return this.inWebPage && !inRuns && !FIELDS.includes(this.role) ? this.#textIfAny() : undefined;
  });
  readonly #rawText = lazy(() => this.#findText());
  /** Whether it is in something that has been folded to nothing, such as a menu bar without a height. */
  readonly #folded: () => Promise<boolean> = lazy(async () => {
    if (!this.parent || this.inWebPage) return false;
    const [size, above] = await Promise.all([this.parent.knownExtents(), this.parent.#folded()]);
    return (
      above ||
      (!!size &&
        size.width * size.height === 0 &&
        size.width + size.height > 1 &&
        !this.parent.has('selectable'))
    );
  });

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
    if (this.merged) return 'generic';
    if (this.knownRole) return this.knownRole;
    if (!parent && (atspiRole === Role.alert || this.#isDialog)) return 'dialog';
    // GTK 3 has one object for an item and its submenu.
    if (atspiRole === Role.menu && this.has('selectable')) return 'menuitem';
    if (this.owner.toolkit === 'java' && parent?.atspiRole === Role.list) return 'option';
    const role = ariaRoleOf(atspiRole);
    if (role === 'list' && this.owner.toolkit === 'java') return 'listbox';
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
    return (this.owner.toolkit === 'gtk4' ? this.path : [this]).every(
      (widget) => widget.has('sensitive') || widget.has('enabled'),
    );
  }

  /** A control such as a combo box leaves the focus to one of its parts. */
  get focused(): boolean {
    return (
      this.has('focused') ||
      (FIELDS.includes(this.role) && this.descendants().some((part) => part.has('focused')))
    );
  }

  get checked(): boolean {
    return (
      this.has('checked') || (this.owner.toolkit !== 'qt' && this.role === 'button' && this.has('pressed'))
    );
  }

  /** A socket for another process's widgets has no states of its own. */
  get stateless(): boolean {
    return this.states.every((word) => word === 0);
  }

  /** Which of its toolkit's coordinates its places are in. */
  get coordinates(): number {
    return this.#onScreen ? SCREEN_COORDINATES : WINDOW_COORDINATES;
  }

  /** Whether it is in something that opens from another widget, and so may lie anywhere. */
  get inPopup(): boolean {
    return [Role.menu, Role.popupMenu, Role.comboBox].some((role) => this.#within(role));
  }

  /** Whether its text is something else than its name. */
  get holdsText(): boolean {
    return HOLDERS_OF_TEXT.includes(this.role);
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
    const [x, y = 0, width = 0, height = 0] =
      (await this.owner.bus.call(this.ref, 'extents', this.coordinates)) ?? [];
    // A toolkit that does not know says -1.
    return x === undefined || width < 0 || height < 0 ? undefined : { x, y, width, height };
  }

  /** The text that it shows itself, leaving out what its children show. */
  async ownText(): Promise<string> {
    const { role } = this;
    // The name of a spreadsheet's cell is its address.
    const written = this.holdsText ? await this.#textIfAny() : undefined;
    if (written !== undefined) return written;
    if (!NAMED_BY_CONTENT.has(role)) return '';
    return (await this.ownName()) || (role === 'menuitem' ? this.label() : '');
  }

  /** The text that it and its children show. What is typed into a field is its value, and not part of this. */
  async text(): Promise<string> {
    return normalized(await this.#rawText());
  }

  /** As `text`, except that a text field gives its value. */
  async content(): Promise<string> {
    return this.role === 'textbox' ? ((await this.value()) ?? '') : this.text();
  }

  /** Whether it is a web page's element with text that none of its children shows. */
  async hasOwnWords(): Promise<boolean> {
    return normalized((await this.#markedText()) ?? '') !== '';
  }

  /** What a field holds, the option that a combo box shows, or the number of a slider. Undefined if it has none. */
  async value(): Promise<string | undefined> {
    const { bus, toolkit } = this.owner;
    if (this.role === 'combobox' && !this.has('editable')) {
      const field = this.descendants().find(({ role }) => role === 'textbox');
      if (field) return field.value();
      if (toolkit === 'gtk4') return this.children[0]?.text();
      const chosen = toolkit === 'java' ? await bus.call(this.ref, 'selected', 0) : undefined;
      if (!isNull(chosen)) return this.#nameOf(chosen);
      return this.inWebPage ? this.#selectedOption() : this.ownName();
    }
    const isField = FIELDS.includes(this.role) || this.has('editable');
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
    return ['qt', 'java', 'embedded'].includes(toolkit) || (toolkit === 'gtk3' && !inMenu);
  }

  /** GTK 4 calls some dialogs windows. */
  get #isDialog(): boolean {
    const { pane, owner } = this;
    return (
      owner.toolkit === 'gtk4' &&
      pane?.view === pane?.view.root &&
      (!!pane?.window?.parent || this.has('modal'))
    );
  }

  async #findPresence(): Promise<boolean> {
    if (!this.parent) return true;
    const [size, folded] = await Promise.all([this.knownExtents(), this.#folded()]);
    return !!size && size.width * size.height > 1 && !folded;
  }

  #within(atspiRole: number): boolean {
    return !!this.parent && (this.parent.atspiRole === atspiRole || this.parent.#within(atspiRole));
  }

  async #nameOf(ref: ObjectRef): Promise<string> {
    const name = await this.owner.bus.string(ref, 'Accessible', 'Name');
    // An older GTK 4 gives the name of the class where there is no other.
    return this.owner.toolkit === 'gtk4' && /^(Gtk|Adw)[A-Z]\w+$/.test(name) ? '' : name;
  }

  /** A program may log a warning when it is asked for a text that it does not have. */
  async #textIfAny(): Promise<string | undefined> {
    const interfaces = await this.owner.bus.call(this.ref, 'interfaces');
    return interfaces?.includes('org.a11y.atspi.Text') ? this.#textOf(this.ref) : undefined;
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

  /** The text of the widgets that label it. */
  async label(): Promise<string> {
    const relations = (await this.owner.bus.call(this.ref, 'relations')) ?? [];
    const labels = relations.flatMap(([type, targets]) => (type === LABELLED_BY ? targets : [])).slice(0, 8);
    // The label of an item in a GTK 4 menu has a text, and no name.
    const texts = labels.map(
      async (label) => (await this.#nameOf(label)) || ((await this.#textOf(label)) ?? ''),
    );
    return (await Promise.all(texts)).join(' ');
  }

  async #findName(): Promise<string> {
    if (this.merged) return '';
    const title = this.pane?.view === this.pane?.window?.view && this.pane?.window?.title;
    // GTK 3 and Qt give a combo box's value as its name.
    const label = this.role === 'combobox' && !this.inWebPage && (await this.label());
    // An older GTK 4 leaves the marks of mnemonics in a name, and calls every tab "Tab".
    const isOld = this.owner.toolkit === 'gtk4' && !this.has('showing');
    const shown = isOld && NAMED_BY_CONTENT.has(this.role) && (await this.text());
    const name = normalized(shown || title || label || (await this.ownName()) || (await this.label()));
    return name || (NAMED_BY_CONTENT.has(this.role) ? this.text() : '');
  }

  async #findText(): Promise<string> {
    // A menu or a page that opens from it is not part of its text.
    const opens = this.role === 'menuitem' || (this.role === 'tab' && this.owner.toolkit === 'gtk3');
    const parts = this.role === 'textbox' || opens ? [] : this.children;
    const pieces = await Promise.all(
      parts.map(async (child) => {
        const inline = child.atspiRole === Role.static || child.role === 'link';
        return inline ? child.#rawText() : ` ${await child.#rawText()} `;
      }),
    );
    const marked = await this.#markedText();
    const text = (marked?.replace(/\ufffc/g, () => pieces.shift() ?? '') ?? '') + pieces.join('');
    return text.trim() ? text : await this.ownText();
  }

  /** The options of a web page's closed combo box are hidden, and so not among its children. */
  async #selectedOption(): Promise<string> {
    const { bus } = this.owner;
    const [menu] = (await bus.call(this.ref, 'children')) ?? [];
    const refs = (menu && (await bus.call(menu, 'children'))) ?? [];
    const options = refs.map((ref) => new Widget(this.owner, ref, this, Role.menuItem, []));
    await Promise.all(options.map((option) => option.refresh()));
    return (await options.find((option) => option.has('selected'))?.name()) ?? this.text();
  }
}
