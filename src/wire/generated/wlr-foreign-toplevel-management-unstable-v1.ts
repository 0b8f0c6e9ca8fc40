// Generated from protocols/wlr-foreign-toplevel-management-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface, WlSeat, WlOutput } from "./wayland.js";

export interface ZwlrForeignToplevelManagerV1Requests {
  stop(): void;
}

export class ZwlrForeignToplevelManagerV1 extends Resource<ZwlrForeignToplevelManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_foreign_toplevel_manager_v1",
    version: 3,
    requests: [
      {name: "stop", method: "stop", since: 1, args: []},
    ],
    events: [
      {name: "toplevel", method: "toplevel", since: 1, args: [{name: "toplevel", type: "new_id", interface: "zwlr_foreign_toplevel_handle_v1"}]},
      {name: "finished", method: "finished", since: 1, destructor: true, args: []},
    ],
  };

  declare private readonly brand: "zwlr_foreign_toplevel_manager_v1";

  sendToplevel(toplevel: ZwlrForeignToplevelHandleV1): void {
    this.post(0, [toplevel]);
  }

  sendFinished(): void {
    this.post(1, []);
  }
}

export interface ZwlrForeignToplevelHandleV1Requests {
  setMaximized(): void;
  unsetMaximized(): void;
  setMinimized(): void;
  unsetMinimized(): void;
  activate(seat: WlSeat): void;
  close(): void;
  setRectangle(surface: WlSurface, x: number, y: number, width: number, height: number): void;
  destroy?(): void;
  setFullscreen(output: WlOutput | null): void;
  unsetFullscreen(): void;
}

export class ZwlrForeignToplevelHandleV1 extends Resource<ZwlrForeignToplevelHandleV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_foreign_toplevel_handle_v1",
    version: 3,
    requests: [
      {name: "set_maximized", method: "setMaximized", since: 1, args: []},
      {name: "unset_maximized", method: "unsetMaximized", since: 1, args: []},
      {name: "set_minimized", method: "setMinimized", since: 1, args: []},
      {name: "unset_minimized", method: "unsetMinimized", since: 1, args: []},
      {name: "activate", method: "activate", since: 1, args: [{name: "seat", type: "object", interface: "wl_seat"}]},
      {name: "close", method: "close", since: 1, args: []},
      {name: "set_rectangle", method: "setRectangle", since: 1, args: [{name: "surface", type: "object", interface: "wl_surface"}, {name: "x", type: "int"}, {name: "y", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_fullscreen", method: "setFullscreen", since: 2, args: [{name: "output", type: "object", interface: "wl_output", nullable: true}]},
      {name: "unset_fullscreen", method: "unsetFullscreen", since: 2, args: []},
    ],
    events: [
      {name: "title", method: "title", since: 1, args: [{name: "title", type: "string"}]},
      {name: "app_id", method: "appId", since: 1, args: [{name: "app_id", type: "string"}]},
      {name: "output_enter", method: "outputEnter", since: 1, args: [{name: "output", type: "object", interface: "wl_output"}]},
      {name: "output_leave", method: "outputLeave", since: 1, args: [{name: "output", type: "object", interface: "wl_output"}]},
      {name: "state", method: "state", since: 1, args: [{name: "state", type: "array"}]},
      {name: "done", method: "done", since: 1, args: []},
      {name: "closed", method: "closed", since: 1, args: []},
      {name: "parent", method: "parent", since: 3, args: [{name: "parent", type: "object", interface: "zwlr_foreign_toplevel_handle_v1", nullable: true}]},
    ],
  };

  static readonly State = {maximized: 0, minimized: 1, activated: 2, fullscreen: 3} as const;

  static readonly Error = {invalidRectangle: 0} as const;

  declare private readonly brand: "zwlr_foreign_toplevel_handle_v1";

  sendTitle(title: string): void {
    this.post(0, [title]);
  }

  sendAppId(appId: string): void {
    this.post(1, [appId]);
  }

  sendOutputEnter(output: WlOutput): void {
    this.post(2, [output]);
  }

  sendOutputLeave(output: WlOutput): void {
    this.post(3, [output]);
  }

  sendState(state: Uint8Array): void {
    this.post(4, [state]);
  }

  sendDone(): void {
    this.post(5, []);
  }

  sendClosed(): void {
    this.post(6, []);
  }

  sendParent(parent: ZwlrForeignToplevelHandleV1 | null): void {
    this.post(7, [parent]);
  }
}
