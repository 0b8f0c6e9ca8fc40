// Generated from protocols/virtual-keyboard-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSeat } from "./wayland.js";

export interface ZwpVirtualKeyboardV1Requests {
  keymap(format: number, fd: UniqueFd, size: number): void;
  key(time: number, key: number, state: number): void;
  modifiers(modsDepressed: number, modsLatched: number, modsLocked: number, group: number): void;
  destroy?(): void;
}

export class ZwpVirtualKeyboardV1 extends Resource<ZwpVirtualKeyboardV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_virtual_keyboard_v1",
    version: 1,
    requests: [
      {name: "keymap", method: "keymap", since: 1, args: [{name: "format", type: "uint"}, {name: "fd", type: "fd"}, {name: "size", type: "uint"}]},
      {name: "key", method: "key", since: 1, args: [{name: "time", type: "uint"}, {name: "key", type: "uint"}, {name: "state", type: "uint"}]},
      {name: "modifiers", method: "modifiers", since: 1, args: [{name: "mods_depressed", type: "uint"}, {name: "mods_latched", type: "uint"}, {name: "mods_locked", type: "uint"}, {name: "group", type: "uint"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  static readonly Error = {noKeymap: 0, invalidKeymapFormat: 1} as const;

  declare private readonly brand: "zwp_virtual_keyboard_v1";
}

export interface ZwpVirtualKeyboardManagerV1Requests {
  createVirtualKeyboard(seat: WlSeat, id: ZwpVirtualKeyboardV1): void;
}

export class ZwpVirtualKeyboardManagerV1 extends Resource<ZwpVirtualKeyboardManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_virtual_keyboard_manager_v1",
    version: 1,
    requests: [
      {name: "create_virtual_keyboard", method: "createVirtualKeyboard", since: 1, args: [{name: "seat", type: "object", interface: "wl_seat"}, {name: "id", type: "new_id", interface: "zwp_virtual_keyboard_v1"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {unauthorized: 0} as const;

  declare private readonly brand: "zwp_virtual_keyboard_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zwp_virtual_keyboard_v1") return ZwpVirtualKeyboardV1;
    return super.childClass(name);
  }
}
