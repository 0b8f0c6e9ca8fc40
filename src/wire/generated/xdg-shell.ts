// Generated from protocols/xdg-shell.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface, WlSeat, WlOutput } from "./wayland.js";

export interface XdgWmBaseRequests {
  destroy?(): void;
  createPositioner(id: XdgPositioner): void;
  getXdgSurface(id: XdgSurface, surface: WlSurface): void;
  pong(serial: number): void;
}

export class XdgWmBase extends Resource<XdgWmBaseRequests> {
  static readonly spec: InterfaceSpec = {
    name: "xdg_wm_base",
    version: 7,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "create_positioner", method: "createPositioner", since: 1, args: [{name: "id", type: "new_id", interface: "xdg_positioner"}]},
      {name: "get_xdg_surface", method: "getXdgSurface", since: 1, args: [{name: "id", type: "new_id", interface: "xdg_surface"}, {name: "surface", type: "object", interface: "wl_surface"}]},
      {name: "pong", method: "pong", since: 1, args: [{name: "serial", type: "uint"}]},
    ],
    events: [
      {name: "ping", method: "ping", since: 1, args: [{name: "serial", type: "uint"}]},
    ],
  };

  static readonly Error = {role: 0, defunctSurfaces: 1, notTheTopmostPopup: 2, invalidPopupParent: 3, invalidSurfaceState: 4, invalidPositioner: 5, unresponsive: 6} as const;

  declare private readonly brand: "xdg_wm_base";

  sendPing(serial: number): void {
    this.post(0, [serial]);
  }

  override childClass(name: string): ResourceClass {
    if (name === "xdg_positioner") return XdgPositioner;
    if (name === "xdg_surface") return XdgSurface;
    return super.childClass(name);
  }
}

export interface XdgPositionerRequests {
  destroy?(): void;
  setSize(width: number, height: number): void;
  setAnchorRect(x: number, y: number, width: number, height: number): void;
  setAnchor(anchor: number): void;
  setGravity(gravity: number): void;
  setConstraintAdjustment(constraintAdjustment: number): void;
  setOffset(x: number, y: number): void;
  setReactive(): void;
  setParentSize(parentWidth: number, parentHeight: number): void;
  setParentConfigure(serial: number): void;
}

