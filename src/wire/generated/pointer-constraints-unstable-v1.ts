// Generated from protocols/pointer-constraints-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface, WlPointer, WlRegion } from "./wayland.js";

export interface ZwpPointerConstraintsV1Requests {
  destroy?(): void;
  lockPointer(id: ZwpLockedPointerV1, surface: WlSurface, pointer: WlPointer, region: WlRegion | null, lifetime: number): void;
  confinePointer(id: ZwpConfinedPointerV1, surface: WlSurface, pointer: WlPointer, region: WlRegion | null, lifetime: number): void;
}

export class ZwpPointerConstraintsV1 extends Resource<ZwpPointerConstraintsV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_pointer_constraints_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "lock_pointer", method: "lockPointer", since: 1, args: [{name: "id", type: "new_id", interface: "zwp_locked_pointer_v1"}, {name: "surface", type: "object", interface: "wl_surface"}, {name: "pointer", type: "object", interface: "wl_pointer"}, {name: "region", type: "object", interface: "wl_region", nullable: true}, {name: "lifetime", type: "uint"}]},
      {name: "confine_pointer", method: "confinePointer", since: 1, args: [{name: "id", type: "new_id", interface: "zwp_confined_pointer_v1"}, {name: "surface", type: "object", interface: "wl_surface"}, {name: "pointer", type: "object", interface: "wl_pointer"}, {name: "region", type: "object", interface: "wl_region", nullable: true}, {name: "lifetime", type: "uint"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {alreadyConstrained: 1} as const;

  static readonly Lifetime = {oneshot: 1, persistent: 2} as const;

  declare private readonly brand: "zwp_pointer_constraints_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zwp_locked_pointer_v1") return ZwpLockedPointerV1;
    if (name === "zwp_confined_pointer_v1") return ZwpConfinedPointerV1;
    return super.childClass(name);
  }
}

export interface ZwpLockedPointerV1Requests {
  destroy?(): void;
  setCursorPositionHint(surfaceX: number, surfaceY: number): void;
  setRegion(region: WlRegion | null): void;
}

export class ZwpLockedPointerV1 extends Resource<ZwpLockedPointerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_locked_pointer_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_cursor_position_hint", method: "setCursorPositionHint", since: 1, args: [{name: "surface_x", type: "fixed"}, {name: "surface_y", type: "fixed"}]},
      {name: "set_region", method: "setRegion", since: 1, args: [{name: "region", type: "object", interface: "wl_region", nullable: true}]},
    ],
    events: [
      {name: "locked", method: "locked", since: 1, args: []},
      {name: "unlocked", method: "unlocked", since: 1, args: []},
    ],
  };

  declare private readonly brand: "zwp_locked_pointer_v1";

  sendLocked(): void {
    this.post(0, []);
  }

  sendUnlocked(): void {
    this.post(1, []);
  }
}

export interface ZwpConfinedPointerV1Requests {
  destroy?(): void;
  setRegion(region: WlRegion | null): void;
}

export class ZwpConfinedPointerV1 extends Resource<ZwpConfinedPointerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_confined_pointer_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_region", method: "setRegion", since: 1, args: [{name: "region", type: "object", interface: "wl_region", nullable: true}]},
    ],
    events: [
      {name: "confined", method: "confined", since: 1, args: []},
      {name: "unconfined", method: "unconfined", since: 1, args: []},
    ],
  };

  declare private readonly brand: "zwp_confined_pointer_v1";

  sendConfined(): void {
    this.post(0, []);
  }

  sendUnconfined(): void {
    this.post(1, []);
  }
}
