// Generated from protocols/fractional-scale-v1.xml by scripts/generate-protocols.js. Do not edit.
import * as wire from "../../wire/generated/fractional-scale-v1.js";
import { type ProxyClass, WaylandProxy } from "../proxy.js";
import { WlSurface } from "./wayland.js";

export class WpFractionalScaleManagerV1 extends WaylandProxy {
  static readonly spec = wire.WpFractionalScaleManagerV1.spec;
  static readonly Error = wire.WpFractionalScaleManagerV1.Error;
  static readonly children = (): ProxyClass[] => [WpFractionalScaleV1];
  declare private readonly brand: "wp_fractional_scale_manager_v1";

  destroy(): void {
    this.marshal(0, []);
  }

  getFractionalScale(surface: WlSurface): WpFractionalScaleV1 {
    return this.construct(1, [null, surface], WpFractionalScaleV1);
  }
}

export interface WpFractionalScaleV1Events {
  preferredScale?(scale: number): void;
}

export class WpFractionalScaleV1 extends WaylandProxy<WpFractionalScaleV1Events> {
  static readonly spec = wire.WpFractionalScaleV1.spec;
  declare private readonly brand: "wp_fractional_scale_v1";

  destroy(): void {
    this.marshal(0, []);
  }
}
