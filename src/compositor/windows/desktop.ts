/** All windows: their order, which one is active, and the layout's say on each. */
import { add, isEmpty, NO_SIZE, overlaps, sameSize } from '../../graphics/geometry.js';
import { Slot } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { Compositor } from '../compositor.js';
import type { Output } from '../output.js';
import { type Layout, type LayoutName, LAYOUTS } from './layout.js';
import { NO_WISHES, type Window, type Wishes } from './window.js';

export class Desktop {
  readonly mapped = new Signal<[Window]>();
  readonly activeChanged = new Signal();
  readonly layout: Layout;
  /** Every window that is owed configurations, shown yet or not. */
  readonly #known = new Set<Window>();
  /** Those that are mapped, back to front. */
  readonly #stack = new Set<Window>();
  readonly #claim = new Slot();
  #active: Window | undefined;

  constructor(
    private readonly compositor: Pick<Compositor, 'stage' | 'outputs' | 'seat'>,
    layout: LayoutName,
  ) {
    this.layout = LAYOUTS[layout];
    compositor.outputs.changed.on(() => this.#known.forEach((window) => this.#rehome(window)));
  }

  /** The mapped windows, back to front. */
  get windows(): Window[] {
    return [...this.#stack];
  }

  get active(): Window | undefined {
    return this.#active;
  }

  isMapped(window: Window): boolean {
    return this.#stack.has(window);
  }

  /** How deep the dialogs of a window go. */
  generationsBelow(window: Window): number {
    return [...this.#known].reduce((most, other) => Math.max(most, other.ancestors.indexOf(window) + 1), 0);
  }

  /** The client has described its window, and waits to be told a size. */
  introduce(window: Window): void {
    this.#known.add(window);
    window.wishes = { ...window.wishes, output: window.wishes.output ?? this.#emptiestOutput()?.name };
    this.arrange(window, true);
  }

  /** The client has committed content: `reshaped` if with another geometry or other limits on its size. */
  update(window: Window, reshaped: boolean): void {
    const { wishes } = window;
    if (window.resize) this.#holdCorner(window, window.resize);
    if (window.shell.settled && !window.resize?.active) {
      window.resize = undefined;
      if (this.layout.floats && window.wishes.size) window.wishes = { ...window.wishes, size: undefined };
    }
    if (this.isMapped(window)) {
      if (reshaped || window.wishes !== wishes || window.parent) this.arrange(window);
      return;
    }
    // mpv ignores a size until it has been offered another, so one that was not taken is withdrawn and offered again.
    const { configuration, geometry, shell } = window;
    if (!isEmpty(configuration.size) && !sameSize(configuration.size, geometry))
      shell.configure({ ...configuration, size: NO_SIZE, states: [] }, true);
    this.#stack.add(window);
    this.activate(window);
    this.mapped.emit(window);
  }

  /** The window has lost its content, or has gone for good. */
  withdraw(window: Window): void {
    const wasMapped = this.#stack.delete(window);
    this.#known.delete(window);
    this.compositor.stage.hide(window.view);
    for (const child of this.#known) if (child.parent === window) this.setParent(child, window.parent);
    window.wishes = { ...NO_WISHES, position: window.wishes.position };
    window.parent = window.resize = undefined;
    if (wasMapped) window.unmapped.emit();
    if (this.#active === window) this.#focusFrontmost();
  }

  setParent(window: Window, parent: Window | undefined): void {
    window.parent = parent;
    if (parent && this.isMapped(window)) this.#raise(window);
    this.arrange(window);
    window.changed.emit();
  }

  wish(window: Window, wishes: Partial<Wishes>): void {
    const wasMinimized = window.wishes.minimized;
    window.wishes = { ...window.wishes, ...wishes };
    if (window.wishes.minimized) {
      this.compositor.stage.hide(window.view);
      if (this.#active === window) this.#focusFrontmost();
    } else if (wasMinimized) {
      this.activate(window);
    }
    // The protocol promises an answer to these two, even if it is no.
    this.arrange(window, 'maximized' in wishes || 'fullscreen' in wishes);
    window.changed.emit();
  }

  /** Brings a window to the front and gives it the keyboard. */
  activate(window: Window): void {
    if (!this.isMapped(window)) return;
    window.wishes = { ...window.wishes, minimized: false };
    this.#raise(window);
    this.#focus(window);
  }

  /** In a kiosk a click raises nothing: a small window could never be got back from behind a large one. */
  pressed(window: Window): void {
    if (this.layout.floats) this.activate(window);
    else this.#focus(window);
  }

  /** Applies the layout's rules to one window. */
  arrange(window: Window, owed = false): void {
    if (!this.#known.has(window)) return;
    const output = this.#outputFor(window);
    const { size, states } = output ? this.layout.offer(window, output) : { size: NO_SIZE, states: [] };
    const active = this.#active === window;
    const before = window.configuration;
    window.configuration = {
      size,
      bounds: output?.workArea ?? NO_SIZE,
      states: active ? [...states, 'activated'] : states,
    };
    window.shell.configure(window.configuration, owed);
    if (output && this.isMapped(window)) this.#place(window, output);
    if (window.output === output && String(before.states) === String(window.configuration.states)) return;
    window.output = output;
    window.changed.emit();
  }

  #place(window: Window, output: Output): void {
    const pose = this.layout.place(window, output);
    // A floating window is centred once, and then stays where it is whatever its size.
    if (!pose.output) window.wishes = { ...window.wishes, position: pose.position };
    this.compositor.stage.pose(window.view, { anchor: window.geometry, ...pose });
  }

  #holdCorner(window: Window, { fixed, left, top }: NonNullable<Window['resize']>): void {
    const { width, height } = window.geometry;
    window.wishes = {
      ...window.wishes,
      position: add(fixed, { x: left ? -width : 0, y: top ? -height : 0 }),
    };
  }

  /** After a change of outputs, brings back a floating window that is on none. */
  #rehome(window: Window): void {
    const { enabled } = this.compositor.outputs;
    if (enabled.length > 0 && !enabled.some(({ rect }) => overlaps(rect, window.rect)))
      window.wishes = { ...window.wishes, position: undefined };
    this.arrange(window);
  }

  #outputFor({ parent, wishes, rect }: Window): Output | undefined {
    const { outputs } = this.compositor;
    if (parent && !wishes.fullscreen) return this.#outputFor(parent);
    const free = wishes.position && !wishes.fullscreen;
    const under = free && outputs.at(add(wishes.position, { x: rect.width / 2, y: rect.height / 2 }));
    return under || (outputs.enabled.find(({ name }) => name === wishes.output) ?? outputs.first);
  }

  /** In a kiosk with several screens, each program gets one to itself while there are enough. */
  #emptiestOutput(): Output | undefined {
    const { enabled } = this.compositor.outputs;
    if (this.layout.floats || enabled.length < 2) return this.#active?.output ?? enabled[0];
    const taken = new Set([...this.#known].map(({ output }) => output));
    return enabled.find((output) => !taken.has(output)) ?? this.#active?.output;
  }

  /** Dialogs stay in front of the window that they belong to. */
  #raise(window: Window): void {
    for (const raised of [
      window,
      ...this.windows.filter((other) => other.parent && other.ancestors.includes(window)),
    ]) {
      this.#stack.delete(raised);
      this.#stack.add(raised);
      if (!raised.wishes.minimized) this.compositor.stage.show(raised.view, 'windows');
    }
  }

  #focusFrontmost(): void {
    this.#focus(this.windows.findLast(({ wishes }) => !wishes.minimized));
  }

  #focus(window: Window | undefined): void {
    const previous = this.#active;
    const {
      stage,
      seat: { focus },
    } = this.compositor;
    this.#active = window;
    if (previous) this.arrange(previous);
    if (window) this.arrange(window);
    // A click on the active window leaves the keyboard with its menu.
    const inMenu =
      window &&
      window === previous &&
      focus.surface &&
      stage.placementOf(focus.surface)?.view.root === window.view;
    if (!inMenu) this.#claim.set(window && focus.claim('window', window.surface));
    if (window !== previous) this.activeChanged.emit();
  }
}
