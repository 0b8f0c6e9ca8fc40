/** Data control: the selections without the focus, for clipboard managers. The wlr and ext protocols differ only in name. */
import type { Compositor } from '../compositor/compositor.js';
import type { Seat } from '../compositor/seat/seat.js';
import {
  ClientSource,
  type DataSource,
  offerSelection,
  paced,
  type Selection,
} from '../compositor/seat/selection.js';
import {
  type ExtDataControlDeviceV1,
  ExtDataControlManagerV1,
  ExtDataControlOfferV1,
  ExtDataControlSourceV1,
} from '../wire/generated/ext-data-control-v1.js';
import {
  ZwlrDataControlManagerV1,
  ZwlrDataControlOfferV1,
} from '../wire/generated/wlr-data-control-unstable-v1.js';
import type { ResourceClass } from '../wire/resource.js';

const USED_SOURCE = 1;

class Source extends ClientSource<ExtDataControlSourceV1> {
  override offer(mimeType: string): void {
    if (this.used)
      throw this.resource.error(ExtDataControlSourceV1.Error.invalidOffer, 'the source is in use already');
    super.offer(mimeType);
  }
}

function serveDevice(
  device: ExtDataControlDeviceV1,
  offerClass: ResourceClass<ExtDataControlOfferV1>,
  seat: Seat,
): void {
  const setter = (selection: Selection) => (resource: ExtDataControlSourceV1 | null) => {
    const source = resource?.owner(Source);
    if (source?.used) throw device.error(USED_SOURCE, 'a source is used only once');
    if (source) source.used = true;
    selection.set(source, seat.serials.serial());
  };
  device.implement({ setSelection: setter(seat.clipboard), setPrimarySelection: setter(seat.primary) });

  const { focus } = seat;
  const allowed = (): boolean => !focus.locked || focus.isHeldBy(device.client);

  function introduce(receive: DataSource['send']): ExtDataControlOfferV1 {
    const offer = device.client.create(offerClass, device.version).implement({ receive });
    device.sendDataOffer(offer);
    return offer;
  }
  /** While the session is locked the selection looks empty to a new device, and changes wait for the unlock. */
  function follow(selection: Selection, announce: (offer: ExtDataControlOfferV1 | null) => void): void {
    let withheld = false;
    const tell = paced(device, () => {
      withheld = !allowed();
      if (!withheld) announce(offerSelection(selection, allowed, introduce));
    });
    device.scope.use(selection.changed.on(tell));
    device.scope.use(focus.lockChanged.on(() => withheld && tell()));
    if (!allowed()) announce(null);
    tell();
  }
  follow(seat.clipboard, (offer) => device.sendSelection(offer));
  const hasPrimary = device.spec.events.some(
    ({ name, since }) => name === 'primary_selection' && since <= device.version,
  );
  if (hasPrimary) follow(seat.primary, (offer) => device.sendPrimarySelection(offer));
}

export function offerDataControl({ server, seat }: Compositor): void {
  // The wlr objects have the same methods as the ext ones, so one set of types serves for both.
  const twins = [
    [ExtDataControlManagerV1, ExtDataControlOfferV1],
    [ZwlrDataControlManagerV1, ZwlrDataControlOfferV1],
  ] as [ResourceClass<ExtDataControlManagerV1>, ResourceClass<ExtDataControlOfferV1>][];
  for (const [managerClass, offerClass] of twins) {
    server.addGlobal(managerClass, managerClass.spec.version, 'clipboard', (manager) =>
      manager.implement({
        createDataSource: (source) => source.implement(new Source(source)),
        getDataDevice: (device) => serveDevice(device, offerClass, seat),
      }),
    );
  }
}
