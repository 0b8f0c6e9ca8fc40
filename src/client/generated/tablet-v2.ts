// Generated from protocols/tablet-v2.xml by scripts/generate-protocols.js. Do not edit.
import * as wire from "../../wire/generated/tablet-v2.js";
import { type ProxyClass, WaylandProxy } from "../proxy.js";
import { WlSurface, WlSeat } from "./wayland.js";

export class ZwpTabletManagerV2 extends WaylandProxy {
  static readonly spec = wire.ZwpTabletManagerV2.spec;
  static readonly children = (): ProxyClass[] => [ZwpTabletSeatV2];
  declare private readonly brand: "zwp_tablet_manager_v2";

  getTabletSeat(seat: WlSeat): ZwpTabletSeatV2 {
    return this.construct(0, [null, seat], ZwpTabletSeatV2);
  }

  destroy(): void {
    this.marshal(1, []);
  }
}

export interface ZwpTabletSeatV2Events {
  tabletAdded?(id: ZwpTabletV2): void;
  toolAdded?(id: ZwpTabletToolV2): void;
  padAdded?(id: ZwpTabletPadV2): void;
}

export class ZwpTabletSeatV2 extends WaylandProxy<ZwpTabletSeatV2Events> {
  static readonly spec = wire.ZwpTabletSeatV2.spec;
  static readonly children = (): ProxyClass[] => [ZwpTabletV2, ZwpTabletToolV2, ZwpTabletPadV2];
  declare private readonly brand: "zwp_tablet_seat_v2";

  destroy(): void {
    this.marshal(0, []);
  }
}

export interface ZwpTabletToolV2Events {
  type?(toolType: number): void;
  hardwareSerial?(hardwareSerialHi: number, hardwareSerialLo: number): void;
  hardwareIdWacom?(hardwareIdHi: number, hardwareIdLo: number): void;
  capability?(capability: number): void;
  done?(): void;
  removed?(): void;
  proximityIn?(serial: number, tablet: ZwpTabletV2, surface: WlSurface): void;
  proximityOut?(): void;
  down?(serial: number): void;
  up?(): void;
  motion?(x: number, y: number): void;
  pressure?(pressure: number): void;
  distance?(distance: number): void;
  tilt?(tiltX: number, tiltY: number): void;
  rotation?(degrees: number): void;
  slider?(position: number): void;
  wheel?(degrees: number, clicks: number): void;
  button?(serial: number, button: number, state: number): void;
  frame?(time: number): void;
}

export class ZwpTabletToolV2 extends WaylandProxy<ZwpTabletToolV2Events> {
  static readonly spec = wire.ZwpTabletToolV2.spec;
  static readonly Type = wire.ZwpTabletToolV2.Type;
  static readonly Capability = wire.ZwpTabletToolV2.Capability;
  static readonly ButtonState = wire.ZwpTabletToolV2.ButtonState;
  static readonly Error = wire.ZwpTabletToolV2.Error;
  declare private readonly brand: "zwp_tablet_tool_v2";

  setCursor(serial: number, surface: WlSurface | null, hotspotX: number, hotspotY: number): void {
    this.marshal(0, [serial, surface, hotspotX, hotspotY]);
  }

  destroy(): void {
    this.marshal(1, []);
  }
}

export interface ZwpTabletV2Events {
  name?(name: string): void;
  id?(vid: number, pid: number): void;
  path?(path: string): void;
  done?(): void;
  removed?(): void;
  bustype?(bustype: number): void;
}

export class ZwpTabletV2 extends WaylandProxy<ZwpTabletV2Events> {
  static readonly spec = wire.ZwpTabletV2.spec;
  static readonly Bustype = wire.ZwpTabletV2.Bustype;
  declare private readonly brand: "zwp_tablet_v2";

  destroy(): void {
    this.marshal(0, []);
  }
}

export interface ZwpTabletPadRingV2Events {
  source?(source: number): void;
  angle?(degrees: number): void;
  stop?(): void;
  frame?(time: number): void;
}

export class ZwpTabletPadRingV2 extends WaylandProxy<ZwpTabletPadRingV2Events> {
  static readonly spec = wire.ZwpTabletPadRingV2.spec;
  static readonly Source = wire.ZwpTabletPadRingV2.Source;
  declare private readonly brand: "zwp_tablet_pad_ring_v2";

  setFeedback(description: string, serial: number): void {
    this.marshal(0, [description, serial]);
  }

  destroy(): void {
    this.marshal(1, []);
  }
}

export interface ZwpTabletPadStripV2Events {
  source?(source: number): void;
  position?(position: number): void;
  stop?(): void;
  frame?(time: number): void;
}

export class ZwpTabletPadStripV2 extends WaylandProxy<ZwpTabletPadStripV2Events> {
  static readonly spec = wire.ZwpTabletPadStripV2.spec;
  static readonly Source = wire.ZwpTabletPadStripV2.Source;
  declare private readonly brand: "zwp_tablet_pad_strip_v2";

  setFeedback(description: string, serial: number): void {
    this.marshal(0, [description, serial]);
  }

  destroy(): void {
    this.marshal(1, []);
  }
}

export interface ZwpTabletPadGroupV2Events {
  buttons?(buttons: Uint8Array): void;
  ring?(ring: ZwpTabletPadRingV2): void;
  strip?(strip: ZwpTabletPadStripV2): void;
  modes?(modes: number): void;
  done?(): void;
  modeSwitch?(time: number, serial: number, mode: number): void;
  dial?(dial: ZwpTabletPadDialV2): void;
}

export class ZwpTabletPadGroupV2 extends WaylandProxy<ZwpTabletPadGroupV2Events> {
  static readonly spec = wire.ZwpTabletPadGroupV2.spec;
  static readonly children = (): ProxyClass[] => [ZwpTabletPadRingV2, ZwpTabletPadStripV2, ZwpTabletPadDialV2];
  declare private readonly brand: "zwp_tablet_pad_group_v2";

  destroy(): void {
    this.marshal(0, []);
  }
}

export interface ZwpTabletPadV2Events {
  group?(padGroup: ZwpTabletPadGroupV2): void;
  path?(path: string): void;
  buttons?(buttons: number): void;
  done?(): void;
  button?(time: number, button: number, state: number): void;
  enter?(serial: number, tablet: ZwpTabletV2, surface: WlSurface): void;
  leave?(serial: number, surface: WlSurface): void;
  removed?(): void;
}

export class ZwpTabletPadV2 extends WaylandProxy<ZwpTabletPadV2Events> {
  static readonly spec = wire.ZwpTabletPadV2.spec;
  static readonly ButtonState = wire.ZwpTabletPadV2.ButtonState;
  static readonly children = (): ProxyClass[] => [ZwpTabletPadGroupV2];
  declare private readonly brand: "zwp_tablet_pad_v2";

  setFeedback(button: number, description: string, serial: number): void {
    this.marshal(0, [button, description, serial]);
  }

  destroy(): void {
    this.marshal(1, []);
  }
}

export interface ZwpTabletPadDialV2Events {
  delta?(value120: number): void;
  frame?(time: number): void;
}

export class ZwpTabletPadDialV2 extends WaylandProxy<ZwpTabletPadDialV2Events> {
  static readonly spec = wire.ZwpTabletPadDialV2.spec;
  declare private readonly brand: "zwp_tablet_pad_dial_v2";

  setFeedback(description: string, serial: number): void {
    this.marshal(0, [description, serial]);
  }

  destroy(): void {
    this.marshal(1, []);
  }
}
