// Generated from protocols/pointer-gestures-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface, WlPointer } from "./wayland.js";

export interface ZwpPointerGesturesV1Requests {
  getSwipeGesture(id: ZwpPointerGestureSwipeV1, pointer: WlPointer): void;
  getPinchGesture(id: ZwpPointerGesturePinchV1, pointer: WlPointer): void;
  release?(): void;
  getHoldGesture(id: ZwpPointerGestureHoldV1, pointer: WlPointer): void;
}

export class ZwpPointerGesturesV1 extends Resource<ZwpPointerGesturesV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_pointer_gestures_v1",
    version: 3,
    requests: [
      {name: "get_swipe_gesture", method: "getSwipeGesture", since: 1, args: [{name: "id", type: "new_id", interface: "zwp_pointer_gesture_swipe_v1"}, {name: "pointer", type: "object", interface: "wl_pointer"}]},
      {name: "get_pinch_gesture", method: "getPinchGesture", since: 1, args: [{name: "id", type: "new_id", interface: "zwp_pointer_gesture_pinch_v1"}, {name: "pointer", type: "object", interface: "wl_pointer"}]},
      {name: "release", method: "release", since: 2, destructor: true, args: []},
      {name: "get_hold_gesture", method: "getHoldGesture", since: 3, args: [{name: "id", type: "new_id", interface: "zwp_pointer_gesture_hold_v1"}, {name: "pointer", type: "object", interface: "wl_pointer"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zwp_pointer_gestures_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zwp_pointer_gesture_swipe_v1") return ZwpPointerGestureSwipeV1;
    if (name === "zwp_pointer_gesture_pinch_v1") return ZwpPointerGesturePinchV1;
    if (name === "zwp_pointer_gesture_hold_v1") return ZwpPointerGestureHoldV1;
    return super.childClass(name);
  }
}

export interface ZwpPointerGestureSwipeV1Requests {
  destroy?(): void;
}

export class ZwpPointerGestureSwipeV1 extends Resource<ZwpPointerGestureSwipeV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_pointer_gesture_swipe_v1",
    version: 2,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "begin", method: "begin", since: 1, args: [{name: "serial", type: "uint"}, {name: "time", type: "uint"}, {name: "surface", type: "object", interface: "wl_surface"}, {name: "fingers", type: "uint"}]},
      {name: "update", method: "update", since: 1, args: [{name: "time", type: "uint"}, {name: "dx", type: "fixed"}, {name: "dy", type: "fixed"}]},
      {name: "end", method: "end", since: 1, args: [{name: "serial", type: "uint"}, {name: "time", type: "uint"}, {name: "cancelled", type: "int"}]},
    ],
  };

  declare private readonly brand: "zwp_pointer_gesture_swipe_v1";

  sendBegin(serial: number, time: number, surface: WlSurface, fingers: number): void {
    this.post(0, [serial, time, surface, fingers]);
  }

  sendUpdate(time: number, dx: number, dy: number): void {
    this.post(1, [time, dx, dy]);
  }

  sendEnd(serial: number, time: number, cancelled: number): void {
    this.post(2, [serial, time, cancelled]);
  }
}

export interface ZwpPointerGesturePinchV1Requests {
  destroy?(): void;
}

export class ZwpPointerGesturePinchV1 extends Resource<ZwpPointerGesturePinchV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_pointer_gesture_pinch_v1",
    version: 2,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "begin", method: "begin", since: 1, args: [{name: "serial", type: "uint"}, {name: "time", type: "uint"}, {name: "surface", type: "object", interface: "wl_surface"}, {name: "fingers", type: "uint"}]},
      {name: "update", method: "update", since: 1, args: [{name: "time", type: "uint"}, {name: "dx", type: "fixed"}, {name: "dy", type: "fixed"}, {name: "scale", type: "fixed"}, {name: "rotation", type: "fixed"}]},
      {name: "end", method: "end", since: 1, args: [{name: "serial", type: "uint"}, {name: "time", type: "uint"}, {name: "cancelled", type: "int"}]},
    ],
  };

  declare private readonly brand: "zwp_pointer_gesture_pinch_v1";

  sendBegin(serial: number, time: number, surface: WlSurface, fingers: number): void {
    this.post(0, [serial, time, surface, fingers]);
  }

  sendUpdate(time: number, dx: number, dy: number, scale: number, rotation: number): void {
    this.post(1, [time, dx, dy, scale, rotation]);
  }

  sendEnd(serial: number, time: number, cancelled: number): void {
    this.post(2, [serial, time, cancelled]);
  }
}

export interface ZwpPointerGestureHoldV1Requests {
  destroy?(): void;
}

export class ZwpPointerGestureHoldV1 extends Resource<ZwpPointerGestureHoldV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_pointer_gesture_hold_v1",
    version: 3,
    requests: [
      {name: "destroy", method: "destroy", since: 3, destructor: true, args: []},
    ],
    events: [
      {name: "begin", method: "begin", since: 3, args: [{name: "serial", type: "uint"}, {name: "time", type: "uint"}, {name: "surface", type: "object", interface: "wl_surface"}, {name: "fingers", type: "uint"}]},
      {name: "end", method: "end", since: 3, args: [{name: "serial", type: "uint"}, {name: "time", type: "uint"}, {name: "cancelled", type: "int"}]},
    ],
  };

  declare private readonly brand: "zwp_pointer_gesture_hold_v1";

  sendBegin(serial: number, time: number, surface: WlSurface, fingers: number): void {
    this.post(0, [serial, time, surface, fingers]);
  }

  sendEnd(serial: number, time: number, cancelled: number): void {
    this.post(1, [serial, time, cancelled]);
  }
}
