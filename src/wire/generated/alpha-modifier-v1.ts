// Generated from protocols/alpha-modifier-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface } from "./wayland.js";

export interface WpAlphaModifierV1Requests {
  destroy?(): void;
  getSurface(id: WpAlphaModifierSurfaceV1, surface: WlSurface): void;
}

export class WpAlphaModifierV1 extends Resource<WpAlphaModifierV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_alpha_modifier_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_surface", method: "getSurface", since: 1, args: [{name: "id", type: "new_id", interface: "wp_alpha_modifier_surface_v1"}, {name: "surface", type: "object", interface: "wl_surface"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {alreadyConstructed: 0} as const;

  declare private readonly brand: "wp_alpha_modifier_v1";

  override childClass(name: string): ResourceClass {
    if (name === "wp_alpha_modifier_surface_v1") return WpAlphaModifierSurfaceV1;
    return super.childClass(name);
  }
}

export interface WpAlphaModifierSurfaceV1Requests {
  destroy?(): void;
  setMultiplier(factor: number): void;
}

export class WpAlphaModifierSurfaceV1 extends Resource<WpAlphaModifierSurfaceV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_alpha_modifier_surface_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_multiplier", method: "setMultiplier", since: 1, args: [{name: "factor", type: "uint"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {noSurface: 0} as const;

  declare private readonly brand: "wp_alpha_modifier_surface_v1";
}
