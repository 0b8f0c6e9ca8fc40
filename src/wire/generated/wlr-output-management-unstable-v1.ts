// Generated from protocols/wlr-output-management-unstable-v1.xml by scripts/generate-protocols.js. Do not edit.
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";

export interface ZwlrOutputManagerV1Requests {
  createConfiguration(id: ZwlrOutputConfigurationV1, serial: number): void;
  stop(): void;
}

export class ZwlrOutputManagerV1 extends Resource<ZwlrOutputManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_output_manager_v1",
    version: 4,
    requests: [
      {name: "create_configuration", method: "createConfiguration", since: 1, args: [{name: "id", type: "new_id", interface: "zwlr_output_configuration_v1"}, {name: "serial", type: "uint"}]},
      {name: "stop", method: "stop", since: 1, args: []},
    ],
    events: [
      {name: "head", method: "head", since: 1, args: [{name: "head", type: "new_id", interface: "zwlr_output_head_v1"}]},
      {name: "done", method: "done", since: 1, args: [{name: "serial", type: "uint"}]},
      {name: "finished", method: "finished", since: 1, destructor: true, args: []},
    ],
  };

  declare private readonly brand: "zwlr_output_manager_v1";

  sendHead(head: ZwlrOutputHeadV1): void {
    this.post(0, [head]);
  }

  sendDone(serial: number): void {
    this.post(1, [serial]);
  }

  sendFinished(): void {
    this.post(2, []);
  }

  override childClass(name: string): ResourceClass {
    if (name === "zwlr_output_configuration_v1") return ZwlrOutputConfigurationV1;
    return super.childClass(name);
  }
}

export interface ZwlrOutputHeadV1Requests {
  release?(): void;
}

export class ZwlrOutputHeadV1 extends Resource<ZwlrOutputHeadV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_output_head_v1",
    version: 4,
    requests: [
      {name: "release", method: "release", since: 3, destructor: true, args: []},
    ],
    events: [
      {name: "name", method: "name", since: 1, args: [{name: "name", type: "string"}]},
      {name: "description", method: "description", since: 1, args: [{name: "description", type: "string"}]},
      {name: "physical_size", method: "physicalSize", since: 1, args: [{name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "mode", method: "mode", since: 1, args: [{name: "mode", type: "new_id", interface: "zwlr_output_mode_v1"}]},
      {name: "enabled", method: "enabled", since: 1, args: [{name: "enabled", type: "int"}]},
      {name: "current_mode", method: "currentMode", since: 1, args: [{name: "mode", type: "object", interface: "zwlr_output_mode_v1"}]},
      {name: "position", method: "position", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}]},
      {name: "transform", method: "transform", since: 1, args: [{name: "transform", type: "int"}]},
      {name: "scale", method: "scale", since: 1, args: [{name: "scale", type: "fixed"}]},
      {name: "finished", method: "finished", since: 1, args: []},
      {name: "make", method: "make", since: 2, args: [{name: "make", type: "string"}]},
      {name: "model", method: "model", since: 2, args: [{name: "model", type: "string"}]},
      {name: "serial_number", method: "serialNumber", since: 2, args: [{name: "serial_number", type: "string"}]},
      {name: "adaptive_sync", method: "adaptiveSync", since: 4, args: [{name: "state", type: "uint"}]},
    ],
  };

  static readonly AdaptiveSyncState = {disabled: 0, enabled: 1} as const;

  declare private readonly brand: "zwlr_output_head_v1";

  sendName(name: string): void {
    this.post(0, [name]);
  }

  sendDescription(description: string): void {
    this.post(1, [description]);
  }

  sendPhysicalSize(width: number, height: number): void {
    this.post(2, [width, height]);
  }

  sendMode(mode: ZwlrOutputModeV1): void {
    this.post(3, [mode]);
  }

  sendEnabled(enabled: number): void {
    this.post(4, [enabled]);
  }

  sendCurrentMode(mode: ZwlrOutputModeV1): void {
    this.post(5, [mode]);
  }

  sendPosition(x: number, y: number): void {
    this.post(6, [x, y]);
  }

  sendTransform(transform: number): void {
    this.post(7, [transform]);
  }

  sendScale(scale: number): void {
    this.post(8, [scale]);
  }

  sendFinished(): void {
    this.post(9, []);
  }

  sendMake(make: string): void {
    this.post(10, [make]);
  }

  sendModel(model: string): void {
    this.post(11, [model]);
  }

  sendSerialNumber(serialNumber: string): void {
    this.post(12, [serialNumber]);
  }

  sendAdaptiveSync(state: number): void {
    this.post(13, [state]);
  }
}

