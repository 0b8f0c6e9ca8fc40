// Generated from protocols/input-method-unstable-v2.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface, WlSeat } from "./wayland.js";

export interface ZwpInputMethodV2Requests {
  commitString(text: string): void;
  setPreeditString(text: string, cursorBegin: number, cursorEnd: number): void;
  deleteSurroundingText(beforeLength: number, afterLength: number): void;
  commit(serial: number): void;
  getInputPopupSurface(id: ZwpInputPopupSurfaceV2, surface: WlSurface): void;
  grabKeyboard(keyboard: ZwpInputMethodKeyboardGrabV2): void;
  destroy?(): void;
}

export class ZwpInputMethodV2 extends Resource<ZwpInputMethodV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_input_method_v2",
    version: 1,
    requests: [
      {name: "commit_string", method: "commitString", since: 1, args: [{name: "text", type: "string"}]},
      {name: "set_preedit_string", method: "setPreeditString", since: 1, args: [{name: "text", type: "string"}, {name: "cursor_begin", type: "int"}, {name: "cursor_end", type: "int"}]},
      {name: "delete_surrounding_text", method: "deleteSurroundingText", since: 1, args: [{name: "before_length", type: "uint"}, {name: "after_length", type: "uint"}]},
      {name: "commit", method: "commit", since: 1, args: [{name: "serial", type: "uint"}]},
      {name: "get_input_popup_surface", method: "getInputPopupSurface", since: 1, args: [{name: "id", type: "new_id", interface: "zwp_input_popup_surface_v2"}, {name: "surface", type: "object", interface: "wl_surface"}]},
      {name: "grab_keyboard", method: "grabKeyboard", since: 1, args: [{name: "keyboard", type: "new_id", interface: "zwp_input_method_keyboard_grab_v2"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "activate", method: "activate", since: 1, args: []},
      {name: "deactivate", method: "deactivate", since: 1, args: []},
      {name: "surrounding_text", method: "surroundingText", since: 1, args: [{name: "text", type: "string"}, {name: "cursor", type: "uint"}, {name: "anchor", type: "uint"}]},
      {name: "text_change_cause", method: "textChangeCause", since: 1, args: [{name: "cause", type: "uint"}]},
      {name: "content_type", method: "contentType", since: 1, args: [{name: "hint", type: "uint"}, {name: "purpose", type: "uint"}]},
      {name: "done", method: "done", since: 1, args: []},
      {name: "unavailable", method: "unavailable", since: 1, args: []},
    ],
  };

  static readonly Error = {role: 0} as const;

  declare private readonly brand: "zwp_input_method_v2";

  sendActivate(): void {
    this.post(0, []);
  }

  sendDeactivate(): void {
    this.post(1, []);
  }

  sendSurroundingText(text: string, cursor: number, anchor: number): void {
    this.post(2, [text, cursor, anchor]);
  }

  sendTextChangeCause(cause: number): void {
    this.post(3, [cause]);
  }

  sendContentType(hint: number, purpose: number): void {
    this.post(4, [hint, purpose]);
  }

  sendDone(): void {
    this.post(5, []);
  }

  sendUnavailable(): void {
    this.post(6, []);
  }

  override childClass(name: string): ResourceClass {
    if (name === "zwp_input_popup_surface_v2") return ZwpInputPopupSurfaceV2;
    if (name === "zwp_input_method_keyboard_grab_v2") return ZwpInputMethodKeyboardGrabV2;
    return super.childClass(name);
  }
}

export interface ZwpInputPopupSurfaceV2Requests {
  destroy?(): void;
}

export class ZwpInputPopupSurfaceV2 extends Resource<ZwpInputPopupSurfaceV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_input_popup_surface_v2",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "text_input_rectangle", method: "textInputRectangle", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}]},
    ],
  };

  declare private readonly brand: "zwp_input_popup_surface_v2";

  sendTextInputRectangle(x: number, y: number, width: number, height: number): void {
    this.post(0, [x, y, width, height]);
  }
}

export interface ZwpInputMethodKeyboardGrabV2Requests {
  release?(): void;
}

export class ZwpInputMethodKeyboardGrabV2 extends Resource<ZwpInputMethodKeyboardGrabV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_input_method_keyboard_grab_v2",
    version: 1,
    requests: [
      {name: "release", method: "release", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "keymap", method: "keymap", since: 1, args: [{name: "format", type: "uint"}, {name: "fd", type: "fd"}, {name: "size", type: "uint"}]},
      {name: "key", method: "key", since: 1, args: [{name: "serial", type: "uint"}, {name: "time", type: "uint"}, {name: "key", type: "uint"}, {name: "state", type: "uint"}]},
      {name: "modifiers", method: "modifiers", since: 1, args: [{name: "serial", type: "uint"}, {name: "mods_depressed", type: "uint"}, {name: "mods_latched", type: "uint"}, {name: "mods_locked", type: "uint"}, {name: "group", type: "uint"}]},
      {name: "repeat_info", method: "repeatInfo", since: 1, args: [{name: "rate", type: "int"}, {name: "delay", type: "int"}]},
    ],
  };

  declare private readonly brand: "zwp_input_method_keyboard_grab_v2";

  sendKeymap(format: number, fd: UniqueFd, size: number): void {
    this.post(0, [format, fd, size]);
  }

  sendKey(serial: number, time: number, key: number, state: number): void {
    this.post(1, [serial, time, key, state]);
  }

  sendModifiers(serial: number, modsDepressed: number, modsLatched: number, modsLocked: number, group: number): void {
    this.post(2, [serial, modsDepressed, modsLatched, modsLocked, group]);
  }

  sendRepeatInfo(rate: number, delay: number): void {
    this.post(3, [rate, delay]);
  }
}

export interface ZwpInputMethodManagerV2Requests {
  getInputMethod(seat: WlSeat, inputMethod: ZwpInputMethodV2): void;
  destroy?(): void;
}

export class ZwpInputMethodManagerV2 extends Resource<ZwpInputMethodManagerV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_input_method_manager_v2",
    version: 1,
    requests: [
      {name: "get_input_method", method: "getInputMethod", since: 1, args: [{name: "seat", type: "object", interface: "wl_seat"}, {name: "input_method", type: "new_id", interface: "zwp_input_method_v2"}]},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zwp_input_method_manager_v2";

  override childClass(name: string): ResourceClass {
    if (name === "zwp_input_method_v2") return ZwpInputMethodV2;
    return super.childClass(name);
  }
}
