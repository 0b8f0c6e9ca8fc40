/** Finds the compositor's socket, by the same variables as every Wayland client. */
import { closeSync, fstatSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { messageOf, WaygateError } from '../sys/errors.js';
import { UniqueFd } from '../sys/fd.js';
import { connect } from '../sys/socket.js';

function isSocket(fd: number): boolean {
  try {
    return fstatSync(fd).isSocket();
  } catch {
    return false;
  }
}

/** The connection that this process was started with. It can be used only once, and children do not inherit it afterwards. */
function inheritedSocket(): UniqueFd | undefined {
  const text = process.env.WAYLAND_SOCKET;
  if (text === undefined) return undefined;
  if (!/^\d+$/.test(text) || !isSocket(Number(text)))
    throw new WaygateError('client.no-display', `WAYLAND_SOCKET is "${text}", which is not an open socket.`);
  delete process.env.WAYLAND_SOCKET;
  const socket = UniqueFd.dup(Number(text));
  closeSync(Number(text));
  return socket;
}

function namedSocket(name: string): UniqueFd {
  const directory = isAbsolute(name) ? '/' : process.env.XDG_RUNTIME_DIR;
  const problem = `No Wayland display answers as "${name}"`;
  if (!directory) throw new WaygateError('client.no-display', `${problem}: XDG_RUNTIME_DIR is not set.`);
  try {
    return connect(join(directory, name));
  } catch (cause) {
    const remedy = 'Start a compositor, or name a running one in WAYLAND_DISPLAY.';
    throw new WaygateError('client.no-display', `${problem}. ${messageOf(cause)} ${remedy}`, { cause });
  }
}

/** `name` is under XDG_RUNTIME_DIR, or absolute. Without it: WAYLAND_SOCKET, WAYLAND_DISPLAY, `wayland-0`. */
export function displaySocket(name?: string): UniqueFd {
  if (name !== undefined) return namedSocket(name);
  return inheritedSocket() ?? namedSocket(process.env.WAYLAND_DISPLAY || 'wayland-0');
}
