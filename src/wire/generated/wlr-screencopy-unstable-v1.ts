// Generated from protocols/wlr-screencopy-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlBuffer, WlOutput } from "./wayland.js";

export interface ZwlrScreencopyManagerV1Requests {
  captureOutput(frame: ZwlrScreencopyFrameV1, overlayCursor: number, output: WlOutput): void;
  captureOutputRegion(frame: ZwlrScreencopyFrameV1, overlayCursor: number, output: WlOutput, x: number, y: number, width: number, height: number): void;
  destroy?(): void;
}

export class ZwlrScreencopyManagerV1 extends Resource<ZwlrScreencopyManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_screencopy_manager_v1",
    version: 3,
    requests: [
      {name: "capture_output", method: "captureOutput", since: 1, args: [{name: "frame", type: "new_id", interface: "zwlr_screencopy_frame_v1"}, {name: "overlay_cursor", type: "int"}, {name: "output", type: "object", interface: "wl_output"}]},
      {name: "capture_output_region", method: "captureOutputRegion", since: 1, args: [{name: "frame", type: "new_id", interface: "zwlr_screencopy_frame_v1"}, {name: "overlay_cursor", type: "int"}, {name: "output", type: "object", interface: "wl_output"}, {name: "x", type: "int"}, {name: "y", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zwlr_screencopy_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zwlr_screencopy_frame_v1") return ZwlrScreencopyFrameV1;
    return super.childClass(name);
  }
}

export interface ZwlrScreencopyFrameV1Requests {
  copy(buffer: WlBuffer): void;
  destroy?(): void;
  copyWithDamage(buffer: WlBuffer): void;
}

export class ZwlrScreencopyFrameV1 extends Resource<ZwlrScreencopyFrameV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_screencopy_frame_v1",
    version: 3,
    requests: [
      {name: "copy", method: "copy", since: 1, args: [{name: "buffer", type: "object", interface: "wl_buffer"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "copy_with_damage", method: "copyWithDamage", since: 2, args: [{name: "buffer", type: "object", interface: "wl_buffer"}]},
    ],
    events: [
      {name: "buffer", method: "buffer", since: 1, args: [{name: "format", type: "uint"}, {name: "width", type: "uint"}, {name: "height", type: "uint"}, {name: "stride", type: "uint"}]},
      {name: "flags", method: "flags", since: 1, args: [{name: "flags", type: "uint"}]},
      {name: "ready", method: "ready", since: 1, args: [{name: "tv_sec_hi", type: "uint"}, {name: "tv_sec_lo", type: "uint"}, {name: "tv_nsec", type: "uint"}]},
      {name: "failed", method: "failed", since: 1, args: []},
      {name: "damage", method: "damage", since: 2, args: [{name: "x", type: "uint"}, {name: "y", type: "uint"}, {name: "width", type: "uint"}, {name: "height", type: "uint"}]},
      {name: "linux_dmabuf", method: "linuxDmabuf", since: 3, args: [{name: "format", type: "uint"}, {name: "width", type: "uint"}, {name: "height", type: "uint"}]},
      {name: "buffer_done", method: "bufferDone", since: 3, args: []},
    ],
  };

  static readonly Error = {alreadyUsed: 0, invalidBuffer: 1} as const;

  static readonly Flags = {yInvert: 1} as const;

  declare private readonly brand: "zwlr_screencopy_frame_v1";

  sendBuffer(format: number, width: number, height: number, stride: number): void {
    this.post(0, [format, width, height, stride]);
  }

  sendFlags(flags: number): void {
    this.post(1, [flags]);
  }

  sendReady(tvSecHi: number, tvSecLo: number, tvNsec: number): void {
    this.post(2, [tvSecHi, tvSecLo, tvNsec]);
  }

  sendFailed(): void {
    this.post(3, []);
  }

  sendDamage(x: number, y: number, width: number, height: number): void {
    this.post(4, [x, y, width, height]);
  }

  sendLinuxDmabuf(format: number, width: number, height: number): void {
    this.post(5, [format, width, height]);
  }

  sendBufferDone(): void {
    this.post(6, []);
  }
}
