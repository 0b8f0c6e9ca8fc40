/** All windows. It carries out the policy for each, and is the only writer of their `parent`, `requested` and `decision`. */
import { isDeepStrictEqual } from 'node:util';
import {
  add,
  isEmpty,
  NO_SIZE,
  overlaps,
  type PointIn,
  positionOf,
  sameSize,
  type Size,
} from '../../graphics/geometry.js';
import { dispose, Slot } from '../../sys/scope.js';
import { Signal } from '../../sys/signal.js';
import type { Output } from '../output.js';
import type { Outputs } from '../outputs.js';
import type { Scene } from '../scene.js';
import type { Seat } from '../seat/seat.js';
import { byOrder, frontOf } from '../view.js';
import { type Capability, type Layout, type LayoutName, LAYOUTS } from './layout.js';
import { type FocusReason, type Policy, policyOf, type WindowRule } from './policy.js';
import { Vacancies } from './vacancies.js';
import {
  type Configuration,
  type Decision,
  familyOf,
  globalRect,
  lineOf,
  NOTHING_REQUESTED,
  type RequestedState,
  type Resize,
  type Window,
} from './window.js';

/** What the config says about windows. */
export interface WindowRules {
  ruleFor(window: Window): WindowRule;
  /** The outputs that the rules name. Other windows keep off them while there are free ones. */
  readonly reserved: ReadonlySet<string>;
}

const backToFront = (a: Window, b: Window): number => byOrder(a.view, b.view);
const decide = (window: Window, changes: Partial<Decision>): unknown =>
  Object.assign(window.decision, changes);
const amend = (window: Window, changes: Partial<Window>): unknown => Object.assign(window, changes);

export class Desktop {
  readonly mapped = new Signal<[Window]>();
  readonly activeChanged = new Signal();
  readonly layout: Layout;
  /** Every window that is owed configurations, mapped yet or not, with the subscription that follows its app id. */
  readonly #known = new Map<Window, Disposable>();
  readonly #mapped = new Set<Window>();
  readonly #claim = new Slot();
  readonly #vacancies: Vacancies;
  #rules: WindowRules = { ruleFor: () => ({}), reserved: new Set() };
  #active: Window | undefined;
  /** The line of windows that was raised last, while no window has gone or changed its parent since. */
  #front: readonly Window[] = [];

