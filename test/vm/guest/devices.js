// Input devices made with uinput, for the host to work: `devices.js KIND`. The device goes when this process does.
// Each line on stdin is a JSON list of frames, each a list of [type, code, value]. Changes of its lights go to stdout.
import { createReadStream, openSync, writeSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { openLibrary } from '../../../dist/sys/library.js';
import { DEVICES, EV } from './evdev.js';

const ioctl = openLibrary('libc.so.6', 'libc6').func('int ioctl(int, unsigned long, ...)');
const [CREATE, SETUP, SETUP_AXIS, SET_TYPE, SET_PROPERTY] = [
  0x5501, 0x405c5503, 0x401c5504, 0x40045564, 0x4004556e,
];
const SET_CODE = { KEY: 0x40045565, ABS: 0x40045567, LED: 0x40045569, SW: 0x4004556d };
const EVENT_SIZE = 24;

const [kind] = process.argv.slice(2);
const { properties = [], axes = {}, ...codes } = DEVICES[kind];
const fd = openSync('/dev/uinput', 'r+');

function control(request, argument) {
  if (ioctl(fd, request, typeof argument === 'number' ? 'int' : 'void *', argument) < 0)
    throw new Error(`uinput refused the request ${request.toString(16)}`);
}

for (const property of properties) control(SET_PROPERTY, property);
for (const [type, list] of Object.entries({ ...codes, ABS: Object.keys(axes).map(Number) })) {
  if (list.length > 0) control(SET_TYPE, EV[type]);
  for (const code of list) control(SET_CODE[type], code);
}
for (const [code, [maximum, resolution = 0]] of Object.entries(axes))
  control(SETUP_AXIS, Int32Array.of(code, 0, 0, maximum, 0, 0, resolution));
const setup = Buffer.alloc(92);
setup.writeUInt16LE(3); // USB
setup.write(`test ${kind}`, 8);
control(SETUP, setup);
control(CREATE, 0);

const lights = new Set();
createReadStream('', { fd, highWaterMark: EVENT_SIZE }).on('data', (event) => {
  if (event.readUInt16LE(16) !== EV.LED) return;
  lights[event.readInt32LE(20) ? 'add' : 'delete'](event.readUInt16LE(18));
  console.log(JSON.stringify([...lights].sort()));
});

for await (const line of createInterface(process.stdin)) {
  for (const frame of JSON.parse(line)) {
    const events = [...frame, [EV.SYN, 0, 0]];
    writeSync(
      fd,
      Int32Array.from(events.flatMap(([type, code, value]) => [0, 0, 0, 0, type | (code << 16), value])),
    );
    // The pace of a real device. libinput takes fingers that move faster for a fault.
    await setTimeout(10);
  }
}
