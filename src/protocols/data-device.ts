/** wl_data_device_manager and its twin for the primary selection: what the focused client may paste. */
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
import { type Resource, type ResourceClass, ResourceSet } from '../wire/resource.js';
import type { Compositor } from '../compositor/compositor.js';
import {
  ClientSource,
  type OfferResource,
  offerSelection,
  paced,
  type Selection,
} from '../compositor/seat/selection.js';
import { Surface } from '../compositor/surface.js';
import { DragSource, startDrag } from './drag-and-drop.js';

interface Device<Offer> extends Resource {
  sendDataOffer(offer: Offer): void;
  sendSelection(offer: Offer | null): void;
}

/** The devices through which clients reach one selection. */
class Devices<Offer extends OfferResource, D extends Device<Offer>> {
  readonly all = new ResourceSet<D>();
  readonly #tellers = new WeakMap<D, () => void>();

  constructor(
    private readonly compositor: Compositor,
    private readonly selection: Selection,
    private readonly offerClass: ResourceClass<Offer>,
  ) {
    const { focus } = compositor.seat;
    const tell = (client: Client | undefined): void =>
      [...this.all.of(client)].forEach((device) => this.#tellers.get(device)!());
    focus.entering.on(tell);
    selection.changed.on(() => tell(focus.surface?.client));
  }

  add(device: D): void {
    device.scope.use(device.client.reserve('subscriptions'));
    this.all.add(device);
    const tell = paced(device, (late) => {
      if (!late || this.#hasFocus(device.client)) this.#tell(device);
    });
    this.#tellers.set(device, tell);
    if (this.#hasFocus(device.client)) tell();
  }

  #hasFocus(client: Client): boolean {
    return this.compositor.seat.focus.surface?.client === client;
  }

  /** A sandboxed client needs the focus, so that it cannot swap what the user has copied elsewhere. */
  set(client: Client, source: ClientSource | undefined): void {
    if (!client.access.sandbox || this.#hasFocus(client)) this.selection.set(source);
    else if (source !== this.selection.source) source?.cancel();
  }

  #tell(device: D): void {
    const introduce = (): Offer => {
      const offer = device.client.create<Offer>(this.offerClass, device.version);
      device.sendDataOffer(offer);
      return offer;
    };
    device.sendSelection(offerSelection(this.selection, introduce));
  }
}

export function offerDataDevices(compositor: Compositor): void {
  const devices = new Devices<WlDataOffer, WlDataDevice>(compositor, compositor.seat.clipboard, WlDataOffer);
  compositor.server.addGlobal(WlDataDeviceManager, 3, 'everyone', (manager) =>
    manager.implement({
      createDataSource: (source) => source.implement(new DragSource(source)),
      getDataDevice(device) {
        device.implement({
          setSelection(resource) {
            const source = resource?.owner(DragSource);
            if (source?.actions !== undefined)
              throw source.resource.error(
                WlDataSource.Error.invalidSource,
                'a source with actions is for dragging',
              );
            if (source) source.used = true;
            devices.set(device.client, source);
          },
          startDrag: (source, _origin, icon, serial) =>
            startDrag(compositor, devices.all, {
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

export function offerPrimarySelection(compositor: Compositor): void {
  const devices = new Devices<ZwpPrimarySelectionOfferV1, ZwpPrimarySelectionDeviceV1>(
    compositor,
    compositor.seat.primary,
    ZwpPrimarySelectionOfferV1,
  );
  compositor.server.addGlobal(ZwpPrimarySelectionDeviceManagerV1, 1, 'everyone', (manager) =>
    manager.implement({
      createSource: (source) => source.implement(new ClientSource(source)),
      getDevice: (device) =>
        devices.add(
          device.implement({
            setSelection: (source) => devices.set(device.client, source?.owner(ClientSource)),
          }),
        ),
    }),
  );
}
