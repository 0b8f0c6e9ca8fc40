// Generated from protocols/wlr-exec-secure-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import * as wire from "../../wire/generated/wlr-exec-secure-unstable-v1.js";
import { type ProxyClass, WaylandProxy } from "../proxy.js";

export class ZwlrExecManagerV1 extends WaylandProxy {
  static readonly spec = wire.ZwlrExecManagerV1.spec;
  static readonly Error = wire.ZwlrExecManagerV1.Error;
  static readonly children = (): ProxyClass[] => [ZwlrExecHandleV1];
  declare private readonly brand: "zwlr_exec_manager_v1";

  execProcess(command: Uint8Array): ZwlrExecHandleV1 {
    return this.construct(0, [null, command], ZwlrExecHandleV1);
  }

  destroy(): void {
    this.marshal(1, []);
  }
}

export interface ZwlrExecHandleV1Events {
  pid?(pid: number): void;
  exit?(status: number): void;
}

export class ZwlrExecHandleV1 extends WaylandProxy<ZwlrExecHandleV1Events> {
  static readonly spec = wire.ZwlrExecHandleV1.spec;
  static readonly Error = wire.ZwlrExecHandleV1.Error;
  declare private readonly brand: "zwlr_exec_handle_v1";

  environment(name: string, value: string): void {
    this.marshal(0, [name, value]);
  }

  fd(fd: UniqueFd, num: number): void {
    this.marshal(1, [fd, num]);
  }

  exec(): void {
    this.marshal(2, []);
  }

  destroy(): void {
    this.marshal(3, []);
  }
}
