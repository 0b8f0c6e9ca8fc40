/** wl_data_device_manager and its twin for the primary selection: what the focused client may paste. */
import type { Compositor } from '../compositor/compositor.js';
import type { Seat } from '../compositor/seat/seat.js';
import {
  ClientSource,
  type DataSource,
  type OfferResource,
  offerSelection,
  paced,
  type Selection,
} from '../compositor/seat/selection.js';
import { Surface } from '../compositor/surface.js';
import type { Client } from '../wire/client.js';
import {
  ZwpPrimarySelectionDeviceManagerV1,
  type ZwpPrimarySelectionDeviceV1,
  ZwpPrimarySelectionOfferV1,
} from '../wire/generated/primary-selection-unstable-v1.js';
import {
  type WlDataDevice,
  WlDataDeviceManager,
  WlDataOffer,
  WlDataSource,
} from '../wire/generated/wayland.js';
import { type Resource, ResourceSet } from '../wire/resource.js';
import { dragsOf, DragSource, startDrag } from './drag-and-drop.js';

interface Device<Offer> extends Resource {
  sendDataOffer(offer: Offer): void;
  sendSelection(offer: Offer | null): void;
}

/** The devices through which clients reach one selection. A client can read it only while it has the keyboard. */
class Devices<Offer extends OfferResource, D extends Device<Offer>> {
  readonly all = new ResourceSet<D>();
  readonly #tellers = new WeakMap<D, () => void>();
  /** The devices whose offer has read as empty, because the user had not pressed anything. */
  readonly #refused = new WeakSet<D>();
  /** Counts the times that the keyboard has gone to another client. An offer is good for one such turn. */
  #turn = 0;

  constructor(
    private readonly seat: Seat,
    private readonly selection: Selection,
    private readonly createOffer: (device: D, receive: DataSource['send']) => Offer,
  ) {
    const { focus } = seat;
    const tell = (client: Client | undefined): void =>
      [...this.all.of(client)].forEach((device) => this.#tellers.get(device)!());
    focus.entering.on((client) => {
      this.#turn++;
      tell(client);
    });
    selection.changed.on(() => tell(focus.surface?.client));
    // Qt remembers that an offer was empty, so it needs a new one before the user can paste.
    seat.serials.pressing.on((client) => {
      for (const device of this.all.of(client))
        if (this.#refused.delete(device)) this.#tellers.get(device)!();
    });
  }

  add(device: D): void {
    this.all.add(device);
    const tell = paced(device, () => this.seat.focus.isHeldBy(device.client) && this.#tell(device));
    this.#tellers.set(device, tell);
    tell();
  }

  /** A sandboxed client needs the focus, so that it cannot swap what the user has copied elsewhere. */
  set(client: Client, source: ClientSource | undefined, serial: number): void {
    const { selection, seat } = this;
    const stale = selection.serial !== undefined && seat.serials.isOlder(serial, selection.serial);
    if (!stale && (!client.access.sandbox || seat.focus.isHeldBy(client))) selection.set(source, serial);
    else if (source !== selection.source) source?.cancel();
  }

  #hasInput(device: D): boolean {
    const allowed = this.seat.serials.recentInput.allows(device.client);
    if (!allowed) this.#refused.add(device);
    return allowed;
  }

  #tell(device: D): void {
    const turn = this.#turn;
    const offer = offerSelection(
      this.selection,
      () => this.#turn === turn && this.seat.focus.isHeldBy(device.client) && this.#hasInput(device),
      (receive) => {
        const made = this.createOffer(device, receive);
        device.sendDataOffer(made);
        return made;
      },
    );
    device.sendSelection(offer);
  }
}

function createClipboardOffer({ client, version }: WlDataDevice, receive: DataSource['send']): WlDataOffer {
  const offer: WlDataOffer = client.create(WlDataOffer, version);
  function refuse(code: number): never {
    throw offer.error(code, 'the offer is for the clipboard, not for drag and drop');
  }
  return offer.implement({
    receive,
    accept() {},
    finish: () => refuse(WlDataOffer.Error.invalidFinish),
    setActions: () => refuse(WlDataOffer.Error.invalidOffer),
  });
}

export function offerDataDevices(compositor: Compositor): void {
  const { server, seat } = compositor;
  const devices = new Devices(seat, seat.clipboard, createClipboardOffer);
  dragsOf(compositor.seat).devices = devices.all;
  server.addGlobal(WlDataDeviceManager, 3, 'everyone', (manager) =>
    manager.implement({
      createDataSource: (source) => source.implement(new DragSource(source)),
      getDataDevice(device) {
        device.implement({
          setSelection(resource, serial) {
            const source = resource?.owner(DragSource);
            if (source?.actions !== undefined)
              throw source.resource.error(
                WlDataSource.Error.invalidSource,
                'a source with actions is for dragging',
              );
            if (source) source.used = true;
            devices.set(device.client, source, serial);
          },
          startDrag: (source, _origin, icon, serial) =>
            startDrag(compositor, {
              device,
              serial,
              source: source?.owner(DragSource),
              icon: icon ? Surface.of(icon) : undefined,
            }),
        });
        devices.add(device);
      },
    }),
  );
}

export function offerPrimarySelection({ server, seat }: Compositor): void {
  const devices = new Devices(
    seat,
    seat.primary,
    ({ client, version }: ZwpPrimarySelectionDeviceV1, receive) =>
      client.create(ZwpPrimarySelectionOfferV1, version).implement({ receive }),
  );
  server.addGlobal(ZwpPrimarySelectionDeviceManagerV1, 1, 'everyone', (manager) =>
    manager.implement({
      createSource: (source) => source.implement(new ClientSource(source)),
      getDevice: (device) =>
        devices.add(
          device.implement({
            setSelection: (source, serial) => devices.set(device.client, source?.owner(ClientSource), serial),
          }),
        ),
    }),
  );
}
