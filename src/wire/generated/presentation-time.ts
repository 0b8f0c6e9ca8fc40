// Generated from protocols/presentation-time.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface, WlOutput } from "./wayland.js";

export interface WpPresentationRequests {
  destroy?(): void;
  feedback(surface: WlSurface, callback: WpPresentationFeedback): void;
}

export class WpPresentation extends Resource<WpPresentationRequests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_presentation",
    version: 2,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "feedback", method: "feedback", since: 1, args: [{name: "surface", type: "object", interface: "wl_surface"}, {name: "callback", type: "new_id", interface: "wp_presentation_feedback"}]},
    ],
    events: [
      {name: "clock_id", method: "clockId", since: 1, args: [{name: "clk_id", type: "uint"}]},
    ],
  };

  static readonly Error = {invalidTimestamp: 0, invalidFlag: 1} as const;

  declare private readonly brand: "wp_presentation";

  sendClockId(clkId: number): void {
    this.post(0, [clkId]);
  }

  override childClass(name: string): ResourceClass {
    if (name === "wp_presentation_feedback") return WpPresentationFeedback;
    return super.childClass(name);
  }
}

export class WpPresentationFeedback extends Resource<object> {
  static readonly spec: InterfaceSpec = {
    name: "wp_presentation_feedback",
    version: 2,
    requests: [
    ],
    events: [
      {name: "sync_output", method: "syncOutput", since: 1, args: [{name: "output", type: "object", interface: "wl_output"}]},
      {name: "presented", method: "presented", since: 1, destructor: true, args: [{name: "tv_sec_hi", type: "uint"}, {name: "tv_sec_lo", type: "uint"}, {name: "tv_nsec", type: "uint"}, {name: "refresh", type: "uint"}, {name: "seq_hi", type: "uint"}, {name: "seq_lo", type: "uint"}, {name: "flags", type: "uint"}]},
      {name: "discarded", method: "discarded", since: 1, destructor: true, args: []},
    ],
  };

  static readonly Kind = {vsync: 1, hwClock: 2, hwCompletion: 4, zeroCopy: 8} as const;

  declare private readonly brand: "wp_presentation_feedback";

  sendSyncOutput(output: WlOutput): void {
    this.post(0, [output]);
  }

  sendPresented(tvSecHi: number, tvSecLo: number, tvNsec: number, refresh: number, seqHi: number, seqLo: number, flags: number): void {
    this.post(1, [tvSecHi, tvSecLo, tvNsec, refresh, seqHi, seqLo, flags]);
  }

  sendDiscarded(): void {
    this.post(2, []);
  }
}
