// What only the machine's owner can do, through QEMU's monitor: read the scanout, plug devices in, and use them.
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { STATE } from './machine.js';

async function monitor(execute, args) {
  const socket = connect(join(STATE, 'qmp'));
  try {
    socket.write(
      JSON.stringify({ execute: 'qmp_capabilities' }) + JSON.stringify({ execute, arguments: args, id: 1 }),
    );
    for await (const line of createInterface(socket)) {
      const reply = JSON.parse(line);
      if (reply.error) throw new Error(`QEMU refused ${execute}: ${reply.error.desc}`);
      if (reply.id) return reply.return;
    }
    throw new Error(`QEMU went away during ${execute}.`);
  } finally {
    socket.destroy();
  }
}

/** What a display is scanning out, as RGB. The machine is paused meanwhile, so that it is one frame. */
export async function screendump({ device = 'virtio', head = 0 } = {}) {
  await monitor('stop');
  try {
    await monitor('screendump', { filename: 'screen.ppm', device, head });
  } finally {
    await monitor('cont');
  }
  const file = readFileSync(join(STATE, 'screen.ppm'));
  const [header, width, height] = /^P6\n(\d+) (\d+)\n255\n/.exec(file.toString('latin1', 0, 32));
  return { width: Number(width), height: Number(height), rgb: file.subarray(header.length) };
}

export const plug = (driver) => monitor('device_add', { driver, id: driver });
export const unplug = (driver) => monitor('device_del', { id: driver });

const send = (...events) => monitor('input-send-event', { events });
const axes = (type, x, y) =>
  Object.entries({ x, y }).map(([axis, value]) => ({ type, data: { axis, value } }));

/** Presses keys, by QEMU's names, and releases them in reverse. */
export async function press(...keys) {
  const key = (data, down) => send({ type: 'key', data: { down, key: { type: 'qcode', data } } });
  for (const name of keys) await key(name, true);
  for (const name of keys.toReversed()) await key(name, false);
}

export async function click(button = 'left') {
  for (const down of [true, false]) await send({ type: 'btn', data: { down, button } });
}

export const moveBy = (x, y) => send(...axes('rel', x, y));

/** From 0 to 1 across the device. */
export const moveTo = (x, y) => send(...axes('abs', Math.round(x * 0x8000), Math.round(y * 0x8000)));
