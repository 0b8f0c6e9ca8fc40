// Generated from protocols/tablet-v2.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface, WlSeat } from "./wayland.js";

export interface ZwpTabletManagerV2Requests {
  getTabletSeat(tabletSeat: ZwpTabletSeatV2, seat: WlSeat): void;
  destroy?(): void;
}

export class ZwpTabletManagerV2 extends Resource<ZwpTabletManagerV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_tablet_manager_v2",
    version: 2,
    requests: [
      {name: "get_tablet_seat", method: "getTabletSeat", since: 1, args: [{name: "tablet_seat", type: "new_id", interface: "zwp_tablet_seat_v2"}, {name: "seat", type: "object", interface: "wl_seat"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zwp_tablet_manager_v2";

  override childClass(name: string): ResourceClass {
    if (name === "zwp_tablet_seat_v2") return ZwpTabletSeatV2;
    return super.childClass(name);
  }
}

export interface ZwpTabletSeatV2Requests {
  destroy?(): void;
}

export class ZwpTabletSeatV2 extends Resource<ZwpTabletSeatV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_tablet_seat_v2",
    version: 2,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "tablet_added", method: "tabletAdded", since: 1, args: [{name: "id", type: "new_id", interface: "zwp_tablet_v2"}]},
      {name: "tool_added", method: "toolAdded", since: 1, args: [{name: "id", type: "new_id", interface: "zwp_tablet_tool_v2"}]},
      {name: "pad_added", method: "padAdded", since: 1, args: [{name: "id", type: "new_id", interface: "zwp_tablet_pad_v2"}]},
    ],
  };

  declare private readonly brand: "zwp_tablet_seat_v2";

  sendTabletAdded(id: ZwpTabletV2): void {
    this.post(0, [id]);
  }

  sendToolAdded(id: ZwpTabletToolV2): void {
    this.post(1, [id]);
  }

  sendPadAdded(id: ZwpTabletPadV2): void {
    this.post(2, [id]);
  }
}

export interface ZwpTabletToolV2Requests {
  setCursor(serial: number, surface: WlSurface | null, hotspotX: number, hotspotY: number): void;
  destroy?(): void;
}

