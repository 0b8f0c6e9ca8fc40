/** How a launched program reaches the display. */
import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { LaunchSettings } from '../policy/rules.js';
import type { UniqueFd } from '../sys/fd.js';
import type { Logger } from '../sys/log.js';
import type { Scope } from '../sys/scope.js';
import { listen } from '../sys/socket.js';
import { acceptFrom } from '../wire/listener.js';
import { sharedName } from './leftovers.js';

export type Route =
  /** One open connection, in WAYLAND_SOCKET. */
  | 'inherited'
  /** A socket of its own, on which each of its processes has its grants. */
  | 'shared'
  /** Through WAYLAND_DISPLAY and without grants, as any client does. */
  | 'ordinary';

/** These run a program that may be unable to open any socket by its path, so it is handed an open one. */
const CONFINERS = ['bwrap', 'chroot', 'firejail', 'runuser', 'setpriv', 'su', 'sudo'];

/** `hasCaller` is false for a [[start]]. */
export function routeOf({ grants, shareGrants }: LaunchSettings, program: string, hasCaller: boolean): Route {
  const plain = !hasCaller && grants.length === 0;
  if (shareGrants) return plain ? 'ordinary' : 'shared';
  return plain && !CONFINERS.includes(basename(program)) ? 'ordinary' : 'inherited';
}

/** Makes a socket for one launch, until `scope` ends, and returns its path. Anyone may connect: `admit` decides. */
export function listenForLaunch(
  directory: string,
  scope: Scope,
  log: Logger,
  admit: (socket: UniqueFd) => void,
): string {
  const path = join(directory, sharedName('launch'));
  using listener = listen(path, 0o666);
  scope.defer(() => rmSync(path, { force: true }));
  scope.use(acceptFrom(listener, log, admit));
  return path;
}
