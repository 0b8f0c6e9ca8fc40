// Generated from protocols/wlr-virtual-pointer-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSeat, WlOutput } from "./wayland.js";

export interface ZwlrVirtualPointerV1Requests {
  motion(time: number, dx: number, dy: number): void;
  motionAbsolute(time: number, x: number, y: number, xExtent: number, yExtent: number): void;
  button(time: number, button: number, state: number): void;
  axis(time: number, axis: number, value: number): void;
  frame(): void;
  axisSource(axisSource: number): void;
  axisStop(time: number, axis: number): void;
  axisDiscrete(time: number, axis: number, value: number, discrete: number): void;
  destroy?(): void;
}

export class ZwlrVirtualPointerV1 extends Resource<ZwlrVirtualPointerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_virtual_pointer_v1",
    version: 2,
    requests: [
      {name: "motion", method: "motion", since: 1, args: [{name: "time", type: "uint"}, {name: "dx", type: "fixed"}, {name: "dy", type: "fixed"}]},
      {name: "motion_absolute", method: "motionAbsolute", since: 1, args: [{name: "time", type: "uint"}, {name: "x", type: "uint"}, {name: "y", type: "uint"}, {name: "x_extent", type: "uint"}, {name: "y_extent", type: "uint"}]},
      {name: "button", method: "button", since: 1, args: [{name: "time", type: "uint"}, {name: "button", type: "uint"}, {name: "state", type: "uint"}]},
      {name: "axis", method: "axis", since: 1, args: [{name: "time", type: "uint"}, {name: "axis", type: "uint"}, {name: "value", type: "fixed"}]},
      {name: "frame", method: "frame", since: 1, args: []},
      {name: "axis_source", method: "axisSource", since: 1, args: [{name: "axis_source", type: "uint"}]},
      {name: "axis_stop", method: "axisStop", since: 1, args: [{name: "time", type: "uint"}, {name: "axis", type: "uint"}]},
      {name: "axis_discrete", method: "axisDiscrete", since: 1, args: [{name: "time", type: "uint"}, {name: "axis", type: "uint"}, {name: "value", type: "fixed"}, {name: "discrete", type: "int"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  static readonly Error = {invalidAxis: 0, invalidAxisSource: 1} as const;

  declare private readonly brand: "zwlr_virtual_pointer_v1";
}

export interface ZwlrVirtualPointerManagerV1Requests {
  createVirtualPointer(seat: WlSeat | null, id: ZwlrVirtualPointerV1): void;
  destroy?(): void;
  createVirtualPointerWithOutput(seat: WlSeat | null, output: WlOutput | null, id: ZwlrVirtualPointerV1): void;
}

export class ZwlrVirtualPointerManagerV1 extends Resource<ZwlrVirtualPointerManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_virtual_pointer_manager_v1",
    version: 2,
    requests: [
      {name: "create_virtual_pointer", method: "createVirtualPointer", since: 1, args: [{name: "seat", type: "object", interface: "wl_seat", nullable: true}, {name: "id", type: "new_id", interface: "zwlr_virtual_pointer_v1"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "create_virtual_pointer_with_output", method: "createVirtualPointerWithOutput", since: 2, args: [{name: "seat", type: "object", interface: "wl_seat", nullable: true}, {name: "output", type: "object", interface: "wl_output", nullable: true}, {name: "id", type: "new_id", interface: "zwlr_virtual_pointer_v1"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zwlr_virtual_pointer_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zwlr_virtual_pointer_v1") return ZwlrVirtualPointerV1;
    return super.childClass(name);
  }
}
