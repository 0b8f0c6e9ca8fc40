// Generated from protocols/fractional-scale-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface } from "./wayland.js";

export interface WpFractionalScaleManagerV1Requests {
  destroy?(): void;
  getFractionalScale(id: WpFractionalScaleV1, surface: WlSurface): void;
}

export class WpFractionalScaleManagerV1 extends Resource<WpFractionalScaleManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_fractional_scale_manager_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_fractional_scale", method: "getFractionalScale", since: 1, args: [{name: "id", type: "new_id", interface: "wp_fractional_scale_v1"}, {name: "surface", type: "object", interface: "wl_surface"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {fractionalScaleExists: 0} as const;

  declare private readonly brand: "wp_fractional_scale_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "wp_fractional_scale_v1") return WpFractionalScaleV1;
    return super.childClass(name);
  }
}

export interface WpFractionalScaleV1Requests {
  destroy?(): void;
}

export class WpFractionalScaleV1 extends Resource<WpFractionalScaleV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_fractional_scale_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "preferred_scale", method: "preferredScale", since: 1, args: [{name: "scale", type: "uint"}]},
    ],
  };

  declare private readonly brand: "wp_fractional_scale_v1";

  sendPreferredScale(scale: number): void {
    this.post(0, [scale]);
  }
}
