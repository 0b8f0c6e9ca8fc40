/**
 * Works around a crash of Xwayland. Its device for touchpad gestures has no buttons, and if the core pointer switches to
 * that device while a finger counts as down, the server reads a null pointer. Both a gesture and a change of outputs
 * cause that switch. A device that is detached from the core pointer cannot.
 */
import type { XConnection } from '../x11/connection.js';
import type { InputDevice } from '../x11/protocol.js';

const ALL_DEVICES = 0;
const SLAVE_POINTER = 3;
const BUTTON_CLASS = 1;
const [XI_CHANGE_HIERARCHY, DETACH_SLAVE] = [43, 4];

/** Detaches each pointing device that has no buttons. */
export async function detachButtonlessDevices(x: XConnection): Promise<void> {
  const xinput = await x.extension('xinput');
  const devices = await x.ask<InputDevice[]>((reply) => xinput.XIQueryDevice(ALL_DEVICES, reply));
  for (const { deviceId, use, classes } of devices ?? []) {
    if (use !== SLAVE_POINTER || classes.some(({ type }) => type === BUTTON_CLASS)) continue;
    // One change, which is two words long.
    const body = Uint16Array.of(1, 0, DETACH_SLAVE, 2, deviceId, 0);
    x.sendRaw(xinput.majorOpcode, XI_CHANGE_HIERARCHY, Buffer.from(body.buffer));
  }
}
