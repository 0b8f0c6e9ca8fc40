// Generated from protocols/fifo-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface } from "./wayland.js";

export interface WpFifoManagerV1Requests {
  destroy?(): void;
  getFifo(id: WpFifoV1, surface: WlSurface): void;
}

export class WpFifoManagerV1 extends Resource<WpFifoManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_fifo_manager_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_fifo", method: "getFifo", since: 1, args: [{name: "id", type: "new_id", interface: "wp_fifo_v1"}, {name: "surface", type: "object", interface: "wl_surface"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {alreadyExists: 0} as const;

  declare private readonly brand: "wp_fifo_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "wp_fifo_v1") return WpFifoV1;
    return super.childClass(name);
  }
}

export interface WpFifoV1Requests {
  setBarrier(): void;
  waitBarrier(): void;
  destroy?(): void;
}

export class WpFifoV1 extends Resource<WpFifoV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_fifo_v1",
    version: 1,
    requests: [
      {name: "set_barrier", method: "setBarrier", since: 1, args: []},
      {name: "wait_barrier", method: "waitBarrier", since: 1, args: []},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  static readonly Error = {surfaceDestroyed: 0} as const;

  declare private readonly brand: "wp_fifo_v1";
}
