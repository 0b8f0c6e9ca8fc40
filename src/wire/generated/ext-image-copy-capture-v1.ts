// Generated from protocols/ext-image-copy-capture-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { ExtImageCaptureSourceV1 } from "./ext-image-capture-source-v1.js";
import { WlBuffer, WlPointer } from "./wayland.js";

export interface ExtImageCopyCaptureManagerV1Requests {
  createSession(session: ExtImageCopyCaptureSessionV1, source: ExtImageCaptureSourceV1, options: number): void;
  createPointerCursorSession(session: ExtImageCopyCaptureCursorSessionV1, source: ExtImageCaptureSourceV1, pointer: WlPointer): void;
  destroy?(): void;
}

export class ExtImageCopyCaptureManagerV1 extends Resource<ExtImageCopyCaptureManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_image_copy_capture_manager_v1",
    version: 1,
    requests: [
      {name: "create_session", method: "createSession", since: 1, args: [{name: "session", type: "new_id", interface: "ext_image_copy_capture_session_v1"}, {name: "source", type: "object", interface: "ext_image_capture_source_v1"}, {name: "options", type: "uint"}]},
      {name: "create_pointer_cursor_session", method: "createPointerCursorSession", since: 1, args: [{name: "session", type: "new_id", interface: "ext_image_copy_capture_cursor_session_v1"}, {name: "source", type: "object", interface: "ext_image_capture_source_v1"}, {name: "pointer", type: "object", interface: "wl_pointer"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  static readonly Error = {invalidOption: 1} as const;

  static readonly Options = {paintCursors: 1} as const;

  declare private readonly brand: "ext_image_copy_capture_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "ext_image_copy_capture_session_v1") return ExtImageCopyCaptureSessionV1;
    if (name === "ext_image_copy_capture_cursor_session_v1") return ExtImageCopyCaptureCursorSessionV1;
    return super.childClass(name);
  }
}

export interface ExtImageCopyCaptureSessionV1Requests {
  createFrame(frame: ExtImageCopyCaptureFrameV1): void;
  destroy?(): void;
}

export class ExtImageCopyCaptureSessionV1 extends Resource<ExtImageCopyCaptureSessionV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_image_copy_capture_session_v1",
    version: 1,
    requests: [
      {name: "create_frame", method: "createFrame", since: 1, args: [{name: "frame", type: "new_id", interface: "ext_image_copy_capture_frame_v1"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "buffer_size", method: "bufferSize", since: 1, args: [{name: "width", type: "uint"}, {name: "height", type: "uint"}]},
      {name: "shm_format", method: "shmFormat", since: 1, args: [{name: "format", type: "uint"}]},
      {name: "dmabuf_device", method: "dmabufDevice", since: 1, args: [{name: "device", type: "array"}]},
      {name: "dmabuf_format", method: "dmabufFormat", since: 1, args: [{name: "format", type: "uint"}, {name: "modifiers", type: "array"}]},
      {name: "done", method: "done", since: 1, args: []},
      {name: "stopped", method: "stopped", since: 1, args: []},
    ],
  };

  static readonly Error = {duplicateFrame: 1} as const;

  declare private readonly brand: "ext_image_copy_capture_session_v1";

  sendBufferSize(width: number, height: number): void {
    this.post(0, [width, height]);
  }

  sendShmFormat(format: number): void {
    this.post(1, [format]);
  }

  sendDmabufDevice(device: Uint8Array): void {
    this.post(2, [device]);
  }

  sendDmabufFormat(format: number, modifiers: Uint8Array): void {
    this.post(3, [format, modifiers]);
  }

  sendDone(): void {
    this.post(4, []);
  }

  sendStopped(): void {
    this.post(5, []);
  }

  override childClass(name: string): ResourceClass {
    if (name === "ext_image_copy_capture_frame_v1") return ExtImageCopyCaptureFrameV1;
    return super.childClass(name);
  }
}

export interface ExtImageCopyCaptureFrameV1Requests {
  destroy?(): void;
  attachBuffer(buffer: WlBuffer): void;
  damageBuffer(x: number, y: number, width: number, height: number): void;
  capture(): void;
}

export class ExtImageCopyCaptureFrameV1 extends Resource<ExtImageCopyCaptureFrameV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_image_copy_capture_frame_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "attach_buffer", method: "attachBuffer", since: 1, args: [{name: "buffer", type: "object", interface: "wl_buffer"}]},
      {name: "damage_buffer", method: "damageBuffer", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "capture", method: "capture", since: 1, args: []},
    ],
    events: [
      {name: "transform", method: "transform", since: 1, args: [{name: "transform", type: "uint"}]},
      {name: "damage", method: "damage", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "presentation_time", method: "presentationTime", since: 1, args: [{name: "tv_sec_hi", type: "uint"}, {name: "tv_sec_lo", type: "uint"}, {name: "tv_nsec", type: "uint"}]},
      {name: "ready", method: "ready", since: 1, args: []},
      {name: "failed", method: "failed", since: 1, args: [{name: "reason", type: "uint"}]},
    ],
  };

  static readonly Error = {noBuffer: 1, invalidBufferDamage: 2, alreadyCaptured: 3} as const;

  static readonly FailureReason = {unknown: 0, bufferConstraints: 1, stopped: 2} as const;

  declare private readonly brand: "ext_image_copy_capture_frame_v1";

  sendTransform(transform: number): void {
    this.post(0, [transform]);
  }

  sendDamage(x: number, y: number, width: number, height: number): void {
    this.post(1, [x, y, width, height]);
  }

  sendPresentationTime(tvSecHi: number, tvSecLo: number, tvNsec: number): void {
    this.post(2, [tvSecHi, tvSecLo, tvNsec]);
  }

  sendReady(): void {
    this.post(3, []);
  }

  sendFailed(reason: number): void {
    this.post(4, [reason]);
  }
}

export interface ExtImageCopyCaptureCursorSessionV1Requests {
  destroy?(): void;
  getCaptureSession(session: ExtImageCopyCaptureSessionV1): void;
}

export class ExtImageCopyCaptureCursorSessionV1 extends Resource<ExtImageCopyCaptureCursorSessionV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_image_copy_capture_cursor_session_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_capture_session", method: "getCaptureSession", since: 1, args: [{name: "session", type: "new_id", interface: "ext_image_copy_capture_session_v1"}]},
    ],
    events: [
      {name: "enter", method: "enter", since: 1, args: []},
      {name: "leave", method: "leave", since: 1, args: []},
      {name: "position", method: "position", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}]},
      {name: "hotspot", method: "hotspot", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}]},
    ],
  };

  static readonly Error = {duplicateSession: 1} as const;

  declare private readonly brand: "ext_image_copy_capture_cursor_session_v1";

  sendEnter(): void {
    this.post(0, []);
  }

  sendLeave(): void {
    this.post(1, []);
  }

  sendPosition(x: number, y: number): void {
    this.post(2, [x, y]);
  }

  sendHotspot(x: number, y: number): void {
    this.post(3, [x, y]);
  }

  override childClass(name: string): ResourceClass {
    if (name === "ext_image_copy_capture_session_v1") return ExtImageCopyCaptureSessionV1;
    return super.childClass(name);
  }
}
