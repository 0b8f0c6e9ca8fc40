// Generated from protocols/keyboard-shortcuts-inhibit-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface, WlSeat } from "./wayland.js";

export interface ZwpKeyboardShortcutsInhibitManagerV1Requests {
  destroy?(): void;
  inhibitShortcuts(id: ZwpKeyboardShortcutsInhibitorV1, surface: WlSurface, seat: WlSeat): void;
}

export class ZwpKeyboardShortcutsInhibitManagerV1 extends Resource<ZwpKeyboardShortcutsInhibitManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_keyboard_shortcuts_inhibit_manager_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "inhibit_shortcuts", method: "inhibitShortcuts", since: 1, args: [{name: "id", type: "new_id", interface: "zwp_keyboard_shortcuts_inhibitor_v1"}, {name: "surface", type: "object", interface: "wl_surface"}, {name: "seat", type: "object", interface: "wl_seat"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {alreadyInhibited: 0} as const;

  declare private readonly brand: "zwp_keyboard_shortcuts_inhibit_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "zwp_keyboard_shortcuts_inhibitor_v1") return ZwpKeyboardShortcutsInhibitorV1;
    return super.childClass(name);
  }
}

export interface ZwpKeyboardShortcutsInhibitorV1Requests {
  destroy?(): void;
}

export class ZwpKeyboardShortcutsInhibitorV1 extends Resource<ZwpKeyboardShortcutsInhibitorV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_keyboard_shortcuts_inhibitor_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "active", method: "active", since: 1, args: []},
      {name: "inactive", method: "inactive", since: 1, args: []},
    ],
  };

  declare private readonly brand: "zwp_keyboard_shortcuts_inhibitor_v1";

  sendActive(): void {
    this.post(0, []);
  }

  sendInactive(): void {
    this.post(1, []);
  }
}
