// Generated from protocols/wlr-layer-shell-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface, WlOutput } from "./wayland.js";
import { XdgPopup } from "./xdg-shell.js";

export interface ZwlrLayerShellV1Requests {
  getLayerSurface(id: ZwlrLayerSurfaceV1, surface: WlSurface, output: WlOutput | null, layer: number, namespace: string): void;
  destroy?(): void;
}

export class ZwlrLayerShellV1 extends Resource<ZwlrLayerShellV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_layer_shell_v1",
    version: 5,
    requests: [
      {name: "get_layer_surface", method: "getLayerSurface", since: 1, args: [{name: "id", type: "new_id", interface: "zwlr_layer_surface_v1"}, {name: "surface", type: "object", interface: "wl_surface"}, {name: "output", type: "object", interface: "wl_output", nullable: true}, {name: "layer", type: "uint"}, {name: "namespace", type: "string"}]},
      {name: "destroy", method: "destroy", since: 3, destructor: true, args: []},
    ],
    events: [
    ],
  };

  static readonly Error = {role: 0, invalidLayer: 1, alreadyConstructed: 2} as const;

  static readonly Layer = {background: 0, bottom: 1, top: 2, overlay: 3} as const;

  declare private readonly brand: "zwlr_layer_shell_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zwlr_layer_surface_v1") return ZwlrLayerSurfaceV1;
    return super.childClass(name);
  }
}

export interface ZwlrLayerSurfaceV1Requests {
  setSize(width: number, height: number): void;
  setAnchor(anchor: number): void;
  setExclusiveZone(zone: number): void;
  setMargin(top: number, right: number, bottom: number, left: number): void;
  setKeyboardInteractivity(keyboardInteractivity: number): void;
  getPopup(popup: XdgPopup): void;
  ackConfigure(serial: number): void;
  destroy?(): void;
  setLayer(layer: number): void;
  setExclusiveEdge(edge: number): void;
}

export class ZwlrLayerSurfaceV1 extends Resource<ZwlrLayerSurfaceV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_layer_surface_v1",
    version: 5,
    requests: [
      {name: "set_size", method: "setSize", since: 1, args: [{name: "width", type: "uint"}, {name: "height", type: "uint"}]},
      {name: "set_anchor", method: "setAnchor", since: 1, args: [{name: "anchor", type: "uint"}]},
      {name: "set_exclusive_zone", method: "setExclusiveZone", since: 1, args: [{name: "zone", type: "int"}]},
      {name: "set_margin", method: "setMargin", since: 1, args: [{name: "top", type: "int"}, {name: "right", type: "int"}, {name: "bottom", type: "int"}, {name: "left", type: "int"}]},
      {name: "set_keyboard_interactivity", method: "setKeyboardInteractivity", since: 1, args: [{name: "keyboard_interactivity", type: "uint"}]},
      {name: "get_popup", method: "getPopup", since: 1, args: [{name: "popup", type: "object", interface: "xdg_popup"}]},
      {name: "ack_configure", method: "ackConfigure", since: 1, args: [{name: "serial", type: "uint"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_layer", method: "setLayer", since: 2, args: [{name: "layer", type: "uint"}]},
      {name: "set_exclusive_edge", method: "setExclusiveEdge", since: 5, args: [{name: "edge", type: "uint"}]},
    ],
    events: [
      {name: "configure", method: "configure", since: 1, args: [{name: "serial", type: "uint"}, {name: "width", type: "uint"}, {name: "height", type: "uint"}]},
      {name: "closed", method: "closed", since: 1, args: []},
    ],
  };

  static readonly KeyboardInteractivity = {none: 0, exclusive: 1, onDemand: 2} as const;

  static readonly Error = {invalidSurfaceState: 0, invalidSize: 1, invalidAnchor: 2, invalidKeyboardInteractivity: 3, invalidExclusiveEdge: 4} as const;

  static readonly Anchor = {top: 1, bottom: 2, left: 4, right: 8} as const;

  declare private readonly brand: "zwlr_layer_surface_v1";

  sendConfigure(serial: number, width: number, height: number): void {
    this.post(0, [serial, width, height]);
  }

  sendClosed(): void {
    this.post(1, []);
  }
}
