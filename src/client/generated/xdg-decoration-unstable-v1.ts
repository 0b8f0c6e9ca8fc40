// Generated from protocols/xdg-decoration-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import * as wire from "../../wire/generated/xdg-decoration-unstable-v1.js";
import { type ProxyClass, WaylandProxy } from "../proxy.js";
import { XdgToplevel } from "./xdg-shell.js";

export class ZxdgDecorationManagerV1 extends WaylandProxy {
  static readonly spec = wire.ZxdgDecorationManagerV1.spec;
  static readonly children = (): ProxyClass[] => [ZxdgToplevelDecorationV1];
  declare private readonly brand: "zxdg_decoration_manager_v1";

  destroy(): void {
    this.marshal(0, []);
  }

  getToplevelDecoration(toplevel: XdgToplevel): ZxdgToplevelDecorationV1 {
    return this.construct(1, [null, toplevel], ZxdgToplevelDecorationV1);
  }
}

export interface ZxdgToplevelDecorationV1Events {
  configure?(mode: number): void;
}

export class ZxdgToplevelDecorationV1 extends WaylandProxy<ZxdgToplevelDecorationV1Events> {
  static readonly spec = wire.ZxdgToplevelDecorationV1.spec;
  static readonly Error = wire.ZxdgToplevelDecorationV1.Error;
  static readonly Mode = wire.ZxdgToplevelDecorationV1.Mode;
  declare private readonly brand: "zxdg_toplevel_decoration_v1";

  destroy(): void {
    this.marshal(0, []);
  }

  setMode(mode: number): void {
    this.marshal(1, [mode]);
  }

  unsetMode(): void {
    this.marshal(2, []);
  }
}
