// Generated from protocols/cursor-shape-v1.xml by scripts/generate-protocols.js. Do not edit.
import * as wire from "../../wire/generated/cursor-shape-v1.js";
import { type ProxyClass, WaylandProxy } from "../proxy.js";
import { WlPointer } from "./wayland.js";

export class WpCursorShapeManagerV1 extends WaylandProxy {
  static readonly spec = wire.WpCursorShapeManagerV1.spec;
  static readonly children = (): ProxyClass[] => [WpCursorShapeDeviceV1];
  declare private readonly brand: "wp_cursor_shape_manager_v1";

  destroy(): void {
    this.marshal(0, []);
  }

  getPointer(pointer: WlPointer): WpCursorShapeDeviceV1 {
    return this.construct(1, [null, pointer], WpCursorShapeDeviceV1);
  }

  getTabletToolV2(tabletTool: WaylandProxy): WpCursorShapeDeviceV1 {
    return this.construct(2, [null, tabletTool], WpCursorShapeDeviceV1);
  }
}

export class WpCursorShapeDeviceV1 extends WaylandProxy {
  static readonly spec = wire.WpCursorShapeDeviceV1.spec;
  static readonly Shape = wire.WpCursorShapeDeviceV1.Shape;
  static readonly Error = wire.WpCursorShapeDeviceV1.Error;
  declare private readonly brand: "wp_cursor_shape_device_v1";

  destroy(): void {
    this.marshal(0, []);
  }

  setShape(serial: number, shape: number): void {
    this.marshal(1, [serial, shape]);
  }
}
