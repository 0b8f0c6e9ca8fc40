// Generated from protocols/waygate-exec-v1.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import * as wire from "../../wire/generated/waygate-exec-v1.js";
import { type ProxyClass, WaylandProxy } from "../proxy.js";
import { ZwlrExecHandleV1 } from "./wlr-exec-secure-unstable-v1.js";

export class WaygateExecManagerV1 extends WaylandProxy {
  static readonly spec = wire.WaygateExecManagerV1.spec;
  static readonly Error = wire.WaygateExecManagerV1.Error;
  static readonly children = (): ProxyClass[] => [ZwlrExecHandleV1, WaygateExecControlV1];
  declare private readonly brand: "waygate_exec_manager_v1";

  destroy(): void {
    this.marshal(0, []);
  }

  execProcess(command: Uint8Array): ZwlrExecHandleV1 {
    return this.construct(1, [null, command], ZwlrExecHandleV1);
  }

  getControl(handle: ZwlrExecHandleV1): WaygateExecControlV1 {
    return this.construct(2, [null, handle], WaygateExecControlV1);
  }
}

export interface WaygateExecControlV1Events {
  allowFd?(num: number): void;
  allowVariable?(name: string): void;
  recursive?(): void;
  accepted?(): void;
  refused?(cause: number, reason: string): void;
  failed?(reason: string): void;
}

export class WaygateExecControlV1 extends WaylandProxy<WaygateExecControlV1Events> {
  static readonly spec = wire.WaygateExecControlV1.spec;
  static readonly Cause = wire.WaygateExecControlV1.Cause;
  declare private readonly brand: "waygate_exec_control_v1";

  destroy(): void {
    this.marshal(0, []);
  }

  setDirectory(directory: UniqueFd): void {
    this.marshal(1, [directory]);
  }

  signal(number: number): void {
    this.marshal(2, [number]);
  }
}
