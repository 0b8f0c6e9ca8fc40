// Generated from protocols/linux-dmabuf-v1.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import * as wire from "../../wire/generated/linux-dmabuf-v1.js";
import { type ProxyClass, WaylandProxy } from "../proxy.js";
import { WlBuffer, WlSurface } from "./wayland.js";

export interface ZwpLinuxDmabufV1Events {
  format?(format: number): void;
  modifier?(format: number, modifierHi: number, modifierLo: number): void;
}

export class ZwpLinuxDmabufV1 extends WaylandProxy<ZwpLinuxDmabufV1Events> {
  static readonly spec = wire.ZwpLinuxDmabufV1.spec;
  static readonly children = (): ProxyClass[] => [ZwpLinuxBufferParamsV1, ZwpLinuxDmabufFeedbackV1];
  declare private readonly brand: "zwp_linux_dmabuf_v1";

  destroy(): void {
    this.marshal(0, []);
  }

  createParams(): ZwpLinuxBufferParamsV1 {
    return this.construct(1, [null], ZwpLinuxBufferParamsV1);
  }

  getDefaultFeedback(): ZwpLinuxDmabufFeedbackV1 {
    return this.construct(2, [null], ZwpLinuxDmabufFeedbackV1);
  }

  getSurfaceFeedback(surface: WlSurface): ZwpLinuxDmabufFeedbackV1 {
    return this.construct(3, [null, surface], ZwpLinuxDmabufFeedbackV1);
  }
}

export interface ZwpLinuxBufferParamsV1Events {
  created?(buffer: WlBuffer): void;
  failed?(): void;
}

export class ZwpLinuxBufferParamsV1 extends WaylandProxy<ZwpLinuxBufferParamsV1Events> {
  static readonly spec = wire.ZwpLinuxBufferParamsV1.spec;
  static readonly Error = wire.ZwpLinuxBufferParamsV1.Error;
  static readonly Flags = wire.ZwpLinuxBufferParamsV1.Flags;
  static readonly children = (): ProxyClass[] => [WlBuffer];
  declare private readonly brand: "zwp_linux_buffer_params_v1";

  destroy(): void {
    this.marshal(0, []);
  }

  add(fd: UniqueFd, planeIdx: number, offset: number, stride: number, modifierHi: number, modifierLo: number): void {
    this.marshal(1, [fd, planeIdx, offset, stride, modifierHi, modifierLo]);
  }

  create(width: number, height: number, format: number, flags: number): void {
    this.marshal(2, [width, height, format, flags]);
  }

  createImmed(width: number, height: number, format: number, flags: number): WlBuffer {
    return this.construct(3, [null, width, height, format, flags], WlBuffer);
  }
}

export interface ZwpLinuxDmabufFeedbackV1Events {
  done?(): void;
  formatTable?(fd: UniqueFd, size: number): void;
  mainDevice?(device: Uint8Array): void;
  trancheDone?(): void;
  trancheTargetDevice?(device: Uint8Array): void;
  trancheFormats?(indices: Uint8Array): void;
  trancheFlags?(flags: number): void;
}

export class ZwpLinuxDmabufFeedbackV1 extends WaylandProxy<ZwpLinuxDmabufFeedbackV1Events> {
  static readonly spec = wire.ZwpLinuxDmabufFeedbackV1.spec;
  static readonly TrancheFlags = wire.ZwpLinuxDmabufFeedbackV1.TrancheFlags;
  declare private readonly brand: "zwp_linux_dmabuf_feedback_v1";

  destroy(): void {
    this.marshal(0, []);
  }
}
