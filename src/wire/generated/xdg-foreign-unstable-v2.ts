// Generated from protocols/xdg-foreign-unstable-v2.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface } from "./wayland.js";

export interface ZxdgExporterV2Requests {
  destroy?(): void;
  exportToplevel(id: ZxdgExportedV2, surface: WlSurface): void;
}

export class ZxdgExporterV2 extends Resource<ZxdgExporterV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zxdg_exporter_v2",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "export_toplevel", method: "exportToplevel", since: 1, args: [{name: "id", type: "new_id", interface: "zxdg_exported_v2"}, {name: "surface", type: "object", interface: "wl_surface"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {invalidSurface: 0} as const;

  declare private readonly brand: "zxdg_exporter_v2";

  override childClass(name: string): ResourceClass {
    if (name === "zxdg_exported_v2") return ZxdgExportedV2;
    return super.childClass(name);
  }
}

export interface ZxdgImporterV2Requests {
  destroy?(): void;
  importToplevel(id: ZxdgImportedV2, handle: string): void;
}

export class ZxdgImporterV2 extends Resource<ZxdgImporterV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zxdg_importer_v2",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "import_toplevel", method: "importToplevel", since: 1, args: [{name: "id", type: "new_id", interface: "zxdg_imported_v2"}, {name: "handle", type: "string"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zxdg_importer_v2";

  override childClass(name: string): ResourceClass {
    if (name === "zxdg_imported_v2") return ZxdgImportedV2;
    return super.childClass(name);
  }
}

export interface ZxdgExportedV2Requests {
  destroy?(): void;
}

export class ZxdgExportedV2 extends Resource<ZxdgExportedV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zxdg_exported_v2",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "handle", method: "handle", since: 1, args: [{name: "handle", type: "string"}]},
    ],
  };

  declare private readonly brand: "zxdg_exported_v2";

  sendHandle(handle: string): void {
    this.post(0, [handle]);
  }
}

export interface ZxdgImportedV2Requests {
  destroy?(): void;
  setParentOf(surface: WlSurface): void;
}

export class ZxdgImportedV2 extends Resource<ZxdgImportedV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zxdg_imported_v2",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_parent_of", method: "setParentOf", since: 1, args: [{name: "surface", type: "object", interface: "wl_surface"}]},
    ],
    events: [
      {name: "destroyed", method: "destroyed", since: 1, args: []},
    ],
  };

  static readonly Error = {invalidSurface: 0} as const;

  declare private readonly brand: "zxdg_imported_v2";

  sendDestroyed(): void {
    this.post(0, []);
  }
}