  constructor(
    private readonly compositor: { readonly scene: Scene; readonly outputs: Outputs; readonly seat: Seat },
    layout: LayoutName,
  ) {
    this.layout = LAYOUTS[layout];
    this.#vacancies = new Vacancies(compositor.seat.activity.occurred);
    compositor.outputs.added.on(({ name }) => {
      for (const window of this.#known.keys())
        if (window.decision.rule.output === name) decide(window, { position: undefined });
    });
    compositor.outputs.changed.on(() => this.#reconsider([...this.#known.keys()]));
  }

  /** The mapped windows, back to front. */
  get windows(): Window[] {
    return [...this.#mapped].sort(backToFront);
  }

  get active(): Window | undefined {
    return this.#active;
  }

  isMapped(window: Window): boolean {
    return this.#mapped.has(window);
  }

  allows(window: Window, capability: Capability): boolean {
    return this.#policyOf(window).capabilities.includes(capability);
  }

  /** The rules also apply to the windows that are open. */
  setRules(rules: WindowRules): void {
    this.#rules = rules;
    for (const window of this.#known.keys()) this.#applyRule(window);
  }

  /** The client has described its window in an initial commit, and waits to be told a size. */
  add(window: Window): void {
    let { appId } = window;
    const follow = (): void => {
      if (appId === window.appId) return;
      ({ appId } = window);
      this.#applyRule(window);
    };
    if (!this.#known.has(window)) this.#known.set(window, window.changed.on(follow));
    decide(window, { rule: this.#rules.ruleFor(window), defaultOutput: this.#emptiestOutput()?.name });
    this.arrange(window, true);
  }

  /** The client has committed content: `reshaped` if with another geometry or other limits on its size. */
  update(window: Window, reshaped: boolean): void {
    const { requested, decision, geometry } = window;
    const { resize, configuration } = decision;
    if (resize) decide(window, { position: cornerWhile(resize, geometry) });
    if ((resize || requested.size) && window.ready && !resize?.active) {
      decide(window, { resize: undefined });
      if (this.allows(window, 'resize')) amend(window, { requested: { ...requested, size: undefined } });
    }
    if (this.isMapped(window)) {
      if (reshaped || resize || window.requested !== requested || window.parent) this.arrange(window);
      return;
    }
    // mpv ignores a size until it has been offered another, so one that was not taken is withdrawn and offered again.
    if (!isEmpty(configuration.size) && !sameSize(configuration.size, geometry))
      window.configure({ ...configuration, size: NO_SIZE, states: [] }, true);
    this.#mapped.add(window);
    this.#admit(window);
    this.#reviewFocus();
    this.mapped.emit(window);
  }

  /** A new window comes to the front. One that returns after a restart takes its old place. */
  #admit(window: Window): void {
    const vacancy = this.#vacancies.take(window);
    if (!vacancy) return this.focus(window, 'mapped');
    const { z, focusedBy } = this.#policyOf(window);
    this.compositor.scene.restack(window.view, { ...vacancy.order, z });
    this.#front = [];
    this.arrange(window);
    const active = this.#active;
    const inUse = !vacancy.wasActive || vacancy.inputSince;
    if (focusedBy.includes('mapped') && (!active || !inUse || this.#covers(window, active)))
      this.#setActive(window);
  }

  /** Whether a window is in front of another, and has been given the same part of the same output. */
  #covers(window: Window, other: Window): boolean {
    const [front, back] = [this.#policyOf(window), this.#policyOf(other)];
    const sameRoom = front.area === back.area && (!front.zone || isDeepStrictEqual(front.zone, back.zone));
    return front.layout === LAYOUTS.kiosk && sameRoom && backToFront(window, other) > 0;
  }

  /** The window has lost its content, or has gone for good. Its dialogs pass to its parent. */
  unmap(window: Window): void {
    const wasMapped = this.#mapped.delete(window);
    dispose(this.#known.get(window));
    this.#known.delete(window);
    this.#front = [];
    if (wasMapped) this.#vacancies.leave(window, this.#active === window);
    if (wasMapped) this.compositor.scene.hide(window.view);
    for (const child of window.children) this.setParent(child, window.parent);
    window.parent?.children.delete(window);
    amend(window, { parent: undefined, requested: NOTHING_REQUESTED });
    decide(window, { resize: undefined, summoned: false });
    if (wasMapped) window.unmapped.emit();
    if (this.#active === window) this.#focusFrontmost();
  }

  setParent(window: Window, parent: Window | undefined): void {
    window.parent?.children.delete(window);
    parent?.children.add(window);
    amend(window, { parent });
    if (this.isMapped(window) || window.children.size > 0) this.#front = [];
    if (parent && this.isMapped(window)) this.#raise([window]);
    for (const member of familyOf(window)) this.arrange(member);
    window.changed.emit();
  }

  request(window: Window, changes: Partial<RequestedState>): void {
    const wasMinimized = window.requested.minimized;
    amend(window, { requested: { ...window.requested, ...changes } });
    if (window.requested.minimized && this.#active === window) this.#focusFrontmost();
    else if (!window.requested.minimized && wasMinimized) this.focus(window, 'controller');
    // The protocol promises an answer to these two, even if it is no.
    this.arrange(window, 'maximized' in changes || 'fullscreen' in changes);
    window.changed.emit();
  }

  /** Sets the position of a floating window's corner, or without one, centres it again. Call `arrange` to show it there. */
  setPosition(window: Window, position: PointIn<'global'> | undefined): void {
    decide(window, { position });
  }

  move(window: Window, position: PointIn<'global'> | undefined): void {
    this.setPosition(window, position);
    this.arrange(window);
  }

  /** A step of an interactive resize, or without a `size`, its end. */
  resize(window: Window, resize: Resize, size?: Size): void {
    decide(window, { resize, ...(size && { position: cornerWhile(resize, size) }) });
    this.request(window, size ? { size } : {});
  }

  /** Asks that a window comes to the front and gets the keyboard. Its policy says what comes of that. */
  focus(window: Window, reason: FocusReason): void {
    if (!this.isMapped(window) || window.restore()) return;
    const { raisedBy, focusedBy, waits, z } = this.#policyOf(window);
    if (raisedBy.includes(reason)) {
      const line = lineOf(window).reverse();
      amend(window, { requested: { ...window.requested, minimized: false } });
      this.#raise(line.filter((member, index) => member !== this.#front[index]));
      this.#front = line.every((member) => this.isMapped(member)) ? line : [];
      if (waits && reason !== 'mapped') {
        decide(line[0]!, { summoned: true });
        for (const member of familyOf(line[0]!)) if (member !== window) this.arrange(member);
      }
    }
    if (z !== window.view.order.z) this.arrange(window);
    const active = this.#active;
    const hidden = reason === 'mapped' && active && active.view.order.z > z && this.#covers(active, window);
    if (focusedBy.includes(reason) && !hidden) this.#setActive(window);
    else this.arrange(window);
  }

  /** The modal dialog that stands in for a window, or else the window itself. */
  modalOf(window: Window): Window {
    const dialogs = [...window.children].filter((child) => child.requested.modal && this.isMapped(child));
    return dialogs.length > 0 ? this.modalOf(dialogs.sort(backToFront).at(-1)!) : window;
  }

  /** Carries out the policy for one window: tells its client a size, and gives its view a place. */
  arrange(window: Window, force = false): void {
    if (!this.#known.has(window)) return;
    const policy = this.#policyOf(window);
    const { output, layout } = policy;
    const area = policy.zone ?? policy.area;
    const { size, states } = area ? layout.offer(window, area) : { size: NO_SIZE, states: [] };
    const before = window.decision.configuration;
    const configuration: Configuration = {
      size,
      bounds: area?.workArea ?? NO_SIZE,
      states: this.#active === window ? [...states, 'activated'] : states,
    };
    decide(window, { configuration });
    window.configure(configuration, force);
    if (this.isMapped(window)) this.#show(window, policy);
    if (window.decision.output === output && String(before.states) === String(configuration.states)) return;
    decide(window, { output });
    window.changed.emit();
  }

  #policyOf(window: Window): Policy {
    return policyOf(window, this.layout, this.compositor.outputs);
  }

  #show(window: Window, { area, zone, layout, z }: Policy): void {
    const { scene } = this.compositor;
    const { view, geometry, requested } = window;
    if (z !== view.order.z) scene.restack(view, { ...view.order, z });
    if (requested.minimized) scene.hide(view);
    else if (!view.place) scene.show(view, 'windows', view.order);
    if (!area) return;
    const pose = layout.place(window, zone ?? area);
    // A floating window is centred once, and then stays where it is whatever its size.
    if (!pose.output) decide(window, { position: pose.position });
    scene.pose(view, {
      anchor: positionOf(geometry),
      fullscreen: requested.fullscreen && !zone,
      ...pose,
      ...(zone && { output: area }),
    });
  }

  #applyRule(window: Window): void {
    const rule = this.#rules.ruleFor(window);
    const { launch, ...old } = window.decision.rule;
    if (isDeepStrictEqual({ ...rule, launch: undefined }, { ...old, launch: undefined })) return;
    decide(window, { rule: { ...rule, launch }, ...(rule.output !== old.output && { position: undefined }) });
    this.#reconsider(familyOf(window).filter((member) => this.#known.has(member)));
  }

  /** Follows a change of outputs or rules. A floating window that is left on no output is brought back. */
  #reconsider(windows: readonly Window[]): void {
    const { independent } = this.compositor.outputs;
    for (const window of windows) {
      const lost =
        independent.length > 0 && !independent.some(({ rect }) => overlaps(rect, globalRect(window)));
      decide(window, { summoned: false, ...(lost && { position: undefined }) });
    }
    for (const window of windows) this.arrange(window);
    this.#reviewFocus();
  }

  /** In a kiosk with several screens, each program gets one to itself while there are enough. */
  #emptiestOutput(): Output | undefined {
    const { independent } = this.compositor.outputs;
    if (!this.layout.spreads || independent.length < 2)
      return this.#active?.decision.output ?? independent[0];
    const taken = new Set([...this.#known.keys()].map(({ decision }) => decision.output));
    const free = independent.filter((output) => !taken.has(output));
    return (
      free.find((output) => ![...this.#rules.reserved].some((name) => output.answersTo(name))) ??
      free[0] ??
      this.#active?.decision.output
    );
  }

  /** Raises a line of windows, from a parent down to a dialog. The other dialogs of each stay in front of it. */
  #raise(line: readonly Window[]): void {
    for (const [index, window] of line.entries()) {
      const dialogs = familyOf(window, line[index + 1]).slice(1);
      const shown = (one: Window): boolean => this.isMapped(one);
      for (const { view } of [window, ...dialogs.filter(shown).sort(backToFront)].filter(shown))
        this.compositor.scene.restack(view, frontOf(view.order.z));
    }
  }

  /** A window that may not take the keyboard as it appears keeps it only as the fallback. */
  #reviewFocus(): void {
    if (!this.#active || !this.#policyOf(this.#active).focusedBy.includes('mapped')) this.#focusFrontmost();
  }

  #focusFrontmost(): void {
    // The windows of a client that has gone may take some turns to follow it.
    const willing = (window: Window): boolean =>
      window.surface.client.connected &&
      !window.requested.minimized &&
      this.#policyOf(window).focusedBy.includes('fallback');
    this.#setActive(this.windows.findLast(willing));
  }

  #setActive(window: Window | undefined): void {
    const previous = this.#active;
    const { seat } = this.compositor;
    this.#active = window;
    if (previous) this.arrange(previous);
    if (window) this.arrange(window);
    // A click on the active window leaves the keyboard with its menu.
    if (!window || window !== previous || seat.focusedView !== window.view)
      this.#claim.set(window && seat.focus.claim('window', window.surface));
    if (window !== previous) this.activeChanged.emit();
  }
}

/** Where the corner of a window of that size is during a resize. */
function cornerWhile({ fixed, left, top }: Resize, { width, height }: Size): PointIn<'global'> {
  return add(fixed, { x: left ? -width : 0, y: top ? -height : 0 });
}
