/** Drag and drop over wl_data_device, by pointer or by touch. */
import { minus, type Point } from '../graphics/geometry.js';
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
import type { Compositor } from '../compositor/compositor.js';
import type { Drag, Press } from '../compositor/seat/drag.js';
import { ClientSource } from '../compositor/seat/selection.js';
import type { Surface } from '../compositor/surface.js';
import { View } from '../compositor/view.js';

const { copy: COPY, move: MOVE, ask: ASK } = WlDataDeviceManager.DndAction;
const ALL_ACTIONS = COPY | MOVE | ASK;

export class DragSource extends ClientSource<WlDataSource> implements WlDataSourceRequests {
  actions: number | undefined;

  setActions(actions: number): void {
    if (actions & ~ALL_ACTIONS)
      throw this.resource.error(WlDataSource.Error.invalidActionMask, `there are no actions ${actions}`);
    if (this.used)
      throw this.resource.error(
        WlDataSource.Error.invalidSource,
        'actions must be set before the source is used',
      );
    this.actions = actions;
  }
}

/** What is being dragged, as one device of the client under it sees it. */
class Offer implements WlDataOfferRequests {
  #accepted = false;
  #action: number;
  #dropped = false;

  constructor(
    readonly resource: WlDataOffer,
    private readonly source: DragSource,
  ) {
    // Before version 3 there is no negotiation.
    this.#action = resource.version < 3 ? COPY : 0;
    resource
      .implement(this)
      .scope.defer(() => this.#dropped && (resource.version < 3 ? this.#finish() : source.cancel()));
    for (const mimeType of source.mimeTypes) resource.sendOffer(mimeType);
    resource.sendSourceActions(source.actions ?? COPY);
  }

  get wanted(): boolean {
    return this.resource.alive && this.#accepted && this.#action !== 0;
  }

  drop(): void {
    this.#dropped = true;
  }

  accept(_serial: number, mimeType: string | null): void {
    this.#accepted = mimeType !== null;
    this.source.resource.sendTarget(mimeType);
  }

  receive(mimeType: string, fd: UniqueFd): void {
    this.source.send(mimeType, fd);
  }

  setActions(actions: number, preferred: number): void {
    if (actions & ~ALL_ACTIONS)
      throw this.resource.error(WlDataOffer.Error.invalidActionMask, `there are no actions ${actions}`);
    if (preferred & ~ALL_ACTIONS || preferred & (preferred - 1))
      throw this.resource.error(WlDataOffer.Error.invalidAction, `${preferred} is not one action`);
    const possible = actions & (this.source.actions ?? COPY);
    const action = possible & preferred || possible & -possible;
    if (action === this.#action) return;
    this.#action = action;
    this.source.resource.sendAction(action);
    this.resource.sendAction(action);
  }

  finish(): void {
    if (!this.#dropped)
      throw this.resource.error(WlDataOffer.Error.invalidFinish, 'nothing has been dropped');
    this.#finish();
  }

  #finish(): void {
    this.#dropped = false;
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

class DragAndDrop implements Drag {
  readonly #scope = new Scope();
  readonly #icon: View | undefined;
  #target: Surface | undefined;
  #offers: Offer[] = [];

  constructor(
    private readonly compositor: Compositor,
    private readonly devices: ResourceSet<WlDataDevice>,
    private readonly request: DragRequest,
    press: Press,
  ) {
    const { scene } = compositor;
    const { device, source, icon } = request;
    if (icon) {
      this.#scope.use(icon.assignRole('drag icon', this, device, WlDataDevice.Error.role));
      const view = (this.#icon = new View(icon));
      scene.show(view, 'drag');
      this.#scope.defer(() => scene.hide(view));
      this.#scope.use(
        icon.applied.on((offset) => scene.pose(view, { anchor: minus(view.pose.anchor, offset) })),
      );
    }
    this.#scope.use((source ?? device).destroyed.on(() => this.end(false)));
    this.#scope.use(press.divert(this));
    this.motion(press.at);
  }

  motion(at: Point): void {
    const { scene, seat } = this.compositor;
    if (this.#icon) scene.pose(this.#icon, { position: at });
    const found = scene.hit(at);
    const hit =
      this.request.source || found?.surface.client === this.request.device.client ? found : undefined;
    if (hit?.surface !== this.#target) {
      this.#leave();
      if (hit) this.#enter(hit.surface, hit.point);
    }
    if (hit)
      for (const device of this.#audience) device.sendMotion(seat.serials.time(), hit.point.x, hit.point.y);
  }

  end(dropped: boolean): void {
    const { source } = this.request;
    const taker = this.#offers.find((offer) => offer.wanted);
    if (dropped && this.#target && (taker || !source)) {
      for (const device of this.#audience) device.sendDrop();
      source?.resource.sendDndDropPerformed();
      taker?.drop();
      this.#offers = [];
      this.#leave();
    } else {
      this.#leave();
      if (source && source.resource.version >= 3) source.cancel();
    }
    dispose(this.#scope);
  }

  get #audience(): Iterable<WlDataDevice> {
    return this.devices.of(this.#target?.client);
  }

  #enter(surface: Surface, { x, y }: Point): void {
    const { source } = this.request;
    const serial = this.compositor.seat.serials.serial();
    this.#target = surface;
    for (const device of this.#audience) {
      const offer = source ? device.client.create(WlDataOffer, device.version) : null;
      if (source && offer) {
        device.sendDataOffer(offer);
        this.#offers.push(new Offer(offer, source));
      }
      device.sendEnter(serial, surface.resource, x, y, offer);
    }
  }

  #leave(): void {
    for (const device of this.#audience) device.sendLeave();
    this.#target = undefined;
    if (this.#offers.length === 0) return;
    for (const { resource } of this.#offers.splice(0)) resource.makeInert();
    this.request.source?.resource.sendTarget(null);
    this.request.source?.resource.sendAction(0);
  }
}

/** Only a button or finger that is still down on the client can start one. */
export function startDrag(
  compositor: Compositor,
  devices: ResourceSet<WlDataDevice>,
  request: DragRequest,
): void {
  const { device, serial, source } = request;
  if (source?.used) throw device.error(WlDataDevice.Error.usedSource, 'a source is used only once');
  if (source) source.used = true;
  const press = compositor.seat.press(device.client, serial);
  if (press) new DragAndDrop(compositor, devices, request, press);
  else source?.cancel();
}
