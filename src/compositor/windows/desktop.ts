/** All windows: their order, which one is active, and what the layout decides for each. */
import { add, isEmpty, NO_SIZE, overlaps, type Point, sameSize } from '../../graphics/geometry.js';
import { ALL_OUTPUTS } from '../../policy/rules.js';
import { dispose, Slot } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { Output } from '../output.js';
import type { Outputs } from '../outputs.js';
import type { Scene } from '../scene.js';
import type { Seat } from '../seat/seat.js';
import type { Area } from '../view.js';
import { type Layout, type LayoutName, LAYOUTS } from './layout.js';
import {
  ancestorsOf,
  type Decision,
  globalRect,
  NOTHING_REQUESTED,
  type RequestedState,
  type Window,
} from './window.js';

/** Which output the config puts each window on. */
export interface Assignments {
  outputFor(window: Window): string | undefined;
  /** The outputs that it names. Other windows keep off them while there are free ones. */
  readonly reserved: ReadonlySet<string>;
}

export class Desktop {
  readonly mapped = new Signal<[Window]>();
  readonly activeChanged = new Signal();
  readonly layout: Layout;
  /** Every window that is owed configurations, shown yet or not. */
  readonly #known = new Set<Window>();
  /** Those that are mapped, back to front. */
  readonly #stack = new Set<Window>();
  readonly #claim = new Slot();
  /** For each known window, what follows its app id. */
  readonly #subscriptions = new Map<Window, Disposable>();
  #assignments: Assignments | undefined;
  #active: Window | undefined;

