// Generated from protocols/viewporter.xml by scripts/generate-protocols.js. Do not edit.
import * as wire from "../../wire/generated/viewporter.js";
import { type ProxyClass, WaylandProxy } from "../proxy.js";
import { WlSurface } from "./wayland.js";

export class WpViewporter extends WaylandProxy {
  static readonly spec = wire.WpViewporter.spec;
  static readonly Error = wire.WpViewporter.Error;
  static readonly children = (): ProxyClass[] => [WpViewport];
  declare private readonly brand: "wp_viewporter";

  destroy(): void {
    this.marshal(0, []);
  }

  getViewport(surface: WlSurface): WpViewport {
    return this.construct(1, [null, surface], WpViewport);
  }
}

export class WpViewport extends WaylandProxy {
  static readonly spec = wire.WpViewport.spec;
  static readonly Error = wire.WpViewport.Error;
  declare private readonly brand: "wp_viewport";

  destroy(): void {
    this.marshal(0, []);
  }

  setSource(x: number, y: number, width: number, height: number): void {
    this.marshal(1, [x, y, width, height]);
  }

  setDestination(width: number, height: number): void {
    this.marshal(2, [width, height]);
  }
}
