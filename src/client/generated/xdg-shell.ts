// Generated from protocols/xdg-shell.xml by scripts/generate-protocols.js. Do not edit.
import * as wire from "../../wire/generated/xdg-shell.js";
import { type ProxyClass, WaylandProxy } from "../proxy.js";
import { WlSurface, WlSeat, WlOutput } from "./wayland.js";

export interface XdgWmBaseEvents {
  ping?(serial: number): void;
}

export class XdgWmBase extends WaylandProxy<XdgWmBaseEvents> {
  static readonly spec = wire.XdgWmBase.spec;
  static readonly Error = wire.XdgWmBase.Error;
  static readonly children = (): ProxyClass[] => [XdgPositioner, XdgSurface];
  declare private readonly brand: "xdg_wm_base";

  destroy(): void {
    this.marshal(0, []);
  }

  createPositioner(): XdgPositioner {
    return this.construct(1, [null], XdgPositioner);
  }

  getXdgSurface(surface: WlSurface): XdgSurface {
    return this.construct(2, [null, surface], XdgSurface);
  }

  pong(serial: number): void {
    this.marshal(3, [serial]);
  }
}

export class XdgPositioner extends WaylandProxy {
  static readonly spec = wire.XdgPositioner.spec;
  static readonly Error = wire.XdgPositioner.Error;
  static readonly Anchor = wire.XdgPositioner.Anchor;
  static readonly Gravity = wire.XdgPositioner.Gravity;
  static readonly ConstraintAdjustment = wire.XdgPositioner.ConstraintAdjustment;
  declare private readonly brand: "xdg_positioner";

  destroy(): void {
    this.marshal(0, []);
  }

  setSize(width: number, height: number): void {
    this.marshal(1, [width, height]);
  }

  setAnchorRect(x: number, y: number, width: number, height: number): void {
    this.marshal(2, [x, y, width, height]);
  }

  setAnchor(anchor: number): void {
    this.marshal(3, [anchor]);
  }

  setGravity(gravity: number): void {
    this.marshal(4, [gravity]);
  }

  setConstraintAdjustment(constraintAdjustment: number): void {
    this.marshal(5, [constraintAdjustment]);
  }

  setOffset(x: number, y: number): void {
    this.marshal(6, [x, y]);
  }

  setReactive(): void {
    this.marshal(7, []);
  }

  setParentSize(parentWidth: number, parentHeight: number): void {
    this.marshal(8, [parentWidth, parentHeight]);
  }

  setParentConfigure(serial: number): void {
    this.marshal(9, [serial]);
  }
}

export interface XdgSurfaceEvents {
  configure?(serial: number): void;
}

export class XdgSurface extends WaylandProxy<XdgSurfaceEvents> {
  static readonly spec = wire.XdgSurface.spec;
  static readonly Error = wire.XdgSurface.Error;
  static readonly children = (): ProxyClass[] => [XdgToplevel, XdgPopup];
  declare private readonly brand: "xdg_surface";

  destroy(): void {
    this.marshal(0, []);
  }

  getToplevel(): XdgToplevel {
    return this.construct(1, [null], XdgToplevel);
  }

  getPopup(parent: XdgSurface | null, positioner: XdgPositioner): XdgPopup {
    return this.construct(2, [null, parent, positioner], XdgPopup);
  }

  setWindowGeometry(x: number, y: number, width: number, height: number): void {
    this.marshal(3, [x, y, width, height]);
  }

  ackConfigure(serial: number): void {
    this.marshal(4, [serial]);
  }
}

export interface XdgToplevelEvents {
  configure?(width: number, height: number, states: Uint8Array): void;
  close?(): void;
  configureBounds?(width: number, height: number): void;
  wmCapabilities?(capabilities: Uint8Array): void;
}

export class XdgToplevel extends WaylandProxy<XdgToplevelEvents> {
  static readonly spec = wire.XdgToplevel.spec;
  static readonly Error = wire.XdgToplevel.Error;
  static readonly ResizeEdge = wire.XdgToplevel.ResizeEdge;
  static readonly State = wire.XdgToplevel.State;
  static readonly WmCapabilities = wire.XdgToplevel.WmCapabilities;
  declare private readonly brand: "xdg_toplevel";

  destroy(): void {
    this.marshal(0, []);
  }

  setParent(parent: XdgToplevel | null): void {
    this.marshal(1, [parent]);
  }

  setTitle(title: string): void {
    this.marshal(2, [title]);
  }

  setAppId(appId: string): void {
    this.marshal(3, [appId]);
  }

  showWindowMenu(seat: WlSeat, serial: number, x: number, y: number): void {
    this.marshal(4, [seat, serial, x, y]);
  }

  move(seat: WlSeat, serial: number): void {
    this.marshal(5, [seat, serial]);
  }

  resize(seat: WlSeat, serial: number, edges: number): void {
    this.marshal(6, [seat, serial, edges]);
  }

  setMaxSize(width: number, height: number): void {
    this.marshal(7, [width, height]);
  }

  setMinSize(width: number, height: number): void {
    this.marshal(8, [width, height]);
  }

  setMaximized(): void {
    this.marshal(9, []);
  }

  unsetMaximized(): void {
    this.marshal(10, []);
  }

  setFullscreen(output: WlOutput | null): void {
    this.marshal(11, [output]);
  }

  unsetFullscreen(): void {
    this.marshal(12, []);
  }

  setMinimized(): void {
    this.marshal(13, []);
  }
}

export interface XdgPopupEvents {
  configure?(x: number, y: number, width: number, height: number): void;
  popupDone?(): void;
  repositioned?(token: number): void;
}

export class XdgPopup extends WaylandProxy<XdgPopupEvents> {
  static readonly spec = wire.XdgPopup.spec;
  static readonly Error = wire.XdgPopup.Error;
  declare private readonly brand: "xdg_popup";

  destroy(): void {
    this.marshal(0, []);
  }

  grab(seat: WlSeat, serial: number): void {
    this.marshal(1, [seat, serial]);
  }

  reposition(positioner: XdgPositioner, token: number): void {
    this.marshal(2, [positioner, token]);
  }
}
