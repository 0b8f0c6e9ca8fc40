// Generated from protocols/text-input-unstable-v2.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface, WlSeat } from "./wayland.js";

export interface ZwpTextInputV2Requests {
  destroy?(): void;
  enable(surface: WlSurface): void;
  disable(surface: WlSurface): void;
  showInputPanel(): void;
  hideInputPanel(): void;
  setSurroundingText(text: string, cursor: number, anchor: number): void;
  setContentType(hint: number, purpose: number): void;
  setCursorRectangle(x: number, y: number, width: number, height: number): void;
  setPreferredLanguage(language: string): void;
  updateState(serial: number, reason: number): void;
}

export class ZwpTextInputV2 extends Resource<ZwpTextInputV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_text_input_v2",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "enable", method: "enable", since: 1, args: [{name: "surface", type: "object", interface: "wl_surface"}]},
      {name: "disable", method: "disable", since: 1, args: [{name: "surface", type: "object", interface: "wl_surface"}]},
      {name: "show_input_panel", method: "showInputPanel", since: 1, args: []},
      {name: "hide_input_panel", method: "hideInputPanel", since: 1, args: []},
      {name: "set_surrounding_text", method: "setSurroundingText", since: 1, args: [{name: "text", type: "string"}, {name: "cursor", type: "int"}, {name: "anchor", type: "int"}]},
      {name: "set_content_type", method: "setContentType", since: 1, args: [{name: "hint", type: "uint"}, {name: "purpose", type: "uint"}]},
      {name: "set_cursor_rectangle", method: "setCursorRectangle", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "set_preferred_language", method: "setPreferredLanguage", since: 1, args: [{name: "language", type: "string"}]},
      {name: "update_state", method: "updateState", since: 1, args: [{name: "serial", type: "uint"}, {name: "reason", type: "uint"}]},
    ],
    events: [
      {name: "enter", method: "enter", since: 1, args: [{name: "serial", type: "uint"}, {name: "surface", type: "object", interface: "wl_surface"}]},
      {name: "leave", method: "leave", since: 1, args: [{name: "serial", type: "uint"}, {name: "surface", type: "object", interface: "wl_surface"}]},
      {name: "input_panel_state", method: "inputPanelState", since: 1, args: [{name: "state", type: "uint"}, {name: "x", type: "int"}, {name: "y", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "preedit_string", method: "preeditString", since: 1, args: [{name: "text", type: "string"}, {name: "commit", type: "string"}]},
      {name: "preedit_styling", method: "preeditStyling", since: 1, args: [{name: "index", type: "uint"}, {name: "length", type: "uint"}, {name: "style", type: "uint"}]},
      {name: "preedit_cursor", method: "preeditCursor", since: 1, args: [{name: "index", type: "int"}]},
      {name: "commit_string", method: "commitString", since: 1, args: [{name: "text", type: "string"}]},
      {name: "cursor_position", method: "cursorPosition", since: 1, args: [{name: "index", type: "int"}, {name: "anchor", type: "int"}]},
      {name: "delete_surrounding_text", method: "deleteSurroundingText", since: 1, args: [{name: "before_length", type: "uint"}, {name: "after_length", type: "uint"}]},
      {name: "modifiers_map", method: "modifiersMap", since: 1, args: [{name: "map", type: "array"}]},
      {name: "keysym", method: "keysym", since: 1, args: [{name: "time", type: "uint"}, {name: "sym", type: "uint"}, {name: "state", type: "uint"}, {name: "modifiers", type: "uint"}]},
      {name: "language", method: "language", since: 1, args: [{name: "language", type: "string"}]},
      {name: "text_direction", method: "textDirection", since: 1, args: [{name: "direction", type: "uint"}]},
      {name: "configure_surrounding_text", method: "configureSurroundingText", since: 1, args: [{name: "before_cursor", type: "int"}, {name: "after_cursor", type: "int"}]},
      {name: "input_method_changed", method: "inputMethodChanged", since: 1, args: [{name: "serial", type: "uint"}, {name: "flags", type: "uint"}]},
    ],
  };

  declare private readonly brand: "zwp_text_input_v2";

  sendEnter(serial: number, surface: WlSurface): void {
    this.post(0, [serial, surface]);
  }

  sendLeave(serial: number, surface: WlSurface): void {
    this.post(1, [serial, surface]);
  }

  sendInputPanelState(state: number, x: number, y: number, width: number, height: number): void {
    this.post(2, [state, x, y, width, height]);
  }

  sendPreeditString(text: string, commit: string): void {
    this.post(3, [text, commit]);
  }

  sendPreeditStyling(index: number, length: number, style: number): void {
    this.post(4, [index, length, style]);
  }

  sendPreeditCursor(index: number): void {
    this.post(5, [index]);
  }

  sendCommitString(text: string): void {
    this.post(6, [text]);
  }

  sendCursorPosition(index: number, anchor: number): void {
    this.post(7, [index, anchor]);
  }

  sendDeleteSurroundingText(beforeLength: number, afterLength: number): void {
    this.post(8, [beforeLength, afterLength]);
  }

  sendModifiersMap(map: Uint8Array): void {
    this.post(9, [map]);
  }

  sendKeysym(time: number, sym: number, state: number, modifiers: number): void {
    this.post(10, [time, sym, state, modifiers]);
  }

  sendLanguage(language: string): void {
    this.post(11, [language]);
  }

  sendTextDirection(direction: number): void {
    this.post(12, [direction]);
  }

  sendConfigureSurroundingText(beforeCursor: number, afterCursor: number): void {
    this.post(13, [beforeCursor, afterCursor]);
  }

  sendInputMethodChanged(serial: number, flags: number): void {
    this.post(14, [serial, flags]);
  }
}

export interface ZwpTextInputManagerV2Requests {
  destroy?(): void;
  getTextInput(id: ZwpTextInputV2, seat: WlSeat): void;
}

export class ZwpTextInputManagerV2 extends Resource<ZwpTextInputManagerV2Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_text_input_manager_v2",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_text_input", method: "getTextInput", since: 1, args: [{name: "id", type: "new_id", interface: "zwp_text_input_v2"}, {name: "seat", type: "object", interface: "wl_seat"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zwp_text_input_manager_v2";

  override childClass(name: string): ResourceClass {
    if (name === "zwp_text_input_v2") return ZwpTextInputV2;
    return super.childClass(name);
  }
}
