/** Who is on a connection and what it may use. It is fixed when the connection is made. */
import type { Credentials } from '../sys/socket.js';

export const GRANTS = [
  'screen-capture',
  'input-injection',
  'input-method',
  'clipboard',
  'layer-shell',
  'window-list',
  'output-control',
  'session-lock',
  'shortcuts-inhibit',
] as const;

export type Grant = (typeof GRANTS)[number];

/** What a sandbox engine has said of a client, through security-context. */
export interface Sandbox {
  readonly engine?: string;
  readonly appId?: string;
  readonly instanceId?: string;
}

export interface Access {
  readonly credentials: Credentials;
  readonly grants: ReadonlySet<Grant>;
  readonly sandbox?: Sandbox;
  /** In a sandbox, whether it has declared itself or not. */
  readonly confined: boolean;
}

/** Who can list and bind a global. No global is made without one. */
export type Audience = 'everyone' | Grant | ((access: Access) => boolean);

/** The same client, as it would be with no grant. */
export function withoutGrants(access: Access): Access {
  return { ...access, grants: new Set() };
}

export function admits(audience: Audience, access: Access): boolean {
  if (typeof audience === 'function') return audience(access);
  return audience === 'everyone' || access.grants.has(audience);
}
