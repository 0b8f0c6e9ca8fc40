// Generated from protocols/xdg-activation-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface, WlSeat } from "./wayland.js";

export interface XdgActivationV1Requests {
  destroy?(): void;
  getActivationToken(id: XdgActivationTokenV1): void;
  activate(token: string, surface: WlSurface): void;
}

export class XdgActivationV1 extends Resource<XdgActivationV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "xdg_activation_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_activation_token", method: "getActivationToken", since: 1, args: [{name: "id", type: "new_id", interface: "xdg_activation_token_v1"}]},
      {name: "activate", method: "activate", since: 1, args: [{name: "token", type: "string"}, {name: "surface", type: "object", interface: "wl_surface"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "xdg_activation_v1";

  override childClass(name: string): ResourceClass {
    if (name === "xdg_activation_token_v1") return XdgActivationTokenV1;
    return super.childClass(name);
  }
}

export interface XdgActivationTokenV1Requests {
  setSerial(serial: number, seat: WlSeat): void;
  setAppId(appId: string): void;
  setSurface(surface: WlSurface): void;
  commit(): void;
  destroy?(): void;
}

export class XdgActivationTokenV1 extends Resource<XdgActivationTokenV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "xdg_activation_token_v1",
    version: 1,
    requests: [
      {name: "set_serial", method: "setSerial", since: 1, args: [{name: "serial", type: "uint"}, {name: "seat", type: "object", interface: "wl_seat"}]},
      {name: "set_app_id", method: "setAppId", since: 1, args: [{name: "app_id", type: "string"}]},
      {name: "set_surface", method: "setSurface", since: 1, args: [{name: "surface", type: "object", interface: "wl_surface"}]},
      {name: "commit", method: "commit", since: 1, args: []},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "done", method: "done", since: 1, args: [{name: "token", type: "string"}]},
    ],
  };

  static readonly Error = {alreadyUsed: 0} as const;

  declare private readonly brand: "xdg_activation_token_v1";

  sendDone(token: string): void {
    this.post(0, [token]);
  }
}
