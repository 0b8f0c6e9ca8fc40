// Generated from protocols/xdg-decoration-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { XdgToplevel } from "./xdg-shell.js";

export interface ZxdgDecorationManagerV1Requests {
  destroy?(): void;
  getToplevelDecoration(id: ZxdgToplevelDecorationV1, toplevel: XdgToplevel): void;
}

export class ZxdgDecorationManagerV1 extends Resource<ZxdgDecorationManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zxdg_decoration_manager_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_toplevel_decoration", method: "getToplevelDecoration", since: 1, args: [{name: "id", type: "new_id", interface: "zxdg_toplevel_decoration_v1"}, {name: "toplevel", type: "object", interface: "xdg_toplevel"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zxdg_decoration_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zxdg_toplevel_decoration_v1") return ZxdgToplevelDecorationV1;
    return super.childClass(name);
  }
}

export interface ZxdgToplevelDecorationV1Requests {
  destroy?(): void;
  setMode(mode: number): void;
  unsetMode(): void;
}

export class ZxdgToplevelDecorationV1 extends Resource<ZxdgToplevelDecorationV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zxdg_toplevel_decoration_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_mode", method: "setMode", since: 1, args: [{name: "mode", type: "uint"}]},
      {name: "unset_mode", method: "unsetMode", since: 1, args: []},
    ],
    events: [
      {name: "configure", method: "configure", since: 1, args: [{name: "mode", type: "uint"}]},
    ],
  };

  static readonly Error = {unconfiguredBuffer: 0, alreadyConstructed: 1, orphaned: 2, invalidMode: 3} as const;

  static readonly Mode = {clientSide: 1, serverSide: 2} as const;

  declare private readonly brand: "zxdg_toplevel_decoration_v1";

  sendConfigure(mode: number): void {
    this.post(0, [mode]);
  }
}
