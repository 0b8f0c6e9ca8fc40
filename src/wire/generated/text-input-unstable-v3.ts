// Generated from protocols/text-input-unstable-v3.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSurface, WlSeat } from "./wayland.js";

export interface ZwpTextInputV3Requests {
  destroy?(): void;
  enable(): void;
  disable(): void;
  setSurroundingText(text: string, cursor: number, anchor: number): void;
  setTextChangeCause(cause: number): void;
  setContentType(hint: number, purpose: number): void;
  setCursorRectangle(x: number, y: number, width: number, height: number): void;
  commit(): void;
}

export class ZwpTextInputV3 extends Resource<ZwpTextInputV3Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_text_input_v3",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "enable", method: "enable", since: 1, args: []},
      {name: "disable", method: "disable", since: 1, args: []},
      {name: "set_surrounding_text", method: "setSurroundingText", since: 1, args: [{name: "text", type: "string"}, {name: "cursor", type: "int"}, {name: "anchor", type: "int"}]},
      {name: "set_text_change_cause", method: "setTextChangeCause", since: 1, args: [{name: "cause", type: "uint"}]},
      {name: "set_content_type", method: "setContentType", since: 1, args: [{name: "hint", type: "uint"}, {name: "purpose", type: "uint"}]},
      {name: "set_cursor_rectangle", method: "setCursorRectangle", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}, {name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "commit", method: "commit", since: 1, args: []},
    ],
    events: [
      {name: "enter", method: "enter", since: 1, args: [{name: "surface", type: "object", interface: "wl_surface"}]},
      {name: "leave", method: "leave", since: 1, args: [{name: "surface", type: "object", interface: "wl_surface"}]},
      {name: "preedit_string", method: "preeditString", since: 1, args: [{name: "text", type: "string", nullable: true}, {name: "cursor_begin", type: "int"}, {name: "cursor_end", type: "int"}]},
      {name: "commit_string", method: "commitString", since: 1, args: [{name: "text", type: "string", nullable: true}]},
      {name: "delete_surrounding_text", method: "deleteSurroundingText", since: 1, args: [{name: "before_length", type: "uint"}, {name: "after_length", type: "uint"}]},
      {name: "done", method: "done", since: 1, args: [{name: "serial", type: "uint"}]},
    ],
  };

  static readonly ChangeCause = {inputMethod: 0, other: 1} as const;

  static readonly ContentHint = {none: 0, completion: 1, spellcheck: 2, autoCapitalization: 4, lowercase: 8, uppercase: 16, titlecase: 32, hiddenText: 64, sensitiveData: 128, latin: 256, multiline: 512} as const;

  static readonly ContentPurpose = {normal: 0, alpha: 1, digits: 2, number: 3, phone: 4, url: 5, email: 6, name: 7, password: 8, pin: 9, date: 10, time: 11, datetime: 12, terminal: 13} as const;

  declare private readonly brand: "zwp_text_input_v3";

  sendEnter(surface: WlSurface): void {
    this.post(0, [surface]);
  }

  sendLeave(surface: WlSurface): void {
    this.post(1, [surface]);
  }

  sendPreeditString(text: string | null, cursorBegin: number, cursorEnd: number): void {
    this.post(2, [text, cursorBegin, cursorEnd]);
  }

  sendCommitString(text: string | null): void {
    this.post(3, [text]);
  }

  sendDeleteSurroundingText(beforeLength: number, afterLength: number): void {
    this.post(4, [beforeLength, afterLength]);
  }

  sendDone(serial: number): void {
    this.post(5, [serial]);
  }
}

export interface ZwpTextInputManagerV3Requests {
  destroy?(): void;
  getTextInput(id: ZwpTextInputV3, seat: WlSeat): void;
}

export class ZwpTextInputManagerV3 extends Resource<ZwpTextInputManagerV3Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwp_text_input_manager_v3",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_text_input", method: "getTextInput", since: 1, args: [{name: "id", type: "new_id", interface: "zwp_text_input_v3"}, {name: "seat", type: "object", interface: "wl_seat"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "zwp_text_input_manager_v3";

  override childClass(name: string): ResourceClass {
    if (name === "zwp_text_input_v3") return ZwpTextInputV3;
    return super.childClass(name);
  }
}
