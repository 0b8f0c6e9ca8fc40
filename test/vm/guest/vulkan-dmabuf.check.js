// Real dma-bufs and sync fds, through the GPU library and each renderer, under the validation layer.
import assert from 'node:assert/strict';
import { GpuBuffer } from '../../../dist/vulkan/resources/buffer.js';
import { dmabufModifiers, exportDmabuf, importDmabuf } from '../../../dist/vulkan/dmabuf/images.js';
import { cpuAccess } from '../../../dist/render/cpu-access.js';
import { DmabufBuffer } from '../../../dist/graphics/buffer.js';
import { ARGB8888, XRGB8888 } from '../../../dist/graphics/format.js';
import { Region } from '../../../dist/graphics/region.js';
import { unwrap } from '../../../dist/sys/errors.js';
import { memoryFile, UniqueFd } from '../../../dist/sys/fd.js';
import { koffi } from '../../../dist/sys/library.js';
import { dispose } from '../../../dist/sys/scope.js';
import { Mapping } from '../../../dist/sys/shm.js';
import { openContext } from '../../support/gpu.js';
import { openFds } from '../../support/leaks.js';
import { bufferOf, itemOf, pixelAt, RENDERERS, renderFrame } from '../../support/rendering.js';
import { cardBuffer, heapBuffer } from './dmabufs.js';

const size = { width: 64, height: 16 };
const options = { ...size, format: 'bgra8unorm', usage: ['attachment'] };
const dmabufFds = () => openFds().filter((name) => /^\/dmabuf|sync_file/.test(name));

/** Gives `run` the one method of tap's tests that the shared support needs. tap itself loads too slowly here. */
async function check(name, run) {
  console.log(name);
  const teardowns = [];
  await run({ teardown: (action) => teardowns.unshift(action) });
  for (const teardown of teardowns) await teardown();
  assert.deepEqual(dmabufFds(), []);
}

/** Red counts the columns, and green the rows. */
function gradient({ fd, stride }, { width, height }, format) {
  const mapping = new Mapping(fd, stride * height);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) mapping.bytes.set([0, y, x, 128], y * stride + 4 * x);
  dispose(mapping);
  return new DmabufBuffer({ width, height }, format, 0n, [{ fd, offset: 0, stride }]);
}

await check('what one device draws in an exported image, another reads', async (t) => {
  const [painter, reader] = [openContext(t), openContext(t, { staged: true })];
  const exported = unwrap(
    exportDmabuf(painter, options, dmabufModifiers(painter, options.format, options.usage)),
  );
  const imported = unwrap(importDmabuf(reader, options, exported));
  for (const clear of [
    [1, 0, 0, 1],
    [0, 1, 0, 0],
  ]) {
    await painter.queue.submit((commands) =>
      commands.pass({ colors: [{ image: exported.image, clear }], draws: [] }),
    );
    const [red, green, blue, alpha] = clear.map((value) => value * 255);
    assert.deepEqual([...(await imported.read()).subarray(-4)], [blue, green, red, alpha]);
  }

  const [plane] = exported.planes;
  const refusal = (changes, dmabuf) =>
    importDmabuf(reader, { ...options, ...changes }, { ...exported, ...dmabuf }).error?.message;
  const file = memoryFile(1 << 20);
  assert.match(refusal({}, { modifier: 77n }), /cannot import .* modifier 0x4d/);
  assert.match(refusal({}, { planes: [plane, plane] }), /takes 1 planes, not 2/);
  assert.match(refusal({}, { planes: [{ ...plane, fd: file }] }), /not a dma-buf/);
  assert.match(refusal({ height: 4096 }, {}), /The dma-buf has \d+ bytes/);
  assert.match(refusal({}, { planes: [{ ...plane, offset: 1 << 20 }] }), /offset 1048576/);
  assert.match(
    refusal({}, { planes: [{ ...plane, stride: 1 << 20 }] }),
    /stride 1048576|The dma-buf has \d+ bytes/,
  );
  assert.match(refusal({}, { planes: [{ ...plane, stride: 4 }] }), /stride 4/);
  dispose(file);
});

await check('work waits for a sync fd, and its end is learnt from one', async (t) => {
  const context = openContext(t, { staged: true });
  const { fd } = heapBuffer(size);
  const request = Int32Array.of(1, -1);
  const DMA_BUF_IOCTL_EXPORT_SYNC_FILE = 0xc0086202;
  const ioctl = koffi().load('libc.so.6').func('int ioctl(int, unsigned long, void *)');
  assert.equal(ioctl(fd.get(), DMA_BUF_IOCTL_EXPORT_SYNC_FILE, request), 0);
  const fence = new UniqueFd(request[1]);

  context.vk.waitSemaphores = () => assert.fail('a thread waited');
  const buffer = new GpuBuffer(context, 4);
  const result = new Uint8Array(4);
  await context.queue.submit((commands) => {
    commands.waitFor(fence);
    commands.fill(buffer, 0x05050505);
    commands.readBuffer(buffer, result);
  });
  assert.deepEqual([...result], [5, 5, 5, 5]);
  [fd, fence].forEach(dispose);
});

for (const [name, open] of Object.entries(RENDERERS)) {
  await check(`${name} shows dma-bufs, and holds them while it does`, async (t) => {
    const renderer = open(t);
    const odd = { width: 61, height: 13 };
    for (const [make, shape] of [
      [heapBuffer, size],
      [cardBuffer, size],
      [heapBuffer, odd],
      [cardBuffer, odd],
    ]) {
      const buffer = gradient(make(shape), shape, ARGB8888);
      unwrap(renderer.importDmabuf(buffer));
      const items = [itemOf(buffer), itemOf(buffer, { x: 32, transform: 4 })];
      let released = false;
      buffer.released.on(() => (released = true));
      const rendering = renderFrame(renderer, { size, items });
      for (const { picture } of items) dispose(picture);
      if (make === cardBuffer && shape === size)
        assert.equal(released, !name.startsWith('vulkan'), 'only Vulkan needs it after the call');
      const frame = await rendering;
      assert.ok(released);
      assert.deepEqual(pixelAt(frame, 20, 12), [20, 12, 0]);
      assert.deepEqual(pixelAt(frame, 40, 10), [shape.width - 9 + 20, 15, 0]);
      dispose(buffer);
    }
  });
}

await check("Vulkan draws in a card's buffer, and only within the damage", async (t) => {
  const renderer = RENDERERS.vulkan(t);
  assert.ok(renderer.targetFormats.get(XRGB8888).includes(0n));
  const scanout = gradient(cardBuffer(size), size, XRGB8888);
  const target = unwrap(renderer.createTarget(scanout));
  const items = [itemOf(bufferOf(8, 8, XRGB8888, () => [200, 0, 0, 0]))];
  for (const x of [0, 7]) await target.render({ size, items }, Region.of({ x, y: 0, width: 2, height: 2 }));
  const access = unwrap(cpuAccess(scanout));
  const reds = access(([{ bytes, stride }]) =>
    Array.from({ length: 10 }, (_, x) => bytes[stride + 4 * x + 2]),
  );
  assert.deepEqual(reds, [200, 200, 2, 3, 4, 5, 6, 200, 0, 9]);
  [target, scanout].forEach(dispose);
});

// The card that lent its buffers is still being watched.
process.exit(0);
