// Generated from protocols/linux-drm-syncobj-v1.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import * as wire from "../../wire/generated/linux-drm-syncobj-v1.js";
import { type ProxyClass, WaylandProxy } from "../proxy.js";
import { WlSurface } from "./wayland.js";

export class WpLinuxDrmSyncobjManagerV1 extends WaylandProxy {
  static readonly spec = wire.WpLinuxDrmSyncobjManagerV1.spec;
  static readonly Error = wire.WpLinuxDrmSyncobjManagerV1.Error;
  static readonly children = (): ProxyClass[] => [WpLinuxDrmSyncobjSurfaceV1, WpLinuxDrmSyncobjTimelineV1];
  declare private readonly brand: "wp_linux_drm_syncobj_manager_v1";

  destroy(): void {
    this.marshal(0, []);
  }

  getSurface(surface: WlSurface): WpLinuxDrmSyncobjSurfaceV1 {
    return this.construct(1, [null, surface], WpLinuxDrmSyncobjSurfaceV1);
  }

  importTimeline(fd: UniqueFd): WpLinuxDrmSyncobjTimelineV1 {
    return this.construct(2, [null, fd], WpLinuxDrmSyncobjTimelineV1);
  }
}

export class WpLinuxDrmSyncobjTimelineV1 extends WaylandProxy {
  static readonly spec = wire.WpLinuxDrmSyncobjTimelineV1.spec;
  declare private readonly brand: "wp_linux_drm_syncobj_timeline_v1";

  destroy(): void {
    this.marshal(0, []);
  }
}

export class WpLinuxDrmSyncobjSurfaceV1 extends WaylandProxy {
  static readonly spec = wire.WpLinuxDrmSyncobjSurfaceV1.spec;
  static readonly Error = wire.WpLinuxDrmSyncobjSurfaceV1.Error;
  declare private readonly brand: "wp_linux_drm_syncobj_surface_v1";

  destroy(): void {
    this.marshal(0, []);
  }

  setAcquirePoint(timeline: WpLinuxDrmSyncobjTimelineV1, pointHi: number, pointLo: number): void {
    this.marshal(1, [timeline, pointHi, pointLo]);
  }

  setReleasePoint(timeline: WpLinuxDrmSyncobjTimelineV1, pointHi: number, pointLo: number): void {
    this.marshal(2, [timeline, pointHi, pointLo]);
  }
}
