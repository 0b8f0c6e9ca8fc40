// Generated from protocols/security-context-v1.xml by scripts/generate-protocols.js. Do not edit.
import type { UniqueFd } from "../../sys/fd.js";
import { Resource, type ResourceClass } from "../resource.js";
import type { InterfaceSpec } from "../spec.js";

export interface WpSecurityContextManagerV1Requests {
  destroy?(): void;
  createListener(id: WpSecurityContextV1, listenFd: UniqueFd, closeFd: UniqueFd): void;
}

export class WpSecurityContextManagerV1 extends Resource<WpSecurityContextManagerV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_security_context_manager_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "create_listener", method: "createListener", since: 1, args: [{name: "id", type: "new_id", interface: "wp_security_context_v1"}, {name: "listen_fd", type: "fd"}, {name: "close_fd", type: "fd"}]},
    ],
    events: [
    ],
  };

  static readonly Error = {invalidListenFd: 1, nested: 2} as const;

  declare private readonly brand: "wp_security_context_manager_v1";

  override childClass(name: string): ResourceClass {
    if (name === "wp_security_context_v1") return WpSecurityContextV1;
    return super.childClass(name);
  }
}

export interface WpSecurityContextV1Requests {
  destroy?(): void;
  setSandboxEngine(name: string): void;
  setAppId(appId: string): void;
  setInstanceId(instanceId: string): void;
  commit(): void;
}

export class WpSecurityContextV1 extends Resource<WpSecurityContextV1Requests> {
  static readonly spec: InterfaceSpec = {
    name: "wp_security_context_v1",
    version: 1,
    requests: [
      {name: "destroy", method: "destroy", since: 1, destructor: true, args: []},
      {name: "set_sandbox_engine", method: "setSandboxEngine", since: 1, args: [{name: "name", type: "string"}]},
      {name: "set_app_id", method: "setAppId", since: 1, args: [{name: "app_id", type: "string"}]},
      {name: "set_instance_id", method: "setInstanceId", since: 1, args: [{name: "instance_id", type: "string"}]},
      {name: "commit", method: "commit", since: 1, args: []},
    ],
    events: [
    ],
  };

  static readonly Error = {alreadyUsed: 1, alreadySet: 2, invalidMetadata: 3} as const;

  declare private readonly brand: "wp_security_context_v1";
}
