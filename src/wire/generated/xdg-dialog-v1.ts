// Generated from protocols/xdg-dialog-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { XdgToplevel } from "./xdg-shell.js";

export interface XdgWmDialogV1Requests {
  destroy?(): void;
  getXdgDialog(id: XdgDialogV1, toplevel: XdgToplevel): void;
}

export class XdgWmDialogV1 extends Resource<XdgWmDialogV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "xdg_wm_dialog_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_xdg_dialog", method: "getXdgDialog", since: 1, args: [{name: "id", type: "new_id", interface: "xdg_dialog_v1"}, {name: "toplevel", type: "object", interface: "xdg_toplevel"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {alreadyUsed: 0} as const;

  declare private readonly brand: "xdg_wm_dialog_v1";

  override childClass(name: string): ResourceClass {
    if (name === "xdg_dialog_v1") return XdgDialogV1;
    return super.childClass(name);
  }
}

export interface XdgDialogV1Requests {
  destroy?(): void;
  setModal(): void;
  unsetModal(): void;
}

export class XdgDialogV1 extends Resource<XdgDialogV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "xdg_dialog_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_modal", method: "setModal", since: 1, args: []},
      {name: "unset_modal", method: "unsetModal", since: 1, args: []},
    ],
    events: [
    ],
  };

  declare private readonly brand: "xdg_dialog_v1";
}
