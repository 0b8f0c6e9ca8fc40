// Generated from protocols/waygate-exec-v1.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { ZwlrExecHandleV1 } from "./wlr-exec-secure-unstable-v1.js";

export interface WaygateExecManagerV1Requests {
  destroy?(): void;
  execProcess(handle: ZwlrExecHandleV1, command: Uint8Array): void;
  getControl(control: WaygateExecControlV1, handle: ZwlrExecHandleV1): void;
}

export class WaygateExecManagerV1 extends Resource<WaygateExecManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "waygate_exec_manager_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "exec_process", method: "execProcess", since: 1, args: [{name: "handle", type: "new_id", interface: "zwlr_exec_handle_v1"}, {name: "command", type: "array"}]},
      {name: "get_control", method: "getControl", since: 1, args: [{name: "control", type: "new_id", interface: "waygate_exec_control_v1"}, {name: "handle", type: "object", interface: "zwlr_exec_handle_v1"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {alreadyControlled: 0} as const;

  declare private readonly brand: "waygate_exec_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zwlr_exec_handle_v1") return ZwlrExecHandleV1;
    if (name === "waygate_exec_control_v1") return WaygateExecControlV1;
    return super.childClass(name);
  }
}

export interface WaygateExecControlV1Requests {
  destroy?(): void;
  setDirectory(directory: UniqueFd): void;
  signal(number: number): void;
}

export class WaygateExecControlV1 extends Resource<WaygateExecControlV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "waygate_exec_control_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_directory", method: "setDirectory", since: 1, args: [{name: "directory", type: "fd"}]},
      {name: "signal", method: "signal", since: 1, args: [{name: "number", type: "uint"}]},
    ],
    events: [
      {name: "allow_fd", method: "allowFd", since: 1, args: [{name: "num", type: "uint"}]},
      {name: "allow_variable", method: "allowVariable", since: 1, args: [{name: "name", type: "string"}]},
      {name: "recursive", method: "recursive", since: 1, args: []},
      {name: "accepted", method: "accepted", since: 1, args: []},
      {name: "refused", method: "refused", since: 1, args: [{name: "cause", type: "uint"}, {name: "reason", type: "string"}]},
      {name: "failed", method: "failed", since: 1, args: [{name: "reason", type: "string"}]},
    ],
  };

  static readonly Cause = {denied: 0, invalidCommand: 1, notFound: 2, invalidFd: 3, limit: 4} as const;

  declare private readonly brand: "waygate_exec_control_v1";

  sendAllowFd(num: number): void {
    this.post(0, [num]);
  }

  sendAllowVariable(name: string): void {
    this.post(1, [name]);
  }

  sendRecursive(): void {
    this.post(2, []);
  }

  sendAccepted(): void {
    this.post(3, []);
  }

  sendRefused(cause: number, reason: string): void {
    this.post(4, [cause, reason]);
  }

  sendFailed(reason: string): void {
    this.post(5, [reason]);
  }
}
