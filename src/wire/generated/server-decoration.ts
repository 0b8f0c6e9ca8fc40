// Generated from protocols/server-decoration.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface } from "./wayland.js";

export interface OrgKdeKwinServerDecorationManagerRequests {
  create(id: OrgKdeKwinServerDecoration, surface: WlSurface): void;
}

export class OrgKdeKwinServerDecorationManager extends Resource<OrgKdeKwinServerDecorationManagerRequests> {
  static readonly spec: InterfaceSpec = {
    name: "org_kde_kwin_server_decoration_manager",
    version: 1,
    requests: [
      {name: "create", method: "create", since: 1, args: [{name: "id", type: "new_id", interface: "org_kde_kwin_server_decoration"}, {name: "surface", type: "object", interface: "wl_surface"}]},
    ],
    events: [
      {name: "default_mode", method: "defaultMode", since: 1, args: [{name: "mode", type: "uint"}]},
    ],
  };

  static readonly Mode = {None: 0, Client: 1, Server: 2} as const;

  declare private readonly brand: "org_kde_kwin_server_decoration_manager";

  sendDefaultMode(mode: number): void {
    this.post(0, [mode]);
  }

  override childClass(name: string): ResourceClass {
    if (name === "org_kde_kwin_server_decoration") return OrgKdeKwinServerDecoration;
    return super.childClass(name);
  }
}

export interface OrgKdeKwinServerDecorationRequests {
  release?(): void;
  requestMode(mode: number): void;
}

export class OrgKdeKwinServerDecoration extends Resource<OrgKdeKwinServerDecorationRequests> {
  static readonly spec: InterfaceSpec = {
    name: "org_kde_kwin_server_decoration",
    version: 1,
    requests: [
      {name: "release", method: "release", since: 1, destructor: true, args: []},
      {name: "request_mode", method: "requestMode", since: 1, args: [{name: "mode", type: "uint"}]},
    ],
    events: [
      {name: "mode", method: "mode", since: 1, args: [{name: "mode", type: "uint"}]},
    ],
  };

  static readonly Mode = {None: 0, Client: 1, Server: 2} as const;

  declare private readonly brand: "org_kde_kwin_server_decoration";

  sendMode(mode: number): void {
    this.post(0, [mode]);
  }
}
