// Generated from protocols/ext-image-capture-source-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { ExtForeignToplevelHandleV1 } from "./ext-foreign-toplevel-list-v1.js";
import { WlOutput } from "./wayland.js";

export interface ExtImageCaptureSourceV1Requests {
  destroy?(): void;
}

export class ExtImageCaptureSourceV1 extends Resource<ExtImageCaptureSourceV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_image_capture_source_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  declare private readonly brand: "ext_image_capture_source_v1";
}

export interface ExtOutputImageCaptureSourceManagerV1Requests {
  createSource(source: ExtImageCaptureSourceV1, output: WlOutput): void;
  destroy?(): void;
}

export class ExtOutputImageCaptureSourceManagerV1 extends Resource<ExtOutputImageCaptureSourceManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_output_image_capture_source_manager_v1",
    version: 1,
    requests: [
      {name: "create_source", method: "createSource", since: 1, args: [{name: "source", type: "new_id", interface: "ext_image_capture_source_v1"}, {name: "output", type: "object", interface: "wl_output"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  declare private readonly brand: "ext_output_image_capture_source_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "ext_image_capture_source_v1") return ExtImageCaptureSourceV1;
    return super.childClass(name);
  }
}

export interface ExtForeignToplevelImageCaptureSourceManagerV1Requests {
  createSource(source: ExtImageCaptureSourceV1, toplevelHandle: ExtForeignToplevelHandleV1): void;
  destroy?(): void;
}

export class ExtForeignToplevelImageCaptureSourceManagerV1 extends Resource<ExtForeignToplevelImageCaptureSourceManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_foreign_toplevel_image_capture_source_manager_v1",
    version: 1,
    requests: [
      {name: "create_source", method: "createSource", since: 1, args: [{name: "source", type: "new_id", interface: "ext_image_capture_source_v1"}, {name: "toplevel_handle", type: "object", interface: "ext_foreign_toplevel_handle_v1"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  declare private readonly brand: "ext_foreign_toplevel_image_capture_source_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "ext_image_capture_source_v1") return ExtImageCaptureSourceV1;
    return super.childClass(name);
  }
}
