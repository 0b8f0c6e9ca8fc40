// Generated from protocols/cursor-shape-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlPointer } from "./wayland.js";

export interface WpCursorShapeManagerV1Requests {
  destroy?(): void;
  getPointer(cursorShapeDevice: WpCursorShapeDeviceV1, pointer: WlPointer): void;
  getTabletToolV2(cursorShapeDevice: WpCursorShapeDeviceV1, tabletTool: Resource): void;
}

export class WpCursorShapeManagerV1 extends Resource<WpCursorShapeManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_cursor_shape_manager_v1",
    version: 2,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_pointer", method: "getPointer", since: 1, args: [{name: "cursor_shape_device", type: "new_id", interface: "wp_cursor_shape_device_v1"}, {name: "pointer", type: "object", interface: "wl_pointer"}]},
      {name: "get_tablet_tool_v2", method: "getTabletToolV2", since: 1, args: [{name: "cursor_shape_device", type: "new_id", interface: "wp_cursor_shape_device_v1"}, {name: "tablet_tool", type: "object", interface: "zwp_tablet_tool_v2"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "wp_cursor_shape_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "wp_cursor_shape_device_v1") return WpCursorShapeDeviceV1;
    return super.childClass(name);
  }
}

export interface WpCursorShapeDeviceV1Requests {
  destroy?(): void;
  setShape(serial: number, shape: number): void;
}

export class WpCursorShapeDeviceV1 extends Resource<WpCursorShapeDeviceV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_cursor_shape_device_v1",
    version: 2,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_shape", method: "setShape", since: 1, args: [{name: "serial", type: "uint"}, {name: "shape", type: "uint"}]},
    ],
    events: [
    ],
  };

  static readonly Shape = {default: 1, contextMenu: 2, help: 3, pointer: 4, progress: 5, wait: 6, cell: 7, crosshair: 8, text: 9, verticalText: 10, alias: 11, copy: 12, move: 13, noDrop: 14, notAllowed: 15, grab: 16, grabbing: 17, eResize: 18, nResize: 19, neResize: 20, nwResize: 21, sResize: 22, seResize: 23, swResize: 24, wResize: 25, ewResize: 26, nsResize: 27, neswResize: 28, nwseResize: 29, colResize: 30, rowResize: 31, allScroll: 32, zoomIn: 33, zoomOut: 34, dndAsk: 35, allResize: 36} as const;

  static readonly Error = {invalidShape: 1} as const;

  declare private readonly brand: "wp_cursor_shape_device_v1";
}
