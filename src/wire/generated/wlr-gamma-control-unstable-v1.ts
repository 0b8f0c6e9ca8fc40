// Generated from protocols/wlr-gamma-control-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlOutput } from "./wayland.js";

export interface ZwlrGammaControlManagerV1Requests {
  getGammaControl(id: ZwlrGammaControlV1, output: WlOutput): void;
  destroy?(): void;
}

export class ZwlrGammaControlManagerV1 extends Resource<ZwlrGammaControlManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_gamma_control_manager_v1",
    version: 1,
    requests: [
      {name: "get_gamma_control", method: "getGammaControl", since: 1, args: [{name: "id", type: "new_id", interface: "zwlr_gamma_control_v1"}, {name: "output", type: "object", interface: "wl_output"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zwlr_gamma_control_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zwlr_gamma_control_v1") return ZwlrGammaControlV1;
    return super.childClass(name);
  }
}

export interface ZwlrGammaControlV1Requests {
  setGamma(fd: UniqueFd): void;
  destroy?(): void;
}

export class ZwlrGammaControlV1 extends Resource<ZwlrGammaControlV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_gamma_control_v1",
    version: 1,
    requests: [
      {name: "set_gamma", method: "setGamma", since: 1, args: [{name: "fd", type: "fd"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "gamma_size", method: "gammaSize", since: 1, args: [{name: "size", type: "uint"}]},
      {name: "failed", method: "failed", since: 1, args: []},
    ],
  };

  static readonly Error = {invalidGamma: 1} as const;

  declare private readonly brand: "zwlr_gamma_control_v1";

  sendGammaSize(size: number): void {
    this.post(0, [size]);
  }

  sendFailed(): void {
    this.post(1, []);
  }
}
