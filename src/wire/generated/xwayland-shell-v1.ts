// Generated from protocols/xwayland-shell-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface } from "./wayland.js";

export interface XwaylandShellV1Requests {
  destroy?(): void;
  getXwaylandSurface(id: XwaylandSurfaceV1, surface: WlSurface): void;
}

export class XwaylandShellV1 extends Resource<XwaylandShellV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "xwayland_shell_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_xwayland_surface", method: "getXwaylandSurface", since: 1, args: [{name: "id", type: "new_id", interface: "xwayland_surface_v1"}, {name: "surface", type: "object", interface: "wl_surface"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {role: 0} as const;

  declare private readonly brand: "xwayland_shell_v1";

  override childClass(name: string): ResourceClass {
    if (name === "xwayland_surface_v1") return XwaylandSurfaceV1;
    return super.childClass(name);
  }
}

export interface XwaylandSurfaceV1Requests {
  setSerial(serialLo: number, serialHi: number): void;
  destroy?(): void;
}

export class XwaylandSurfaceV1 extends Resource<XwaylandSurfaceV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "xwayland_surface_v1",
    version: 1,
    requests: [
      {name: "set_serial", method: "setSerial", since: 1, args: [{name: "serial_lo", type: "uint"}, {name: "serial_hi", type: "uint"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  static readonly Error = {alreadyAssociated: 0, invalidSerial: 1} as const;

  declare private readonly brand: "xwayland_surface_v1";
}
