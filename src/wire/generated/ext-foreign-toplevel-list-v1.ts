// Generated from protocols/ext-foreign-toplevel-list-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";

export interface ExtForeignToplevelListV1Requests {
  stop(): void;
  destroy?(): void;
}

export class ExtForeignToplevelListV1 extends Resource<ExtForeignToplevelListV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_foreign_toplevel_list_v1",
    version: 1,
    requests: [
      {name: "stop", method: "stop", since: 1, args: []},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "toplevel", method: "toplevel", since: 1, args: [{name: "toplevel", type: "new_id", interface: "ext_foreign_toplevel_handle_v1"}]},
      {name: "finished", method: "finished", since: 1, args: []},
    ],
  };

  declare private readonly brand: "ext_foreign_toplevel_list_v1";

  sendToplevel(toplevel: ExtForeignToplevelHandleV1): void {
    this.post(0, [toplevel]);
  }

  sendFinished(): void {
    this.post(1, []);
  }
}

export interface ExtForeignToplevelHandleV1Requests {
  destroy?(): void;
}

export class ExtForeignToplevelHandleV1 extends Resource<ExtForeignToplevelHandleV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_foreign_toplevel_handle_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "closed", method: "closed", since: 1, args: []},
      {name: "done", method: "done", since: 1, args: []},
      {name: "title", method: "title", since: 1, args: [{name: "title", type: "string"}]},
      {name: "app_id", method: "appId", since: 1, args: [{name: "app_id", type: "string"}]},
      {name: "identifier", method: "identifier", since: 1, args: [{name: "identifier", type: "string"}]},
    ],
  };

  declare private readonly brand: "ext_foreign_toplevel_handle_v1";

  sendClosed(): void {
    this.post(0, []);
  }

  sendDone(): void {
    this.post(1, []);
  }

  sendTitle(title: string): void {
    this.post(2, [title]);
  }

  sendAppId(appId: string): void {
    this.post(3, [appId]);
  }

  sendIdentifier(identifier: string): void {
    this.post(4, [identifier]);
  }
}
