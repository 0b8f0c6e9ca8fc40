// Generated from protocols/ext-session-lock-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface, WlOutput } from "./wayland.js";

export interface ExtSessionLockManagerV1Requests {
  destroy?(): void;
  lock(id: ExtSessionLockV1): void;
}

export class ExtSessionLockManagerV1 extends Resource<ExtSessionLockManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_session_lock_manager_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "lock", method: "lock", since: 1, args: [{name: "id", type: "new_id", interface: "ext_session_lock_v1"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "ext_session_lock_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "ext_session_lock_v1") return ExtSessionLockV1;
    return super.childClass(name);
  }
}

export interface ExtSessionLockV1Requests {
  destroy?(): void;
  getLockSurface(id: ExtSessionLockSurfaceV1, surface: WlSurface, output: WlOutput): void;
  unlockAndDestroy?(): void;
}

export class ExtSessionLockV1 extends Resource<ExtSessionLockV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_session_lock_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_lock_surface", method: "getLockSurface", since: 1, args: [{name: "id", type: "new_id", interface: "ext_session_lock_surface_v1"}, {name: "surface", type: "object", interface: "wl_surface"}, {name: "output", type: "object", interface: "wl_output"}]},
      {name: "unlock_and_destroy", method: "unlockAndDestroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "locked", method: "locked", since: 1, args: []},
      {name: "finished", method: "finished", since: 1, args: []},
    ],
  };

  static readonly Error = {invalidDestroy: 0, invalidUnlock: 1, role: 2, duplicateOutput: 3, alreadyConstructed: 4} as const;

  declare private readonly brand: "ext_session_lock_v1";

  sendLocked(): void {
    this.post(0, []);
  }

  sendFinished(): void {
    this.post(1, []);
  }

  override childClass(name: string): ResourceClass {
    if (name === "ext_session_lock_surface_v1") return ExtSessionLockSurfaceV1;
    return super.childClass(name);
  }
}

export interface ExtSessionLockSurfaceV1Requests {
  destroy?(): void;
  ackConfigure(serial: number): void;
}

export class ExtSessionLockSurfaceV1 extends Resource<ExtSessionLockSurfaceV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_session_lock_surface_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "ack_configure", method: "ackConfigure", since: 1, args: [{name: "serial", type: "uint"}]},
    ],
    events: [
      {name: "configure", method: "configure", since: 1, args: [{name: "serial", type: "uint"}, {name: "width", type: "uint"}, {name: "height", type: "uint"}]},
    ],
  };

  static readonly Error = {commitBeforeFirstAck: 0, nullBuffer: 1, dimensionsMismatch: 2, invalidSerial: 3} as const;

  declare private readonly brand: "ext_session_lock_surface_v1";

  sendConfigure(serial: number, width: number, height: number): void {
    this.post(0, [serial, width, height]);
  }
}