export interface ZwlrOutputModeV1Requests {
  release?(): void;
}

export class ZwlrOutputModeV1 extends Resource<ZwlrOutputModeV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_output_mode_v1",
    version: 3,
    requests: [
      {name: "release", method: "release", since: 3, destructor: true, args: []},
    ],
    events: [
      {name: "size", method: "size", since: 1, args: [{name: "width", type: "int"}, {name: "height", type: "int"}]},
      {name: "refresh", method: "refresh", since: 1, args: [{name: "refresh", type: "int"}]},
      {name: "preferred", method: "preferred", since: 1, args: []},
      {name: "finished", method: "finished", since: 1, args: []},
    ],
  };

  declare private readonly brand: "zwlr_output_mode_v1";

  sendSize(width: number, height: number): void {
    this.post(0, [width, height]);
  }

  sendRefresh(refresh: number): void {
    this.post(1, [refresh]);
  }

  sendPreferred(): void {
    this.post(2, []);
  }

  sendFinished(): void {
    this.post(3, []);
  }
}

export interface ZwlrOutputConfigurationV1Requests {
  enableHead(id: ZwlrOutputConfigurationHeadV1, head: ZwlrOutputHeadV1): void;
  disableHead(head: ZwlrOutputHeadV1): void;
  apply(): void;
  test(): void;
  destroy?(): void;
}

export class ZwlrOutputConfigurationV1 extends Resource<ZwlrOutputConfigurationV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_output_configuration_v1",
    version: 4,
    requests: [
      {name: "enable_head", method: "enableHead", since: 1, args: [{name: "id", type: "new_id", interface: "zwlr_output_configuration_head_v1"}, {name: "head", type: "object", interface: "zwlr_output_head_v1"}]},
      {name: "disable_head", method: "disableHead", since: 1, args: [{name: "head", type: "object", interface: "zwlr_output_head_v1"}]},
      {name: "apply", method: "apply", since: 1, args: []},
      {name: "test", method: "test", since: 1, args: []},
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
    ],
    events: [
      {name: "succeeded", method: "succeeded", since: 1, args: []},
      {name: "failed", method: "failed", since: 1, args: []},
      {name: "cancelled", method: "cancelled", since: 1, args: []},
    ],
  };

  static readonly Error = {alreadyConfiguredHead: 1, unconfiguredHead: 2, alreadyUsed: 3} as const;

  declare private readonly brand: "zwlr_output_configuration_v1";

  sendSucceeded(): void {
    this.post(0, []);
  }

  sendFailed(): void {
    this.post(1, []);
  }

  sendCancelled(): void {
    this.post(2, []);
  }

  override childClass(name: string): ResourceClass {
    if (name === "zwlr_output_configuration_head_v1") return ZwlrOutputConfigurationHeadV1;
    return super.childClass(name);
  }
}

export interface ZwlrOutputConfigurationHeadV1Requests {
  setMode(mode: ZwlrOutputModeV1): void;
  setCustomMode(width: number, height: number, refresh: number): void;
  setPosition(x: number, y: number): void;
  setTransform(transform: number): void;
  setScale(scale: number): void;
  setAdaptiveSync(state: number): void;
}

export class ZwlrOutputConfigurationHeadV1 extends Resource<ZwlrOutputConfigurationHeadV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "zwlr_output_configuration_head_v1",
    version: 4,
    requests: [
      {name: "set_mode", method: "setMode", since: 1, args: [{name: "mode", type: "object", interface: "zwlr_output_mode_v1"}]},
      {name: "set_custom_mode", method: "setCustomMode", since: 1, args: [{name: "width", type: "int"}, {name: "height", type: "int"}, {name: "refresh", type: "int"}]},
      {name: "set_position", method: "setPosition", since: 1, args: [{name: "x", type: "int"}, {name: "y", type: "int"}]},
      {name: "set_transform", method: "setTransform", since: 1, args: [{name: "transform", type: "int"}]},
      {name: "set_scale", method: "setScale", since: 1, args: [{name: "scale", type: "fixed"}]},
      {name: "set_adaptive_sync", method: "setAdaptiveSync", since: 4, args: [{name: "state", type: "uint"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {alreadySet: 1, invalidMode: 2, invalidCustomMode: 3, invalidTransform: 4, invalidScale: 5, invalidAdaptiveSyncState: 6} as const;

  declare private readonly brand: "zwlr_output_configuration_head_v1";
}
