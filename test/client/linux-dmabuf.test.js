// How the client reads a compositor's dma-buf feedback. Real dma-bufs are presented in test/vm/.
import t from 'tap';
import { DisplayConnection } from '../../dist/client/connection.js';
import * as proxies from '../../dist/client/generated/wayland.js';
import { DmabufFactory } from '../../dist/client/linux-dmabuf.js';
import { ARGB8888, XRGB8888 } from '../../dist/graphics/format.js';
import { memoryFile, sealedFile } from '../../dist/sys/fd.js';
import { createLogger } from '../../dist/sys/log.js';
import { dispose, Scope } from '../../dist/sys/scope.js';
import { socketPair } from '../../dist/sys/socket.js';
import { ZwpLinuxDmabufV1 } from '../../dist/wire/generated/linux-dmabuf-v1.js';
import { WlCompositor } from '../../dist/wire/generated/wayland.js';
import { Server } from '../../dist/wire/server.js';
import { nextEvent } from '../support/wait.js';

const TILED = 0x0100000000000002n;
const bytesOf = (array) => new Uint8Array(array.buffer);

async function open(t, version, bind) {
  const scope = new Scope();
  t.teardown(() => dispose(scope));
  const server = scope.use(new Server(createLogger('silent')));
  server.addGlobal(WlCompositor, 4, 'everyone', () => {});
  server.addGlobal(ZwpLinuxDmabufV1, version, 'everyone', bind);
  const [near, far] = socketPair();
  server.addClient(near);
  const connection = scope.use(await DisplayConnection.open(far));
  return DmabufFactory.open(connection, connection.bind(proxies.WlCompositor, 4).createSurface(), XRGB8888);
}

t.test('version 4 gives tranches, and tells when they change', async (t) => {
  let feedback;
  function send(...tranches) {
    const entries = [XRGB8888.fourcc, 0, ARGB8888.fourcc, 7, XRGB8888.fourcc, TILED];
    const table = sealedFile(bytesOf(BigUint64Array.from(entries, BigInt)));
    feedback.sendFormatTable(table, 48);
    dispose(table);
    feedback.sendMainDevice(bytesOf(BigUint64Array.of(0xe280n)));
    for (const indices of tranches) {
      feedback.sendTrancheFormats(bytesOf(Uint16Array.from(indices)));
      feedback.sendTrancheDone();
    }
    feedback.sendDone();
  }
  const dmabuf = await open(t, 4, (global) =>
    global.implement({
      getSurfaceFeedback(made) {
        feedback = made;
        send([0, 1, 2]);
      },
    }),
  );
  t.strictSame([dmabuf.mainDevice, dmabuf.tranches], [0xe280n, [[0n, TILED]]]);
  send([0, 1, 2]);
  send([2], [0]);
  await nextEvent(dmabuf.changed);
  t.strictSame(dmabuf.tranches, [[TILED], [0n]]);
});

t.test('version 3 gives one tranche, and a failed import is no fault', async (t) => {
  let added;
  const dmabuf = await open(t, 3, (global) => {
    global.sendModifier(XRGB8888.fourcc, 0x01000000, 2);
    global.sendModifier(ARGB8888.fourcc, 0, 0);
    global.implement({
      createParams: (params) =>
        params.implement({ add: (_, ...rest) => (added = rest), create: () => params.sendFailed() }),
    });
  });
  t.strictSame(dmabuf.tranches, [[TILED]]);
  const fd = memoryFile(64);
  t.equal(
    await dmabuf.createBuffer({ width: 1, height: 1 }, TILED, [{ fd, offset: 8, stride: 4 }]),
    undefined,
  );
  t.same(added, [0, 8, 4, 0x01000000, 2]);
  dispose(fd);
});

t.test('older versions have no modifiers, and are not used', async (t) => {
  t.equal(await open(t, 2, () => {}), undefined);
});
