// What drivers of real GPUs do and the guest's do not, injected where waygate calls them.
import assert from 'node:assert/strict';
import { fstatSync } from 'node:fs';
import { Gbm } from '../../../dist/render/device/gbm.js';
import { unwrap } from '../../../dist/sys/errors.js';
import { dispose } from '../../../dist/sys/scope.js';
import { Mapping } from '../../../dist/sys/shm.js';
import { Context } from '../../../dist/vulkan/device/context.js';
import { importDmabuf } from '../../../dist/vulkan/dmabuf/images.js';
import { VulkanError } from '../../../dist/vulkan/vk/error.js';
import { FormatFeature, ImageTiling, Result } from '../../../dist/vulkan/vk/generated/api.js';
import { openFds } from '../../support/leaks.js';
import { cardBuffer, heapBuffer } from './dmabufs.js';
import { DmabufBuffer } from '../../../dist/graphics/buffer.js';
import { XRGB8888 } from '../../../dist/graphics/format.js';
import { renderNodeOf } from '../../../dist/render/device/nodes.js';
import { VulkanRenderer } from '../../../dist/render/vulkan/renderer.js';
import { createLogger } from '../../../dist/sys/log.js';
import { offers } from '../../../dist/vulkan/dmabuf/modifiers.js';
import { itemOf, pixelAt, renderFrame } from '../../support/rendering.js';

// amdgpu refuses to allocate on a card's fd that is not the master's.
const gbm = new Gbm(renderNodeOf('/dev/dri/card0'));
assert.deepEqual(
  new Set(openFds().filter((path) => path.startsWith('/dev/dri'))),
  new Set(['/dev/dri/renderD128']),
);
dispose(gbm);

// V3DV wants 64 bytes beyond an image. Mesa 25.0 adds them when it allocates, and later versions to the requirements.
const size = { width: 64, height: 16 };
const options = { ...size, format: 'bgra8unorm', usage: ['attachment'] };
for (const [inRequirements, inAllocation] of [
  [0, 64],
  [64, 0],
]) {
  const context = unwrap(Context.open({}));
  const { vk } = context;
  const { getImageMemoryRequirements, allocateMemory } = vk;
  vk.getImageMemoryRequirements = (image) => {
    const requirements = getImageMemoryRequirements.call(vk, image);
    return { ...requirements, size: requirements.size + inRequirements };
  };
  vk.allocateMemory = (info) => {
    const fd = info.next?.importMemoryFdInfoKHR?.fd;
    if (fd !== undefined && info.allocationSize + inAllocation > fstatSync(fd).size)
      throw new VulkanError('allocate', Result.ERROR_INVALID_EXTERNAL_HANDLE);
    return allocateMemory.call(vk, info);
  };
  const use = (plane) => importDmabuf(context, options, { modifier: 0n, planes: [{ ...plane, offset: 0 }] });

  const exact = heapBuffer({ ...size, stride: 256 });
  new Mapping(exact.fd, 4096).bytes.fill(0x7f);
  assert.equal(use(exact).ok, false, 'the injected driver refuses a buffer of exactly one page');
  assert.equal(use(cardBuffer(size)).ok, true, 'our own scanout buffers have room to spare');
  context.info.driver = 'V3DV Mesa';
  assert.equal((await unwrap(use(exact)).read()).at(-1), 0x7f, "a client's buffer is imported whole");
  const short = { modifier: 0n, planes: [{ ...exact, offset: 0 }] };
  assert.match(importDmabuf(context, { ...options, height: 20 }, short).error.message, /has 4096 bytes/);
  dispose(context);
}

const complaints = [];
const context = unwrap(Context.open({ validate: true, onMessage: (text) => complaints.push(text) }));
const { vk } = context.instance;
const { getPhysicalDeviceFormatProperties2: formatProperties } = vk;

// Turnip fills in only the first version of the list of modifiers, as this software driver does.
context.info.type = 'integrated';
assert.equal(
  offers(context, 'bgra8unorm', ['sampled'], 'import')[0].tiling,
  ImageTiling.DRM_FORMAT_MODIFIER_EXT,
);
context.info.type = 'cpu';

// V3DV cannot sample a linear image, but can copy from one.
vk.getPhysicalDeviceFormatProperties2 = (...args) => {
  const found = formatProperties.apply(vk, args);
  found.formatProperties.linearTilingFeatures &= ~FormatFeature.SAMPLED_IMAGE;
  return found;
};
assert.deepEqual(offers(context, 'bgra8unorm', ['sampled'], 'import'), []);
const plane = heapBuffer({ ...size, stride: 256 });
new Mapping(plane.fd, 4096).bytes.fill(0x7f, 0, 4);
const item = itemOf(new DmabufBuffer(size, XRGB8888, 0n, [{ ...plane, offset: 0 }]), { transform: 2 });
const submit = context.queue.submit.bind(context.queue);
context.queue.submit = (record) =>
  submit((commands) => {
    commands.writeImage = () => assert.fail('the CPU copied it');
    record(commands);
    delete commands.writeImage;
  });
const image = await renderFrame(new VulkanRenderer(context, createLogger('silent')), { size, items: [item] });
assert.deepEqual(
  [pixelAt(image, 63, 15), pixelAt(image, 0, 0), complaints],
  [[127, 127, 127], [0, 0, 0], []],
);

// The card is still open, and would keep the process alive.
process.exit(0);
