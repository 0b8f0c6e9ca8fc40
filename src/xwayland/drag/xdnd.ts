/** The messages of XDND, the protocol by which X clients drag and drop. */
import { WlDataDeviceManager } from '../../wire/generated/wayland.js';
import type { XConnection } from '../x11/connection.js';
import { type AtomName, NONE } from '../x11/protocol.js';

export const VERSION = 5;
export const { copy: COPY, move: MOVE } = WlDataDeviceManager.DndAction;

export function tell(x: XConnection, window: number, type: AtomName, data: readonly number[]): void {
  x.requests.SendEvent(window, 0, 0, {
    name: 'ClientMessage',
    wid: window,
    format: 32,
    message_type: x.atoms[type],
    data,
  });
}

export function atomOf({ atoms }: XConnection, action: number): number {
  return action === 0 ? NONE : action === MOVE ? atoms.XdndActionMove : atoms.XdndActionCopy;
}

/** XDND lets any action fall back to a copy. */
export function actionOf({ atoms }: XConnection, atom: number | undefined): number {
  return atom === atoms.XdndActionMove ? MOVE : COPY;
}
