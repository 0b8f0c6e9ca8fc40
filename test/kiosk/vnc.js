// Just enough of a VNC viewer (RFC 6143) to see the screen, click and type.
import { connect } from 'node:net';
import { Signal } from '../../dist/sys/signal.js';
import { until, waitFor } from '../support/wait.js';

const DESKTOP_SIZE = -223;
const words = (...values) => Buffer.from(values.flatMap((value) => [value >> 8, value & 0xff]));

/** `address` is what `net.connect` takes. A server tells nobody when it listens, so this keeps trying. */
export async function viewer(t, ...address) {
  const attempt = () =>
    waitFor('a connection', (resolve) => {
      const socket = connect(...address, () => resolve(socket)).on('error', () => resolve());
    });
  const socket = await until(attempt, { what: `a VNC server at ${address}` });
  t.teardown(() => socket.destroy());
  const arrived = new Signal();
  let unread = Buffer.alloc(0);
  socket.on('data', (chunk) => arrived.emit((unread = Buffer.concat([unread, chunk]))));
  async function read(size) {
    await until(() => unread.length >= size, { on: arrived, what: `${size} bytes from the VNC server` });
    const bytes = unread.subarray(0, size);
    unread = unread.subarray(size);
    return bytes;
  }
  const send = (bytes, ...values) => socket.write(Buffer.concat([Buffer.from(bytes), words(...values)]));

  send(await read(12));
  await read((await read(1))[0]);
  send([1]); // No authentication.
  await read(4);
  send([1]); // A shared session.
  const init = await read(24);
  await read(init.readUInt32BE(20));
  let [width, height] = [init.readUInt16BE(0), init.readUInt16BE(2)];
  send([0, 0, 0, 0, 32, 24, 0, 1, 0, 255, 0, 255, 0, 255, 16, 8, 0, 0, 0, 0]); // Pixels as 0xRRGGBB.
  send([2, 0], 2, 0, 0, 0xffff, DESKTOP_SIZE & 0xffff); // Raw pixels, and news of a change of size.

  const pixels = Buffer.alloc(4 * 640 * 480);
  return {
    firstWidth: width,
    async screenshot() {
      send([3, 0], 0, 0, width, height);
      for (let count = (await read(4)).readUInt16BE(2); count > 0; count--) {
        const header = await read(12);
        const [x, y, columns, rows] = [0, 2, 4, 6].map((at) => header.readUInt16BE(at));
        if (header.readInt32BE(8) === DESKTOP_SIZE) {
          [width, height] = [columns, rows];
          continue;
        }
        for (let row = y; row < y + rows; row++)
          (await read(4 * columns)).copy(pixels, 4 * (row * width + x));
      }
      return { width, height, at: (x, y) => pixels.readUIntLE(4 * (y * width + x), 3) };
    },
    click: (x, y) => [0, 1, 0].forEach((buttons) => send([5, buttons], x, y)),
    press: (keysym) => [1, 0].forEach((down) => send([4, down], 0, 0, keysym)),
  };
}
