// Generated from protocols/primary-selection-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSeat } from "./wayland.js";

export interface ZwpPrimarySelectionDeviceManagerV1Requests {
  createSource(id: ZwpPrimarySelectionSourceV1): void;
  getDevice(id: ZwpPrimarySelectionDeviceV1, seat: WlSeat): void;
  destroy?(): void;
}

export class ZwpPrimarySelectionDeviceManagerV1 extends Resource<ZwpPrimarySelectionDeviceManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_primary_selection_device_manager_v1",
    version: 1,
    requests: [
      {name: "create_source", method: "createSource", since: 1, args: [{name: "id", type: "new_id", interface: "zwp_primary_selection_source_v1"}]},
      {name: "get_device", method: "getDevice", since: 1, args: [{name: "id", type: "new_id", interface: "zwp_primary_selection_device_v1"}, {name: "seat", type: "object", interface: "wl_seat"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zwp_primary_selection_device_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zwp_primary_selection_source_v1") return ZwpPrimarySelectionSourceV1;
    if (name === "zwp_primary_selection_device_v1") return ZwpPrimarySelectionDeviceV1;
    return super.childClass(name);
  }
}

export interface ZwpPrimarySelectionDeviceV1Requests {
  setSelection(source: ZwpPrimarySelectionSourceV1 | null, serial: number): void;
  destroy?(): void;
}

export class ZwpPrimarySelectionDeviceV1 extends Resource<ZwpPrimarySelectionDeviceV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_primary_selection_device_v1",
    version: 1,
    requests: [
      {name: "set_selection", method: "setSelection", since: 1, args: [{name: "source", type: "object", interface: "zwp_primary_selection_source_v1", nullable: true}, {name: "serial", type: "uint"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "data_offer", method: "dataOffer", since: 1, args: [{name: "offer", type: "new_id", interface: "zwp_primary_selection_offer_v1"}]},
      {name: "selection", method: "selection", since: 1, args: [{name: "id", type: "object", interface: "zwp_primary_selection_offer_v1", nullable: true}]},
    ],
  };

  declare private readonly brand: "zwp_primary_selection_device_v1";

  sendDataOffer(offer: ZwpPrimarySelectionOfferV1): void {
    this.post(0, [offer]);
  }

  sendSelection(id: ZwpPrimarySelectionOfferV1 | null): void {
    this.post(1, [id]);
  }
}

export interface ZwpPrimarySelectionOfferV1Requests {
  receive(mimeType: string, fd: UniqueFd): void;
  destroy?(): void;
}

export class ZwpPrimarySelectionOfferV1 extends Resource<ZwpPrimarySelectionOfferV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_primary_selection_offer_v1",
    version: 1,
    requests: [
      {name: "receive", method: "receive", since: 1, args: [{name: "mime_type", type: "string"}, {name: "fd", type: "fd"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "offer", method: "offer", since: 1, args: [{name: "mime_type", type: "string"}]},
    ],
  };

  declare private readonly brand: "zwp_primary_selection_offer_v1";

  sendOffer(mimeType: string): void {
    this.post(0, [mimeType]);
  }
}

export interface ZwpPrimarySelectionSourceV1Requests {
  offer(mimeType: string): void;
  destroy?(): void;
}

export class ZwpPrimarySelectionSourceV1 extends Resource<ZwpPrimarySelectionSourceV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_primary_selection_source_v1",
    version: 1,
    requests: [
      {name: "offer", method: "offer", since: 1, args: [{name: "mime_type", type: "string"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "send", method: "send", since: 1, args: [{name: "mime_type", type: "string"}, {name: "fd", type: "fd"}]},
      {name: "cancelled", method: "cancelled", since: 1, args: []},
    ],
  };

  declare private readonly brand: "zwp_primary_selection_source_v1";

  sendSend(mimeType: string, fd: UniqueFd): void {
    this.post(0, [mimeType, fd]);
  }

  sendCancelled(): void {
    this.post(1, []);
  }
}
