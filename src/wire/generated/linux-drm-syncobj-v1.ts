// Generated from protocols/linux-drm-syncobj-v1.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface } from "./wayland.js";

export interface WpLinuxDrmSyncobjManagerV1Requests {
  destroy?(): void;
  getSurface(id: WpLinuxDrmSyncobjSurfaceV1, surface: WlSurface): void;
  importTimeline(id: WpLinuxDrmSyncobjTimelineV1, fd: UniqueFd): void;
}

export class WpLinuxDrmSyncobjManagerV1 extends Resource<WpLinuxDrmSyncobjManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_linux_drm_syncobj_manager_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_surface", method: "getSurface", since: 1, args: [{name: "id", type: "new_id", interface: "wp_linux_drm_syncobj_surface_v1"}, {name: "surface", type: "object", interface: "wl_surface"}]},
      {name: "import_timeline", method: "importTimeline", since: 1, args: [{name: "id", type: "new_id", interface: "wp_linux_drm_syncobj_timeline_v1"}, {name: "fd", type: "fd"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {surfaceExists: 0, invalidTimeline: 1} as const;

  declare private readonly brand: "wp_linux_drm_syncobj_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "wp_linux_drm_syncobj_surface_v1") return WpLinuxDrmSyncobjSurfaceV1;
    if (name === "wp_linux_drm_syncobj_timeline_v1") return WpLinuxDrmSyncobjTimelineV1;
    return super.childClass(name);
  }
}

export interface WpLinuxDrmSyncobjTimelineV1Requests {
  destroy?(): void;
}

export class WpLinuxDrmSyncobjTimelineV1 extends Resource<WpLinuxDrmSyncobjTimelineV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_linux_drm_syncobj_timeline_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  declare private readonly brand: "wp_linux_drm_syncobj_timeline_v1";
}

export interface WpLinuxDrmSyncobjSurfaceV1Requests {
  destroy?(): void;
  setAcquirePoint(timeline: WpLinuxDrmSyncobjTimelineV1, pointHi: number, pointLo: number): void;
  setReleasePoint(timeline: WpLinuxDrmSyncobjTimelineV1, pointHi: number, pointLo: number): void;
}

export class WpLinuxDrmSyncobjSurfaceV1 extends Resource<WpLinuxDrmSyncobjSurfaceV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_linux_drm_syncobj_surface_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_acquire_point", method: "setAcquirePoint", since: 1, args: [{name: "timeline", type: "object", interface: "wp_linux_drm_syncobj_timeline_v1"}, {name: "point_hi", type: "uint"}, {name: "point_lo", type: "uint"}]},
      {name: "set_release_point", method: "setReleasePoint", since: 1, args: [{name: "timeline", type: "object", interface: "wp_linux_drm_syncobj_timeline_v1"}, {name: "point_hi", type: "uint"}, {name: "point_lo", type: "uint"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {noSurface: 1, unsupportedBuffer: 2, noBuffer: 3, noAcquirePoint: 4, noReleasePoint: 5, conflictingPoints: 6} as const;

  declare private readonly brand: "wp_linux_drm_syncobj_surface_v1";
}
