// Generated from protocols/ext-data-control-v1.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSeat } from "./wayland.js";

export interface ExtDataControlManagerV1Requests {
  createDataSource(id: ExtDataControlSourceV1): void;
  getDataDevice(id: ExtDataControlDeviceV1, seat: WlSeat): void;
  destroy?(): void;
}

export class ExtDataControlManagerV1 extends Resource<ExtDataControlManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_data_control_manager_v1",
    version: 1,
    requests: [
      {name: "create_data_source", method: "createDataSource", since: 1, args: [{name: "id", type: "new_id", interface: "ext_data_control_source_v1"}]},
      {name: "get_data_device", method: "getDataDevice", since: 1, args: [{name: "id", type: "new_id", interface: "ext_data_control_device_v1"}, {name: "seat", type: "object", interface: "wl_seat"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  declare private readonly brand: "ext_data_control_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "ext_data_control_source_v1") return ExtDataControlSourceV1;
    if (name === "ext_data_control_device_v1") return ExtDataControlDeviceV1;
    return super.childClass(name);
  }
}

export interface ExtDataControlDeviceV1Requests {
  setSelection(source: ExtDataControlSourceV1 | null): void;
  destroy?(): void;
  setPrimarySelection(source: ExtDataControlSourceV1 | null): void;
}

export class ExtDataControlDeviceV1 extends Resource<ExtDataControlDeviceV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_data_control_device_v1",
    version: 1,
    requests: [
      {name: "set_selection", method: "setSelection", since: 1, args: [{name: "source", type: "object", interface: "ext_data_control_source_v1", nullable: true}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_primary_selection", method: "setPrimarySelection", since: 1, args: [{name: "source", type: "object", interface: "ext_data_control_source_v1", nullable: true}]},
    ],
    events: [
      {name: "data_offer", method: "dataOffer", since: 1, args: [{name: "id", type: "new_id", interface: "ext_data_control_offer_v1"}]},
      {name: "selection", method: "selection", since: 1, args: [{name: "id", type: "object", interface: "ext_data_control_offer_v1", nullable: true}]},
      {name: "finished", method: "finished", since: 1, args: []},
      {name: "primary_selection", method: "primarySelection", since: 1, args: [{name: "id", type: "object", interface: "ext_data_control_offer_v1", nullable: true}]},
    ],
  };

  static readonly Error = {usedSource: 1} as const;

  declare private readonly brand: "ext_data_control_device_v1";

  sendDataOffer(id: ExtDataControlOfferV1): void {
    this.post(0, [id]);
  }

  sendSelection(id: ExtDataControlOfferV1 | null): void {
    this.post(1, [id]);
  }

  sendFinished(): void {
    this.post(2, []);
  }

  sendPrimarySelection(id: ExtDataControlOfferV1 | null): void {
    this.post(3, [id]);
  }
}

export interface ExtDataControlSourceV1Requests {
  offer(mimeType: string): void;
  destroy?(): void;
}

export class ExtDataControlSourceV1 extends Resource<ExtDataControlSourceV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_data_control_source_v1",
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

  static readonly Error = {invalidOffer: 1} as const;

  declare private readonly brand: "ext_data_control_source_v1";

  sendSend(mimeType: string, fd: UniqueFd): void {
    this.post(0, [mimeType, fd]);
  }

  sendCancelled(): void {
    this.post(1, []);
  }
}

export interface ExtDataControlOfferV1Requests {
  receive(mimeType: string, fd: UniqueFd): void;
  destroy?(): void;
}

export class ExtDataControlOfferV1 extends Resource<ExtDataControlOfferV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_data_control_offer_v1",
    version: 1,
    requests: [
      {name: "receive", method: "receive", since: 1, args: [{name: "mime_type", type: "string"}, {name: "fd", type: "fd"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "offer", method: "offer", since: 1, args: [{name: "mime_type", type: "string"}]},
    ],
  };

  declare private readonly brand: "ext_data_control_offer_v1";

  sendOffer(mimeType: string): void {
    this.post(0, [mimeType]);
  }
}
