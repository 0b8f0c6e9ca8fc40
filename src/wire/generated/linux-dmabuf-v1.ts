// Generated from protocols/linux-dmabuf-v1.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlBuffer, WlSurface } from "./wayland.js";

export interface ZwpLinuxDmabufV1Requests {
  destroy?(): void;
  createParams(paramsId: ZwpLinuxBufferParamsV1): void;
  getDefaultFeedback(id: ZwpLinuxDmabufFeedbackV1): void;
  getSurfaceFeedback(id: ZwpLinuxDmabufFeedbackV1, surface: WlSurface): void;
}

export class ZwpLinuxDmabufV1 extends Resource<ZwpLinuxDmabufV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_linux_dmabuf_v1",
    version: 5,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "create_params", method: "createParams", since: 1, args: [{name: "params_id", type: "new_id", interface: "zwp_linux_buffer_params_v1"}]},
      {name: "get_default_feedback", method: "getDefaultFeedback", since: 4, args: [{name: "id", type: "new_id", interface: "zwp_linux_dmabuf_feedback_v1"}]},
      {name: "get_surface_feedback", method: "getSurfaceFeedback", since: 4, args: [{name: "id", type: "new_id", interface: "zwp_linux_dmabuf_feedback_v1"}, {name: "surface", type: "object", interface: "wl_surface"}]},
    ],
    events: [
      {name: "format", method: "format", since: 1, args: [{name: "format", type: "uint"}]},
      {name: "modifier", method: "modifier", since: 3, args: [{name: "format", type: "uint"}, {name: "modifier_hi", type: "uint"}, {name: "modifier_lo", type: "uint"}]},
    ],
  };

  declare private readonly brand: "zwp_linux_dmabuf_v1";

  sendFormat(format: number): void {
    this.post(0, [format]);
  }

  sendModifier(format: number, modifierHi: number, modifierLo: number): void {
    this.post(1, [format, modifierHi, modifierLo]);
  }

  override childClass(name: string): ResourceClass {
    if (name === "zwp_linux_buffer_params_v1") return ZwpLinuxBufferParamsV1;
    if (name === "zwp_linux_dmabuf_feedback_v1") return ZwpLinuxDmabufFeedbackV1;
    return super.childClass(name);
  }
}

export interface ZwpLinuxBufferParamsV1Requests {
  destroy?(): void;
  add(fd: UniqueFd, planeIdx: number, offset: number, stride: number, modifierHi: number, modifierLo: number): void;
  create(width: number, height: number, format: number, flags: number): void;
  createImmed(bufferId: WlBuffer, width: number, height: number, format: number, flags: number): void;
}

export class ZwpLinuxBufferParamsV1 extends Resource<ZwpLinuxBufferParamsV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_linux_buffer_params_v1",
    version: 5,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "add", method: "add", since: 1, args: [{name: "fd", type: "fd"}, {name: "plane_idx", type: "uint"}, {name: "offset", type: "uint"}, {name: "stride", type: "uint"}, {name: "modifier_hi", type: "uint"}, {name: "modifier_lo", type: "uint"}]},
      {name: "create", method: "create", since: 1, args: [{name: "width", type: "int"}, {name: "height", type: "int"}, {name: "format", type: "uint"}, {name: "flags", type: "uint"}]},
      {name: "create_immed", method: "createImmed", since: 2, args: [{name: "buffer_id", type: "new_id", interface: "wl_buffer"}, {name: "width", type: "int"}, {name: "height", type: "int"}, {name: "format", type: "uint"}, {name: "flags", type: "uint"}]},
    ],
    events: [
      {name: "created", method: "created", since: 1, args: [{name: "buffer", type: "new_id", interface: "wl_buffer"}]},
      {name: "failed", method: "failed", since: 1, args: []},
    ],
  };

  static readonly Error = {alreadyUsed: 0, planeIdx: 1, planeSet: 2, incomplete: 3, invalidFormat: 4, invalidDimensions: 5, outOfBounds: 6, invalidWlBuffer: 7} as const;

  static readonly Flags = {yInvert: 1, interlaced: 2, bottomFirst: 4} as const;

  declare private readonly brand: "zwp_linux_buffer_params_v1";

  sendCreated(buffer: WlBuffer): void {
    this.post(0, [buffer]);
  }

  sendFailed(): void {
    this.post(1, []);
  }

  override childClass(name: string): ResourceClass {
    if (name === "wl_buffer") return WlBuffer;
    return super.childClass(name);
  }
}

export interface ZwpLinuxDmabufFeedbackV1Requests {
  destroy?(): void;
}

export class ZwpLinuxDmabufFeedbackV1 extends Resource<ZwpLinuxDmabufFeedbackV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_linux_dmabuf_feedback_v1",
    version: 5,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "done", method: "done", since: 1, args: []},
      {name: "format_table", method: "formatTable", since: 1, args: [{name: "fd", type: "fd"}, {name: "size", type: "uint"}]},
      {name: "main_device", method: "mainDevice", since: 1, args: [{name: "device", type: "array"}]},
      {name: "tranche_done", method: "trancheDone", since: 1, args: []},
      {name: "tranche_target_device", method: "trancheTargetDevice", since: 1, args: [{name: "device", type: "array"}]},
      {name: "tranche_formats", method: "trancheFormats", since: 1, args: [{name: "indices", type: "array"}]},
      {name: "tranche_flags", method: "trancheFlags", since: 1, args: [{name: "flags", type: "uint"}]},
    ],
  };

  static readonly TrancheFlags = {scanout: 1} as const;

  declare private readonly brand: "zwp_linux_dmabuf_feedback_v1";

  sendDone(): void {
    this.post(0, []);
  }

  sendFormatTable(fd: UniqueFd, size: number): void {
    this.post(1, [fd, size]);
  }

  sendMainDevice(device: Uint8Array): void {
    this.post(2, [device]);
  }

  sendTrancheDone(): void {
    this.post(3, []);
  }

  sendTrancheTargetDevice(device: Uint8Array): void {
    this.post(4, [device]);
  }

  sendTrancheFormats(indices: Uint8Array): void {
    this.post(5, [indices]);
  }

  sendTrancheFlags(flags: number): void {
    this.post(6, [flags]);
  }
}