export class ZwpTabletToolV2 extends Resource<ZwpTabletToolV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_tablet_tool_v2",
    version: 2,
    requests: [
      {name: "set_cursor", method: "setCursor", since: 1, args: [{name: "serial", type: "uint"}, {name: "surface", type: "object", interface: "wl_surface", nullable: true}, {name: "hotspot_x", type: "int"}, {name: "hotspot_y", type: "int"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "type", method: "type", since: 1, args: [{name: "tool_type", type: "uint"}]},
      {name: "hardware_serial", method: "hardwareSerial", since: 1, args: [{name: "hardware_serial_hi", type: "uint"}, {name: "hardware_serial_lo", type: "uint"}]},
      {name: "hardware_id_wacom", method: "hardwareIdWacom", since: 1, args: [{name: "hardware_id_hi", type: "uint"}, {name: "hardware_id_lo", type: "uint"}]},
      {name: "capability", method: "capability", since: 1, args: [{name: "capability", type: "uint"}]},
      {name: "done", method: "done", since: 1, args: []},
      {name: "removed", method: "removed", since: 1, args: []},
      {name: "proximity_in", method: "proximityIn", since: 1, args: [{name: "serial", type: "uint"}, {name: "tablet", type: "object", interface: "zwp_tablet_v2"}, {name: "surface", type: "object", interface: "wl_surface"}]},
      {name: "proximity_out", method: "proximityOut", since: 1, args: []},
      {name: "down", method: "down", since: 1, args: [{name: "serial", type: "uint"}]},
      {name: "up", method: "up", since: 1, args: []},
      {name: "motion", method: "motion", since: 1, args: [{name: "x", type: "fixed"}, {name: "y", type: "fixed"}]},
      {name: "pressure", method: "pressure", since: 1, args: [{name: "pressure", type: "uint"}]},
      {name: "distance", method: "distance", since: 1, args: [{name: "distance", type: "uint"}]},
      {name: "tilt", method: "tilt", since: 1, args: [{name: "tilt_x", type: "fixed"}, {name: "tilt_y", type: "fixed"}]},
      {name: "rotation", method: "rotation", since: 1, args: [{name: "degrees", type: "fixed"}]},
      {name: "slider", method: "slider", since: 1, args: [{name: "position", type: "int"}]},
      {name: "wheel", method: "wheel", since: 1, args: [{name: "degrees", type: "fixed"}, {name: "clicks", type: "int"}]},
      {name: "button", method: "button", since: 1, args: [{name: "serial", type: "uint"}, {name: "button", type: "uint"}, {name: "state", type: "uint"}]},
      {name: "frame", method: "frame", since: 1, args: [{name: "time", type: "uint"}]},
    ],
  };

  static readonly Type = {pen: 320, eraser: 321, brush: 322, pencil: 323, airbrush: 324, finger: 325, mouse: 326, lens: 327} as const;

  static readonly Capability = {tilt: 1, pressure: 2, distance: 3, rotation: 4, slider: 5, wheel: 6} as const;

  static readonly ButtonState = {released: 0, pressed: 1} as const;

  static readonly Error = {role: 0} as const;

  declare private readonly brand: "zwp_tablet_tool_v2";

  sendType(toolType: number): void {
    this.post(0, [toolType]);
  }

  sendHardwareSerial(hardwareSerialHi: number, hardwareSerialLo: number): void {
    this.post(1, [hardwareSerialHi, hardwareSerialLo]);
  }

  sendHardwareIdWacom(hardwareIdHi: number, hardwareIdLo: number): void {
    this.post(2, [hardwareIdHi, hardwareIdLo]);
  }

  sendCapability(capability: number): void {
    this.post(3, [capability]);
  }

  sendDone(): void {
    this.post(4, []);
  }

  sendRemoved(): void {
    this.post(5, []);
  }

  sendProximityIn(serial: number, tablet: ZwpTabletV2, surface: WlSurface): void {
    this.post(6, [serial, tablet, surface]);
  }

  sendProximityOut(): void {
    this.post(7, []);
  }

  sendDown(serial: number): void {
    this.post(8, [serial]);
  }

  sendUp(): void {
    this.post(9, []);
  }

  sendMotion(x: number, y: number): void {
    this.post(10, [x, y]);
  }

  sendPressure(pressure: number): void {
    this.post(11, [pressure]);
  }

  sendDistance(distance: number): void {
    this.post(12, [distance]);
  }

  sendTilt(tiltX: number, tiltY: number): void {
    this.post(13, [tiltX, tiltY]);
  }

  sendRotation(degrees: number): void {
    this.post(14, [degrees]);
  }

  sendSlider(position: number): void {
    this.post(15, [position]);
  }

  sendWheel(degrees: number, clicks: number): void {
    this.post(16, [degrees, clicks]);
  }

  sendButton(serial: number, button: number, state: number): void {
    this.post(17, [serial, button, state]);
  }

  sendFrame(time: number): void {
    this.post(18, [time]);
  }
}

export interface ZwpTabletV2Requests {
  destroy?(): void;
}

export class ZwpTabletV2 extends Resource<ZwpTabletV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_tablet_v2",
    version: 2,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "name", method: "name", since: 1, args: [{name: "name", type: "string"}]},
      {name: "id", method: "id", since: 1, args: [{name: "vid", type: "uint"}, {name: "pid", type: "uint"}]},
      {name: "path", method: "path", since: 1, args: [{name: "path", type: "string"}]},
      {name: "done", method: "done", since: 1, args: []},
      {name: "removed", method: "removed", since: 1, args: []},
      {name: "bustype", method: "bustype", since: 2, args: [{name: "bustype", type: "uint"}]},
    ],
  };

  static readonly Bustype = {usb: 3, bluetooth: 5, virtual: 6, serial: 17, i2c: 24} as const;

  declare private readonly brand: "zwp_tablet_v2";

  sendName(name: string): void {
    this.post(0, [name]);
  }

  sendId(vid: number, pid: number): void {
    this.post(1, [vid, pid]);
  }

  sendPath(path: string): void {
    this.post(2, [path]);
  }

  sendDone(): void {
    this.post(3, []);
  }

  sendRemoved(): void {
    this.post(4, []);
  }

  sendBustype(bustype: number): void {
    this.post(5, [bustype]);
  }
}

