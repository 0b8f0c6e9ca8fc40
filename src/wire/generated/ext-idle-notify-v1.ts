// Generated from protocols/ext-idle-notify-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";
import { WlSeat } from "./wayland.js";

export interface ExtIdleNotifierV1Requests {
  destroy?(): void;
  getIdleNotification(id: ExtIdleNotificationV1, timeout: number, seat: WlSeat): void;
  getInputIdleNotification(id: ExtIdleNotificationV1, timeout: number, seat: WlSeat): void;
}

export class ExtIdleNotifierV1 extends Resource<ExtIdleNotifierV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_idle_notifier_v1",
    version: 2,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "get_idle_notification", method: "getIdleNotification", since: 1, args: [{name: "id", type: "new_id", interface: "ext_idle_notification_v1"}, {name: "timeout", type: "uint"}, {name: "seat", type: "object", interface: "wl_seat"}]},
      {name: "get_input_idle_notification", method: "getInputIdleNotification", since: 2, args: [{name: "id", type: "new_id", interface: "ext_idle_notification_v1"}, {name: "timeout", type: "uint"}, {name: "seat", type: "object", interface: "wl_seat"}]},
    ],
    events: [
    ],
  };

  declare private readonly brand: "ext_idle_notifier_v1";

  override childClass(name: string): ResourceClass {
    if (name === "ext_idle_notification_v1") return ExtIdleNotificationV1;
    return super.childClass(name);
  }
}

export interface ExtIdleNotificationV1Requests {
  destroy?(): void;
}

export class ExtIdleNotificationV1 extends Resource<ExtIdleNotificationV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "ext_idle_notification_v1",
    version: 2,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "idled", method: "idled", since: 1, args: []},
      {name: "resumed", method: "resumed", since: 1, args: []},
    ],
  };

  declare private readonly brand: "ext_idle_notification_v1";

  sendIdled(): void {
    this.post(0, []);
  }

  sendResumed(): void {
    this.post(1, []);
  }
}
