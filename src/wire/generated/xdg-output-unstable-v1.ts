// Generated from protocols/xdg-output-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlOutput } from "./wayland.js";

export interface ZxdgOutputManagerV1Requests {
  destroy?(): void;
  getXdgOutput(id: ZxdgOutputV1, output: WlOutput): void;
}

export class ZxdgOutputManagerV1 extends Resource<ZxdgOutputManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zxdg_output_manager_v1",
    version: 3,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_xdg_output", method: "getXdgOutput", since: 1, args: [{name: "id", type: "new_id", interface: "zxdg_output_v1"}, {name: "output", type: "object", interface: "wl_output"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zxdg_output_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zxdg_output_v1") return ZxdgOutputV1;
    return super.childClass(name);
  }
}

export interface ZxdgOutputV1Requests {
  destroy?(): void;
}

export class ZxdgOutputV1 extends Resource<ZxdgOutputV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zxdg_output_v1",
    version: 3,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "logical_position", method: "logicalPosition", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}]},
      {name: "logical_size", method: "logicalSize", since: 1, args: [{name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "done", method: "done", since: 1, args: []},
      {name: "name", method: "name", since: 2, args: [{name: "name", type: "string"}]},
      {name: "description", method: "description", since: 2, args: [{name: "description", type: "string"}]},
    ],
  };

  declare private readonly brand: "zxdg_output_v1";

  sendLogicalPosition(x: number, y: number): void {
    this.post(0, [x, y]);
  }

  sendLogicalSize(width: number, height: number): void {
    this.post(1, [width, height]);
  }

  sendDone(): void {
    this.post(2, []);
  }

  sendName(name: string): void {
    this.post(3, [name]);
  }

  sendDescription(description: string): void {
    this.post(4, [description]);
  }
}
