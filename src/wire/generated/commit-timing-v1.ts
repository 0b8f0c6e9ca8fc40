// Generated from protocols/commit-timing-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface } from "./wayland.js";

export interface WpCommitTimingManagerV1Requests {
  destroy?(): void;
  getTimer(id: WpCommitTimerV1, surface: WlSurface): void;
}

export class WpCommitTimingManagerV1 extends Resource<WpCommitTimingManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_commit_timing_manager_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_timer", method: "getTimer", since: 1, args: [{name: "id", type: "new_id", interface: "wp_commit_timer_v1"}, {name: "surface", type: "object", interface: "wl_surface"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {commitTimerExists: 0} as const;

  declare private readonly brand: "wp_commit_timing_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "wp_commit_timer_v1") return WpCommitTimerV1;
    return super.childClass(name);
  }
}

export interface WpCommitTimerV1Requests {
  setTimestamp(tvSecHi: number, tvSecLo: number, tvNsec: number): void;
  destroy?(): void;
}

export class WpCommitTimerV1 extends Resource<WpCommitTimerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_commit_timer_v1",
    version: 1,
    requests: [
      {name: "set_timestamp", method: "setTimestamp", since: 1, args: [{name: "tv_sec_hi", type: "uint"}, {name: "tv_sec_lo", type: "uint"}, {name: "tv_nsec", type: "uint"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  static readonly Error = {invalidTimestamp: 0, timestampExists: 1, surfaceDestroyed: 2} as const;

  declare private readonly brand: "wp_commit_timer_v1";
}