export interface ZwpTabletPadRingV2Requests {
  setFeedback(description: string, serial: number): void;
  destroy?(): void;
}

export class ZwpTabletPadRingV2 extends Resource<ZwpTabletPadRingV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_tablet_pad_ring_v2",
    version: 2,
    requests: [
      {name: "set_feedback", method: "setFeedback", since: 1, args: [{name: "description", type: "string"}, {name: "serial", type: "uint"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "source", method: "source", since: 1, args: [{name: "source", type: "uint"}]},
      {name: "angle", method: "angle", since: 1, args: [{name: "degrees", type: "fixed"}]},
      {name: "stop", method: "stop", since: 1, args: []},
      {name: "frame", method: "frame", since: 1, args: [{name: "time", type: "uint"}]},
    ],
  };

  static readonly Source = {finger: 1} as const;

  declare private readonly brand: "zwp_tablet_pad_ring_v2";

  sendSource(source: number): void {
    this.post(0, [source]);
  }

  sendAngle(degrees: number): void {
    this.post(1, [degrees]);
  }

  sendStop(): void {
    this.post(2, []);
  }

  sendFrame(time: number): void {
    this.post(3, [time]);
  }
}

export interface ZwpTabletPadStripV2Requests {
  setFeedback(description: string, serial: number): void;
  destroy?(): void;
}

export class ZwpTabletPadStripV2 extends Resource<ZwpTabletPadStripV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_tablet_pad_strip_v2",
    version: 2,
    requests: [
      {name: "set_feedback", method: "setFeedback", since: 1, args: [{name: "description", type: "string"}, {name: "serial", type: "uint"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "source", method: "source", since: 1, args: [{name: "source", type: "uint"}]},
      {name: "position", method: "position", since: 1, args: [{name: "position", type: "uint"}]},
      {name: "stop", method: "stop", since: 1, args: []},
      {name: "frame", method: "frame", since: 1, args: [{name: "time", type: "uint"}]},
    ],
  };

  static readonly Source = {finger: 1} as const;

  declare private readonly brand: "zwp_tablet_pad_strip_v2";

  sendSource(source: number): void {
    this.post(0, [source]);
  }

  sendPosition(position: number): void {
    this.post(1, [position]);
  }

  sendStop(): void {
    this.post(2, []);
  }

  sendFrame(time: number): void {
    this.post(3, [time]);
  }
}

export interface ZwpTabletPadGroupV2Requests {
  destroy?(): void;
}

export class ZwpTabletPadGroupV2 extends Resource<ZwpTabletPadGroupV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_tablet_pad_group_v2",
    version: 2,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "buttons", method: "buttons", since: 1, args: [{name: "buttons", type: "array"}]},
      {name: "ring", method: "ring", since: 1, args: [{name: "ring", type: "new_id", interface: "zwp_tablet_pad_ring_v2"}]},
      {name: "strip", method: "strip", since: 1, args: [{name: "strip", type: "new_id", interface: "zwp_tablet_pad_strip_v2"}]},
      {name: "modes", method: "modes", since: 1, args: [{name: "modes", type: "uint"}]},
      {name: "done", method: "done", since: 1, args: []},
      {name: "mode_switch", method: "modeSwitch", since: 1, args: [{name: "time", type: "uint"}, {name: "serial", type: "uint"}, {name: "mode", type: "uint"}]},
      {name: "dial", method: "dial", since: 2, args: [{name: "dial", type: "new_id", interface: "zwp_tablet_pad_dial_v2"}]},
    ],
  };

  declare private readonly brand: "zwp_tablet_pad_group_v2";

  sendButtons(buttons: Uint8Array): void {
    this.post(0, [buttons]);
  }

  sendRing(ring: ZwpTabletPadRingV2): void {
    this.post(1, [ring]);
  }

  sendStrip(strip: ZwpTabletPadStripV2): void {
    this.post(2, [strip]);
  }

  sendModes(modes: number): void {
    this.post(3, [modes]);
  }

  sendDone(): void {
    this.post(4, []);
  }

  sendModeSwitch(time: number, serial: number, mode: number): void {
    this.post(5, [time, serial, mode]);
  }

  sendDial(dial: ZwpTabletPadDialV2): void {
    this.post(6, [dial]);
  }
}

