/** xdg_popup: menus and tooltips, placed by a positioner and perhaps holding a grab. */
import type { Compositor } from '../../compositor/compositor.js';
import type { Surface } from '../../compositor/surface.js';
import { View } from '../../compositor/view.js';
import { positionOf, type RectIn, roundedIn, sameRect, sameSize } from '../../graphics/geometry.js';
import { dispose, Scope, Slot } from '../../sys/scope.js';
import type { WlSeat } from '../../wire/generated/wayland.js';
import {
  XdgPopup,
  type XdgPopupRequests,
  type XdgPositioner,
  XdgWmBase,
} from '../../wire/generated/xdg-shell.js';
import { LIMITS } from '../../wire/limits.js';
import { placePopup, type PopupRules, Positioner } from './positioner.js';
import type { XdgRole, XdgShellSurface } from './surface.js';

const popups = new WeakMap<View, Popup>();

export class Popup implements XdgPopupRequests, XdgRole {
  readonly view: View;
  #parent: View | undefined;
  #rules: PopupRules;
  /** The place that the client was offered last. */
  #offered: RectIn<'view'> | undefined;
  #dismissed = false;
  /** What it listens to between its first configure and its end. */
  readonly #open = new Slot<Scope>();

  constructor(
    readonly resource: XdgPopup,
    private readonly xdg: XdgShellSurface,
    positioner: XdgPositioner,
    private readonly compositor: Compositor,
  ) {
    this.view = new View(xdg.surface);
    popups.set(this.view, this);
    this.#rules = this.#rulesOf(positioner);
    resource.implement(this);
  }

  /** By xdg_surface.get_popup, or later by another shell's request, as for a layer surface. */
  attachTo(parent: View): void {
    if (this.#parent || this.xdg.initialized)
      throw this.xdg.base.error(XdgWmBase.Error.invalidPopupParent, 'the popup has a parent already');
    this.#parent = parent;
  }

  initialCommit(): void {
    const { scene } = this.compositor;
    if (!this.#parent)
      throw this.xdg.base.error(XdgWmBase.Error.invalidPopupParent, 'the popup has no parent');
    if (this.#dismissed) return;
    this.#open.set(new Scope());
    this.#open.value!.use(scene.settled.on(() => this.#follow()));
    this.#configure();
  }

  /** A move takes effect once it is acknowledged. With a new size, it waits for the content of that size. */
  acknowledged(): void {
    const rect = this.xdg.configures.acknowledged!;
    if (sameSize(rect, this.xdg.geometry))
      this.compositor.scene.pose(this.view, { position: positionOf(rect) });
  }

  commitContent(): void {
    const { scene } = this.compositor;
    const parent = this.#parent!;
    if (this.#dismissed) return;
    scene.pose(this.view, {
      position: positionOf(this.xdg.configures.current ?? this.#offered!),
      anchor: positionOf(this.xdg.geometry),
    });
    if (this.view.place) return;
    // The user may have turned to another client since the grab was asked for.
    const unwanted = this.view.grabbing && !this.compositor.seat.engages(this.resource.client);
    if (!this.#parentIsShown || unwanted) return this.#dismiss();
    if (parent.depth >= LIMITS.nesting)
      throw this.resource.client.limitError(`popups more than ${LIMITS.nesting} deep`);
    scene.show(this.view, parent);
    if (this.view.grabbing) this.#holdGrab(this.#open.value!);
  }

  unmap(): void {
    this.compositor.seat.focus.together(() => {
      for (const child of [...this.view.children].reverse()) {
        const popup = popups.get(child);
        if (popup) popup.#dismiss();
      }
      this.compositor.scene.hide(this.view);
      dispose(this.#open);
    });
  }

  destroy(): void {
    if (this.view.children.size > 0)
      throw this.xdg.base.error(
        XdgWmBase.Error.notTheTopmostPopup,
        'its child popups must be destroyed first',
      );
  }

  grab(_seat: WlSeat, serial: number): void {
    if (this.view.place)
      throw this.resource.error(XdgPopup.Error.invalidGrab, 'a grab must come before the popup is shown');
    this.view.grabbing = true;
    // A grab takes the keyboard, so it is only for a client that the user is dealing with.
    const [{ seat }, { client }] = [this.compositor, this.resource];
    const parent = this.#parent && popups.get(this.#parent);
    if (!seat.engages(client) || !seat.serials.wasIssued(client, serial) || (parent && parent.#dismissed))
      this.#dismiss();
  }

  reposition(positioner: XdgPositioner, token: number): void {
    this.#rules = this.#rulesOf(positioner);
    if (!this.#open.value) return;
    this.resource.sendRepositioned(token);
    this.#configure();
  }

  #rulesOf(positioner: XdgPositioner): PopupRules {
    const rules = positioner.owner(Positioner)?.rules;
    if (!rules)
      throw this.xdg.base.error(
        XdgWmBase.Error.invalidPositioner,
        'a positioner needs a size and an anchor rectangle',
      );
    return rules;
  }

  get #parentIsShown(): boolean {
    return !!this.compositor.scene.nodeOf(this.#parent!.content);
  }

  /** Where the rules put it now, within the output that its anchor is on. */
  #place(): RectIn<'view'> {
    const { root, toGlobal } = this.#parent!;
    const { outputs } = this.compositor;
    const output =
      root.pose.output ?? outputs.at(outputs.nearest(toGlobal.point(positionOf(this.#rules.anchorRect))));
    const room = root.place === 'windows' ? output?.workArea : output?.rect;
    return placePopup(this.#rules, room && roundedIn(toGlobal.inverse.rect(room)));
  }

  #configure(rect = this.#place()): void {
    this.#offered = rect;
    this.resource.sendConfigure(rect.x, rect.y, rect.width, rect.height);
    this.xdg.configure(rect);
  }

  #follow(): void {
    if (this.view.place && !this.#parentIsShown) return this.#dismiss();
    const rect = this.#rules.reactive && this.#place();
    if (rect && !sameRect(rect, this.#offered!)) this.#configure(rect);
  }

  /** A grab ends when the user turns to anything that is not this client's, or to another of its windows. */
  #holdGrab(scope: Scope): void {
    const { seat, desktop } = this.compositor;
    scope.use(seat.focus.claimFor(this.view.root.content as Surface, this.xdg.surface));
    scope.use(seat.pressing.on((hit) => hit?.surface.client !== this.resource.client && this.#dismiss()));
    scope.use(desktop.activeChanged.on(() => desktop.active?.view !== this.view.root && this.#dismiss()));
  }

  #dismiss(): void {
    if (this.#dismissed) return;
    this.#dismissed = true;
    this.unmap();
    this.resource.sendPopupDone();
  }
}
