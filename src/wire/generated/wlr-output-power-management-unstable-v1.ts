// Generated from protocols/wlr-output-power-management-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlOutput } from "./wayland.js";

export interface ZwlrOutputPowerManagerV1Requests {
  getOutputPower(id: ZwlrOutputPowerV1, output: WlOutput): void;
  destroy?(): void;
}

export class ZwlrOutputPowerManagerV1 extends Resource<ZwlrOutputPowerManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_output_power_manager_v1",
    version: 1,
    requests: [
      {name: "get_output_power", method: "getOutputPower", since: 1, args: [{name: "id", type: "new_id", interface: "zwlr_output_power_v1"}, {name: "output", type: "object", interface: "wl_output"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zwlr_output_power_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zwlr_output_power_v1") return ZwlrOutputPowerV1;
    return super.childClass(name);
  }
}

export interface ZwlrOutputPowerV1Requests {
  setMode(mode: number): void;
  destroy?(): void;
}

export class ZwlrOutputPowerV1 extends Resource<ZwlrOutputPowerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_output_power_v1",
    version: 1,
    requests: [
      {name: "set_mode", method: "setMode", since: 1, args: [{name: "mode", type: "uint"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "mode", method: "mode", since: 1, args: [{name: "mode", type: "uint"}]},
      {name: "failed", method: "failed", since: 1, args: []},
    ],
  };

  static readonly Mode = {off: 0, on: 1} as const;

  static readonly Error = {invalidMode: 1} as const;

  declare private readonly brand: "zwlr_output_power_v1";

  sendMode(mode: number): void {
    this.post(0, [mode]);
  }

  sendFailed(): void {
    this.post(1, []);
  }
}
