// Generated from protocols/relative-pointer-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlPointer } from "./wayland.js";

export interface ZwpRelativePointerManagerV1Requests {
  destroy?(): void;
  getRelativePointer(id: ZwpRelativePointerV1, pointer: WlPointer): void;
}

export class ZwpRelativePointerManagerV1 extends Resource<ZwpRelativePointerManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_relative_pointer_manager_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_relative_pointer", method: "getRelativePointer", since: 1, args: [{name: "id", type: "new_id", interface: "zwp_relative_pointer_v1"}, {name: "pointer", type: "object", interface: "wl_pointer"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zwp_relative_pointer_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zwp_relative_pointer_v1") return ZwpRelativePointerV1;
    return super.childClass(name);
  }
}

export interface ZwpRelativePointerV1Requests {
  destroy?(): void;
}

export class ZwpRelativePointerV1 extends Resource<ZwpRelativePointerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_relative_pointer_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "relative_motion", method: "relativeMotion", since: 1, args: [{name: "utime_hi", type: "uint"}, {name: "utime_lo", type: "uint"}, {name: "dx", type: "fixed"}, {name: "dy", type: "fixed"}, {name: "dx_unaccel", type: "fixed"}, {name: "dy_unaccel", type: "fixed"}]},
    ],
  };

  declare private readonly brand: "zwp_relative_pointer_v1";

  sendRelativeMotion(utimeHi: number, utimeLo: number, dx: number, dy: number, dxUnaccel: number, dyUnaccel: number): void {
    this.post(0, [utimeHi, utimeLo, dx, dy, dxUnaccel, dyUnaccel]);
  }
}