export interface ZwpTabletPadV2Requests {
  setFeedback(button: number, description: string, serial: number): void;
  destroy?(): void;
}

export class ZwpTabletPadV2 extends Resource<ZwpTabletPadV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_tablet_pad_v2",
    version: 2,
    requests: [
      {name: "set_feedback", method: "setFeedback", since: 1, args: [{name: "button", type: "uint"}, {name: "description", type: "string"}, {name: "serial", type: "uint"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "group", method: "group", since: 1, args: [{name: "pad_group", type: "new_id", interface: "zwp_tablet_pad_group_v2"}]},
      {name: "path", method: "path", since: 1, args: [{name: "path", type: "string"}]},
      {name: "buttons", method: "buttons", since: 1, args: [{name: "buttons", type: "uint"}]},
      {name: "done", method: "done", since: 1, args: []},
      {name: "button", method: "button", since: 1, args: [{name: "time", type: "uint"}, {name: "button", type: "uint"}, {name: "state", type: "uint"}]},
      {name: "enter", method: "enter", since: 1, args: [{name: "serial", type: "uint"}, {name: "tablet", type: "object", interface: "zwp_tablet_v2"}, {name: "surface", type: "object", interface: "wl_surface"}]},
      {name: "leave", method: "leave", since: 1, args: [{name: "serial", type: "uint"}, {name: "surface", type: "object", interface: "wl_surface"}]},
      {name: "removed", method: "removed", since: 1, args: []},
    ],
  };

  static readonly ButtonState = {released: 0, pressed: 1} as const;

  declare private readonly brand: "zwp_tablet_pad_v2";

  sendGroup(padGroup: ZwpTabletPadGroupV2): void {
    this.post(0, [padGroup]);
  }

  sendPath(path: string): void {
    this.post(1, [path]);
  }

  sendButtons(buttons: number): void {
    this.post(2, [buttons]);
  }

  sendDone(): void {
    this.post(3, []);
  }

  sendButton(time: number, button: number, state: number): void {
    this.post(4, [time, button, state]);
  }

  sendEnter(serial: number, tablet: ZwpTabletV2, surface: WlSurface): void {
    this.post(5, [serial, tablet, surface]);
  }

  sendLeave(serial: number, surface: WlSurface): void {
    this.post(6, [serial, surface]);
  }

  sendRemoved(): void {
    this.post(7, []);
  }
}

export interface ZwpTabletPadDialV2Requests {
  setFeedback(description: string, serial: number): void;
  destroy?(): void;
}

export class ZwpTabletPadDialV2 extends Resource<ZwpTabletPadDialV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_tablet_pad_dial_v2",
    version: 2,
    requests: [
      {name: "set_feedback", method: "setFeedback", since: 1, args: [{name: "description", type: "string"}, {name: "serial", type: "uint"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "delta", method: "delta", since: 1, args: [{name: "value120", type: "int"}]},
      {name: "frame", method: "frame", since: 1, args: [{name: "time", type: "uint"}]},
    ],
  };

  declare private readonly brand: "zwp_tablet_pad_dial_v2";

  sendDelta(value120: number): void {
    this.post(0, [value120]);
  }

  sendFrame(time: number): void {
    this.post(1, [time]);
  }
}
