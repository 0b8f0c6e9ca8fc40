// Generated from protocols/single-pixel-buffer-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlBuffer } from "./wayland.js";

export interface WpSinglePixelBufferManagerV1Requests {
  destroy?(): void;
  createU32RgbaBuffer(id: WlBuffer, r: number, g: number, b: number, a: number): void;
}

export class WpSinglePixelBufferManagerV1 extends Resource<WpSinglePixelBufferManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_single_pixel_buffer_manager_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "create_u32_rgba_buffer", method: "createU32RgbaBuffer", since: 1, args: [{name: "id", type: "new_id", interface: "wl_buffer"}, {name: "r", type: "uint"}, {name: "g", type: "uint"}, {name: "b", type: "uint"}, {name: "a", type: "uint"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "wp_single_pixel_buffer_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "wl_buffer") return WlBuffer;
    return super.childClass(name);
  }
}
