/** Drag and drop over wl_data_device, by pointer or by touch. */
import type { Compositor } from '../compositor/compositor.js';
import type { Hit } from '../compositor/scene.js';
import type { Drag, Press } from '../compositor/seat/drag.js';
import type { Focus } from '../compositor/seat/focus.js';
import type { Seat } from '../compositor/seat/seat.js';
import { ClientSource, type DataSource } from '../compositor/seat/selection.js';
import type { Surface } from '../compositor/surface.js';
import { View } from '../compositor/view.js';
import { minus, type PointIn, samePoint } from '../graphics/geometry.js';
import type { UniqueFd } from '../sys/fd.js';
import { dispose, Scope } from '../sys/scope.js';
import {
  WlDataDevice,
  WlDataDeviceManager,
  WlDataOffer,
  type WlDataOfferRequests,
  WlDataSource,
  type WlDataSourceRequests,
} from '../wire/generated/wayland.js';
import type { ResourceSet } from '../wire/resource.js';

const { copy: COPY, move: MOVE, ask: ASK } = WlDataDeviceManager.DndAction;
const ALL_ACTIONS = COPY | MOVE | ASK;

/** What is being dragged: a client's source, or one that stands for an X11 program's. */
export interface Dragged extends Omit<DataSource, 'cancel'> {
  readonly actions: number | undefined;
  /** Is told how the drag goes. */
  readonly resource: Pick<
    WlDataSource,
    'sendTarget' | 'sendAction' | 'sendDndDropPerformed' | 'sendDndFinished'
  >;
  /** The drag has come to nothing. */
  abort(): void;
}

/** A window that takes drops in another way than through a data device, as an X11 window does. */
export interface ForeignTarget {
  readonly wanted: boolean;
  motion(point: PointIn<'surface'>): void;
  /** One of these two is called, and is the last call. */
  drop(): void;
  leave(): void;
}

/** What the drags of one seat share. */
interface Drags {
  devices?: ResourceSet<WlDataDevice>;
  foreignTarget?: (surface: Surface, source: Dragged) => ForeignTarget | undefined;
  /** A data device can follow only one drag at a time. */
  underWay?: boolean;
}

const drags = new WeakMap<Seat, Drags>();

export function dragsOf(seat: Seat): Drags {
  if (!drags.has(seat)) drags.set(seat, {});
  return drags.get(seat)!;
}

export class DragSource extends ClientSource<WlDataSource> implements WlDataSourceRequests, Dragged {
  actions: number | undefined;

  setActions(actions: number): void {
    if (actions & ~ALL_ACTIONS)
      throw this.resource.error(WlDataSource.Error.invalidActionMask, `there are no actions ${actions}`);
    if (this.actions !== undefined)
      throw this.resource.error(WlDataSource.Error.invalidActionMask, 'actions are set only once');
    if (this.used)
      throw this.resource.error(
        WlDataSource.Error.invalidSource,
        'actions must be set before the source is used',
      );
    this.actions = actions;
  }

  /** Before version 3 there is no event for that. */
  abort(): void {
    if (this.resource.version >= 3) this.cancel();
  }
}

/** What is being dragged, as one device of the client under it sees it. */
class Offer implements WlDataOfferRequests {
  #accepted = false;
  #action: number;
  /** The action at the time of the drop, from then until the offer is finished. */
  #dropped: number | undefined;

  constructor(
    readonly resource: WlDataOffer,
    private readonly source: Dragged,
    private readonly focus: Focus,
  ) {
    // Before version 3 there is no negotiation.
    this.#action = resource.version < 3 ? COPY : 0;
    resource
      .implement(this)
      .scope.defer(
        () => this.#dropped !== undefined && (resource.version < 3 ? this.#finish() : source.abort()),
      );
    for (const mimeType of source.mimeTypes) resource.sendOffer(mimeType);
    resource.sendSourceActions(source.actions ?? COPY);
  }

