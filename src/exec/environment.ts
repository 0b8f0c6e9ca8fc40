/** The variables that the daemon itself gives to a trusted program. */
import { existsSync } from 'node:fs';
import { dirname, isAbsolute } from 'node:path';
import type { Account } from '../policy/accounts.js';
import { FIXED_PATH } from '../policy/files.js';

export interface DisplaySocket {
  /** What WAYLAND_DISPLAY is for the daemon's own user. */
  readonly name: string;
  readonly path: string;
}

export function baseEnvironment(
  uid: number,
  account: Account | undefined,
  daemonUid: number,
  socket: DisplaySocket,
): [string, string][] {
  const { name = String(uid), home = '/', shell = '/bin/sh' } = account ?? {};
  const daemonDirectory = isAbsolute(socket.name)
    ? process.env.XDG_RUNTIME_DIR || dirname(socket.path)
    : socket.path.slice(0, -socket.name.length - 1);
  const ownDirectory = uid !== daemonUid && existsSync(`/run/user/${uid}`) ? `/run/user/${uid}` : undefined;
  return [
    ['HOME', home],
    ['USER', name],
    ['LOGNAME', name],
    ['SHELL', shell || '/bin/sh'],
    ['PATH', FIXED_PATH],
    ['XDG_RUNTIME_DIR', ownDirectory ?? daemonDirectory],
    ['XDG_SESSION_TYPE', 'wayland'],
    ['WAYLAND_DISPLAY', ownDirectory ? socket.path : socket.name],
    // Mesa's device-select layer makes a connection of its own, and would use up the trusted one.
    ['NODEVICE_SELECT', '1'],
  ];
}
