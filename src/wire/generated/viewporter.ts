// Generated from protocols/viewporter.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface } from "./wayland.js";

export interface WpViewporterRequests {
  destroy?(): void;
  getViewport(id: WpViewport, surface: WlSurface): void;
}

export class WpViewporter extends Resource<WpViewporterRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_viewporter",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_viewport", method: "getViewport", since: 1, args: [{name: "id", type: "new_id", interface: "wp_viewport"}, {name: "surface", type: "object", interface: "wl_surface"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {viewportExists: 0} as const;

  declare private readonly brand: "wp_viewporter";

  override childClass(name: string): ResourceClass {
    if (name === "wp_viewport") return WpViewport;
    return super.childClass(name);
  }
}

export interface WpViewportRequests {
  destroy?(): void;
  setSource(x: number, y: number, width: number, height: number): void;
  setDestination(width: number, height: number): void;
}

export class WpViewport extends Resource<WpViewportRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_viewport",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_source", method: "setSource", since: 1, args: [{name: "x", type: "fixed"}, {name: "y", type: "fixed"}, {name: "width", type: "fixed"}, {name: "height", type: "fixed"}]},
      {name: "set_destination", method: "setDestination", since: 1, args: [{name: "width", type: "int"}, {name: "height", type: "int"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {badValue: 0, badSize: 1, outOfBuffer: 2, noSurface: 3} as const;

  declare private readonly brand: "wp_viewport";
}