  constructor(
    private readonly compositor: { readonly scene: Scene; readonly outputs: Outputs; readonly seat: Seat },
    layout: LayoutName,
  ) {
    this.layout = LAYOUTS[layout];
    compositor.outputs.added.on(({ name }) => {
      for (const { decision } of this.#known)
        if (decision.assignedOutput === name) decision.position = undefined;
    });
    compositor.outputs.changed.on(() => {
      this.#known.forEach((window) => this.#rehome(window));
      this.#lowerDisplaced();
    });
  }

  /** Also moves the windows that are open. */
  assign(assignments: Assignments): void {
    this.#assignments = assignments;
    for (const window of this.#known) this.#reassign(window);
  }

  #reassign(window: Window): void {
    const name = this.#assignments?.outputFor(window);
    if (name === window.decision.assignedOutput) return;
    window.decision.assignedOutput = name;
    window.decision.position = undefined;
    for (const other of this.#known) if (other === window || other.parent) this.arrange(other);
    this.#lowerDisplaced();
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
    return [...this.#known].reduce(
      (most, other) => Math.max(most, ancestorsOf(other).indexOf(window) + 1),
      0,
    );
  }

  /** The client has described its window in an initial commit, and waits to be told a size. */
  add(window: Window): void {
    this.#known.add(window);
    let { appId } = window;
    const follow = (): void => {
      if (appId === window.appId) return;
      ({ appId } = window);
      this.#reassign(window);
    };
    if (!this.#subscriptions.has(window)) this.#subscriptions.set(window, window.changed.on(follow));
    window.decision.assignedOutput = this.#assignments?.outputFor(window);
    window.decision.defaultOutput = this.#emptiestOutput()?.name;
    this.arrange(window, true);
  }

  /** The client has committed content: `reshaped` if with another geometry or other limits on its size. */
  update(window: Window, reshaped: boolean): void {
    const { requested, decision, geometry } = window;
    const { resize } = decision;
    if (resize) this.#holdCorner(window, resize);
    if ((resize || requested.size) && window.ready && !resize?.active) {
      decision.resize = undefined;
      if (this.layout.floats && requested.size) window.requested = { ...requested, size: undefined };
    }
    if (this.isMapped(window)) {
      if (reshaped || resize || window.requested !== requested || window.parent) this.arrange(window);
      return;
    }
    // mpv ignores a size until it has been offered another, so one that was not taken is withdrawn and offered again.
    const { configuration } = decision;
    if (!isEmpty(configuration.size) && !sameSize(configuration.size, geometry))
      window.configure({ ...configuration, size: NO_SIZE, states: [] }, true);
    this.#stack.add(window);
    this.activate(window);
    this.#lowerDisplaced();
    this.mapped.emit(window);
  }

  /** The window has lost its content, or has gone for good. */
  unmap(window: Window): void {
    const wasMapped = this.#stack.delete(window);
    this.#known.delete(window);
    dispose(this.#subscriptions.get(window));
    this.#subscriptions.delete(window);
    this.compositor.scene.hide(window.view);
    for (const child of this.#known) if (child.parent === window) this.setParent(child, window.parent);
    window.requested = NOTHING_REQUESTED;
    window.parent = window.decision.resize = undefined;
    if (wasMapped) window.unmapped.emit();
    if (this.#active === window) this.#focusFrontmost();
  }

  setParent(window: Window, parent: Window | undefined): void {
    window.parent = parent;
    if (parent && this.isMapped(window)) this.#raise(window);
    this.arrange(window);
    window.changed.emit();
  }

  request(window: Window, changes: Partial<RequestedState>): void {
    const wasMinimized = window.requested.minimized;
    window.requested = { ...window.requested, ...changes };
    if (window.requested.minimized) {
      this.compositor.scene.hide(window.view);
      if (this.#active === window) this.#focusFrontmost();
    } else if (wasMinimized) {
      this.activate(window);
    }
    // The protocol promises an answer to these two, even if it is no.
    this.arrange(window, 'maximized' in changes || 'fullscreen' in changes);
    window.changed.emit();
  }

  /** Puts the corner of a floating window at `position`, or centres it again. */
  move(window: Window, position: Point | undefined): void {
    window.decision.position = position;
    this.arrange(window);
  }

  /** Brings a window to the front and gives it the keyboard. */
  activate(window: Window): void {
    if (!this.isMapped(window)) return;
    window.requested = { ...window.requested, minimized: false };
    for (const raised of [window, ...ancestorsOf(window)].reverse()) this.#raise(raised);
    this.#focus(window);
  }

  /** In a kiosk a click raises nothing: a small window could never be got back from behind a large one. */
  pressed(window: Window): void {
    if (this.layout.floats) this.activate(this.modalOf(window));
    else this.#focus(this.modalOf(window));
  }

  /** The modal dialog that stands in for a window, or else the window itself. */
  modalOf(window: Window): Window {
    const dialog = this.windows.findLast(({ parent, requested }) => parent === window && requested.modal);
    return dialog ? this.modalOf(dialog) : window;
  }

  /** Applies the layout's rules to one window. */
  arrange(window: Window, force = false): void {
    if (!this.#known.has(window)) return;
    const output = this.#outputFor(window);
    const area = output && this.#spans(window) ? this.compositor.outputs.span : output;
    const { size, states } = area ? this.layout.offer(window, area) : { size: NO_SIZE, states: [] };
    const active = this.#active === window;
    const { decision } = window;
    const before = decision.configuration;
    decision.configuration = {
      size,
      bounds: area?.workArea ?? NO_SIZE,
      states: active ? [...states, 'activated'] : states,
    };
    window.configure(decision.configuration, force);
    if (area && this.isMapped(window)) this.#place(window, area);
    if (decision.output === output && String(before.states) === String(decision.configuration.states)) return;
    decision.output = output;
    window.changed.emit();
  }

  #place(window: Window, area: Area): void {
    const pose = this.layout.place(window, area);
    // A floating window is centred once, and then stays where it is whatever its size.
    if (!pose.output) window.decision.position = pose.position;
    this.compositor.scene.pose(window.view, {
      anchor: window.geometry,
      fullscreen: window.requested.fullscreen,
      ...pose,
    });
  }

  #holdCorner(window: Window, { fixed, left, top }: NonNullable<Decision['resize']>): void {
    const { width, height } = window.geometry;
    window.decision.position = add(fixed, { x: left ? -width : 0, y: top ? -height : 0 });
  }

  /** After a change of outputs, brings back a floating window that is on none. */
  #rehome(window: Window): void {
    const { independent } = this.compositor.outputs;
    const lost =
      independent.length > 0 && !independent.some(({ rect }) => overlaps(rect, globalRect(window)));
    if (lost) window.decision.position = undefined;
    this.arrange(window);
  }

  #outputFor(window: Window): Output | undefined {
    const { parent, requested, decision } = window;
    const { outputs } = this.compositor;
    if (parent && !requested.fullscreen) return this.#outputFor(parent);
    const { width, height } = globalRect(window);
    const corner = !requested.fullscreen && decision.position;
    const under = corner && outputs.at(add(corner, { x: width / 2, y: height / 2 }));
    const wanted = decision.assignedOutput ?? requested.output ?? decision.defaultOutput;
    return under || (this.#named(wanted) ?? outputs.first);
  }

  /** What is put on a mirror goes to the output that it shows. */
  #named(name: string | undefined): Output | undefined {
    const output = this.compositor.outputs.enabled.find((one) => one.name === name);
    return output?.source ?? output;
  }

  /** A dialog does not: it would be centred on the gap between two screens. */
  #spans({ parent, decision }: Window): boolean {
    return !parent && decision.assignedOutput === ALL_OUTPUTS;
  }

  /** A window whose output is missing waits behind the windows of the output that it has been moved to. */
  #lowerDisplaced(): void {
    const isDisplaced = (window: Window): boolean => {
      const name = (ancestorsOf(window).at(-1) ?? window).decision.assignedOutput;
      return name !== undefined && name !== ALL_OUTPUTS && !this.#named(name);
    };
    const { windows } = this;
    if (!windows.some(isDisplaced)) return;
    for (const window of windows) if (!window.parent && !isDisplaced(window)) this.#raise(window);
    if (this.#active && isDisplaced(this.#active)) this.#focusFrontmost();
  }

  /** In a kiosk with several screens, each program gets one to itself while there are enough. */
  #emptiestOutput(): Output | undefined {
    const { independent } = this.compositor.outputs;
    if (this.layout.floats || independent.length < 2) return this.#active?.decision.output ?? independent[0];
    const taken = new Set([...this.#known].map(({ decision }) => decision.output));
    const free = independent.filter((output) => !taken.has(output));
    const unreserved = free.find(({ name }) => !this.#assignments?.reserved.has(name));
    return unreserved ?? free[0] ?? this.#active?.decision.output;
  }

  /** Dialogs stay in front of the window that they belong to. */
  #raise(window: Window): void {
    for (const raised of [
      window,
      ...this.windows.filter((other) => other.parent && ancestorsOf(other).includes(window)),
    ]) {
      this.#stack.delete(raised);
      this.#stack.add(raised);
      if (!raised.requested.minimized) this.compositor.scene.show(raised.view, 'windows');
    }
  }

  #focusFrontmost(): void {
    this.#focus(this.windows.findLast(({ requested }) => !requested.minimized));
  }

  #focus(window: Window | undefined): void {
    const previous = this.#active;
    const {
      scene,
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
      scene.nodeOf(focus.surface)?.view.root === window.view;
    if (!inMenu) this.#claim.set(window && focus.claim('window', window.surface));
    if (window !== previous) this.activeChanged.emit();
  }
}
