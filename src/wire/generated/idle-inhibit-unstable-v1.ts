// Generated from protocols/idle-inhibit-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface } from "./wayland.js";

export interface ZwpIdleInhibitManagerV1Requests {
  destroy?(): void;
  createInhibitor(id: ZwpIdleInhibitorV1, surface: WlSurface): void;
}

export class ZwpIdleInhibitManagerV1 extends Resource<ZwpIdleInhibitManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_idle_inhibit_manager_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "create_inhibitor", method: "createInhibitor", since: 1, args: [{name: "id", type: "new_id", interface: "zwp_idle_inhibitor_v1"}, {name: "surface", type: "object", interface: "wl_surface"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zwp_idle_inhibit_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zwp_idle_inhibitor_v1") return ZwpIdleInhibitorV1;
    return super.childClass(name);
  }
}

export interface ZwpIdleInhibitorV1Requests {
  destroy?(): void;
}

export class ZwpIdleInhibitorV1 extends Resource<ZwpIdleInhibitorV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_idle_inhibitor_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zwp_idle_inhibitor_v1";
}