export class XdgPositioner extends Resource<XdgPositionerRequests> {
  static readonly spec: InterfaceSpec = {
    name: "xdg_positioner",
    version: 7,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_size", method: "setSize", since: 1, args: [{name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "set_anchor_rect", method: "setAnchorRect", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "set_anchor", method: "setAnchor", since: 1, args: [{name: "anchor", type: "uint"}]},
      {name: "set_gravity", method: "setGravity", since: 1, args: [{name: "gravity", type: "uint"}]},
      {name: "set_constraint_adjustment", method: "setConstraintAdjustment", since: 1, args: [{name: "constraint_adjustment", type: "uint"}]},
      {name: "set_offset", method: "setOffset", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}]},
      {name: "set_reactive", method: "setReactive", since: 3, args: []},
      {name: "set_parent_size", method: "setParentSize", since: 3, args: [{name: "parent_width", type: "int"}, {name: "parent_height", type: "int"}]},
      {name: "set_parent_configure", method: "setParentConfigure", since: 3, args: [{name: "serial", type: "uint"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {invalidInput: 0} as const;

  static readonly Anchor = {none: 0, top: 1, bottom: 2, left: 3, right: 4, topLeft: 5, bottomLeft: 6, topRight: 7, bottomRight: 8} as const;

  static readonly Gravity = {none: 0, top: 1, bottom: 2, left: 3, right: 4, topLeft: 5, bottomLeft: 6, topRight: 7, bottomRight: 8} as const;

  static readonly ConstraintAdjustment = {none: 0, slideX: 1, slideY: 2, flipX: 4, flipY: 8, resizeX: 16, resizeY: 32} as const;

  declare private readonly brand: "xdg_positioner";
}

export interface XdgSurfaceRequests {
  destroy?(): void;
  getToplevel(id: XdgToplevel): void;
  getPopup(id: XdgPopup, parent: XdgSurface | null, positioner: XdgPositioner): void;
  setWindowGeometry(x: number, y: number, width: number, height: number): void;
  ackConfigure(serial: number): void;
}

export class XdgSurface extends Resource<XdgSurfaceRequests> {
  static readonly spec: InterfaceSpec = {
    name: "xdg_surface",
    version: 7,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_toplevel", method: "getToplevel", since: 1, args: [{name: "id", type: "new_id", interface: "xdg_toplevel"}]},
      {name: "get_popup", method: "getPopup", since: 1, args: [{name: "id", type: "new_id", interface: "xdg_popup"}, {name: "parent", type: "object", interface: "xdg_surface", nullable: true}, {name: "positioner", type: "object", interface: "xdg_positioner"}]},
      {name: "set_window_geometry", method: "setWindowGeometry", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "ack_configure", method: "ackConfigure", since: 1, args: [{name: "serial", type: "uint"}]},
    ],
    events: [
      {name: "configure", method: "configure", since: 1, args: [{name: "serial", type: "uint"}]},
    ],
  };

  static readonly Error = {notConstructed: 1, alreadyConstructed: 2, unconfiguredBuffer: 3, invalidSerial: 4, invalidSize: 5, defunctRoleObject: 6} as const;

  declare private readonly brand: "xdg_surface";

  sendConfigure(serial: number): void {
    this.post(0, [serial]);
  }

  override childClass(name: string): ResourceClass {
    if (name === "xdg_toplevel") return XdgToplevel;
    if (name === "xdg_popup") return XdgPopup;
    return super.childClass(name);
  }
}

export interface XdgToplevelRequests {
  destroy?(): void;
  setParent(parent: XdgToplevel | null): void;
  setTitle(title: string): void;
  setAppId(appId: string): void;
  showWindowMenu(seat: WlSeat, serial: number, x: number, y: number): void;
  move(seat: WlSeat, serial: number): void;
  resize(seat: WlSeat, serial: number, edges: number): void;
  setMaxSize(width: number, height: number): void;
  setMinSize(width: number, height: number): void;
  setMaximized(): void;
  unsetMaximized(): void;
  setFullscreen(output: WlOutput | null): void;
  unsetFullscreen(): void;
  setMinimized(): void;
}

export class XdgToplevel extends Resource<XdgToplevelRequests> {
  static readonly spec: InterfaceSpec = {
    name: "xdg_toplevel",
    version: 7,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_parent", method: "setParent", since: 1, args: [{name: "parent", type: "object", interface: "xdg_toplevel", nullable: true}]},
      {name: "set_title", method: "setTitle", since: 1, args: [{name: "title", type: "string"}]},
      {name: "set_app_id", method: "setAppId", since: 1, args: [{name: "app_id", type: "string"}]},
      {name: "show_window_menu", method: "showWindowMenu", since: 1, args: [{name: "seat", type: "object", interface: "wl_seat"}, {name: "serial", type: "uint"}, {name: "x", type: "int"}, {name: "y", type: "int"}]},
      {name: "move", method: "move", since: 1, args: [{name: "seat", type: "object", interface: "wl_seat"}, {name: "serial", type: "uint"}]},
      {name: "resize", method: "resize", since: 1, args: [{name: "seat", type: "object", interface: "wl_seat"}, {name: "serial", type: "uint"}, {name: "edges", type: "uint"}]},
      {name: "set_max_size", method: "setMaxSize", since: 1, args: [{name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "set_min_size", method: "setMinSize", since: 1, args: [{name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "set_maximized", method: "setMaximized", since: 1, args: []},
      {name: "unset_maximized", method: "unsetMaximized", since: 1, args: []},
      {name: "set_fullscreen", method: "setFullscreen", since: 1, args: [{name: "output", type: "object", interface: "wl_output", nullable: true}]},
      {name: "unset_fullscreen", method: "unsetFullscreen", since: 1, args: []},
      {name: "set_minimized", method: "setMinimized", since: 1, args: []},
    ],
    events: [
      {name: "configure", method: "configure", since: 1, args: [{name: "width", type: "int"}, {name: "height", type: "int"}, {name: "states", type: "array"}]},
      {name: "close", method: "close", since: 1, args: []},
      {name: "configure_bounds", method: "configureBounds", since: 4, args: [{name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "wm_capabilities", method: "wmCapabilities", since: 5, args: [{name: "capabilities", type: "array"}]},
    ],
  };

  static readonly Error = {invalidResizeEdge: 0, invalidParent: 1, invalidSize: 2} as const;

  static readonly ResizeEdge = {none: 0, top: 1, bottom: 2, left: 4, topLeft: 5, bottomLeft: 6, right: 8, topRight: 9, bottomRight: 10} as const;

  static readonly State = {maximized: 1, fullscreen: 2, resizing: 3, activated: 4, tiledLeft: 5, tiledRight: 6, tiledTop: 7, tiledBottom: 8, suspended: 9, constrainedLeft: 10, constrainedRight: 11, constrainedTop: 12, constrainedBottom: 13} as const;

  static readonly WmCapabilities = {windowMenu: 1, maximize: 2, fullscreen: 3, minimize: 4} as const;

  declare private readonly brand: "xdg_toplevel";

  sendConfigure(width: number, height: number, states: Uint8Array): void {
    this.post(0, [width, height, states]);
  }

  sendClose(): void {
    this.post(1, []);
  }

  sendConfigureBounds(width: number, height: number): void {
    this.post(2, [width, height]);
  }

  sendWmCapabilities(capabilities: Uint8Array): void {
    this.post(3, [capabilities]);
  }
}

export interface XdgPopupRequests {
  destroy?(): void;
  grab(seat: WlSeat, serial: number): void;
  reposition(positioner: XdgPositioner, token: number): void;
}

export class XdgPopup extends Resource<XdgPopupRequests> {
  static readonly spec: InterfaceSpec = {
    name: "xdg_popup",
    version: 7,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "grab", method: "grab", since: 1, args: [{name: "seat", type: "object", interface: "wl_seat"}, {name: "serial", type: "uint"}]},
      {name: "reposition", method: "reposition", since: 3, args: [{name: "positioner", type: "object", interface: "xdg_positioner"}, {name: "token", type: "uint"}]},
    ],
    events: [
      {name: "configure", method: "configure", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "popup_done", method: "popupDone", since: 1, args: []},
      {name: "repositioned", method: "repositioned", since: 3, args: [{name: "token", type: "uint"}]},
    ],
  };

  static readonly Error = {invalidGrab: 0} as const;

  declare private readonly brand: "xdg_popup";

  sendConfigure(x: number, y: number, width: number, height: number): void {
    this.post(0, [x, y, width, height]);
  }

  sendPopupDone(): void {
    this.post(1, []);
  }

  sendRepositioned(token: number): void {
    this.post(2, [token]);
  }
}