  get wanted(): boolean {
    return this.resource.alive && (this.#accepted || this.resource.version < 3) && this.#action !== 0;
  }

  drop(): void {
    this.#dropped = this.#action;
  }

  accept(_serial: number, mimeType: string | null): void {
    this.#accepted = mimeType !== null;
    this.source.resource.sendTarget(mimeType);
  }

  receive(mimeType: string, fd: UniqueFd): void {
    if (!this.focus.locked || this.focus.isHeldBy(this.resource.client)) this.source.send(mimeType, fd);
  }

  setActions(actions: number, preferred: number): void {
    if (actions & ~ALL_ACTIONS)
      throw this.resource.error(WlDataOffer.Error.invalidActionMask, `there are no actions ${actions}`);
    if (preferred & ~ALL_ACTIONS || preferred & (preferred - 1))
      throw this.resource.error(WlDataOffer.Error.invalidAction, `${preferred} is not one action`);
    const possible = actions & (this.source.actions ?? COPY);
    const action = possible & preferred || possible & -possible;
    if (this.#dropped === ASK) {
      // The user's answer. The source hears it with dnd_finished.
      if (preferred & ~(this.source.actions ?? COPY))
        throw this.resource.error(WlDataOffer.Error.invalidAction, `the source has no action ${preferred}`);
      this.#action = action;
    }
    if (action === this.#action || this.#dropped !== undefined) return;
    this.#action = action;
    this.source.resource.sendAction(action);
    this.resource.sendAction(action);
  }

  finish(): void {
    if (this.#dropped === undefined)
      throw this.resource.error(WlDataOffer.Error.invalidFinish, 'nothing has been dropped');
    if (!this.wanted)
      throw this.resource.error(WlDataOffer.Error.invalidFinish, 'no MIME type or no action is accepted');
    this.#finish();
  }

  #finish(): void {
    if (this.#dropped === ASK) this.source.resource.sendAction(this.#action);
    this.#dropped = undefined;
    this.source.resource.sendDndFinished();
    this.resource.makeInert();
  }
}

interface DragRequest {
  readonly device: WlDataDevice;
  readonly serial: number;
  /** Without one, the drag stays within its client. */
  readonly source: DragSource | undefined;
  readonly icon: Surface | undefined;
}

export class DragAndDrop implements Drag {
  readonly #scope = new Scope();
  readonly #icon: View | undefined;
  #at: PointIn<'global'>;
  /** The surface under the drag, the point of it that was reported last, and the devices that were told. */
  #target: (Hit & { readonly devices: readonly WlDataDevice[] }) | undefined;
  #offers: Offer[] = [];
  #foreign: ForeignTarget | undefined;

  constructor(
    private readonly compositor: Compositor,
    /** Without a `device`, the drag is an X11 program's. */
    private readonly request: { device?: WlDataDevice; source: Dragged | undefined; icon?: Surface },
    press: Press,
  ) {
    const { scene, seat } = compositor;
    const { device, source, icon } = request;
    if (icon && device) {
      this.#scope.use(icon.assignRole('drag icon', this, device, WlDataDevice.Error.role));
      const view = (this.#icon = new View(icon));
      scene.show(view, 'drag');
      this.#scope.defer(() => scene.hide(view));
      this.#scope.use(
        icon.applied.on((offset) => scene.pose(view, { anchor: minus(view.pose.anchor, offset) })),
      );
    }
    dragsOf(seat).underWay = true;
    this.#scope.defer(() => (dragsOf(seat).underWay = false));
    this.#scope.use((source ?? device)!.destroyed.on(() => this.end(false)));
    this.#scope.use(press.divert(this));
    // A window can come, go or move under a drag that rests.
    this.#scope.use(scene.settled.on(() => this.#retarget()));
    this.motion((this.#at = press.at));
  }

  motion(at: PointIn<'global'>): void {
    this.#at = at;
    if (this.#icon) this.compositor.scene.pose(this.#icon, { position: at });
    this.#retarget();
  }

  end(dropped: boolean): void {
    const { source } = this.request;
    if (this.#scope.disposed) return;
    if (dropped) this.#retarget();
    const taker = this.#offers.find((offer) => offer.wanted);
    const taken = dropped && this.#target && (taker || this.#foreign?.wanted || !source);
    if (taken) {
      for (const device of this.#target!.devices) device.sendDrop();
      source?.resource.sendDndDropPerformed();
      (taker ?? this.#foreign)?.drop();
      this.#foreign = undefined;
      for (const offer of this.#offers.splice(0)) if (offer !== taker) offer.resource.makeInert();
    }
    this.#leave();
    if (!taken) source?.abort();
    dispose(this.#scope);
  }

  #retarget(): void {
    const { scene, seat } = this.compositor;
    const found = scene.hit(this.#at);
    const hit =
      this.request.source || found?.surface.client === this.request.device?.client ? found : undefined;
    const same = hit?.surface === this.#target?.surface;
    if (!same) this.#leave();
    if (!hit || (same && samePoint(hit.point, this.#target!.point))) return;
    this.#target = { ...hit, devices: this.#target?.devices ?? this.#enter(hit) };
    for (const device of this.#target.devices)
      device.sendMotion(seat.serials.time(), hit.point.x, hit.point.y);
    this.#foreign?.motion(hit.point);
  }

  /** Returns the devices that it has told. */
  #enter({ surface, point }: Hit): WlDataDevice[] {
    const { source } = this.request;
    const { serials, focus } = this.compositor.seat;
    const serial = serials.serial();
    const shared = dragsOf(this.compositor.seat);
    if (source && this.request.device) this.#foreign = shared.foreignTarget?.(surface, source);
    const devices = [...(shared.devices?.of(surface.client) ?? [])];
    for (const device of devices) {
      const offer = source ? device.client.create(WlDataOffer, device.version) : null;
      if (source && offer) {
        device.sendDataOffer(offer);
        this.#offers.push(new Offer(offer, source, focus));
      }
      device.sendEnter(serial, surface.resource, point.x, point.y, offer);
    }
    return devices;
  }

  #leave(): void {
    for (const device of this.#target?.devices ?? []) device.sendLeave();
    this.#target = undefined;
    if (this.#offers.length === 0 && !this.#foreign) return;
    this.#foreign?.leave();
    this.#foreign = undefined;
    for (const { resource } of this.#offers.splice(0)) resource.makeInert();
    this.request.source?.resource.sendTarget(null);
    this.request.source?.resource.sendAction(0);
  }
}

/** Only a button or finger that is still down on the client can start one. */
export function startDrag(compositor: Compositor, request: DragRequest): void {
  const { device, serial, source } = request;
  if (source?.used) throw device.error(WlDataDevice.Error.usedSource, 'a source is used only once');
  if (source) source.used = true;
  const press = compositor.seat.press(device.client, serial);
  if (press && !dragsOf(compositor.seat).underWay) new DragAndDrop(compositor, request, press);
  else source?.abort();
}
