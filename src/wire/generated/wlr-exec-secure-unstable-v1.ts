// Generated from protocols/wlr-exec-secure-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";

export interface ZwlrExecManagerV1Requests {
  execProcess(handle: ZwlrExecHandleV1, command: Uint8Array): void;
  destroy?(): void;
}

export class ZwlrExecManagerV1 extends Resource<ZwlrExecManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_exec_manager_v1",
    version: 1,
    requests: [
      {name: "exec_process", method: "execProcess", since: 1, args: [{name: "handle", type: "new_id", interface: "zwlr_exec_handle_v1"}, {name: "command", type: "array"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  static readonly Error = {denied: 0, invalidCommand: 1} as const;

  declare private readonly brand: "zwlr_exec_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zwlr_exec_handle_v1") return ZwlrExecHandleV1;
    return super.childClass(name);
  }
}

export interface ZwlrExecHandleV1Requests {
  environment(name: string, value: string): void;
  fd(fd: UniqueFd, num: number): void;
  exec(): void;
  destroy?(): void;
}

export class ZwlrExecHandleV1 extends Resource<ZwlrExecHandleV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_exec_handle_v1",
    version: 1,
    requests: [
      {name: "environment", method: "environment", since: 1, args: [{name: "name", type: "string"}, {name: "value", type: "string"}]},
      {name: "fd", method: "fd", since: 1, args: [{name: "fd", type: "fd"}, {name: "num", type: "uint"}]},
      {name: "exec", method: "exec", since: 1, args: []},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "pid", method: "pid", since: 1, args: [{name: "pid", type: "uint"}]},
      {name: "exit", method: "exit", since: 1, args: [{name: "status", type: "uint"}]},
    ],
  };

  static readonly Error = {alreadyStarted: 0, invalidFd: 1, limit: 2} as const;

  declare private readonly brand: "zwlr_exec_handle_v1";

  sendPid(pid: number): void {
    this.post(0, [pid]);
  }

  sendExit(status: number): void {
    this.post(1, [status]);
  }
}
